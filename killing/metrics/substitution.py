"""Putting values into a metric: for constants, and for functions with their derivatives."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

import sympy as sp
from sympy.core.function import AppliedUndef

from reduction.errors import InputError

from .grammar.calculus import substituted
from .grammar.limits import Gauge

if TYPE_CHECKING:
    from .metric import Metric


def put(metric: Metric, values: Mapping[sp.Expr, sp.Expr]) -> Metric:
    """Substitute in the components, frame and definitions, and record the values as definitions."""
    gauge, definitions = Gauge(), []
    for name, value in metric.definitions:
        with suppress(InputError):  # An abbreviation may become infinite while the metric stays regular.
            definitions.append((name, substituted(value, values, gauge)))
    return replace(
        metric,
        components=substituted(metric.components, values, gauge),
        frame=None if metric.frame is None else substituted(metric.frame, values, gauge),
        definitions=(*definitions, *values.items()),
    )


def is_plain_call(expression: sp.Expr) -> bool:
    """Whether this is a function of distinct symbols, as on the left of f(x, y) = ..."""
    symbols = {argument for argument in expression.args if argument.is_Symbol}
    return isinstance(expression, AppliedUndef) and len(symbols) == len(expression.args)
