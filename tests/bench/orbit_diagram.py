"""An orbit diagram of the Ricker map as a PNG file, against Numba with Matplotlib."""

import math
import tempfile
from functools import partial
from pathlib import Path

import numba
import numpy as np
from contest import Rival, agree, cell_seconds, compiling, metapop, race, timed
from matplotlib.figure import Figure
from matplotlib.image import imread
from numpy.typing import NDArray

Numbers = NDArray[np.float64]

VALUES, TRANSIENT, STEPS = 2000, 1000, 2000
LOW, HIGH, START = 1.5, 4.0, 0.3
XLIM, YLIM = [1.45, 4.05], [-0.2, 5.2]
DPI, CHECKED_ONE_IN = 200, 10
CELL = f"""
diagram = bifurcation(model("ricker"), r=span({LOW}, {HIGH}, {VALUES}), start={START},
                      transient={TRANSIENT}, steps={STEPS}, xlim={XLIM}, ylim={YLIM})
"""


def plain_loop(rates: Numbers) -> Numbers:
    points = np.empty((rates.size, STEPS))
    for i, r in enumerate(rates):
        x = START
        for t in range(-TRANSIENT, STEPS):
            x *= math.exp(r * (1 - x))
            if t >= 0:
                points[i, t] = x
    return points


orbits = numba.njit(plain_loop)


def draw(path: Path, height: int, width: int) -> None:
    """One line of pixel markers, which is several times as fast as `scatter`."""
    rates = np.linspace(LOW, HIGH, VALUES)
    figure = Figure(figsize=(width / DPI, height / DPI), dpi=DPI)
    axes = figure.add_axes((0.1, 0.15, 0.88, 0.82), xlim=XLIM, ylim=YLIM, xlabel="r", ylabel="x")
    axes.plot(np.repeat(rates, STEPS), orbits(rates).ravel(), ",")
    figure.savefig(path)


def check_orbits(ours: Numbers, theirs: Numbers) -> None:
    """A chaotic transient changes the phase of a cycle, and a chaotic orbit in all but its law."""
    ours, theirs = np.sort(ours), np.sort(theirs)
    cycles = np.sum(np.diff(theirs) > 1e-12, axis=1) < 64
    agree(
        "largest gap in the ends of a cycle", np.max(abs(ours - theirs)[cycles][:, [0, -1]]), 1e-9
    )
    agree("mean gap between sorted orbits", float(np.mean(abs(ours - theirs))), 0.02)


def ink(picture: Numbers) -> NDArray[np.bool_]:
    """Which cells of a coarse grid over the frame hold any blue."""
    dark = picture[..., :3].max(axis=2) < 0.4
    rows, columns = (np.flatnonzero(dark.mean(axis=axis) > 0.7) for axis in (1, 0))
    blue = (picture[..., 2] - picture[..., 0] > 0.1)[rows[0] : rows[-1], columns[0] : columns[-1]]
    for axis, cells in enumerate((60, 90)):
        blue = np.logical_or.reduceat(blue, np.arange(cells) * blue.shape[axis] // cells, axis)
    return blue


def check_pictures(ours: Numbers, theirs: Numbers) -> None:
    agree("gap in size, pixels", np.max(abs(np.subtract(ours.shape[:2], theirs.shape[:2]))), 0)
    a, b = ink(ours), ink(theirs)
    agree("share of the ink that only one picture has", float(np.sum(a ^ b) / np.sum(a | b)), 0.05)


def main() -> None:
    work = f"Orbit diagram of `ricker`, {VALUES} × {STEPS} points, to a PNG"
    print(work)
    rates = np.linspace(LOW, HIGH, VALUES)
    compiling("Numba", lambda: orbits(rates[:1]))
    with tempfile.TemporaryDirectory() as folder:
        our_file, their_file = Path(folder, "ours.png"), Path(folder, "theirs.png")
        cell = CELL + f'save(diagram, "{our_file}");\n'
        sample = f"[points[k * {CHECKED_ONE_IN}] for k in 1..{VALUES // CHECKED_ONE_IN}]"
        ours = metapop(f"{cell}points = diagram.points\nprint({sample})").printed
        check_orbits(np.array(ours), orbits(rates)[CHECKED_ONE_IN - 1 :: CHECKED_ONE_IN])
        picture = imread(our_file)
        peer = partial(draw, their_file, *picture.shape[:2])
        peer()
        check_pictures(picture, imread(their_file))
        # Both sides have drawn before, and so have loaded their fonts.
        warm = f'save(plot([1, 2], size=[200, 150]), "{our_file}");'
        race(
            work,
            lambda: cell_seconds(cell, before=warm),
            Rival("Numba with Matplotlib", lambda: timed(peer), 10),
        )
