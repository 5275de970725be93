"""Roots and logarithms, both taken of a multiplicatively independent set of bases.

A radicand is split into irreducible factors, and each factor is taken to be positive with the sign
it was first written with. So sqrt(x^2) is x, and sqrt(1 - x^2) shares its root with sqrt(1 - x).
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

import sympy as sp

from ..errors import UnsupportedError
from .element import Element
from .generators import Generator, Kind
from .relations import gradients, rational_combination

if TYPE_CHECKING:
    from .field import Field


@dataclass(eq=False)
class Base:
    """A polynomial that is taken to be positive, with its root and logarithm once they are needed."""

    value: Element
    root: Generator | None = None
    log: Generator | None = None


@dataclass
class Factorisation:
    """sign * exp(exponent) * the product of the bases to their powers."""

    sign: int
    exponent: Element
    powers: dict[Base, Fraction]

    def absorb(self, other: Factorisation, power: Fraction) -> None:
        self.sign *= other.sign if power.numerator % 2 else 1
        self.exponent = self.exponent + other.exponent * power
        for base, own in other.powers.items():
            self.powers[base] = self.powers.get(base, Fraction(0)) + own * power


class Radicals:
    def __init__(self, field: Field) -> None:
        self.field = field
        self.bases: list[Base] = []
        self.minus_one = Base(-field.one)

    def factorise(self, value: Element, signed: bool = True) -> Factorisation:
        """Write a non-zero element over the bases, adding those that are missing.

        If it is `signed`, new bases are turned so that the element is positive.
        """
        field = self.field
        result = Factorisation(1, field.zero, {})
        factors = []
        for poly, side in zip(value.parts(), (1, -1)):
            content, irreducibles = poly.factor()
            result.sign *= 1 if content > 0 else -1
            primes = sp.factorint(abs(int(content)), limit=2**16)
            factors += [(field.number(int(p)), side * int(k)) for p, k in primes.items()]
            factors += [(field.polynomial(p), side * int(k)) for p, k in irreducibles]
        # A negative sign goes to the last new factor that can bear it, and differences come last.
        factors.sort(key=lambda pair: (pair[1] % 2, min(pair[0].num.coeffs()) < 0))
        new = []
        for factor, power in factors:
            if (known := self._known(factor)) is None:
                new.append((factor, power))
            else:
                result.absorb(known, Fraction(power))
        for count, (factor, power) in enumerate(new, 1):
            known = self._known(factor)
            if known is None:
                sign = natural_sign(factor)
                last = signed and count == len(new) and power % 2 and factor.symbols
                if last and (len(factor.num) > 1 or not factor.generators[0].degree):
                    sign = result.sign
                known = Factorisation(sign, field.zero, {self._add(factor * sign): Fraction(1)})
            result.absorb(known, Fraction(power))
        return result

    def _add(self, value: Element) -> Base:
        self.bases.append(Base(value))
        return self.bases[-1]

    def _known(self, factor: Element) -> Factorisation | None:
        """An irreducible polynomial in terms of the bases that exist, if it depends on them."""
        field = self.field
        single = factor.generators[0] if len(factor.num) == 1 and factor.generators else None
        if single and single.kind is Kind.EXP:
            return Factorisation(1, single.argument, {})
        for base in (self.minus_one, *self.bases):
            if single and base.root is single:
                if base is self.minus_one:
                    raise UnsupportedError("a root or logarithm of an imaginary quantity is not supported")
                return Factorisation(1, field.zero, {base: Fraction(1, single.degree)})
        if not single:
            self._prepare(factor)
        for base in self.bases:
            if base.value == factor or base.value == -factor:
                return Factorisation(1 if base.value == factor else -1, field.zero, {base: Fraction(1)})
        return self._dependent(factor) if factor.symbols else None

    def _prepare(self, factor: Element) -> None:
        """Add first the bases that a factor and its conjugates multiply to, as 1 - sin and 1 + sin do to cos."""
        for generator in factor.generators:
            if generator.partner:
                for member in (generator, generator.partner):
                    self.factorise(self.field.element(member))
        if any(g.degree for g in factor.generators):
            norm = self.field.polynomial(factor.inverse().den)
            if not any(g.degree for g in norm.generators):
                self.factorise(norm)

    def _dependent(self, factor: Element) -> Factorisation | None:
        """The relations make factorisation ambiguous, so compare logarithmic derivatives."""
        near = [base for base in self.bases if base.value.symbols]
        if not any(base.value.symbols & factor.symbols for base in near):
            return None
        values = [factor, *(base.value for base in near)]
        target, *basis = ([slope / v for slope in slopes] for v, slopes in zip(values, gradients(values)))
        powers = rational_combination(target, basis)
        if powers is None or not any(powers):
            return None
        order = math.lcm(*(q.denominator for q in powers))
        constant = math.prod((b.value ** int(-q * order) for b, q in zip(near, powers)), start=factor**order)
        if constant.symbols:
            return None
        result = Factorisation(1, self.field.zero, {b: q for b, q in zip(near, powers) if q})
        result.absorb(self.factorise(constant), Fraction(1, order))
        return result

    def root(self, base: Base, power: Fraction) -> Element:
        """A base to a rational power."""
        field = self.field
        if power.denominator == 1:
            return base.value**power.numerator
        degree = math.lcm(power.denominator, base.root.degree if base.root else 1)
        if base.root is None:
            expr = sp.Pow(base.value.as_expr(), sp.Rational(1, degree))
            base.root = field.adjoin(Generator(Kind.ROOT, expr, (base.value,), degree=degree))
        elif degree != base.root.degree:
            image = field.element(base.root).num ** (degree // base.root.degree)
            base.root.degree, base.root.expr = degree, sp.Pow(base.value.as_expr(), sp.Rational(1, degree))
            field.refine({base.root: image})
        whole, rest = divmod(int(power * degree), degree)
        return base.value**whole * field.element(base.root) ** rest

    def logarithm(self, base: Base) -> Element:
        if base.log is None:
            base.log = self.field.adjoin(Generator(Kind.LOG, sp.log(base.value.as_expr()), (base.value,)))
        return self.field.element(base.log)

    def imaginary_unit(self) -> Element:
        return self.root(self.minus_one, Fraction(1, 2))


def natural_sign(factor: Element) -> int:
    """The sign that makes a polynomial positive where the variables are large and sines are small."""
    generators = factor.field.generators

    def weight(term: tuple[tuple[int, ...], int]) -> tuple[int, int]:
        bounded = sum(k for g, k in zip(generators, term[0]) if g.partner)
        return sum(k for g, k in zip(generators, term[0]) if g.variables and not g.partner), -bounded

    return 1 if max(factor.num.terms(), key=weight)[1] > 0 else -1
