"""The fuzz targets on their seeds and on a fixed series of mutants, in the ordinary build."""

import os
import subprocess

import pytest
from seeds import TARGETS, write_seeds

MUTANTS = {"cell": 200, "define": 2000, "ode": 1500, "fis": 50, "csv": 300, "saved": 100}


@pytest.fixture
def fuzz(metapop, tmp_path):
    def fuzz(target, mutants, seeds, **env):
        done = subprocess.run(
            [metapop.with_name("fuzzer"), str(mutants), *seeds],
            env=os.environ | {"FUZZ_TARGET": target, "OMP_NUM_THREADS": "1"} | env,
            cwd=tmp_path,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=300,
        )
        assert done.returncode == 0, f"{done.stderr}\nThe input is {tmp_path}/last-input"
        return done.stdout

    return fuzz


@pytest.mark.parametrize("target", TARGETS)
def test_no_input_breaks_a_session(fuzz, metapop, tmp_path, target):
    seeds = write_seeds(target, metapop, tmp_path / "seeds")
    assert len(seeds) >= 10
    assert fuzz(target, MUTANTS[target], seeds) == f"{len(seeds) + MUTANTS[target]} inputs\n"


@pytest.mark.parametrize(
    ("target", "text", "heard"),
    [
        ("cell", "6 * 7", "42"),
        ("cell", "save(1, 'x.json')", "Cannot tell the format"),
        ("cell", "load_plugin('.')", "Cannot load the plugin"),
        ("cell", "lyapunov(model('ricker'), r=2..3, checkpoint='x')", "keeps no checkpoint"),
        ("cell", "span(0, 1, 1e7) + 1", "memory"),
        ("cell", "sum([sum([i*j for i in 1..20000]) for j in 1..100000])", "Interrupted"),
        ("define", "x' = -gain*x\ngain = 2", r"\begin{aligned}"),
        ("ode", "par gain=2\nx'=-gain*x\n", r"\begin{aligned}"),
        ("csv", "site,r\nA,1.5\nB,2.25\n", "2.25"),
    ],
)
def test_a_target_does_its_work_and_leaves_nothing(fuzz, tmp_path, target, text, heard):
    (tmp_path / "seed").write_text(text)
    assert heard in fuzz(target, 0, ["seed"], FUZZ_VERBOSE="1", XDG_CACHE_HOME=str(tmp_path))
    left = {path.name for path in tmp_path.iterdir()}
    assert left - {"fontconfig"} == {"seed", "last-input"}
