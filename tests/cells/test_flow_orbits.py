"""Attractors, orbit diagrams and phase portraits of flows, against closed forms."""

import re

import numpy as np
import pytest

CASE_1 = 'model("generalist")'
CASE_2 = 'model("generalist", q=0.1, b=22.5)'
CASE_3 = 'model("generalist", a=80, c=0.7, q=0.6, e=0.1)'
BRIEF = "time=200, transient=200"


@pytest.fixture(scope="module")
def known(root, flows, build_plugin, tmp_path_factory, value):
    """The value of an expression, with the test flows loaded."""
    source = (root / "tests/cells/plugins/orbits.c").read_text(encoding="utf-8")
    plugin = build_plugin(source, tmp_path_factory.mktemp("orbits") / "orbits.so")
    return lambda code: value(f'{flows}load_plugin("{plugin}"); print({code})')


def test_a_cycle_has_the_radius_and_period_of_the_normal_form(known):
    found = known(f'attractor(model("bautin", w=0.7), a=each(-0.5, 0.09, 4), {BRIEF})')
    assert found["kind"] == ["fixed", "periodic", "periodic"]
    assert found["period"] == pytest.approx([0, 2 * np.pi / 0.7, 2 * np.pi / 0.7], rel=1e-7)
    radii = np.array([[0, 0], [0.3, 0.3], [2, 2]])
    assert found["max"] == pytest.approx(radii, rel=1e-6, abs=1e-9)
    assert found["min"] == pytest.approx(-radii, rel=1e-6, abs=1e-9)
    assert found["mean"] == pytest.approx(0 * radii, abs=1e-7)
    assert found["exponent"] == pytest.approx([-0.5, 0, 0], abs=1e-4)


def test_a_slow_spiral_is_not_a_cycle(known):
    found = known(f'attractor(model("bautin", b=0), a=each(-1e-3, -1e-6, 1e-6, 0), {BRIEF})')
    assert found["kind"] == ["undecided"] * 3 + ["periodic"]


def test_an_unstable_cycle_parts_two_basins(known):
    bautin = 'model("bautin", a=-0.25, b=1.25, c=-1)'  # cycles of radius 1/2 and 1
    found = known(f"attractor({bautin}, start[1]=each(0.2, 0.49, 0.51, -0.8, 1.5), {BRIEF})")
    assert found["label"] == [1, 1, 2, 2, 2]


def test_a_doubled_cycle_has_two_loops_and_two_maxima(known):
    periods = known('attractor(model("rossler"), c=each(2.5, 3.5), time=200, transient=500).period')
    assert periods == pytest.approx([5.749, 11.545], abs=1e-3)
    run = f'simulate(model("rossler"), transient=500, time={periods[1]}, every={periods[1] / 5e3})'
    states = np.array(known(f"{run}.states"))
    assert states[-1] == pytest.approx(states[0], abs=1e-5)
    x = states[:, 0]
    peaks = x[1:-1][(x[1:-1] > x[:-2]) & (x[1:-1] > x[2:])]
    points = known('bifurcation(model("rossler"), c=each(3.5), show="x", count=2, time=50).points')
    assert sorted(points[0]) == pytest.approx(sorted(peaks), rel=1e-5)


def test_a_torus_and_a_resonance(known):
    found = known(f'attractor(model("circles"), w=each(sqrt(2), 5 / 3), {BRIEF})')
    assert found["kind"] == ["quasiperiodic", "periodic"]
    assert found["period"] == pytest.approx([0, 6 * np.pi], rel=1e-7)


def test_lorenz_is_chaotic(known):
    found = known('attractor(model("lorenz"), rho=each(10, 28), time=300, transient=100)')
    assert found["kind"] == ["fixed", "chaotic"]
    assert found["mean"][0][2] == pytest.approx(9)
    assert found["exponent"][1] == pytest.approx(0.906, abs=0.07)
    assert found["mean"][1][2] == pytest.approx(23.55, abs=0.3)


def test_a_blow_up_is_dated(flows, command):
    done = command("-e", flows + 'print(attractor(model("follower", s=-1)).kind)')
    assert "diverged" in done.stdout
    assert f"t = {np.log(11):.5f}"[:-1] in done.stderr


def test_the_cycles_of_the_generalist(known):
    found = known(f"attractor({CASE_1}, b=each(50, 55))")
    assert found["period"] == pytest.approx([35.879, 23.172], abs=1e-3)
    assert np.array(found["min"])[:, 0] == pytest.approx([0.09276, 0.05781], abs=1e-5)
    assert np.array(found["max"])[:, 0] == pytest.approx([0.78208, 0.73266], abs=1e-5)
    slow = known(f"attractor({CASE_3}, b=each(4.1245, 4.35), start=[1, 30]).period")
    assert slow == pytest.approx([239.19, 102.78], abs=0.01)


def test_the_generalist_is_bistable(known):
    found = known(f"attractor({CASE_2}, start[1]=each(0.1, 1), start[2]=each(5, 30))")
    assert found["label"] == [[1, 2], [1, 1]]
    assert np.array(found["mean"])[0, :, 0] == pytest.approx([0.55771, 0.13257], abs=1e-5)


def test_sites_in_step_and_extinction(known):
    ring = f'metapopulation({CASE_1}, network("ring", 3), mu=0.5)'
    found = known(f"attractor({ring}, b=each(55), {BRIEF})")
    assert found["period"] == pytest.approx([23.172], abs=1e-3)
    assert found["in_step"] == [True]
    assert known(f"attractor({CASE_1}, b=1, c=0.1, {BRIEF}).extinct") == [False, True]


@pytest.mark.parametrize("analysis", ["attractor", "bifurcation"])
def test_a_point_has_the_same_bits_in_a_sweep(known, analysis):
    alone = known(f"{analysis}({CASE_1}, b=each(55), {BRIEF})")
    swept = known(f"{analysis}({CASE_1}, b=span(45, 85, 9), {BRIEF})")
    for field in alone.keys() - {"axes", "swept", "settings"}:
        assert swept[field][2] == alone[field][0]


def test_an_orbit_diagram_has_maxima_minima_and_equilibria(known):
    diagram = f'bifurcation(model("bautin"), a=each(-1, 0.25, 4), show="x", count=50, {BRIEF}'
    radii = np.outer([0, 0.5, 2], np.ones(50))
    assert known(diagram + ").points") == pytest.approx(radii, rel=1e-5, abs=1e-9)
    both = np.array(known(diagram + ", minima=true).points"))
    assert np.abs(both) == pytest.approx(radii, rel=1e-5, abs=1e-9)
    assert np.all(both[1:, 1:] * both[1:, :-1] < 0)
    rest = known(f'bifurcation({CASE_1}, b=each(45), show="prey").points')[0]
    assert set(rest) == {rest[0]}
    assert rest[0] == pytest.approx(0.76650, abs=1e-5)


def test_the_diagram_of_a_total_and_of_a_grid(known):
    ring = f'metapopulation({CASE_1}, network("ring", 3), mu=0.5)'
    line = f"diffusion({CASE_1}, D=[1, 1], cells=3, dx=1, dt=0.002)"
    for system, error in [(ring, 1e-5), (line, 1e-3)]:
        points = known(f'bifurcation({system}, b=each(55), show=1, by="total", {BRIEF}).points')
        assert np.array(points) / 3 == pytest.approx(0.73266, abs=error)
    assert known(f"attractor({line}, {BRIEF}).period") == pytest.approx(23.172, abs=1e-3)


def test_a_map_has_no_minima(error):
    assert "leave minima out" in error('bifurcation(model("ricker"), r=2..3, minima=true)')


def test_nullclines_meet_their_formulas(known):
    prey, predator = known(f'phase({CASE_1}, draw="nullclines", ylim=[0, 40]).nullclines')
    n, p = np.concatenate(prey[:-1]).T
    assert p == pytest.approx((1 + 100 * n * n) * (1 - n) / n, abs=1e-5)
    assert p.max() == pytest.approx(40)
    n, p = np.concatenate(predator[:-1]).T
    assert 1 / (1 + 0.9 * p) + 55 * n * n / (1 + 100 * n * n) == pytest.approx(0.5, abs=1e-7)
    assert [x for x, _ in prey[-1]] == [y for _, y in predator[-1]] == [0, 0]


def test_a_zoom_works_its_curves_out_afresh(known):
    zoom = f'phase({CASE_1}, draw="nullclines", show=[2, 1], xlim=[20, 21], ylim=0.2..0.23)'
    p, n = np.array(known(f"{zoom}.nullclines")[1][0]).T
    assert len(n) > 200
    assert p == pytest.approx((1 + 100 * n * n) * (1 - n) / n, abs=1e-7)


def test_separatrices_meet_their_formulas(known):
    portrait = 'phase(model("parabola"), draw="separatrices", xlim=[-2, 2], ylim=[-2, 2])'
    branches = known(f"{portrait}.separatrices")
    assert [b["stable"] for b in branches] == [True, True, False, False]
    for branch in branches:
        x, y = np.array(branch["points"]).T
        assert np.hypot(x, y).max() > 2
        assert (
            x == pytest.approx(0) if branch["stable"] else y == pytest.approx(x * x / 3, abs=1e-5)
        )


def test_orbits_run_from_each_start(known):
    portrait = 'phase(model("parabola"), draw="orbits", start=[[1, 1], [-2, 0]], time=1).orbits'
    for (x, y), orbit in zip([(1, 1), (-2, 0)], known(portrait), strict=True):
        assert orbit[0] == [x, y]
        assert orbit[-1] == pytest.approx([x * np.e, (y + x * x / 3 * (np.e**3 - 1)) / np.e])


def test_listed_values_give_panels(known, run):
    portrait = f'phase({CASE_2}, b=each(20, 22.5), draw=["field", "equilibria"])'
    assert known(f"[len(e) for e in {portrait}.equilibria]") == [4, 6]
    assert "b = 22.5" in run(portrait)


def test_a_portrait_has_both_cycles(known):
    cycles = known('phase(model("bautin", a=-0.25, b=1.25, c=-1)).cycles')
    radii = {c["stable"]: np.hypot(*np.transpose(c["orbit"])).mean() for c in cycles}
    assert radii == pytest.approx({False: 0.5, True: 1}, rel=1e-5)


@pytest.mark.parametrize(
    ("code", "words"),
    [
        (f"phase({CASE_1}, b=span(40, 50, 25))", "list 1 to 24"),
        (f"phase({CASE_1}, start=[-1, 2])", "cannot be negative"),
        (f'phase({CASE_1}, draw="arrows")', "nullclines"),
        (f"phase({CASE_1}, start=[1, 5], time=0)", "above 0"),
        ('phase(model("ricker"), draw="field")', "is for a phase portrait"),
        ('phase(simulate(model("ricker")), start=1)', "This run is finished"),
        ('phase(simulate(model("ricker")), r=2)', "This run is finished"),
        ('phase(simulate(model("ricker")), s=2)', "no argument s"),
        ('phase(model("ricker"), s=2)', "no parameter s"),
    ],
)
def test_a_portrait_refuses(error, code, words):
    assert words in error(code)


def test_max_period_is_a_time(value):
    found = value('print(attractor(model("generalist", b=55), max_period=each(23, 23.5)))')
    assert found["kind"] == ["undecided", "periodic"]
    assert found["period"][1] == pytest.approx(23.172, abs=1e-3)


@pytest.mark.parametrize(
    ("more", "start"), [("", [0.99, 0.01]), ("", [1, 1e-6]), ("; dR/dt = g*I", [0.99, 0.01, 0])]
)
def test_a_line_of_equilibria_leaves_the_window_to_the_epidemic(run, value, more, start):
    cell = f"""p = phase(define("dS/dt = -b*S*I; dI/dt = b*S*I - g*I{more}", b=0.3, g=0.1,
                                start={start}))\n"""
    susceptible, infected = np.array(value(cell + "print(p.orbits[1])")).T
    conserved = infected + susceptible - np.log(susceptible) / 3
    assert conserved == pytest.approx(conserved[0], abs=1e-5)
    assert infected[-1] < 1e-6 < susceptible[-1] < 0.1
    said = run(cell + "p")
    assert "non-hyperbolic" not in said
    dots = re.search(r"line of equilibria: (\d+) points; S from \S+ to ([\d.]+)", said)
    assert int(dots[1]) <= 50
    assert 0.5 < float(dots[2]) < 1.2
