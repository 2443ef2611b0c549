"""Each allocation that a cell makes fails in turn; see failing_allocations.c."""

import json
import os
import re
import subprocess

import pytest

SETUP = 'm = model("ricker")'  # loads the plugins
RING = 'metapopulation(m, network("ring", 3), mu=0.2)'
SHORT = "steps=8, transient=8"
CELLS = {
    "language": 'f(x) = {a: [x, "b"], c: x^2}\nprint([f(i) for i in 1..3], sort([2, 1]))\nf(2)',
    "plugins": 'print(model("ricker"))',
    "help": "help(span)",
    "sweep": f"print(lyapunov({RING}, r=each(2, 3), {SHORT}))",
    "stability": f"print(stability({RING}))",
    "equilibria": "equilibria(m)",
    "simulate": f"print(simulate({RING}, steps=5))",
    "bifurcation": f"bifurcation(m, r=span(2, 3, 3), {SHORT})",
    "continuation": "print(continuation(m, r=1..1.5, max_period=1))",
    "cycles": "print(cycles(m(r=2.2), max_period=2))",
    "roots": "f(x) = x^2 - 2\nprint(roots(f, x=span(0, 2, 5)))",
    "plot": "plot([1, 4, 9], size=[200, 150])",
    "json": f'save(lyapunov(m, r=each(2, 3), {SHORT}), "x.json"); print(load("x.json"))',
    "csv": 'save({a: [1, 2], b: [3, 4]}, "x.csv"); read_table("x.csv")',
    "network": 'print(read_network(example_file("ponds.csv"), scale=2))',
    "fis": 'save(mamdani({u: {hi: triangle(0, 1, 1)}}, {v: {hi: triangle(1, 2, 3)}}, "if u is hi '
    'then v is hi"), "x.fis"); infer(read_fis("x.fis"), 0.5)',
    "define": 'define("x(t+1) = r*x*(1 - x)", r=2.5)',
    "ode": 'print(read_ode(example_file("budworm.ode")))',
}
SLOW = {"bifurcation", "continuation", "cycles", "json", "ode", "stability"}


def setup_of(cell):
    return SETUP if re.search(r"\bm\b", cell) else ""


@pytest.mark.parametrize(
    "name", [pytest.param(n, marks=[pytest.mark.slow] * (n in SLOW)) for n in CELLS]
)
def test_a_failed_allocation_is_an_error_that_loses_nothing(metapop, tmp_path, name):
    done = subprocess.run(
        [metapop.with_name("failing_allocations"), setup_of(CELLS[name]), CELLS[name]],
        env=os.environ | {"OMP_NUM_THREADS": "1"},
        cwd=tmp_path,
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["errors"] > 10
    assert list(tmp_path.glob(".*")) == []
