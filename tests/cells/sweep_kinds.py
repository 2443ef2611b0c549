"""A small sweep of each kind whose points travel differently. Each call ends at its last option."""

import json

from saved_values import PRELUDE as SYSTEMS

PRELUDE = (
    SYSTEMS
    + """
wide(n) = metapopulation(ricker, network("ring", n), mu=0.2)
nesting(k) = ricker(r=2 + mean(lyapunov(ricker, r=span(2.7, k, 20), steps=50).exponent))
dense = network("random", 1000, p=0.5, seed=1)
crowded(r) = metapopulation(ricker(r=r), dense, mu=0.2)  # too large to hold at every point
bursting = define("dx/dt = a * x^2; a = 1; x(0) = 1")
"""
)

SWEEPS = [
    "lyapunov(two, r1=span(-1, 4, 41), r2=span(2, 3, 37), steps=200, transient=5",
    "lyapunov(wide(3), r=span(2, 3, 30), sites=each(0, 2, 3, 70), steps=50, transient=5",
    "lyapunov(wide(3), sites=each(0, 2, 3, 70), r=span(2, 3, 30), steps=50, transient=5",
    "lyapunov(nesting, k=span(2.8, 3, 5), steps=50, transient=5",
    "lyapunov(ricker, steps=50",
    "lyapunov(crowded, r=span(3, -0.2, 48), steps=1, transient=0",
    "simulate(wide, n=each(0, 2, 4), r=span(-1, 3, 9), steps=3",
    "simulate(flies, seed=1..5, steps=8",
    "simulate(ricker(r=uniform(2, 3)), seed=1..40, steps=3",
    "simulate(bursting, a=span(-1, 3, 9), time=1, every=0.25",
    "attractor(two(r1=1.5, r2=1.8, beta1=2.2, beta2=2), start[1]=centres(0, 3, 9), "
    "start[2]=centres(0, 3, 9), steps=200, transient=500",
    "bifurcation(ring, r1=span(2, 3, 50), steps=4, transient=10",
    "bifurcation(flow, b=span(45, 60, 5), time=50, transient=10",
    "histogram(ricker, r=span(2.5, 3, 30), bins=3, steps=50",
    "risk(ricker(r=uniform(2, 3)), below=span(0.1, 0.5, 9), runs=10, steps=4",
    "evaluate(ring, [0.5, 0.5], r1=span(1, 2, 100)",
    "equilibria(two, r1=span(-1, 3, 40)",
    "stability(ring, mu[1]=span(0, 1, 30), r1=span(1, 3, 5)",
    'demography(model("leslie"), p[1]=span(0, 1, 20)',
    "cycles(ricker, r=span(2.2, 2.8, 7), max_period=4",
    "turing(flow, D[2]=span(1, 10, 20)",
    "pattern(plane, D[2]=span(0.5, 2, 5), time=2",
    "sync(clusters, mu=span(0, 1, 20), steps=50, transient=10",
    "sync_error(nested, mu=span(0, 1, 20), steps=4, transient=1",
    "master_stability(ring, real=span(-1, 1, 6), imag=span(-1, 1, 6), steps=20, transient=5",
    "continuation(ricker, r=1.8..2.6, seed=each(-1, 1, 2, 3), max_period=2, step=0.2",
    "continuation(flow, b=45..49, q=each(0.1, 1), step=0.2",
]


def script(folder, checkpoints=None):
    """Saves every sweep in the folder."""
    folder.mkdir()
    lines = [PRELUDE]
    for k, call in enumerate(SWEEPS):
        option = f', checkpoint="{checkpoints}/{k}"' if checkpoints else ""
        lines.append(f'x = {call}{option}); save(x, "{folder}/{k}.json")')
    return "\n".join(lines)


def saved(path):
    """A file as it spells its numbers, without the text of the cell that made it."""
    return json.loads(
        path.read_text(encoding="utf-8"),
        parse_float=str,
        object_hook=lambda record: {k: v for k, v in record.items() if k != "cell"},
    )


def assert_same_files(folder, other):
    for k, call in enumerate(SWEEPS):
        assert saved(folder / f"{k}.json") == saved(other / f"{k}.json"), call
