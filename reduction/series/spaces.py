"""The function spaces in which closed forms are sought: polynomials in the generators over a denominator."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from ..coefficients import Element, Generator, Kind
from ..coefficients.factors import distinct
from .expansion import Powers

_EXCESSES = (0, 1, 2, 3, 4, 6, 8, 11, 15, 20)


class Space(NamedTuple):
    denominator: Element
    monomials: list[Powers]  # by rising degree


def _groups(generators: Iterable[Generator]) -> list[list[Generator]]:
    """A sine and its cosine share one degree."""
    leaders = dict.fromkeys(g.partner if g.kind is Kind.COS and g.partner else g for g in generators)
    return [[g, g.partner] if g.partner else [g] for g in leaders]


def _degree(element: Element, generators: Sequence[Generator]) -> int:
    places = [element.field.index(g) for g in generators]
    return max((int(sum(exponents[i] for i in places)) for exponents in element.num.monoms()), default=0)


def _monomials(groups: Sequence[list[Generator]], bounds: Sequence[int], total: int) -> Iterator[Powers]:
    if not groups:
        yield ()
        return
    first, *partner = groups[0]
    top = min(bounds[0], total, first.degree - 1 if first.degree else total)
    for degree in range(top + 1):
        heads: list[Powers] = [((first, degree),)]
        if partner and degree:
            heads.append(((first, degree - 1), (partner[0], 1)))
        for rest in _monomials(groups[1:], bounds[1:], total - degree):
            yield from (tuple(pair for pair in head if pair[1]) + rest for head in heads)


def monomials_beyond(
    references: Sequence[Element], generators: Iterable[Generator], excess: int, most: int
) -> list[Powers] | None:
    """The monomials whose degrees pass those of some polynomials by at most `excess`, unless they are too many."""
    groups = _groups(generators)
    bounds = [max(_degree(r, group) for r in references) + excess for group in groups]
    total = max(_degree(r, [g for group in groups for g in group]) for r in references) + excess
    found = list(islice(_monomials(groups, bounds, total), most + 1))
    return sorted(found, key=lambda powers: sum(k for _, k in powers)) if len(found) <= most else None


def monomial_value(powers: Powers, one: Element) -> Element:
    return math.prod((one.field.element(g) ** k for g, k in powers), start=one)


def spaces(denominators: Iterable[Element], generators: Sequence[Generator], most: int) -> list[Space]:
    """Ever larger spaces over each denominator, the smallest first, with at most so many monomials."""
    result = []
    for denominator in distinct(denominators):
        sizes = [0]
        for excess in _EXCESSES:
            monomials = monomials_beyond([denominator], generators, excess, most)
            if monomials is None or len(monomials) == sizes[-1]:
                break
            # Small or slowly growing spaces are not worth a try of their own.
            if len(sizes) > 1 and (len(monomials) <= 30 or len(monomials) < 1.7 * sizes[-2]):
                result.pop(), sizes.pop()
            result.append(Space(denominator, monomials))
            sizes.append(len(monomials))
    return sorted(result, key=lambda space: len(space.monomials))
