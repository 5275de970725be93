"""Closed forms of a finite-type system's solutions, by an ansatz that its series guide.

The series say, modulo a prime, which few terms a solution has. Only then are the coefficients of those
terms found exactly, because elimination over rational functions is affordable only when it is small.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from itertools import combinations

from ..algebraic import TooLong, split
from ..coefficients import Element, Field
from ..linear import Form, Unknown, cleared, combine, evaluate, lowered, size, substitute
from .fit import Fit, Shape, Solution, View
from .nullspace import null_vector
from .point import Point, UnluckyPoint, at_generic_point
from .spaces import Space, monomial_value

_LONGEST = 2000  # terms in a coefficient on the way; past that the solution is left to a smaller space


def root_views(factors: Sequence[Element], one: Element) -> list[View]:
    """A solution may carry the square root of a product of singular factors."""
    sizes = range(len(factors) + 1 if len(factors) <= 4 else 3 if len(factors) <= 8 else 2)
    return [View(math.prod(chosen, start=one)) for size in sizes for chosen in combinations(factors, size)]


class Ansatz:
    """A first-order system, whose series are kept from one trial space to the next."""

    def __init__(
        self,
        equations: Iterable[Form],
        unknowns: Sequence[Unknown],
        variables: Sequence[int],
        field: Field,
        dimension: int | None,
    ):
        self.dimension = dimension  # of the solutions, if it is known
        self.equations = [form for form in equations if form]
        self.unknowns, self.variables, self.field = unknowns, variables, field
        self._fit: Fit | None = None

    def solutions(
        self, space: Space, views: Sequence[View], known: Sequence[Solution], most: int
    ) -> list[Solution]:
        """New solutions that lie in the space in one of the views. `known` may only grow between calls."""

        def shapes(point: Point | None) -> list[Shape]:
            if point:
                self._fit = Fit(self.equations, self.unknowns, self.variables, point, self.dimension)
            if self._fit is None:
                raise UnluckyPoint
            return list(self._fit.shapes(space, views, known, most))

        try:
            found = shapes(None)
        except UnluckyPoint:
            found = at_generic_point(self.field, shapes)
        exact = (self._exact(shape, space.denominator) for shape in found)
        return [solution for solution in exact if solution]

    def _gauged(self, view: View, slopes: dict[int, Element]) -> list[Form]:
        """The equations for the unknowns divided by a common factor, given its logarithmic derivatives."""
        result = []
        for form in filter(None, substitute(self.equations, view.old)):
            derived = ((lowered(jet), c) for jet, c in form.items() if jet.order)
            extra = [(slopes[variable], {lower: c}) for (lower, variable), c in derived]
            result.append(cleared(combine([(1, form), *extra])))
        return result

    def _exact(self, shape: Shape, denominator: Element) -> Solution | None:
        field, radicand = self.field, shape.view.radicand
        functions = [term.mode * monomial_value(term.monomial, field.one) for term in shape.terms]
        slopes = {
            v: radicand.diff(v) / (2 * radicand) - denominator.diff(v) / denominator for v in self.variables
        }
        forms = sorted(self._gauged(shape.view, slopes), key=size)

        def rows(form: Form) -> list[dict[int, Element]]:
            values = (evaluate(form, {term.unknown: f}, field) for term, f in zip(shape.terms, functions))
            return split({column: value for column, value in enumerate(values) if value}, self.variables)

        try:
            columns = range(len(functions))
            vector = at_generic_point(field, lambda p: null_vector(map(rows, forms), columns, p, _LONGEST))
        except TooLong:
            return None
        parts: dict[Unknown, list[tuple[Element, Element]]] = {}
        for column, value in vector.items():
            parts.setdefault(shape.terms[column].unknown, []).append((value, functions[column]))
        factor = field.functions.sqrt(radicand, absolute=True) / denominator
        solution = {unknown: field.dot(pairs) * factor for unknown, pairs in parts.items()}
        solution |= {unknown: evaluate(form, solution, field) for unknown, form in shape.view.old.items()}
        return None if any(evaluate(form, solution, field) for form in self.equations) else solution
