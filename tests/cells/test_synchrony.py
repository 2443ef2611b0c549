"""sync, master_stability and stability, against whole Jacobians written out in NumPy."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

LONG = "transient=1000, steps=20000"


def compete(x, r, beta=(0.4, 0.3)):
    """The next state and the Jacobian of growth, with the unknowns site by site."""
    e = np.exp(r * (1 - x) - np.array(beta) * x[:, ::-1])
    whole = np.diag((e * (1 - r * x)).ravel())
    own = np.arange(x.size)
    whole[own, own ^ 1] = (-np.array(beta) * x * e).ravel()
    return x * e, whole


def migration(matrix, mu, moves=(1, 1)):
    matrix = np.array(matrix)
    mu = np.broadcast_to(mu, (len(matrix), 2))
    once = [np.diag(1 - m * matrix.sum(axis=0)) + matrix * m for m in mu.T]
    return sum(
        np.kron(np.linalg.matrix_power(once[c], moves[c]), np.diag(np.eye(2)[c])) for c in (0, 1)
    )


def transverse(moving, r, leaders, start=(0.5, 0.4)):
    """The largest multiplier a step, on a cycle, of each site's difference from its leader."""
    n, period = len(leaders), 12
    x = np.broadcast_to(start, (n, 2))
    others = np.repeat(np.array(leaders) != np.arange(n), 2)
    difference = np.kron(np.eye(n) - np.eye(n)[leaders], np.eye(2))[others]
    product = np.eye(others.sum())
    for t in range(600 + period):
        grown, jacobian = compete(x, np.array(r))
        x = (moving @ grown.ravel()).reshape(n, 2)
        assert t > 0 or np.allclose(x, x[leaders]), "not invariant"
        x = x[leaders]
        if t == 599:
            first = x
        if t >= 600:
            product = difference @ (moving @ jacobian)[:, others] @ product
    assert_allclose(x, first, atol=1e-6, err_msg="not on a cycle")
    return max(abs(np.linalg.eigvals(product))) ** (1 / period)


def model(r):
    return f'model("competition", r1={r[0]}, r2={r[1]}, beta1=0.4, beta2=0.3)'


def doubly_stochastic(seed, n):
    rng = np.random.default_rng(seed)
    return sum(w * np.eye(n)[rng.permutation(n)] for w in rng.dirichlet([1, 1, 1]))


CYCLE = (2.3, 1.7)
UNEVEN = [f'network("{k}", 8' for k in ("line", "star", "lattice", "random", "scale-free")] + [
    'network("small-world", 8, p=0.5',
    'network("bipartite", [3, 5]',
    'network("weighted", [1, 3, 4]',
]
EVEN = [f"{net}, balanced=true)" for net in UNEVEN] + [
    'network("ring", 2)',
    'network("ring", 8, neighbours=2)',
    'network("ring", 7, oneway=true)',
    'network("global", 7)',
    'network("lattice", shape=[2, 3, 2], periodic=true)',
    'network("random", 4, p=0)',
    'mix(network("ring", 8, oneway=true), network("global", 8), weight=0.8)',
    'mix(network("ring", 8), network("star", 8, balanced=true))',
    'mix(network("bipartite", [4, 4]), network("star", 8, balanced=true))',
    *[f"network({doubly_stochastic(seed, 7).tolist()})" for seed in range(3)],
]


@pytest.mark.parametrize("net", EVEN, ids=range(len(EVEN)))
@pytest.mark.parametrize(("mu", "moves"), [([0.4, 0.4], [2, 2]), ([0.7, 0.2], [1, 3])])
def test_all_sites_in_step(net, mu, moves, value):
    matrix, got = value(
        f"s = metapopulation({model(CYCLE)}, {net}, mu={mu}, moves={moves})\n"
        f'print([{net}.matrix, sync(s, of="sites", start=[0.5, 0.4], {LONG})])'
    )
    want = transverse(migration(matrix, mu, moves), CYCLE, [0] * len(matrix))
    assert got["number"] == pytest.approx(want, abs=5e-4)
    assert got["stable"] == (want < 1)


@pytest.mark.parametrize("net", [*UNEVEN, 'network("line", 8, oneway=true'])
def test_uneven_rows_are_named(net, value, error):
    rows = np.array(value(f"print({net}).matrix)"))
    uneven = np.flatnonzero(abs(rows.sum(axis=1) - rows.sum(axis=0)) > 1e-9) + 1
    complaint = error(f'sync(metapopulation(model("ricker"), {net}), mu=0.3), of="sites")')
    assert "not invariant" in complaint
    assert "balanced" in complaint
    assert [int(site) for site in re.findall(r"site (\d+) \(", complaint)] == list(uneven[:6])


@pytest.mark.parametrize("change", ["site[3].r=2", "site[3].mu=0.1"])
def test_an_unlike_site_is_named(change, error):
    complaint = error(
        f'sync(metapopulation(model("ricker"), network("ring", 5), mu=0.3), {change})'
    )
    assert "not invariant" in complaint
    assert "sites 2 and 3" in complaint


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("dense", [False, True])
def test_heterogeneous_clusters(seed, dense, value):
    rng = np.random.default_rng(seed)
    sizes = rng.integers(2, 4, 2 + seed % 4).tolist()
    r, mu = rng.uniform(1.2, 2.2, (len(sizes), 2)), rng.uniform(0, 0.5, (len(sizes), 2))
    kinds = [f'network("{k}", {sizes})' for k in ("global", "bipartite", "weighted")]
    net = [*kinds, f"mix({kinds[0]}, {kinds[1]})"][seed // 2]
    net = f"network({net}.matrix, {sizes})" if dense else net
    matrix, got = value(
        f"s = metapopulation([{', '.join(map(model, r))}], {net}, mu={mu.tolist()}, moves=[2, 1])\n"
        f"print([{net}.matrix, sync(s, start=[0.5, 0.4], {LONG})])"
    )
    leaders = np.repeat(np.cumsum([0, *sizes[:-1]]), sizes)
    moving = migration(matrix, np.repeat(mu, sizes, axis=0), (2, 1))
    want = transverse(moving, np.repeat(r, sizes, axis=0), leaders)
    assert got["method"] == ("whole Jacobian" if dense else "modes")
    assert got["number"] == pytest.approx(want, abs=5e-4)
    assert len(got["numbers"]) == len(sizes)


@pytest.mark.parametrize("dense", [False, True])
def test_silva_figure_6_2(dense, value):
    net = 'network("bipartite", [20, 20, 20])'
    got = value(
        'm(a, b) = model("competition", r1=a, r2=b, beta1=1, beta2=1.2)\n'
        f"net = {f'network({net}.matrix, [20, 20, 20])' if dense else net}\n"
        "s = metapopulation([m(0.5, 1.7), m(2.7, 2.4), m(0.3, 1.6)], net, mu=0.2)\n"
        "print(sync(s, transient=1000, steps=2000).numbers)"
    )
    assert_allclose(got, [0.5536, 0.6189, 0.4910], atol=1e-3)


@pytest.mark.parametrize(
    "first", ['"ring", 6, oneway=true', '"star", 6, balanced=true', '"bipartite", [3, 3]']
)
@pytest.mark.parametrize("nested", [False, True])
def test_a_driven_weight(first, nested, value):
    group = 'metapopulation(m, network("ring", 2), mu=0.4)' if nested else "m"
    a, b, got = value(
        f'a = network({first}); b = network("global", 6); m = model("ricker", r=1.8)\n'
        'net = mix(a, b, weight=0.3, driver=model("logistic", a=3.2))\n'
        f"s = metapopulation({group}, net, mu=0.6)\n"
        f'print([a.matrix, b.matrix, sync(s, of="sites", {LONG}).number])'
    )
    cycle = (4.2 + np.array([1, -1]) * np.sqrt(4.2 * 0.2)) / 6.4
    one, two = (0.4 * np.eye(6) + 0.6 * (w * np.array(a) + (1 - w) * np.array(b)) for w in cycle)
    assert got == pytest.approx(0.8 * np.sort(abs(np.linalg.eigvals(one @ two)))[-2] ** 0.5, 5e-4)


@pytest.mark.parametrize("net", EVEN[:12], ids=range(12))
def test_master_stability_at_the_eigenvalues_is_sync(net, value):
    matrix, values, want = value(
        f"s = metapopulation({model(CYCLE)}, {net}, mu=[0.7, 0.2])\n"
        f'at(g) = master_stability(s, of="sites", real=g[1], imag=g[2], {LONG}).number\n'
        f"parts = [[real(g), imag(g)] for g in spectrum(s)]\n"
        f'print([parts, [at(g) for g in parts], sync(s, of="sites", {LONG}).number])'
    )
    assert matrix[0] == pytest.approx([1, 0])
    assert max(values[1:]) == pytest.approx(want, abs=5e-4)


def test_master_stability_of_one_species(value):
    got = value(
        's = metapopulation(model("ricker", r=1.8), network("ring", 5), mu=0.4, moves=2)\n'
        "print(master_stability(s, real=span(-1, 1, 5), imag=span(-1, 1, 3)).number)"
    )
    g = np.linspace(-1, 1, 5)[:, None] + 1j * np.linspace(-1, 1, 3)
    assert_allclose(got, 0.8 * abs(0.6 + 0.4 * g) ** 2, atol=1e-9)


@pytest.mark.parametrize("axes", ["", "real=-1..1, imag=-1..1, ", "imag=-1..1, real=-1..1, "])
def test_master_stability_marks_the_eigenvalues(axes, run):
    shown = run(
        's = metapopulation(model("ricker"), network("ring", 4, oneway=true), mu=0.4)\n'
        f"master_stability(s, {axes}transient=0, steps=10)"
    )
    (marks,) = [line for line in shown.splitlines() if "eigenvalues: 3 points" in line]
    assert "real part of the eigenvalue from -1 to 0" in marks
    assert "imaginary part from -1 to 1" in marks


def nested(inner, outer, m, mu, spread):
    whole = 0
    for c in (0, 1):
        within = np.kron(np.eye(len(outer)), (1 - m[c]) * np.eye(len(inner)) + m[c] * inner)
        leaving = np.diag(np.kron(outer.sum(axis=0), spread.sum(axis=0)))
        between = np.eye(len(within)) + mu[c] * (np.kron(outer, spread) - leaving)
        whole = whole + np.kron(between @ within, np.diag(np.eye(2)[c]))
    return whole


SPREADS = {
    "even": np.full((3, 3), 1 / 3),
    "own": np.eye(3),
    "balanced": 0.8 * doubly_stochastic(5, 3),
    "graded": np.ones((3, 1)) / [3, 6, 9],
}


@pytest.mark.parametrize(
    ("spread", "of", "outer"),
    [
        (s, of, outer)
        for s in SPREADS
        for of in ("sites", "groups")
        for outer in ('"ring", 4, oneway=true', '"random", 3, p=0')
        if (s, of) != ("graded", "sites")
    ],
)
def test_two_scales(spread, of, outer, value):
    r = np.array([CYCLE] * 3 if of == "sites" else [CYCLE, (1.5, 1.9), (1.8, 1.2)])
    given = "" if spread == "even" else f", spread={SPREADS[spread].tolist()}"
    inner, outer, got = value(
        f'a = network("line", 3, balanced=true); b = network({outer})\n'
        f"g = metapopulation([{', '.join(map(model, r))}], a, mu=[0.1, 0.3])\n"
        f"s = metapopulation(g, b, mu=[0.6, 0.3]{given})\n"
        f'print([a.matrix, b.matrix, sync(s, of="{of}", start=[0.5, 0.4], {LONG}).number])'
    )
    n = len(outer)
    moving = nested(np.array(inner), np.array(outer), (0.1, 0.3), (0.6, 0.3), SPREADS[spread])
    leaders = [0] * 3 * n if of == "sites" else [0, 1, 2] * n
    assert got == pytest.approx(transverse(moving, np.tile(r, (n, 1)), leaders), abs=5e-4)


TWO = """
both(n, alpha) = mix(network("ring", n), network("global", n), weight=alpha)
group(N, r, m) = metapopulation(model("ricker", r=r), network("ring", N), mu=m)
two(N, n, alpha, mu) = metapopulation(group(N, 3.09, 0.15), both(n, alpha), mu=mu)
graded = [[1 / (5 * i) for i in 1..5] for k in 1..5]
"""


def test_the_corrected_factors_of_the_dissertation(value):
    cases = {
        (6, 5, 1, 0.2): 0.861803,
        (6, 5, 0, 0.2): 0.75,
        (6, 5, 1, 0.5): 0.654508,
        (6, 5, 0, 0.5): 0.4625,
        (5, 9, 0, 0.5): 0.448176,
        (5, 9, 0.8, 0.85): 0.649660,
        (5, 9, 1, 0.85): 0.801138,
        (5, 3, 0, 0.95): 0.425,
    }
    got = value(f"{TWO}print([{', '.join(f'sync(two{c}, steps=10).factor' for c in cases)}])")
    assert_allclose(got, list(cases.values()), atol=1e-6)


def test_modes_inside_groups_count_where_migrants_keep_their_place(value):
    own = np.eye(5).tolist()
    got = value(f"{TWO}print(sync(two(5, 9, 0, 0.5), spread={own}, steps=20000))")
    assert got["factor"] == pytest.approx(0.8964, abs=5e-4)
    assert not got["stable"]


def test_groups_follow_their_true_common_orbit(value, error):
    system = f"{TWO}s = metapopulation(group(5, 3.09, 0.25), both(3, 0.5), spread=graded)\n"
    got = value(
        f'{system}print(sync(s, of="groups", mu=each(0.5, 0.75, 0.9), steps=50000, '
        "start=[0.7, 1.1, 1.6, 0.5, 0.3]).number)"
    )
    assert_allclose(got, [0.946, 0.594, 0.362], atol=0.01)
    assert "not invariant" in error(f'{system}sync(s, of="sites")')


def test_the_start_of_a_group_picks_its_attractor(value):
    got = value(
        f"{TWO}K(mu, x) = sync(metapopulation(group(5, 3.09, 0.03), both(3, 0), mu=mu), "
        'of="groups", start=x, transient=20000, steps=20000).number\n'
        "print([K(0.1, [1.1, 0.5, 1.5, 0.8, 0.8]), K(0.2, [1.9, 0.6, 1.3, 1.4, 0.7])])"
    )
    assert_allclose(got, [0.7562, 0.4172], atol=0.002)


def test_an_isolated_group_cannot_follow_the_others(value, error):
    system = f"{TWO}s = metapopulation(group(5, 1.8, 0.15), network([[0,1,0], [1,0,0], [0,0,0]]))\n"
    assert "not invariant" in error(f'{system}sync(s, mu=0.5, of="groups", steps=10)')
    assert value(f"{system}print(sync(s, mu=0.5, {LONG}).number)") == pytest.approx(0.8, abs=5e-4)


def test_sync_error_on_two_scales(value):
    x = np.random.default_rng(1).uniform(0.1, 2, 12).tolist()
    final, sites, groups = value(
        f"{TWO}s = two(4, 3, 0, 0.1)\n"
        f"e(of) = sync_error(s, of=of, start={x}, transient=2, steps=1).error\n"
        f'print([simulate(s, start={x}, steps=3).final, e("sites"), e("groups")])'
    )
    final = np.reshape(final, (3, 4))
    e2, e1 = (abs(final - np.roll(final, 1, axis)).mean() for axis in (0, 1))
    assert [sites, groups] == pytest.approx([(e1 + e2) / 2, e2])


def test_starts_and_names_on_two_scales(value):
    one, group, every, noisy, *sizes, changed, built = value(
        f"{TWO}s = two(3, 2, 0, 0.1)\n"
        "first(x, noise) = simulate(s, start=x, noise=noise, steps=1).states[1]\n"
        "step(s) = simulate(s, steps=3).final\n"
        "print([first(0.7, 0), first([1, 2, 3], 0), first([1, 2, 3, 4, 5, 6], 0.1),"
        " first([1, 2, 3], 0.1), len(step(s(sites=4))), len(step(s(inner.sites=5))),"
        " step(s(inner.mu=0.4, mu=0.3, r=2)),"
        " step(metapopulation(group(3, 2, 0.4), both(2, 0), mu=0.3))])"
    )
    assert (one, group, every) == ([0.7] * 6, [1, 2, 3] * 2, [1, 2, 3, 4, 5, 6])
    assert_allclose(noisy, group, rtol=0.1)
    assert len(set(noisy)) == 6
    assert sizes == [12, 10]
    assert changed == built


def test_the_seed_of_an_analysis_is_not_that_of_its_network(value):
    by_seed, by_net, alone = value(
        's(k) = metapopulation(model("ricker"), network("random", 12, seed=k, balanced=true))\n'
        "print([sync(s(1), seed=1..3).factor, sync(s(1), net.seed=1..3).factor,"
        " [sync(s(k)).factor for k in 1..3]])"
    )
    assert by_seed == [alone[0]] * 3
    assert by_net == alone
    assert len(set(alone)) == 3


def numbers_in(tree):
    if isinstance(tree, dict | list):
        return [
            x
            for item in (tree.values() if isinstance(tree, dict) else tree)
            for x in numbers_in(item)
        ]
    return [tree]


@pytest.mark.parametrize(
    "m",
    [
        'model("fuzzy_logistic", a=triangle(2.5, 2.6, 2.7), levels=3)',
        'model("lpa")',
        'model("predator_prey")',
    ],
)
def test_groups_of_one_site_are_one_scale(m, value):
    two, one = value(
        f'm = {m}; net = network("ring", 4, oneway=true)\n'
        "all(s) = [simulate(s, steps=5).final, lyapunov(s, transient=0, steps=20).exponent,"
        " sync(s, transient=0, steps=20).parallel, attractor(s, transient=0, steps=20).mean]\n"
        'print([all(metapopulation(metapopulation(m, network("ring", 1)), net, mu=0.3)),'
        " all(metapopulation(m, net, mu=0.3))])"
    )
    for got, want in zip(two, one, strict=True):
        assert numbers_in(got) == pytest.approx(numbers_in(want), rel=1e-8)


STEADY = (
    [f"metapopulation(m, {net}, mu=[0.9, 0.2], moves=[1, 2])" for net in EVEN]
    + [
        f"metapopulation(metapopulation({models}, network({inner}), mu=[0.9, 0.1]), "
        f'network("ring", 3, oneway=true), mu=[0.3, 0.8]{spread})'
        for models, inner in [("m", '"ring", 3'), ("[m, m(r1=1.2), m]", '"line", 3')]
        for spread in (
            "",
            f", spread={SPREADS['own'].tolist()}",
            f", spread={SPREADS['graded'].tolist()}",
        )
    ]
    + [
        'metapopulation([m, m(r1=1.2)], network("weighted", [3, 5]), mu=[0.3, 0.6])',
        'metapopulation(metapopulation(m, network("ring", 3), mu=0.1), network("ring", 1), mu=0.9)',
    ]
)


@pytest.mark.parametrize("system", STEADY, ids=range(len(STEADY)))
def test_equilibria_have_the_eigenvalues_of_the_whole_jacobian(system, value):
    found, (stable, at) = value(
        f"m = {model((1.9, 1.4))}; s = {system}; e = stability(s)\n"
        "print([[[q, evaluate(s, q.state)] for q in equilibria(s)], [e, evaluate(s, e.state)]])"
    )
    assert found
    for point, whole in [*found, (stable, at)]:
        values = np.linalg.eigvals(whole["jacobian"])
        state = np.broadcast_to(point["state"], np.shape(whole["next"]))
        assert_allclose(whole["next"], state, atol=1e-8)
        assert point["radius"] == pytest.approx(max(abs(values)), abs=1e-6)
        if "eigenvalues" in point:
            sizes = [np.linalg.norm(z) for z in point["eigenvalues"]]
            assert_allclose(np.sort(sizes), np.sort(abs(values)), atol=1e-5)


@pytest.mark.parametrize(
    ("system", "name", "points"),
    [
        ("two(3, 4, 0.5, 0.3)", "inner.mu", [0, 0.2, 1]),
        ("two(3, 4, 0.5, 0.3)", "inner.sites", [1, 2, 5]),
        ("two(3, 4, 0.5, 0.3)", "weight", [0, 0.4, 1]),
        ("two(3, 4, 0.5, 0.3)(spread=[[1, 0, 0], [0, 1, 0], [0, 0, 1]])", "mu", [0, 0.4, 1]),
        (
            "two(3, 4, 0.5, 0.3)(spread=[[1, 0, 0], [0, 1, 0], [0, 0, 1]])",
            "spread[1][1]",
            [0, 0.4, 1],
        ),
        ('group(8, 3, 0.4)(net=network("small-world", 8, balanced=true))', "p", [0, 0.3, 1]),
        ('group(8, 3, 0.4)(net=network("weighted", [3, 5]))', "kappa", [0, 1, 3]),
    ],
)
@pytest.mark.parametrize("field", ["sync.number", "lyapunov.exponent", "sync_error.error"])
def test_a_swept_point_equals_the_point_alone(system, name, points, field, value):
    analysis, field = field.split(".")
    swept, alone = value(
        f"{TWO}s = {system}\n"
        f"f(v) = {analysis}(s, {name}=v, transient=50, steps=200).{field}\n"
        f"print([f(each{tuple(points)}), [f(v) for v in {points}]])"
    )
    assert swept == alone


def test_the_master_stability_function_counts_every_swept_parameter(value):
    swept = value(
        'm = define("x(t+1) = x * exp(2 * (1 - x / limit))", limit=1)\n'
        'sys = metapopulation(m, network("ring", 3))\n'
        "print(master_stability(sys, limit=each(1, 2), xlim=1..2, steps=10, transient=0).swept)"
    )
    assert swept == ["limit", "real"]
