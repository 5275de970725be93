import pytest
import sympy as sp
from sympy import cos, exp, log, sin, sqrt

from reduction.coefficients import Field
from reduction.integration.ode import fundamental_system
from reduction.integration.quadrature import antiderivative

x, a = sp.symbols("x a")
f = sp.Function("f")(x)


def vanishes(expr):
    return abs(expr.subs(f, x**3 + 2).doit().subs({x: sp.Rational(2, 7), a: sp.Rational(5, 3)}).n(40)) < 1e-30


@pytest.mark.parametrize(
    "integrand",
    [
        x**3 + a,
        1 / (x * (x - 2 * a) ** 2),
        1 / (x**2 + a**2),
        1 / (x**2 - a),
        x * exp(a * x),
        exp(x) * sin(x),
        sin(x) ** 2,
        sin(x) / cos(x) ** 2,
        1 / sin(x),
        1 / cos(x),
        1 / (a + sin(x)),
        1 / (1 + cos(x) / a) ** 2,
        1 / sqrt(1 - x**2),
        1 / sqrt(x**2 + a),
        1 / (x * sqrt(1 + x**2)),
        x / sqrt(a - x**2) ** 3,
        x**a,
        log(x),
        f.diff(x) / f**2,
    ],
    ids=str,
)
def test_antiderivatives(integrand):
    assert vanishes(antiderivative(Field([x])(integrand), 0).value().as_expr().diff(x) - integrand)


@pytest.mark.parametrize("integrand", [exp(x**2), sin(x) / x, 1 / f], ids=str)
def test_no_antiderivative_is_invented(integrand):
    assert antiderivative(Field([x])(integrand), 0) is None


OPERATORS = {
    "first order": [-a / (x - 1) + x],
    "oscillator": [a**2, 0],
    "damped": [5, 2],
    "double root": [a**2, -2 * a],
    "resonant": [1, 0, 2, 0],
    "fourth roots": [-(a**2), 0, 0, 0],
    "Euler with symbolic exponents": [-(a**2) / x**2, 1 / x],
    "Euler with complex exponents": [4 / x**2, 1 / x],
    "Chebyshev": [4 / (1 - x**2), -x / (1 - x**2)],
    "Legendre": [6 / (1 - x**2), -2 * x / (1 - x**2)],
    "associated Legendre": [2 - 1 / sin(x) ** 2, cos(x) / sin(x)],
    "irregular singularity": [1 / x**4, 0],
    "product of two solutions": [-a / (1 + x**2) ** 2, 0],
    "spherical Bessel": [1, 2 / x],
    "with an arbitrary function": [0, -f.diff(x, 2) / f.diff(x)],
}


@pytest.mark.parametrize("name", OPERATORS)
def test_fundamental_systems(name):
    field, operator = Field([x]), [*OPERATORS[name], 1]
    basis = [y.as_expr() for y in fundamental_system([field(sp.sympify(c)) for c in operator], 0)]
    assert len(basis) == len(operator) - 1
    assert all(vanishes(sum(c * y.diff(x, k) for k, c in enumerate(operator))) for y in basis)
    assert not vanishes(
        sp.Matrix([[y.diff(x, k) for y in basis] for k in range(len(basis))]).det("berkowitz")
    )
    assert not any(y.has(sp.I) for y in basis)


def test_airy_has_no_elementary_solution():
    field = Field([x])
    assert fundamental_system([field(-x), field.zero, field.one], 0) is None
