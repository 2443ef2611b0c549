"""What the benchmarks share: running metapop, taking turns with a peer, and reporting."""

import json
import os
import resource
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]


@dataclass
class Settings:
    rounds: int = 5
    cpu_time: bool = False  # whether work on one thread is timed by the processor, not the wall


settings = Settings()
table: list[tuple[str, ...]] = []  # the rows of the contest so far


@dataclass
class Run:
    seconds: float
    megabytes: float
    printed: Any


def metapop(code: str, threads: int = 1, env: dict[str, str] | None = None) -> Run:
    """Times the whole process, start-up included, and reads the JSON of its last line."""
    env = os.environ | {"OMP_NUM_THREADS": str(threads)} | (env or {})
    # A child's peak memory starts from its parent's, so a small program starts it and reports.
    with tempfile.NamedTemporaryFile("r") as peak, tempfile.TemporaryFile("w+") as output:
        command = ["time", "-f", "%M", "-o", peak.name, os.environ["METAPOP"], "-e", code]
        seconds = timed(
            lambda: subprocess.run(command, env=env, stdout=output, check=True),
            one_thread=env["OMP_NUM_THREADS"] == env.get("OPENBLAS_NUM_THREADS", "1") == "1",
        )
        megabytes = int(peak.read()) * 1024 / 1e6
        output.seek(0)
        lines = output.read().splitlines()
    return Run(seconds, megabytes, json.loads(lines[-1]) if lines else None)


def cell_seconds(code: str, threads: int = 1, before: str = "") -> float:
    """Less the start of the process and the lines `before`, as a peer is spared its imports."""
    whole, start = (metapop(cell, threads).seconds for cell in (f"{before}\n{code}", before))
    return whole - start


def processor_seconds() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def timed(work: Callable[[], object], one_thread: bool = True) -> float:
    wall, processor = time.perf_counter(), processor_seconds()
    work()
    wall, processor = time.perf_counter() - wall, processor_seconds() - processor
    if one_thread and processor > 1.1 * wall + 0.02:
        raise SystemExit(f"more than one thread ran: {processor:.2f} s of work in {wall:.2f} s")
    return processor if one_thread and settings.cpu_time else wall


@contextmanager
def one_core() -> Iterator[None]:
    """Threads and processes that start meanwhile stay on that core, whatever pools they make."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def compiling(name: str, work: Callable[[], object]) -> None:
    """Lists the time of a peer's first call, on so little work that it is all compilation."""
    report(f"{name}: compilation, seconds", f"{timed(work):.2f}")


def agree(what: str, gap: float, within: float) -> None:
    report(what, f"{gap:.1e}")
    if not abs(gap) <= within:
        raise SystemExit(f"the answers disagree: {what} is {gap:.3g}, above {within:g}")


def take_turns(*sides: Callable[[], float]) -> list[list[float]]:
    """The seconds of each side in each round. They alternate, so that both meet the same load."""
    rounds = [[side() for side in sides] for _ in range(settings.rounds)]
    return [list(seconds) for seconds in zip(*rounds, strict=True)]


def rounded(value: float) -> str:
    return f"{float(f'{value:.3g}'):,g}"


def spread(values: list[float]) -> str:
    low, middle, high = map(rounded, (min(values), statistics.median(values), max(values)))
    return f"{middle} ({low} to {high})"


def ratios(top: list[float], bottom: list[float]) -> list[float]:
    return [a / b for a, b in zip(top, bottom, strict=True)]


def report(what: str, figure: str, goal: str = "", met: bool = True) -> None:
    verdict = f"goal {goal}: {'met' if met else 'MISSED'}" if goal else ""
    print(f"  {what:<59} {figure:<27} {verdict}".rstrip(), flush=True)


@dataclass
class Rival:
    name: str
    seconds: Callable[[], float]
    goal: float | None = None
    is_limit: bool = False  # then the ratio is our time over its time, and the goal a ceiling


def race(work: str, ours: Callable[[], float], *rivals: Rival) -> float:
    """Adds a row to the table for each rival, and returns our median seconds."""
    our_times, *their_times = take_turns(ours, *(rival.seconds for rival in rivals))
    report("metapop, seconds", spread(our_times))
    for rival, theirs in zip(rivals, their_times, strict=True):
        ratio = ratios(our_times, theirs) if rival.is_limit else ratios(theirs, our_times)
        median, goal, met = statistics.median(ratio), "", True
        if rival.goal:
            goal = f"{'at most ' if rival.is_limit else ''}{rival.goal:g}"
            met = median <= rival.goal if rival.is_limit else median >= rival.goal
        report(f"{rival.name}, seconds", spread(theirs))
        report(f"    times its {'time' if rival.is_limit else 'speed'}", spread(ratio), goal, met)
        mine, its = (f"{rounded(statistics.median(times))} s" for times in (our_times, theirs))
        figure = spread(ratio) if met else f"**{spread(ratio)}**"
        first = (work, mine) if rival is rivals[0] else ("", "")
        table.append((*first, rival.name, its, figure, goal))
    return statistics.median(our_times)


def print_table() -> None:
    print("\n| Work | metapop | Against | Its time | Ratio: median (range) | Goal |")
    print("|---" * 6 + "|")
    for row in table:
        print("|" + "|".join(f" {cell} " if cell else " " for cell in row) + "|")
