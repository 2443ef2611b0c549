"""FTCS for the generalist predator, against the Numba loop a user would write, and py-pde."""

from collections.abc import Callable

import numba
import numpy as np
import pde
from contest import Rival, agree, cell_seconds, compiling, metapop, race, report, timed
from numpy.typing import NDArray

Fields = NDArray[np.float64]  # component, row, column

A, B, C, Q, E = 100.0, 65.0, 1.0, 0.9, 0.5
D, DX, DT = 0.01, 0.25, 0.01
WORK = {50: 60_000, 512: 600}  # the steps timed at each side
CHECKED_STEPS = 200


def cell(side: int, steps: int) -> str:
    return f"""
    m = model("generalist", a={A}, b={B}, c={C}, q={Q}, e={E})
    grid = diffusion(m, D=[{D}, 1], cells=[{side}, {side}], dx={DX}, dt={DT})
    run = simulate(grid, start=[0.1462, 18.3225], noise=0.1, time={steps * DT}, every={steps * DT})
    """


def plain_loop(start: Fields, steps: int) -> Fields:
    old, new = start.copy(), start.copy()
    side, s = start.shape[1], DT / DX**2
    for _ in range(steps):
        n, p = old[0], old[1]
        for i in range(side):
            up, down = max(i - 1, 0), min(i + 1, side - 1)
            for j in range(side):
                left, right = max(j - 1, 0), min(j + 1, side - 1)
                x, y = n[i, j], p[i, j]
                h = x * x / (1 + A * x * x)
                around_x = n[up, j] + n[down, j] + n[i, left] + n[i, right] - 4 * x
                around_y = p[up, j] + p[down, j] + p[i, left] + p[i, right] - 4 * y
                new[0, i, j] = x + DT * (x * (1 - x) - h * y) + D * s * around_x
                new[1, i, j] = y + DT * y * (C / (1 + Q * y) - E + B * h) + s * around_y
        old, new = new, old
    return old


def py_pde(start: Fields) -> Callable[[Fields, int], Fields]:
    """Its stepper is made once, so that only the first call compiles."""
    pde.config["backend.numba.multithreading"] = "never"
    side = start.shape[1]
    grid = pde.CartesianGrid([(0, side * DX)] * 2, side)
    equations = pde.PDE(
        {
            "n": f"n * (1 - n) - p * n**2 / (1 + {A} * n**2) + {D} * laplace(n)",
            "p": f"p * ({C} / (1 + {Q} * p) - {E} + {B} * n**2 / (1 + {A} * n**2)) + laplace(p)",
        },
        bc={"derivative": 0},
    )
    state = pde.FieldCollection([pde.ScalarField(grid, field) for field in start])
    stepper = pde.EulerSolver(equations, backend="numba", adaptive=False).make_stepper(state, DT)

    def solve(fields: Fields, steps: int) -> Fields:
        state.data[...] = fields
        stepper(state, 0, steps * DT)
        return np.array(state.data)

    return solve


def contest(side: int, steps: int) -> None:
    print(f"FTCS on {side} x {side} cells, {steps} steps")
    states = np.array(metapop(cell(side, CHECKED_STEPS) + "print(run.states)").printed)
    start, end = np.ascontiguousarray(states.transpose(0, 3, 1, 2))
    loop, solvers = numba.njit(plain_loop), []
    compiling("plain Numba", lambda: loop(start, 1))

    def prepare() -> None:
        solvers.append(py_pde(start))
        solvers[0](start, 1)

    compiling("py-pde", prepare)
    for name, peer in {"plain Numba": loop, "py-pde": solvers[0]}.items():
        gap = np.max(np.abs(peer(start, CHECKED_STEPS) / end - 1))
        agree(f"{name}: largest relative difference", gap, 1e-10)
    seconds = race(
        f"FTCS for `generalist`, {side} × {side} cells, {steps:,} steps",
        lambda: cell_seconds(cell(side, steps)),
        Rival("plain Numba", lambda: timed(lambda: loop(start, steps)), 4),
        Rival("py-pde", lambda: timed(lambda: solvers[0](start, steps)), 4),
    )
    report("metapop, ns a cell and step", f"{1e9 * seconds / (steps * side**2):.2f}")


def main() -> None:
    for side, steps in WORK.items():
        contest(side, steps)
