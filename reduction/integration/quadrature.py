"""Antiderivatives by the parallel method of Risch and Norman.

The integral is sought as a polynomial over the integrand's denominator, plus constant multiples of the
logarithms and arctangents that its factors suggest. Each result solves an exact linear system, so it is
right; a failure proves nothing.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice, pairwise, product

from flint import fmpz_mpoly

from ..algebraic import Echelon, split
from ..coefficients import Element, Generator, Kind
from ..coefficients.factors import distinct
from ..errors import UnsupportedError
from ..series.spaces import monomial_value, monomials_beyond

_MOST_MONOMIALS = 400
_INTEGRAND = -1  # its column in the linear system


@dataclass
class Antiderivative:
    """`plain` plus the sum of coefficient * log(argument); the logarithms are kept apart for `exp`."""

    plain: Element
    logs: list[tuple[Element, Element]]

    def __add__(self, other: Antiderivative) -> Antiderivative:
        return Antiderivative(self.plain + other.plain, self.logs + other.logs)

    def __mul__(self, factor: Element) -> Antiderivative:
        return Antiderivative(self.plain * factor, [(c * factor, argument) for c, argument in self.logs])

    def value(self) -> Element:
        field = self.plain.field
        return self.plain + field.dot(
            [(c, field.functions.log(argument, absolute=True)) for c, argument in self.logs]
        )

    def exp(self) -> Element:
        functions = self.plain.field.functions
        powers = (functions.power(argument, c, absolute=True) for c, argument in self.logs if c)
        return math.prod(powers, start=functions.exp(self.plain))


# A derivative, and how to build its integral; building may add generators, so it waits until it is needed.
Candidate = tuple[Element, Callable[[], Antiderivative]]


def antiderivative(integrand: Element, x: int, transcendental: bool = True) -> Antiderivative | None:
    """An integral by the variable at position x; without `transcendental`, only one in the present field."""
    field = integrand.field
    if x not in integrand.variables:
        return Antiderivative(integrand * field.variable(x), [])
    denominator = field.polynomial(integrand.den)
    poles = [(f, k) for f, k in denominator.factors() if x in f.variables]
    generators = _generators(integrand, x)
    # A pole of the integral is one order lower, unless the factor divides its own derivative or is a radicand.
    radicands = math.prod((field.element(g) ** g.degree for g in generators if g.degree), start=field.one)
    kept = [not radicands.num % f.num or not f.diff(x).num % f.num for f, _ in poles]
    below = math.prod((f ** (k if same else k - 1) for (f, k), same in zip(poles, kept)), start=field.one)
    references = [field.polynomial(integrand.num), below]
    monomials = next(islice(monomials_beyond(references, generators, _MOST_MONOMIALS), 1, None), None)
    if monomials is None:
        return None
    functions = [monomial_value(powers, field.one) / below for powers in monomials]
    extras = list(_candidates([f for f, _ in poles], generators, x)) if transcendental else []
    slopes = [f.diff(x) for f in functions] + [slope for slope, _ in extras]
    row = {column: slope for column, slope in enumerate(slopes) if slope} | {_INTEGRAND: -integrand}
    # Logarithms are pivots only when they must be, and the integrand only when there is no integral.
    echelon = Echelon({_INTEGRAND: 2} | dict.fromkeys(range(len(functions), len(slopes)), 1))
    if _INTEGRAND in echelon.extend(split(row, [x])).solved:
        return None
    vector = echelon.null_vector(_INTEGRAND, field.one)
    result = Antiderivative(field.dot((vector[i], f) for i, f in enumerate(functions) if i in vector), [])
    try:
        for column, (_, build) in enumerate(extras, len(functions)):
            if column in vector:
                result += build() * vector[column]
    except UnsupportedError:
        return None
    return result


def _generators(integrand: Element, x: int) -> list[Generator]:
    """Those that the integral may hold: the integrand's, the variable, and what has them as derivatives."""
    field = integrand.field
    present = {*integrand.generators, *field.variable(x).generators}
    present |= {g for own in integrand.generators for a in own.arguments for g in a.generators if own.degree}
    present |= {g.partner for g in present if g.partner}
    for jet in [g for g in integrand.generators if g.kind is Kind.JET]:
        for orders in product(*(range(k + 1) for k in jet.orders)):
            present.update(field.arbitrary.jet(jet.function, jet.arguments, orders).generators)
    return [g for g in field.generators if g in present and x in g.variables]


def _log(argument: Element, x: int) -> Candidate:
    field = argument.field
    return argument.diff(x) / argument, lambda: Antiderivative(field.zero, [(field.one, argument)])


def _arc(u: Element, square: Element, x: int) -> Candidate:
    """The integral of u'/(u^2 - square), for a constant square."""
    field = u.field

    def build() -> Antiderivative:
        if field.region.sign(square) < 0:
            root = field.functions.sqrt(-square)
            return Antiderivative(field.angles.atan(u / root) / root, [])
        root = field.functions.sqrt(square)
        return Antiderivative(field.zero, [(1 / (2 * root), u - root), (-1 / (2 * root), u + root)])

    return u.diff(x) / (u * u - square), build


def _completed_square(poly: Element, generator: Generator, x: int) -> tuple[Element, Element, Element] | None:
    """(a, u, d) with 4 a poly = u^2 - d, if the polynomial is a quadratic in one generator over the constants."""
    field = poly.field
    index = field.index(generator)
    if poly.num.degrees()[index] != 2 or any(
        g is not generator and x in g.variables for g in poly.generators
    ):
        return None
    u = field.polynomial(poly.num.derivative(index))
    a = field.polynomial(u.num.derivative(index)) / 2
    return a, u, u * u - 4 * a * poly


def _inverse_root(root: Element, a: Element, u: Element, x: int) -> Candidate:
    """The integral of u'/root, where u^2 - 4 a root^2 is constant."""
    functions = root.field.functions

    def build() -> Antiderivative:
        scale = 2 * functions.sqrt(a * root.field.region.sign(a))
        if root.field.region.sign(a) < 0:
            return Antiderivative(root.field.angles.atan(u / (scale * root)) * scale, [])
        return Antiderivative(root.field.zero, [(scale, u + scale * root)])

    return u.diff(x) / root, build


def _tangent_arcs(pole: Element, sine: Generator, x: int) -> Iterator[Candidate]:
    """The integrals of 1/(a + b sin) and 1/(a + b sin^2)."""
    field = pole.field
    assert sine.partner
    s, c, index = field.element(sine), field.element(sine.partner), field.index(sine)
    a, degree = field.polynomial(pole.num.subs({index: 0})), int(pole.num.degrees()[index])
    b = (pole - a) / s**degree
    if a and a + b and a - b and x not in a.variables | b.variables:
        if degree == 1:
            yield _arc(a * (1 - c) / s + b, b * b - a * a, x)
        elif degree == 2:
            yield _arc(s / c, -a / (a + b), x)


def _candidates(poles: list[Element], generators: list[Generator], x: int) -> Iterator[Candidate]:
    if not poles:
        return
    field = poles[0].field
    logs = [f for f in poles if len(f.num) > 1 or f.generators[0].kind is not Kind.EXP]
    algebraic = [g for g in generators if g.degree == 2]
    for pole in poles:
        for generator in pole.generators:
            if x in generator.variables and (parts := _completed_square(pole, generator, x)):
                yield _arc(parts[1], parts[2], x)
            if x in generator.variables and generator.kind is Kind.SIN:
                yield from _tangent_arcs(pole, generator, x)
    for generator in algebraic:
        root = field.element(generator)
        radicand = root * root
        for inner in radicand.generators:
            parts = _completed_square(radicand, inner, x) if x in inner.variables else None
            if parts and generator.kind is Kind.ROOT:
                yield _inverse_root(root, parts[0], parts[1], x)
        # Where the radicand is constant on a pole, the pole splits into root - c and root + c.
        for pole in poles:
            square = _constant_remainder(radicand, pole, x)
            if square:
                yield _arc(root, square, x)
    for first, second in pairwise(algebraic):
        root = field.element(first) * field.element(second)
        for inner in (root * root).generators:
            if x in inner.variables and (parts := _completed_square(root * root, inner, x)):
                yield _inverse_root(root, parts[0], parts[1], x)
    for argument in distinct(logs):
        yield _log(argument, x)


def _constant_remainder(poly: Element, modulus: Element, x: int) -> Element | None:
    """The constant that a polynomial equals where another one vanishes, if there is one."""
    field = poly.field
    moving = [g for g in modulus.generators if x in g.variables]
    if len(moving) != 1 or any(x in g.variables and g is not moving[0] for g in poly.generators):
        return None
    index, rest = field.index(moving[0]), poly
    degree = modulus.num.degrees()[index]
    while (top := rest.num.degrees()[index]) >= degree:
        lead = field.fraction(_leading(rest, index), rest.den) / field.polynomial(_leading(modulus, index))
        rest = rest - lead * field.element(moving[0]) ** int(top - degree) * modulus
    return None if x in rest.variables else rest


def _leading(poly: Element, index: int) -> fmpz_mpoly:
    num = poly.num
    return num // num.context().gen(index) ** num.degrees()[index]
