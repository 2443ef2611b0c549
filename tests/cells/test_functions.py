"""plot of a function, roots, contour, region, regression and cobweb, against closed forms."""

import csv
from math import pi, sqrt

import numpy as np
import pytest
from numpy.testing import assert_allclose


@pytest.fixture
def drawn(run, tmp_path):
    """The rows of a figure, through CSV."""

    def drawn(definitions, figure):
        run(f'{definitions}\nsave({figure}, "f.csv")', cwd=tmp_path)
        with (tmp_path / "f.csv").open(encoding="utf-8") as file:
            return list(csv.reader(file))

    return drawn


def test_a_span_fixes_the_points_of_each_curve(drawn):
    rows = drawn("f(x, c, k) = k * x^c", "plot(f, x=span(0, 2, 3), c=each(1, 2), k=3)")
    assert rows[0] == ["series", "x", "f"]
    assert rows[1:] == [[f"c = {c}", str(x), str(3 * x**c)] for c in (1, 2) for x in range(3)]


def test_two_ranges_give_a_map(drawn):
    rows = drawn("f(x, y) = x - 2 * y", "plot(f, y=span(0, 1, 2), x=span(0, 2, 3))")
    assert rows[0] == ["y", "x", "f"]
    assert rows[1:] == [[str(y), str(x), str(x - 2 * y)] for y in range(2) for x in range(3)]


@pytest.mark.parametrize(
    ("formula", "breaks"),
    [
        ("tan(x)", [pi / 2]),
        ("floor(x)", [1, 2]),
        ("1 / (x - 1.2345)^2", [1.2345]),
        ("tanh(2000 * (x - 1.2345))", []),
    ],
)
def test_only_jumps_and_poles_break_a_curve(drawn, formula, breaks):
    x, y = np.array(drawn(f"f(x) = {formula}", "plot(f, x=0.1..2.9)")[1:], float).T
    assert list(x[np.isnan(y)]) == pytest.approx(breaks, abs=1e-4)


def test_a_curve_is_finer_where_it_bends(drawn):
    x, y = np.array(drawn("f(x) = tanh(500 * (x - 0.4321))", "plot(f, x=0..1)")[1:], float).T
    dense = np.linspace(0, 1, 100001)
    assert_allclose(np.interp(dense, x, y), np.tanh(500 * (dense - 0.4321)), atol=0.004)
    assert len(x) < 500


def test_errors_are_gaps_and_are_counted(command):
    done = command("-e", "f(k) = [5, 6][k]\nplot(f, k=span(1, 4, 4))")
    assert done.returncode == 0
    assert "2 of 4 points are left out. The first is f at k = 3" in done.stderr
    assert "f from 5 to 6" in done.stdout


@pytest.mark.parametrize(
    ("formula", "interval", "expected", "tolerance"),
    [
        ("sin(x)", "0..3 * pi", [0, pi, 2 * pi, 3 * pi], 1e-15),
        ("tan(x)", "7..1", [pi, 2 * pi], 1e-15),
        ("floor(x) - 0.5", "-3..3", [], 0),
        ("x * x + 1e-12", "-1..1.1", [], 0),
        ("x * x - 0.6 * x + 0.09", "0..1.1", [0.3], 1e-11),
        ("abs(x - 1 / 3)", "0..1", [1 / 3], 1e-15),
        ("(x - 0.30011) * (x - 0.30012)", "0..1", [0.30011, 0.30012], 1e-15),
        ("x * (x - 1e-5)", "0..1", [0, 1e-5], 1e-20),
        ("sqrt(2 - x * x)", "-2..2", [-sqrt(2), sqrt(2)], 1e-15),
        ("1e-200 * (x * x - 2)", "0..2", [sqrt(2)], 1e-15),
        ("sign(x - 0.1234) * abs(x - 0.1234)^(1 / 3)", "0..1", [0.1234], 1e-16),
    ],
)
def test_roots(value, formula, interval, expected, tolerance):
    found = value(f"f(x) = {formula}\nprint(roots(f, x={interval}))")
    assert found == pytest.approx(expected, abs=tolerance, rel=0)


@pytest.mark.parametrize(
    ("pair", "expected"),
    [
        ("[x^2 + y^2 - 1, y - abs(x)]", [[-sqrt(0.5), sqrt(0.5)], [sqrt(0.5), sqrt(0.5)]]),
        ("[y - abs(x - 0.123), y - 0.5 * (x - 0.123)]", [[0.123, 0]]),
        ("[y - x^2, y - 1e-4]", [[-0.01, 1e-4], [0.01, 1e-4]]),
        ("[x - 2, y + 2]", [[2, -2]]),
        ("[1 / (x - 0.123), y]", []),
        ("[x - y, x - y + 0.001]", []),
    ],
)
def test_crossings(value, pair, expected):
    found = value(f"f(x, y) = {pair}\nprint(roots(f, x=-2..2, y=-2..2))")
    assert_allclose(found, expected, atol=1e-12)


def test_level_curves_of_a_bowl_are_closed_circles(value):
    curves, levels = value(
        "f(x, y) = x^2 + y^2\nc = contour(f, x=-2..2, y=-2..2, levels=[0.5, 3, 9])\n"
        "print([c.curves, c.levels])"
    )
    assert levels == [0.5, 3]
    for curve, level in zip(curves, levels, strict=True):
        assert curve[0] == curve[-1]
        assert_allclose(np.hypot(*np.array(curve).T), sqrt(level), atol=1e-8)


def test_a_pole_is_no_level_curve(value):
    (curve,) = value("f(x, y) = tan(x) + 0 * y\nprint(contour(f, x=1..4, y=0..1, levels=0).curves)")
    assert_allclose(np.array(curve)[:, 0], pi)


def test_regions_have_their_areas_and_truths(value):
    shares, holds, (x, y) = value(
        "f(x, y) = {ring: x^2 + y^2 < 1 and x^2 + y^2 > 0.25,"
        " half: x > 0.31, all: true, no: false}\n"
        "r = region(f, x=-2..2, y=-1..2)\nprint([r.share, r.holds, r.axes])"
    )
    assert_allclose(shares, [0.75 * pi / 12, 1.69 / 4, 1, 0], atol=1e-4)
    assert (np.array(holds[1]) == (np.meshgrid(x, y, indexing="ij")[0] > 0.31)).all()


def test_intervals_end_where_the_condition_does(value):
    intervals, share = value(
        "f(x) = cos(x) > 0\nr = region(f, x=0..7)\nprint([r.intervals, r.share])"
    )
    assert_allclose(intervals, [[0, pi / 2], [1.5 * pi, 7]], rtol=1e-15)
    assert share == pytest.approx(1 - pi / 7)


@pytest.mark.parametrize("kind", ["line", "linear", "exponential"])
def test_regression_agrees_with_numpy(value, kind):
    rng = np.random.default_rng(1)
    x = rng.uniform(0, 3, 30)
    y = np.exp(0.4 * x + rng.normal(0, 0.1, 30))
    forth, back = (np.log, np.exp) if kind == "exponential" else (np.array, np.array)
    (b, a), covariance = np.polyfit(x, forth(y), 1, cov=True)
    numbers, residuals = value(
        f'f = regression({x.tolist()}, {y.tolist()}, "{kind}")\n'
        "print([[f.a, f.b, f.intercept, f.slope, f.r2, f.slope_error, f.intercept_error, f(5)],"
        " f.residuals])"
    )
    r2 = np.corrcoef(x, forth(y))[0, 1] ** 2
    expected = [back(a), b, a, b, r2, *np.sqrt(np.diag(covariance)), back(a + 5 * b)]
    assert_allclose(numbers, expected, rtol=1e-11)
    assert_allclose(residuals, y - back(a + b * x), atol=1e-12)


def test_an_offset_costs_a_fit_no_digits(value):
    assert value("k = span(0, 9, 10)\nprint(regression(1e12 + k, 3 * k).b)") == 3


@pytest.mark.parametrize(
    "arguments",
    [
        'model("logistic"), a=2.8, start=0.1, steps=5',
        'simulate(model("logistic"), a=2.8, start=0.1, steps=5)',
        "f, a=2.8, start=0.1, steps=5",
    ],
)
def test_cobweb_of_the_logistic_map(value, arguments):
    orbit, fixed, slopes, stable = value(
        f"f(x, a) = a * x * (1 - x)\nw = cobweb({arguments})\n"
        "print([w.orbit, w.fixed, w.slopes, w.stable])"
    )
    expected = [0.1]
    for _ in range(5):
        expected.append(2.8 * expected[-1] * (1 - expected[-1]))
    assert_allclose(orbit, expected)
    assert_allclose(fixed, [0, 1 - 1 / 2.8], atol=1e-15)
    assert_allclose(slopes, [2.8, -0.8])
    assert stable == [False, True]


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("plot(f)", "plot(f, x=0..1)"),
        ("plot(f, 0..1)", "by name"),
        ("plot(f, x=0..1)", "f needs its argument y"),
        ("plot(f, x=0..1, y=1, q=2)", "The function takes x and y"),
        ("plot(f, x=1..1, y=1)", "two finite ends that differ"),
        ("plot(sqrt, x=-2..-1)", "no finite value"),
        ("plot([1], titel=1)", "Did you mean title?"),
        ("roots(3, x=0..1)", "needs a function"),
        ("roots(f, x=0..1, y=0..1)", "one equation for each range"),
        ("contour(f, x=0..1, y=1)", "ranges for two arguments"),
        ("contour(f, x=0..1, y=0..1, levels=nan)", "levels must be"),
        ("region(f, x=0..1, y=0..1)", "does not give true or false"),
        ("regression([1, 2], [1, 2, 3])", "of one length"),
        ("regression([1, 1], [1, 2])", "two distinct values"),
        ("regression([1, 2], [1, nan])", "y[2] is NaN"),
        ('regression([1, 2], [1, 0], "exponential")', "y[2] is 0"),
        ('cobweb(model("competition"))', "several components"),
        ('cobweb(model("ricker"), r=span(1, 2, 25))', "list 1 to 24"),
        ('cobweb(model("ricker"), r=1..2, start=1..2, steps=1..2)', "at most two ranges"),
        ('cobweb(define("dx/dt = -x"))', "this system is a flow"),
        ('cobweb(simulate(define("dx/dt = -x")))', "this system is a flow"),
        ('cobweb(lyapunov(model("ricker"), steps=10))', "one run from simulate"),
        ("cobweb(cos)", "start=0.1"),
        ("cobweb(f, x=0..1, y=1, start=0)", "xlim= those shown"),
    ],
)
def test_bad_input_names_its_cause(error, code, cause):
    assert cause in error(f"f(x, y) = x + y\n{code}")


FIT = 'fit = regression([0, 1, 2], [-2, 1, 4], "line")\n'
SUGENO = """terms = {low: triangle(0, 0, 1), high: triangle(0, 1, 1)}
one = mamdani({x: terms}, {y: {a: 0.75, b: -0.25}},
              ["if x is low then y is a", "if x is high then y is b"])
two = mamdani({"food supply": terms, x: terms}, {y: {a: 0, b: 1}, z: {c: 3}},
              ["if food supply is high then y is b and z is c",
               "if x is high then y is b and z is c"], defuzzifier="weighted sum")
"""


def test_a_fit_stands_for_a_function(value, drawn, run):
    assert_allclose(value(FIT + "print(roots(fit, t=0..5))"), [2 / 3])
    assert_allclose(value(FIT + "print(cobweb(fit, start=0.9, steps=2).orbit)"), [0.9, 0.7, 0.1])
    assert_allclose(np.array(drawn(FIT, "plot(fit, x=span(4, 5, 2))")[1:], float)[:, 1], [10, 13])
    assert "3 points" in run(FIT + "plot(fit, xlim=0..5)")


def test_a_rule_system_stands_for_a_function(value, error):
    """The responses are 0.75 - x, and food + x with three times that."""
    assert_allclose(value(SUGENO + "print(roots(one, x=0..1))"), [0.75])
    assert_allclose(value(SUGENO + "print(cobweb(one, start=0.1).fixed)"), [0.375])
    found = "c = contour(two, food_supply=0..1, x=0..1, levels=0.9); print([c.names, c.curves])"
    names, curves = value(SUGENO + found)
    assert names == ["y", "z"]
    assert_allclose(np.sum(curves[0], axis=1), 0.9, atol=1e-6)
    assert_allclose(np.sum(curves[1], axis=1), 0.3, atol=1e-6)
    assert "needs a value for the input food supply" in error(SUGENO + "roots(two, x=0..1)")


def test_a_cobweb_says_that_a_random_map_is_drawn_at_its_means(run):
    assert "mean parameters" in run('cobweb(model("ricker", r=uniform(1, 2)))')
    assert "mean parameters" not in run('cobweb(model("ricker"))')


@pytest.mark.parametrize("subject", ['model("logistic")', "f"])
def test_a_cobweb_has_a_panel_for_each_value(value, subject):
    orbits, fixed = value(
        "f(x, a) = a * x * (1 - x)\n"
        f"w = cobweb({subject}, a=2..3, start=each(0.1, 0.2), steps=1, xlim=0..1)\n"
        "print([w.orbit, w.fixed])"
    )
    cases = [(a, x) for a in (2, 2.5, 3) for x in (0.1, 0.2)]
    assert_allclose(orbits, [[x, a * x * (1 - x)] for a, x in cases])
    assert_allclose(fixed, [[0, 1 - 1 / a] for a, _ in cases], atol=1e-15)


def test_the_panels_of_a_cobweb_share_a_caption(run):
    shown = run('cobweb(model("ricker"), r=each(1.5, 2.5))')
    assert "r = 2.5" in shown
    assert "ricker(r=·)" in shown


@pytest.mark.parametrize(("first", "shift"), [(2001, "x - 2001"), (-300, "x + 300")])
@pytest.mark.parametrize("y", [[100, 50, 24, 13], [13, 24, 50, 100]])
def test_an_exponential_far_from_zero_is_written_about_its_first_x(run, first, shift, y):
    rate, level = np.polyfit(range(4), np.log(y), 1)
    said = run(f'print(regression({first} + span(0, 3, 4), {y}, "exponential").equation)')
    assert said.strip() == f"y = {np.exp(level):.6g} exp({rate:.6g} ({shift}))"
