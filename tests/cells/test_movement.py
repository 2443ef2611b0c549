"""Sites that set their own emigration and have a capacity, through a plugin made here."""

import json

import numpy as np
import pytest

SOURCE = """
#include <metapop/plugin.h>
MP_RULE(step) {
    MP_NEXT(0) = MP_STATE(0) * (1 - 0.1 * MP_STATE(1) / (1 + MP_STATE(1)));
    MP_NEXT(1) = 0.9 * MP_STATE(1);
}
MP_RULE(leave) {
    MP_NEXT(0) = (0.2 + MP_STATE(1)) / (1 + MP_STATE(1));
    MP_NEXT(1) = 0.9 / (1 + 0.1 * MP_STATE(0));
}
MP_RULE(hold) {
    MP_NEXT(0) = MP_PARAMETER(0);
    MP_NEXT(1) = 2 * MP_PARAMETER(0);
}
static const mp_component components[] = {{"x", 0.1}, {"y", 0.1}, {0}};
static const mp_parameter parameters[] = {{.name = "K", .value = 1, .high = INFINITY}, {0}};
static const mp_model both = {.name = "both", .components = components, .parameters = parameters,
    .step = step, .abilities = (const mp_ability[]){
        {MP_MOVEMENT, &(const mp_movement_ability){leave, hold}}, {0}}};
static const mp_model bounded = {.name = "bounded", .components = components,
    .parameters = parameters, .step = step, .abilities = (const mp_ability[]){
        {MP_MOVEMENT, &(const mp_movement_ability){NULL, hold}}, {0}}};
MP_PLUGIN("crowded", &both, &bounded);
"""
NETWORKS = [
    'network("ring", 7)',
    'network("ring", 7, oneway=true)',
    'network("line", 7, oneway=true)',
    'network("line", 7, balanced=true)',
    'network("global", 7)',
    'network("weighted", [2, 5], kappa=3)',
    'network("bipartite", [1, 6])',
    'network("star", 7)',
    'mix(network("ring", 7, oneway=true), network("scale-free", 7), weight=0.3)',
]


@pytest.fixture(scope="module")
def loaded(build_plugin, tmp_path_factory):
    path = build_plugin(SOURCE, tmp_path_factory.mktemp("plugins") / "crowded.so")
    return f'load_plugin("{path}");\n'


def move(grown, shares, capacity, matrix):
    """Every flow into an overfull site shrinks in proportion, again and again."""
    flows = matrix * (shares * grown)
    np.fill_diagonal(flows, 0)
    for _ in range(5000):
        now = grown - flows.sum(axis=0) + flows.sum(axis=1)
        over = now - capacity > 1e-15
        if not over.any():
            break
        flows[over] *= 1 - ((now - capacity)[over] / flows.sum(axis=1)[over])[:, None]
    return now


def generation(state, capacity, matrix, own, moves):
    x, y = state[:, 0] * (1 - 0.1 * state[:, 1] / (1 + state[:, 1])), 0.9 * state[:, 1]
    for turn in range(max(moves)):
        shares = np.where(own, [(0.2 + y) / (1 + y), 0.9 / (1 + 0.1 * x)], [[0.8], [0.5]])
        x = move(x, shares[0], capacity, matrix) if turn < moves[0] else x
        y = move(y, shares[1], 2 * capacity, matrix) if turn < moves[1] else y
    return np.stack([x, y], axis=1)


@pytest.mark.parametrize("net", NETWORKS)
def test_saturation_and_its_derivative_follow_the_stated_rule(loaded, value, net):
    rng = np.random.default_rng(len(net))
    capacity, own = rng.uniform(0.2, 3, 7), np.arange(7) % 3 > 0
    state = np.outer(capacity, [1, 2]) * rng.uniform(0.7, 1, (7, 2))
    models = ", ".join(
        f'model("{"both" if sets else "bounded"}", K={k})'
        for k, sets in zip(capacity, own, strict=True)
    )
    matrix, found = value(
        f"{loaded}net = {net}; sys = metapopulation([{models}], net, mu=[0.8, 0.5], moves=[1, 2])\n"
        f"print([net.matrix, evaluate(sys, {json.dumps(state.tolist())})])"
    )

    def step(at):
        return generation(at.reshape(7, 2), capacity, np.array(matrix), own, (1, 2)).ravel()

    after, room = np.array(found["next"]), np.outer(capacity, [1, 2])
    assert after.ravel() == pytest.approx(step(state), abs=1e-12)
    assert (after <= room).all()
    assert (after == room).any()
    assert after[:, 1].sum() == pytest.approx(0.9 * state[:, 1].sum(), abs=1e-12)
    nudges = 1e-6 * np.eye(14)
    slopes = [(step(state.ravel() + h) - step(state.ravel() - h)) / 2e-6 for h in nudges]
    assert found["jacobian"] == pytest.approx(np.transpose(slopes), abs=1e-6)


@pytest.mark.parametrize("spread", [None, [[0.5, 0.1, 0], [0.2, 0.3, 0], [0, 0.6, 0.9]]])
@pytest.mark.parametrize(
    "terms",
    [
        {'network("ring", 4)': 1},
        {'network("line", 4, oneway=true)': 1},
        {'network("star", 4, balanced=true)': 1},
        {'network("line", 4, oneway=true)': 0.3, 'network("global", 4)': 0.7},
    ],
)
def test_full_sites_turn_back_migrants_from_other_groups(loaded, value, terms, spread):
    capacity = np.array([0.5, 2, 1])
    room = np.outer(np.tile(capacity, 4), [1, 2])
    state = room * np.random.default_rng(1).uniform(0.7, 1, (12, 2))
    net = f"mix({', '.join(terms)}, weight=0.3)" if len(terms) > 1 else next(iter(terms))
    within, matrices, found, swept = value(
        f'{loaded}ring = network("ring", 3, oneway=true)\n'
        f'group = metapopulation([model("both", K=k) for k in {capacity.tolist()}], ring)\n'
        f"sys = metapopulation(group, {net}, mu=[0.8, 0.5], moves=[2, 1]"
        f"{f', spread={spread}' if spread else ''})\n"
        f"state = {state.tolist()}\n"
        f"print([ring.matrix, [n.matrix for n in [{', '.join(terms)}]], evaluate(sys, state),"
        " evaluate(sys, state, mu[1]=span(0, 0.8, 9)).next[9]])"
    )
    # Where nobody leaves a group, nothing flows.
    between = sum(
        weight * np.kron(matrix, spread or np.full((3, 3), 1 / 3))
        for weight, matrix in zip(terms.values(), matrices, strict=True)
    )

    def step(at):
        x, y = generation(at.reshape(12, 2), room[:, 0], np.kron(np.eye(4), within), True, (1, 1)).T
        x = move(move(x, 0.8, room[:, 0], between), 0.8, room[:, 0], between)
        return np.stack([x, move(y, 0.5, room[:, 1], between)], axis=1).ravel()

    after = np.array(found["next"])
    assert after.ravel() == pytest.approx(step(state), abs=1e-12)
    assert (after <= room).all()
    assert (after == room).any()
    assert swept == found["next"]
    nudges = 1e-6 * np.eye(24)
    slopes = [(step(state.ravel() + h) - step(state.ravel() - h)) / 2e-6 for h in nudges]
    assert found["jacobian"] == pytest.approx(np.transpose(slopes), abs=1e-6)


def test_a_long_row_of_full_sites_sends_everyone_back(loaded, value):
    after = value(
        f'{loaded}net = network("line", 300, oneway=true)\n'
        'sys = metapopulation(model("bounded"), net, mu=0.5)\n'
        "print(evaluate(sys, [[0.999, 0] for k in 1..300]).next)"
    )
    counts = np.array(after)[:, 0]
    assert counts.sum() == pytest.approx(299.7, abs=1e-10)
    assert counts[0] == pytest.approx(0.7)
    assert (counts[1:] == 1).all()


def test_nobody_is_lost_where_growth_overfills_or_there_is_no_room(loaded, value):
    after, free = value(
        f'{loaded}m = model("bounded")\n'
        'sys = metapopulation(m, network("global", 3), mu=0.5, site[3].K=0)\n'
        "start = [[3, 0], [0.9, 0], [0, 0]]\n"
        "print([evaluate(sys, start).next, evaluate(sys, start, saturation=false).next])"
    )
    assert np.array(after)[:, 0] == pytest.approx([2.9, 1, 0])
    assert np.array(free)[:, 0] == pytest.approx([1.725, 1.2, 0.975])


def test_a_swept_point_has_the_bits_of_the_point_alone(loaded, value):
    swept, alone = value(
        f'{loaded}sys = metapopulation(model("both"), network("line", 6), site[5].K=0.11)\n'
        "ks = span(0.1, 0.4, 11); ask(k) = lyapunov(sys, site[2].K=k, steps=20, transient=0)\n"
        "print([ask(ks).exponent, [ask(k).exponent for k in ks]])"
    )
    assert swept == alone


def test_the_observables_of_a_capacity(loaded, value):
    seen = value(
        f'{loaded}ms = [model("both", K=k) for k in [1, 3, 0]]\n'
        'sys = metapopulation(ms, network("ring", 3))\n'
        "print(evaluate(sys, [[1, 0.5], [1, 2], [0, 0]]))"
    )
    assert seen["capacity"] == [3, 9, 0]
    assert seen["occupancy"] == pytest.approx([0.5, 1 / 3, 0])
    assert seen["density"] == pytest.approx([0.125, 0.25, 0])
    assert seen["saturated"] == [1, 0, 0]


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ('metapopulation(model("both"), network("ring", 3), mu=0.2)', "sets its own emigration"),
        ('lyapunov(metapopulation(model("both"), network("ring", 3)), mu=0..1)', "leave mu out"),
        ('metapopulation(model("both"), network("ring", 3), saturation=2)', "true or false"),
        ('master_stability(metapopulation(model("both"), r))', "depends on the state"),
    ],
)
def test_refusals(loaded, error, code, message):
    assert message in error(f'{loaded}r = network("ring", 3); {code}')
