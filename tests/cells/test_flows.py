"""Flows, against closed forms, published numbers and the whole Jacobian."""

import json
import re

import numpy as np
import pytest

CASE_2 = 'model("generalist", q=0.1, b=22.5)'


def numbers(items):
    return np.array([complex(*z) if isinstance(z, list) else z for z in items])


def test_generalist_follows_its_formula(value):
    def rates(n, p):
        h = n * n / (1 + 80 * n * n)
        return np.array([n * (1 - n) - h * p, p * (0.7 / (1 + 0.6 * p) - 0.1 + 4 * h)])

    found = value('print(evaluate(model("generalist", a=80, b=4, c=0.7, q=0.6, e=0.1), [0.3, 9]))')
    assert found["rates"] == pytest.approx(rates(0.3, 9))
    slopes = [rates(0.3 + 1e-20j, 9).imag, rates(0.3, 9 + 1e-20j).imag]
    assert found["jacobian"] == pytest.approx(np.transpose(slopes) * 1e20)


def test_the_equilibria_of_generalist_and_their_kinds(value):
    found = value(f"print(equilibria({CASE_2}))")
    assert [e["state"][0] for e in found] == pytest.approx(
        [0, 0, 0.13257, 0.32086, 0.55771, 1], abs=1e-5
    )
    assert [e["stable"] for e in found] == [False, False, True, False, True, False]
    assert [found[k]["kind"] for k in (0, 1, 3, 5)] == ["unstable node", *["saddle"] * 3]
    for e in found:
        assert e["growth"] == numbers(e["eigenvalues"]).real.max()


def test_a_search_finds_the_equilibria_of_lorenz(flows, value):
    side = 72**0.5
    assert value(flows + 'print(equilibria(model("lorenz")).state)') == pytest.approx(
        np.array([[-side, -side, 27], [0, 0, 0], [side, side, 27]])
    )


def test_a_multiple_root_is_listed_once_and_close_roots_apart(value):
    at, past, shifted = value(
        'm = define("dx/dt = 10 * (y - x)\\ndy/dt = x * (r - z) - y\\ndz/dt = x * y - 8/3 * z",'
        "r=1, start=[1, 1, 1])\n"
        'cubic = define("dx/dt = a - 3 * x + 3 * x^2 - x^3", a=1, start=[2])\n'
        "print([[e.state for e in equilibria(s)] for s in [m, m(r=1 + 1e-4), cubic]])"
    )
    side = (8 / 3 * 1e-4) ** 0.5
    assert at == [[0, 0, 0]]
    assert past == pytest.approx(np.array([[-side, -side, 1e-4], [0, 0, 0], [side, side, 1e-4]]))
    assert np.ravel(shifted) == pytest.approx([1], abs=1e-5)


@pytest.mark.parametrize(("damping", "stable"), [(0, False), (1e-12, False), (1e-8, True)])
def test_neutral_stability_is_judged_alike_in_any_unit_of_time(value, damping, stable):
    """The eigenvalues at (1, 1) are about k (-damping / 2 ± i)."""
    found = value(
        'm = define("""dx/dt = k * x * (1 - y - c * (x - 1))\ndy/dt = k * y * (x - 1)""",'
        f" k=1, c={damping})\n"
        "print([[stability(m, k=k, at=[1, 1]).stable, turing(m, k=k, at=[1, 1]).kind,"
        " equilibria(m, k=k, box=[0.5, 2])[1]] for k in [1e-2, 1, 1e4, 1e8]])"
    )
    for verdict, turing, equilibrium in found:
        assert verdict == equilibrium["stable"] == (turing == "stable") == stable
        assert equilibrium["kind"] == ("stable focus" if stable else "non-hyperbolic")


def test_a_run_meets_the_logistic_curve(flows, value):
    run = value(flows + 'print(simulate(model("follower"), transient=0.5, time=7.1, every=0.25))')
    assert run["time"] == pytest.approx(0.5 + 0.25 * np.arange(29))
    x = 1 / (1 + 9 * np.exp(-np.array([*run["time"], 7.6])))
    assert np.array([*run["states"], run["final"]])[:, 0] == pytest.approx(x, rel=1e-9)


def test_the_end_of_a_run_does_not_depend_on_what_is_kept(value):
    ends = value('print(simulate(model("generalist"), time=50, every=each(0.1, 7, 50)).final)')
    assert ends[0] == ends[1] == ends[2] == pytest.approx([0.23957, 10.8200], rel=1e-4)


def test_interpolated_samples_are_as_good_as_those_that_end_a_step(value):
    runs = value(
        'm = define("dx/dt = -y\\ndy/dt = x", start=[1, 0])\n'
        'grid = diffusion(m, D=[0, 0], cells=2, method="adaptive")\n'
        "print([simulate(grid, noise=0, time=100, every=h).states for h in [0.05, 0.01]])"
    )
    landed, interpolated = (
        np.abs(np.array(run)[:, 0, 0] - np.cos(np.linspace(0, 100, len(run)))).max() for run in runs
    )
    assert [len(run) for run in runs] == [2001, 10001]
    assert interpolated < 1.5 * landed < 2e-8


def test_samples_within_a_step_are_of_order_five(value):
    """The method is exact for t^5, however long its steps, and so must the samples be."""
    run = value(
        'm = define("dx/dt = a\\ndy/dt = 5 * x^4", a=1, start=[1, 1])\n'
        "print(simulate(m, time=3, every=0.01, tolerance=1e-3))"
    )
    assert np.array(run["states"])[:, 1] == pytest.approx(
        (1 + np.array(run["time"])) ** 5, rel=1e-13
    )


@pytest.mark.parametrize(
    "call",
    [
        "simulate(m, OPTIONS, every=0.003).states",
        "simulate(m, OPTIONS, every=0.7).states",
        "histogram(m, OPTIONS).shares",
    ],
)
def test_easy_stiff_and_diverging_points_have_the_same_bits_in_a_sweep(flows, command, call):
    call = call.replace("OPTIONS", "k=k, s=s, transient=0.2, time=3")
    done = command(
        "-e",
        f'{flows}m = model("follower"); ask(k, s) = {call}\n'
        "ks = each(0.5, 40, 3e3, 1e8); ss = each(1, -4, -0.1)\n"
        "print(ask(ks, ss)); print([[ask(k, s) for s in ss] for k in ks])",
    )
    swept, alone = done.stdout.splitlines()
    assert swept == alone
    assert "blows up" in done.stderr


def test_a_run_keeps_its_samples_up_to_a_blow_up(command):
    done = command(
        "-e",
        'm = define("dx/dt = a * x^2", a=1, start=[1])\n'
        "r = simulate(m, a=each(1, 0.4999), time=2, every=0.0999)\n"
        "print(r.status); print(r.states)",
    )
    status, states = (json.loads(s.replace("nan", "NaN")) for s in done.stdout.splitlines())
    left = 1 - np.outer([1, 0.4999], 0.0999 * np.arange(21))
    assert status == ["diverged", "ok"]
    assert states == pytest.approx(np.where(left > 0, 1 / left, np.nan), rel=1e-8, nan_ok=True)


def test_a_run_comes_to_rest_however_loose_its_tolerance(flows, value):
    run = value(flows + 'print(simulate(model("follower"), time=500, tolerance=1e-4).states)')
    assert run[len(run) // 2 :] == pytest.approx(np.ones_like(run[len(run) // 2 :]), abs=1e-14)


def test_a_stiff_run_meets_published_values(flows, value):
    """Robertson's problem at t = 40, as in Hairer and Wanner's test set."""
    end, late = value(flows + 'print(simulate(model("robertson"), time=each(40, 1e11)).final)')
    assert end == pytest.approx([0.7158270687, 0.9185534764e-5, 0.2841637457], rel=1e-8)
    assert late[0] == pytest.approx(0.2083340149701255e-7, rel=1e-5)


def test_the_error_of_synchrony_agrees_with_a_run(value):
    errors, states = value(
        'sys = metapopulation(model("generalist"), network("ring", 3), mu=0.01)\n'
        "start = [[1, 5], [0.2, 20], [0.5, 9]]; bs = span(45, 80, 11)\n"
        "print([sync_error(sys, b=bs, start=start, transient=3, time=60).points,"
        "simulate(sys, b=bs, start=start, transient=3, time=60, every=0.3).states])"
    )
    states = np.array(states)[:, 1:]
    gaps = abs(states - np.roll(states, 1, axis=2)).mean(axis=(2, 3))
    assert errors == pytest.approx(gaps, abs=2e-6)


def test_the_spectrum_of_lorenz(flows, value):
    found = value(flows + 'print(lyapunov(model("lorenz"), count=3, time=1000, transient=20))')
    assert found["spectrum"] == pytest.approx([0.9056, 0, -14.5723], abs=0.03)
    assert sum(found["spectrum"]) == pytest.approx(-41 / 3, abs=1e-6)


def test_exponents_of_cycles_and_of_stiff_equilibria_in_one_sweep(flows, value):
    cycle, swept, alone = value(
        f'{flows}m = model("follower")\n'
        "ask(k) = lyapunov(m, k=k, count=2, time=50, transient=60).spectrum\n"
        "ks = each(0.5, 3, 1e3, 1e5, 1e8)\n"
        'print([lyapunov(model("bautin", a=0.7), count=2, time=100, transient=40).spectrum,'
        "ask(ks), [ask(k) for k in ks]])"
    )
    assert cycle == pytest.approx([0, -1.4], abs=1e-6)
    assert swept == alone
    assert swept == pytest.approx(-np.array([[0.5, 1], [1, 3], [1, 1e3], [1, 1e5], [1, 1e8]]))


NETWORKS = [
    ('network("ring", 5, oneway=true)', "[0.02, 3]"),
    ('network("lattice", 6, balanced=true)', "[0.001, 0.8]"),
    ('network("global", 4)', "0.3"),
]


@pytest.mark.parametrize(("net", "mu"), NETWORKS)
def test_modes_of_a_flow_equal_the_whole_jacobian(value, net, mu):
    found, matrix, local, whole, sync = value(
        f'm = model("generalist", b=74); net = {net}; sys = metapopulation(m, net, mu={mu})\n'
        "s = stability(sys); print([s, net.matrix, evaluate(m, s.state), evaluate(sys, s.state),"
        "sync(sys, start=s.state, time=6000, transient=3000)])"
    )
    n = len(matrix)
    moving = np.diag(np.broadcast_to(json.loads(mu), 2))
    jacobian = np.kron(np.eye(n), local["jacobian"]) + np.kron(matrix - np.eye(n), moving)
    assert whole["jacobian"] == pytest.approx(jacobian)
    assert found["growth"] == pytest.approx(np.linalg.eigvals(jacobian).real.max())
    assert found["local"] == pytest.approx(np.linalg.eigvals(local["jacobian"]).real.max())
    across = [g for g in np.linalg.eigvals(matrix) if abs(g - 1) > 1e-9]
    growth = max(np.linalg.eigvals(local["jacobian"] + (g - 1) * moving).real.max() for g in across)
    assert np.log(sync["number"]) == pytest.approx(growth, abs=2e-3)


def test_unequal_sites_and_two_scales_follow_the_equations(flows, value):
    rng = np.random.default_rng(1)
    state = rng.uniform(0, 1, (6, 2))
    inner, outer, rates = value(
        f'{flows}a = network("line", 3, oneway=true); b = network("ring", 2)\n'
        'group = metapopulation(model("follower"), a, mu=[2, 0.5], site[2].r=3)\n'
        "two = metapopulation(group, b, mu=4)\n"
        f"print([a.matrix, b.matrix, evaluate(two, {state.tolist()}).rates])"
    )
    x, y = state.T
    local = np.stack([x * (np.tile([1, 3, 1], 2) - x), 2 * (x - y)], axis=1)
    within = np.kron(np.eye(2), inner - np.diag(np.sum(inner, axis=0))) @ state * [2, 0.5]
    between = 4 * (np.kron(outer, np.full((3, 3), 1 / 3)) - np.eye(6)) @ state
    assert rates == pytest.approx(local + within + between)


def test_groups_of_lorenz_synchronise_past_their_exponent(flows, value):
    by_modes, whole = value(
        f'{flows}m = model("lorenz"); net = network("global", 2); mus = each(0.3, 0.6)\n'
        'two = metapopulation(metapopulation(m, network("global", 1)), net)\n'
        "print([sync(metapopulation(m, net), mu=mus, time=500, transient=20),"
        'sync(two, of="groups", mu=mus, time=500, transient=20)])'
    )
    for found in (by_modes, whole):
        assert np.log(found["number"]) == pytest.approx([0.9056 - 0.6, 0.9056 - 1.2], abs=0.04)
    assert whole["method"] == ["whole Jacobian"] * 2


@pytest.mark.parametrize("analysis", ["simulate", "lyapunov"])
def test_a_blow_up_stops_with_its_time_and_place(flows, command, analysis):
    done = command(
        "-e",
        f'{flows}sys = metapopulation(model("follower", r=0), network("ring", 3), mu=0)\n'
        f"print({analysis}(sys, site[2].s=each(1, -4), noise=0, time=9, transient=0).status)",
    )
    assert json.loads(done.stdout) == ["ok", "diverged"]
    time = re.search(r"blows up at t = ([\d.]+), where x at site 2", done.stderr)
    assert float(time[1]) == pytest.approx(2.5, abs=1e-4)


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("simulate(m, steps=5)", "write time="),
        ('simulate(model("ricker"), time=5)', "write steps="),
        ("simulate(m, time=-1)", "time = -1 is out of range"),
        ("simulate(m, every=0)", "every = 0 is out of range"),
        ("simulate(m, time=1e9, every=1e-3)", "every="),
        ("lyapunov(m, time=0)", "needs a time above 0"),
        ("m(b=uniform(1, 2))", "a flow has no steps"),
        ("metapopulation(m, net, moves=2)", "change the rate mu"),
        ("metapopulation(m, net, mu=-1)", "rate of leaving"),
        ('metapopulation([m, model("competition")], net)', "one is a map"),
        ("demography(m)", "belongs to a map"),
    ],
)
def test_refusals(error, code, message):
    assert message in error(f'm = model("generalist"); net = network("ring", 2); {code}')


def test_a_cycle_keeps_its_zero_exponent_under_fast_migration(value):
    """The explicit method is then at its limit of stability, where the vectors drift most."""
    found = value(
        'sys = metapopulation(model("generalist", b=65), network("ring", 4), mu=32)\n'
        "print(lyapunov(sys, count=2, time=3000, transient=300).spectrum)"
    )
    alone = value('print(lyapunov(model("generalist", b=65), count=2, time=3000).spectrum)')
    assert found == pytest.approx([0, alone[1]], abs=1.5e-3)


def test_the_closed_forms_of_generalist_are_every_root(value):
    cases = np.random.default_rng(2).uniform([0, 0, 0.2, 0.01, 0.05], [150, 60, 2, 1, 1], (200, 5))
    found = value(
        'ask(p) = equilibria(model("generalist", a=p[1], b=p[2], c=p[3], q=p[4], e=p[5])).state\n'
        f"print([ask(p) for p in {cases.tolist()}])"
    )
    n = np.polynomial.Polynomial([0, 1])
    for (a, b, c, q, e), states in zip(cases, found, strict=True):
        satiety = 1 + a * n**2
        crowding = n + q * satiety * (1 - n)  # n (1 + q p) on the prey's nullcline
        roots = (c * n * satiety + (b * n**2 - e * satiety) * crowding).roots()
        want = [x.real for x in roots if x.imag == 0 and 0 < x.real < 1]
        assert [prey for prey, predator in states if prey * predator > 0] == pytest.approx(want)
