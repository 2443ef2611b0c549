"""Superstable orbits reached from an ordinary start."""

import pytest


@pytest.mark.parametrize("system", ['model("logistic", a=2)', 'model("ricker", r=1)'])
def test_rounding_does_not_hide_a_superstable_point(system, value):
    found = value(f"print(lyapunov({system}, start=span(0.1, 0.9, 17), steps=100))")
    assert set(found["status"]) == {"superstable"}
    assert set(found["number"]) == {0}
