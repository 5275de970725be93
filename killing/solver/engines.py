"""The ansatz and the integrator, set up for a metric."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence

from reduction.coefficients import Element, Generator
from reduction.coefficients.factors import moving_factors
from reduction.integration import integrate
from reduction.linear import size
from reduction.series.ansatz import Ansatz, radicands
from reduction.series.spaces import spaces

from .collection import Attempt, Collection
from .tensors import Tensor

Progress = Callable[[str], None]


class AnsatzEngine:
    """Seeks components as polynomials in the metric's functions over products of its singular factors."""

    def __init__(self, found: Collection, progress: Progress) -> None:
        self.found, self.progress, self.geometry = found, progress, found.geometry
        self.essential = [axis for axis in self.geometry.axes if axis not in self.geometry.ignorable]
        self._ansatz: dict[bool, Ansatz] = {}
        self._tried: set[tuple[bool, str, int, int]] = set()

    def _poles(self, elements: Sequence[Element]) -> list[tuple[Element, int]]:
        return moving_factors((self.geometry.field.polynomial(e.den) for e in elements), self.essential)

    def _generators(self, hints: Sequence[Element], wide: bool) -> list[Generator]:
        field = self.geometry.field
        elements = [*(e for row in self.geometry.g for e in row), *hints]
        present = {g for e in elements for g in e.generators}
        if wide:
            present |= {g for axis in self.essential for g in field.variable(axis).generators}
            present |= {
                g for own in present for axis in own.variables for g in field.slope(own, axis).generators
            }
        return [
            g for g in field.generators if g in present and g.variables and g.variables <= set(self.essential)
        ]

    def run(self, most: int, upper: bool, wide: bool, lower_ranks: Sequence[Tensor]) -> Iterator[None]:
        """Try the spaces of at most so many monomials, and yield whenever one has added a solution."""
        found, geometry, field = self.found, self.geometry, self.geometry.field
        system = found.systems[upper]
        if upper not in self._ansatz:
            self._ansatz[upper] = Ansatz(system.equations.values(), system.all_unknowns, geometry.axes, field)
        hints = [c for t in (*lower_ranks, *found.tensors) for c in t.side(upper).values()]
        own, dual = (
            [e for row in m for e in row] for m in (geometry.inverse, geometry.g)[:: 1 if upper else -1]
        )
        factors = [f for f, _ in self._poles([*own, *dual, geometry.determinant.inverse()])]
        simple = math.prod(factors, start=field.one)
        common = math.prod((f**k for f, k in self._poles(own)), start=field.one)
        seen = math.prod((f**k for f, k in self._poles([*own, *hints])), start=field.one)
        denominators = [
            field.one,
            simple,
            common,
            seen,
            seen * simple,
            common ** max(2, (found.rank + 1) // 2),
        ]
        denominators += [simple**k for k in {2, found.rank, 2 * found.rank}]
        generators = self._generators(hints, wide)
        for space in spaces(denominators, generators, most):
            key = upper, str(space.denominator.num), len(space.monomials), len(generators)
            if found.complete:
                return
            if key not in self._tried:
                self._tried.add(key)
                self.progress(
                    f"{len(found.tensors)} of {found.bound} found; ansatz of {len(space.monomials)} terms"
                )
                roots = radicands(factors, field.one)
                solutions = self._ansatz[upper].solutions(space, roots, found.values(upper), 6 * most)
                if added := found.add(found.tensor(system.components(s), upper) for s in solutions):
                    position = "contravariant" if upper else "covariant"
                    found.log.append(
                        f"An ansatz of {len(space.monomials)} monomials over {space.denominator} "
                        f"for the {position} components gives {added} more."
                    )
                    yield


def run_integrator(found: Collection, upper: bool, budget: float, progress: Progress) -> None:
    system = found.systems[upper]
    integration = integrate(
        system.equations.values(), system.all_unknowns, system.field, budget=budget, progress=progress
    )
    added = found.add(found.tensor(system.components(values), upper) for values in integration.basis())

    def distance(attempt: Attempt) -> tuple[bool, int]:
        return attempt.integration.exhausted, sum(map(size, attempt.integration.remaining))

    found.attempt = min(filter(None, [found.attempt, Attempt(system, integration)]), key=distance)
    if added:
        found.log.append(f"Integration gives {added} more.")
    if integration.complete:
        # No equation is left, which is a proof of its own; the series can only overcount.
        found.bound = len(found.tensors)
