"""From whatever the user has to a Metric."""

import tomllib
from pathlib import Path
from typing import Any

import sympy as sp

from . import catalogue
from .grammar import parse_expression
from .metric import Metric


def metric(source: Any, coordinates: Any = None) -> Metric:
    """Load a metric."""
    if isinstance(source, Metric):
        return source
    is_file = Path(source).is_file()
    data = tomllib.loads(Path(source).read_text() if is_file else catalogue.lookup(source).text)
    known: dict[str, sp.Expr] = {}
    for name, text in data.get("definitions", {}).items():
        known[name] = parse_expression(text, known)
    line = parse_expression(data["line_element"], known)
    d = [sp.Symbol(f"d{x}") for x in data["coordinates"]]
    components = sp.ImmutableMatrix([[line.diff(a).diff(b) / 2 for a in d] for b in d])
    frame = [[parse_expression(entry, known) for entry in row] for row in data.get("frame", ())]
    rules = [[parse_expression(side, known) for side in c.split("=")] for c in data.get("constraints", ())]
    return Metric(
        tuple(map(sp.Symbol, data["coordinates"])),
        components,
        data.get("name", ""),
        tuple((left, right) for left, right in rules),
        sp.ImmutableMatrix(frame) if frame else None,
        definitions=tuple((sp.Symbol(name), value) for name, value in known.items()),
    )
