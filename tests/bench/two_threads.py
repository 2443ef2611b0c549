"""Large sweeps of several kinds on two threads, against the same on one."""

import os
from functools import partial

from contest import Rival, cell_seconds, metapop, race, report, settings

# The lines that build a system, a sweep of it, and the field to compare.
SWEEPS = {
    "a Lyapunov map": (
        'm = model("competition")',
        "lyapunov(m, r1=centres(0, 4, 300), r2=centres(0, 4, 300), transient=500, steps=2000)",
        "exponent",
    ),
    "a transverse map": (
        'm = model("competition", r1=3.2, r2=3.8, beta1=1, beta2=1.2)\n'
        'sys = metapopulation([m, m(r1=3.7, r2=3.3)], network("weighted", [20, 20]), mu=0.5)',
        "sync(sys, mu[1]=centres(0, 1, 120), mu[2]=centres(0, 1, 120), transient=1000, steps=3000)",
        "number",
    ),
    "a Lyapunov map of a flow": (
        'm = model("generalist")',
        "lyapunov(m, b=centres(20, 80, 60), q=centres(0.5, 2, 60), transient=100, time=400)",
        "exponent",
    ),
    "a plane of `stability`": (
        'sys = metapopulation(model("lpa"), network("ring", 30), mu=0)',
        "stability(sys, mu[1]=centres(0, 1, 1200), mu[3]=centres(0, 1, 1200))",
        "radius",
    ),
    "a sweep that builds a system at each point": (
        'f(r, mu) = metapopulation(model("ricker", r=r), network("ring", 10), mu=mu)',
        "lyapunov(f, r=centres(2, 4, 120), mu=centres(0, 1, 120), transient=500, steps=2000)",
        "exponent",
    ),
}


def main() -> None:
    if len(os.sched_getaffinity(0)) < 2 or settings.cpu_time:
        print("Two threads: skipped, since it needs two idle cores and wall time")
        return
    for name, (system, sweep, field) in SWEEPS.items():
        work = f"Two threads, {name}"
        print(work)
        cell = f"{system}\nresult = {sweep}\n"
        one, two = (metapop(f"{cell}print(result.{field})", n).printed for n in (1, 2))
        if repr(one) != repr(two):
            raise SystemExit(f"one thread and two disagree on {name}")
        report("the answers", "the same bits")
        race(
            work,
            partial(cell_seconds, cell, 2),
            Rival("one thread", partial(cell_seconds, cell, 1), 1.8),
        )
