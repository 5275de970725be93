import csv
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from numerical import assert_solves, concrete

import killing

CHARTS = Path(__file__).parent / "charts"


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("kimura", 4),
        ("kerr", 2),
        ("taub_nut", 4),
        ("barnes", 3),
        ("pp_wave", 1),
        ("schwarzschild", 4),
        ("goedel", 5),
        ("de_sitter_static", 10),
    ],
)
def test_the_papers_method_finds_the_killing_vectors(name, expected):
    result = killing.solve(name, method="integrate", steps=True)
    assert (len(result), result.complete) == (expected, True)
    assert_solves(result)
    # The integration alone ends with as many constants, whatever else was known.
    general = next(step for step in result.steps if step.text == "Altogether")
    free = sp.Tuple(*(equation.rhs for equation in general.results)).free_symbols
    assert len(free - {*result.metric.coordinates, *result.metric.parameters}) == expected


def appendix_solutions(metric):
    """The general solution in the appendix of Wolf's paper, by constants."""
    t, r, h, p = metric.coordinates
    (b,) = metric.parameters
    c = sp.symbols("c:14")
    s, k, sine, cosine = sp.sin(h), sp.cos(h), sp.sin(p), sp.cos(p)
    radial = 3 * b**2 * t**2 * c[1] + 48 * b**2 * t * c[2] - 3 * b * t**2 * c[4]
    quadrupole = cosine**2 * c[6] + cosine * sine * c[5]
    general = {
        (0, 0): (r**4 * (radial - b * c[3]) + r**2 * (3 * b * c[1] - c[4])) / (6 * b),
        (0, 1): r * (b * t * c[1] + 8 * b * c[2] - t * c[4]) / (2 * b),
        (0, 2): r**4 * (cosine * c[12] + sine * c[11]),
        (0, 3): r**4 * (s * k * (cosine * c[11] - sine * c[12]) + s**2 * c[13]),
        (1, 1): -c[4] / (3 * b**2 * r**2),
        (2, 2): r**4 * (quadrupole - radial / 6 - c[7]) - r**2 * c[4] / 3,
        (2, 3): r**4
        * s
        * (s * (sine * c[9] - cosine * c[8]) + k * ((cosine**2 - sp.S.Half) * c[5] - cosine * sine * c[6])),
        (3, 3): r**4 * s**2 * (2 * s * k * (cosine * c[9] + sine * c[8]) - k**2 * quadrupole - radial / 6)
        + r**4 * s**2 * (c[6] + (k**2 - 2) * c[7] + s**2 * c[10])
        - r**2 * s**2 * c[4] / 3,
    }
    return [{key: value.diff(constant) for key, value in general.items()} for constant in c[1:]]


def rank_of(fields, coordinates):
    keys = sorted({key for field in fields for key in field})
    rows = [[concrete(sp.sympify(field.get(key, 0)), coordinates) for key in keys] for field in fields]
    points = [dict(zip(coordinates, point)) for point in np.random.default_rng(0).uniform(0.5, 2, (8, 4))]
    return np.linalg.matrix_rank(
        [[float(entry.subs(p)) for p in points for entry in row] for row in rows], 1e-8
    )


def test_kimuras_tensors_span_the_papers_solution():
    result = killing.solve("kimura", 2, method="integrate")
    assert (len(result), result.complete, result.irreducible) == (13, True, 2)
    ours, papers = [s.components for s in result], appendix_solutions(result.metric)
    ranks = [rank_of(fields, result.metric.coordinates) for fields in (ours, papers, ours + papers)]
    assert ranks == [13, 13, 13]


def test_carters_tensor_is_the_textbook_one():
    result = killing.solve("kerr", 2)
    _, _, theta, _ = result.metric.coordinates
    a, m = result.metric.parameters
    *products, carter = result
    assert [s.name for s in products] == ["g", "xi1*xi1", "xi1*xi2", "xi2*xi2"]
    assert carter.metric_multiple == -(a**2) * sp.cos(theta) ** 2
    assert carter.remainder == {(0, 0): a**2 * sp.sin(theta) ** 2, (2, 2): 1, (3, 3): sp.sin(theta) ** -2}
    assert (result.upper_bound, result.irreducible, result.assumptions) == (5, 1, (a, m))
    assert_solves(result)


@pytest.mark.parametrize(
    ("name", "kind", "rank", "expected", "irreducible"),
    [
        ("kerr_newman", "killing", 2, 5, 1),
        ("taub_nut_euclidean", "killing", 2, 14, 3),
        ("myers_perry_5d", "killing", 2, 8, 1),
        ("toda_lift", "killing", 3, 7, 1),
        ("koenigs", "killing", 2, 4, 2),
        ("liouville", "killing", 2, 2, 1),
        ("schwarzschild", "killing", 2, 11, 0),
        ("kerr", "yano", 2, 1, 1),
        ("kimura", "conformal", 1, 6, 6),
        ("kasner", "homothety", 1, 4, 4),
        ("plane_wave_constant", "killing", 1, 6, 6),
        ("lemaitre", "killing", 1, 4, 4),
        ("kruskal", "killing", 1, 4, 4),
        ("wils", "killing", 1, 0, 0),
    ],
)
def test_known_answers(name, kind, rank, expected, irreducible):
    result = killing.solve(name, rank, kind)
    assert (len(result), result.complete, result.irreducible) == (expected, True, irreducible)
    if not result.metric.rules:
        assert_solves(killing.Result(result.metric, kind, rank, tuple(result[-3:])))


@pytest.mark.parametrize("name", ["schwarzschild", "de_sitter_static", "nhek"])
def test_the_ansatz_alone(name):
    assert killing.solve(name, method="ansatz").complete


with (CHARTS / "expected.csv").open() as file:
    ROWS = list(csv.DictReader(file))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: "-".join(list(row.values())[:3]))
def test_other_charts(row):
    result = killing.solve(CHARTS / f"{row['metric']}.toml", int(row["rank"]), row["kind"])
    assert result.upper_bound == int(row["count"])
    assert result.complete or (row["closed_form"] == "no" and result.remaining)
    if row["metric"] != "kerr_cartesian":  # SymPy takes minutes to differentiate its nested roots
        assert_solves(killing.Result(result.metric, result.kind, result.rank, tuple(result[-1:])))


def test_the_side_of_an_absolute_value_is_stated(tmp_path):
    result = killing.solve("dx^2 + (sqrt((x - 1)^2) + 2)^2*dy^2")
    assert result.to_text().endswith("Where x - 1 > 0.")
    result.save(tmp_path / "result.json")
    assert killing.load(tmp_path / "result.json").positive == (result.metric.coordinates[0] - 1,)


def test_an_absolute_value_is_taken_on_the_side_written():
    metric = killing.metric("dx^2 + (x + x^3*(abs(1 - x) - (1 - x)))^2*dy^2")
    assert "the results hold where 1 - x > 0" in metric.notes
    assert killing.count(metric) == 3
    with pytest.raises(killing.InputError, match="one argument"):
        killing.metric("dx^2 + abs(x, y)*dy^2")


def test_the_integrator_with_an_angle_that_mixes_coordinates():
    assert killing.solve(CHARTS / "space_helical.toml", method="integrate").complete


def test_coordinate_vectors_come_first():
    assert [s.contravariant for s in killing.solve("goedel")[:3]] == [{(0,): 1}, {(2,): 1}, {(3,): 1}]


def test_special_values_are_listed_and_can_be_set():
    kasner = killing.metric("kasner")
    p1, p2, _ = kasner.parameters
    assert {p1, p1 - p2} <= set(killing.solve(kasner).assumptions)
    assert len(killing.solve(kasner.subs(p2=p1))) == 4
    assert len(killing.solve(killing.metric("kerr").subs(a=0), 2)) == 11


@pytest.mark.parametrize(
    ("line_element", "expected"),
    [
        ("2*du*dv + u^(2*p)*dx^2 + u^(2*q)*dy^2", "2*p - 1"),
        ("dx^2/(x^2 + a*x + b)^2 + dy^2", "a**2 - 4*b"),
        ("dx^2 + a^x*dy^2", "a - 1"),
        ("-dt^2/r^(2*n) + (2*dt*dv + dx^2 + dr^2)/r^2", "n - 2"),
    ],
)
def test_values_where_the_answer_changes_are_listed(line_element, expected):
    assert expected in map(str, killing.solve(line_element).assumptions)


@pytest.mark.parametrize("line_element", ["du^2/(u*(1 - u)) + dv^2", "dv^2/(1 - v^2) + (1 - v^2)*du^2/u^2"])
def test_a_root_is_real_where_the_metric_is_riemannian(line_element):
    result = killing.solve(line_element)
    point = dict.fromkeys(result.metric.coordinates, 0.3)
    assert len(result) == 3
    assert all(c.subs(point).is_real for s in result for c in s.components.values())


def test_a_plane_wave_is_left_as_a_small_system_of_odes():
    result = killing.solve("plane_wave")
    assert (len(result), result.upper_bound, result.complete, result.irreducible) == (1, 5, False, None)
    f, g = result.metric.functions
    u = result.metric.coordinates[0]
    functions = sorted(sp.Tuple(*result.remaining).atoms(sp.core.function.AppliedUndef) - {f, g}, key=str)
    assert len(functions) == len(result.remaining) == 2
    # With f = 1 and g = 0 the ODEs have solutions in closed form, and the general form must solve Killing's equation.
    for values in ([sp.exp(u), 0], [0, sp.exp(u)], [sp.sin(u), 0], [0, sp.sin(u)]):
        special = dict(zip(functions, values)) | {f: 1, g: 0}
        field = [sp.sympify(result.general.get((i,), 0)).subs(special).doit() for i in range(4)]
        wave = result.metric.subs({"f(u)": 1, "g(u)": 0})
        solves = all(e.subs(special).doit() == 0 for e in result.remaining)
        assert bool(killing.check(wave, field, upper=result.general_is_contravariant)) == solves


def test_results_come_in_the_callers_symbols():
    r, phi = sp.Symbol("r", positive=True), sp.Symbol("phi", real=True)
    result = killing.solve(killing.metric(sp.diag(1, r**2), [r, phi]))
    assert result[0].to_sympy().tolist() == [0, r**2]
    assert [sp.sin(phi), sp.cos(phi) / r] in [s.to_sympy(upper=True).tolist() for s in result]
    tensor = result[0].to_einsteinpy(parent_metric=result.metric.to_einsteinpy())
    assert (tensor.config, tensor.tensor().tolist()) == ("l", [0, r**2])


def test_a_form_converts_to_an_antisymmetric_array():
    matrix = killing.solve("kerr", kind="yano")[0].to_sympy().tomatrix()
    assert matrix == -matrix.T != sp.zeros(4)
