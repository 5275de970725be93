"""The polynomials that the coefficients of a system live in."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpz_mpoly as Poly
from flint import fmpz_mpoly_ctx

# A monomial is packed into one integer with its exponents as digits, so that a quotient is a difference.
# The base is odd so that the low bits alone, which is all NumPy sees, still depend on every exponent.
_BASE = 1_000_003
_LINE = fmpz_mpoly_ctx.get(("packed",), "lex")

# The generator at this position, raised to this degree, equals this polynomial.
Relation = tuple[int, int, Poly]


def total(polys: list[Poly]) -> Poly:
    while len(polys) > 1:  # By halves, because adding one term at a time is quadratic.
        polys = [*(a + b for a, b in zip(polys[::2], polys[1::2])), *polys[len(polys) & ~1 :]]
    return polys[0]


class Ring:
    """Integer polynomials in generators, some of whose powers are rewritten, as cos^2 is by 1 - sin^2."""

    def __init__(self, context: fmpz_mpoly_ctx, relations: Sequence[Relation] = ()) -> None:
        self.context = context
        self.relations = tuple(relations)
        self.one = context.constant(1)
        self._rewrites = [(context.gen(i) ** degree, value) for i, degree, value in relations]
        # A field puts new generators first, which in this order leaves the old monomials' numbers alone.
        self._digits = [_LINE.term(1, (_BASE**i,)) for i in reversed(range(context.nvars()))]

    def reduce(self, poly: Poly) -> Poly:
        """The normal form under the relations."""
        settled = False
        while not settled:
            settled = True
            for power, value in self._rewrites:
                quotient, remainder = divmod(poly, power)
                if quotient:
                    poly, settled = remainder + quotient * value, False
        return poly

    def is_bound(self, poly: Poly) -> bool:
        """Whether it holds a generator with a relation, so that its multiples may need reducing."""
        degrees = poly.degrees() if self.relations else ()
        return any(degrees[i] > 0 for i, _, _ in self.relations)

    def may_vanish(self, poly: Poly) -> bool:
        """Whether a polynomial in normal form may be zero as a function, so that nothing is divided by it."""
        return not poly

    def pack(self, poly: Poly) -> dict[int, int]:
        """The coefficient of each packed monomial."""
        line = poly.compose(*self._digits, ctx=_LINE)
        return {int(monomial): int(c) for (monomial,), c in zip(line.monoms(), line.coeffs())}

    def unpack(self, shift: int, numerator: int, denominator: int) -> tuple[Poly, Poly]:
        """The two terms of a quotient, given a difference of packed monomials and its numerical factor."""
        exponents: list[int] = []
        for _ in self._digits:
            shift, digit = divmod(shift + _BASE // 2, _BASE)
            exponents.insert(0, digit - _BASE // 2)
        return (
            self.context.term(numerator, tuple(max(e, 0) for e in exponents)),
            self.context.term(denominator, tuple(max(-e, 0) for e in exponents)),
        )
