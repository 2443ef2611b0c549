"""A kernel that is left running."""

from pathlib import Path

import pytest


def resident_kilobytes(kernel):
    status = Path(f"/proc/{kernel.process.pid}/status").read_text()
    return int(status.split("VmRSS:")[1].split()[0])


def run_cells(kernel, count):
    for i in range(count):
        code = f"x = [{i}, 2]; print(x)\nx\n" + ("no_such_name" if i % 10 == 0 else "{a: x}")
        kernel.execute(code, stop_on_error=False)


@pytest.mark.slow
def test_ten_thousand_cells_leave_memory_flat(kernel):
    run_cells(kernel, 1500)  # fills the history
    before = resident_kilobytes(kernel)
    run_cells(kernel, 10_000)
    assert resident_kilobytes(kernel) - before < 300
