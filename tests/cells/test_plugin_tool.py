"""`metapop plugin new` and `build`, the compiler behind them, and the guide's terminal commands."""

import json
import os
import platform
import re
import shutil
import signal
import subprocess

import pytest


@pytest.fixture
def tool(command, tmp_path):
    """Runs `metapop plugin ...` in a temporary folder; gives all that it printed."""

    def tool(*arguments, status=0, cwd=tmp_path, **env):
        done = command("plugin", *arguments, cwd=cwd, env=env)
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout + done.stderr

    return tool


def files(folder):
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*"))


def script(path, body):
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)
    return path


@pytest.mark.parametrize("name", ["step", "população-2"])
def test_a_new_plugin_builds_passes_and_is_hassells_model(tool, value, tmp_path, name):
    tool("new", name)
    assert tool("build", f"{name}/") == f"Built {name}/{name}.so\n"
    assert files(tmp_path) == [name, f"{name}/{name}.c", f"{name}/{name}.so"]
    assert "passed every check" in tool("check", f"{name}/{name}.so")
    cell = f'load_plugin("{name}/{name}.so"); print(evaluate(model("{name}", r=5, b=2), 3).next)'
    assert value(cell, cwd=tmp_path) == pytest.approx(15 / 16)


@pytest.mark.parametrize(
    "name", ["", "..", "a/b", "-x", "1st", "a b", 'a"b', "a*/", "x" * 65, "ricker", b"\xff"]
)
def test_a_bad_name_writes_nothing(command, tmp_path, name):
    done = command("plugin", "new", name, cwd=tmp_path, errors="replace")
    assert (done.returncode, files(tmp_path)) == (1, [])
    assert "name" in done.stderr


def test_an_edit_is_noticed_and_leaves_no_old_equilibrium(tool, command, value, tmp_path):
    tool("new", "mine")
    tool("build", "mine")
    load, source = 'load_plugin("mine/mine.so")', tmp_path / "mine/mine.c"
    assert command("-e", load, cwd=tmp_path).stderr == ""
    source.write_text(source.read_text().replace("growth = r *", "growth = r / 2 *"))
    os.utime(tmp_path / "mine/mine.so", (0, 0))
    assert "mine/mine.c is newer" in command("-e", load, cwd=tmp_path).stderr
    cell = 'load_plugin("mine"); print(stability(model("mine", r=18, b=2)).state)'
    assert value(cell, cwd=tmp_path) == pytest.approx(2)


def test_new_never_overwrites(tool, tmp_path):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/mine.c").write_text("a day's work")
    assert "exists already" in tool("new", "mine", status=1)
    assert (tmp_path / "mine/mine.c").read_text() == "a day's work"


@pytest.mark.parametrize("folder", ["-o x", "@a $(b) 'c'"])
def test_any_folder_builds_from_outside_and_inside(tool, tmp_path, folder):
    (tmp_path / folder).mkdir()
    (tmp_path / folder / "-a.c").write_text("int b(void); int a(void) { return b(); }")
    (tmp_path / folder / "b.c").write_text("int b(void) { return 1; }")
    (tmp_path / folder / ".#b.c").write_text("an editor's lock")
    for place, cwd in [(folder, tmp_path), (".", tmp_path / folder)]:
        tool("build", place, cwd=cwd)
        assert "lacks the symbol" in tool("check", f"{folder}/{folder}.so", status=1)
        (tmp_path / folder / f"{folder}.so").unlink()


def test_a_failed_build_shows_why_and_keeps_the_old_file(tool, error, tmp_path):
    (tmp_path / "a.so").write_text("old")
    (tmp_path / "a.c").write_text("\nint a(void) { return misspelt(); }")
    assert re.search(r"a\.c:2:.*misspelt", tool("build", "a.c", status=1))
    assert re.search(
        r"a\.c:2:.*misspelt", error('load_plugin("a.c")', {"TMPDIR": tmp_path}, tmp_path)
    )
    assert (files(tmp_path), (tmp_path / "a.so").read_text()) == (["a.c", "a.so"], "old")


def test_what_is_no_source_is_refused(tool, tmp_path):
    (tmp_path / "notes.txt").touch()
    assert "holds no .c file" in tool("build", ".", status=1)
    assert "neither a folder" in tool("build", "notes.txt", status=1)
    assert "No such file" in tool("build", "absent", status=1)


def test_the_choice_of_compiler(tool, tmp_path):
    (tmp_path / "a.c").write_text("int a = ANSWER;")
    assert "apt install gcc" in tool("build", "a.c", status=1, PATH=tmp_path, CC="")
    assert '"absent" that CC names' in tool("build", "a.c", status=1, CC="absent -O1")
    assert "no C compiler" in tool("build", "a.c", status=1, CC="true")
    wrapper = script(tmp_path / "my cc", 'echo "$@" > words; exec "$@"')
    for name in filter(shutil.which, ["gcc", "clang"]):
        tool("build", "a.c", CC=f"'{wrapper}' {name} '-DANSWER=6 * 7'")
        assert ("-fschedule-insns" in (tmp_path / "words").read_text()) == (name == "gcc")


def test_an_interrupt_ends_the_compiler_and_leaves_nothing(metapop, tmp_path):
    (tmp_path / "a.c").touch()
    os.mkfifo(tmp_path / "alive")
    slow = script(tmp_path / "slow", "exec > alive; sleep 600 & echo started; wait")
    arguments = [metapop, "plugin", "build", "a.c"]
    with (
        subprocess.Popen(arguments, cwd=tmp_path, env=os.environ | {"CC": str(slow)}) as build,
        (tmp_path / "alive").open() as alive,
    ):
        assert alive.readline() == "started\n"
        build.send_signal(signal.SIGINT)
        assert alive.read() == ""
    assert (build.returncode, files(tmp_path)) == (1, ["a.c", "alive", "slow"])


def test_the_guides_listings_and_commands_are_true(root, metapop, tmp_path):
    cells = json.loads((root / "notebooks/guides/plugin.ipynb").read_text("utf-8"))["cells"]
    text = "\n".join("".join(cell["source"]) for cell in cells)

    def blocks(language):
        return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)

    assert (root / "notebooks/guides/parasitoid.c").read_text().endswith("\n".join(blocks("c")))
    env = os.environ | {"PATH": f"{metapop.parent}:{os.environ['PATH']}"}
    sound, planted = (
        subprocess.run(["sh", "-ec", lines], cwd=tmp_path, env=env, capture_output=True, text=True)
        for lines in blocks("sh")
    )
    assert (sound.returncode, planted.returncode) == (0, 1), sound.stderr
    assert (tmp_path / "mine.png").read_bytes().startswith(b"\x89PNG")
    assert blocks("text")[0] in planted.stdout


@pytest.mark.skipif(platform.machine() != "x86_64", reason="it reads x86 code")
def test_fused_steps_of_every_size_become_vector_code(command, tmp_path):
    source = "#include <metapop/plugin.h>\n" + "".join(
        f"MP_RULE(step{n}) {{ double e = mp_exp(MP_PARAMETER(0) * MP_STATE({n - 1}));"
        + "".join(f"MP_NEXT({k}) = MP_STATE({k}) * e; MP_DERIVATIVE({k}, 0, e);" for k in range(n))
        + f"}}\nMP_FUSE(fused{n}, step{n}, {n}); const void *kept{n} = &fused{n};\n"
        for n in range(1, 5)
    )
    assert command("plugin", "new", "sizes", cwd=tmp_path).returncode == 0
    (tmp_path / "sizes/more.c").write_text(source)
    assert command("plugin", "build", "sizes", cwd=tmp_path).returncode == 0
    code = subprocess.check_output(["objdump", "-d", tmp_path / "sizes/sizes.so"], text=True)
    loops = re.findall(r"<fused\d_(?:carry|diffuse)_avx[^>]*>:\n(.*?)\n\n", code, re.DOTALL)
    assert len(loops) == 16
    assert all(re.search(r"vfmadd\w*pd.*[yz]mm", loop) for loop in loops)
