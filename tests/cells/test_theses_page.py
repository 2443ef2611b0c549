"""docs/theses.md lists just the figures and tables that the notebooks tag, and the sketches."""

import json
import re

import pytest

# Figures and tables, counted in the theses themselves.
COUNTS = {"Silva": 22, "Andrade": 51, "UFRGS": 31, "Magnago": 85, "Rodrigues": 54}


@pytest.fixture(scope="module")
def sections(root):
    page = (root / "docs/theses.md").read_text(encoding="utf-8")
    return {section.split()[0]: section for section in page.split("\n## ")[1:]}


def statuses(section):
    """Pairs of a tag and its status, with "2.1 to 2.3" written out."""
    rows = section.split("| Place |")[0]
    for kind, numbers, status in re.findall(
        r"^\| (Figure|Table)s? (.*?) \|.*\| (.*) \|$", rows, re.M
    ):
        for chapter, first, last in re.findall(r"(\d)\.(\d+)(?: to \1\.(\d+))?", numbers):
            for number in range(int(first), int(last or first) + 1):
                yield f"{'fig' if kind == 'Figure' else 'table'}-{chapter}.{number}", status


def tags(notebook):
    cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
    every = [tag for cell in cells for tag in cell["metadata"].get("tags", [])]
    return {tag for tag in every if re.fullmatch(r"(fig|table)-[\d.]+", tag)}


@pytest.mark.parametrize("thesis", COUNTS)
def test_each_item_is_listed_once_and_as_the_notebooks_have_it(thesis, sections, root):
    listed = list(statuses(sections[thesis]))
    assert len(listed) == len(dict(listed)) == COUNTS[thesis]
    assert all(re.match("redrawn|differs: |a sketch", status) for _, status in listed)
    notebooks = re.findall(r"\(\.\./(notebooks/.*?)\)", sections[thesis])
    drawn = {tag for tag, status in listed if "not computed" not in status}
    assert drawn == {tag for notebook in notebooks for tag in tags(root / notebook)}


def test_no_notebook_is_left_out(sections, root):
    linked = re.findall(r"notebooks/theses/(.*?)\)", "".join(sections[name] for name in COUNTS))
    assert sorted(linked) == sorted(path.name for path in root.glob("notebooks/theses/*.ipynb"))
