"""Every analysis on defined models, against closed forms and published values."""

import math

import numpy as np
import pytest
from pytest import approx

MODELS = {
    "henon": '"x(t+1) = 1 - a*x^2 + y; y(t+1) = b*x", a=1.4, b=0.3',
    "lorenz": """"x' = s*(y - x); y' = x*(r - z) - y; z' = x*y - b*z", s=10, r=28, b=8/3""",
    "allee": '"x(t+1) = x*exp(r*(1 - x)*(x - A))", r=2.5, A=0.2, start=[0.8]',
    "lotka": '"dx/dt = x*(a - y); dy/dt = y*(x - b)", a=2, b=3',
    "bailey": '"H(t+1) = R*H*f; P(t+1) = H*(1 - f); f = exp(-a*P)", R=2, a=0.05',
    "macarthur": """"N' = N*(1 - N/K) - f*P; P' = e*f*P - m*P; f = N/(1 + N)", K=4, e=0.5, m=0.2""",
    "brusselator": """"u' = A - (B + 1)*u + u^2*v; v' = B*u - u^2*v", A=2, B=4""",
    "competition": '"x(t+1) = x*exp(r1*(1-x) - 1.2*y); y(t+1) = y*exp(1.8*(1-y) - x)", r1=2',
}


@pytest.fixture
def ask(value):
    """The value of an expression in which m is one of the models."""
    return lambda name, question: value(f"sys = define({MODELS[name]})\nprint({question})")


def points(found):
    return [(point["kind"], approx(point["value"], abs=1e-6)) for point in found]


def test_henon(ask):
    roots = np.sort(np.roots([1.4, 0.7, -1]))
    np.testing.assert_allclose(ask("henon", "equilibria(sys).state"), np.outer(roots, [1, 0.3]))
    spectrum = ask("henon", "lyapunov(sys, count=2, steps=200000).spectrum")
    assert spectrum[0] == approx(0.4192, abs=0.004)
    assert sum(spectrum) == approx(math.log(0.3))
    assert ask("henon", "cycles(sys, max_period=7).period") == [1, 1, 2, 4, 6, 6, 7, 7, 7, 7]
    found = ask("henon", "continuation(sys, a=-0.3..1).points")
    assert points(found) == [("fold", -0.49 / 4), ("flip", 3 * 0.49 / 4), ("flip", 0.9125)]
    ring = 'sync(metapopulation(sys, network("ring", 4), mu=0.4), steps=100000).number'
    assert ask("henon", ring) == approx(0.6 * math.exp(0.4192), abs=0.005)


def test_lorenz(ask):
    side = math.sqrt(72)
    states = ask("lorenz", "equilibria(sys).state")
    np.testing.assert_allclose(states, [[-side, -side, 27], [0, 0, 0], [side, side, 27]])
    spectrum = ask("lorenz", "lyapunov(sys, count=3, time=300, transient=20).spectrum")
    assert spectrum[0] == approx(0.906, abs=0.06)
    assert sum(spectrum) == approx(-41 / 3, abs=1e-3)
    assert ask("lorenz", "cycles(sys, max_period=2).period") == [approx(1.558652, abs=1e-5)]
    assert points(ask("lorenz", "continuation(sys, r=20..30).points")) == [("hopf", 470 / 19)] * 2


def test_allee(ask):
    assert ask("allee", "equilibria(sys).state") == approx([0, 0.2, 1])
    assert ask("allee", 'stability(sys, at="lowest").radius') == approx(1.4)
    assert ask("allee", "attractor(sys, r=1, start=each(0.19, 0.21)).mean") == approx([0, 1])
    assert points(ask("allee", "continuation(sys, r=1..3).points")) == [("flip", 2.5)]


def test_lotka_volterra_keeps_its_invariant(ask):
    x, y = np.transpose(ask("lotka", "simulate(sys, start=[1, 1], time=30).states"))
    np.testing.assert_allclose(x - 3 * np.log(x) + y - 2 * np.log(y), 2, atol=1e-4)
    x, y = np.transpose(ask("lotka", "phase(sys).orbits[1]"))
    assert x.max() > 3 and np.ptp(x - 3 * np.log(x) + y - 2 * np.log(y)) < 0.01
    assert ask("lotka", "stability(sys).state") == approx([3, 2])


def test_nicholson_bailey(ask):
    found = ask("bailey", "stability(sys)")
    assert found["state"] == approx([2 * math.log(2) / 0.05, math.log(2) / 0.05])
    assert found["radius"] == approx(math.sqrt(2 * math.log(2)))


def test_rosenzweig_macarthur(ask):
    found = ask("macarthur", "continuation(sys, K=0.2..4).points")
    assert points(found) == [("branch", 2 / 3), ("hopf", 7 / 3)]
    assert ask("macarthur", "stability(sys, K=30).state") == approx([2 / 3, 5 / 3 * 44 / 45])
    # The prey falls below 1e-20 and comes back.
    cycle, end = ask("macarthur", "[cycles(sys, K=20)[1], attractor(sys, K=20, time=1000)]")
    assert cycle["period"] == approx(end["period"], rel=1e-4)
    assert 0 < cycle["min"][0] < 1e-20
    prey, eaten = ask("macarthur", '[values(simulate(sys, time=5), show=k) for k in ["N", "f"]]')
    np.testing.assert_allclose(eaten, np.divide(prey, np.add(prey, 1)))


def test_negative_equilibria_of_populations_need_a_box(ask):
    assert len(ask("macarthur", "equilibria(sys, K=0.5)")) == 2
    states = ask("macarthur", "equilibria(sys, K=0.5, box=[-5, 5]).state")
    assert states[2] == approx([2 / 3, -5 / 9])


def test_brusselator(ask):
    assert points(ask("brusselator", "continuation(sys, B=1..6).points")) == [("hopf", 5)]
    found = ask("brusselator", "turing(diffusion(sys, D=[1, 10], cells=[50]))")
    assert (found["kind"], found["critical"]) == ("turing", approx(2.5))
    grid = "pattern(diffusion(sys, D=[2.3, 10], cells=[100], dx=1), time=600).wavelength"
    assert ask("brusselator", grid) == approx(2 * math.pi * (23 / 4) ** 0.25, rel=0.15)


def test_a_copy_of_a_built_in_model_agrees_with_it(ask):
    both = '[sys, model("competition", r1=2, r2=1.8)]'
    ours, theirs = ask("competition", f"[continuation(m, r1=0.5..2.6).points for m in {both}]")
    assert points(ours) == [(point["kind"], point["value"]) for point in theirs]
    run = "simulate(m, r1=uniform(1, 2), steps=20, start=[0.5, 0.4]).states"
    np.testing.assert_allclose(*ask("competition", f"[{run} for m in {both}]"), rtol=1e-9)


def test_normal_forms_are_followed_below_zero(value):
    cell = """print(continuation(define("x' = h + r*x - x^3", r=1, h=0.05{}), r=-1..1).points)"""
    assert points(value(cell.format(""))) == [("fold", 3 * 0.025 ** (2 / 3))]
    assert value(cell.format(", negative=false")) == []


@pytest.mark.parametrize("size", [1e-3, 1, 1e3, 1e6])
def test_equilibria_of_any_size_are_found(value, size):
    model = f"""define("N' = 0.01*N*(1 - N/K)*(N/A - 1)", K={5 * size}, A={size})"""
    assert value(f"print(equilibria({model}).state)") == approx([0, size, 5 * size])


@pytest.mark.parametrize("size", [1e8, 1e9, 1e12])
@pytest.mark.parametrize(
    "arguments",
    [
        '"dN/dt = r*N*(1 - N/K)", r=0.5, K={size}',
        '"dN/dt = r*N*(1 - N/K)", r=0.001, K={size}',
        '"dN/dt = N*(1 - a*N)/100", a=1/{size}',
        '"N(t+1) = N*exp(r*(1 - N/K))", r=0.01, K={size}',
        '"N(t+1) = N*exp(2.8*(1 - N/{size}))"',
    ],
)
def test_a_capacity_far_above_the_start_is_found(value, arguments, size):
    model = f"define({arguments.format(size=size)})"
    found = value(f"print([equilibria({model}).state, stability({model}).state])")
    assert found == [approx([0, size]), approx(size)]


@pytest.mark.parametrize("size", [1e7, 1e9, 1e12])
def test_a_large_prey_and_its_predator_coexist(value, size):
    equations = "dx/dt = x*(1 - x/K) - a*x*y; dy/dt = a*x*y/10 - y/2"
    model = f'define("{equations}", K={size}, a={10 / size})'
    states, chosen = value(f"print([equilibria({model}).state, stability({model}).state])")
    assert np.array(states) / size == approx(np.array([[0, 0], [0.5, 0.05], [1, 0]]))
    assert chosen == approx(states[1])


def test_a_run_that_falls_and_then_diverges_counts_as_a_fall(value):
    def risk(rate):
        harvest = f'define("N(t+1) = {rate}", r=0.5, H=10, start=80)'
        return value(
            f"print(risk({harvest}, below=10, r=normal(0.5, 0.1), H=each(11, 12, 15)).probability)"
        )

    rate = "N + r*N*(1 - N/100) - H"
    free = risk(rate)
    assert free == risk(f"max(0, {rate})")
    assert free[0] < free[1] < free[2] == 1
    assert value('print([risk(define("N(t+1) = N^2", start=2), below=1).status])') == ["diverged"]


def test_endless_equilibria_are_listed_near_the_orbit(value):
    model = """define("x' = y; y' = -sin(x) - y/2", start=[1, 0])"""
    turns = np.array(value(f"print(equilibria({model}).state)"))[:, 0] / math.pi
    assert {-1, 0, 1} <= set(turns.round(9)) <= set(range(-6, 7))


def test_a_fading_rate_is_no_equilibrium(value):
    model = """define("x' = x*(1 - x)*exp(-x)")"""
    assert value(f"print(equilibria({model}).state)") == approx([0, 1])


def test_constants_follow_sweeps_sites_and_draws(value):
    cell = """m = define("x(t+1) = x * exp(-d)", d=uniform(1, 2), start=1)
              pair = metapopulation(m(d=1), network("ring", 2), mu=0)
              f(c) = define("x(t+1) = x * exp(-d)", d=2*c, start=1)
              print([evaluate(m, d=each(1, 2)).next, evaluate(pair, site[2].d=2).next,
                     evaluate(f, c=each(0.5, 1)).next, simulate(m, steps=50).states])"""
    *pairs, states = value(cell)
    np.testing.assert_allclose(pairs, [np.exp([-1, -2])] * 3)
    draws = -np.diff(np.log(states))
    assert 1 <= draws.min() < 1.2 < 1.8 < draws.max() <= 2


@pytest.mark.parametrize("susceptible", [0.2, 0.3, 0.999999])
def test_infectives_come_back_from_a_deep_trough(value, susceptible):
    """In the logarithm, a trough of 1e-60 is an ordinary number."""
    cell = f"""sir = define("S' = b - k*S*I - b*S; I' = (k*S - g - b)*I", b=0.02, k=520, g=52)
        logs = define("S' = b - k*S*exp(L) - b*S; L' = k*S - g - b", b=0.02, k=520, g=52)
        print([simulate(sir, start=[{susceptible}, 1e-6], time=30).final,
               simulate(logs, start=[{susceptible}, log(1e-6)], time=30, tolerance=1e-13).final,
               lyapunov(sir, start=[{susceptible}, 1e-6], transient=0, time=30).status])"""
    plain, logs, status = value(cell)
    assert plain == pytest.approx([logs[0], np.exp(logs[1])], rel=1e-3)
    assert status == "ok"


def test_a_population_may_die_out_in_a_finite_time(value):
    """x = (1 - t/2)^2 until t = 2, and y gains its integral."""
    cell = """m = define("x' = -sqrt(max(x, 0)); y' = x", start=[1, 1], negative=false)
        print([simulate(m, time=5).final, attractor(m, transient=5, time=1).mean])"""
    for state in value(cell):
        assert state == pytest.approx([0, 5 / 3], abs=1e-6)


def test_a_line_of_equilibria_is_neutral(run):
    assert "is neutral" in run("""stability(define("x' = y - x; y' = x - y"))""")
