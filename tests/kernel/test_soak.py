"""A kernel that is left running."""

from pathlib import Path

import pytest


def resident_kilobytes(kernel):
    status = Path(f"/proc/{kernel.process.pid}/status").read_text()
    return int(status.split("VmRSS:")[1].split()[0])


RING = 'metapopulation(model("ricker", r=2 + {i}/1e4), network("ring", 4), mu=0.1)'
WORK = [
    'bifurcation(model("ricker"), r=span(2, 3 + {i}/1e5, 20), steps=20)',
    f"simulate({RING}, steps=30)",
    f"stability({RING})",
    f"print(lyapunov({RING}, mu=each(0.1, 0.2), steps=50))",
    'equilibria(model("competition"))',
    'plot([1, 4, {i}], title="Cell {i}")',
    'simulate(define("x\' = r*x*(1 - x)", r=1 + {i}/1e4, start=[0.1]))',
]


def run_cells(kernel, count):
    """One cell in ten fails, and one in ten analyses or draws."""
    for i in range(count):
        last = {0: "no_such_name", 5: WORK[i // 10 % len(WORK)].format(i=i)}.get(i % 10, "{a: x}")
        answer = kernel.execute(f"x = [{i}, 2]; print(x)\nx\n{last}", stop_on_error=False)
        assert answer.reply["status"] == ("ok" if i % 10 else "error"), answer.reply


@pytest.mark.slow
def test_ten_thousand_cells_leave_memory_flat(kernel):
    run_cells(kernel, 1500)  # fills the history
    before = resident_kilobytes(kernel)
    run_cells(kernel, 10_000)
    assert resident_kilobytes(kernel) - before < 300
