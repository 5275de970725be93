"""The best quotients of the terms of two equations (Wolf, section 2).

Quotients that differ by a number form a class, which here is a *shift*: a difference of packed monomials.
If a quotient occurs m times and its class M times, combining the equations by it saves m + M terms.
Since m <= M, classes are first sifted by 2M alone, and only the survivors' numbers are looked at.
"""

from __future__ import annotations

import heapq
from collections import Counter
from collections.abc import Iterable, Iterator
from math import gcd
from typing import NamedTuple

from .equation import Equation

# Counting quotients one by one is the faster way until there are this many, and this many for each term.
_FEW_QUOTIENTS = 4000
_FEW_PER_TERM = 24


class Quotient(NamedTuple):
    """A term of the first equation over a term of the second, and the m + M that it saves."""

    saving: int
    shift: int
    numerator: int
    denominator: int


def cancellations(first: Equation, second: Equation) -> int:
    """The pre-test: no quotient cancels more pairs of terms than this."""
    sizes = first.sizes
    return sum([n if n < m else m for v, n in second.sizes.items() if (m := sizes.get(v))])


def _counted_classes(
    first: Equation, second: Equation, shared: list[int], need: int
) -> list[tuple[int, list[int]]]:
    """Every class with 2M >= need, found under the running bound, as (2M, [shift]) with the largest first."""
    enough = (need + 1) // 2
    remaining = cancellations(first, second)
    counts: Counter[int] = Counter()
    alive: dict[int, int] | None = None
    for v in sorted(shared, key=lambda v: max(first.sizes[v], second.sizes[v])):
        # Each term on the side with fewer adds at most one to a class, and lowers the bound by one.
        few, many, sign = second.terms(v), first.terms(v), 1
        if len(many) < len(few):
            few, many, sign = many, few, -1
        for term in few:
            if remaining >= enough:
                counts.update([m - term for m in many] if sign > 0 else [term - m for m in many])
                remaining -= 1
                continue
            remaining -= 1
            alive = {
                shift: total
                for shift, count in (counts if alive is None else alive).items()
                if (total := count + (term + sign * shift in many)) + remaining >= enough
            }
            if not alive:
                return []
    ranked = sorted((counts if alive is None else alive).items(), key=lambda item: (-item[1], abs(item[0])))
    return [(2 * count, [shift]) for shift, count in ranked]


def _class_members(first: Equation, second: Equation, shared: list[int], shift: int) -> list[Quotient]:
    counts: dict[tuple[int, int], int] = {}
    for v in shared:
        above = first.terms(v)
        for monomial, b in second.terms(v).items():
            if a := above.get(monomial + shift):
                common = gcd(a, b) if b > 0 else -gcd(a, b)
                ratio = a // common, b // common
                counts[ratio] = counts.get(ratio, 0) + 1
    total = sum(counts.values())
    return [Quotient(count + total, shift, *ratio) for ratio, count in counts.items()]


def quotients(first: Equation, second: Equation, need: int) -> Iterator[Quotient]:
    """Every quotient that saves at least `need` terms, the best first.

    None is given until the bounds show that no better one is left: the paper's "no early stop".
    """
    if 2 * cancellations(first, second) < need:
        return
    shared = [v for v in second.row if v in first.row]
    classes: Iterable[tuple[int, list[int]]]
    pairs = sum(first.sizes[v] * second.sizes[v] for v in shared)
    if pairs <= _FEW_QUOTIENTS + _FEW_PER_TERM * (first.length + second.length):
        classes = _counted_classes(first, second, shared, need)
    else:
        from .correlation import correlated_classes  # Small systems never pay for importing NumPy.

        classes = correlated_classes(first, second, shared, need)
    found: list[tuple[int, int, int, Quotient]] = []
    for bound, shifts in classes:
        while found and found[0][-1].saving >= bound:
            yield heapq.heappop(found)[-1]
        for shift in shifts:
            for q in _class_members(first, second, shared, shift):
                if q.saving >= need:
                    heapq.heappush(found, (-q.saving, abs(shift), abs(q.numerator) + q.denominator, q))
    while found:
        yield heapq.heappop(found)[-1]
