"""The commands on numbers and lists, and check()."""

import cmath
import math
import statistics

import pytest

REAL_FUNCTIONS = "exp log log10 log2 sqrt sin cos tan asin acos atan sinh cosh tanh floor ceil"


@pytest.mark.parametrize("name", REAL_FUNCTIONS.split())
def test_function_of_a_nested_list(value, name):
    f = getattr(math, name)
    assert value(f"print({name}([[0.25, 0.5], 0.75]))") == [[f(0.25), f(0.5)], f(0.75)]


@pytest.mark.parametrize(
    "name", ["exp", "log", "sqrt", "sin", "cos", "tan", "sinh", "cosh", "tanh"]
)
def test_function_of_a_complex_number(value, name):
    got = complex(*value(f"print({name}(-1 + 0.5j))"))
    assert got == pytest.approx(getattr(cmath, name)(-1 + 0.5j))


PRINTS = {
    "[abs([-2, 3 + 4j]), real(3 + 4j), imag([1, 4j]), conj(1j)]": "[[2, 5], 3, [0, 4], [0, -1]]",
    "[angle(-1), angle(1j), atan2(1, 0)] / pi": "[1, 0.5, 0.5]",
    "sign([-2, 0, 5, nan])": "[-1, 0, 1, NaN]",
    "[isnan([1, nan]), isfinite([1, inf])]": "[[false, true], [true, false]]",
    "[round([0.5, 1.5]), round(1.26 + 2j, 1)]": "[[0, 2], [1.3, 2]]",
    "[sum([[1, 2], [3]]), sum([]), sum([1, 2] > 1), sum([1, 2j])]": "[6, 0, 1, [1, 2]]",
    "[mean(span(0, 1, 5)), mean([2, 4j]), prod([2, [3, 4]])]": "[0.5, [1, 2], 24]",
    "[min([[3, 1], [2]]), max([[3, 1], [2]]), max(7)]": "[1, 3, 7]",
    "[min([1, 5], [4, 2]), max([-1, 2], 0, 1)]": "[[1, 2], [1, 2]]",
    "[f([1, nan, 2]) for f in [min, max, sum, mean, median]]": "[NaN, NaN, NaN, NaN, NaN]",
    "[min(1, nan), max(nan, 1), argmax([1, nan])]": "[NaN, NaN, NaN]",
    "[argmin([3, 1, 1]), argmax([[1, 2, 3], [9, 5, 6]])]": "[2, [2, 1]]",
    "[any([0, nan]), any([[0], [1]]), all([1, nan]), all([])]": "[false, true, false, true]",
    "[len([[1, 2, 3]]), len('βé'), len({a: 1}), len(span(0, 1, 1e8))]": "[1, 2, 1, 100000000]",
    "[flatten([[1], [[2], 'a']]), reverse([1, [2]])]": '[[1, 2, "a"], [[2], 1]]',
    "join([1], [], span(2, 3, 2))": "[1, 2, 3]",
    "[cumsum([1, 2, 3]), diff([1, 4, 9]), diff([])]": "[[1, 3, 6], [3, 5], []]",
    "sort([3, nan, -1, 2])": "[-1, 2, 3, NaN]",
    "sort(['a', 'b', 'c'], by=[2, 1, 1])": '["b", "c", "a"]',
    "unique([['b', 'a'], ['b']])": '["a", "b"]',
    "transpose([[1, 2, 3], ['a', 'b', 'c']])": '[[1, "a"], [2, "b"], [3, "c"]]',
    "[det([[1, 2], [3, 4]]), det([[0, 1], [1, 0]]), det([[1, 2], [2, 4]])]": "[-2, -1, 0]",
    "det([[2, -3, 1], [2, 0, -1], [1, 4, 5]])": "49",
    "trace([[[1, 2], [3, 4]], [[5, 0], [0, 5]]])": "[5, 10]",
    "[dot([1, 2], [3, 4]), dot([[1, 2], [3, 4]], [1, 1])]": "[11, [3, 7]]",
    "[dot([1, 1], [[1, 2], [3, 4]]), dot([[1], [2]], [[3, 4]])]": "[[4, 6], [[3, 4], [6, 8]]]",
}


@pytest.mark.parametrize("expression", PRINTS)
def test_command(run, expression):
    assert run(f"print({expression})") == PRINTS[expression] + "\n"


def test_statistics(value):
    x = [1e9 + k**2 % 17 for k in range(50)]
    want = [statistics.variance(x), statistics.stdev(x), statistics.pstdev(x), statistics.median(x)]
    got = value(f"x = {x}; print([var(x), std(x), std(x, ddof=0), median(x)])")
    assert got == pytest.approx(want, rel=1e-12)


CAUSES = {
    "sqrt('a')": "sqrt cannot take a string.",
    "sum([1, 'a'])": "sum cannot take a string.",
    "max([1, 2j])": "max cannot take a complex number. Take abs(x) or real(x) first.",
    "min([])": "min needs at least 1 number.",
    "std([1])": "std needs at least 2 numbers.",
    "len(3)": "x must be a list, not a number.",
    "sort([[1], [2]])": "sort can order numbers and strings, not a list.",
    "det([[1, 2]])": "det needs a square matrix of real numbers, such as [[1, 2], [3, 4]].",
    "transpose([[1], [2, 3]])": "transpose needs a list of equally long lists.",
    "dot([1, 2], [1, 2, 3])": "a has 2 columns, so b needs 2 rows, not 3.",
    "span(0, 1, 1)": "A span needs 2 points to reach both ends.",
    "span(0, 1, 1e9)": "n must be a whole number from 1 to 100000000, not 1000000000.",
    "centres(0, nan, 2)": "The ends of a range must be finite.",
    "each()": "each needs at least one value.",
    "check('a', 1, 1, within=nan)": "within must be finite and not negative.",
}


@pytest.mark.parametrize("code", CAUSES)
def test_refusal(error, code):
    assert error(code).splitlines()[0] == f"line 1: {CAUSES[code]}"


def test_a_check_that_passes_shows_both_values(run):
    assert run("check('pi', 22/7, 3.14, within=0.01)") == (
        "ok  pi: got 3.142857143, want 3.14 within 0.01\n"
    )


@pytest.mark.parametrize(
    "pair",
    ["0.1 + 0.2, 0.3", "-inf, -inf", "1 < 2, true", "[['a'], 1j], [['a'], 1j]", "{a: 1}, {a: 1}"],
)
def test_check_passes(run, pair):
    assert run(f"check('label', {pair})").startswith("ok  label: got ")


FAILURES = {
    "1, 1.00000001": "got 1, want 1.00000001. They differ by 1e-08, more than 1e-09.",
    "[[1, 2]], [[1, 3]], within=0.5": (
        "got [[1, 2]], want [[1, 3]]. They differ by 1, more than 0.5, at [1][2]."
    ),
    "nan, nan": "got NaN, want NaN. There is a NaN, which never passes.",
    "[1, 1], [1]": "got [1, 1], want [1]. The lengths are 2 and 1.",
    "[1], 1": "got [1], want 1. There is no comparing a list with a number.",
    "'a', 'b'": 'got "a", want "b". The strings differ.',
    "true, false, within=1": "got true, want false. The truth values differ.",
    "{a: 1}, {b: 1}": "got {a: 1}, want {b: 1}. The field b is missing.",
}


@pytest.mark.parametrize("pair", FAILURES)
def test_check_fails(error, pair):
    first_line = error(f"check('label', {pair})").splitlines()[0]
    assert first_line == f"line 1: Check failed: label: {FAILURES[pair]}"
