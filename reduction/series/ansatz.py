"""Closed forms of a finite-type system's solutions, by an ansatz that its series guide.

The series say, modulo a prime, which few terms a solution has. Only then are the coefficients of those
terms found exactly, because elimination over rational functions is affordable only when it is small.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from itertools import combinations

from ..algebraic import split
from ..coefficients import Element, Field
from ..linear import Form, Unknown, cleared, combine, evaluate, lowered
from .fit import Fit, Shape, Solution
from .nullspace import null_vector
from .point import Point, UnluckyPoint, at_generic_point
from .spaces import Space, monomial_value


def radicands(factors: Sequence[Element], one: Element) -> list[Element]:
    """The products of singular factors whose square roots a solution may carry."""
    sizes = range(len(factors) + 1 if len(factors) <= 4 else 3 if len(factors) <= 8 else 2)
    return [math.prod(chosen, start=one) for size in sizes for chosen in combinations(factors, size)]


class Ansatz:
    """A first-order system, whose series are kept from one trial space to the next."""

    def __init__(
        self, equations: Iterable[Form], unknowns: Sequence[Unknown], variables: Sequence[int], field: Field
    ):
        self.equations = [form for form in equations if form]
        self.unknowns, self.variables, self.field = unknowns, variables, field
        self._fit: Fit | None = None

    def solutions(
        self, space: Space, roots: Sequence[Element], known: Sequence[Solution], most: int
    ) -> list[Solution]:
        """New solutions in the space, times the root of one of `roots`. `known` may only grow between calls."""

        def shapes(point: Point | None) -> list[Shape]:
            if point:
                self._fit = Fit(self.equations, self.unknowns, self.variables, point)
            if self._fit is None:
                raise UnluckyPoint
            return list(self._fit.shapes(space, roots, known, most))

        try:
            found = shapes(None)
        except UnluckyPoint:
            found = at_generic_point(self.field, shapes)
        exact = (self._exact(shape, space.denominator) for shape in found)
        return [solution for solution in exact if solution]

    def _gauged(self, slopes: dict[int, Element]) -> list[Form]:
        """The equations for the unknowns divided by a common factor, given its logarithmic derivatives."""
        result = []
        for form in self.equations:
            derived = ((lowered(jet), c) for jet, c in form.items() if jet.order)
            extra = [(slopes[variable], {lower: c}) for (lower, variable), c in derived]
            result.append(cleared(combine([(1, form), *extra])))
        return result

    def _exact(self, shape: Shape, denominator: Element) -> Solution | None:
        field, radicand = self.field, shape.radicand
        functions = [term.mode * monomial_value(term.monomial, field.one) for term in shape.terms]
        slopes = {
            v: radicand.diff(v) / (2 * radicand) - denominator.diff(v) / denominator for v in self.variables
        }
        rows = []
        for form in self._gauged(slopes):
            values = (evaluate(form, {term.unknown: f}, field) for term, f in zip(shape.terms, functions))
            rows += split({column: value for column, value in enumerate(values) if value}, self.variables)
        vector = at_generic_point(field, lambda point: null_vector(rows, range(len(functions)), point))
        if vector is None:
            return None
        parts: dict[Unknown, list[tuple[Element, Element]]] = {}
        for column, value in vector.items():
            parts.setdefault(shape.terms[column].unknown, []).append((value, functions[column]))
        factor = field.functions.sqrt(radicand, absolute=True) / denominator
        solution = {unknown: field.dot(pairs) * factor for unknown, pairs in parts.items()}
        return None if any(evaluate(form, solution, field) for form in self.equations) else solution
