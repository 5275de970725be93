"""The function spaces in which closed forms are sought: polynomials in the generators over a denominator."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from ..coefficients import Element, Generator, Kind
from ..coefficients.factors import distinct
from .expansion import Powers

_EXCESSES = (0, 1, 2, 3, 4, 6, 8, 11, 15, 20)
_EXCESS_IN_JETS = 3  # arbitrary functions never come in high powers, and their series are costly


class Space(NamedTuple):
    denominator: Element
    monomials: list[Powers]  # by rising degree


def _groups(generators: Iterable[Generator]) -> list[list[Generator]]:
    """A sine and its cosine share one degree."""
    leaders = dict.fromkeys(g.partner if g.kind is Kind.COS and g.partner else g for g in generators)
    return [[g, g.partner] if g.partner else [g] for g in leaders]


def _degrees(elements: Sequence[Element], groups: Sequence[Sequence[Generator]]) -> list[int]:
    """The highest degree of the numerators in each group of generators."""
    exponents = np.array([monomial for e in elements for monomial in e.num.monoms()], np.int64)
    index = elements[0].field.index
    return [int(exponents[:, [index(g) for g in group]].sum(axis=1).max()) for group in groups]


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


def _degree(powers: Powers) -> int:
    return sum(k for _, k in powers)


def monomials_beyond(
    references: Sequence[Element], generators: Iterable[Generator], most: int
) -> Iterator[list[Powers]]:
    """For each excess, the monomials whose degrees pass those of some polynomials by no more, until too many."""
    groups = _groups(generators)
    jets, others = (
        [group for group in groups if (group[0].kind is Kind.JET) == jet] for jet in (True, False)
    )
    flat = [[g for group in part for g in group] for part in (groups, jets)]
    total, in_jets, *degrees = _degrees(references, [*flat, *jets, *others])
    for excess in _EXCESSES:
        bounds = [degree + excess for degree in degrees]
        heads = _monomials(jets, bounds, in_jets + min(excess, _EXCESS_IN_JETS))
        products = (
            head + rest
            for head in heads
            for rest in _monomials(others, bounds[len(jets) :], total + excess - _degree(head))
        )
        found = list(islice(products, most + 1))
        if len(found) > most:
            return
        yield sorted(found, key=_degree)


def monomial_value(powers: Powers, one: Element) -> Element:
    return math.prod((one.field.element(g) ** k for g, k in powers), start=one)


def spaces(denominators: Iterable[Element], generators: Sequence[Generator], most: int) -> list[Space]:
    """Ever larger spaces over each denominator, the smallest first, with at most so many monomials."""
    result: list[Space] = []
    for denominator in distinct(denominators):
        sizes = [0]
        for monomials in monomials_beyond([denominator], generators, most):
            if len(monomials) == sizes[-1]:
                break
            # Small or slowly growing spaces are not worth a try of their own.
            if len(sizes) > 1 and (len(monomials) <= 30 or len(monomials) < 1.7 * sizes[-2]):
                result.pop(), sizes.pop()
            result.append(Space(denominator, monomials))
            sizes.append(len(monomials))
    return sorted(result, key=lambda space: len(space.monomials))
