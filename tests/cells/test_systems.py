"""Models, networks and analyses against NumPy, closed forms and the theses' numbers."""

import numpy as np
import pytest
from numpy.testing import assert_allclose


def rivals(x, y, r1=3.5, r2=3.8):
    return [x * np.exp(r1 * (1 - x) - 1.2 * y), y * np.exp(r2 * (1 - y) - x)]


def two_ages(r0, phi):
    def step(x1, x2):
        w = r0 * (0.3 * x1 + 0.7 * x2 / 0.6)
        return [w * phi(0.5 * w), 0.6 * x1]

    return step


AGES = '"two_ages", H=0.8, m1=0.3, p1=0.6, alpha=0.5, beta=2.5, recruitment='
MODELS = {
    '"ricker", r=2.3': (1, lambda x: [x * np.exp(2.3 * (1 - x))]),
    '"logistic", a=3.3': (1, lambda x: [3.3 * x * (1 - x)]),
    '"competition", r1=3.5, r2=3.8, beta1=1.2, beta2=1': (2, rivals),
    '"predator_prey", r=2, d=0.7, gamma=0.6': (
        2,
        lambda h, p: [h * np.exp(2 * (1 - h - p)), p * (0.6 + 0.7 * h)],
    ),
    '"lpa", b=7, c_ea=0.1, c_pa=0.2, c_el=0.3, eta_l=0.4, eta_a=0.55': (
        3,
        lambda x, p, a: [
            7 * a * np.exp(-0.1 * a - 0.3 * x),
            0.6 * x,
            p * np.exp(-a / 5) + 0.45 * a,
        ],
    ),
    '"leslie", g=[0.5, 2], p=[0.3]': (2, lambda x, y: [0.5 * x + 2 * y, 0.3 * x]),
    AGES + '"ricker"': (2, two_ages(np.exp(0.8), lambda w: np.exp(-w))),
    AGES + '"beverton-holt"': (2, two_ages(5, lambda w: 1 / (1 + w))),
    AGES + '"hassell"': (2, two_ages(0.68**-2.5, lambda w: (1 + w) ** -2.5)),
}


def jacobian(step, state):
    """By complex steps, which are exact to rounding."""
    nudges = 1e-30j * np.eye(state.size).reshape(-1, *state.shape)
    return np.array([np.imag(step(state + nudge)).ravel() for nudge in nudges]).T * 1e30


def as_complex(values):
    return np.array([complex(*v) if isinstance(v, list) else v for v in values])


@pytest.mark.parametrize("model", MODELS)
def test_a_model_steps_and_rests(model, value):
    size, rule = MODELS[model]
    state = np.array([0.3, 0.7, 0.2][:size])
    typed = state.tolist() if size > 1 else 0.3
    got, rests = value(f"m = model({model}); print([evaluate(m, {typed}), equilibria(m)])")
    assert_allclose(np.ravel(got["next"]), rule(*state), rtol=1e-13)
    assert_allclose(got["jacobian"], jacobian(lambda x: rule(*x), state), atol=1e-13)
    assert rests
    for rest in rests:
        x = np.ravel(rest["state"]).astype(float)
        assert_allclose(rule(*x), x, atol=1e-12)
        radius = max(abs(np.linalg.eigvals(jacobian(lambda x: rule(*x), x))))
        assert (rest["radius"], rest["stable"]) == (pytest.approx(radius), radius < 1)


def test_fields_and_copies(value):
    cell = 'm = model("lpa", b=5); print([m.name, m.components, m(b=6).b, m.b, models().name])'
    *got, names = value(cell)
    assert got == ["lpa", ["larvae", "pupae", "adults"], 6, 5]
    assert {model.split('"')[1] for model in MODELS} | {"fuzzy_logistic"} <= set(names)


def test_fuzzy_numbers_and_their_images(value):
    shapes = "triangle(0, 1, 3), trapezoid(0, 1, 2, 4), interval(1, 2), "
    shapes += "fuzzy([[0, 0, 8], [0.5, 2, 4], [1, 3, 3]])"
    assert value(f"print(level([{shapes}], 0.25))") == [[0.25, 2.5], [0.25, 3.5], [1, 2], [1, 6]]
    got = value(
        'm = model("fuzzy_logistic", a=triangle(2, 3, 4), levels=3)\n'
        "print(simulate(m, start=triangle(0.1, 0.3, 0.7), steps=1).final.levels)"
    )
    assert_allclose(got, [[0, 0.18, 1], [0.5, 2.5 * 0.16, 3.5 / 4], [1, 0.63, 0.63]])


SHIFT = np.roll(np.eye(5), 1, axis=0)
RING, GLOBAL = (SHIFT + SHIFT.T) / 2, (1 - np.eye(5)) / 4
BIPARTITE = np.block(
    [[np.zeros((3, 3)), np.ones((3, 2)) / 3], [np.ones((2, 3)) / 2, 0 * np.eye(2)]]
)
UNEVEN = np.arange(25.0).reshape(5, 5) * [1, 1, 0, 1, 1]
NETWORKS = {
    'network("ring", 5)': RING,
    'network("ring", 5, oneway=true)': SHIFT,
    'network("ring", 5, neighbours=2)': GLOBAL,
    'network("global", [3, 2])': GLOBAL,
    'network("bipartite", [3, 2])': BIPARTITE,
    'mix(network("ring", 5), network("global", 5), weight=0.3)': 0.3 * RING + 0.7 * GLOBAL,
    f"network({UNEVEN.tolist()}, normalise=true)": UNEVEN / np.maximum(UNEVEN.sum(0), 1),
}


@pytest.mark.parametrize("net", NETWORKS)
def test_a_metapopulation_against_its_dense_matrix(net, value):
    c, mu = NETWORKS[net], np.array([0.3, 0.2])
    r1 = np.array([3.5, 3.5, 1.5, 3.5, 3.5])

    def step(x):
        x = np.transpose(rivals(*x.T, r1=r1))
        for leaving in [mu, mu * [0, 1]]:
            x = x - x * leaving * c.sum(0)[:, None] + c @ (x * leaving)
        return x

    x = np.linspace(0.1, 1, 10).reshape(5, 2)
    matrix, spectrum, run, one = value(
        f"net = {net}; x = {x.tolist()}\n"
        'sys = metapopulation(model("competition"), net, mu=[0.3, 0.2], moves=[1, 2])\n'
        "print([net.matrix, spectrum(net), simulate(sys, site[3].r1=1.5, start=x, steps=2),"
        "evaluate(sys(site[3].r1=1.5), x)])"
    )
    assert_allclose(matrix, c, atol=1e-15)
    assert_allclose(np.poly(as_complex(spectrum)), np.poly(c), atol=1e-12)
    assert run["time"] == [0, 1, 2]
    assert_allclose(run["states"], [x, step(x), step(step(x))], rtol=1e-12)
    assert_allclose(one["jacobian"], jacobian(step, x), atol=1e-12)


def test_a_driver_steps_before_each_migration(value):
    x, weight = np.linspace(0.2, 1, 5), 0.3
    got = value(
        'net = mix(network("ring", 5), network("global", 5), 0.3, driver=model("logistic"))\n'
        'sys = metapopulation(model("ricker", r=2), net, mu=0.4)\n'
        f"print(simulate(sys, driver.a=3.9, start={x.tolist()}, steps=3).final)"
    )
    for _ in range(3):
        weight *= 3.9 * (1 - weight)
        x = x * np.exp(2 * (1 - x))
        x = 0.6 * x + 0.4 * (weight * RING + (1 - weight) * GLOBAL) @ x
    assert_allclose(got, x, rtol=1e-12)


def test_stability_against_the_whole_jacobian(value):
    got = value(
        'm = model("predator_prey", r=4, d=0.6)\n'
        'print(stability(metapopulation(m, network("ring", 5), mu=[0.95, 0.05])))'
    )
    h, p = 1 / 6, 5 / 6
    local = np.array([[1 - 4 * h, -4 * h], [0.6 * p, 1]])
    moving = np.eye(10) + np.kron(RING - np.eye(5), np.diag([0.95, 0.05]))
    radii = [max(abs(np.linalg.eigvals(a))) for a in (local, moving @ np.kron(np.eye(5), local))]
    assert_allclose([*got["state"], got["local"], got["radius"]], [h, p, *radii])


def test_the_numbers_of_the_theses(value):
    clusters, ring, period, shares = value("""
        m = model("competition", r1=3.5, r2=3.8, beta1=1.2, beta2=1)
        sys = metapopulation([m, m(r1=1.5, r2=1.8)], network("bipartite", [20, 20]), mu=[0.3, 0.2])
        ricker = model("ricker", r=2.55)
        print([sync(sys, steps=20000).numbers,
               sync(metapopulation(ricker, network("ring", 30), mu=0.2), steps=20000),
               attractor(ricker).period,
               histogram(ricker, bins=500, range=[0, 5], steps=1000).shares])""")
    assert_allclose(clusters, [0.3650, 0.4558], atol=1e-4)
    got = [ring[name] for name in ["parallel", "factor", "number"]]
    assert_allclose(got, [0.9001, 0.99563, 0.8962], atol=1e-4)
    assert period == 4
    assert {k: s for k, s in enumerate(shares) if s} == dict.fromkeys([22, 34, 160, 183], 0.25)


PAIR = 'sys = metapopulation(model("competition"), network("global", [3, 2]))\n'


def test_starts_and_noise(value):
    starts = [
        "start=[1, 2]",
        "start=[1, 2], seed=2",
        "start=[[1, 2], [3, 4]], noise=0",
        "start=[[k, k] for k in 1..5]",
        "start=[1, 2], start[2]=5, cluster[2].start=[7, 8], site[5].start[1]=9, noise=0",
    ]
    runs = ", ".join(f"simulate(sys, steps=0, {start}).final" for start in starts)
    noisy, other, by_cluster, by_site, edited = value(f"{PAIR}print([{runs}])")
    assert_allclose(noisy, [[1, 2]] * 5, rtol=0.01)
    assert len(np.unique([noisy, other])) == 20
    assert by_cluster == [[1, 2]] * 3 + [[3, 4]] * 2
    assert by_site == [[k, k] for k in range(1, 6)]
    assert edited == [[1, 5]] * 3 + [[7, 8], [9, 8]]


def test_selections(value):
    states, chosen, clusters, total, diagram = value(
        PAIR + "run = simulate(sys, steps=3)\n"
        'print([run.states, values(run, show="y", only=2..4), values(run, by="cluster"),'
        'values(run, by="total", show=1),'
        'bifurcation(sys, r1=each(3.5), transient=0, steps=3, show="y", only=[5, 1]).points[1]])'
    )
    x = np.array(states)
    assert chosen == x[:, 1:4, 1].tolist()
    assert_allclose(clusters, np.stack([x[:, :3].sum(1), x[:, 3:].sum(1)], axis=1))
    assert_allclose(total, x[:, :, 0].sum(1))
    assert diagram == x[1:, [4, 0], 1].tolist()


BAD_INPUT = {
    'model("rickr")': ["Did you mean ricker", "models()"],
    'model("ricker", r=-1)': ["r = -1 is out of range", "at least 0"],
    'model("competition", beta=1)': ["no parameter beta", "r1, r2, beta1 and beta2"],
    'model("ricker", r=1..2)': ["sweeps only in an analysis"],
    'model("ricker", r=span(1, 2, 3))': ["sweeps only in an analysis"],
    'model("two_ages", recruitment="hasell")': ["Did you mean hassell"],
    'model("leslie", g=[1, 2])': ["one shorter", "set both"],
    "triangle(1, 0, 2)": ["must be in order"],
    "network([[0, 1], [0.5, 0]])": ["olumn 1", "0.5", "normalise"],
    "network([[0, 1]])": ["must be square"],
    "network([[2, 1], [-1, 0]])": ["-1"],
    'mix(network("ring", 3), network("ring", 4))': ["3", "4", "sites"],
    'network("ring", 10^7 + 1)': ["10^7"],
    'network("ring", [10^7, 1])': ["10^7"],
    "sys(mu=1.5)": ["mu = 1.5", "between 0 and 1"],
    "sys(site[6].r1=1)": ["no site 6", "1 to 5"],
    "sync(sys, site[2].r1=1)": ["not invariant"],
    "lyapunov(sys, r1=[1, 2])": ["each("],
    "lyapunov(sys, stps=3)": ["Did you mean steps"],
    "lyapunov(sys, r1=1..2, r2=1..2, mu=0..1)": ["at most two ranges"],
    "lyapunov(sys, r1=span(-2, -1, 3))": ["out of range"],
    "simulate(sys, start=[1, 2, 3])": ["a list of 2", "5 sites"],
    "simulate(sys, steps=10^11)": ["memory", "every"],
    "simulate(sys, r1=span(0, 1, 10^5), r2=span(0, 1, 10^4))": ["10^8"],
    "simulate(sys, seed=1..10^12)": ["10^8"],
    "lyapunov(sys, steps=3, option.steps=4)": ["given twice"],
    "bifurcation(sys)": ["needs a range"],
}


@pytest.mark.parametrize("cell", BAD_INPUT)
def test_bad_input_names_cause_and_remedy(cell, error):
    message = error(PAIR + cell).replace(cell, "")
    assert [part for part in BAD_INPUT[cell] if part not in message] == [], message
