"""Run every notebook of a folder and export it to HTML, with an index page.

Usage: figures.py NOTEBOOKS OUTPUT
"""

import html
import json
import shutil
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import quote

INDEX = """<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<title>metapop notebooks</title>
<style>
body {{ font: 1rem/1.7 sans-serif; max-width: 48rem; margin: 3rem auto; padding: 0 1rem }}
small {{ color: #666 }}
</style>
<h1>metapop notebooks</h1>
<ul>
{entries}
</ul>
</html>
"""


def find_notebooks(folder: Path) -> list[Path]:
    """Those at the top come first."""
    found = (path for path in folder.rglob("*.ipynb") if ".ipynb_checkpoints" not in path.parts)
    return sorted(found, key=lambda path: (len(path.parts), path))


def title_of(notebook: Path) -> str:
    """The first heading, or else the file's name."""
    for cell in json.loads(notebook.read_text(encoding="utf-8"))["cells"]:
        text = "".join(cell["source"])
        if cell["cell_type"] == "markdown" and text.startswith("# "):
            return text.splitlines()[0].removeprefix("# ")
    return notebook.stem


def export(notebook: Path, folder: Path) -> bool:
    command = [sys.executable, "-m", "nbconvert", "--execute", "--to=html", "--log-level=ERROR"]
    return subprocess.run([*command, f"--output-dir={folder}", str(notebook)]).returncode == 0


def main(source: Path, output: Path) -> int:
    shutil.rmtree(output, ignore_errors=True)
    output.mkdir(parents=True)
    entries, failures = [], 0
    for notebook in find_notebooks(source):
        name, began = notebook.relative_to(source), time.monotonic()
        if not export(notebook, output / name.parent):
            print(f"{name} failed", file=sys.stderr)
            failures += 1
            continue
        print(f"{name}: {time.monotonic() - began:.0f} s", flush=True)
        link, title = quote(str(name.with_suffix(".html"))), html.escape(title_of(notebook))
        entries.append(f'<li><a href="{link}">{title}</a> <small>{html.escape(str(name))}</small>')
    index = output / "index.html"
    index.write_text(INDEX.format(entries="\n".join(entries)), encoding="utf-8")
    print(f"Open {index}")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), Path(sys.argv[2])))
