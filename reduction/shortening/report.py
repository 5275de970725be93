"""What shortening gains (Wolf, "Beneficial side effects"): ODEs, exact and factorisable equations."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from ..coefficients import Field
from ..errors import InputError
from .equation import Row, length
from .rewriting import as_expr
from .ring import Ring

if TYPE_CHECKING:
    from .system import Meaning

# An unknown function or one of its derivatives, as the function and the order in each variable.
Jets = Mapping[sp.Expr, tuple[sp.Expr, Counter[sp.Symbol]]]
_OPAQUE = (AppliedUndef, sp.Subs, sp.Integral, sp.Sum, sp.Derivative)


class Report(NamedTuple):
    """One equation: the variables in which it is an ODE or exact, and its factors if it splits."""

    terms: int
    unknowns: tuple[sp.Expr, ...]
    ode: tuple[sp.Symbol, ...]
    exact: tuple[sp.Symbol, ...]
    factors: tuple[sp.Expr, ...]


def _jets(vs: Sequence[sp.Expr], unknowns: set[sp.Expr]) -> Jets | None:
    """The jets in some v's; None if an unknown is shifted or integrated, which no test here covers."""
    jets, heads = {}, [u.func if isinstance(u, AppliedUndef) else u for u in unknowns]
    for v in vs:
        nodes = sp.preorder_traversal(v)
        for node in nodes:
            function = node.expr if isinstance(node, sp.Derivative) else node
            if function in unknowns:
                orders = dict(node.variable_count) if function is not node else {}
                if not all(sp.S(n).is_Integer for n in orders.values()):
                    return None
                jets[node] = function, Counter(node.variables if orders else ())
                nodes.skip()
            elif isinstance(node, _OPAQUE) and node.has(*heads):
                return None
    return jets


def _is_ode(jets: Jets, x: sp.Symbol) -> bool:
    """All derivatives are by x, of the unknowns themselves or of one common partial derivative."""
    others = {frozenset((y, n) for y, n in orders.items() if y != x) for _, orders in jets.values()}
    single = len({function for function, _ in jets.values()}) == 1
    return len(others) == 1 and (single or others == {frozenset()}) and any(o[x] for _, o in jets.values())


def _families(jets: Jets, x: sp.Symbol) -> list[dict[int, sp.Expr]]:
    """The jets that depend on x, grouped into derivatives by x of one another."""
    families: dict[object, dict[int, sp.Expr]] = {}
    for jet, (function, orders) in jets.items():
        if x in function.args:
            rest = frozenset((y, n) for y, n in orders.items() if y != x)
            families.setdefault((function, rest), {})[orders[x]] = jet
    return list(families.values())


def _is_exact(equation: sp.Expr, jets: Jets, x: sp.Symbol) -> bool:
    """Euler's operator in x gives zero, perhaps after a factor that is free of the unknowns."""
    plain = {jet: sp.Dummy() for jet in jets}
    back, flat = {d: jet for jet, d in plain.items()}, equation.xreplace(plain)
    slopes = [{n: flat.diff(plain[jet]).xreplace(back) for n, jet in f.items()} for f in _families(jets, x)]
    field = Field(sorted(equation.free_symbols, key=sp.default_sort_key))

    def euler_vanishes(rate: sp.Expr) -> bool:  # for the factor whose logarithmic derivative is `rate`
        for family in slopes:
            total = sp.S.Zero
            for n in range(max(family), -1, -1):
                total = family.get(n, 0) - total.diff(x) - rate * total
            if field(total):
                return False
        return True

    try:
        if euler_vanishes(sp.S.Zero):
            return True
        # A family of first order leaves only one factor to try.
        rates = [field((f.get(0, 0) - f[1].diff(x)) / f[1]).as_expr() for f in slopes if max(f) == 1][:1]
        return any(not rate.has(*(u for u, _ in jets.values())) and euler_vanishes(rate) for rate in rates)
    except InputError:  # No exact zero test, so no claim.
        return False


def _factors(row: Row, ring: Ring, meaning: Meaning) -> tuple[sp.Expr, ...]:
    """The factors that hold unknowns, each as often as it divides, if there are several."""
    monomials = [
        Counter(
            dict(f.as_base_exp() if f.is_Pow and f.exp.is_Integer and f.exp > 0 else (f, 1) for f in factors)
        )
        for factors in (sp.Mul.make_args(meaning.vs[v]) if meaning.vs[v] != 1 else () for v in row)
    ]
    if max((m.total() for m in monomials), default=0) < 2:
        return ()
    atoms = list(dict.fromkeys(atom for m in monomials for atom in m))
    context = ring.context.append_gens(*(f"v{i}" for i in range(len(atoms))))
    known = len(meaning.generators)
    poly = context.from_dict(
        {(*e, *(int(m[a]) for a in atoms)): c for m, p in zip(monomials, row.values()) for e, c in p.terms()}
    )
    found = [f for f, n in poly.factor()[1] for _ in range(n) if any(f.degrees()[known:])]
    return tuple(as_expr(f, [*meaning.generators, *atoms]) for f in found) if len(found) > 1 else ()


def report(row: Row, ring: Ring, meaning: Meaning) -> Report:
    vs = [meaning.vs[v] for v in row]
    held = {atom for v in vs for atom in v.atoms(AppliedUndef, sp.Symbol, sp.Indexed)}
    unknowns = tuple(u for u in meaning.unknowns if u in held)
    ode, exact = [], []
    if jets := _jets(vs, set(meaning.unknowns)):
        for x in meaning.variables:
            if _is_ode(jets, x):
                ode.append(x)
            # In a total derivative every family is differentiated, which rules out most equations at once.
            if (families := _families(jets, x)) and all(max(family) for family in families):
                equation = sp.Add(*(as_expr(c, meaning.generators) * meaning.vs[v] for v, c in row.items()))
                if _is_exact(equation, jets, x):
                    exact.append(x)
    return Report(length(row), unknowns, tuple(ode), tuple(exact), _factors(row, ring, meaning))
