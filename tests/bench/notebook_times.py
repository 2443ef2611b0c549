"""The time that each notebook takes through the real kernel, with every figure drawn."""

import os
import subprocess
import time

from contest import ROOT, report

GOALS = {"andrade2016": 180, "rodrigues2017": 300}


def main() -> None:
    print("Notebooks through the kernel, two threads")
    for path in sorted((ROOT / "notebooks").rglob("*.ipynb")):
        if ".ipynb_checkpoints" in path.parts:
            continue
        start = time.perf_counter()
        subprocess.run(
            [ROOT / ".venv" / "bin" / "jupyter", "execute", path],
            env=os.environ | {"OMP_NUM_THREADS": "2"},
            stderr=subprocess.DEVNULL,
            check=True,
        )
        seconds = time.perf_counter() - start
        goal = GOALS.get(path.stem, 120)
        report(f"{path.stem}, seconds", f"{seconds:.0f}", str(goal), seconds < goal)
