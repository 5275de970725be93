"""The one definition of each determining equation, from which counting, solving and checking all work."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import combinations, combinations_with_replacement
from numbers import Integral

from reduction.coefficients import Element
from reduction.errors import InputError, TooLargeError
from reduction.linear import Form, Unknown, combine, differentiate, evaluate, form_of

from .geometry import Geometry

Indices = tuple[int, ...]
Components = dict[Indices, Element]  # the non-zero ones, by sorted indices

KINDS = ("killing", "yano", "conformal", "homothety")
MOST_COMPONENTS = 5000


def checked_rank(kind: str, rank: int | None, dimension: int) -> int:
    """The rank to use, once the request is known to make sense."""
    if kind not in KINDS:
        raise InputError(f"unknown kind {kind!r}; choose from {', '.join(KINDS)}")
    if rank is None:
        rank = 2 if kind == "yano" else 1
    if not isinstance(rank, Integral) or rank < 1:
        raise InputError(f"the rank must be a whole number of at least 1, not {rank!r}")
    if kind == "yano" and rank > dimension:
        raise InputError(f"there are no forms of rank {rank} in {dimension} dimensions")
    if kind in ("conformal", "homothety") and rank != 1:
        raise InputError(f"the kind {kind} is defined for vectors only, so its rank is 1, not {rank}")
    return int(rank)


def sorted_with_sign(indices: Sequence[int], antisymmetric: bool) -> tuple[Indices, int]:
    """The stored component that some indices refer to, and its sign."""
    key = tuple(sorted(indices))
    if not antisymmetric:
        return key, 1
    return key, (-1) ** sum(a > b for a, b in combinations(indices, 2)) if len(set(key)) == len(key) else 0


def multiplicity(indices: Indices) -> int:
    """The number of orders in which these indices can stand."""
    return math.factorial(len(indices)) // math.prod(map(math.factorial, Counter(indices).values()))


class DeterminingSystem:
    """The equations for one kind and rank, in the covariant or the contravariant coordinate components."""

    def __init__(
        self, geometry: Geometry, kind: str = "killing", rank: int | None = None, upper: bool = False
    ) -> None:
        self.geometry, self.field, self.kind, self.upper = geometry, geometry.field, kind, upper
        self.rank = checked_rank(kind, rank, geometry.dimension)
        self.antisymmetric = kind == "yano"
        size = math.comb(geometry.dimension + (0 if self.antisymmetric else self.rank - 1), self.rank)
        if size > MOST_COMPONENTS:
            raise TooLargeError(
                f"rank {self.rank} has {size:,} unknown components; the limit is {MOST_COMPONENTS:,}"
            )
        choose = combinations if self.antisymmetric else combinations_with_replacement
        letter = _free_letter("K" if upper else "k", geometry)
        joint = "" if geometry.dimension <= 10 else "_"
        self.unknowns = {
            indices: Unknown(letter + joint.join(map(str, indices)), tuple(geometry.axes))
            for indices in choose(geometry.axes, self.rank)
        }
        # A homothety's constant factor is one more unknown, which keeps the system of first order.
        self.factor = Unknown(letter + "_factor", tuple(geometry.axes)) if kind == "homothety" else None
        self.all_unknowns = [*self.unknowns.values(), *([self.factor] if self.factor else [])]
        self._nablas: dict[tuple[int, Indices], Form] = {}

    def component(self, indices: Sequence[int]) -> Form:
        key, sign = sorted_with_sign(indices, self.antisymmetric)
        return combine([(sign, form_of(self.unknowns[key], self.field))]) if sign else {}

    def nabla(self, direction: int, indices: Sequence[int]) -> Form:
        """The covariant derivative, with its index in the same position as the others."""
        key, sign = sorted_with_sign(indices, self.antisymmetric)
        if not sign:
            return {}
        if not self.upper:
            return combine([(sign, self._along(direction, key))])
        row = self.geometry.inverse[direction]
        return combine((entry * sign, self._along(c, key)) for c, entry in enumerate(row) if entry)

    def _along(self, direction: int, indices: Indices) -> Form:
        if (direction, indices) not in self._nablas:
            gamma = self.geometry.christoffel
            terms: list[tuple[Element | int, Form]] = [(1, differentiate(self.component(indices), direction))]
            for slot, a in enumerate(indices):
                for m in self.geometry.axes:
                    if factor := gamma[a][m][direction] if self.upper else -gamma[m][a][direction]:
                        terms.append((factor, self.component((*indices[:slot], m, *indices[slot + 1 :]))))
            self._nablas[direction, indices] = combine(terms)
        return self._nablas[direction, indices]

    @cached_property
    def equations(self) -> dict[Indices, Form]:
        """Each equation by its free indices."""
        return dict(_DEFINITIONS[self.kind](self))

    @cached_property
    def conformal_factor(self) -> Form:
        """psi in k_(a;b) = psi g_ab, for a vector."""
        geometry = self.geometry
        dual = geometry.g if self.upper else geometry.inverse
        return combine(
            (dual[a][b] / geometry.dimension, self.nabla(a, (b,)))
            for a in geometry.axes
            for b in geometry.axes
        )

    def values(self, components: Mapping[Indices, Element]) -> dict[Unknown, Element]:
        """The value of each unknown at an explicit field."""
        values = {self.unknowns[indices]: value for indices, value in components.items()}
        if self.factor:
            values[self.factor] = evaluate(self.conformal_factor, values, self.field)
        return values

    def components(self, values: Mapping[Unknown, Element]) -> Components:
        return {indices: values[u] for indices, u in self.unknowns.items() if values.get(u)}

    def residuals(self, components: Mapping[Indices, Element]) -> Components:
        """What is left of the equations at an explicit field; nothing if it is a solution."""
        values = self.values(components)
        left = ((indices, evaluate(form, values, self.field)) for indices, form in self.equations.items())
        return {indices: value for indices, value in left if value}


def _free_letter(letter: str, geometry: Geometry) -> str:
    """A stem for the unknowns' names that none of the metric's own names has."""
    taken = [str(g.function or g.expr) for g in geometry.field.generators]
    while any(name.startswith(letter) and name[len(letter) :].isdigit() for name in taken):
        letter += letter[0]
    return letter


def _killing(system: DeterminingSystem) -> Iterator[tuple[Indices, Form]]:
    """K_(a...b;c) = 0, as the sum over the place of the derivative."""
    for indices in combinations_with_replacement(system.geometry.axes, system.rank + 1):
        places = {a: indices.index(a) for a in indices}
        terms = (
            (indices.count(a), system.nabla(a, indices[:q] + indices[q + 1 :])) for a, q in places.items()
        )
        yield indices, combine(terms)


def _yano(system: DeterminingSystem) -> Iterator[tuple[Indices, Form]]:
    """Y_bc...;a + Y_ac...;b = 0."""
    axes = system.geometry.axes
    for a, b in combinations_with_replacement(axes, 2):
        for rest in combinations(axes, system.rank - 1):
            yield (a, b, *rest), combine([(1, system.nabla(a, (b, *rest))), (1, system.nabla(b, (a, *rest)))])


def _conformal(system: DeterminingSystem) -> Iterator[tuple[Indices, Form]]:
    """k_a;b + k_b;a = 2 psi g_ab."""
    metric = system.geometry.inverse if system.upper else system.geometry.g
    factor = form_of(system.factor, system.field) if system.factor else system.conformal_factor
    for (a, b), form in _killing(system):
        yield (a, b), combine([(1, form), (-2 * metric[a][b], factor)])


def _homothety(system: DeterminingSystem) -> Iterator[tuple[Indices, Form]]:
    """The conformal equations, with psi constant."""
    yield from _conformal(system)
    assert system.factor
    for c in system.geometry.axes:
        yield (c,), differentiate(form_of(system.factor, system.field), c)


_DEFINITIONS: dict[str, Callable[[DeterminingSystem], Iterator[tuple[Indices, Form]]]] = {
    "killing": _killing,
    "yano": _yano,
    "conformal": _conformal,
    "homothety": _homothety,
}
