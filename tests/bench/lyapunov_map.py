"""A Lyapunov map of the competition model, against Numba, JAX and pynamicalsys."""

from collections.abc import Callable
from functools import partial

import lyapunov_peers
import lyapunov_tuned
import numpy as np
from contest import Rival, agree, cell_seconds, compiling, metapop, race, report, timed
from lyapunov_work import CELL, SIDE, STEPS, TRANSIENT, Numbers

# From r1 and r2 at each point, the transient and the steps, to the exponents.
Peer = Callable[[Numbers, Numbers, int, int], Numbers]


def check_exponents(name: str, ours: Numbers, theirs: Numbers, within: float) -> None:
    """Chaos magnifies the last bit of an exponential, so chaotic points agree only on average,
    and so do the few regular ones that a chaotic transient leads to."""
    gap = ours - theirs
    regular, chaotic = np.maximum(ours, theirs) < -0.01, ours + theirs > 0.02
    agree(f"{name}: gap at 99 % of regular points", np.quantile(abs(gap[regular]), 0.99), within)
    chance = 4 * np.std(gap[chaotic]) / np.sqrt(np.sum(chaotic))
    agree(f"{name}: bias at chaotic points", float(np.mean(gap[chaotic])), within + chance)
    agree(f"{name}: mean gap", float(np.mean(abs(gap))), 0.01)


def enter(
    name: str, peer: Peer, goal: float, ours: Numbers, one_in: int = 1, within: float = 1e-3
) -> Rival:
    """A slow peer takes one point in so many, spread over the map, and its time is scaled."""
    rates = (np.arange(SIDE) + 0.5) * 4 / SIDE
    r1, r2 = (r.ravel()[::one_in].copy() for r in np.meshgrid(rates, rates, indexing="ij"))
    compiling(name, partial(peer, r1, r2, 1, 1))
    work = partial(peer, r1, r2, TRANSIENT, STEPS)
    check_exponents(name, ours[::one_in], work(), within)
    name += f", scaled from {r1.size} points" if one_in > 1 else ""
    return Rival(name, lambda: timed(work) * ours.size / r1.size, goal)


def main() -> None:
    work = f"Lyapunov map of `competition`, {SIDE} × {SIDE} points of {TRANSIENT} + {STEPS} steps"
    print(work)
    first = metapop(CELL + "print(map.exponent)")
    ours = np.ravel(first.printed)
    rivals = [
        enter("plain Numba", lyapunov_peers.plain_numba, 8, ours),
        enter("tuned Numba", lyapunov_tuned.exponents, 3, ours),
        enter("JAX", lyapunov_peers.with_jax, 2, ours),
        # It does not align its tangent vector in the transient, which costs a few times 1 / STEPS.
        enter(
            "pynamicalsys",
            lyapunov_peers.with_pynamicalsys,
            100,
            ours,
            one_in=149,
            within=10 / STEPS,
        ),
    ]
    report("tuned Numba: doubles in a vector", str(lyapunov_tuned.vector_width()))
    seconds = race(work, lambda: cell_seconds(CELL), *rivals)
    report("metapop, ns a step", f"{1e9 * seconds / (ours.size * (TRANSIENT + STEPS)):.2f}")
    report("metapop's peak memory, MB", f"{first.megabytes:.0f}", "100", first.megabytes < 100)
