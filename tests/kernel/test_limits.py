"""A kernel that is short of memory or of disk refuses, and keeps what it has."""

import os
import resource
from pathlib import Path

import pytest
from kernel_client import Kernel

CAP = 2 * 10**9
RICKER = 'model("ricker")'


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Holds a file just over each reader's limit. They are sparse, and take no room."""
    folder = tmp_path_factory.mktemp("limits")
    sizes = {"ode": 2**20, "fis": 4 * 10**6, "csv": 256 * 10**6, "json": 10**9, "so": 2**28}
    for name, size in {f"large.{k}": size + 1 for k, size in sizes.items()}.items():
        (folder / name).touch()
        os.truncate(folder / name, size)
    for name, size in {"heavy.json": 9 * 10**8, "heavy.csv": 255 * 10**6}.items():
        (folder / name).touch()
        os.truncate(folder / name, size)
    (folder / "wide.csv").write_text(
        ",".join(f"c{k}" for k in range(2001)) + "\n" + "1," * 2000 + "1"
    )
    return folder


@pytest.fixture(scope="module")
def capped(registered, folder):
    kernel = Kernel(
        cwd=folder,
        env=os.environ | {"OMP_NUM_THREADS": "2"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP)),
    )
    assert kernel.execute(f"kept = 42; {RICKER}; plot([1, 2])").reply["status"] == "ok"
    yield kernel
    kernel.close()


def refusal(kernel, code):
    reply = kernel.execute(code, stop_on_error=False).reply
    assert reply["status"] == "error"
    assert kernel.execute("print(kept)").printed == "42\n"
    return reply["evalue"]


def processor_seconds(kernel):
    """Unlike the clock's, these do not depend on what else the machine is doing."""
    fields = Path(f"/proc/{kernel.process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


LIMITS = {
    "cell": ("kept = 0 #" + "x" * 2**20, "1 MB"),
    "brackets": ("(" * 201 + "1" + ")" * 201, "200"),
    "many brackets": ("[" * 500_000, "200"),
    "calls": ("f(n) = f(n + 1)\nf(0)", "200"),
    "equations": ("define(\"x' = " + "(" * 201 + "x" + ")" * 201 + '")', "200"),
    "sites": ('network("ring", 1e7 + 1)', "10^7"),
    "many sites": ('network("global", 1e15)', "10^7"),
    "points": (f"lyapunov({RICKER}, r=span(2, 3, 1e8 + 1))", "100000000"),
    "plane": (
        'lyapunov(model("competition"), r1=span(2, 3, 10001), r2=span(2, 3, 10000))',
        "10^8",
    ),
    "result": (f"bifurcation({RICKER}, r=span(2, 3, 1e6), steps=200)", "memory"),
    "orbit": (f"simulate({RICKER}, steps=2e8)", "memory"),
    "large run": (f'simulate(metapopulation({RICKER}, network("ring", 1e7)), steps=100)', "memory"),
    "list": ("[0 for i in 1..2e8]", "memory"),
    "ode": ('read_ode("large.ode")', "1 MB"),
    "fis": ('read_fis("large.fis")', "4 MB"),
    "table": ('read_table("large.csv")', "256 MB"),
    "columns": ('read_table("wide.csv")', "2000"),
    "network": ('read_network("large.csv")', "256 MB"),
    "saved": ('load("large.json")', "1 GB"),
    "plugin": ('load_plugin("large.so")', "256 MB"),
    "heavy table": ('read_table("heavy.csv")', "memory"),
    "heavy saved": ('load("heavy.json")', "memory"),
    "endless ode": ('read_ode("/dev/zero")', "1 MB"),
    "endless fis": ('read_fis("/dev/zero")', "4 MB"),
    "endless table": ('read_table("/dev/zero")', "256 MB"),
    "endless saved": ('load("/dev/zero")', "not an ordinary file"),
}


@pytest.mark.parametrize("name", LIMITS)
def test_a_limit_refuses_before_the_work(capped, name):
    code, limit = LIMITS[name]
    before = processor_seconds(capped)
    message = refusal(capped, code)
    assert limit in message
    assert processor_seconds(capped) - before < 1


@pytest.mark.slow
def test_values_that_each_fit_run_out_of_memory_together(capped):
    names = "abcdefgh"
    assert "memory" in refusal(capped, "\n".join(f"{n} = span(0, 1, 4e7) + 1" for n in names))
    assert capped.execute("print(a[1], len(a))").printed == "1 40000000\n"
    capped.execute("\n".join(f"{n} = 0" for n in names))
    assert capped.execute("print(len(span(0, 1, 4e7) + 1))").printed == "40000000\n"


@pytest.mark.parametrize("ending", ["json", "csv", "tex", "png", "svg", "pdf"])
def test_a_full_disk_leaves_the_older_file_whole(capped, tmp_path, ending):
    path = tmp_path / f"result.{ending}"
    save = f'save(simulate({RICKER}, r={{}}, steps=500), "{path}")'
    assert capped.execute(save.format(2.1)).reply["status"] == "ok"
    older = path.read_bytes()
    usual = resource.prlimit(capped.process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(capped.process.pid, resource.RLIMIT_FSIZE, (1000, usual[1]))
    try:
        assert f"Cannot write {path}" in refusal(capped, save.format(3))
    finally:
        resource.prlimit(capped.process.pid, resource.RLIMIT_FSIZE, usual)
    assert path.read_bytes() == older
    assert list(tmp_path.iterdir()) == [path]
    assert capped.execute(save.format(3)).reply["status"] == "ok"
    assert path.read_bytes() != older


def test_load_knows_a_checkpoint(capped):
    code = f'lyapunov({RICKER}, r=each(2, 3), checkpoint="kept.json"); load("kept.json")'
    assert "kept.json is a checkpoint" in refusal(capped, code)
