"""Linear relations with rational coefficients among elements: the test behind every new generator."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from flint import fmpz_mat

from .element import Element


def rational_combination(
    target: Sequence[Element], basis: Sequence[Sequence[Element]]
) -> list[Fraction] | None:
    """Rational q with target = sum of q[i] * basis[i] in every entry, or None if there is none."""
    rows: dict[tuple[int, tuple[int, ...]], list[int]] = {}
    for entry, elements in enumerate(zip(*basis, target)):
        numerators, _ = elements[0].field.over_common_denominator(elements)
        for column, poly in enumerate(numerators):
            for monomial, coefficient in poly.terms():
                rows.setdefault((entry, monomial), [0] * len(elements))[column] = coefficient
    solution = [Fraction(0)] * len(basis)
    if not rows:
        return solution
    echelon, scale, rank = fmpz_mat(list(rows.values())).rref()
    for row in echelon.tolist()[:rank]:
        pivot = next(column for column, value in enumerate(row) if value)
        if pivot == len(basis):
            return None
        solution[pivot] = Fraction(int(row[-1]), int(scale))
    return solution


def gradient(element: Element, symbols: Sequence[int]) -> list[Element]:
    return [element.diff(i) for i in symbols]
