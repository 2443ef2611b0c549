"""What the figures of runs and of basins say about species that are lost."""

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
