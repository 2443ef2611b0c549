"""Ctrl-C ends long work, with status 1 and no crash."""

import signal
import subprocess
import time

import pytest

SETUP = """
m = model("competition", r1=1.8, r2=2.3, beta1=1)
ring(n) = metapopulation(m, network("ring", n))
uneven(n) = network([1 + sin(i * i * span(1, n, n)) for i in 1..n], normalise=true)
flow = model("generalist"); fine = span(0, 1, 1000)
"""

ENDLESS = ["simulate", "lyapunov", "attractor", "histogram", "sync", "sync_error"]
WORK = [("ring(5)", f"{name}(x, transient=10^12)") for name in ENDLESS] + [
    ("m", "bifurcation(x, r1=1..4, transient=10^12)"),
    ("ring(10^6)", "simulate(x, steps=10^6, every=10^6)"),
    ("ring(10^6)", "lyapunov(x, steps=10^6)"),
    ("ring(500)", "evaluate(x, r1=span(1, 2, 20), site[1].r2=2)"),
    ("ring(6)", "equilibria(x, r1=span(1, 2, 10^5))"),
    ("ring(1000)", "stability(x, r1=span(1.5, 2, 10), site[1].r2=2)"),
    (
        'metapopulation(flow(b=65), network("small-world", 10^5, balanced=true), mu=[0.1, 10])',
        "stability(x)",
    ),
    ("ring(100)", "continuation(x, r1=1..4, step=0.0001)"),
    ("ring(6)", "cycles(x, r1=span(1, 4, 1000))"),
    ("uneven(2000)", "spectrum(x)"),
    ('model("prout", S=uniform(0, 1))', "risk(x, below=1, runs=10^7)"),
    ('model("blowfly").environment_rules', "infer(x, density=fine, abiotic=fine, points=10001)"),
    ("m", "f(a, b) = evaluate(x, [a, b]).next[1]; contour(f, a=fine, b=fine)"),
    ("flow", "simulate(x, time=10^12)"),
    ("flow", "lyapunov(x, time=10^12)"),
    ("flow", "cycles(x, b=span(50, 70, 10^5))"),
    ('metapopulation(flow, network("ring", 12))', "continuation(x, b=45..80, step=0.0002)"),
    ("diffusion(flow, cells=[1000, 1000], dt=0.01)", "pattern(x, time=10^6)"),
]


@pytest.mark.parametrize(("subject", "work"), WORK)
def test_an_interrupt_ends_the_work(subject, work, metapop):
    cell = f'{SETUP}x = {subject}\nprint("ready")\n{work}'
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([metapop, "-e", cell], **pipes) as process:
        try:
            assert process.stdout.readline() == "ready\n"
            time.sleep(0.4)
            process.send_signal(signal.SIGINT)
            # The aim is a second; the rest is for a loaded machine.
            _, complaint = process.communicate(timeout=5)
        finally:
            process.kill()
    assert process.returncode == 1, complaint
    assert "nterrupted" in complaint
