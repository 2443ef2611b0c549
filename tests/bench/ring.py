"""A long ring of Ricker sites, against the Numba loop a user would write."""

import math

import numba
import numpy as np
from contest import Rival, agree, cell_seconds, compiling, metapop, race, report, timed
from numpy.typing import NDArray

SITES, STEPS, CHECKED_STEPS = 100_000, 2000, 20
R, MU = 3.5, 0.3


def cell(steps: int) -> str:
    return f"""
    sys = metapopulation(model("ricker", r={R}), network("ring", {SITES}), mu={MU})
    run = simulate(sys, steps={steps}, every={steps})
    """


def plain_loop(start: NDArray[np.float64], steps: int) -> NDArray[np.float64]:
    x, grown = start.copy(), np.empty(start.size + 2)
    for _ in range(steps):
        for i in range(x.size):
            grown[i + 1] = x[i] * math.exp(R * (1 - x[i]))
        grown[0], grown[-1] = grown[-2], grown[1]
        for i in range(x.size):
            x[i] = (1 - MU) * grown[i + 1] + MU / 2 * (grown[i] + grown[i + 2])
    return x


def main() -> None:
    work = f"Ring of {SITES:,} `ricker` sites, {STEPS} steps"
    print(work)
    (start, soon), (_, end) = (
        np.array(metapop(cell(steps) + "print(run.states)").printed)
        for steps in (CHECKED_STEPS, STEPS)
    )
    loop = numba.njit(plain_loop)
    compiling("plain Numba", lambda: loop(start, 1))
    gap = np.max(abs(loop(start, CHECKED_STEPS) / soon - 1))
    agree(f"largest relative gap after {CHECKED_STEPS} steps", gap, 1e-8)
    # Chaos then parts the two runs site by site, but leaves them the same distribution.
    gap = np.mean(abs(np.sort(loop(start, STEPS)) - np.sort(end)))
    agree("mean gap between the sorted final states", gap, 0.02)
    seconds = race(
        work,
        lambda: cell_seconds(cell(STEPS)),
        Rival("plain Numba", lambda: timed(lambda: loop(start, STEPS)), 4),
    )
    report("metapop, ns a site and step", f"{1e9 * seconds / (SITES * STEPS):.2f}")
