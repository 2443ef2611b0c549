"""A 400 x 400 Lyapunov map of the competition model, against the Numba loop a user would write."""

import math
import statistics

import numba
import numpy as np
from contest import metapop, ratios, report, spread, take_turns, timed
from numpy.typing import NDArray

SIDE, TRANSIENT, STEPS = 400, 500, 2000
BETA1, BETA2 = 1.2, 1.0
CELL = f"""
m = model("competition", beta1={BETA1}, beta2={BETA2})
map = lyapunov(m, r1=centres(0, 4, {SIDE}), r2=centres(0, 4, {SIDE}),
               start=[0.5, 0.4], transient={TRANSIENT}, steps={STEPS})
"""


def plain_loop(rates: NDArray[np.float64]) -> NDArray[np.float64]:
    exponents = np.empty((rates.size, rates.size))
    for i, r1 in enumerate(rates):
        for j, r2 in enumerate(rates):
            x, y, u, v, total = 0.5, 0.4, 0.6, 0.8, 0.0
            for t in range(TRANSIENT + STEPS):
                e1 = math.exp(r1 * (1 - x) - BETA1 * y)
                e2 = math.exp(r2 * (1 - y) - BETA2 * x)
                u, v = (
                    e1 * ((1 - r1 * x) * u - BETA1 * x * v),
                    e2 * ((1 - r2 * y) * v - BETA2 * y * u),
                )
                x, y = x * e1, y * e2
                length = math.sqrt(u * u + v * v)
                u, v = u / length, v / length
                if t >= TRANSIENT:
                    total += math.log(length)
            exponents[i, j] = total / STEPS
    return exponents


def check_agreement(ours: NDArray[np.float64], theirs: NDArray[np.float64]) -> None:
    """Chaos magnifies the last bit of an exponential, so chaotic points agree only on average,
    and so do the few regular ones that a chaotic transient leads to."""
    gap = ours - theirs
    regular, chaotic = np.maximum(ours, theirs) < -0.01, ours + theirs > 0.02
    close = np.mean(np.abs(gap[regular]) < 1e-3)
    report("regular points within 0.001", f"{close:.2%}")
    report("chaotic points, mean difference", f"{np.mean(gap[chaotic]):.1e}")
    if not (close > 0.99 and abs(np.mean(gap[chaotic])) < 1e-3 and np.mean(np.abs(gap)) < 0.01):
        raise SystemExit("metapop and Numba disagree")


def main() -> None:
    print(f"Lyapunov map, {SIDE} x {SIDE} points of {TRANSIENT} + {STEPS} steps, one thread each")
    peer = numba.njit(plain_loop)
    rates = (np.arange(SIDE) + 0.5) * 4 / SIDE
    first = metapop(CELL + "print(map.exponent)")
    check_agreement(np.array(first.printed), peer(rates))
    ours, theirs = take_turns(lambda: metapop(CELL).seconds, lambda: timed(lambda: peer(rates)))
    speed = ratios(theirs, ours)
    report("metapop, seconds", spread(ours))
    report(f"Numba {numba.__version__}, seconds", spread(theirs))
    report("times Numba's speed", spread(speed), "5", statistics.median(speed) >= 5)
    report("metapop's peak memory, MB", f"{first.megabytes:.0f}", "100", first.megabytes < 100)
