"""`cmake --install`, to a prefix that has a space, is off the PATH and has been moved."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from installation import call
from jupyter_client.manager import run_kernel
from ranks import mpirun

PLUGIN_FILES = "print([p.file for p in plugins()])"


def test_it_has_the_models_of_the_build_and_takes_them_from_the_prefix(installed, value):
    assert installed.value("print(models())") == value("print(models())")
    folders = {Path(file).parent for file in installed.value(PLUGIN_FILES)}
    assert folders == {installed.libraries / "metapop/plugins"}


@pytest.mark.parametrize("model", ["blowfly", "fuzzy_prout"])
def test_a_blowfly_finds_its_rules(installed, value, model):
    code = f'print(simulate(model("{model}", species="chrysomya"), steps=5).final)'
    assert installed.value(code) == value(code)


def test_it_finds_its_example_files_and_compiles_equations(installed, value, tmp_path):
    path = Path(installed.value('print([example_file("budworm.ode")])')[0])
    assert path == installed.data / "examples/budworm.ode"
    code = f'print(simulate(read_ode("{path}"), time=10).final)'
    assert installed.value(code, env={"XDG_CACHE_HOME": tmp_path}) == value(code)


def test_it_can_be_reached_by_links(installed, tmp_path):
    Path("prefix").symlink_to(installed.prefix)
    Path("metapop").symlink_to("prefix/bin/metapop")
    want = installed.value(PLUGIN_FILES)
    assert installed.value(PLUGIN_FILES, "prefix/bin/metapop") == want
    assert installed.value(PLUGIN_FILES, "metapop", env={"PATH": tmp_path}) == want


def test_the_program_alone_says_what_it_lacks_and_loads_no_strangers(installed, tmp_path):
    Path("bin/plugins").mkdir(parents=True)
    shutil.copy(installed.program, "bin")
    shutil.copy(installed.libraries / "metapop/plugins/single-species.so", "bin/plugins")
    done = subprocess.run(["bin/metapop", "-e", 'model("ricker")'], capture_output=True, text=True)
    assert done.returncode == 1
    assert f'Cannot find the models that come with metapop in "{tmp_path}' in done.stderr


def test_no_file_names_the_source_the_build_or_the_first_prefix(installed, root, build):
    first = installed.prefix.with_name("first place")
    assert installed.files_naming(root, build, first) == []


def test_no_library_is_sought_in_the_working_directory(installed, metapop):
    for file in [metapop, installed.program, installed.libraries / "libmetapop.so"]:
        for path in re.findall(r"PATH\).*\[(.*)\]", call("readelf", "--dynamic", file)):
            assert all(folder.startswith("/") for folder in path.split(":"))


def test_the_notebooks_and_the_manual_are_whole(installed, root):
    for folder in ["docs", "notebooks"]:
        for path in (root / folder).rglob("*"):
            name = path.relative_to(root)
            if path.is_file() and "/." not in str(name):
                assert (installed.data / name).read_bytes() == path.read_bytes()
    for page in installed.data.rglob("*.md"):
        for link in re.findall(r"\]\(([\w./-]+\.(?:md|ipynb|png))[#)]", page.read_text("utf-8")):
            assert (page.parent / link).exists(), f"{page} links to {link}"


def test_jupyter_finds_and_runs_the_registered_kernel(installed, monkeypatch, tmp_path):
    monkeypatch.setenv("JUPYTER_PREFER_ENV_PATH", "0")
    call(installed.program, "install")
    printed = []
    with run_kernel(kernel_name="metapop") as client:
        client.execute_interactive(
            PLUGIN_FILES,
            output_hook=lambda message: printed.append(message["content"].get("text", "")),
            timeout=60,
        )
    assert json.loads("".join(printed)) == installed.value(PLUGIN_FILES)


def test_ranks_find_their_module(installed, build, value):
    if not (build / "mpi.so").exists():
        pytest.skip("this build has no MPI")
    code = 'print(lyapunov(model("ricker"), r=span(2.7, 4, 300), steps=99).exponent)'
    done = mpirun("-n", 2, installed.program, "-e", code)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == value(code)
