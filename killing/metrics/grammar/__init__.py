"""Formulas in text, parsed and never evaluated."""

import ast
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import sympy as sp

from reduction.errors import InputError

__all__ = ["parse_expression"]

_NAMES = (
    "sin cos tan cot sec csc sinh cosh tanh coth sech csch exp log ln sqrt asin acos atan asinh acosh atanh "
    "diff Derivative Subs Integral"
)
_FUNCTIONS = {name: getattr(sp, name) for name in _NAMES.split()}


def parse_expression(
    text: str, known: Mapping[str, Any] | Iterable[Any] = (), *, coordinates: Sequence[sp.Symbol] = ()
) -> sp.Expr:
    """Read a formula. `known` holds the symbols and functions to use, or maps names to their values."""
    names = dict(known) if isinstance(known, Mapping) else {k.name: k for k in known}
    names |= {x.name: x for x in coordinates}

    def build(node: Any) -> Any:
        match node:
            case ast.Name(id=name):
                return names.get(name[1:], sp.pi if name == "_pi" else sp.Symbol(name[1:]))
            case ast.Constant(value=int() | float() as value):
                return sp.Rational(str(value))
            case ast.Tuple(elts=items):
                return tuple(map(build, items))
            case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
                return -build(operand) if isinstance(sign, ast.USub) else build(operand)
            case ast.Call(func=ast.Name(id=name), args=arguments):
                return (_FUNCTIONS.get(name[1:]) or sp.Function(name[1:]))(*map(build, arguments))
            case ast.BinOp(op=ast.Add() | ast.Sub() | ast.Mult() | ast.Div() | ast.Pow() as op):
                method = {"Mult": "mul", "Div": "truediv"}.get(type(op).__name__, type(op).__name__.lower())
                return getattr(build(node.left), f"__{method}__")(build(node.right))
        raise InputError(f"cannot read {text!r}")

    escaped = re.sub(r"[A-Za-z_]\w*", r"_\g<0>", " ".join(text.split())).replace("^", "**")
    try:
        return build(ast.parse(escaped, mode="eval").body)
    except SyntaxError:
        raise InputError(f"syntax error in {text!r}") from None
