"""The costs of sharing a sweep and of a checkpoint, and what they would come to on 1,000 cores."""

import os
import shutil
import statistics
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from contest import ratios, report, rounded, spread, take_turns, timed

CORES = 1000
LAUNCH_SECONDS = 10  # assumed, since it depends on the cluster
MODELS = 'm = model("competition"); ricker = model("ricker")\n'
MAP = "x = lyapunov(m, r1=centres(0, 4, 300), r2=centres(0, 4, 300), transient=500, steps={}{})\n"
SMALL_SWEEPS, BUILT_CASES, BYTES = 500, 100000, 1000 * 10001 * 2 * 8


@dataclass
class Costs:
    """Each in seconds."""

    step: float  # of one point of the map
    piece: float
    byte: float
    case: float


def run(code: str, ranks: int = 1) -> str:
    launcher = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none"]
    launcher += ["--mca", "pml", "ob1", "--mca", "btl", "self,vader", "-n", str(ranks)]
    command = [*(launcher if ranks > 1 else []), os.environ["METAPOP"], "-e", MODELS + code]
    env = os.environ | {"OMP_NUM_THREADS": "1", "OMPI_MCA_oob_tcp_if_include": "lo"}
    return subprocess.check_output(command, env=env, text=True, stdin=subprocess.DEVNULL)


def seconds(code: str, ranks: int = 1) -> float:
    return timed(lambda: run(code, ranks), one_thread=ranks == 1)


def net_seconds(code: str, ranks: int = 1) -> float:
    return seconds(code, ranks) - seconds("", ranks)


def measure(what: str, side: Callable[[], float], count: int, unit: float) -> float:
    """The median seconds for each of `count` things, reported in the unit."""
    [times] = take_turns(side)
    report(what, spread([time / count / unit for time in times]))
    return statistics.median(times) / count


def measure_costs() -> Costs:
    long_map = MAP.format(20000, "")
    if len({run(long_map + "print(x.exponent)", ranks) for ranks in (1, 2)}) > 1:
        raise SystemExit("one rank and two disagree")
    report("the answers of one rank and two", "the same bits")
    one, two = take_turns(*(partial(net_seconds, long_map, ranks) for ranks in (1, 2)))
    report("two ranks against one, less their start", spread(ratios(one, two)))
    step = statistics.median(one) / (300 * 300 * 20500)
    report("a step of a point of the Lyapunov map, ns", rounded(step * 1e9))
    measure("starting and ending two ranks, s", partial(seconds, "", 2), 1, 1)
    # Each is a meeting, a piece or two, and a broadcast, so this bounds the cost of a piece.
    small = f"x = [evaluate(ricker, 1, r=each(1, 2)).next for k in 1..{SMALL_SWEEPS}]"
    large = "x = simulate(ricker, r=span(2, 3, 1000), steps=10000)"
    built = (
        'f(r) = metapopulation(ricker(r=r), network("ring", 10), mu=0.1)\n'
        f"x = simulate(f, r=span(2, 3, {BUILT_CASES}), steps=0)"
    )
    return Costs(
        step,
        measure(
            "a whole sweep of two points, ms", partial(net_seconds, small, 2), SMALL_SWEEPS, 1e-3
        ),
        measure("making and passing on results, s/GB", partial(net_seconds, large, 2), BYTES, 1e-9),
        measure("building a case, microseconds", partial(net_seconds, built), BUILT_CASES, 1e-6),
    )


def measure_checkpoints() -> None:
    def with_new_file(steps: int) -> float:
        with tempfile.TemporaryDirectory() as folder:
            return net_seconds(MAP.format(steps, f', checkpoint="{folder}/kept"'))

    for steps in (500, 5000):
        kept, plain = take_turns(
            partial(with_new_file, steps), partial(net_seconds, MAP.format(steps, ""))
        )
        what = f"time with a checkpoint, for a sweep of {statistics.median(plain):.2g} s"
        report(what, spread(ratios(kept, plain)))


def estimate(what: str, c: Costs, points: float, steps: float, size: float, cases: float) -> None:
    """The formula of docs/clusters.md, for one rank on each core."""
    alone = points * steps * c.step + cases * c.case
    pieces = 32 * CORES + alone  # a piece lasts a second at most
    shared = max(alone / CORES, pieces * c.piece) + min(1, alone / CORES)
    total = LAUNCH_SECONDS + cases * c.case + shared + 3 * points * size * c.byte
    report(what, f"{alone:,.0f} s alone, {total:,.0f} s, {alone / total:,.0f} times")


def main() -> None:
    if not (shutil.which("mpirun") and Path(os.environ["METAPOP"]).with_name("mpi.so").exists()):
        print("Clusters: skipped, for want of MPI")
        return
    print("Clusters: costs on this machine, with one thread a rank")
    costs = measure_costs()
    measure_checkpoints()
    print(f"Clusters: an ESTIMATE for {CORES} cores, from those costs")
    estimate("10^6 points of 10^5 steps", costs, 1e6, 1e5, 40, 1)
    estimate("10^6 points of 10^7 steps", costs, 1e6, 1e7, 40, 1)
    estimate("the same, with a case built at each point", costs, 1e6, 1e7, 40, 1e6)
    estimate("10^7 points of 10^7 steps", costs, 1e7, 1e7, 40, 1)
