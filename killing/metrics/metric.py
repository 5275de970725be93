"""A metric as the user gave it, in SymPy."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from reduction.errors import InputError

from .grammar import parse_expression


@dataclass(frozen=True, repr=False)
class Metric:
    """The covariant components of a metric in one chart.

    `rules` fix derivatives of its functions, the rows of `frame` are contravariant vectors, `definitions`
    are the names that were substituted away, and `notes` are warnings and remarks from reading it.
    """

    coordinates: tuple[sp.Symbol, ...]
    components: sp.ImmutableMatrix
    name: str = ""
    rules: tuple[tuple[sp.Derivative, sp.Expr], ...] = ()
    frame: sp.ImmutableMatrix | None = None
    notes: tuple[str, ...] = ()
    definitions: tuple[tuple[sp.Expr, sp.Expr], ...] = ()

    @property
    def dimension(self) -> int:
        return len(self.coordinates)

    @property
    def _contents(self) -> sp.Tuple:
        return sp.Tuple(*self.components, *(side for rule in self.rules for side in rule))

    @property
    def parameters(self) -> tuple[sp.Symbol, ...]:
        """The constants, sorted by name."""
        return tuple(sorted(self._contents.free_symbols - set(self.coordinates), key=str))

    @property
    def functions(self) -> tuple[sp.Expr, ...]:
        """The functions that have no formula, such as a(t), sorted by name."""
        return tuple(sorted(self._contents.atoms(AppliedUndef), key=str))

    @property
    def differentials(self) -> tuple[sp.Symbol, ...]:
        return tuple(sp.Symbol(f"d{x.name}") for x in self.coordinates)

    def parse(self, text: str) -> sp.Expr:
        known = {str(k): v for k, v in self.definitions} | {s.name: s for s in self.parameters}
        return parse_expression(text, known, coordinates=self.coordinates)

    def subs(self, values: Mapping[Any, Any]) -> Metric:
        from dataclasses import replace

        names = {s.name: s for s in self.parameters}
        pairs = {}
        for key, value in values.items():
            if str(key) not in names:
                raise InputError(f"the metric has no constant {key}")
            pairs[names[str(key)]] = self.parse(str(value))
        frame = None if self.frame is None else self.frame.subs(pairs)
        return replace(self, components=self.components.subs(pairs), frame=frame)

    def describe(self) -> str:
        return f"{self.name}: coordinates {self.coordinates}; constants {self.parameters}"

    def to_sympy(self) -> sp.ImmutableMatrix:
        return self.components

    def to_einsteinpy(self) -> Any:
        from einsteinpy.symbolic import MetricTensor

        return MetricTensor(
            self.components.tolist(), self.coordinates, name=self.name or "GenericMetricTensor"
        )
