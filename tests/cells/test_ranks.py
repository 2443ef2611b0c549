"""Under mpirun the ranks share each sweep, and behave as one process."""

import os
import shutil
import signal
import subprocess
from pathlib import Path

import pytest
from ranks import finish, mpirun, start
from sweep_kinds import assert_same_files, script

ENDLESS = 'lyapunov(model("ricker"), r=span(2, 4, 1000), transient=10^12)'
SHORT = 'x = lyapunov(model("ricker"), r=span(2.7, 4, 300), steps=99); print(x.exponent)'


@pytest.fixture(autouse=True)
def needs_mpi(metapop, monkeypatch, tmp_path):
    if not (shutil.which("mpirun") and metapop.with_name("mpi.so").exists()):
        pytest.skip("this build has no MPI")
    monkeypatch.chdir(tmp_path)


def assert_one_complaint(done, words):
    assert done.returncode != 0
    assert done.stderr.count(words) == 1, done.stderr
    assert done.stderr.count("On rank") <= 1


def test_every_kind_of_sweep_has_the_bits_of_one_process(metapop, command, tmp_path):
    alone = command("-e", script(tmp_path / "alone"))
    assert alone.returncode == 0, alone.stderr

    def check(name, count, checkpoints=None, **env):
        done = mpirun("-n", count, metapop, "-e", script(tmp_path / name, checkpoints), env=env)
        assert (done.returncode, done.stdout, done.stderr) == (0, alone.stdout, alone.stderr)
        assert_same_files(tmp_path / "alone", tmp_path / name)

    kept = tmp_path / "kept"
    kept.mkdir()
    # All four compile the same equations into an empty cache.
    check("four", 4, kept, XDG_CACHE_HOME=str(tmp_path))
    for path in kept.iterdir():
        os.truncate(path, path.stat().st_size // 2)
    check("resumed", 2, kept, OMP_NUM_THREADS="2", OMP_WAIT_POLICY="passive")
    check("over a network", 5, OMPI_MCA_btl="self,tcp")


def test_every_rank_gets_the_whole_result_and_sees_saved_files(metapop, run):
    # Ranks that lacked a point or a file would come to different work, or fail.
    code = """
    m = model("ricker")
    sums(x) = [sum(x.final), sum(x.states[250])]
    x = simulate(m, r=span(2, 3, 500), steps=3000); save(sums(x), "sums.json")
    y = simulate(m, r=span(2, sum(sums(x) + load("sums.json")) / 2000, 500), steps=9)
    save(sums(y), "sums.json")
    print(lyapunov(m, r=span(2.7, sum(sums(y) + load("sums.json")) / 300, 9), steps=99).exponent)
    """
    done = mpirun("-n", 4, metapop, "-e", code)
    assert (done.returncode, done.stdout) == (0, run(code)), done.stderr


def test_each_point_runs_once_and_a_slow_rank_gets_few(metapop, build_plugin, tmp_path):
    source = r"""#include <metapop/plugin.h>
    #include <stdio.h>
    #include <stdlib.h>
    #include <unistd.h>
    static void step(const mp_batch *b) {
        const char *rank = getenv("OMPI_COMM_WORLD_RANK");
        FILE *log = fopen(rank, "a");
        for (size_t i = 0; i < b->lanes; i++)
            fprintf(log, "%g\n", b->next[i] = b->state[i]);
        fclose(log);
        usleep(*rank == '1' ? 300000 : 10000);
    }
    static const mp_model m = {.name = "noisy", .description = "Tells", .step = step,
        .components = (const mp_component[]){{.name = "x", .start = 1}, {0}},
        .parameters = (const mp_parameter[]){{0}}};
    MP_PLUGIN("noisy", &m);"""
    build_plugin(source, tmp_path / "noisy.so")
    code = 'load_plugin("./noisy.so")\n'
    code += 'x = simulate(model("noisy"), start=span(1, 6400, 6400), steps=1)'
    done = mpirun("-n", 3, metapop, "-e", code, env={"OMP_NUM_THREADS": "1"})
    assert done.returncode == 0, done.stderr
    taken = [Path(rank).read_text(encoding="utf-8").split() for rank in "012"]
    assert sorted(int(x) for own in taken for x in own) == list(range(1, 6401))
    assert 0 < 3 * len(taken[1]) < min(len(taken[0]), len(taken[2]))


@pytest.mark.parametrize("name", ["study.mp", "-"])
def test_a_script_comes_from_a_file_or_standard_input(name, metapop, run):
    Path("study.mp").write_text(SHORT, encoding="utf-8")
    done = mpirun("-n", 3, metapop, "run", name, text=SHORT)
    assert (done.returncode, done.stdout) == (0, run(SHORT)), done.stderr


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run", "absent.mp"], "cannot read absent.mp"),
        (["-e", f'{SHORT}; save(x, "no/such.json"); {ENDLESS}'], "its folder does not exist"),
        (["-e", ENDLESS.replace("12)", '12, checkpoint=".")')], "not an ordinary file"),
        (["-e", 'lyapunov(model("ricker"), r=span(-2, -1, 99))'], "is out of range"),
    ],
)
def test_an_error_is_told_once(arguments, words, metapop):
    assert_one_complaint(mpirun("-n", 3, metapop, *arguments), words)


def test_a_common_error_follows_all_that_one_process_prints(metapop, command):
    code = f"{SHORT}; print(1); print(absent)"
    done, alone = mpirun("-n", 3, metapop, "-e", code), command("-e", code)
    assert (done.returncode, done.stdout) == (1, alone.stdout)
    assert done.stderr.count(alone.stderr) == 1


@pytest.mark.parametrize(
    ("code", "words"),
    [
        (f'load("n.json"); {ENDLESS}', "On rank 2: line 1:"),
        ('load("n.json"); simulate(model("ricker"), transient=10^12)', "On rank 2: line 1:"),
        ('lyapunov(model("ricker"), r=span(2, load("own.json"), 99))', "different work"),
        ('[save(k, "k.json") for k in 1..load("own.json")]', "different work"),
    ],
)
def test_trouble_on_one_rank_ends_all(code, words, metapop, run, tmp_path):
    Path("far").mkdir()
    run('save(1, "n.json"); save(3, "own.json"); save(4, "far/own.json")')
    far = ["-n", 1, "-wdir", tmp_path / "far", metapop, "-e", code]
    assert_one_complaint(mpirun("-n", 2, metapop, "-e", code, ":", *far), words)


def test_ranks_with_other_instructions_are_refused(metapop):
    if "avx2" not in Path("/proc/cpuinfo").read_text(encoding="utf-8"):
        pytest.skip("this processor has one instruction set")
    first, second = (
        ["-n", 1, "env", f"METAPOP_ISA={name}", metapop, "-e", SHORT]
        for name in ["avx2", "portable"]
    )
    assert_one_complaint(mpirun(*first, ":", *second), "set METAPOP_ISA")


@pytest.mark.parametrize("rank", [0, 2])
def test_an_interrupt_of_one_rank_ends_all(rank, metapop):
    wrapper = ["sh", "-c", 'echo $$ > "pid$OMPI_COMM_WORLD_RANK"; exec "$@"', "sh"]
    job = start("-n", 3, *wrapper, metapop, "-e", f"{SHORT}; {ENDLESS}")
    job.stdout.readline()
    os.kill(int(Path(f"pid{rank}").read_text(encoding="utf-8")), signal.SIGINT)
    assert_one_complaint(finish(job), "nterrupted")


def test_without_its_module_the_program_runs_alone_and_says_so_once(metapop, tmp_path):
    program = shutil.copy(metapop, tmp_path)
    assert subprocess.check_output([program, "-e", "print(2)"], text=True) == "2\n"
    done = mpirun("-n", 3, program, "-e", "print(2)")
    assert_one_complaint(done, "built without MPI")
    assert done.stdout == ""
    assert (
        mpirun("-n", 3, program, "-e", "print(2)", env={"METAPOP_MPI": "off"}).stdout == "2\n" * 3
    )
