"""Branches and cycles against closed forms, at several step sizes."""

import csv
import subprocess
from collections import Counter
from decimal import Decimal, localcontext
from math import cos, pi, sqrt

import numpy as np
import pytest

STEPS = [0.005, 0.02, 0.3]

PLUGIN = r"""
#include <metapop/plugin.h>

/* Fixed points on the circle (x - 1)^2 + p^2 = 1/4, and nowhere else. */
MP_RULE(isola) {
    double x = MP_STATE(0), p = MP_PARAMETER(0);
    MP_NEXT(0) = x + 0.25 - (x - 1) * (x - 1) - p * p;
}
MP_RULE(cubic) {
    double x = MP_STATE(0);
    MP_NEXT(0) = x * (MP_PARAMETER(0) + x * (MP_PARAMETER(1) + x * MP_PARAMETER(2)));
}
/* z' = exp(i) z (p + c |z|^2), in the coordinates (x, y + b x^2). */
MP_RULE(spiral) {
    double b = MP_PARAMETER(1), x = MP_STATE(0), y = MP_STATE(1) - b * x * x;
    double gain = MP_PARAMETER(0) + MP_PARAMETER(2) * (x * x + y * y);
    double next = gain * (cos(1) * x - sin(1) * y);
    MP_NEXT(0) = next;
    MP_NEXT(1) = gain * (sin(1) * x + cos(1) * y) + b * next * next;
}
MP_RULE(saddle) {
    MP_NEXT(0) = MP_PARAMETER(0) * MP_STATE(0);
    MP_NEXT(1) = 0.5 * MP_STATE(1);
}

static const mp_component line[] = {{"x", 0.5}, {0}}, plane[] = {{"x", 0.5}, {"y", 0.5}, {0}};
#define REAL(n) {.name = n, .meaning = "a coefficient", .low = -INFINITY, .high = INFINITY}
static const mp_parameter reals[] = {REAL("p"), REAL("b"), REAL("c"), {0}};
#define MODEL(rule, parts) \
    &(const mp_model){.name = #rule, .description = #rule, .components = parts, \
                      .parameters = reals, .step = rule, .is_signed = true}
MP_PLUGIN("forms", MODEL(isola, line), MODEL(cubic, line), MODEL(spiral, plane),
          MODEL(saddle, plane));
"""


@pytest.fixture(scope="module")
def follow(root, value, tmp_path_factory):
    """The result of continuation(arguments), with the models above at hand."""
    path = tmp_path_factory.mktemp("plugins") / "forms.so"
    flags = ["-O1", "-fopenmp-simd", "-shared", "-fPIC", f"-I{root}/core/include"]
    arguments = ["cc", *flags, "-o", path, "-x", "c", "-", "-lm"]
    subprocess.run(arguments, input=PLUGIN, text=True, check=True)

    def follow(arguments, before=""):
        return value(f'load_plugin("{path}");\n{before}\nprint(continuation({arguments}))')

    return follow


def near(x):
    return pytest.approx(x, abs=1e-8, rel=0)


def listed(result, *more):
    return [(p["kind"], p["value"], *(p[name] for name in more)) for p in result["points"]]


@pytest.mark.parametrize("step", STEPS)
def test_the_logistic_cascade(follow, step):
    result = follow(f'model("logistic"), a=0.5..4, max_period=8, step={step}')
    assert listed(result, "period", "multiplicity", "criticality")[:5] == [
        ("branch", near(1), 1, 1, "none"),
        ("flip", near(3), 1, 1, "supercritical"),
        ("flip", near(1 + sqrt(6)), 2, 1, "supercritical"),
        ("flip", near(3.544090359552), 4, 1, "supercritical"),
        ("flip", near(3.564407266095), 8, 1, "supercritical"),
    ]
    assert listed(result, "period")[5:] == [
        ("fold", near(1 + sqrt(8)), 3),
        ("flip", near(3.841499007543), 3),
        ("flip", near(3.847610661179), 6),
    ]
    assert result["points"][1]["state"] == near(2 / 3)
    assert [(b["period"], b["began"]) for b in result["branches"]] == [
        (1, "end of range"),
        (1, "boundary"),
        (2, "flip"),
        (4, "flip"),
        (8, "flip"),
        (3, "end of range"),
        (6, "flip"),
    ]
    pair = result["branches"][2]
    a = np.array(pair["value"])
    assert np.ravel(pair["multipliers"]) == near(4 + 2 * a - a * a)
    assert np.sum(pair["orbit"], axis=1) == near(1 + 1 / a)
    assert pair["stable"] == list((a > 3 + 1e-8) & (a < 1 + sqrt(6) - 1e-8))


@pytest.mark.parametrize("step", STEPS)
def test_each_cycle_of_the_full_logistic_map_is_on_one_branch(follow, step):
    result = follow(f'model("logistic"), a=3.7..4, max_period=6, search_period=6, step={step}')
    ends = Counter(b["period"] for b in result["branches"] for a in b["value"] if a == 4)
    assert [ends[k] for k in range(1, 7)] == [2, 1, 2, 3, 6, 9]
    folds = Counter(p["period"] for p in result["points"] if p["kind"] == "fold")
    assert folds == {3: 1, 4: 1, 5: 3, 6: 3}


def test_a_stable_cycle_leads_to_its_parents(follow):
    # The 3-cycle is stable only in a sliver of this range, before the first sample.
    result = follow('model("logistic"), a=3.841495..3.8488, search_period=1')
    assert sorted(b["period"] for b in result["branches"]) == [1, 1, 3, 6, 12]
    assert listed(result) == [("flip", near(3.841499007543)), ("flip", near(3.847610661179))]


def test_a_flip_at_the_end_of_the_range(follow):
    result = follow('model("ricker"), r=2..2.5')
    assert listed(result, "state") == [("flip", near(2), near(1))]
    assert [b["period"] for b in result["branches"]] == [1, 1, 2]


@pytest.mark.parametrize("step", STEPS)
def test_predator_and_prey(follow, step):
    m = f'model("predator_prey", r=1.8, d=0.3, gamma=0.8), step={step}, max_period=1'
    assert listed(follow(f"{m}, d=0.05..2"), "state") == [
        ("branch", near(0.2), near([1, 0])),
        ("neimark-sacker", near(1.2), near([1 / 6, 5 / 6])),
    ]
    assert listed(follow(f"{m}, r=1..5")) == [
        ("flip", near(2)),
        ("flip", near(4 * 0.3 / ((3 - 0.3 - 0.8) * 0.2))),
    ]


@pytest.mark.parametrize(
    ("m1", "kind", "at"), [(0.2, "neimark-sacker", 1 + 1 / 0.8), (0.8, "flip", 1 + 1 / 0.6)]
)
def test_two_ages(follow, m1, kind, at):
    assert listed(follow(f'model("two_ages", m1={m1}), H=1..3.5'))[0] == (kind, near(at))


@pytest.mark.parametrize("step", STEPS)
def test_double_eigenvalues_on_a_ring(follow, step):
    ring = 'metapopulation(model("ricker"), network("ring", 14), mu=0.1)'
    result = follow(f"{ring}, r=1.5..2.4, max_period=1, step={step}")
    assert listed(result, "multiplicity") == [
        ("flip", near(1 + 1 / (0.9 + 0.1 * cos(2 * pi * j / 14))), 1 if j in (0, 7) else 2)
        for j in range(8)
    ]


@pytest.mark.parametrize("step", STEPS)
def test_an_isola(follow, step):
    result = follow(f'model("isola"), p=-1..1, step={step}')
    assert listed(result, "state") == [("fold", near(-0.5), near(1)), ("fold", near(0.5), near(1))]
    (loop,) = result["branches"]
    assert loop["ended"] == "closed loop"
    assert np.hypot(np.array(loop["state"]) - 1, loop["value"]) == near(0.5)


@pytest.mark.parametrize(
    ("arguments", "kind", "subcritical"),
    [
        ('"cubic", c=1), p=-1.2..-0.8', "flip", False),
        ('"cubic", c=-1), p=-1.2..-0.8', "flip", True),
        ('"cubic", b=1.1, c=-1), p=-1.2..-0.8', "flip", False),  # b^2 + c decides
        ('"cubic", c=-1), p=0.8..1.2', "branch", False),
        ('"cubic", c=1), p=0.8..1.2', "branch", True),
        ('"spiral", b=2, c=-0.1), p=0.8..1.2', "neimark-sacker", False),
        ('"spiral", b=2, c=0.1), p=0.8..1.2', "neimark-sacker", True),
    ],
)
def test_criticality(follow, arguments, kind, subcritical):
    points = follow(f"model({arguments}")["points"]
    (point,) = [p for p in points if abs(abs(p["value"]) - 1) < 1e-8]
    assert (point["kind"], point["multiplicity"], point["subcritical"]) == (kind, 1, subcritical)
    assert point["criticality"] == ("subcritical" if subcritical else "supercritical")


def test_a_pitchfork_has_one_side_branch(follow):
    result = follow('model("cubic", c=-1), p=0.5..1.5')
    assert listed(result) == [("branch", near(1))]
    trivial, side, pair = sorted(result["branches"], key=lambda b: (b["period"], max(b["state"])))
    assert np.square(pair["state"]) - 1 == near(pair["value"])  # x, -x: born outside the range
    assert trivial["state"] == near([0] * len(trivial["state"]))
    assert np.square(side["state"]) + 1 == near(side["value"])
    assert sorted([side["state"][0], side["state"][-1]]) == near([-sqrt(0.5), sqrt(0.5)])


def test_a_neutral_saddle_is_nothing(follow):
    result = follow('model("saddle"), p=1.5..2.5')
    assert (len(result["branches"]), result["points"]) == (1, [])


@pytest.mark.parametrize("step", STEPS)
def test_a_bubble_in_the_argument_of_a_function(follow, step):
    result = follow(f"f, s=-1..1, step={step}", 'f(s) = model("logistic", a=3.5 - s^2)')
    inner, outer = sqrt(2.5 - sqrt(6)), sqrt(0.5)
    assert listed(result) == [("flip", near(s)) for s in (-outer, -inner, inner, outer)]
    cycles = [(b["period"], b["ended"]) for b in result["branches"] if b["period"] > 1]
    assert cycles == [(2, "flip"), (4, "flip")]


def test_a_derived_parameter(follow):
    # The network's second eigenvalue is 2 weight - 1, so the mode has (1 - r)(1 + weight) / 2.
    net = 'mix(network([[1, 0], [0, 1]]), network("global", 2), weight=0.5)'
    system = f'metapopulation(model("ricker", r=2.25), {net}, mu=0.25)'
    assert ("flip", near(0.6)) in listed(follow(f"{system}, weight=0..1, max_period=1"))


def test_a_second_range_gives_a_list(follow):
    results = follow('model("predator_prey", r=1), gamma=each(0.5, 0.7), d=0.6..2')
    assert [listed(r) for r in results] == [[("neimark-sacker", near(d))] for d in (1.5, 1.3)]


SWEPT = 'c = continuation(model("predator_prey", r=1), d=0.6..2, gamma=each(0.5, -1, 0.7));'


def test_a_bad_value_does_not_stop_the_second_range(value):
    axes, swept, count, status, points, bad = value(
        f"{SWEPT} print([c.axes, c.swept, len(c), c.status, c.points.value, c[2]])"
    )
    assert (axes, swept, count) == ([[0.5, -1, 0.7]], ["gamma"], 3)
    assert status == ["ok", "failed", "ok"]
    assert points == [[near(1.5)], [], [near(1.3)]]
    assert bad["branches"] == []
    assert "gamma = -1 is out of range" in bad["reason"]


def test_a_second_range_shows_itself(command, tmp_path):
    done = command(
        "-e",
        f'{SWEPT} save(c, "points.csv"); panels(c, titles=["one", "two", "three"]);'
        'save(continuation(model("ricker"), r=1..3, seed=1..7, max_period=1), "plane.svg"); c',
        cwd=tmp_path,
    )
    assert done.returncode == 0, done.stderr
    assert done.stderr.startswith("1 of 3 points failed. The first: gamma = -1 is out of range")
    assert "γ = 0.7" in done.stdout
    rows = list(csv.DictReader((tmp_path / "points.csv").read_text().splitlines()))
    assert [row["status"] for row in rows].count("failed") == 1
    found = [row for row in rows if row["status"] != "failed"]
    assert [float(row["gamma"]) + float(row["d"]) for row in found] == near([2, 2])


def test_unfinished_work_says_why(follow):
    result = follow('model("two_ages", H=1, recruitment="hassell", beta=2), H=1..3')
    assert result["status"] == "failed"
    assert "invalid parameter" in [b["ended"] for b in result["branches"]]
    result = follow('model("logistic"), a=2..4, max_branches=3')
    assert (len(result["branches"]), result["complete"]) == (3, False)


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("continuation(m)", "needs a range"),
        ("continuation(m, r=2..2)", "two different"),
        ("continuation(m, r=each(1, 2))", "write a..b"),
        ("continuation(m, r=1..2, step=0)", "step = 0 is out of range"),
        ("continuation(m, r=-2..-1, seed=1..2)", "out of range"),
        ("continuation(m, r=1..2, search_period=0)", "search_period"),
        ("continuation(m, r=-2..-1)", "out of range"),
        (
            'continuation(metapopulation(m, network("ring", 3), mu=0.1), sites=3..6)',
            "whole numbers",
        ),
        ('continuation(model("fuzzy_logistic"), a=2..3)', "fuzzy"),
        ("cycles(m, max_period=65)", "between 1 and 64"),
    ],
)
def test_bad_input(error, cell, words):
    assert words in error(f'm = model("ricker"); {cell}')


def test_figures_and_tables(run, tmp_path):
    run(
        'm = model("ricker"); c = continuation(m, r=1.5..2.6); save(c, "points.csv")\n'
        'save(overlay(bifurcation(m, r=span(1.5, 2.6, 20), steps=8), c), "both.svg")\n'
        'save(cycles(m, r=span(2, 3, 3), max_period=2), "cycles.svg")',
        cwd=tmp_path,
    )
    rows = list(csv.DictReader((tmp_path / "points.csv").read_text().splitlines()))
    assert [(row["kind"], row["period"]) for row in rows] == [("flip", "1"), ("flip", "2")]
    assert (float(rows[0]["r"]), float(rows[0]["x"])) == near((2, 1))
    assert "stroke-dasharray" in (tmp_path / "both.svg").read_text()


def test_every_cycle_of_the_full_logistic_map(value):
    found = value('print(cycles(model("logistic", a=4), max_period=9))')
    counts = Counter(cycle["period"] for cycle in found)
    assert [counts[k] for k in range(1, 10)] == [2, 1, 2, 3, 6, 9, 18, 30, 56]
    for cycle in found[1:]:
        x = np.array(cycle["orbit"])
        assert len(x) == cycle["period"]
        assert 4 * x * (1 - x) == near(np.roll(x, -1))
        assert (cycle["min"], cycle["max"], cycle["stable"]) == (x[0], max(x), False)
        assert abs(cycle["multiplier"]) == pytest.approx(2 ** len(x))


@pytest.mark.parametrize("r", [3.5, 4, 4.5, 5])
def test_cycles_through_deep_troughs_keep_their_digits(value, r):
    found = value(f'print(cycles(model("ricker", r={r}), max_period=8))')
    assert max(cycle["period"] for cycle in found) == 8
    for cycle in found[2:]:
        # Newton's method on log x, in 60 digits.
        with localcontext(prec=60):
            rate, first = Decimal(r), Decimal(cycle["min"]).ln()
            for _ in range(8):
                u, multiplier = first, 1
                for _ in range(cycle["period"]):
                    multiplier *= 1 - rate * u.exp()
                    u += rate * (1 - u.exp())
                first -= (u - first) / (multiplier - 1)
        assert cycle["min"] == pytest.approx(float(first.exp()), rel=1e-9, abs=0)
        assert cycle["multiplier"] == pytest.approx(float(multiplier), rel=1e-9)


def test_absent_species_are_zero_and_the_order_does_not_depend_on_the_seed(value):
    m = 'model("competition", r1=2.8, r2=2.9)'
    lists = value(f"print([cycles({m}, max_period=4, seed=s).min for s in 1..4])")
    assert all(x == 0 or x > 1e-4 for lowest in lists[0] for x in lowest)
    for other in lists[1:]:
        assert other == pytest.approx(np.array(lists[0]), rel=1e-10, abs=0)


def test_a_fixed_point_without_a_jacobian_hides_no_cycle(value):
    found = value('print(cycles(define("x(t+1) = sqrt(x) * exp(3 * (1 - x))"), max_period=2))')
    assert [cycle["period"] for cycle in found] == [1, 1, 2]
    assert found[1]["multiplier"] == pytest.approx(-2.5)


def test_cycles_sweep(value):
    periods, stable, orbits = value(
        'c = cycles(model("logistic"), a=each(2.5, 3, 3.2, 3.84), max_period=3)\n'
        "print([c.period, c.stable, c.orbit])"
    )
    assert periods == [[1, 1], [1, 1], [1, 1, 2], [1, 1, 2, 3, 3]]
    assert [sum(row) for row in stable] == [1, 0, 1, 1]
    assert [[len(orbit) for orbit in row] for row in orbits] == periods


def test_cycles_of_two_sites(value):
    # Apart, two sites with fixed points 0, x and one 2-cycle have (4^2 - 2^2) / 2 cycles.
    system = 'metapopulation(model("logistic", a=3.2), network("global", 2), mu=0)'
    found = value(f"print(cycles({system}, max_period=4))")
    assert Counter(cycle["period"] for cycle in found) == {1: 4, 2: 6}
    assert sum(cycle["stable"] for cycle in found) == 2


def test_a_ring_of_thirty_has_thirty_modes(follow):
    ring = 'metapopulation(model("ricker"), network("ring", 30), mu=0.1)'
    points = follow(f"{ring}, r=1.9..2.3, max_period=1")["points"]
    assert [p["multiplicity"] for p in points] == [1] + [2] * 14 + [1]


def test_a_fast_invader_leaves_the_other_multipliers_exact(follow):
    # Without x, y follows Ricker's map, whatever the rate at which x would invade.
    ring = 'metapopulation(model("competition", r1=4, beta1=0.1), network("ring", 3), mu=0.1)'
    points = follow(f"{ring}, r2=1.9..2.7")["points"]
    alone = [p for p in points if not np.any(np.array(p["state"])[:, 0]) and p["multiplicity"] == 1]
    flips = follow('model("ricker"), r=1.9..2.7')["points"]
    assert [p["value"] for p in alone] == near([p["value"] for p in flips])


def test_a_branch_that_crawls_leaves_time_for_the_rest(value):
    """The cycles shrink to nothing as H nears 3."""
    ended, complete = value(
        'c = continuation(model("two_ages", recruitment="hassell"), H=1..4)\n'
        "print([c.branches.ended, c.complete])"
    )
    assert "too many steps" not in ended
    assert complete


def test_unstable_cycles_without_a_species_start_no_branch(value):
    found = value('print(continuation(model("fast_prey", d=0.3), r=5..9, max_period=3).branches)')
    thirds = [branch for branch in found if branch["period"] == 3]
    assert thirds
    assert all(np.array(branch["orbit"])[..., 1].min() > 0 for branch in thirds)
