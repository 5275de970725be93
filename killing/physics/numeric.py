"""From SymPy expressions to functions of floating-point numbers."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from reduction.errors import InputError


def compiled(
    symbols: Sequence[sp.Expr], exprs: Sequence[sp.Expr], module: str = "numpy"
) -> Callable[..., Any]:
    """The user's names are replaced first, so that none of them reaches the generated code."""
    safe = {symbol: sp.Symbol(f"argument{i}") for i, symbol in enumerate(symbols)}
    exprs = [sp.S(expr).xreplace(safe) for expr in exprs]
    require_values(sp.Tuple(*exprs), list(safe.values()))
    return sp.lambdify(list(safe.values()), exprs, module, cse=True, docstring_limit=0)


def require_values(expr: sp.Basic, known: Sequence[sp.Expr]) -> None:
    """Refuse an expression that holds anything but numbers and the known symbols or calls."""
    constants = sorted(map(str, expr.free_symbols - set(known)))
    calls = sorted(map(str, expr.atoms(AppliedUndef) - set(known)))
    if constants or calls:
        settings = [*(f"{name}=VALUE" for name in constants), *(f"'{call}=FORMULA'" for call in calls)]
        raise InputError(
            f"no value is given for {', '.join(constants + calls)}; use --set {' --set '.join(settings)}, "
            "or in Python the metric's subs method"
        )
