"""Arguments that are easily taken for something else, and what a result says of its settings."""

import pytest

RANDOM = 'metapopulation(model("ricker"), network("random", 8, balanced=true))'
RING = 'metapopulation(model("ricker"), network("ring", 30))'


@pytest.mark.parametrize(
    ("cell", "hint"),
    [
        ('network("lattice", [5, 5]);', "write shape=[5, 5]"),
        (f"sync({RANDOM}, seed=1..2, steps=10);", "sweep net.seed="),
        ('simulate(model("ricker"), noise=0.1);', "does nothing to a lone model"),
    ],
)
def test_a_doubtful_argument_works_with_a_warning(cell, hint, command):
    done = command("-e", cell)
    assert done.returncode == 0
    assert hint in done.stderr


def test_errors_point_to_the_right_word(error):
    assert "given as start=" in error('simulate(model("ricker"), x0=0.3)')
    assert "attractor" in error('help("basin")')


def test_noise_is_stated_only_where_it_acts(value):
    exact, noisy = value(
        f"print([simulate({RING}, start=span(1, 2, 30) * 1).settings, simulate({RING}).settings])"
    )
    assert "noise" not in exact
    assert noisy["noise"] == 0.01


def test_sync_takes_noise_that_is_asked_for(value):
    plain, noisy = value(
        f"print([sync({RING}, seed=1..2, steps=50).number,\n"
        f"       sync({RING}, seed=1..2, steps=50, noise=0.1).number])"
    )
    assert plain[0] == plain[1]
    assert noisy[0] != noisy[1]


@pytest.mark.parametrize(
    ("cell", "hint"),
    [
        ('simulate(model("ricker"), x=2)', "start="),
        ('simulate(define("N(t+1) = N / 2"), N0=2)', "component N is given to a run as start="),
        ('series(model("competition"), y_0=2)', "start[2]="),
        ('model("competition", y=2)', "start[2]="),
        (f"{RING}(x=2)", "start="),
        ('define("N(t+1) = N / 2", N0=2)', "first value of N in start="),
        ('define("N(t+1) = N * exp(normal(0, 0.1))")', "eps=normal(0, 0.1)"),
        ('define("N(t+1) = N * rand()")', "eps=uniform(0, 1)"),
    ],
)
def test_an_error_points_the_way(cell, hint, error):
    assert hint in error(cell)


@pytest.mark.parametrize(("one", "other"), [("\u00b5", "\u03bc"), ("\u03bc", "\u00b5")])
def test_the_micro_sign_is_mu(value, one, other):
    cell = f"""m = define("dN/dt = {one}*N + {other}", {other}=2)
               print([evaluate(m, 3).rates, evaluate(m, 3, {one}=5).rates])"""
    assert value(cell) == [8, 20]
