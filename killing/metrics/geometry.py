"""The inverse metric, connection and curvature, as elements of the exact field."""

from __future__ import annotations

from functools import cached_property
from itertools import combinations, combinations_with_replacement, product

from reduction.coefficients import Element, Field

from .matrices import invert, rows_of
from .metric import Metric

Matrix = list[list[Element]]


class Geometry:
    """A metric over a field of its own, so that no computation depends on an earlier one."""

    def __init__(self, metric: Metric) -> None:
        self.metric = metric
        self.dimension = metric.dimension
        self.axes = range(self.dimension)
        self.field = Field(metric.coordinates, metric.rules)
        self.g: Matrix = rows_of(metric.components, self.field)
        self.inverse, self.determinant = invert(self.g, self.field)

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
