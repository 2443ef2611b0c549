"""A 400 x 400 migration plane on a ring of 30, against NumPy's eigvals on the same mode blocks."""

import statistics
from functools import partial

import numpy as np
from contest import metapop, ratios, report, settings, spread, take_turns, timed
from numpy.typing import NDArray

SIDE, SITES = 400, 30
MODELS = {"predator_prey": 'model("predator_prey", r=4, d=0.6)', "lpa": 'model("lpa")'}


def cell(model: str) -> str:
    """The first and the last component move."""
    return (
        f'm = {model}; sys = metapopulation(m, network("ring", {SITES}), mu=0)\n'
        f"plane = stability(sys, mu[1]=centres(0, 1, {SIDE}), mu[-1]=centres(0, 1, {SIDE}))\n"
    )


def mode_blocks(jacobian: NDArray[np.float64]) -> NDArray[np.float64]:
    shares = (np.arange(SIDE) + 0.5) / SIDE
    mu = np.zeros((SIDE, SIDE, 1, len(jacobian)))
    mu[..., 0], mu[..., -1] = shares[:, None, None], shares[None, :, None]
    theta = 1 - np.cos(2 * np.pi * np.arange(SITES // 2 + 1) / SITES)
    return np.asarray((1 - theta[:, None] * mu)[..., None] * jacobian)


def seconds(code: str, blas_threads: int) -> float:
    """Less the start of the process, which NumPy is spared too; the median of five short runs."""
    env = {"OPENBLAS_NUM_THREADS": str(blas_threads)}
    whole, bare = (
        statistics.median(metapop(part, env=env).seconds for _ in range(5))
        for part in (code, code.splitlines()[0])
    )
    return whole - bare


def contest(name: str, model: str) -> None:
    code = cell(model)
    jacobian, radii = metapop(
        code + "print([evaluate(m, stability(m).state).jacobian, plane.radius])"
    ).printed
    blocks = mode_blocks(np.array(jacobian))
    if not np.allclose(radii, abs(np.linalg.eigvals(blocks)).max(axis=(2, 3)), atol=1e-9):
        raise SystemExit("metapop and NumPy disagree")
    ours, threaded, theirs = take_turns(
        partial(seconds, code, 1),
        partial(seconds, code, 8),
        lambda: timed(lambda: np.linalg.eigvals(blocks)),
    )
    speed, slowdown = ratios(theirs, ours), ratios(threaded, ours)
    report(f"{name}: metapop, seconds", spread(ours))
    report(f"{name}: times NumPy's speed", spread(speed), "50", statistics.median(speed) >= 50)
    if settings.cpu_time:
        return  # which says nothing of several threads
    # Two runs of the same work differ by about a tenth.
    report(f"{name}: time with 8 BLAS threads", spread(slowdown), "1", min(slowdown) <= 1.1)


def main() -> None:
    print(f"Migration plane, {SIDE} x {SIDE} points on a ring of {SITES}, one thread each")
    for name, model in MODELS.items():
        contest(name, model)
