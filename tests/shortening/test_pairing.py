import random

import pytest
from flint import fmpz_mpoly_ctx
from hypothesis import given, settings
from hypothesis import strategies as st
from shortening.reference import best_saving, savings

from reduction.shortening import pairing
from reduction.shortening.equation import Equation, add_multiples, length
from reduction.shortening.pairing import cancellations, quotients
from reduction.shortening.ring import Ring

PRIME = 2**31 - 1  # the one that the NumPy kernel works modulo


def ring_with(variables):
    return Ring(fmpz_mpoly_ctx.get(("x", variables), "lex"))


def equation(terms, ring):
    return Equation({v: ring.context.from_dict(poly) for v, poly in terms.items()}, ring)


def found(first, second, need, ring):
    """The kernel's quotients in the reference's notation, in the kernel's order."""
    result = []
    for q in quotients(equation(first, ring), equation(second, ring), need):
        above, below = ring.unpack(q.shift, q.numerator, q.denominator)
        shift = tuple(int(a - b) for a, b in zip(above.degrees(), below.degrees()))
        result.append(((shift, q.numerator, q.denominator), q.saving))
    return result


numbers = st.sampled_from([1, -1, 2, -2, 3, 6, PRIME, -2 * PRIME, PRIME + 1, 10**30])
polynomials = st.dictionaries(st.tuples(*[st.integers(0, 2)] * 3), numbers, min_size=1, max_size=12)
equations = st.dictionaries(st.integers(0, 2), polynomials, min_size=1)


@pytest.mark.parametrize("few", [10**9, -(10**9)], ids=["counting", "correlation"])
@settings(max_examples=150)
@given(equations, equations, st.integers(2, 14))
def test_pruned_search_finds_what_the_exhaustive_one_does(few, first, second, need):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pairing, "_FEW_QUOTIENTS", few)
        ours = found(first, second, need, ring_with(3))
    assert dict(ours) == {q: saving for q, saving in savings(first, second).items() if saving >= need}
    assert [saving for _, saving in ours] == sorted(dict(ours).values(), reverse=True)


@given(equations, equations)
def test_a_quotient_saves_what_it_says_and_no_more_than_the_pre_test(first, second):
    ring = ring_with(3)
    a, b = equation(first, ring), equation(second, ring)
    assert best_saving(first, second) <= 2 * cancellations(a, b)
    for q in list(quotients(a, b, 2))[:5]:
        above, below = ring.unpack(*q[1:])
        assert (
            length(add_multiples([(below, a.row), (-above, b.row)], ring)) == a.length + b.length - q.saving
        )


def test_the_papers_list_of_classes():
    # 2xf + 6yf + 4xg + 5x and 3yf - 3xf + 6yg - 7y, in which 2x/(3y) has m = 2 and M = 3.
    first = {0: {(1, 0): 2, (0, 1): 6}, 1: {(1, 0): 4}, 2: {(1, 0): 5}}
    second = {0: {(0, 1): 3, (1, 0): -3}, 1: {(0, 1): 6}, 2: {(0, 1): -7}}
    assert dict(found(first, second, 2, ring_with(2))) == {
        ((1, -1), 2, 3): 2 + 3,
        ((1, -1), -5, 7): 1 + 3,
        ((0, 0), -2, 3): 1 + 2,
        ((0, 0), 2, 1): 1 + 2,
        ((-1, 1), -2, 1): 1 + 1,
    }


@pytest.mark.parametrize(("variables", "top"), [(1, 200), (3, 6), (30, 3)])
def test_long_equations_with_a_hidden_multiple(variables, top):
    rng = random.Random(variables)

    def terms(count):
        return {tuple(rng.randrange(top) for _ in range(variables)): rng.randint(1, 3) for _ in range(count)}

    second = terms(200)
    first = terms(100) | {(e + 2, *rest): -5 * c for (e, *rest), c in list(second.items())[20:]}
    ours = found({0: first}, {0: second}, len(second) + 1, ring_with(variables))
    assert ours[0] == (((2, *[0] * (variables - 1)), -5, 1), best_saving({0: first}, {0: second}))
