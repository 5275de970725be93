"""Roots and logarithms, both taken of a multiplicatively independent set of bases.

A radicand is split into irreducible factors, and each factor gets the sign that makes it positive in
the region. So sqrt(x^2) is x, and sqrt(1 - x^2) shares its root with sqrt(1 - x).
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

import mpmath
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
    """exp(exponent) * the product of the bases to their powers."""

    exponent: Element
    powers: dict[Base, Fraction]

    def absorb(self, other: Factorisation, power: Fraction) -> None:
        self.exponent = self.exponent + other.exponent * power
        for base, own in other.powers.items():
            self.powers[base] = self.powers.get(base, Fraction(0)) + own * power


class Radicals:
    def __init__(self, field: Field) -> None:
        self.field = field
        self.bases: list[Base] = []
        self.minus_one = Base(-field.one)

    def factorise(self, value: Element) -> Factorisation:
        """Write the absolute value of a non-zero element over the bases, adding those that are missing."""
        field, factors = self.field, []
        for poly, side in zip(value.parts(), (1, -1)):
            content, irreducibles = poly.factor()
            primes = sp.factorint(abs(int(content)), limit=2**16)
            factors += [(field.number(int(p)), side * int(k)) for p, k in primes.items()]
            factors += [(field.polynomial(p), side * int(k)) for p, k in irreducibles]
        result = Factorisation(field.zero, {})
        for factor, power in [(factor * field.region.sign(factor), power) for factor, power in factors]:
            known = self._known(factor)
            if known is None:
                self.bases.append(Base(factor))
                known = Factorisation(field.zero, {self.bases[-1]: Fraction(1)})
            result.absorb(known, Fraction(power))
        return result

    def _known(self, factor: Element) -> Factorisation | None:
        """An irreducible polynomial in terms of the bases that exist, if it depends on them."""
        field = self.field
        single = factor.generators[0] if len(factor.num) == 1 and factor.generators else None
        if single and single.kind is Kind.EXP:
            return Factorisation(single.argument, {})
        for base in (self.minus_one, *self.bases):
            if single and base.root is single:
                if base is self.minus_one:
                    raise UnsupportedError("a root or logarithm of an imaginary quantity is not supported")
                return Factorisation(field.zero, {base: Fraction(1, single.degree)})
        if not single:
            self._prepare(factor)
        for base in self.bases:
            if base.value == factor or base.value == -factor:
                return Factorisation(field.zero, {base: Fraction(1)})
        return self._dependent(factor) if factor.symbols else self._dependent_number(factor)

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
        result = Factorisation(self.field.zero, {b: q for b, q in zip(near, powers) if q})
        result.absorb(self.factorise(constant), Fraction(1, order))
        return result

    def _dependent_number(self, factor: Element) -> Factorisation | None:
        """Guess a relation such as (sqrt(2) + 1)(sqrt(2) - 1) = 1 from logarithms, and check it exactly."""
        near = [base for base in self.bases if not base.value.symbols]
        if not near or not any(v.generators for v in (factor, *(base.value for base in near))):
            return None
        with mpmath.workdps(30 + 10 * len(near)):
            values = (abs(v.as_expr().n(mpmath.mp.dps)) for v in (factor, *(base.value for base in near)))
            logs = [mpmath.log(mpmath.mpf(value)) for value in values]
            relation = mpmath.pslq(logs, maxcoeff=1000, maxsteps=10**4) if all(logs) else None
        if not relation or not relation[0]:
            return None
        if math.prod((b.value**k for b, k in zip(near, relation[1:])), start=factor ** relation[0]) != 1:
            return None
        return Factorisation(
            self.field.zero, {b: Fraction(-k, relation[0]) for b, k in zip(near, relation[1:]) if k}
        )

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
