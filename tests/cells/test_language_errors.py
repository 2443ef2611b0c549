"""What errors say, and the limits of a cell."""

import signal
import subprocess

import pytest

REPORTS = {
    "growth = 1\nβ = 'é' + grwth": """\
line 2: The name grwth is not defined. Did you mean growth?
    β = 'é' + grwth
              ^
""",
    "x = [1,\n  sqrt(2\n": """\
line 2: This ( is never closed.
      sqrt(2
          ^
""",
    "round(pi, digts=2)": """\
line 1: round has no argument digts. Did you mean digits?
    round(pi, digts=2)
              ^
""",
    "f(x) = x + 'a'\n\n2 * f(1)": """\
line 1: + cannot take a number and a string.
    f(x) = x + 'a'
             ^
called from line 3:
    2 * f(1)
        ^
""",
    "f'r = {1 + rate:.2f}'": """\
line 1: The name rate is not defined.
    f'r = {1 + rate:.2f}'
               ^
""",
}


@pytest.mark.parametrize("code", REPORTS)
def test_report(error, code):
    assert error(code) == REPORTS[code]


CAUSES = {
    "{number: 1}.nubmer": "There is no field nubmer in a record. Did you mean number?",
    "{a: 1, b: 2}.z": "There is no field z in a record. Its fields are a and b.",
    "[{a: 1}, {b: 2}].a": "Only some items of this list have the field a.",
    "{a: 1, a: 2}": "The field a is given twice.",
    "Sqrt(2)": "The name Sqrt is not defined. Did you mean sqrt?",
    "[1, 2][3]": "There is no item 3 in a list of 2.",
    "[1, 2][-3]": "There is no item -3 in a list of 2.",
    "[1, 2][1.5]": "An index is a whole number, not 1.5.",
    "[1, 2][[true]]": "A list of 2 needs as many truth values to choose from it, not 1.",
    "[1, 2] * [1, 2, 3]": "* goes item by item, but one list has 2 and the other 3.",
    "1j < 2": "< cannot take a complex number and a number.",
    "1 if [true] else 2": "A test must be true or false, not a list. Use any(...) or all(...).",
    "0..inf": "The ends of a range are finite numbers, not Infinity.",
    "[k for k in 3]": "A for runs over a list or a range, not a number.",
    "[a for a, b in [1]]": "These 2 names need a list of 2 items, not 1.",
    "f(x) = x; f()": "f needs its argument x.",
    "f(x) = x; f(1, 2)": "f takes 1 argument, not 2.",
    "f(x) = x; f(1, x=2)": "The argument x is given twice.",
    "f(rate) = 1; f(rat=2)": "f has no argument rat. Did you mean rate?",
    "f(x, x) = 1": "The argument x is named twice.",
    "f(x=1, y) = 1": "An argument without a name cannot follow one with a name.",
    "'abc": "This string is never closed.",
    r"'\0'": "A string cannot hold this character.",
    "f'{1:q}'": '"q" is not a format. Some are .2f, .3e, .4g, .1%, d and >10.',
    "f'{1.5:d}'": 'The format "d" is for whole numbers. To round, write .0f.',
    "1)": "This ) closes nothing.",
    "[1 2]": "Expected a comma or ] but found '2'. Commas separate the items, as in [1, 2, 3].",
    "1 + 😀": "Expected a value but found the character U+1F600.",
    "del pi": "There is no variable pi to remove.",
}


@pytest.mark.parametrize("code", CAUSES)
def test_cause(error, code):
    assert error(code).splitlines()[0] == f"line 1: {CAUSES[code]}"


HINTS = {
    "[1, 2][0]": "the first is [1]",
    "x <- 3": "Assign with =",
    "1:10": "a..b",
    "x = [1, 2, 3]; x[1:2]": "x[2..5]",
    "x = 3,5": "Decimals take a point",
    "round(x=3,5)": "Decimals take a point",
    "while true: 1": "no while loop",
    "while (true) { 1 }": "no while loop",
    "for k in 1..3: print(k)": "[f(k) for k in 1..10]",
    "import numpy as np": "nothing to import",
    "np.exp(1)": "no modules",
    "def f(x): return x": "f(x) = 2 * x",
    "f = lambda x: x": "f(x) = 2 * x",
    "% a comment": "starts with #",
    "print 1": "print(x)",
    "c(1, 2)": "square brackets",
    "(1, 2)": "square brackets",
    "[1, 2; 3, 4]": "list of rows",
    "x = [1]; x(1)": "x[1]",
    "x = [1]; x[1] = 2": "never change in place",
    "x = [1]; x.mean()": "mean(x)",
    "x = 1; x += 1": "x = x + 1",
    "x = 1; 2x": "2*x",
    "x = 1; x²": "x^2",
    "true && false": "Write and",
    "[1] .* [2]": "Leave out the dot",
    "[1, 2] + [3]": "join(a, b)",
    "linspace(0, 1, 5)": "span(a, b, n)",
    "sum(1..10)": "[k for k in a..b]",
    "[x for x in 0..0.5]": "span(a, b, n)",
    "0..1..0.1": "no step",
    "1 +\n2": "only inside brackets",
    "sum = sum([1]); sum([2])": "del sum",
}


@pytest.mark.parametrize("code", HINTS)
def test_habit_gets_a_hint(error, code):
    assert HINTS[code] in error(code).splitlines()[0]


def test_a_long_line_is_cut_around_the_caret(error):
    _, line, caret = error("['é', " * 50 + "oops" + "]" * 50 + " + 1" * 100).splitlines()
    assert line.startswith("    ...") and line.endswith("...") and len(line) < 220
    assert line[caret.index("^") :].startswith("oops")


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("(", ")"),
        ("[", "]"),
        ("abs(", ")"),
        ("{a:", "}"),
        ("-", ""),
        ("not ", ""),
        ("1^", ""),
        ("1 if 0 else ", ""),
    ],
)
def test_nesting_is_capped(run, error, before, after):
    assert run(f"x = {before * 200}1{after * 200}") == ""
    for depth in (201, 5000):
        assert "nested 200 deep" in error(f"x = {before * depth}1{after * depth}")


def test_calls_are_capped(value, error):
    define = "f(n) = 1 if n == 1 else 1 + f(n - 1)\n"
    assert value(define + "print(f(200))") == 200
    assert "Calls may be nested 200 deep" in error(define + "f(201)")


def test_deep_brackets_in_deep_calls_do_not_overflow_the_stack(error):
    assert "nested too deeply" in error(f"f(n) = {'[abs(' * 90}f(n){')]' * 90}; f(1)")
    assert "nested too deeply" in error(f"f(n) = [f(n) {'for k in [1] ' * 190}]; f(1)")


@pytest.mark.parametrize("link", ["+0", "*1", " and 1", "<=1", "[1..1]", ".a"])
def test_a_long_chain_needs_no_stack(command, link):
    start = {"[1..1]": "[1]", ".a": "[]"}.get(link, "1")
    done = command("run", "-", input=f"x = {start}{link * 150_000}; print('done')")
    assert (done.stdout, done.stderr) == ("done\n", "")


@pytest.mark.parametrize(
    "code",
    ["[k for k in 1..1e15]", "x = [1, 2]\n" + "x = [x, x]\n" * 60],
)
def test_too_much_memory_is_refused(error, code):
    assert "of memory, and the limit is" in error(code)


@pytest.mark.parametrize(
    "code",
    [
        "[k for k in 1..1e15 if false]",
        "f(n) = 1 if n == 0 else f(n - 1) + f(n - 1); f(100)",
        "prod(span(1, 2, 1e8))",
    ],
)
def test_an_interrupt_stops_long_work(metapop, code):
    arguments = [metapop, "-e", f"print('started'); {code}"]
    pipe = subprocess.PIPE
    with subprocess.Popen(arguments, stdout=pipe, stderr=pipe, text=True) as process:
        try:
            assert process.stdout.readline() == "started\n"
            with pytest.raises(subprocess.TimeoutExpired):
                process.wait(0.1)
            process.send_signal(signal.SIGINT)
            assert process.wait(5) == 1
            assert process.stderr.readline() == "line 1: Interrupted.\n"
        finally:
            process.kill()
