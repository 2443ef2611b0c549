"""Seeded random cells must give what Python gives."""

import ast
import json
import math
import random
import struct

import pytest


@pytest.fixture
def print_all(command):
    """The line that each of many expressions prints."""

    def print_all(expressions):
        done = command("run", "-", input="\n".join(f"print({e})" for e in expressions))
        assert done.returncode == 0, done.stderr
        lines = done.stdout.split("\n")[:-1]
        assert len(lines) == len(expressions)
        return lines

    return print_all


def number(rng, depth):
    """Few brackets, so that precedence decides."""
    if depth == 0:
        return rng.choice([f"{rng.randint(0, 9)}.0", f"{rng.uniform(0, 5):.3f}"])
    a, b = number(rng, depth - 1), number(rng, rng.randrange(depth))
    return rng.choice(
        [
            *(f"{a} {operator} {b}" for operator in ("+", "-", "*", "/", "%", "//", "**")),
            f"-{a}",
            f"({a})",
            f"{rng.choice(['abs', 'sin', 'atan'])}({a})",
            f"{rng.choice(['min', 'max'])}({a}, {b})",
            f"({a} if {truth(rng, depth - 1)} else {b})",
        ]
    )


def truth(rng, depth):
    if depth == 0 or rng.random() < 0.4:
        signs = rng.choices(["<", "<=", ">", ">=", "==", "!="], k=rng.randint(1, 2))
        return number(rng, 0) + "".join(f" {sign} {number(rng, depth)}" for sign in signs)
    a, b = truth(rng, depth - 1), truth(rng, depth - 1)
    return rng.choice([f"{a} and {b}", f"{a} or {b}", f"not {a}"])


def python_value(expression):
    """None where a part is not a finite real number: Python then raises, or turns complex."""
    names = {"sin": math.sin, "atan": math.atan}
    parts = [n for n in ast.walk(ast.parse(expression)) if isinstance(n, ast.BinOp)]
    try:
        if all(math.isfinite(eval(ast.unparse(part), names)) for part in parts):
            return eval(expression, names)
    except (ArithmeticError, TypeError, ValueError):
        pass
    return None


def test_expressions(print_all):
    rng = random.Random(2008)
    expressions = [rng.choice([number, truth])(rng, rng.randint(1, 4)) for _ in range(1500)]
    wanted = {e: x for e in expressions if (x := python_value(e)) is not None}
    assert len(wanted) > 1000
    for (expression, want), line in zip(wanted.items(), print_all(wanted), strict=True):
        assert json.loads(line, parse_int=float) == want, expression


def test_numbers_print_with_the_fewest_digits_that_read_back(print_all):
    rng = random.Random(2017)
    numbers = [struct.unpack("d", rng.randbytes(8))[0] for _ in range(3000)]
    numbers += [round(rng.uniform(-100, 100), rng.randint(1, 12)) for _ in range(3000)]
    numbers = [x for x in numbers if math.isfinite(x)]
    for x, line in zip(numbers, print_all([repr(x) for x in numbers]), strict=True):
        assert float(line) == x
        assert len(line) <= len(repr(x))


def test_round(print_all):
    rng = random.Random(2011)
    cases = [(rng.randint(-99999, 99999) / 1000, rng.randint(-1, 3)) for _ in range(2000)]
    lines = print_all([f"round({x}, {digits})" for x, digits in cases])
    assert [float(line) for line in lines] == [round(x, digits) for x, digits in cases]


def format_case(rng):
    layout = rng.choice(["", "", "<", ">", "^", "*<", "é^", "0>"])
    width = rng.choice(["", "3", "12"])
    kind = rng.choice("sdxbeEfg%")
    if kind == "s":
        return rng.choice(["", "β", "população"]), layout + width + rng.choice(["", ".2", "s"])
    flags = rng.choice(["", "+", " "]) + rng.choice(["", "", "#"]) + rng.choice(["", "", "0"])
    grouping = "" if kind in "xb" else rng.choice(["", ",", "_"])
    start = rng.choice([layout, "="]) + flags + width + grouping
    if kind in "dxb":
        return rng.randint(-(10**7), 10**7), start + kind
    x = rng.uniform(-10, 10) * 10 ** rng.randint(-8, 8)
    return x, start + rng.choice(["", ".0", ".2", ".9"]) + kind


def test_format_specs(print_all):
    rng = random.Random(2018)
    cases = [format_case(rng) for _ in range(4000)]
    lines = print_all([f'f"{{{x!r}:{spec}}}"' for x, spec in cases])
    for (x, spec), line in zip(cases, lines, strict=True):
        assert line == format(x, spec), (x, spec)
