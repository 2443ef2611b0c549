"""Interrupts at seeded random moments, and what a restart or a shutdown leaves behind."""

import contextlib
import itertools
import os
import random
import time
from pathlib import Path

import pytest
from kernel_client import ENDLESS, PATIENCE, Kernel

SETUP = """
m = model("competition", r1=1.8, r2=2.3, beta1=1); flow = model("generalist", b=65)
ring(n) = metapopulation(m, network("ring", n))
uneven(n) = network([1 + sin(i * i * span(1, n, n)) for i in 1..n], normalise=true)
fine = span(0, 1, 1000); f(a, b) = evaluate(m, [a, b]).next[1]
run = simulate(ring(1000), steps=1000)
plane = lyapunov(m, r1=span(1, 4, 1000), r2=span(1, 4, 1000), steps=2, transient=0)
frames = simulate(diffusion(flow, D=[0.01, 1], cells=[60, 60]), time=20, every=0.1)
save(simulate(ring(1000), steps=400), "run.json")
kept = [1, 2.5, "three"]
"""
INTACT = "print([kept, sum(run.final), sum(plane.exponent[500])])"

# NUMBER differs each time, so that no compiled model is found in the cache.
DEFINE = (
    'define("x(t+1) = NUMBER' + "".join(f" + sin({k} * a * x)^2" for k in range(150)) + '", a=1)'
)
ORBITS = ["simulate", "lyapunov", "attractor", "histogram", "sync", "sync_error"]
WORK = [f"{name}(ring(5), transient=10^12)" for name in ORBITS] + [
    DEFINE,
    'save(run, "out.json")',
    'save(plane, "out.csv")',
    "lyapunov(m, r1=span(0, 4, 1000), r2=span(0, 4, 1000), steps=10^4)",
    "attractor(m, start[1]=span(0, 2, 300), start[2]=span(0, 2, 300), steps=10^5)",
    "bifurcation(m, r1=span(1, 4, 10^4), transient=10^6)",
    'lyapunov(m, r1=span(1, 4, 10^6), checkpoint="NUMBER.checkpoint")',
    "simulate(m, seed=1..5000, transient=10^6, steps=50)",
    "simulate(ring(10^6), steps=10^6, every=10^6)",
    "equilibria(ring(6), r1=span(1, 2, 10^5))",
    "stability(ring(1000), r1=span(1.5, 2, 10), site[1].r2=2)",
    "continuation(ring(100), r1=1..4, step=0.0001)",
    "continuation(m, r1=1..4, r2=span(1, 3, 500))",
    "cycles(ring(6), r1=span(1, 4, 1000))",
    "cycles(flow, b=span(50, 70, 10^5))",
    "simulate(flow, time=10^12)",
    "lyapunov(flow, time=10^12)",
    "turing(flow, b=span(50, 70, 1000), a=span(1, 2, 1000))",
    "pattern(diffusion(flow, cells=[1000, 1000], dt=0.01), time=10^6)",
    'risk(model("prout", S=uniform(0, 1)), below=1, runs=10^7)',
    'infer(model("blowfly").environment_rules, density=fine, abiotic=fine, points=10001)',
    "contour(f, a=fine, b=fine)",
    "spectrum(uneven(700))",
    'network("scale-free", 10^6)',
    'read_table("table.csv")',
    'read_network("edges.csv")',
    'load("run.json")',
    'save(plot(plane), "out.pdf")',
    'save(series(run), "out.svg")',
    'save(spacetime(run), "out.png")',
    "plane",
    "series(run)",
    "phase(run)",
    "animate(frames, frames=200)",
    "sort(sin(span(1, 10^7, 10^7)))",
    ENDLESS,
]


@pytest.fixture
def folder(registered, tmp_path, monkeypatch):
    """The kernel's working folder, which also takes its cache and its temporary files."""
    fonts = Path(os.environ["XDG_CACHE_HOME"]) / "fontconfig"
    for variable, name in [("XDG_CACHE_HOME", "cache"), ("TMPDIR", "temporary")]:
        (tmp_path / name).mkdir()
        monkeypatch.setenv(variable, str(tmp_path / name))
    if fonts.is_dir():
        (tmp_path / "cache/fontconfig").symlink_to(fonts)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def kernel(folder):
    started = Kernel()
    yield started
    started.close()


def drafts(folder):
    """Whatever is written under a passing name has one that begins with a dot."""
    return [
        name
        for place, folders, files in os.walk(folder)
        for name in folders + files
        if name.startswith(".") or Path(place).name == "temporary"
    ]


def is_writing(process, folder):
    """A file that has no name yet shows only among those that the process holds open."""
    for link in Path(f"/proc/{process.pid}/fd").iterdir():
        with contextlib.suppress(OSError):
            if link.readlink().parent == folder:
                return True
    return bool(drafts(folder))


def processes_in(folder):
    found = []
    for link in Path("/proc").glob("[0-9]*/cwd"):
        try:
            if link.readlink() == folder and int(link.parent.name) != os.getpid():
                found.append(int(link.parent.name))
        except OSError:
            continue
    return found


@pytest.mark.parametrize(
    ("count", "works"),
    [(5, WORK[5:10]), pytest.param(200, WORK, marks=pytest.mark.slow)],
    ids=["few", "all"],
)
def test_interrupts_at_random_moments(kernel, folder, count, works):
    sites = range(1, 300000)
    (folder / "table.csv").write_text("a,b\n" + "".join(f"{k},{k / 7}\n" for k in sites))
    (folder / "edges.csv").write_text("from,to\n" + "".join(f"s{k},s{k // 2}\n" for k in sites))
    assert kernel.execute(SETUP).reply["status"] == "ok"
    before = kernel.execute(INTACT).printed
    chance, late = random.Random(count), []
    for number, work in zip(range(count), itertools.cycle(works)):
        # Work that ends before the interrupt comes is followed by some that does not.
        code = f"{work.replace('NUMBER', str(number))}\nkept = {ENDLESS}"
        request = kernel.begin(code)
        time.sleep(0.4 * chance.random() ** 3)
        began = time.monotonic()
        kernel.manager.interrupt_kernel()
        answer = kernel.answer(request)
        if (delay := time.monotonic() - began) >= 1:
            late.append((work, delay))
        assert answer.reply["ename"] == "Interrupted", (work, answer.reply)
        assert (answer.states, answer.types.count("error")) == (["busy", "idle"], 1), work
        # A second reply would come before this one, and a second idle would be heard.
        assert kernel.execute(INTACT).printed == before, work
        assert request not in kernel.heard, work
        assert drafts(folder) == [], work
    assert processes_in(folder) == [kernel.process.pid]
    assert late == []


@pytest.mark.parametrize("ending", ["message", "restart", "shutdown"])
@pytest.mark.parametrize(
    "work",
    [DEFINE.replace("NUMBER", "1"), 'save(sin(span(0, 1, 10^7)), "old.json")'],
    ids=["define", "save"],
)
def test_an_end_in_the_middle_of_work_leaves_nothing(kernel, folder, work, ending):
    (folder / "old.json").write_text("old")
    kernel.begin(work)
    deadline = time.monotonic() + PATIENCE
    while not is_writing(kernel.process, folder):
        assert time.monotonic() < deadline
    if ending == "message":
        kernel.send("shutdown_request", channel="control")
    elif ending == "restart":
        kernel.manager.restart_kernel()
    else:
        kernel.manager.shutdown_kernel()
    assert kernel.process.wait(timeout=PATIENCE) == 0
    assert processes_in(folder) == ([kernel.manager.provisioner.pid] if ending == "restart" else [])
    assert drafts(folder) == []
    assert (folder / "old.json").read_text() == "old"


def test_a_kill_in_the_middle_of_a_save_leaves_nothing(kernel, folder):
    try:
        os.close(os.open(folder, os.O_TMPFILE | os.O_WRONLY))
    except OSError:
        pytest.skip("this file system has no files without names")
    (folder / "old.json").write_text("old")
    kernel.begin('save(sin(span(0, 1, 10^7)), "old.json")')
    deadline = time.monotonic() + PATIENCE
    while not is_writing(kernel.process, folder):
        assert time.monotonic() < deadline
    kernel.process.kill()
    kernel.process.wait(timeout=PATIENCE)
    assert drafts(folder) == []
    assert (folder / "old.json").read_text() == "old"
