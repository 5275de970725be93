import pytest
import sympy as sp

from reduction.coefficients import Field
from reduction.shortening import Memory, search, shorten_forms

a, x = sp.symbols("a x")


@pytest.fixture
def field():
    return Field([x])


def forms(field, *rows):
    return [{key: field(sp.S(c)) for key, c in row.items()} for row in rows]


def test_forms_come_back_polynomial_with_their_assumptions(field):
    given = forms(field, {}, {"f": a / x, "g": a, "h": 1 / x}, {"f": 1, "g": x, "p": 1, "q": 1})
    result = shorten_forms(given)
    assert result.forms == forms(field, {"f": a, "g": a * x, "h": 1}, {"h": 1, "p": -a, "q": -a})
    assert (result.sources, len(result.steps)) == ([1, 2], 1)
    field(sp.exp(x))  # the ring grows before the assumptions are read
    assert result.assumptions == [field(a)]


def test_nothing_to_shorten():
    result = shorten_forms([{}])
    assert (result.forms, result.assumptions) == ([], [])


def test_failed_pairs_are_not_tried_again(field, monkeypatch):
    pairings, original = [], search.quotients
    monkeypatch.setattr(search, "quotients", lambda *pair: pairings.append(pair) or original(*pair))
    rows = {"f": 1, "g": x}, {"f": 1, "g": x**2}, {"f": 1, "g": x**3}
    memory = Memory()
    given = forms(field, *rows[:2])
    assert all(new is old for new, old in zip(shorten_forms(given, memory).forms, given))
    assert len(pairings) == 1
    field(sp.sin(x))
    shorten_forms(forms(field, *rows), memory)
    assert len(pairings) == 1 + 2


def test_memory_does_not_hide_a_repeated_equation(field):
    memory = Memory()
    (form,) = shorten_forms(forms(field, {"f": 1, "g": x}), memory).forms
    assert shorten_forms([form, form], memory).forms == [form]


def test_a_search_cut_short_leaves_no_false_memory(field):
    memory = Memory()
    given = forms(field, {"f": 1, "g": 1}, {"f": 1, "g": 1, "h": 1}, {"f": 1, "g": 1, "p": 1})
    partial = shorten_forms(given, memory, budget=0)
    assert len(partial.steps) == 1
    assert sorted(map(len, shorten_forms(partial.forms, memory).forms)) == [1, 1, 2]
