"""checkpoint= resumes a sweep with the same bits, and refuses a file of other work."""

import fcntl
import resource
import signal
import struct
import subprocess
import time
from itertools import pairwise

import pytest
from sweep_kinds import assert_same_files, script

SWEEP = 'x = lyapunov(model("ricker"), r=span(2, 4, 640), steps=100{}); print(x.exponent)'
KEPT = SWEEP.format(', checkpoint="kept"')


def record_ends(data):
    """Where the heading and each record end, by the format that the manual gives."""
    ends = [len(data) - len(data.split(b"\n", 5)[5])]
    while ends[-1] < len(data):
        ends.append(ends[-1] + 16 + 8 * struct.unpack_from("Q", data, ends[-1])[0])
    assert ends[-1] == len(data)
    return ends


def recorded_points(path):
    data = path.read_bytes()
    pieces = [struct.unpack_from("QQ", data, at + 16) for at in record_ends(data)[:-1]]
    return sorted(point for first, end in pieces for point in range(first, end))


def test_every_kind_of_sweep_resumes_from_all_or_half_of_its_file(command, tmp_path):
    def outcome(name, checkpoints, threads):
        code = script(tmp_path / name, checkpoints)
        done = command("-e", code, env={"OMP_NUM_THREADS": threads})
        assert done.returncode == 0, done.stderr
        assert_same_files(tmp_path / "plain", tmp_path / name)
        return done.stderr

    kept = tmp_path / "kept"
    kept.mkdir()
    warnings = outcome("plain", None, 1)
    assert "failed" in warnings
    assert outcome("written", kept, 1) == warnings
    whole = {path: path.read_bytes() for path in kept.iterdir()}
    assert outcome("read", kept, 2) == warnings
    for path, data in whole.items():
        assert path.read_bytes() == data
        path.write_bytes(data[: len(data) // 2])
    assert outcome("resumed", kept, 3) == warnings


def test_a_file_cut_or_damaged_anywhere_resumes(run, tmp_path):
    want, path = run(SWEEP.format("")), tmp_path / "kept"
    assert run(KEPT, cwd=tmp_path, env={"OMP_NUM_THREADS": 1}) == want
    data = path.read_bytes()
    ends = record_ends(data)
    cuts = [0, 25, ends[0] - 1, ends[0], ends[2] + 3, ends[2] + 16, ends[3] - 1, ends[3]]
    flips = [ends[1] + 7, ends[1] + 8, ends[2] - 30]
    forms = [data[:cut] for cut in cuts] + [data + bytes(100)]
    forms += [data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :] for at in flips]
    for form in forms:
        path.write_bytes(form)
        assert run(KEPT, cwd=tmp_path) == want
        assert recorded_points(path) == list(range(640))


def test_only_the_missing_points_are_run(run, tmp_path):
    want, path = run(KEPT, cwd=tmp_path, env={"OMP_NUM_THREADS": 1}), tmp_path / "kept"
    data = path.read_bytes()
    ends = record_ends(data)
    gappy = data[: ends[0]] + b"".join(data[a:b] for a, b in list(pairwise(ends))[::-2])
    path.write_bytes(gappy)
    assert 0 < len(recorded_points(path)) < 640
    assert run(KEPT, cwd=tmp_path) == want
    assert path.read_bytes().startswith(gappy)
    assert recorded_points(path) == list(range(640))


@pytest.mark.parametrize("blow", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_sweep_resumes(blow, metapop, run, tmp_path, monkeypatch):
    # The first values are quick, and the last is long enough to be caught at.
    call = 'x = lyapunov(model("ricker", r=3), steps=each(*span(1, 99, 99), 10^7){})'
    call += "; print(x.exponent)"
    code, path = call.format(', checkpoint="kept"'), tmp_path / "kept"
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    with subprocess.Popen([metapop, "-e", code], cwd=tmp_path, stderr=subprocess.PIPE) as process:
        while process.poll() is None and not (path.exists() and path.stat().st_size > 1000):
            time.sleep(0.002)
        process.send_signal(blow)
    assert process.returncode != 0
    assert run(code, cwd=tmp_path) == run(call.format(""))
    assert recorded_points(path) == list(range(100))


WORK = """
scale = 1
grow = define("x(t+1) = x * exp(r * (1 - x)); r = 2; x(0) = 0.5")
on(p) = metapopulation(grow(r=2.5 + scale * (p > 0.75)), network("random", 8, p=p, seed=1), mu=0.1)
x = lyapunov(on, p=span(0.5, 0.8, 4), noise=span(0.01, 0.02, 3), steps=20, checkpoint="kept")
"""
FLIES = """
m = model("blowfly", species="lucilia"); other = model("blowfly", species="chrysomya")
x = simulate(m(survival_rules=m.survival_rules), seed=1..3, steps=2, checkpoint="kept")
"""
BRANCHES = """
x = continuation(model("competition", r2=1), r1=1..2, beta1=each(0.1, 0.2), max_period=1, step=0.2,
                 checkpoint="kept")
"""
CHANGES = {
    WORK: [
        ("scale = 1", "scale = 0.5"),
        ("exp(", "2^("),
        ("x(0) = 0.5", "x(0) = 0.6"),
        ("seed=1", "seed=2"),
        ("mu=0.1", "mu=0.1000000000000001"),
        ("0.02, 3", "0.03, 3"),
        ("0.8, 4", "0.8, 5"),
        ("steps=20", "steps=21"),
        ("steps=20", "steps=20, seed=2"),
        ("steps=20", "steps=20, start=0.4"),
        ("lyapunov", "sync_error"),
    ],
    FLIES: [("=m.survival", "=other.survival")],
    BRANCHES: [("r2=1", "r2=1.1"), ("1..2", "1..2.1"), ("0.2)", "0.3)"), ("step=0.2", "step=0.1")],
}


@pytest.mark.parametrize("work", CHANGES, ids=["functions", "rules", "branches"])
def test_different_work_is_refused(work, run, error, tmp_path):
    run(work, cwd=tmp_path)
    data = (tmp_path / "kept").read_bytes()
    for old, new in CHANGES[work]:
        assert old in work
        assert "of different work" in error(work.replace(old, new), cwd=tmp_path), new
    # Neither the words of the call nor its view matter, nor whether it was compiled afresh.
    same = work.replace("x = ", "y = ", 1).replace('checkpoint="', 'title="T", checkpoint="./')
    run(same, cwd=tmp_path, env={"XDG_CACHE_HOME": tmp_path})
    assert (tmp_path / "kept").read_bytes() == data


@pytest.mark.parametrize(
    ("declared", "factor"),
    [
        ("", "0.TENTHS"),
        ("double rate = 0.TENTHS;", "rate"),
        ("int tenths[] = {1, TENTHS};", "tenths[1] / 10"),
        (
            'const struct { char *name; double rate; } kinds[] = {{"a", 0.TENTHS}, {"b", 1}};',
            "kinds[MP_STATE(0) < 0].rate",
        ),
    ],
)
def test_a_plugin_with_other_code_is_refused(declared, factor, build_plugin, run, error, tmp_path):
    source = """#include <metapop/plugin.h>
    DECLARED
    MP_RULE(step) { MP_NEXT(0) = MP_STATE(0) * FACTOR; }
    static const mp_model m = {.name = "own", .description = "A decay", .step = step,
        .components = (const mp_component[]){{.name = "x", .start = 1}, {0}},
        .parameters = (const mp_parameter[]){{0}}};
    MP_PLUGIN("own", &m);"""
    code = 'load_plugin("./own.so"); x = simulate(model("own"), seed=1..2, checkpoint="kept")'
    source = source.replace("DECLARED", declared).replace("FACTOR", factor)
    for _ in range(2):  # the same source, built and loaded again, is the same work
        build_plugin(source.replace("TENTHS", "7"), tmp_path / "own.so")
        run(code, cwd=tmp_path)
    build_plugin(source.replace("TENTHS", "6"), tmp_path / "own.so")
    assert "of different work" in error(code, cwd=tmp_path)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (b"metapop", b"results", "is not a checkpoint"),
        (b"format 1", b"format 2", "has a format that this metapop does not read"),
        (b"version ", b"version 9", "another version of metapop"),
        (b"instructions ", b"instructions x", "another instruction set"),
    ],
)
def test_a_foreign_file_is_left_alone(old, new, words, run, error, tmp_path):
    run(KEPT, cwd=tmp_path)
    path = tmp_path / "kept"
    foreign = path.read_bytes().replace(old, new, 1)
    path.write_bytes(foreign)
    assert words in error(KEPT, cwd=tmp_path)
    assert path.read_bytes() == foreign


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ('"."', "it is not an ordinary file"),
        ('"no/such"', "its folder does not exist"),
        ('""', "needs the name of a file"),
        ("1..3", "string"),
        ('"a", option.checkpoint="b"', "given twice"),
    ],
)
def test_bad_names(given, words, error, tmp_path):
    assert words in error(SWEEP.format(f", checkpoint={given}"), cwd=tmp_path)


def test_the_manual_and_the_example_run(root, run, tmp_path):
    page = (root / "docs/clusters.md").read_text(encoding="utf-8")
    run(page.split("```python\n")[1].split("```")[0], cwd=tmp_path)
    study = (root / "share/examples/study.mp").read_text(encoding="utf-8")
    run(study.replace("1000", "10").replace("10^7", "10"), cwd=tmp_path)
    assert recorded_points(tmp_path / "plane.checkpoint") == list(range(100))


def test_a_lone_diagram_has_nothing_to_keep(error, tmp_path):
    code = 'continuation(model("ricker"), r=1..2, checkpoint="kept")'
    assert "this call makes only one" in error(code, cwd=tmp_path)


def test_two_runs_cannot_use_one_file(error, tmp_path):
    with (tmp_path / "kept").open("w") as held:
        fcntl.flock(held, fcntl.LOCK_EX)
        assert "in use by another run" in error(KEPT, cwd=tmp_path)


def test_a_write_that_fails_is_an_error_and_loses_nothing(command, run, tmp_path):
    call = KEPT.replace("640", "200000").replace("x.exponent", "x.exponent[-100]")
    call = call.replace("steps=100", "steps=5, transient=0")

    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (3 * 10**6, 3 * 10**6))

    done = command("-e", call, cwd=tmp_path, preexec_fn=limit_files)
    assert done.returncode == 1
    assert "Cannot write the checkpoint kept: File too large" in done.stderr
    assert run(call, cwd=tmp_path) == run(call.replace(', checkpoint="kept"', ""))
