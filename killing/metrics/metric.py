"""A metric as the user gave it, in SymPy."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp


@dataclass(frozen=True)
class Metric:
    """The covariant components of a metric in one chart."""

    coordinates: tuple[sp.Symbol, ...]
    components: sp.ImmutableMatrix
    name: str = ""
    rules: tuple[tuple[sp.Derivative, sp.Expr], ...] = ()
    frame: sp.ImmutableMatrix | None = None
    notes: tuple[str, ...] = ()

    @property
    def dimension(self) -> int:
        return len(self.coordinates)
