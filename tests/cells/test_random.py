"""Random parameters and starts. A one-class Leslie model shows each draw as a ratio of states."""

import math

import numpy as np
import pytest


def draws(value, law, sites=200, steps=100, extra=""):
    states = value(
        f'sys = metapopulation(model("leslie", g=[{law}], p=[]), network("ring", {sites}), mu=0)\n'
        f"print(simulate(sys, steps={steps}, start=1, noise=0{extra}).states)"
    )
    return np.array(states[1:]) / np.array(states[:-1])


def distance(sample, cdf):
    """Kolmogorov's statistic, scaled so that 1.95 is passed once in a thousand."""
    ordered = np.sort(sample.ravel())
    middles = (np.arange(ordered.size) + 0.5) / ordered.size
    return abs(np.vectorize(cdf)(ordered) - middles).max() * math.sqrt(ordered.size)


def phi(z):
    return (1 + math.erf(z / math.sqrt(2))) / 2


@pytest.mark.parametrize(
    ("law", "cdf"),
    [
        ("uniform(0.5, 2)", lambda x: (x - 0.5) / 1.5),
        ("normal(1, 0.1)", lambda x: phi((x - 1) / 0.1)),
        ("normal(0.5, 1)", lambda x: (phi(x - 0.5) - phi(-0.5)) / phi(0.5)),
    ],
)
def test_draws_have_their_law_and_are_fresh_at_each_site_and_step(value, law, cdf):
    found = draws(value, law)
    assert distance(found, cdf) < 1.95
    for a, b in [(found[1:], found[:-1]), (found[:, 1:], found[:, :-1])]:
        assert abs(np.corrcoef(a.ravel(), b.ravel())[0, 1]) < 0.03


def test_a_draw_depends_on_seed_site_and_step_alone(value):
    law = "uniform(0.5, 2)"
    many = draws(value, law, 300, 5)
    assert (draws(value, law, 3, 5) == many[:, :3]).all()
    assert draws(value, law, 3, 2, ", transient=3") == pytest.approx(many[3:, :3])
    assert (draws(value, law, 3, 5, ", seed=2") != many[:, :3]).all()


def test_an_ensemble_is_its_members_on_any_number_of_threads(value):
    code = (
        'm = model("two_ages", H=uniform(1, 2), m1=normal(0.4, 0.1))\n'
        'sys = metapopulation(m, network("global", 3), mu=[uniform(0, 1), 0.1], site[2].H=1.5)\n'
        "end(s) = simulate(sys, steps=20, start=[uniform(1, 2), 3], seed=s).final\n"
        "print([end(1..70), [end(s) for s in 1..70]])"
    )
    swept, alone = value(code, env={"OMP_NUM_THREADS": 3})
    assert swept == alone == value(code, env={"OMP_NUM_THREADS": 1})[0]
    assert len({str(state) for state in swept}) == 70


def test_mu_is_drawn_at_each_step(value):
    states = value(
        'sys = metapopulation(model("leslie", g=[1], p=[]), network("line", 2, oneway=true))\n'
        "print(simulate(sys, site[1].mu=uniform(0.01, 0.03), start=[1, 0], steps=2000).states)"
    )
    first = np.array(states)[:, 0]
    assert distance(1 - first[1:] / first[:-1], lambda x: (x - 0.01) / 0.02) < 1.95
    assert np.sum(states, axis=1) == pytest.approx(1)


def test_a_start_is_drawn_once_for_each_site_and_gets_no_noise(value):
    starts = value(
        'sys = metapopulation(model("competition"), network("ring", 5000))\n'
        "print(simulate(sys, steps=0, start[2]=uniform(2, 3), noise=0.5).final)"
    )
    assert distance(np.array(starts)[:, 1], lambda x: x - 2) < 1.95


def test_the_exponent_is_the_mean_logarithm(value):
    found = value('print(lyapunov(model("leslie", g=[uniform(0, 2)], p=[]), steps=40000, start=0))')
    assert found["exponent"] == pytest.approx(math.log(2) - 1, abs=0.02)


def test_a_fuzzy_state_takes_one_draw_for_all_levels(value):
    levels = value(
        'm = model("fuzzy_logistic", a=uniform(2, 3), levels=5)\n'
        "print(simulate(m, steps=9, start=uniform(0.2, 0.3)).final.levels)"
    )
    assert np.ptp(np.array(levels)[:, 1:]) == 0


def test_a_result_states_its_seed(value):
    assert value('print(simulate(model("ricker", r=normal(2, 1))).settings.seed)') == 1


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("uniform(2, 1)", "the lower one first"),
        ("normal(0, -1)", "at least 0"),
        ('model("ricker", r=uniform(-1, 3))', "r = -1 is out of range"),
        ('model("fast_prey", N=uniform(1, 4))', "N cannot be random"),
        ("sys(mu=uniform(0.5, 1.5))", "mu = 1.5 is out of range"),
        ("sys(moves=uniform(1, 3))", "moves must be a number"),
        ("simulate(sys, start=uniform(-1, 3))", "cannot be negative"),
        ("stability(sys, r=uniform(1, 2))", "Random parameters"),
        ("equilibria(sys, mu=uniform(0, 1))", "Random parameters"),
        ("cycles(sys, r=uniform(1, 2))", "Random parameters"),
        ("sync(sys, r=uniform(1, 2))", "not invariant"),
        ("risk(sys)", "needs a threshold"),
        ("series(sys, bands=0.5)", "needs an ensemble"),
        ("series(simulate(sys, seed=1..9), bands=50)", "at most 1"),
    ],
)
def test_refusals(error, code, message):
    assert message in error(f'sys = metapopulation(model("ricker"), network("ring", 3)); {code}')


ENSEMBLE = (
    'm = model("prout", S=uniform(0.02, 0.3)); '
    'sys = metapopulation(m, network("line", 2), mu=uniform(0, 0.5))\n'
)


def test_quantiles_of_an_ensemble_are_numpys(value):
    runs, low, middle, pooled = value(
        ENSEMBLE + "runs = simulate(sys, steps=6, seed=1..50, F=each(20, 30))\n"
        "print([runs.states, values(runs, quantile=0.05), values(runs, quantile=0.5, only=2),"
        "quantile(runs.states, [0, 0.3, 1])])"
    )
    assert low == pytest.approx(np.quantile(runs, 0.05, axis=0))
    assert middle == pytest.approx(np.median(runs, axis=0)[..., 1])
    assert pooled == pytest.approx(np.quantile(runs, [0, 0.3, 1]))


def test_a_total_is_summed_within_each_run(value, run):
    code = ENSEMBLE + "runs = simulate(sys, steps=6, seed=1..50)\n"
    states, every, low = value(
        code + "print([runs.states, values(runs, total=true),"
        "values(runs, total=true, quantile=0.05)])"
    )
    want = np.concatenate([states, np.sum(states, axis=2, keepdims=True)], axis=2)
    assert every == pytest.approx(want)
    assert low == pytest.approx(np.quantile(want, 0.05, axis=0))
    assert "total" in run(code + "series(runs, total=true)")


def test_a_series_draws_the_bands_that_it_names(run):
    code = ENSEMBLE + 'runs = simulate(sys, steps=6, seed=1..50); f = series(runs, by="total")\n'
    assert "The median of 50 runs, and the middle 90% and 50%" in run(code + "f")
    assert "the middle 80% of" in run(code + "series(runs, bands=0.8)")


def test_risk_counts_the_runs_of_simulate(value):
    states, by_site, total = value(
        ENSEMBLE + "print([simulate(sys, steps=12, seed=5..154).states,"
        "risk(sys, below=90, steps=12, runs=150, seed=5),"
        'risk(sys, below=each(150, 250), steps=12, runs=150, seed=5, by="total")])'
    )
    curve = (np.minimum.accumulate(states, axis=1) < 90).mean(axis=0)
    assert 0.1 < curve[-1, 0] < 0.9
    assert by_site["curve"] == pytest.approx(curve)
    assert by_site["error"] == pytest.approx(np.sqrt(curve[-1] * (1 - curve[-1]) / 150))
    least = np.sum(states, axis=2).min(axis=1)
    assert total["probability"] == pytest.approx([(least < 150).mean(), (least < 250).mean()])


def test_risk_meets_a_closed_form(value):
    """A product of n uniform numbers stays above x with probability 1 - x sum of (-ln x)^k / k!."""
    found = value(
        'm = model("leslie", g=[uniform(0, 1)], p=[])\n'
        "print(risk(m, start=1, below=0.1, steps=4, runs=40000).curve)"
    )
    terms = [0.1 * math.log(10) ** k / math.factorial(k) for k in range(4)]
    assert found == pytest.approx(np.cumsum([0, *terms]), abs=0.01)


def test_one_random_start_is_drawn_for_each_component(value):
    pair = 'pair = metapopulation(model("competition"), network("line", 2)); u = uniform(2, 3)\n'
    for name in ["start", "site[2].start"]:
        short, spelt = (
            value(f"{pair}print(simulate(pair, {name}={start}, steps=1).states[1])")
            for start in ["u", "[u, u]"]
        )
        assert short == spelt
        assert 2 < min(short[1]) < max(short[1]) < 3
