"""The first inputs of each target. `seeds.py PROGRAM FOLDER` writes them to FOLDER/TARGET."""

import ast
import re
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
TARGETS = ["cell", "define", "ode", "fis", "csv", "saved"]


def files(*patterns):
    return [path.read_bytes() for pattern in patterns for path in sorted(ROOT.glob(pattern))]


def literals(pattern, sign):
    """The strings in some tests of cells that match a regular expression."""
    return [
        node.value.encode(errors="replace")
        for source in files(f"tests/cells/test_{pattern}.py")
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Constant)
        and isinstance(node.value, str)
        and re.search(sign, node.value)
    ]


def examples(program):
    manual = subprocess.run([program, "manual"], stdout=subprocess.PIPE, check=True).stdout
    return re.findall(rb"^```python\n(.*?)^```", manual, flags=re.M | re.S)


def write_seeds(target, program, folder):
    """Returns their paths. Inputs that once found a fault are among them."""
    equation = r"('|/dt|\(t\+1\)) ?="
    seeds = {
        "cell": lambda: examples(program) + literals("language*", r"[(\[=]"),
        "define": lambda: literals("define*", equation),
        "ode": lambda: files("share/examples/*.ode") + literals("xppaut", "="),
        "fis": lambda: files("share/rules/*/*.fis") + literals("fis", r"\[System\]"),
        "csv": lambda: files("share/examples/*.csv") + literals("read_*", r"[,;\t].*\n"),
        "saved": lambda: files("tests/cells/saved/*.json"),
    }[target]() + files(f"tests/fuzz/findings/{target}-*")
    folder.mkdir(parents=True, exist_ok=True)
    paths = [folder / f"seed-{k}" for k in range(len(seeds))]
    for path, seed in zip(paths, seeds, strict=True):
        path.write_bytes(seed)
    return paths


if __name__ == "__main__":
    for name in TARGETS:
        write_seeds(name, sys.argv[1], Path(sys.argv[2]) / name)
