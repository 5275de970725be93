"""Which of the factors that a shortening needs to be non-zero can really vanish."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import sympy as sp

_ANALYTIC = (
    sp.exp,
    sp.log,
    sp.sin,
    sp.cos,
    sp.tan,
    sp.cot,
    sp.sec,
    sp.csc,
    sp.sinh,
    sp.cosh,
    sp.tanh,
    sp.coth,
)


def _bases(factor: sp.Expr) -> Iterator[sp.Expr]:
    """What must vanish for a factor to: a power's base, and nothing for an exponential or a number."""
    for part in sp.Mul.make_args(factor):
        if part.is_Pow:
            yield from () if part.exp.is_negative else _bases(sp.factor(part.base))
        elif not (isinstance(part, sp.exp) or (part.is_number and part.is_zero is False)):
            yield part


def _cannot_vanish(factor: sp.Expr, variables: Sequence[sp.Symbol], nonzero: set[sp.Expr]) -> bool:
    """As in r^2 + a^2 cos^2: one of its functions of the variables has a coefficient that is not zero."""
    coefficients: dict[sp.Expr, sp.Expr] = {}
    for term in sp.Add.make_args(factor):
        constant, function = term.as_independent(*variables, as_Add=False) if variables else (term, sp.S.One)
        analytic = all(isinstance(f, _ANALYTIC) for f in function.atoms(sp.Function))
        if not (analytic and function.free_symbols <= set(variables)):
            return False
        coefficients[function] = coefficients.get(function, sp.S.Zero) + constant
    return any(c and nonzero.issuperset(_bases(c)) for c in coefficients.values())


def assumptions(factors: Iterable[sp.Expr], variables: Sequence[sp.Symbol]) -> list[sp.Expr]:
    """The factors that are identically zero for special parameters or functions, less those implied."""
    bases = {base for factor in factors for base in _bases(factor)}
    constants = {base for base in bases if not base.has(*variables)}
    needed = constants | {
        base for base in bases - constants if not _cannot_vanish(base, variables, constants)
    }
    return sorted(needed, key=sp.default_sort_key)
