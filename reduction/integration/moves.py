"""The ways in which one equation is solved or integrated.

Each replaces an unknown or an equation by something equivalent. A new function is always fixed by the
old unknowns, so the constants that are left in the end are independent.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count

from ..coefficients import Element, Field
from ..linear import Form, Jet, Unknown, cleared, combine, differentiate, form_of
from .ode import fundamental_system, particular_solutions


@dataclass
class Move:
    """`equation` gives the `values` of some unknowns, or is replaced by the `lower` equation."""

    action: str
    equation: Form
    variable: int | None = None
    values: dict[Unknown, Form] = field(default_factory=dict)
    lower: Form = field(default_factory=dict)
    pivot: Element | None = None  # what was divided by
    solves: bool = True  # false if the equation still has to hold afterwards


class Moves:
    def __init__(self, field: Field, taken: set[str]) -> None:
        self.field = field
        taken = taken | {str(g.function or g.expr) for g in field.generators}
        # h1 beside a given function h would mislead.
        self._names = {c: _names(c.upper() if c in taken and c == "h" else c, taken) for c in "cfh"}
        self._bases: dict[tuple[str, int, bool], list[Element] | None] = {}

    def fresh(self, variables: tuple[int, ...], without: int | None = None, letter: str = "f") -> Form:
        rest = tuple(v for v in variables if v != without)
        return form_of(Unknown(next(self._names[letter if rest else "c"]), rest), self.field)

    def _monic(self, form: Form, jet: Jet) -> Form | None:
        """The form divided by one coefficient, if it holds no variable that this jet's unknown lacks."""
        own = set(jet.unknown.variables)
        if any(not own.issuperset(other.unknown.variables) for other in form):
            return None
        monic = combine([(form[jet].inverse(), form)])
        return None if any(c.diff(v) for c in monic.values() for v in c.variables - own) else monic

    def substitution(self, form: Form) -> Move | None:
        """Solve for an unknown that occurs once, without a derivative."""
        once = [j for j in form if not j.order and sum(other.unknown == j.unknown for other in form) == 1]
        for jet in sorted(once, key=lambda jet: form[jet].size):
            if monic := self._monic(form, jet):
                value = {other: -c for other, c in monic.items() if other != jet}
                return Move("solve", form, values={jet.unknown: value}, pivot=form[jet])
        return None

    def ode(self, form: Form, thorough: bool = False, partial: bool = False) -> Move | None:
        """Integrate an ODE for an unknown, or with `partial` for one of its partial derivatives.

        Other unknowns may stand on its right-hand side if they lack the variable or come as an exact derivative.
        """
        for unknown in dict.fromkeys(jet.unknown for jet in form):
            own = [jet for jet in form if jet.unknown == unknown]
            for x in unknown.variables:
                bases = {jet.shifted(x, -jet.orders[x]) for jet in own}
                top = max(own, key=lambda jet: jet.orders[x])
                suits = len(bases) == 1 and top.orders[x] and (top.order > top.orders[x]) == partial
                if suits and (move := self._integrate(form, bases.pop(), top, x, thorough)):
                    return move
        return None

    def _integrate(self, form: Form, base: Jet, top: Jet, x: int, thorough: bool) -> Move | None:
        others = [jet for jet in form if jet.unknown != base.unknown and x in jet.unknown.variables]
        stems = {jet.shifted(x, -jet.orders[x]) for jet in others if jet.orders[x] >= top.orders[x]}
        if any(jet.shifted(x, -jet.orders[x]) not in stems for jet in others):
            return None
        monic = self._monic(form, top)
        if monic is None:
            return None
        operator = [monic.get(base.shifted(x, k), self.field.zero) for k in range(top.orders[x] + 1)]
        exact, rest = _by_parts({j: -c for j, c in monic.items() if j.unknown != base.unknown}, operator, x)
        if any(x in jet.unknown.variables for jet in rest):
            return None
        key = str([c.parts() for c in operator]) + str(len(self.field.refinements)), x, thorough
        if key not in self._bases:
            self._bases[key] = fundamental_system(operator, x, thorough)
        basis = self._bases[key]
        # Logarithms wait until nothing else helps: their coefficients mostly turn out to vanish.
        particular = None if basis is None else particular_solutions(basis, list(rest.values()), x, thorough)
        if basis is None or particular is None:
            return None
        # A constant of integration must not bring in a variable that the unknown lacks.
        if any(
            y.diff(v) for y in (*basis, *particular) for v in y.variables.difference(base.unknown.variables)
        ):
            return None
        general = [(y, self.fresh(base.unknown.variables, x)) for y in basis]
        value = combine([(1, exact), (1, {jet: y for jet, y in zip(rest, particular) if y}), *general])
        action = "integrate the exact equation" if exact else "integrate the ODE"
        if base.order:
            lower = combine([(1, {base: self.field.one}), (-1, value)])
            return Move(action, form, x, lower=lower, pivot=form[top])
        return Move(action, form, x, values={base.unknown: value}, pivot=form[top])

    def exact(self, form: Form) -> Move | None:
        """Integrate an equation that is a total derivative, whatever it is then good for."""
        variables = tuple(sorted({v for jet in form for v in jet.unknown.variables}))
        for x in variables:
            for multiple in (form, cleared(form)):
                integral, rest = _by_parts(multiple, [self.field.zero, self.field.one], x)
                held = all(c.variables.issubset(variables) for c in multiple.values())
                if held and not rest and all(j.unknown.variables == variables for j in form):
                    lower = combine([(1, integral), (-1, self.fresh(variables, x))])
                    return Move("integrate the exact equation", form, x, lower=lower)
        return None

    def potential(self, form: Form, free: set[Unknown]) -> Move | None:
        """Make u_x = a(y) b(x) f(x) exact by writing f as a derivative. Each f must be in no other equation.

        This is the one move after which a solution has several representations, as in f(x) + g(y).
        """
        for jet in form:
            rest = [j for j in form if j != jet]
            if jet.order != 1 or any(
                j.order or j.unknown not in free or j.unknown == jet.unknown for j in rest
            ):
                continue
            x, values, monic = jet.orders.index(1), {}, self._monic(form, jet)
            for other in rest if monic else ():
                assert monic
                slope = monic[other].diff(x) / monic[other]
                if x in other.unknown.variables and slope.variables.issubset(other.unknown.variables):
                    new = self.fresh(other.unknown.variables)
                    values[other.unknown] = combine([(1, differentiate(new, x)), (slope, new)])
            if values:
                return Move("introduce potentials", form, x, values=values, solves=False)
        return None


def _names(letter: str, taken: set[str]) -> Iterator[str]:
    return (name for number in count(1) if (name := f"{letter}{number}") not in taken)


def _by_parts(side: Form, operator: list[Element], x: int) -> tuple[Form, Form]:
    """Write a form as operator(y) + rest, where the rest has lower derivatives by x than the operator."""
    order, y = len(operator) - 1, []
    while high := [jet for jet in side if jet.orders[x] >= order]:
        jet = max(high, key=lambda jet: jet.orders[x])
        derivatives = [{jet.shifted(x, -order): side[jet]}]
        y.append((1, derivatives[0]))
        for _ in range(order):
            derivatives.append(differentiate(derivatives[-1], x))
        side = combine([(1, side), *((-c, derivative) for c, derivative in zip(operator, derivatives))])
    return combine(y), side
