"""The inverse metric, connection and curvature, as elements of the exact field."""

from __future__ import annotations

from functools import cached_property
from itertools import combinations, combinations_with_replacement, product

from reduction.coefficients import Element, Field
from reduction.errors import InputError

from .metric import Metric

Matrix = list[list[Element]]


class Geometry:
    """A metric over a field of its own, so that no computation depends on an earlier one."""

    def __init__(self, metric: Metric) -> None:
        self.metric = metric
        self.dimension = metric.dimension
        self.axes = range(self.dimension)
        self.field = Field(metric.coordinates, metric.rules)
        self.g: Matrix = [[self.field(metric.components[a, b]) for b in self.axes] for a in self.axes]
        self.inverse, self.determinant = self._invert()

    def _invert(self) -> tuple[Matrix, Element]:
        """Gauss-Jordan elimination on the shortest pivots."""
        field, n = self.field, self.dimension
        rows = [[*row, *(field.number(int(a == b)) for b in self.axes)] for a, row in enumerate(self.g)]
        determinant = field.one
        for column in self.axes:
            candidates = [a for a in range(column, n) if rows[a][column]]
            if not candidates:
                raise InputError("the metric is singular (degenerate): its determinant is identically zero")
            best = min(candidates, key=lambda a: rows[a][column].size)
            rows[column], rows[best] = rows[best], rows[column]
            pivot = rows[column][column]
            determinant = determinant * (pivot if best == column else -pivot)
            reciprocal = pivot.inverse()
            rows[column] = [entry * reciprocal for entry in rows[column]]
            for a in self.axes:
                if a != column and (factor := rows[a][column]):
                    rows[a] = [entry - factor * other for entry, other in zip(rows[a], rows[column])]
        return [row[n:] for row in rows], determinant

    @cached_property
    def ignorable(self) -> tuple[int, ...]:
        """The positions of the coordinates that no component depends on."""
        return tuple(c for c in self.axes if not any(entry.diff(c) for row in self.g for entry in row))

    @cached_property
    def christoffel(self) -> list[Matrix]:
        """Gamma^m_ab as [m][a][b]."""
        g, field = self.g, self.field
        gamma = [[[field.zero] * self.dimension for _ in self.axes] for _ in self.axes]
        for a, b in combinations_with_replacement(self.axes, 2):
            first_kind = [(g[k][a].diff(b) + g[k][b].diff(a) - g[a][b].diff(k)) / 2 for k in self.axes]
            for m in self.axes:
                gamma[m][a][b] = gamma[m][b][a] = field.dot(zip(self.inverse[m], first_kind))
        return gamma

    @cached_property
    def riemann(self) -> dict[tuple[int, int, int, int], Element]:
        """The non-zero R^a_bcd = d_c Gamma^a_bd - d_d Gamma^a_bc + ..., the convention of MTW."""
        gamma, result = self.christoffel, {}
        for a, b, (c, d) in product(self.axes, self.axes, combinations(self.axes, 2)):
            terms: list[tuple[Element, Element | int]] = [
                (gamma[a][b][d].diff(c), 1),
                (gamma[a][b][c].diff(d), -1),
            ]
            for m in self.axes:
                terms += [(gamma[a][m][c], gamma[m][b][d]), (-gamma[a][m][d], gamma[m][b][c])]
            if value := self.field.dot(terms):
                result[a, b, c, d], result[a, b, d, c] = value, -value
        return result

    @cached_property
    def ricci(self) -> Matrix:
        """R_bd = R^a_bad."""
        zero, riemann = self.field.zero, self.riemann
        return [
            [self.field.dot((riemann.get((a, b, a, d), zero), 1) for a in self.axes) for d in self.axes]
            for b in self.axes
        ]
