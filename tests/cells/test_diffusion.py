"""Diffusion, against FTCS in NumPy, closed forms and Rodrigues's scheme."""

import re

import numpy as np
import pytest

GRID = 'g = diffusion(model("generalist", b=65), D=[0.01, 1], dt=0.01)\n'
NOISY = "start=[0.1462, 18.32], noise=0.1"
BOUNDARIES = {"zero-flux": "edge", "periodic": "wrap"}


def rates(x, boundary):
    """Of GRID, for rows of cells."""
    n, p = x[..., 0], x[..., 1]
    h = n * n / (1 + 100 * n * n)
    reaction = np.stack([n * (1 - n) - h * p, p * (1 / (1 + 0.9 * p) - 0.5 + 65 * h)], axis=-1)
    wide = np.pad(x, [(1, 1), (1, 1), (0, 0)], BOUNDARIES[boundary])
    around = wide[:-2, 1:-1] + wide[2:, 1:-1] + wide[1:-1, :-2] + wide[1:-1, 2:]
    return reaction + [0.01, 1] * (around - 4 * x) / 0.25**2


@pytest.mark.parametrize("boundary", BOUNDARIES)
@pytest.mark.parametrize(
    "cells",
    [
        [7, 11],
        [1, 1],
        [1, 5],
        [6, 1],
        [2, 2],
        [2],
        [300],
        [161, 162],
        [3, 6900],
        [161, 641],
        [6900, 3],
    ],
    ids=str,
)
def test_ftcs_agrees_with_numpy(value, cells, boundary):
    cell = f'simulate(g, cells={cells}, boundary="{boundary}", {NOISY}, time=0.19, every=1)'
    start, final = map(np.array, value(f"{GRID}r = {cell}\nprint([r.states[1], r.final])"))
    assert final.shape == (*cells, 2)
    x = start.reshape(-1, cells[-1], 2)
    for _ in range(19):
        x = x + 0.01 * rates(x, boundary)
    np.testing.assert_allclose(final, x.reshape(final.shape), rtol=1e-13)


def test_the_dissertations_scheme_without_random_numbers(value):
    states = value(f"""{GRID}
        start = [[[0.1462001638 * (1 + 0.1 * sin(i^2 + 3 * j^2 + i * j)),
                   18.3225052070 * (1 + 0.1 * cos(2 * i^2 + j^2 + i * j))]
                  for j in 0..49] for i in 0..49]
        r = simulate(g, start=start, transient=10, time=90, every=90)
        print(r.states)""")
    found = [[*x.mean(axis=(0, 1)), x[10, 20, 0]] for x in np.array(states)]
    wanted = [[0.14589748, 18.360167, 0.14449365], [0.27864514, 22.377541, 0.55668456]]
    np.testing.assert_allclose(found, wanted, atol=1e-6, rtol=0)


@pytest.mark.parametrize("boundary", BOUNDARIES)
@pytest.mark.parametrize("cells", [[3, 4], [2, 4], [1, 7]], ids=str)
def test_the_rates_and_the_modes_are_those_of_the_whole_grid(value, cells, boundary):
    state = np.random.default_rng(1).uniform([0.1, 15], [0.3, 20], (*cells, 2))
    found, growth, whole = value(f"""{GRID}g = g(cells={cells}, boundary="{boundary}", dx=0.25)
        s = stability(g, dx=0.7)
        print([evaluate(g, {state.tolist()}).rates,
               [s.growth, equilibria(g, dx=0.7)[3].eigenvalues],
               evaluate(g, s.state, dx=0.7).jacobian])""")
    np.testing.assert_allclose(found, rates(state, boundary), rtol=1e-11)
    spectrum = np.sort(np.linalg.eigvals(whole).real)
    assert growth[0] == pytest.approx(spectrum[-1])
    assert sorted(z[0] if isinstance(z, list) else z for z in growth[1]) == pytest.approx(spectrum)


def cosine(value, quadratic, cells, options):
    """The amplitude at t = 0.1 of cos(2 pi x) on a line of length 1, with D = 0.1."""
    mode = np.cos(2 * np.pi * (np.arange(cells) + 0.5) / cells)
    grid = f"diffusion(m, D=0.1, cells={cells}, dx=1 / {cells}, {options})"
    final = value(f"{quadratic}print(simulate({grid}, start={mode.tolist()}, time=0.1).final)")
    amplitude = mode @ final / (mode @ mode)
    np.testing.assert_allclose(final, amplitude * mode, atol=1e-7)
    return amplitude


@pytest.mark.parametrize("boundary", BOUNDARIES)
def test_a_cosine_decays_at_the_rate_of_the_scheme(value, quadratic, boundary):
    rate = 0.1 * (2 * 20 * np.sin(np.pi / 20)) ** 2
    found = cosine(value, quadratic, 20, f'dt=0.005, boundary="{boundary}"')
    assert found == pytest.approx((1 - 0.005 * rate) ** 20, rel=1e-13)


def test_the_error_is_of_second_order_in_dx(value, quadratic):
    exact = np.exp(-0.01 * (2 * np.pi) ** 2)
    errors = [cosine(value, quadratic, n, 'method="adaptive"') - exact for n in (16, 32, 64)]
    assert np.divide(errors[:-1], errors[1:]) == pytest.approx([4, 4], rel=0.01)


@pytest.mark.parametrize("boundary", BOUNDARIES)
def test_diffusion_conserves_the_total(value, quadratic, boundary):
    first, last = value(f"""{quadratic}
        r = simulate(diffusion(m, cells=[9, 14], boundary="{boundary}"), noise=1, time=30)
        print([r.states[1], r.final])""")
    assert np.sum(last) == pytest.approx(np.sum(first), rel=1e-13)
    assert np.ptp(last) < 1e-6 < 1 < np.ptp(first)


def test_ftcs_tends_to_the_adaptive_method(value):
    exact, *others = value(f"""{GRID}g = g(cells=[8, 9])
        end(s) = simulate(s, {NOISY}, time=5).final
        print([end(g(method="adaptive")), end(g(dt=0.002)), end(g(dt=0.001))])""")
    coarse, fine = (np.max(np.abs(np.divide(x, exact) - 1)) for x in others)
    assert fine < 1e-3
    assert coarse / fine == pytest.approx(2, rel=0.02)


def test_times_are_whole_steps(value):
    times = value(f"""{GRID}g = g(cells=4)
        print([simulate(g, transient=0.104, time=0.1, every=0.028).time,
               simulate(g, time=0.031).time, simulate(g, time=2.57).time])""")
    assert times[:2] == [[0.1, 0.13, 0.16, 0.19], [0, 0.01, 0.02, 0.03]]
    assert (len(times[2]), times[2][0], times[2][-1]) == (101, 0, 2.57)
    assert times[2] == [round(t, 2) for t in times[2]]


def test_the_chosen_step_suits_the_reaction_too(value, quadratic):
    steps, final = value(f"""{quadratic}g = diffusion(m, cells=3)
        r = simulate(g, r=each(-0.1, -90), start=1, noise=0, time=10.001)
        print([r.settings.dt, simulate(g, r=-90, start=1, noise=0, time=0.0123).final[1]])""")
    assert steps == [0.0002, 0.02]
    assert final == pytest.approx(np.exp(-90 * 0.0123), rel=0.01)


def test_threads_and_sweeps_leave_the_bits_alone(run, value):
    cell = f"{GRID}print(simulate(g, cells=[170, 200], {NOISY}, time=0.3, every=1).final[80..90])"
    assert run(cell, env={"OMP_NUM_THREADS": 1}) == run(cell, env={"OMP_NUM_THREADS": 3})
    # One thread takes this grid in taller tiles than three do.
    cell = f"{GRID}print(simulate(g, cells=[520, 130], {NOISY}, time=0.3, every=1).final[130..262])"
    assert run(cell, env={"OMP_NUM_THREADS": 1}) == run(cell, env={"OMP_NUM_THREADS": 3})
    swept, alone = value("""g = diffusion(model("generalist"), cells=3, dt=0.005)
        shares(d) = histogram(g, D[1]=d, time=2, transient=1, bins=20).edges
        print([shares(span(0.5, 4, 8)), [shares(d) for d in span(0.5, 4, 8)]])""")
    assert swept == alone


def test_an_unstable_step_fails_only_its_own_point(value, error):
    assert "0.01562" in error(GRID + "g(dt=0.016)")
    assert "0.03125" in error(GRID + "g(cells=10, dt=0.04)")
    found = value(GRID + "print(simulate(g, cells=[4, 4], time=1, D[2]=each(1, 2)).status)")
    assert found == ["ok", "failed"]


def test_a_blow_up_gives_its_time_and_place(command, quadratic):
    done = command(
        "-e",
        f"""{quadratic}g = diffusion(m, s=1, D=0, cells=[4, 5], dt=0.001)
        print(simulate(g, start=0.1, start[3][2]=2, time=1e6).status)""",
    )
    assert done.stdout == "diverged\n"
    time = re.search(r"t = ([\d.]+), where x at row 3, column 2", done.stderr)
    assert 0.5 < float(time[1]) < 0.53


@pytest.mark.parametrize(
    ("b", "d", "cells"), [(74, 0.0002, "4"), (74, 0.0015, "6.6"), (48.07, 0.002, 0), (65, 0.01, 0)]
)
def test_a_coarse_grid_is_warned_of(command, b, d, cells):
    warning = command("-e", f"{GRID}simulate(g, b={b}, D[1]={d}, time=0.1);").stderr
    assert f"spans only {cells} cells" in warning if cells else warning == ""


@pytest.mark.parametrize(
    ("dt", "warned"), [("0.04", False), ("0.06", True), ("each(0.01, 0.06)", True)]
)
def test_a_step_too_long_for_the_reaction_is_warned_of(command, quadratic, dt, warned):
    # x' = -x^2 is fastest at its start, with a rate of 2 x.
    grid = f"{quadratic}g = diffusion(m, r=0, s=-1, D=0, cells=5)\n"
    done = command("-e", f"{grid}simulate(g, dt={dt}, start=10, noise=0, time=3);")
    assert done.returncode == 0
    assert "rates near 20, so a dt above 0.05" in done.stderr if warned else done.stderr == ""


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ('diffusion(model("ricker"))', "ricker is a map"),
        ("diffusion(g)", "needs a model"),
        ("g(D=[1, 1, 1])", "one for each component"),
        ("g(D[1]=-1)", "at least 0"),
        ("g(cells=[2, 2, 2])", "[rows, columns]"),
        ("g(cells=[4000, 4000])", "10^7"),
        ("g(dx=0)", "above 0"),
        ("g(dt=0)", "above 0"),
        ("simulate(g, time=0.004)", "less than a step of dt = 0.01"),
        ('g(boundary="wall")', "zero-flux"),
        ("simulate(g, start=[[1, 2], [3, 4]])", "50 rows"),
    ],
)
def test_bad_input(error, cell, message):
    assert message in error(GRID + cell)
