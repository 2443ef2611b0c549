"""The matrix and the spectrum of every kind of network, and migration over them."""

import itertools
import json
import math
import signal
import subprocess
import time

import numpy as np
import pytest
from numpy.testing import assert_allclose


def call(kind, sites=None, **options):
    given = [json.dumps(kind)] + ([] if sites is None else [json.dumps(sites)])
    return f"network({', '.join(given + [f'{k}={json.dumps(v)}' for k, v in options.items()])})"


def shares(links, balanced):
    """The network of a matrix of link weights."""
    degrees = links.sum(axis=0)
    if balanced:
        scaled = links / (degrees.max() or 1)
        return scaled + np.diag(1 - scaled.sum(axis=0))
    return links / np.where(degrees > 0, degrees, 1)


def lattice(shape, periodic=False):
    cells = np.array(list(itertools.product(*map(range, shape))))
    apart = np.abs(cells[:, None] - cells)
    if periodic:
        apart = np.minimum(apart, np.array(shape) - apart)
    return 1.0 * (apart.sum(axis=2) == 1)


def weighted(sizes, kappa):
    cluster = np.repeat(range(len(sizes)), sizes)
    return np.where(cluster[:, None] == cluster, kappa, 1.0) * (1 - np.eye(len(cluster)))


def known_networks(balanced):
    def case(links, *arguments, **options):
        return call(*arguments, **options, balanced=balanced), shares(links, balanced)

    for n in (1, 2, 3, 4, 7):
        star = np.zeros((n, n))
        star[0, 1:] = star[1:, 0] = 1
        yield case(lattice([n]), "line", n)
        yield case(np.eye(n, k=-1), "line", n, oneway=True)
        # A lone site keeps its emigrants, whether its entry reads 0 or 1.
        if n > 1 or not balanced:
            yield case(star, "star", n)
            yield case(lattice([n], True), "ring", n)
            yield case(np.roll(np.eye(n), 1, axis=0) * (n > 1), "ring", n, oneway=True)
            yield case(1 - np.eye(n), "global", n)
        yield case(1 - np.eye(n), "random", n, p=1)
        yield case(np.zeros((n, n)), "random", n, p=0)
    wide = sum(np.roll(np.eye(8), k, axis=0) for k in (-2, -1, 1, 2))
    yield case(wide, "ring", 8, neighbours=2)
    yield case(wide, "small-world", 8, p=0)
    shapes = [
        [1],
        [2],
        [5],
        [1, 1],
        [1, 4],
        [2, 2],
        [2, 3],
        [4, 3],
        [2, 1, 3],
        [3, 4, 2],
        [3, 3, 3],
    ]
    for shape, periodic in itertools.product(shapes, (False, True)):
        yield case(lattice(shape, periodic), "lattice", shape=shape, periodic=periodic)
    yield case(lattice([3, 4]), "lattice", 12)
    for sizes in ([1, 1], [1, 2], [5, 3], [3, 1, 4]):
        for kappa in (0, 0.25, 1, 4):
            yield case(weighted(sizes, kappa), "weighted", sizes, kappa=kappa)
        links = weighted(sizes, 0)
        yield case(
            links if balanced else links / np.repeat(sizes, sizes)[:, None], "bipartite", sizes
        )


def as_complex(values):
    return np.array([complex(*z) if isinstance(z, list) else z for z in values], dtype=complex)


def assert_spectrum(values, matrix, name):
    """Power sums fix the eigenvalues, and stay accurate where the matrix is defective."""
    values = as_complex(values)
    assert len(values) == len(matrix), name
    assert all(np.diff(values.real) <= 0), name
    powers = range(1, len(matrix) + 1)
    traces = [np.trace(np.linalg.matrix_power(matrix, k)) for k in powers]
    assert_allclose([np.sum(values**k) for k in powers], traces, atol=1e-9, err_msg=name)


def describe(value, names):
    return value(f"print([[net.matrix, spectrum(net)] for net in [{', '.join(names)}]])")


@pytest.mark.parametrize("balanced", [False, True])
def test_matrices_and_spectra(balanced, value):
    names, matrices = zip(*known_networks(balanced), strict=True)
    for name, want, (got, values) in zip(names, matrices, describe(value, names), strict=True):
        assert_allclose(got, want, atol=1e-14, err_msg=name)
        assert_spectrum(values, want, name)


def test_mixes_of_every_pair(value):
    plain = [call(kind, 6) for kind in ("ring", "line", "global", "star", "lattice", "random")]
    plain += [call(kind, [2, 4]) for kind in ("bipartite", "weighted")]
    plain += [call(kind, 6, oneway=True) for kind in ("ring", "line")]
    matrices = {n: np.array(m) for n, (m, _) in zip(plain, describe(value, plain), strict=True)}
    pairs = list(itertools.product(plain, plain))
    names = [f"mix({a}, {b}, weight=0.3)" for a, b in pairs]
    for name, (a, b), (got, values) in zip(names, pairs, describe(value, names), strict=True):
        want = 0.3 * matrices[a] + 0.7 * matrices[b]
        assert_allclose(got, want, atol=1e-14, err_msg=name)
        assert_spectrum(values, want, name)


@pytest.mark.parametrize("balanced", [False, True])
def test_links_that_run_both_ways_have_real_spectra(balanced, value):
    names = [call("lattice", shape=s, balanced=balanced) for s in ([6, 6], [4, 4, 4], [9, 9])]
    for kind, seed in itertools.product(("small-world", "random", "scale-free"), range(4)):
        names.append(call(kind, 40, seed=seed, balanced=balanced))
    names += [call("scale-free", 60, links=1, seed=s, balanced=balanced) for s in range(4)]
    names += [call("weighted", [3] * 8, balanced=balanced), call("bipartite", [2] * 12)]
    for name, (matrix, values) in zip(names, describe(value, names), strict=True):
        assert np.ndim(values) == 1, name
        assert_allclose(values, np.sort(np.linalg.eigvals(matrix).real)[::-1], atol=1e-9)


def links_of(value, name):
    plain, balanced = value(f"net = {name}\nprint([net.matrix, net(balanced=true).matrix])")
    links = 1.0 * (np.array(plain) > 0)
    assert (links == links.T).all()
    assert links.trace() == 0
    assert_allclose(plain, shares(links, False), atol=1e-14)
    assert_allclose(balanced, shares(links, True), atol=1e-14)
    return links


def test_random_links_are_binomial(value):
    degrees = links_of(value, call("random", 300, p=0.1)).sum(axis=0)
    assert degrees.sum() / 2 == pytest.approx(4485, abs=4 * math.sqrt(4485 * 0.9))
    assert degrees.var() == pytest.approx(299 * 0.09, rel=0.3)
    drawn = value('print([network("random", 4, p=0.3, seed=s).matrix for s in 1..1000])')
    assert_allclose((np.array(drawn) > 0).mean(axis=0), 0.3 * (1 - np.eye(4)), atol=0.06)


def test_a_small_world_rewires_its_share_of_a_ring(value):
    links = links_of(value, call("small-world", 300, neighbours=3, p=0.2))
    kept = sum(np.roll(links, k, axis=1).trace() for k in (1, 2, 3))
    assert links.sum() == 1800
    assert kept == pytest.approx(720, abs=4 * math.sqrt(900 * 0.16))
    assert links_of(value, call("small-world", 3, p=1)).sum() == 6


def test_scale_free_degrees_follow_the_power_law(value):
    degrees = links_of(value, call("scale-free", 500, links=2)).sum(axis=0)
    assert degrees.sum() == 2 * 2 * 498
    for k in (2, 3, 4):
        assert np.mean(degrees == k) == pytest.approx(12 / (k * (k + 1) * (k + 2)), abs=0.06)
    assert degrees.max() > 25
    assert links_of(value, call("scale-free", 2)).sum() == 2


@pytest.mark.parametrize("kind", ["small-world", "random", "scale-free"])
def test_the_seed_decides_the_links(kind, value):
    a, b, c = value(f'print([network("{kind}", 30, seed=s).matrix for s in [5, 5, 6]])')
    assert a == b != c


STILL = 'm = model("leslie", g=[0, 1], p=[1])\n'  # swaps its two components, and so keeps totals
KINDS = [call(k, 6) for k in ("ring", "line", "global", "star", "lattice", "small-world")] + [
    call("random", 6, p=0.25, seed=3),
    call("scale-free", 6, balanced=True),
    call("line", 6, oneway=True),
    call("ring", 6, oneway=True, neighbours=2),
    call("bipartite", [1, 2, 3]),
    call("weighted", [2, 4], balanced=True),
    f"mix({call('line', 6, oneway=True)}, {call('star', 6)}, weight=0.3)",
]


def move(matrix, mu):
    """What does not reach a site has not left."""
    return np.diag(1 - mu * np.sum(matrix, axis=0)) + np.array(matrix) * mu


@pytest.mark.parametrize("net", KINDS)
def test_migration_is_the_matrix_and_keeps_totals(net, value):
    rng = np.random.default_rng(1)
    x, mu = rng.random((6, 2)), rng.random((6, 2))
    matrix, got = value(
        f"{STILL}s = metapopulation(m, {net}, mu={mu.tolist()}, moves=[1, 3])\n"
        f"print([{net}.matrix, evaluate(s, {x.tolist()}).next])"
    )
    want = [np.linalg.matrix_power(move(matrix, mu[:, c]), 1 + 2 * c) @ x[:, 1 - c] for c in (0, 1)]
    assert_allclose(got, np.transpose(want), atol=1e-13)
    assert_allclose(np.sum(got, axis=0), x.sum(axis=0)[::-1], atol=1e-13)


@pytest.mark.parametrize("net", KINDS)
@pytest.mark.parametrize("even", [False, True])
def test_two_scales_are_the_dense_formula_and_keep_totals(net, even, value):
    rng = np.random.default_rng(2)
    x, spread = rng.random((18, 2)), np.full((3, 3), 1 / 3) if even else rng.random((3, 3)) / 3
    if not even:
        spread[:, 1] = 0
    matrix, got = value(
        f'{STILL}g = metapopulation(m, network("line", 3), mu=[0.2, 0.6], moves=[2, 1])\n'
        f"s = metapopulation(g, {net}, mu=[0.7, 0.4], moves=[1, 2]"
        f"{'' if even else f', spread={spread.tolist()}'})\n"
        f"print([{net}.matrix, evaluate(s, {x.tolist()}).next])"
    )
    power, want = np.linalg.matrix_power, []
    for c, (m, mu) in enumerate([(0.2, 0.7), (0.6, 0.4)]):
        within = np.kron(np.eye(6), power(move(shares(lattice([3]), False), m), 2 - c))
        leaving = np.kron(np.sum(matrix, axis=0), mu * spread.sum(axis=0))
        between = np.diag(1 - leaving) + np.kron(matrix, mu * spread)
        want.append(power(between, 1 + c) @ within @ x[:, 1 - c])
    assert_allclose(np.sum(got, axis=0), x.sum(axis=0)[::-1], atol=1e-13)
    assert_allclose(got, np.transpose(want), atol=1e-13)


def test_relabelling_sites_changes_nothing(value):
    rng = np.random.default_rng(3)
    links, x, mu, r = rng.random((5, 5)), rng.random((5, 2)), rng.random((5, 2)), 1 + rng.random(5)

    def answers(order):
        return value(
            f"net = network({links[np.ix_(order, order)].tolist()}, normalise=true)\n"
            f'ms = [model("competition", r1=r, r2=1.5, beta1=0.3) for r in {r[order].tolist()}]\n'
            f"s = metapopulation(ms, net, mu={mu[order].tolist()})\n"
            f"print([simulate(s, steps=20, start={x[order].tolist()}).final, stability(s).radius])"
        )

    order = rng.permutation(5)
    (final, radius), (moved, same) = answers(np.arange(5)), answers(order)
    assert_allclose(moved, np.array(final)[order], atol=1e-12)
    assert same == pytest.approx(radius, abs=1e-8)


LARGE = ["line", "lattice", "star", "small-world", "scale-free", "random"]


@pytest.mark.parametrize("kind", LARGE)
def test_a_million_sites_stay_sparse_and_can_be_interrupted(kind, metapop):
    net = call(kind, 10**6, balanced=True, **({"p": 4e-6} if kind == "random" else {}))
    cell = (
        f's = metapopulation(model("ricker", r=1), {net}, mu=0.3)\n'
        "print(sum(simulate(s, steps=1, start=1, noise=0).final))\n"
        "sync(s, transient=10^12)"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([metapop, "-e", cell], **pipes) as process:
        try:
            assert float(process.stdout.readline()) == pytest.approx(10**6)
            time.sleep(0.2)
            process.send_signal(signal.SIGINT)
            _, complaint = process.communicate(timeout=60)
        finally:
            process.kill()
    assert process.returncode == 1, complaint
    assert "nterrupted" in complaint


RICKER = 'm = model("ricker"); ring = network("ring", 4); g = metapopulation(m, ring, mu=0.1)\n'
BAD = [
    ('metapopulation([m, m, m], network("global", [2, 2]))', ["3", "2", "4"]),
    ('network("bipartite", 6)', ["bipartite", "two clusters"]),
    ('network("weighted", [2, 2], kappa=-1)', ["kappa"]),
    ('network("random", 5, p=1.5)', ["p = 1.5"]),
    ('network("scale-free", 3, links=3)', ["links"]),
    ('network("small-world", 4, neighbours=2)', ["neighbours"]),
    ('network("lattice", 7, shape=[2, 3])', ["shape", "7"]),
    ('network("lattice", shape=[2, 2, 2, 2])', ["dimensions"]),
    ('network("lattice", shape=[])', ["shape"]),
    ('network("lattice", shape=[10^4, 10^4])', ["10^7"]),
    ('network("random", 10^7, p=0.5)', ["network", "fewer"]),
    ('network("star", 4, balanced=1)', ["balanced"]),
    ("mix(ring, ring, weight=1.2)", ["weight"]),
    ('mix(ring, network("ring", 5))', ["4", "5"]),
    (
        'simulate(metapopulation(m, mix(ring, network("global", 4), driver=m(r=3))), steps=50)',
        ["weight"],
    ),
    ("metapopulation(m, ring, mu=1.5)", ["mu = 1.5"]),
    ("metapopulation(g, ring, mu=-0.1)", ["mu = -0.1"]),
    ("metapopulation(g, ring, mu=0.1)(inner.mu=2)", ["mu = 2"]),
    ("metapopulation(g, ring, spread=[[1, 0], [0, 1]])", ["spread", "4 by 4"]),
    ("metapopulation(g, ring, mu=0.5, spread=[[1, 1, 1, 1] for i in 1..4])", ["spread", "mu"]),
    ("metapopulation(g, ring, spread=[[-1, 0, 0, 0] for i in 1..4])", ["spread", "negative"]),
    ("metapopulation(metapopulation(g, ring), ring)", ["two scales"]),
    ("metapopulation(g, ring)(site[2].r=2)", ["inner.site[2].r"]),
    ('sync(g, of="groups")', ["groups"]),
]


@pytest.mark.parametrize(("cell", "words"), BAD)
def test_bad_input_is_named(cell, words, error):
    # The cell is quoted beside the complaint, and would supply the words by itself.
    complaint = error(RICKER + cell).replace(cell, "")
    assert all(word in complaint for word in words), complaint


def test_a_flow_is_no_driver(error):
    cell = 'r = network("ring", 4); mix(r, r, driver=define("dw/dt = w * (1 - w)"))'
    assert "driver must be a map" in error(cell)
