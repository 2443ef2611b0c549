"""stability on large irregular networks, against every eigenvalue from NumPy or the dense way."""

import functools

import numpy as np
import pytest

SITES = 1010  # too many for the eigenvalues of the network
MANY = 2050  # and with two components, too many for the whole matrix
COMPETITION = 'model("competition", r1=2.3, r2=1.7, beta1=0.4, beta2=0.3)'
FLOW = 'model("generalist", b=65)'


@functools.cache
def targets(kind, n):
    """Rows of permutations: site j sends equally to the sites of column j."""
    random = np.random.default_rng(1)
    ring = np.roll(np.arange(n), 1)
    rows = {
        "directed": [ring, random.permutation(n), random.permutation(n)],
        "symmetric": [ring, random.permutation(n)],
        "ring": [ring],
        "one way": [ring],
    }[kind]
    return np.array(rows + [np.argsort(row) for row in rows if kind in ("symmetric", "ring")])


def network(kind, n):
    edges = [[j + 1, int(i) + 1] for row in targets(kind, n) for j, i in enumerate(row)]
    return f'network("edges", edges={edges}, normalise=true)'


@functools.cache
def spectrum(kind, n):
    if kind in ("ring", "one way"):
        waves = np.exp(2j * np.pi * np.arange(n) / n)
        return waves.real if kind == "ring" else waves
    matrix = np.zeros((n, n))
    for row in targets(kind, n):
        matrix[row, np.arange(n)] += 1 / len(targets(kind, n))
    return np.linalg.eigvalsh(matrix) if kind == "symmetric" else np.linalg.eigvals(matrix)


def jacobian(step, state):
    return np.transpose([np.imag(step(*(state + 1e-30j * unit))) * 1e30 for unit in np.eye(2)])


def compete(x, y):
    return x * np.exp(2.3 * (1 - x) - 0.4 * y), y * np.exp(1.7 * (1 - y) - 0.3 * x)


def generalist(prey, predator):
    eaten = prey**2 / (1 + 100 * prey**2)
    births = 1 / (1 + 0.9 * predator) - 0.5 + 65 * eaten
    return prey * (1 - prey) - eaten * predator, predator * births


def flow_eigenvalues(state, mu, g):
    return np.linalg.eigvals(jacobian(generalist, state) + np.diag(mu) * (g[:, None, None] - 1))


@pytest.mark.parametrize("kind", ["symmetric", "directed"])
@pytest.mark.parametrize(
    ("mu", "moves"), [([0.9, 0.9], [2, 2]), ([0.9, 0.9], [1, 2]), ([1, 0.05], [1, 1])]
)
def test_competition_has_the_radius_of_its_worst_mode(kind, mu, moves, value):
    got = value(
        f"print(stability(metapopulation({COMPETITION}, {network(kind, SITES)}, mu={mu},"
        f" moves={moves})))"
    )
    factors = (1 + np.array(mu) * (spectrum(kind, SITES)[:, None] - 1)) ** moves
    blocks = factors[:, :, None] * jacobian(compete, got["state"])
    assert got["radius"] == pytest.approx(abs(np.linalg.eigvals(blocks)).max(), abs=1e-10)


@pytest.mark.parametrize(
    "kind", ["symmetric", "ring", pytest.param("directed", marks=pytest.mark.slow)]
)
@pytest.mark.parametrize("mu", [[0.1, 10], [3, 3], [1, 0.01]], ids=["inside", "alike", "uniform"])
def test_a_flow_has_the_growth_of_its_worst_mode(kind, mu, value):
    got = value(f"print(stability(metapopulation({FLOW}, {network(kind, MANY)}, mu={mu})))")
    values = flow_eigenvalues(got["state"], mu, spectrum(kind, MANY)).ravel()
    worst = values[values.real.argmax()]
    assert got["growth"] == pytest.approx(worst.real, abs=1e-5 * abs(values).max())
    assert got["loss"] == ("complex pair" if abs(worst.imag) > 1e-9 else "through 0")


def test_migration_destabilises_a_map_with_sub_steps(value):
    got, by_modes = value(f"""
    judge(net) = stability(metapopulation(model("fast_prey"), net, mu=[0.02, 1]))
    print([judge({network("ring", MANY)}), judge(network("ring", {MANY}))])""")
    assert got["radius"] == pytest.approx(by_modes["radius"], abs=1e-5)
    assert got["loss"] == by_modes["loss"]
    assert got["region"] == "unstable only with migration"


@pytest.mark.parametrize(
    "system",
    [
        'metapopulation([m, m(r1=1.5)], network(network("bipartite", [255, 255]).matrix,'
        " [255, 255]), mu=[0.9, 0.2])",
        'metapopulation(model("blowfly"), network("ring", 1002))',
    ],
    ids=["clusters", "emigration"],
)
def test_the_radius_is_that_of_the_dense_method(system, value):
    got, (dense,) = value(
        f"m = {COMPETITION}; s = {system}; print([stability(s), equilibria(s, box=[0.05, 1e5])])"
    )
    assert np.allclose(got["state"], dense["state"])
    assert got["radius"] == pytest.approx(dense["radius"], rel=1e-10)


def test_threads_change_no_bit(run):
    cell = f"""sys = metapopulation({FLOW}, network("scale-free", 2100, balanced=true), mu=[0.1, 9])
    print(stability(sys, b=each(60, 65)).growth)"""
    assert run(cell, env={"OMP_NUM_THREADS": 1}) == run(cell, env={"OMP_NUM_THREADS": 2})


@pytest.mark.slow
def test_a_crowded_edge_is_exact_where_the_whole_matrix_fits(value):
    got = value(f"print(stability(metapopulation({FLOW}, {network('ring', SITES)}, mu=[0.1, 10])))")
    want = flow_eigenvalues(got["state"], [0.1, 10], spectrum("ring", SITES)).real.max()
    assert got["growth"] == pytest.approx(want, abs=1e-10)


@pytest.mark.slow
def test_what_does_not_converge_is_solved_densely_or_fails_its_point(value, error):
    system = f"metapopulation({FLOW}, {{}}, mu=[0.1, 10])".format
    got = value(f"print(stability({system(network('one way', SITES))}))")
    want = flow_eigenvalues(got["state"], [0.1, 10], spectrum("one way", SITES)).real.max()
    assert got["growth"] == pytest.approx(want, abs=1e-10)
    large = system(network("one way", 2100))
    assert "still uncertain by" in error(f"stability({large})")
    assert value(f"print(stability({large}, mu[1]=each(0.1, 10)).status)") == ["failed", "ok"]


def test_what_needs_a_matrix_is_refused(error):
    system = 'metapopulation(model("ricker"), network("small-world", 5000{}), mu=0.3)'.format
    assert "use stability" in error(f"equilibria({system(', balanced=true')})")
    assert "past the limit of 4096" in error(f"stability({system('')})")
