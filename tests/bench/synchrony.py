"""How sync and simulate grow with the number of sites, and Silva's three stability regions."""

import statistics
from functools import partial

from contest import metapop, ratios, report, spread, take_turns

CLUSTERS = """
m = model("competition", r1=3.2, r2=3.8, beta1=1, beta2=1.2)
on(net) = metapopulation([m, m(r1=3.7, r2=3.3)], net, mu=[0.3, 0.2])
"""
NETWORKS = {
    "ring": 'network("ring", {n})',
    "global": 'network("global", {n})',
    "cluster": 'network("weighted", [{n} / 2, {n} / 2])',
}


def seconds(code: str) -> float:
    return metapop(code, threads=2).seconds


def sync_cost() -> None:
    print("sync on a weighted network of two clusters, 20,000 + 1,000,000 steps")
    cell = CLUSTERS + "r = sync(on(" + NETWORKS["cluster"] + "), steps=10^6, transient=20000)"
    few, many = take_turns(*(partial(seconds, cell.format(n=n)) for n in (10, 100_000)))
    ratio = ratios(many, few)
    report("10 sites, seconds", spread(few))
    report("100,000 sites against 10", spread(ratio), "2", statistics.median(ratio) <= 2)


def simulation(network: str, sites: int, steps: int) -> str:
    return (
        f'sys = metapopulation(model("ricker"), {network.format(n=sites)}, mu=0.3)\n'
        f"run = simulate(sys, transient={steps}, steps=0)"
    )


def simulate_growth() -> None:
    """A short run is subtracted from a long one, which leaves the steps alone."""
    print("simulate, Ricker sites: nanoseconds for a site's step, and bytes a site")
    base = metapop(simulation(NETWORKS["ring"], 10, 1)).megabytes
    for name, network in NETWORKS.items():
        times, sizes = [], []
        for sites in (10**4, 10**5, 10**6):
            steps = 2 * 10**8 // sites
            cells = [simulation(network, sites, count) for count in (steps + 1, 1)]
            long, short = take_turns(*(partial(seconds, cell) for cell in cells))
            times.append((statistics.median(long) - statistics.median(short)) / 0.2)
            sizes.append((metapop(cells[1]).megabytes - base) * 1e6 / sites)
        figures = ", ".join(f"{time:.1f}" for time in times)
        # A million sites no longer fit the cache, which costs a constant factor.
        report(f"{name}, 10^4, 10^5, 10^6 sites", figures, "linear", times[2] < 3 * times[1])
        figures = ", ".join(f"{size:.0f}" for size in sizes[1:])
        report(f"{name}, memory at 10^5, 10^6", figures, "linear", sizes[2] < 1.5 * sizes[1])


def regions() -> None:
    print("Silva's figure 4.12: three regions of 200 x 200 points, 1000 + 3000 steps, two threads")
    cell = CLUSTERS + (
        "area(kind) = mean(sync(on(network(kind, [20, 20])), mu[1]=centres(0, 1, 200),\n"
        "                       mu[2]=centres(0, 1, 200), transient=1000, steps=3000).stable)\n"
        'print([area(kind) for kind in ["global", "bipartite", "weighted"]])'
    )
    runs = [metapop(cell, threads=2) for _ in range(3)]
    report("stable areas", ", ".join(f"{area:.3f}" for area in runs[0].printed))
    times = [run.seconds for run in runs]
    report("seconds", spread(times), "10", statistics.median(times) < 10)


def main() -> None:
    sync_cost()
    simulate_growth()
    regions()
