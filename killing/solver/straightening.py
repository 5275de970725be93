"""A linear change of coordinates that makes every translation symmetry a coordinate vector.

The engines know how solutions vary along an ignorable coordinate, but not along ∂x - ∂y.
"""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from reduction.algebraic import Echelon, split

from ..metrics.geometry import Geometry
from ..metrics.kinds import Components
from ..metrics.metric import Metric
from .tensors import transformed


@dataclass(frozen=True)
class Straightening:
    """The old coordinates are `jacobian` times the new ones, which have the same names."""

    geometry: Geometry
    jacobian: sp.Matrix

    def _substitution(self, matrix: sp.Matrix) -> dict[sp.Symbol, sp.Expr]:
        coordinates = self.geometry.metric.coordinates
        return dict(zip(coordinates, matrix * sp.Matrix(coordinates)))

    def straight(self) -> Geometry:
        metric = self.geometry.metric
        moved = metric.components.subs(self._substitution(self.jacobian), simultaneous=True)
        return Geometry(
            Metric(metric.coordinates, sp.ImmutableMatrix(self.jacobian.T * moved * self.jacobian))
        )

    def back(self, upper: Components, antisymmetric: bool) -> Components:
        """Contravariant components in the straight chart, taken to the given one."""
        field, substitution = self.geometry.field, self._substitution(self.jacobian.inv())
        moved = {key: field(c.as_expr().subs(substitution, simultaneous=True)) for key, c in upper.items()}
        return transformed(moved, [list(map(field, row)) for row in self.jacobian.tolist()], antisymmetric)


def straightening(geometry: Geometry) -> Straightening | None:
    """None if the chart is straight already, or if constraints tie functions to its coordinates."""
    essential = [axis for axis in geometry.axes if axis not in geometry.ignorable]
    echelon = Echelon[int]()
    for entry in (entry for row in geometry.g for entry in row):
        echelon.extend(
            split({axis: slope for axis in essential if (slope := entry.diff(axis))}, geometry.axes)
        )
    free = [axis for axis in essential if axis not in echelon.solved]
    if not free or geometry.metric.rules:
        return None
    jacobian = sp.eye(geometry.dimension)
    for column in free:
        for row, value in echelon.null_vector(column, geometry.field.one).items():
            jacobian[row, column] = value.as_expr()
    return Straightening(geometry, jacobian)
