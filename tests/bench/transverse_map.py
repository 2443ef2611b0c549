"""The three stability regions of Silva's figure 4.12, against the Numba loop a user would write.
That loop finds only the transverse numbers, where sync also finds the parallel one."""

import math

import numba
import numpy as np
from contest import Rival, agree, cell_seconds, compiling, metapop, race, report, timed
from numpy.typing import NDArray

Numbers = NDArray[np.float64]

SIDE, TRANSIENT, STEPS = 80, 1000, 3000
SITES, KAPPA = 20, 0.25  # in each of two clusters; the weight of a link within one
R1, R2, BETA1, BETA2 = (3.2, 3.7), (3.8, 3.3), 1.0, 1.2
# The weight of a link within a cluster, where one between the clusters has weight 1.
NETWORKS = {"global": 1.0, "bipartite": 0.0, "weighted": KAPPA}
CELL = f"""
m = model("competition", r1={R1[0]}, r2={R2[0]}, beta1={BETA1}, beta2={BETA2})
sizes = [{SITES}, {SITES}]
nets = [network("global", sizes), network("bipartite", sizes),
        network("weighted", sizes, kappa={KAPPA})]
maps = [sync(metapopulation([m, m(r1={R1[1]}, r2={R2[1]})], net, mu=0.5),
             mu[1]=centres(0, 1, {SIDE}), mu[2]=centres(0, 1, {SIDE}),
             start=[[0.5, 0.4], [0.6, 0.5]], transient={TRANSIENT}, steps={STEPS}) for net in nets]
"""


def grow(
    q: int, x: float, y: float, u: float, v: float, keep1: float, keep2: float
) -> tuple[float, float, float, float, float]:
    """Cluster q after growth, and its transverse vector after a whole step, with its length."""
    e1 = math.exp(R1[q] * (1 - x) - BETA1 * y)
    e2 = math.exp(R2[q] * (1 - y) - BETA2 * x)
    u, v = (
        keep1 * e1 * ((1 - R1[q] * x) * u - BETA1 * x * v),
        keep2 * e2 * ((1 - R2[q] * y) * v - BETA2 * y * u),
    )
    length = math.sqrt(u * u + v * v)
    return x * e1, y * e2, u / length, v / length, length


grown = numba.njit(grow, inline="always")


def plain_loop(inside: float, side: int) -> Numbers:
    links = inside * (SITES - 1) + SITES
    across, eigenvalue = SITES / links, -inside / links
    numbers = np.empty((side, side, 2))
    for i in range(side):
        for j in range(side):
            mu1, mu2 = (i + 0.5) / side, (j + 0.5) / side
            keep1, keep2 = 1 - (1 - eigenvalue) * mu1, 1 - (1 - eigenvalue) * mu2
            xa, ya, ua, va, sum_a = 0.5, 0.4, 0.6, 0.8, 0.0
            xb, yb, ub, vb, sum_b = 0.6, 0.5, 0.6, 0.8, 0.0
            for t in range(TRANSIENT + STEPS):
                xa, ya, ua, va, length_a = grown(0, xa, ya, ua, va, keep1, keep2)
                xb, yb, ub, vb, length_b = grown(1, xb, yb, ub, vb, keep1, keep2)
                flow_x, flow_y = mu1 * across * (xb - xa), mu2 * across * (yb - ya)
                xa, ya, xb, yb = xa + flow_x, ya + flow_y, xb - flow_x, yb - flow_y
                if t >= TRANSIENT:
                    sum_a += math.log(length_a)
                    sum_b += math.log(length_b)
            numbers[i, j] = math.exp(sum_a / STEPS), math.exp(sum_b / STEPS)
    return numbers


def check_numbers(name: str, ours: Numbers, errors: Numbers, theirs: Numbers) -> None:
    """Most orbits here are chaotic, so the two sides are independent estimates of each number.
    At about one point in fifteen they part further, as two runs of the Numba loop do whose starts
    differ in the last bits. Hence the median."""
    gap = ours - theirs
    agree(f"{name}: median gap, in standard errors", np.median(abs(gap)) / np.median(errors), 2)
    agree(f"{name}: bias", float(np.mean(gap)), 5 * float(np.std(gap)) / SIDE)
    areas = [float(np.mean(numbers.max(axis=2) < 1)) for numbers in (ours, theirs)]
    agree(f"{name}: gap in the stable area of {areas[0]:.3f}", areas[0] - areas[1], 0.01)


def main() -> None:
    work = (
        f"Transverse maps of Silva's figure 4.12, 3 × {SIDE} × {SIDE} points "
        f"of {TRANSIENT} + {STEPS} steps"
    )
    print(work)
    loop = numba.njit(plain_loop)
    compiling("plain Numba", lambda: loop(1.0, 1))

    def peer() -> Numbers:
        return np.array([loop(inside, SIDE) for inside in NETWORKS.values()])

    numbers, errors = np.array(metapop(CELL + "print([maps.numbers, maps.error])").printed)
    for network in zip(NETWORKS, numbers, errors, peer(), strict=True):
        check_numbers(*network)
    seconds = race(work, lambda: cell_seconds(CELL), Rival("plain Numba", lambda: timed(peer), 6))
    report("metapop, ns a step", f"{1e9 * seconds / (3 * SIDE**2 * (TRANSIENT + STEPS)):.2f}")
