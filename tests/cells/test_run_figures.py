"""What the figures of runs and of basins say about species that are lost."""

import numpy as np
import pytest
from PIL import Image

BISTABLE = 'm = model("competition", r1=1.5, r2=1.8, beta1=2.2, beta2=2)\n'


def test_a_remnant_is_drawn_as_if_it_were_zero(run, tmp_path):
    def picture(name, x, options=""):
        path = tmp_path / f"{name}.png"
        run(
            BISTABLE + 'sys = metapopulation(m, network("ring", 3))\n'
            f"r = simulate(sys, start=[{x}, 1], noise=0, steps=5)\n"
            f'save(spacetime(r, caption=""{options}), "{path}")'
        )
        return Image.open(path).tobytes()

    assert picture("remnant", 1e-40) == picture("zero", 0)
    assert picture("own", 1e-40, ', show="x"') != picture("none", 0, ', show="x"')


def test_basins_of_fixed_points_say_where_they_lead(run):
    said = run(BISTABLE + "attractor(m, start[1]=centres(0, 3, 12), start[2]=centres(0, 3, 12))")
    assert "fixed at (0, 1)" in said
    assert "fixed at (1, 0)" in said


@pytest.mark.parametrize("view", ["series", "phase", "spacetime", "profile"])
@pytest.mark.parametrize("settings", ["r=2.2, steps=7, start=0.3", "μ=each(0.1, 0.4), every=20"])
def test_a_view_of_a_system_takes_the_arguments_of_simulate(run, view, settings):
    ring = 'sys = metapopulation(model("ricker"), network("ring", 3))\n'
    assert run(f"{ring}{view}(sys, {settings}, only=1..2)") == run(
        f"{ring}{view}(simulate(sys, {settings}), only=1..2)"
    )


def test_the_values_of_a_system_follow_its_settings(value):
    found = value('print(values(model("logistic"), a=2, start=0.25, steps=2))')
    assert found == [0.25, 0.375, 0.46875]


def test_runs_over_the_option_seed_are_an_ensemble(value):
    noisy = 'm = model("ricker", r=uniform(1, 2))\n'
    median = "print(values(simulate(m, {}=1..9, steps=3), quantile=0.5))"
    assert value(noisy + median.format("option.seed")) == value(noisy + median.format("seed"))


HARVEST = 'h = define("N(t+1) = N + r*N*(1 - N/K) - H", r=0.5, K=100, H=20, start=50)\n'


def test_a_diverged_run_is_drawn_up_to_its_blow_up(run):
    orbit = [50]
    for _ in range(8):
        orbit.append(orbit[-1] + orbit[-1] * (1 - orbit[-1] / 100) / 2 - 20)
    said = run(HARVEST + "simulate(h)")
    assert f"t from 0 to 8, N from {orbit[-1]:.6g} to 50" in said
    assert "without the blow-up" in said
    assert "The orbit diverged" in said


@pytest.mark.parametrize(
    "cell",
    [
        "phase(simulate(h))",
        "simulate(h, H=each(10, 13, 20), steps=64, start=80)",
        'simulate(metapopulation(h, network("ring", 12)))',
    ],
)
def test_no_view_shows_a_blow_up_unasked(run, cell):
    assert "e+" not in run(HARVEST + cell)


@pytest.mark.parametrize("cell", ["series(h, xlim=[0, 30])", "simulate(h, xlim=[0, 30])"])
def test_limits_bring_a_blow_up_back(run, cell):
    said = run(HARVEST + cell)
    assert "e+296" in said
    assert "without the blow-up" not in said


def test_a_run_that_escapes_downwards_is_the_least_of_its_ensemble(value):
    runs = """h = define("dN/dt = N*(1 - N/100)/2 - 10")
              e = simulate(h, start=uniform(0, 100), seed=1..30)\n"""
    finals = np.array(value(runs + "print([states[-1] for states in values(e)])"))
    assert np.isnan(finals).any()
    assert value(runs + "print(values(e, quantile=1)[-1])") == np.nanmax(finals)


@pytest.mark.parametrize(
    ("rates", "call", "caption"),
    [
        ([2, 2.5, 3], "simulate(s, r=3.09)", "ricker(r=3.09) on"),
        ([2, 2.5, 3, 3.5], "simulate(s, r=3.09)", "ricker(r=3.09) on"),
        ([2, 2.5, 3, 3.5], "simulate(s)", "ricker(r=[2, 2.5, 3, 3.5]) on"),
        ([2, 2.5, 3, 3.5], "simulate(s, site[2].r=each(1, 2))", "ricker(r=[2, ·, 3, 3.5]) on"),
        ([2, 3] * 5, "simulate(s)", "ricker(r by place) on"),
    ],
)
def test_a_caption_names_a_model_that_is_set_by_site_once(run, rates, call, caption):
    said = run(
        f's = metapopulation(model("ricker"), network("ring", {len(rates)}), r={rates})\n{call}'
    )
    assert f"  {caption} ring" in said
