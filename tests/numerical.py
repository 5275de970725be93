"""The defining equations evaluated with SymPy alone, as a check that shares no code with the solver."""

import random
from itertools import permutations, product

import sympy as sp
from sympy.core.function import AppliedUndef


def concrete(expr, coordinates):
    """Give each arbitrary function a generic polynomial and each parameter a value."""

    def number(*key):
        return sp.Rational(random.Random(repr(key)).randrange(300, 900), 997)

    def polynomial(call):
        powers = [k for k in product(range(4), repeat=len(call.args)) if sum(k) < 4]
        return sum(number(call.name, k) * sp.prod(x**e for x, e in zip(call.args, k)) for k in powers)

    expr = expr.replace(lambda e: isinstance(e, AppliedUndef), polynomial).doit()
    return expr.xreplace({s: number(s.name) for s in expr.free_symbols - set(coordinates)})


def jets(exprs, coordinates):
    """Each expression's value at a fixed point, followed by its partial derivatives."""
    point = {x: sp.Float(sp.Rational(31 + 7 * i, 101), 60) for i, x in enumerate(coordinates)}
    exprs = [concrete(sp.sympify(e), coordinates) for e in exprs]
    return [[d.xreplace(point).n(50) for d in (e, *(e.diff(x) for x in coordinates))] for e in exprs]


def residual(metric, solution):
    """The largest component of the solution's defining equation, over the size of the solution."""
    xs, n, rank = metric.coordinates, metric.dimension, solution.rank
    axes, array = range(n), solution.to_sympy()
    g = dict(zip(product(axes, repeat=2), jets(metric.components, xs)))
    indices = list(product(axes, repeat=rank))
    k = dict(zip(indices, jets([array[i] for i in indices], xs)))
    up = sp.Matrix(n, n, lambda a, b: g[a, b][0]).inv()
    gamma = {
        (m, a, b): sum(up[m, c] * (g[c, a][1 + b] + g[c, b][1 + a] - g[a, b][1 + c]) for c in axes) / 2
        for m, a, b in product(axes, repeat=3)
    }
    nabla = {
        (c, *i): k[i][1 + c]
        - sum(gamma[m, i[q], c] * k[(*i[:q], m, *i[q + 1 :])][0] for q in range(rank) for m in axes)
        for c in axes
        for i in indices
    }
    if solution.kind == "yano":
        left = [nabla[i] + nabla[(i[1], i[0], *i[2:])] for i in nabla]
    elif solution.kind == "killing":
        left = [sum(nabla[p] for p in permutations(i)) for i in nabla]
    else:
        psi = jets([solution.conformal_factor], xs)[0]
        left = [nabla[a, b] + nabla[b, a] - 2 * psi[0] * g[a, b][0] for a, b in nabla]
        left += psi[1:] if solution.kind == "homothety" else []
    return max(abs(sp.expand(x)) for x in left) / max(abs(x) for jet in k.values() for x in jet)


def assert_solves(result):
    for solution in result:
        assert residual(result.metric, solution) < 1e-35, solution
        assert not any(c.has(sp.I) for c in solution.components.values())
