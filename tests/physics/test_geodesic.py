import csv
import json
from math import pi, sqrt

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import killing

START = {"position": [0, 9, 1.1, 0], "velocity": [1.25, 0, 0.02, 0.04]}
FLAGS = ["--position", "0,9,1.1,0", "--velocity", "1.25,0,0.02,0.04"]


def metric(name, **values):
    return killing.metric(name).subs(**values)


KERR, HOLE = metric("kerr", m=1, a="4/5"), metric("schwarzschild", M=1)


def test_kerr_keeps_its_four_constants_and_not_a_wrong_one(run, tmp_path):
    table, figure = tmp_path / "orbit.csv", tmp_path / "orbit.png"
    wrong = "wrong=p_theta^2 + p_phi^2/sin(theta)^2"
    files = ["--csv", table, "--plot", figure, "--section", "theta=pi/2"]
    status, out, _ = run(
        "geodesic",
        "kerr",
        "--set",
        "m=1",
        "--set",
        "a=4/5",
        *FLAGS,
        "--length",
        1000,
        "--follow",
        wrong,
        *files,
        "--json",
    )
    data = json.loads(out)
    assert status == 0 and data["drift"].pop("wrong") > 1e-3
    assert list(data["drift"]) == ["E", "L_phi", "H", "K1"] and max(data["drift"].values()) < 1e-9
    # In the equatorial plane Carter's constant fixes p_theta.
    values, section = data["constants"], data["section"]
    p_theta = sqrt(values["K1"] - values["L_phi"] ** 2 - (0.8 * values["E"]) ** 2)
    assert section["p_theta"] == pytest.approx([p_theta] * 12) and section["theta"] == pytest.approx(
        [pi / 2] * 12
    )
    rows = list(csv.DictReader(table.read_text().splitlines()))
    assert (float(rows[0]["r"]), float(rows[-1]["lambda"])) == (9, 1000)
    assert float(rows[-1]["rdot"]) == pytest.approx(data["end"]["velocity"][1])
    assert figure.read_bytes().startswith(b"\x89PNG")


def test_agrees_with_einsteinpy():
    from einsteinpy.geodesic import Timelike

    ours = killing.geodesic(KERR, **START, length=40, normalise="timelike", rank=0, samples=81)
    options = {"steps": 80, "delta": 0.5, "order": 4, "omega": 0.01, "return_cartesian": False}
    theirs = Timelike("Kerr", (0.8,), ours.position[0, 1:], ours.momentum[0, 1:], **options).trajectory[1]
    assert np.hstack([ours.position, ours.momentum])[1:] == pytest.approx(theirs, abs=5e-5)


def test_circular_orbit_obeys_kepler():
    orbit = killing.geodesic(HOLE, "0,10,pi/2,0", "1,0,0,sqrt(1/700)", 500, normalise="timelike", rank=1)
    t, r, _, phi = orbit.position[-1]
    assert (r, (phi / t) ** 2) == pytest.approx((10, 1e-3), rel=1e-10)
    assert max(orbit.drift.values()) < 1e-11  # two of the constants are zero here


@settings(max_examples=4)
@given(st.sampled_from([("timelike", -0.5), ("null", 0)]), st.floats(-0.5, 0.5), st.floats(0.01, 0.1))
def test_normalising_changes_the_time_component_only(wanted, radial, angular):
    orbit = killing.geodesic(
        KERR, [0, 9, 1.1, 0], [0, radial, 0, angular], 1, normalise=wanted[0], rank=0, samples=2
    )
    assert orbit.character == wanted[0] and orbit.values["H"][0] == pytest.approx(wanted[1], abs=1e-14)
    assert orbit.velocity[0, 0] > 0 and orbit.velocity[0, 1:] == pytest.approx([radial, 0, angular])


def test_light_rays_keep_the_conformal_constants():
    orbit = killing.geodesic("-dt^2 + t^2*(dx^2 + dy^2)", [1, 0, 0], [1, 1, 2], 3, normalise="null", rank=1)
    assert len(orbit.drift) == 11 and max(orbit.drift.values()) < 1e-9
    assert orbit.meanings["Z1"] == "light rays only"


def fall(start, end):
    """The proper time of a fall from rest, along the cycloid."""
    eta = np.arccos(2 * end / start - 1)
    return sqrt(start**3 / 8) * (eta + np.sin(eta))


@pytest.mark.parametrize(
    "name, velocity, normalise, length, reason",
    [
        (
            "schwarzschild",
            [1, 0, 0, 0],
            "timelike",
            fall(10, 2),
            "horizon that the chart does not cover, where r - 2 = 0",
        ),
        (
            "eddington_finkelstein",
            [1, 0, 0, 0],
            "timelike",
            fall(10, 0),
            "singularity of the chart, where r = 0",
        ),
        ("eddington_finkelstein", [0, -1, 0, 0], None, 10, "singularity of the chart, where r = 0"),
    ],
)
def test_stops_where_the_chart_ends(name, velocity, normalise, length, reason):
    orbit = killing.geodesic(metric(name, M=1), [0, 10, 1, 0], velocity, 100, normalise=normalise, rank=0)
    assert reason in orbit.stopped and not orbit.complete
    assert orbit.parameter[-1] == pytest.approx(length, abs=1e-3) and orbit.drift["H"] < 1e-6


def test_stops_when_a_coordinate_runs_away(run):
    flags = ["--position", "0,0", "--velocity", "1,0.1", "--length", -100, "--rank", 0]
    status, out, _ = run("geodesic", "-dt^2 + exp(2*t)*dx^2", *flags)
    assert status == 3 and "without bound" in " ".join(out.split())


def test_an_implicit_function_is_carried_along():
    edge = 2 * np.exp(2.5)  # UV = (1 - r/2) exp(r/2) at r = 10
    speed = edge / 4 / sqrt(0.8)
    orbit = killing.geodesic(
        metric("kruskal", M=1), [-edge, edge, 1, 0, 10], [-speed, -speed, 0, 0], -fall(10, 4), rank=0
    )
    assert orbit.values["H"][0] == pytest.approx(-0.5) and orbit.evaluate("r(U, V)")[-1] == pytest.approx(4)


def test_a_pass_near_the_axis_goes_on():
    orbit = killing.geodesic(HOLE, "0,10,pi/2,0", [1, 0, 0.04, 1e-7], 100, normalise="timelike", rank=0)
    assert orbit.complete and orbit.drift["H"] < 1e-8


@pytest.mark.parametrize(
    "change, cause",
    [
        ({"metric": "kerr"}, "no value is given for a, m; use --set a=VALUE"),
        ({"metric": "vaidya"}, r"m\(v\)=FORMULA"),
        ({"position": "0,9,1"}, "needs 4 numbers, for t, r, theta, phi"),
        ({"position": "0,2,1,0"}, "singular at the starting point, where r - 2 = 0"),
        ({"position": "0,9,pi,0"}, "where sin θ = 0"),
        ({"position": "0,nan,1,0"}, "not finite"),
        ({"position": "0,r,1,0"}, "not a real number"),
        ({"velocity": [0, 0, 0, 0]}, "velocity is zero"),
        ({"length": 0}, "length is zero"),
        ({"tolerance": 1e-20}, "tolerance"),
        ({"samples": 1}, "samples"),
        ({"rank": -1}, "rank"),
        ({"follow": {"X": "p_z"}}, "holds p_z"),
        ({"follow": {"=1+1": "r"}}, "cannot name"),
        ({"follow": {"H": "r"}}, "cannot name"),
        (
            {"metric": metric("eguchi_hanson", a=1), "position": "3,1,0,0", "normalise": "null"},
            "not Lorentzian",
        ),
    ],
)
def test_bad_input(change, cause):
    with pytest.raises(killing.InputError, match=cause):
        killing.geodesic(**{"metric": HOLE, **START, "length": 1, "rank": 0} | change)


def test_a_file_that_cannot_be_written_does_not_cost_the_result(run, tmp_path):
    flags = ["--position", "0,0", "--velocity", "1,1", "--length", 1, "--rank", 0]
    status, out, err = run("geodesic", "dx^2 + dy^2", *flags, "--csv", tmp_path / "missing" / "orbit.csv")
    assert status == 2 and "cannot write" in err and "x = 1, y = 1" in out
    assert run("geodesic", "dx^2 + dy^2", *flags, "--plot", tmp_path / "orbit.txt")[0] == 2
