"""The time that a point of a sweep takes, for every analysis and every model.

Run by itself, it takes names of models and analyses to keep, and --alone, which makes one call for
each point and so shows what the lanes of a sweep gain.
"""

import json
import os
import subprocess
import sys
from dataclasses import dataclass

from contest import metapop, processor_seconds

ENOUGH_SECONDS = 0.06
MOST_POINTS = 2**18


@dataclass
class Subject:
    parameter: str
    low: float
    high: float
    made: str = ""  # by default, the built-in model of that name
    is_flow: bool = False
    mu: str = ", mu=0.2"  # empty where the model sets its own emigration


SUBJECTS = {
    "ricker": Subject("r", 1.5, 3.5),
    "logistic": Subject("a", 2.8, 4),
    "competition": Subject("r1", 1.5, 3.5),
    "predator_prey": Subject("r", 1, 2.5),
    "fast_prey": Subject("r", 1, 3),
    "fast_predator": Subject("r", 1, 4),
    "lpa": Subject("b", 5, 40),
    "leslie": Subject("g[2]", 0.8, 1.2),
    "age_structured": Subject("g[2]", 5, 40),
    "two_ages": Subject("H", 1, 3.5),
    "prout": Subject("F", 10, 40),
    "fuzzy_prout": Subject("environment", 0.3, 0.9, mu=""),
    "blowfly": Subject("abiotic", 0.4, 0.9, mu=""),
    "fuzzy_logistic": Subject("a", 2.8, 3.5),
    "generalist": Subject("b", 20, 80, is_flow=True),
    "defined map": Subject(
        "r1",
        1.5,
        3.5,
        '''define("""x(t+1) = x * exp(r1 * (1 - x) - beta1 * y)
                     y(t+1) = y * exp(r2 * (1 - y) - beta2 * x)""",
                  r1=3.5, r2=3.8, beta1=1.2, beta2=1, start=[0.5, 0.4])''',
    ),
    "defined flow": Subject(
        "b",
        20,
        80,
        '''define("""dn/dt = n * (1 - n) - n^2 * p / (1 + a * n^2)
                     dp/dt = p * (c / (1 + q * p) - e + b * n^2 / (1 + a * n^2))""",
                  a=100, b=55, c=1, q=0.9, e=0.5, start=[1, 5])''',
        is_flow=True,
    ),
}

# statement() fills in the words in capitals.
CALLS = {
    "simulate": "simulate(m, ORBIT, every=10, SWEPT)",
    "evaluate": "evaluate(m, SWEPT)",
    "equilibria": "equilibria(m, SWEPT)",
    "stability": "stability(m, SWEPT)",
    "demography": "demography(m, SWEPT)",
    "lyapunov": "lyapunov(m, ORBIT, SWEPT)",
    "attractor": "attractor(m, ORBIT, SWEPT)",
    "bifurcation": "bifurcation(m, ORBIT, SWEPT)",
    "histogram": "histogram(m, ORBIT, SWEPT)",
    "risk": "risk(m, ORBIT, below=0.01, runs=64, start[1]=uniform(0.2, 0.8), SWEPT)",
    "sync": "sync(RING, ORBIT, SWEPT)",
    "sync_error": "sync_error(RING, ORBIT, SWEPT)",
    "master_stability": "master_stability(RING, ORBIT, real=0.5, imag=0.5, SWEPT)",
    "cycles": "cycles(m, LONGEST SWEPT)",
    "turing": "turing(m, SWEPT)",
    "pattern": "pattern(diffusion(m, D=[0.01, 1], cells=[16, 16], dx=1), time=100, SWEPT)",
    "continuation": "continuation(m, SWEPT)",
}
SETTINGS = """\
Microseconds of processor time for a point of a sweep, on one thread. An orbit is 500 + 1000 steps,
or 50 + 100 units of time, in which a histogram takes its default of up to 100,000 samples. risk
makes 64 runs; sync, sync_error and master_stability take a ring of 8 sites; cycles of maps go up to
period 4; pattern takes 16 x 16 cells. For continuation, the point is a whole diagram. A dash marks
a pair that has no meaning.
"""


def seconds(code: str) -> float:
    """Of the processor. Warnings are shown only if the cell fails."""
    env = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    before = processor_seconds()
    done = subprocess.run(
        [os.environ["METAPOP"], "-e", code], env=env, capture_output=True, text=True, check=False
    )
    if done.returncode != 0:
        raise SystemExit(done.stderr)
    return processor_seconds() - before


def statement(subject: Subject, analysis: str, points: int, alone: bool) -> str:
    call = CALLS[analysis]
    for word, text in {
        "ORBIT": "transient=50, time=100" if subject.is_flow else "transient=500, steps=1000",
        "LONGEST": "" if subject.is_flow else "max_period=4,",
        "RING": f'metapopulation(m, network("ring", 8){subject.mu})',
        "SWEPT": f"{subject.parameter}=VALUES",
    }.items():
        call = call.replace(word, text)
    values = f"centres({subject.low}, {subject.high}, {points})"
    if analysis == "continuation":
        call, alone = call.replace("VALUES", f"{subject.low}..{subject.high}"), True
    if alone:
        lone = "each(v)" if analysis == "bifurcation" else "v"
        return f"result = [{call.replace('VALUES', lone)} for v in {values}]"
    return f"result = {call.replace('VALUES', values)}"


def time_a_point(made: str, start_up: float, subject: Subject, analysis: str, alone: bool) -> float:
    """Sweeps grow until one takes long enough to be timed."""
    # A few points of a flow's histogram would leave most lanes empty, and be timed at once.
    points = {"continuation": 1, "histogram": 2 if alone else 64}.get(analysis, 2)
    while True:
        spent = seconds(made + statement(subject, analysis, points, alone)) - start_up
        if spent >= ENOUGH_SECONDS or points >= MOST_POINTS:
            return spent / points
        points *= min(32, max(2, round(1.7 * ENOUGH_SECONDS / max(spent, 1e-4))))
        points = min(MOST_POINTS, points if points < 64 else -(-points // 64) * 64)


def row(name: str, analyses: list[str], alone: bool) -> list[str]:
    subject = SUBJECTS[name]
    made = f"m = {subject.made or f'model({json.dumps(name)})'}\n"
    start_up = min(seconds(made) for _ in range(4))
    cells = [name if subject.made else f"`{name}`"]
    for analysis in analyses:
        if is_meaningful(name, analysis):
            microseconds = 1e6 * time_a_point(made, start_up, subject, analysis, alone)
            cells.append(f"{float(f'{microseconds:.2g}'):,.10g}")
        else:
            cells.append("-")
    return cells


def is_meaningful(name: str, analysis: str) -> bool:
    subject, is_fuzzy = SUBJECTS[name], name == "fuzzy_logistic"
    return {
        "stability": name != "leslie",  # a linear model has no equilibrium of coexistence
        "demography": not subject.is_flow and not is_fuzzy,
        "risk": not is_fuzzy,
        "master_stability": subject.mu != "",
        "turing": subject.is_flow,
        "pattern": subject.is_flow,
        "continuation": not is_fuzzy,
    }.get(analysis, True)


def main(words: tuple[str, ...] = ()) -> None:
    if missing := set(metapop("print(models().name)").printed) - set(SUBJECTS):
        raise SystemExit(f"no sweep is set for {', '.join(sorted(missing))}")
    if unknown := set(words) - {*SUBJECTS, *CALLS, "--alone"}:
        raise SystemExit(f"no model or analysis {', '.join(sorted(unknown))}")
    names = [name for name in SUBJECTS if name in words] or list(SUBJECTS)
    analyses = [name for name in CALLS if name in words] or list(CALLS)
    print(SETTINGS)
    print("| Model |", " | ".join(f"`{analysis}`" for analysis in analyses), "|")
    print("|---|" + "--:|" * len(analyses))
    for name in names:
        print("|", " | ".join(row(name, analyses, "--alone" in words)), "|", flush=True)


if __name__ == "__main__":
    main(tuple(sys.argv[1:]))
