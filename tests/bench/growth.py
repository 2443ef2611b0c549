"""Time and peak memory at ten times the sites, steps, sweep points and cells."""

import subprocess
import tempfile
from contextlib import chdir
from pathlib import Path

import numpy as np
from contest import metapop, report

MODELS = """
m = model("ricker"); pair = model("competition"); flow = model("generalist", b=65)
ring = metapopulation(m, network("ring", 10), mu=0.3)
grid(cells) = diffusion(flow, D=[0.01, 1], cells=[round(sqrt(cells)), round(sqrt(cells))], dt=0.01)
"""
# Ten times the work may outgrow a cache, which costs a factor of its own. Squared it would be 100.
MOST_TIMES, SHORTEST = 30, 0.01
SLACK = 4e6  # bytes

# A cell, its usual n, and the bytes that each further unit of n may take.
Case = tuple[str, int, float]

SITES = 20_000
NETWORKS = {
    "small-world": 'network("small-world", n, balanced=true)',
    "random": 'network("random", n, p=8 / n, balanced=true)',
    "scale-free": 'network("scale-free", n, balanced=true)',
    "lattice": 'network("lattice", n, balanced=true)',
    "edge list": 'read_network(f"{n}.csv", directed=false, balanced=true)',
    "coordinates": 'network("coordinates", scale=1, cutoff=1.5, balanced=true,\n'
    "coordinates=[[sqrt(k / 3) * cos(2.4 * k), sqrt(k / 3) * sin(2.4 * k)] for k in 1..n])",
}
USES = {
    "show": "net\nsys\ntable(net)",
    "simulate": "simulate(sys, steps=100, every=100);",
    "lyapunov": "lyapunov(sys, steps=50, transient=0);",
    "sync": "sync(sys, steps=50, transient=0);",
    "sync_error": "sync_error(sys, steps=100, transient=0);",
    "attractor": "attractor(sys, steps=50, transient=0);",
    "stability": "stability(sys);",
}
BY_SITES: dict[str, Case] = {
    f"{kind}, {use}": (f"net = {net}; sys = metapopulation(m, net, mu=0.3)\n{cell}", SITES, 1000)
    for kind, net in NETWORKS.items()
    for use, cell in USES.items()
}

RATES = "r=span(2, 4, 256)"
# Only sync_error and risk have a result for each step: one number a point, and two.
BY_STEPS: dict[str, Case] = {
    "lyapunov": (f"lyapunov(m, {RATES}, steps=n);", 50_000, 0),
    "attractor": (f"attractor(m, {RATES}, steps=n);", 20_000, 0),
    "histogram": (f"histogram(m, {RATES}, steps=n);", 10_000, 0),
    "sync": (f"sync(ring, {RATES}, steps=n);", 50_000, 0),
    "sync_error": (f"sync_error(ring, {RATES}, steps=n);", 5000, 8 * 256),
    "risk": (f"risk(m, {RATES}, below=0.1, runs=16, steps=n);", 1000, 16 * 256),
    "pattern": ("pattern(grid(900), b=span(60, 70, 4), time=n / 100);", 5000, 0),
    "attractor of a flow": ("attractor(flow, b=span(20, 80, 64), time=n);", 400, 0),
    "a series, drawn": ('save(series(simulate(m, r=3.5, steps=n)), "x.png");', 200_000, 40),
}

SHORT = "steps=20, transient=0"
MAP = f"lyapunov(pair, r1=span(1, 4, n / 100), r2=span(1, 4, 100), {SHORT})"
BY_POINTS: dict[str, Case] = {
    "a Lyapunov map": (f"{MAP};", 100_000, 48),
    "the same, drawn": (f'save({MAP}, "x.png");', 100_000, 80),
    "the same, as a table": (f"table({MAP})", 100_000, 48),
    "the same, to CSV": (f'save({MAP}, "x.csv");', 10_000, 48),
    "stability": ("stability(ring, r=span(1, 4, n / 100), mu=span(0, 1, 100));", 100_000, 120),
    "basins": (
        "attractor(pair, start[1]=span(0.1, 2, n / 100), start[2]=span(0.1, 2, 100), steps=100,"
        " transient=100);",
        10_000,
        200,
    ),
    "a small system at each point": (
        f"f(r) = ring(r=r)\nlyapunov(f, r=span(1, 4, n), {SHORT});",
        10_000,
        100,
    ),
    "a network of 10,000 sites at each point": (
        'sys = metapopulation(m, network("small-world", 10000), mu=0.3)\n'
        f"lyapunov(sys, p=span(0, 1, n), {SHORT});",
        30,
        100,
    ),
}

BY_CELLS: dict[str, Case] = {
    "simulate, drawn": ('save(snapshot(simulate(grid(n), time=1, every=1)), "x.png");', 10**5, 150),
    "pattern": ("pattern(grid(n), time=1);", 10**5, 150),
    "lyapunov": ("lyapunov(grid(n), time=0.1, transient=0);", 10**4, 800),
    "stability": ("stability(grid(n));", 10**5, 400),
}


def write_edge_list(sites: int) -> None:
    """A ring with a random shortcut from each site."""
    jumps = np.random.default_rng(1).integers(2, sites - 1, sites)
    links = (f"s{k},s{(k + step) % sites}\n" for k in range(sites) for step in (1, jumps[k]))
    Path(f"{sites}.csv").write_text("from,to\n" + "".join(links))


def measure(cell: str, n: int, runs: int) -> tuple[float, float]:
    """The least seconds, and the bytes."""
    done = [metapop(f"{MODELS}n = {n}\n{cell}\nprint(n)") for _ in range(runs)]
    return min(run.seconds for run in done), 1e6 * done[0].megabytes


def compare(name: str, case: Case, start: float) -> None:
    cell, n, allowed = case
    goal = f"{MOST_TIMES} times, {allowed:,} bytes"
    try:
        (short, small), (long, large) = measure(cell, n, 2), measure(cell, 10 * n, 1)
    except subprocess.CalledProcessError:
        report(f"{name}, from {n:,}", "refused", goal, False)
        return
    times, added = (long - start) / max(short - start, SHORTEST), max(large - small, 0)
    figure = f"{times:4.1f} times, {added / (9 * n):,.0f} bytes"
    met = times <= MOST_TIMES and added <= 9 * n * allowed + SLACK
    report(f"{name}, from {n:,}", figure, goal, met)


def main() -> None:
    start, _ = measure("", 1, 5)
    groups = {"site": BY_SITES, "step": BY_STEPS, "sweep point": BY_POINTS, "cell": BY_CELLS}
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        write_edge_list(SITES)
        write_edge_list(10 * SITES)
        for unit, cases in groups.items():
            print(f"Ten times the {unit}s: the time, and the memory for each further {unit}")
            for name, case in cases.items():
                compare(name, case, start)
