"""The examples in the README and the manual run as they are written."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = ["README.md", *sorted(f"docs/{page.name}" for page in (ROOT / "docs").glob("*.md"))]

# How many blocks of each page are not cells, and what stands behind them.
OTHER_BLOCKS = {
    "README.md": {"sh": 1},  # ./run itself
    "docs/clusters.md": {"sh": 2, "text": 1},  # below; of the Slurm script only the syntax
    "docs/data.md": {"text": 3},  # below
    "docs/files.md": {"py": 1, "r": 1},  # below
    "docs/install.md": {"sh": 3},  # tests/install takes the same steps
    "docs/library.md": {"c": 1, "sh": 1, "text": 1},  # tests/install/test_library.py
    "docs/performance.md": {"sh": 1},  # the benchmarks
    "docs/plugins.md": {"c": 1, "sh": 1},  # below
}
GENERATED = {"docs/commands.md": ["manual"], "docs/models.md": ["manual", "models"]}
WRITTEN = [page for page in PAGES if page not in GENERATED]


def blocks(path, language):
    return re.findall(rf"```{language}\n(.*?)```", path.read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", [page for page in WRITTEN if blocks(ROOT / page, "python")])
def test_each_cell_runs_on_its_own(page, run, tmp_path):
    for cell in blocks(ROOT / page, "python"):
        assert run(cell, cwd=tmp_path)


def test_no_other_block_is_overlooked():
    found = {}
    for page in WRITTEN:
        text = (ROOT / page).read_text(encoding="utf-8")
        marks = [mark for mark in re.findall(r"^```(.*)", text, re.M)[::2] if mark != "python"]
        if marks:
            found[page] = {mark: marks.count(mark) for mark in marks}
    assert found == OTHER_BLOCKS


@pytest.mark.parametrize("page", GENERATED)
def test_the_reference_is_current(page, command, tmp_path):
    """Its examples are run by test_help.py."""
    no_other_plugins = {"METAPOP_PLUGIN_PATH": "", "XDG_DATA_HOME": tmp_path, "HOME": tmp_path}
    written = command(*GENERATED[page], env=no_other_plugins, check=True).stdout
    assert (ROOT / page).read_text(encoding="utf-8") == written, "run share/write-manual.sh"


def test_the_files_of_networks_are_read(value, tmp_path):
    matrices = []
    for text, more in zip(
        blocks(ROOT / "docs/data.md", "text"), ["", "", ", scale=10"], strict=True
    ):
        (tmp_path / "net.csv").write_text(text)
        matrices += [value(f'print(read_network("net.csv"{more}).matrix)', cwd=tmp_path)]
    assert matrices == [
        [[0, 0.25, 0.5], [0.9, 0, 0.5], [0.1, 0.75, 0]],
        [[0, 1, 0], [0.9, 0, 0], [0.1, 0, 0]],
        [[0, 1], [1, 0]],
    ]


@pytest.mark.parametrize(
    ("mark", "program", "size"),
    [
        ("py", [sys.executable, "-c"], "print(exponent.size)"),
        ("r", ["Rscript", "-e"], "cat(length(result$fields$exponent))"),
    ],
)
def test_other_languages_read_a_saved_result(mark, program, size, run, tmp_path):
    if not shutil.which(program[0]):
        pytest.skip(f"{program[0]} is not installed")
    page = ROOT / "docs/files.md"
    run(blocks(page, "python")[0], cwd=tmp_path)
    printed = subprocess.check_output([*program, blocks(page, mark)[0] + size], cwd=tmp_path)
    assert int(printed) == 31 * 31


def test_the_study_for_a_cluster_is_the_one_that_is_tested():
    """test_checkpoints.py runs the file at a smaller size."""
    study = (ROOT / "share/examples/study.mp").read_text(encoding="utf-8")
    assert study.endswith(blocks(ROOT / "docs/clusters.md", "text")[0])


def test_shell_examples_are_well_formed():
    for page in WRITTEN:
        for script in blocks(ROOT / page, "sh"):
            assert subprocess.run(["sh", "-nc", script]).returncode == 0, page


def test_the_first_plugin_builds_and_answers(root, metapop, tmp_path):
    page = root / "docs" / "plugins.md"
    (tmp_path / "contest.c").write_text(blocks(page, "c")[0])
    script = f'PATH="{metapop.parent}:$PATH"\n{blocks(page, "sh")[0]}'
    done = subprocess.run(["sh", "-ec", script], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert re.search(r"radius +0\.333333", done.stdout)


def test_links_lead_to_files_that_are_installed_too(root):
    for page in [root / "README.md", *(root / "docs").glob("*.md")]:
        prose = re.sub(r"(?ms)^```.*?^```", "", page.read_text(encoding="utf-8"))
        for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", prose):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
            top = (page.parent / target).resolve().relative_to(root).parts[0]
            assert top in {"README.md", "docs", "notebooks"}, f"{page.name} links to {target}"


def test_the_readme_lists_every_page(root):
    readme = (root / "README.md").read_text(encoding="utf-8")
    assert set(re.findall(r"\((docs/\w+\.md)\)", readme.split("## Manual")[1])) == set(PAGES[1:])
