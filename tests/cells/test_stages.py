"""Time scales, movement counts and age structure, against NumPy with whole matrices."""

import json

import numpy as np
import pytest


def generation(kind, state, r, d, n, move):
    """One generation of prey and predator, a row each; move(component, row) migrates one."""
    h, p = state
    gamma, eaten = 0.9 ** (1 / n), 0
    for k in range(n):
        last = k == n - 1
        if kind == "fast_prey":
            eaten = eaten + h
            h, p = move(0, h * np.exp(r * (1 - h - p))), p * (gamma + last * d * eaten / n)
            p = move(1, p) if last else p
        else:
            h, p = h * np.exp(r * (last * (1 - h) - p)), move(1, p * (gamma + d * h))
            h = move(0, h) if last else h
    return np.array([h, p])


def whole_jacobian(step, state):
    """By complex steps, which are exact to rounding. A state has a row for each site."""
    nudges = 1e-30j * np.eye(state.size)
    return np.array([step(state + e.reshape(state.shape)).imag.ravel() for e in nudges]).T * 1e30


NETWORKS = [
    'network("ring", 6)',
    'network("ring", 5, oneway=true)',
    'network("global", 4)',
    'network("bipartite", [3, 3])',
    'network("random", 7, p=0.6, seed=3, balanced=true)',
]


@pytest.mark.parametrize("seed", range(20))
def test_modes_equal_the_whole_jacobian_on_random_stages_counts_and_networks(seed, value):
    rng = np.random.default_rng(seed)
    kind, net = ["fast_prey", "fast_predator"][seed % 2], NETWORKS[seed % 5]
    n, r, d = int(rng.integers(1, 6)), rng.uniform(1, 3), rng.uniform(0.4, 1.5)
    mu, moves = rng.uniform(0, 1, 2), rng.integers(0, 4, 2)
    state = rng.uniform(0.1, 1, (7, 2))
    links, found, stepped = value(
        f'net = {net}; m = model("{kind}", N={n}, r={r}, d={d})\n'
        f"sys = metapopulation(m, net, mu={mu.tolist()}, moves={moves.tolist()})\n"
        f"print([net.matrix, stability(sys), evaluate(sys, {state.tolist()}[1..net.size])])"
    )
    links, state = np.array(links), state[: len(links)]
    once = [(1 - share) * np.eye(len(links)) + share * links for share in mu]

    def step(x):
        def move(c, row):
            return np.linalg.matrix_power(once[c], moves[c]) @ row

        return generation(kind, x.T, r, d, n, move).T

    assert np.allclose(stepped["next"], step(state), rtol=1e-12)
    assert np.allclose(stepped["jacobian"], whole_jacobian(step, state), atol=1e-11)
    rest = np.tile(found["state"], (len(links), 1))
    assert np.allclose(step(rest), rest, atol=1e-11)
    eigenvalues = np.linalg.eigvals(whole_jacobian(step, rest))
    leading = eigenvalues[np.argmax(abs(eigenvalues))]
    assert found["radius"] == pytest.approx(abs(leading), abs=1e-9)
    assert max(found["radii"]) == found["radius"]
    side = (
        "complex pair"
        if abs(leading.imag) > 1e-7
        else "through +1"
        if leading.real > 0
        else "through -1"
    )
    assert found["loss"] == side


@pytest.mark.parametrize("kind", ["fast_prey", "fast_predator"])
def test_one_sub_step_is_the_plain_model(kind, value):
    fast, plain = value(
        'on(m) = simulate(metapopulation(m, network("ring", 4), mu=[0.3, 0.6]), steps=20).final\n'
        f'print([on(model("{kind}", N=1, r=2, d=0.7, survival=0.8)),\n'
        '       on(model("predator_prey", r=2, d=0.7, gamma=0.8))])'
    )
    assert np.allclose(fast, plain, rtol=1e-11)


def test_the_number_of_sub_steps_can_be_swept(value):
    prey = value('print(stability(model("fast_prey", r=1.8, d=0.11), N=1..4).state[1..4, 1])')
    assert prey == pytest.approx([0.909091, 0.965155, 0.975681, 0.985584], abs=1e-6)


def test_at_chooses_among_three_coexistence_equilibria(value):
    states, chosen = value(
        'm = model("fast_prey", N=2, r=7, d=0.3)\n'
        "print([[e.state for e in equilibria(m) if e.state[2] > 0],\n"
        '       stability(m, at=each("lowest", [0.25, 0.6], "highest", "any")).state])'
    )
    assert len(states) == 3
    assert states[0] == pytest.approx([0.16136, 0.66572], abs=1e-5)
    assert np.allclose(chosen, [*states, states[0]], atol=1e-10)


def test_fast_predators_can_persist_where_they_cannot_invade(value):
    state = value('print(stability(model("fast_predator", N=2, r=5.45, d=0.045)).state)')
    orbit = np.array(state) * 1.001
    for _ in range(1000):
        orbit = generation("fast_predator", orbit, 5.45, 0.045, 2, lambda c, row: row)
    assert orbit == pytest.approx(state, abs=1e-10)
    assert state[1] > 0.3


PHI = {
    "ricker": lambda w: np.exp(-0.7 * w),
    "beverton-holt": lambda w: 1 / (1 + 0.7 * w),
    "hassell": lambda w: (1 + 0.7 * w) ** -2.5,
}


@pytest.mark.parametrize("classes", [1, 2, 3, 6])
@pytest.mark.parametrize("recruitment", PHI)
def test_age_classes_with_recruitment(classes, recruitment, value):
    rng = np.random.default_rng(classes)
    g, p, x = rng.uniform(2, 9, classes), rng.uniform(0.2, 1, classes - 1), rng.random(classes)
    stepped, rest = value(
        f'm = model("age_structured", g={g.tolist()}, p={p.tolist()}, '
        f'recruitment="{recruitment}", alpha=0.7, beta=2.5)\n'
        f"print([evaluate(m, {x.tolist()}), stability(m)])"
    )

    def step(x):
        return np.concatenate([[g @ x * PHI[recruitment](g @ x)], p * x[:-1]])

    assert np.allclose(stepped["next"], step(x), rtol=1e-13)
    assert np.allclose(stepped["jacobian"], whole_jacobian(step, x), atol=1e-13)
    assert [stepped["w"], stepped["total"]] == pytest.approx([g @ x, x.sum()])
    state = np.atleast_1d(rest["state"])
    assert np.allclose(step(state), state, rtol=1e-12)
    radius = max(abs(np.linalg.eigvals(whole_jacobian(step, state))))
    assert rest["radius"] == pytest.approx(radius, abs=1e-10)


def test_blocks_of_order_three_across_lanes_equal_lapack(value):
    local, radii = value(
        'sys = metapopulation(model("lpa", c_el=0.01), network("ring", 8), moves=[1, 2, 3])\n'
        "plane = stability(sys, mu[2]=0.3, mu[1]=span(0, 1, 21), mu[3]=span(0, 1, 21))\n"
        "print([evaluate(sys.model, stability(sys).state).jacobian, plane.radius])"
    )
    shares, g = np.linspace(0, 1, 21), np.cos(np.pi * np.arange(5) / 4)
    mu = np.stack(np.broadcast_arrays(shares[:, None], 0.3, shares[None, :]), axis=-1)
    factors = (1 - mu[:, :, None, :] * (1 - g[:, None])) ** [1, 2, 3]
    blocks = factors[..., None] * np.array(local)
    assert np.allclose(radii, abs(np.linalg.eigvals(blocks)).max(axis=(2, 3)), atol=1e-10)


def test_three_regions(value):
    regions = value(
        'sys = metapopulation(model("two_ages"), network("ring", 30), mu=[0.15, 0.8])\n'
        "region = stability(sys, m1=centres(0, 1, 100), H=centres(0, 4, 100)).region\n"
        'print([sum(region == "stable"), sum(region == "unstable only with migration"),\n'
        '       sum(region == "unstable alone")])'
    )
    assert regions == [6617 - 521, 521, 10000 - 6617]


def test_the_alternating_mode_of_an_even_ring_is_real(value):
    cell = (
        'print([stability(metapopulation(model("ricker", r=1.9), network("ring", n), mu=1)).modes'
    )
    for sites, modes in zip(
        range(4, 62, 2), value(cell + " for n in span(4, 60, 29)])"), strict=True
    ):
        assert modes == pytest.approx(np.cos(2 * np.pi * np.arange(sites // 2 + 1) / sites))


def test_demography_against_its_definitions(value):
    g, p = np.array([0, 1.1, 2.3, 0.4]), np.array([0.5, 0.7, 0.3])
    found = value(f'print(demography(model("leslie", g={g.tolist()}, p={p.tolist()})))')
    matrix = np.vstack([g, np.diag(p, -1)[1:]])
    growth = found["growth"]
    ages, worth = np.array(found["ages"]), np.array(found["reproductive_values"])
    alive = np.cumprod([1, *p])
    assert found["R0"] == pytest.approx(g @ alive)
    assert g * alive @ growth ** -np.arange(1.0, 5) == pytest.approx(1)
    assert np.allclose([matrix @ ages, worth @ matrix], [growth * ages, growth * worth])
    assert [ages.sum(), worth[0], np.sum(found["elasticities"])] == pytest.approx([1, 1, 1])
    nudged = matrix.copy()
    nudged[2, 1] *= 1 + 1e-7
    change = np.log(max(np.linalg.eigvals(nudged).real) / growth) / 1e-7
    assert found["elasticities"][2][1] == pytest.approx(change, abs=1e-6)


def test_demography_takes_other_systems_and_sweeps(value):
    beetles, ring, swept = value(
        'm = model("leslie", g=[0, 2], p=[0.5])\n'
        'print([demography(model("lpa")).R0, demography(metapopulation(m, network("ring", 3))),\n'
        "       demography(m, g[2]=each(0, 8))])"
    )
    assert beetles == pytest.approx(30 * 0.4 / 0.61)
    assert [ring["growth"], ring["R0"], ring["generation"]] == pytest.approx([1, 1, 2])
    assert swept["status"] == ["failed", "ok"]
    assert swept["growth"][1] == pytest.approx(2)


BAD = [
    ('model("two_ages", recruitment="hassell", H=3)', "H below beta"),
    ('model("age_structured", p=[0.5])', "p must be one shorter"),
    ('model("fast_prey", N=2.5)', "N = 2.5 is out of range"),
    ('metapopulation(model("lpa"), network("ring", 4), moves=1.5)', "moves = 1.5"),
    ('stability(model("fast_prey", d=0.05))', "no coexistence equilibrium"),
]


@pytest.mark.parametrize(("cell", "cause"), BAD)
def test_bad_input_is_named(cell, cause, error):
    assert cause in error(cell)


@pytest.mark.parametrize(
    "sweep",
    [
        'model("two_ages", recruitment="hassell"), H=each(1, 3.5)',
        'model("fast_prey"), N=each(2, 2.5)',
        'model("fast_prey"), d=each(1, 0.05)',
        'metapopulation(model("lpa"), network("ring", 4)), moves=each(1, 1.5)',
        'model("age_structured"), p=each([0.5, 0.5], [0.5])',
    ],
)
def test_bad_points_of_a_sweep_are_marked_and_counted(sweep, command):
    done = command("-e", f"print(stability({sweep}).status)")
    assert json.loads(done.stdout) == ["ok", "failed"]
    verdict = "have no coexistence" if "d=each(1, 0.05)" in sweep else "failed"
    assert done.stderr.startswith(f"1 of 2 points {verdict}. The first: ")


@pytest.mark.parametrize(
    ("d", "r", "prey"), [(0.255, 8.25, 0.000142075), (0.285, 9.15, 0.000155559)]
)
def test_a_stable_equilibrium_with_very_little_prey_is_found(d, r, prey, value):
    found = value(f'print(stability(model("fast_prey", N=4, d={d}, r={r})))')
    assert found["stable"]
    assert found["state"][0] == pytest.approx(prey, abs=1e-9)


RING = 'metapopulation(model("lpa"), network("ring", 10))'


def test_a_caption_marks_swept_counts(run):
    assert "moves=[·, 1, ·]" in run(f"stability({RING}, moves[1]=1..3, moves[3]=1..3)")


def test_a_map_does_not_blame_a_fractional_count_on_coexistence(run):
    assert "no coexistence" not in run(f"stability({RING}, moves=span(1, 2, 3), b=span(9, 30, 3))")
    assert "no coexistence" in run(f"stability({RING}, moves=1..3, b=span(1, 30, 3))")


def test_the_equilibria_of_ten_sites_show_their_densities(run):
    assert "66.3493" in run(f"equilibria({RING})")


def test_demography_is_drawn_by_class(run):
    drawn = run('plot(demography(model("leslie", g=[0, 0, 8], p=[0.5, 0.25])))')
    assert "stable age distribution from 0.0769231 to 0.615385" in drawn
    assert "reproductive value from 1 to 8" in drawn


def test_a_lone_site_has_no_modes_to_draw(error):
    assert "metapopulation()" in error('plot(stability(model("lpa")))')


def test_the_dispersion_curve_is_the_radius_at_each_real_eigenvalue(value):
    found, jacobian = value(
        'm = model("predator_prey", r=4, d=0.6)\n'
        's = stability(metapopulation(m, network("ring", 5), mu=[0.9, 0.1]))\n'
        "print([s, evaluate(m, s.state).jacobian])"
    )
    factors = 1 + np.outer(np.linspace(-1, 1, 201) - 1, [0.9, 0.1])
    radii = abs(np.linalg.eigvals(factors[..., None] * jacobian)).max(axis=1)
    assert found["curve"] == pytest.approx(radii)
