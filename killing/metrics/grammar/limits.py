"""Bounds on input, far above real use, and arithmetic that refuses before it would pass them."""

from __future__ import annotations

import math
from dataclasses import dataclass

import sympy as sp
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from reduction.errors import TooLargeError

METRIC_CHARACTERS = 100_000
EXPRESSION_CHARACTERS = 5_000_000
DIMENSION = 32
NESTING = 50
TOWER = 6
ANGLE_TERMS = 8
EQUATIONS = 200
DIGITS = 1000
EXPONENT = 500
ORDER = 20
METRIC_NODES = 200_000
EXPRESSION_NODES = 5_000_000
TERMS = 10_000_000

_BITS = math.ceil(DIGITS * math.log2(10))


def check_length(text: str, limit: int = METRIC_CHARACTERS) -> None:
    if len(text) > limit:
        raise TooLargeError(f"the text has {len(text):,} characters; the limit is {limit:,}")


def _bits(number: sp.Rational) -> int:
    return max(number.p.bit_length(), number.q.bit_length())


def check_exponent(exponent: sp.Expr) -> None:
    """Every number in an exponent becomes a degree, or the index of a root."""
    for term in sp.Add.make_args(exponent):
        number, rest = term.as_coeff_Mul(rational=True)
        if abs(number) > EXPONENT or (term.is_number and not abs(term.evalf(5)) <= EXPONENT):
            raise TooLargeError(f"an exponent is too large; the limit is {EXPONENT}")
        if rest == 1 and number.q > EXPONENT:
            raise TooLargeError(
                f"an exponent asks for a root of index above {EXPONENT}; decimals are exact, so write 1/3 "
                "for 0.333"
            )


def power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    check_exponent(exponent)
    number = base.as_coeff_Mul(rational=True)[0]
    if exponent.is_Rational and (_bits(number) - 1) * abs(exponent) > _BITS:
        raise TooLargeError(f"a number has more than {DIGITS} digits")
    return sp.Pow(base, exponent)


def check_argument(argument: sp.Expr) -> None:
    """SymPy evaluates exp(n*log(2)), and finds the sign of exp(exp(n)) numerically."""
    for term in sp.Add.make_args(argument):
        if term.is_number and not abs(term.evalf(5)) <= EXPONENT:
            raise TooLargeError(f"a number in a function's argument is too large; the limit is {EXPONENT}")
        if term.has(sp.log):
            check_exponent(term)


@dataclass(frozen=True)
class _Size:
    nodes: int
    depth: int
    tower: int
    terms: int
    degrees: dict[sp.Basic, int]


class Gauge:
    """Measures expressions as if written out, in a time that follows only the parts it has not seen."""

    def __init__(self, for_metric: bool = True) -> None:
        self._for_metric = for_metric
        self._sizes: dict[sp.Basic, _Size] = {}

    def checked(self, expression: sp.Expr) -> sp.Expr:
        self._size(expression, 0)
        return expression

    def _size(self, node: sp.Basic, level: int) -> _Size:
        if node in self._sizes:
            return self._sizes[node]
        parts = [self._size(part, level + 1) for part in node.args] if level <= 2 * NESTING else []
        nodes = 1 + sum(part.nodes for part in parts)
        depth = 1 + max((part.depth for part in parts), default=0)
        if max(depth, level) > 2 * NESTING:
            raise TooLargeError(f"the formula is nested more than {NESTING} deep")
        if nodes > (limit := METRIC_NODES if self._for_metric else EXPRESSION_NODES):
            raise TooLargeError(f"written out, the formula has more than {limit:,} parts")
        if node.is_Rational and _bits(node) > _BITS:
            raise TooLargeError(f"a number has more than {DIGITS} digits")
        tower = max((part.tower for part in parts), default=0)
        tower += node.is_Function or (node.is_Pow and not node.exp.is_Integer)
        if tower > (limit := TOWER if self._for_metric else 4 * TOWER):
            raise TooLargeError(f"a tower of powers, roots or functions is more than {limit} high")
        if node.is_Pow:
            check_exponent(node.exp)
        terms, degrees = _expansion(node, parts) if self._for_metric else (1, {})
        return self._sizes.setdefault(node, _Size(nodes, depth, tower, terms, degrees))


def _expansion(node: sp.Basic, parts: list[_Size]) -> tuple[int, dict[sp.Basic, int]]:
    """Estimate the number of terms after multiplying out, and the degree in each variable."""
    degrees: dict[sp.Basic, int] = {}
    if node.is_Add or node.is_Mul:
        for part in parts:
            for variable, degree in part.degrees.items():
                before = degrees.get(variable, 0)
                degrees[variable] = max(before, degree) if node.is_Add else before + degree
        counts = [part.terms for part in parts]
        terms = sum(counts) if node.is_Add else math.prod(counts)
    elif node.is_Pow and node.exp.is_Rational and abs(node.exp) >= 1:
        n = int(abs(node.exp))  # The root that is left over is one more variable.
        degrees = {variable: degree * n for variable, degree in parts[0].degrees.items()}
        terms = math.comb(parts[0].terms + n - 1, n)
    elif isinstance(node, TrigonometricFunction):
        if parts[0].terms > ANGLE_TERMS:
            raise TooLargeError(f"multiplied out, an angle has more than {ANGLE_TERMS} terms")
        terms = 2 ** (parts[0].terms - 1)  # by the addition theorem
        return terms, {node: terms}
    else:
        return 1, {} if node.is_Rational else {node: 1}
    terms = min(terms, math.prod(degree + 1 for degree in degrees.values()))
    if max(degrees.values(), default=0) > 4 * EXPONENT:
        raise TooLargeError(f"multiplied out, the formula has a degree above {4 * EXPONENT}")
    if terms > TERMS:
        raise TooLargeError(f"multiplied out, the formula could have more than {TERMS:,} terms")
    return terms, degrees
