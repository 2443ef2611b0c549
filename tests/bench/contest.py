"""What the benchmarks share: running metapop, taking turns with a peer, and reporting."""

import json
import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

ROUNDS = 3


@dataclass
class Run:
    seconds: float
    megabytes: float
    printed: Any


def metapop(code: str, threads: int = 1, env: dict[str, str] | None = None) -> Run:
    """Times the whole process, start-up included, and reads the JSON of its last line."""
    env = os.environ | {"OMP_NUM_THREADS": str(threads)} | (env or {})
    # A child's peak memory starts from its parent's, so a small program starts it and reports.
    with tempfile.NamedTemporaryFile("r") as peak:
        command = ["time", "-f", "%M", "-o", peak.name, os.environ["METAPOP"], "-e", code]
        start = time.perf_counter()
        done = subprocess.run(command, env=env, stdout=subprocess.PIPE, text=True, check=True)
        seconds = time.perf_counter() - start
        megabytes = int(peak.read()) * 1024 / 1e6
    lines = done.stdout.splitlines()
    return Run(seconds, megabytes, json.loads(lines[-1]) if lines else None)


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def take_turns(*sides: Callable[[], float]) -> list[list[float]]:
    """The seconds of each side in each round. They alternate, so that both meet the same load."""
    rounds = [[side() for side in sides] for _ in range(ROUNDS)]
    return [list(seconds) for seconds in zip(*rounds, strict=True)]


def spread(values: list[float]) -> str:
    return f"{statistics.median(values):.3g} ({min(values):.3g} to {max(values):.3g})"


def ratios(top: list[float], bottom: list[float]) -> list[float]:
    return [a / b for a, b in zip(top, bottom, strict=True)]


def report(what: str, figure: str, goal: str = "", met: bool = True) -> None:
    verdict = f"goal {goal}: {'met' if met else 'MISSED'}" if goal else ""
    print(f"  {what:<44}{figure:<28}{verdict}".rstrip(), flush=True)
