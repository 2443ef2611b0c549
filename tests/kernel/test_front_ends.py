"""The kernel under nbconvert, papermill and jupyter console."""

import json
import os
import subprocess
import sys

import nbformat
import pexpect
from kernel_client import PATIENCE
from nbformat.v4 import new_code_cell, new_notebook

KERNELSPEC = {"name": "metapop", "language": "metapop", "display_name": "metapop"}


def write_notebook(path, *cells):
    nbformat.write(new_notebook(cells=list(cells), metadata={"kernelspec": KERNELSPEC}), path)


def tool(folder, *arguments):
    done = subprocess.run(
        [sys.executable, "-m", *arguments], cwd=folder, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr


def test_nbconvert_exports_figures_tables_and_the_start_of_sliders(registered, tmp_path):
    write_notebook(
        tmp_path / "in.ipynb",
        new_code_cell("table([{answer: 6 * 7007}])"),
        new_code_cell("f(r) = plot([1, r, 2])\ninteract(f, r=2..4)"),
    )
    tool(tmp_path, "nbconvert", "--execute", "--to", "html", "in.ipynb")
    page = (tmp_path / "in.html").read_text(encoding="utf-8")
    assert "42042</td>" in page
    assert 'src="data:image/png;base64,' in page
    assert "application/vnd.jupyter.widget-view+json" not in page


def test_papermill_sets_parameters(registered, tmp_path):
    given = {
        "r": -2.5e-7,
        "sites": 12,
        "name": 'São "Tomé" \\ β {x} 🐟\n',
        "noisy": True,
        "rates": [[1, 2.5], [], ["a", False]],
        "options": {"mu": 0.1, "inner": {"two words": [1]}},
    }
    write_notebook(
        tmp_path / "in.ipynb",
        new_code_cell(
            "\n".join(f"{name} = 0" for name in given), metadata={"tags": ["parameters"]}
        ),
        new_code_cell(f"print([{', '.join(given)}])"),
    )
    parameters = json.dumps(given, ensure_ascii=False).replace("-2.5e-07", "-0.00000025")
    tool(tmp_path, "papermill", "-l", "python", "in.ipynb", "out.ipynb", "-y", parameters)
    (printed,) = nbformat.read(tmp_path / "out.ipynb", as_version=4).cells[-1].outputs
    assert json.loads(printed.text) == list(given.values())


def test_the_console_runs_cells_and_outlives_an_error(registered, tmp_path):
    console = pexpect.spawn(
        sys.executable,
        ["-m", "jupyter_console", "--kernel=metapop", "--simple-prompt", "--no-confirm-exit"],
        env=os.environ | {"JUPYTER_RUNTIME_DIR": str(tmp_path)},
        encoding="utf-8",
        timeout=2 * PATIENCE,
    )
    try:
        for number, (line, shown) in enumerate(
            [
                ("f(r) = 1001 * r", ""),
                ("no_such_name", "line 1:"),
                ("f(7)", "7007"),
                ("interact(f, r=2..4)", "3003"),
            ],
            start=1,
        ):
            console.expect_exact(f"In [{number}]:")
            console.sendline(line)
            console.expect_exact(shown)
        console.expect_exact("In [5]:")
        console.sendeof()
        console.expect(pexpect.EOF)
    finally:
        console.close(force=True)
    assert console.exitstatus == 0
