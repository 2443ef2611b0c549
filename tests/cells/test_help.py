"""Help, and the examples in it."""

import re

import pytest


@pytest.fixture(scope="module")
def manual(command):
    """The manual's page of each command, by name."""
    pages = re.split(r"^### ", command("manual", check=True).stdout, flags=re.M)[1:]
    by_name = dict(page.split("\n", 1) for page in pages)
    assert len(by_name) == len(pages), "two commands share a name"
    return by_name


def examples(markdown):
    return re.findall(r"^```python\n(.*?)^```", markdown, flags=re.M | re.S)


def test_every_command_has_an_example_that_runs(manual, command, tmp_path):
    assert {"help", "print", "span", "sqrt"} <= manual.keys()
    faults = {}
    for name, page in manual.items():
        code = "".join(examples(page))
        done = command("-e", code, cwd=tmp_path)
        if done.returncode != 0 or not re.search(rf"\b{name}\(", code):
            faults[name] = done.stderr or "no example calls it"
    assert faults == {}


def test_the_overview_lists_every_command(manual, run):
    listed = set(re.findall(r"^\s*(\w+)  ", run("help()"), flags=re.M))
    assert manual.keys() - listed == set()


def test_help_on_a_command(run):
    text = run("help(check)")
    for part in ["check(label, got, want, within=)", "absolute difference", "NaN never", "22/7"]:
        assert part in text


@pytest.mark.parametrize("code", ["span?", "?span", "help('span')", "span = 1; help('span')"])
def test_other_ways_to_ask(run, code):
    assert run(code) == run("help(span)")


def test_help_on_a_value(run):
    assert "Fields: a and b." in run("x = [{a: 1, b: 2}]; x?")
    assert "f(x, y) = x + y" in run("f(x, y) = x + y  # adds\nhelp(f)")


def test_help_on_a_misspelt_name(error):
    assert 'There is no help on "centers". Did you mean centres?' in error("help('centers')")


def test_every_analysis_has_a_formula(command, run):
    topic = command("manual").stdout.split("\n## Analyses\n")[1].split("\n## ")[0]
    for page in topic.split("\n### ")[1:]:
        name = page.split()[0]
        formula = re.search(r"Formula:\n\n```text\n(.*=.*)", page)
        assert formula, name
        assert formula[1] in run(f"help({name})")


def test_every_model_has_equations_and_an_example_that_runs(command, run, value):
    pages = command("manual", "models").stdout.split("\n### ")[1:]
    assert [page.split()[0] for page in pages] == value("print(models().name)")
    for page in pages:
        name = page.split()[0]
        equation = re.search(r"```text\n(.*)", page)[1]
        (example,) = examples(page)
        shown = run(f'help("{name}")')
        assert equation in shown
        assert example.strip() in shown
        assert equation in run(example + "help(m)")
