"""Runs the benchmarks named on the command line, or all of them."""

import argparse
import importlib
import os
from contextlib import nullcontext

import contest
import machine

# Each name has a module with a function `main`. Only those chosen are imported.
CONTEST = {
    "lyapunov": "lyapunov_map",
    "orbits": "orbit_diagram",
    "transverse": "transverse_map",
    "ring": "ring",
    "diffusion": "diffusion",
    "threads": "two_threads",
    "start": "first_plot",
    "limit": "limit",
}
BENCHMARKS = CONTEST | {
    "growth": "growth",
    "synchrony": "synchrony",
    "migration": "migration_plane",
    "inference": "inference",
    "define": "defined",
    "pairs": "pairs",
    "cluster": "cluster",
    "notebooks": "notebook_times",
}
ON_ONE_CORE = CONTEST.keys() - {"threads"}


def chosen_names() -> list[str]:
    parser = argparse.ArgumentParser(
        prog="./run bench",
        epilog=f"contest stands for: {' '.join(CONTEST)}. "
        f"The others are: {' '.join(name for name in BENCHMARKS if name not in CONTEST)}.",
    )
    parser.add_argument("names", nargs="*", metavar="NAME", help="by default, all")
    parser.add_argument(
        "--rounds", type=int, default=contest.settings.rounds, help="the turns of each side"
    )
    parser.add_argument(
        "--cpu-time", action="store_true", help="on a busy machine: time one thread's work by CPU"
    )
    options = parser.parse_args()
    if unknown := set(options.names) - {"contest", *BENCHMARKS}:
        parser.error(f"no benchmark {', '.join(sorted(unknown))}. {parser.epilog}")
    if options.rounds < 1:
        parser.error("--rounds must be at least 1")
    contest.settings.rounds, contest.settings.cpu_time = options.rounds, options.cpu_time
    names = options.names or BENCHMARKS
    return [name for given in names for name in (CONTEST if given == "contest" else [given])]


def main() -> None:
    names = chosen_names()
    # The peers read these when they are imported.
    os.environ |= {"OPENBLAS_NUM_THREADS": "1", "NUMBA_NUM_THREADS": "1", "JAX_PLATFORMS": "cpu"}
    machine.describe()
    for name in names:
        with contest.one_core() if name in ON_ONE_CORE else nullcontext():
            importlib.import_module(BENCHMARKS[name]).main()
    if contest.table:
        contest.print_table()


if __name__ == "__main__":
    main()
