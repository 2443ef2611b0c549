"""How far the steps are from their limit: the time of the bare vector exponentials in them."""

import ctypes
import re
import subprocess
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import lyapunov_work as lyapunov
import numpy as np
import ring
import transverse_map as transverse
from contest import ROOT, Rival, cell_seconds, race, report, timed
from machine import instruction_set

FUNCTIONS = {"mp_exp": "`mp_exp`", "exp": "glibc's vector `exp`"}
TARGETS = {
    "portable": "",
    "avx2": "-mavx2 -mfma",
    "avx512": "-mavx2 -mfma -mavx512f -mavx512dq -mavx512vl -mprefer-vector-width=512",
}
ARGUMENTS, TRIAL = np.linspace(-12, 4, 512), 10**7
# A cell, its steps, and the exponentials in each.
WORK = {
    "the Lyapunov map": (
        lyapunov.CELL,
        lyapunov.SIDE**2 * (lyapunov.TRANSIENT + lyapunov.STEPS),
        2,
    ),
    "the transverse maps": (
        transverse.CELL,
        3 * transverse.SIDE**2 * (transverse.TRANSIENT + transverse.STEPS),
        4,
    ),
    "the ring": (ring.cell(ring.STEPS), ring.SITES * ring.STEPS, 1),
}


def build(folder: str, function: str, ways: int) -> Callable[[int], float]:
    """From a number of exponentials to their seconds."""
    flags = re.findall(r" (-f[\w=-]+)", (ROOT / "plugins/flags.cmake").read_text())
    flags += [*TARGETS[instruction_set()].split(), f"-DEXP={function}", f"-DWAYS={ways}"]
    source, library = Path(__file__).with_suffix(".c"), f"{folder}/{function}{ways}.so"
    options = ["-O3", "-shared", "-fPIC", f"-I{ROOT}/core/include", "-o", library]
    subprocess.run(["cc", *flags, *options, source, "-lm"], check=True)
    loop = ctypes.CDLL(library).exponentials

    def seconds(count: int) -> float:
        results = np.zeros_like(ARGUMENTS)
        taken = timed(lambda: loop(ctypes.c_size_t(count), ARGUMENTS.ctypes, results.ctypes))
        if not np.all(abs(results - np.exp(ARGUMENTS)) <= 5 * np.spacing(results)):
            raise SystemExit(f"{function} and NumPy disagree")
        return taken

    return seconds


def fastest(folder: str) -> tuple[str, Callable[[int], float]]:
    trials = []
    for function, name in FUNCTIONS.items():
        loops = [build(folder, function, ways) for ways in (1, 2, 4)]
        times = [min(loop(TRIAL) for _ in range(5)) for loop in loops]
        report(
            f"{name}, ns, with 1, 2 and 4 in flight",
            ", ".join(f"{1e9 * t / TRIAL:.2f}" for t in times),
        )
        trials += [(time, name, loop) for time, loop in zip(times, loops, strict=True)]
    return min(trials, key=lambda trial: trial[0])[1:]


def main() -> None:
    print("The limit: bare vector exponentials")
    with tempfile.TemporaryDirectory() as folder:
        function, seconds = fastest(folder)
        for name, (cell, steps, each) in WORK.items():
            print(f"The limit of {name}")
            bare = partial(seconds, steps * each)
            limit = Rival(f"bare {function}, {each} a step", bare, 1.5, is_limit=True)
            race(f"Our time over the limit, {name}", partial(cell_seconds, cell), limit)
