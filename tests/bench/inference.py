"""Magnago's nine-rule environment system over a grid, against scikit-fuzzy and fuzzylite."""

import statistics
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import skfuzzy
from contest import ROOT, metapop, ratios, report, spread, take_turns, timed
from numpy.typing import NDArray
from skfuzzy import control

RULES = ROOT / "share/rules/blowfly/environment.fis"
SETUP = f'rules = read_fis("{RULES}")\n'
TERMS = [(0, 0, 0.5), (0, 0.5, 1), (0.5, 1, 1)]
TABLE = [(0, 1, 2), (0, 1, 1), (0, 0, 1)]
# Each side gets a grid that takes it about a second, and the times are compared by the case.
OUR_SIDE, FUZZYLITE_SIDE, SCIKIT_SIDE = 2000, 200, 20


def grid(side: int) -> NDArray[np.float64]:
    axis = (np.arange(side) + 0.5) / side
    return np.array([(x, y) for x in axis for y in axis])


def cell(side: int) -> str:
    axis = f"centres(0, 1, {side})"
    return SETUP + f"surface = infer(rules, density={axis}, abiotic={axis})\n"


def our_answers(side: int) -> NDArray[np.float64]:
    return np.ravel(metapop(cell(side) + "print(surface)").printed)


def our_seconds() -> float:
    """For one case, less the start of the process."""
    return (metapop(cell(OUR_SIDE)).seconds - metapop(SETUP).seconds) / OUR_SIDE**2


class Scikit:
    def __init__(self) -> None:
        points = np.linspace(0, 1, 101)
        x, y = control.Antecedent(points, "x"), control.Antecedent(points, "y")
        z = control.Consequent(points, "z")
        for variable in (x, y, z):
            for k, corners in enumerate(TERMS):
                variable[f"t{k}"] = skfuzzy.trimf(points, corners)
        rules = [
            control.Rule(x[f"t{i}"] & y[f"t{j}"], z[f"t{k}"])
            for i, row in enumerate(TABLE)
            for j, k in enumerate(row)
        ]
        self.system = control.ControlSystem(rules)

    def one_by_one(self) -> list[float]:
        simulation = control.ControlSystemSimulation(self.system, cache=False)
        answers = []
        for x, y in grid(SCIKIT_SIDE):
            simulation.inputs({"x": x, "y": y})
            simulation.compute()
            answers.append(simulation.output["z"])
        return answers

    def as_arrays(self) -> NDArray[np.float64]:
        simulation = control.ControlSystemSimulation(self.system, cache=False)
        x, y = grid(SCIKIT_SIDE).T
        simulation.inputs({"x": x, "y": y})
        simulation.compute()
        return np.asarray(simulation.output["z"])


class Fuzzylite:
    def __init__(self, folder: Path) -> None:
        self.engine, self.cases = folder / "engine.fll", folder / "cases.fld"
        np.savetxt(self.cases, grid(FUZZYLITE_SIDE), header="density abiotic", comments="")
        # It samples the midpoints of cells: our points, once the range is half a cell wider.
        text = self.run("-i", RULES, "-if", "fis", "-of", "fll")
        inputs, mark, rest = text.partition("OutputVariable")
        rest = rest.replace("range: 0.000 1.000", "range: -0.005 1.005")
        self.engine.write_text(inputs + mark + rest.replace("Centroid 100", "Centroid 101"))

    @staticmethod
    def run(*arguments: str | Path) -> str:
        return subprocess.check_output(["fuzzylite", *arguments], text=True)

    def answers(self) -> NDArray[np.float64]:
        options = ["-if", "fll", "-of", "fld", "-decimals", "15"]
        table = self.run("-i", self.engine, "-d", self.cases, *options)
        return np.loadtxt(table.splitlines(), skiprows=1)[:, 2]

    def seconds(self) -> float:
        """For one case, by its own clock, which covers only the inference."""
        nanoseconds = self.run("benchmark", self.engine, self.cases, "1").split()[-1]
        return float(nanoseconds) / 1e9 / FUZZYLITE_SIDE**2


def agree(peer: str, answers: object, side: int, within: float) -> None:
    if not np.allclose(our_answers(side), np.asarray(answers), rtol=0, atol=within):
        raise SystemExit(f"metapop and {peer} disagree")


def main() -> None:
    print("Inference, nine rules at 101 points over a grid of inputs, one thread each")
    with tempfile.TemporaryDirectory() as folder:
        scikit, fuzzylite = Scikit(), Fuzzylite(Path(folder))
        agree("fuzzylite", fuzzylite.answers(), FUZZYLITE_SIDE, 1e-9)
        # scikit-fuzzy integrates between the points, where the sum gives the two ends full weight.
        agree("scikit-fuzzy", scikit.one_by_one(), SCIKIT_SIDE, 0.005)
        agree("scikit-fuzzy", scikit.as_arrays(), SCIKIT_SIDE, 0.005)
        ours, *peers = take_turns(
            our_seconds,
            fuzzylite.seconds,
            lambda: timed(scikit.one_by_one) / SCIKIT_SIDE**2,
            lambda: timed(scikit.as_arrays) / SCIKIT_SIDE**2,
        )
    report("metapop, nanoseconds a case", spread([1e9 * seconds for seconds in ours]))
    goals = {"fuzzylite": 10, "scikit-fuzzy, case by case": 5000, "scikit-fuzzy, on arrays": 5000}
    for (peer, goal), theirs in zip(goals.items(), peers, strict=True):
        speed = ratios(theirs, ours)
        figure = f"{statistics.median(speed):.0f} ({min(speed):.0f} to {max(speed):.0f})"
        report(f"times {peer}", figure, str(goal), statistics.median(speed) >= goal)
