"""Formulas in text: parsed by one grammar for every spelling, and never evaluated as code."""

from .document import parse_expression

__all__ = ["parse_expression"]
