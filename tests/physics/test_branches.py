"""Orbits follow the metric as it is written, whatever form the exact field gives it."""

import math

import pytest

import killing


@pytest.mark.parametrize(
    ("line_element", "position", "g_yy"),
    [
        ("dx^2 + (x*y)^(1/2)*dy^2", [-1, -1], 1),
        ("dx^2 + log(x*y)*dy^2", [-2, -2], math.log(4)),
        ("dx^2 + (sqrt(x^2) + 3)^2*dy^2", [-2, 0], 25),
        ("dx^2 + (abs(x) + 1)^2*dy^2", [-2, 0], 9),
    ],
)
def test_the_other_branch_of_a_root(line_element, position, g_yy):
    orbit = killing.geodesic(line_element, position, [0.1, 0.1], 1, rank=1)
    assert orbit.values["H"][0] == pytest.approx((1 + g_yy) / 200)
    assert max(orbit.drift.values()) < 1e-9


@pytest.mark.parametrize("x", [0.3, 0.5])
def test_the_conjugate_of_a_denominator_is_no_singularity(x):
    orbit = killing.geodesic("(2 + 1/sqrt(x^2 + y^2))*(dx^2 + dy^2)", [x, 0], [1, 0.5], 5)
    assert orbit.complete
    assert len(orbit.drift) == 4
    assert max(orbit.drift.values()) < 1e-9


def test_a_start_that_rounding_would_spoil_is_refused():
    with pytest.raises(killing.InputError, match="floating-point"):
        killing.geodesic("exp(2*x)*(dx + dy)^2 + exp(-2*x)*dy^2", [8.3, 0], [0.37, 0.11], 1, rank=0)
