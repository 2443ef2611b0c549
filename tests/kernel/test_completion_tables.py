"""Tab and Shift-Tab know all that the manual lists, wherever in a cell they are pressed."""

import re

import pytest

# Characters of two, three and four bytes, before the cursor and on its line.
BEFORE = 'λ = "→ 🦊🐇"; '


def entries(command, *arguments):
    pages = command("manual", *arguments, check=True).stdout.split("\n### ")[1:]
    return dict(page.split("\n", 1) for page in pages)


def column(page, heading):
    """The names in the table under a heading."""
    table = re.search(rf"^\| {heading}.*?\n\n", page, re.M | re.S)
    names = re.findall(r"^\| `([\w.]+)", table[0], re.M) if table else []
    return [name for name in names if name not in {"...", "NAME"}]


@pytest.fixture
def press(kernel):
    def press(kind, typed):
        code = BEFORE + typed
        return kernel.ask(kind, {"code": code + " # 🐇", "cursor_pos": len(code)}).reply

    return press


@pytest.fixture
def tab(press):
    """What the typed text can become."""

    def tab(typed):
        reply = press("complete_request", typed)
        kept = (BEFORE + typed)[len(BEFORE) : reply["cursor_start"]]
        return {kept + match for match in reply["matches"]}

    return tab


@pytest.fixture
def shift_tab(press):
    return lambda typed: press("inspect_request", typed)["data"].get("text/plain", "")


def test_every_command_and_argument(command, tab, shift_tab):
    commands = entries(command)
    assert "steps" in column(commands["lyapunov"], "Argument")
    for name, page in commands.items():
        assert name in tab(name[:-1])
        arguments = column(page, "Argument")
        assert {f"{name}({argument}=" for argument in arguments} <= tab(f"{name}(")
        shown = shift_tab(name)
        assert shown == shift_tab(f"{name}(")
        assert set(arguments + column(page, "Field")) <= set(re.findall(r"[\w.]+", shown)), name


def test_every_model_and_parameter(command, kernel, tab, shift_tab):
    models = entries(command, "models")
    assert column(models["ricker"], "Parameter") == ["r"]
    for name, page in models.items():
        assert f'model("{name}' in tab(f'model("{name[:-1]}')
        assert kernel.execute(f'μ = model("{name}")').reply["status"] == "ok"
        parameters = column(page, "Parameter")
        for call in [f'model("{name}", ', "μ(", "simulate(μ, ", "metapopulation(μ, net, "]:
            assert {f"{call}{parameter}=" for parameter in parameters} <= tab(call)
        assert {f"μ.{parameter}" for parameter in parameters} <= tab("μ.")
        assert set(parameters) <= set(re.findall(r"\w+", shift_tab("μ")))
        assert f'm = model("{name}")' in shift_tab(f'model("{name}')


def last_call(name, example):
    """The lines of an example before its last call of a command, and that call."""
    start = [found.start() for found in re.finditer(rf"\b{name}\(", example)][-1]
    end = example.index(")", start) + 1
    while example.count("(", start, end) > example.count(")", start, end):
        end = example.index(")", end) + 1
    return example[: example.rfind("\n", 0, start) + 1], example[start:end]


FLOW = 'model("generalist")'
NAMED = 'network("ring", 3, names=["a", "b", "c"])'
# Calls with the fields that the command's example lacks.
FURTHER_CALLS = {
    "network": NAMED,
    "mix": f"mix({NAMED}, {NAMED}, 0.5)",
    "attractor": 'attractor(model("ricker"), start=each(0.2, 0.4))',
    "evaluate": f"evaluate({FLOW})",
    "equilibria": f"equilibria({FLOW})",
    "stability": f'stability(metapopulation({FLOW}, network("ring", 3)))',
    "continuation": f"continuation({FLOW}, b=47..49, q=0.89..0.9)",
    "turing": f"turing(diffusion({FLOW}, D=[0.01, 1]))",
    "region": "region(rising, x=0..1)",
}


def test_every_field_of_every_result(command, kernel, tab, shift_tab):
    missing = {}
    for name, page in entries(command).items():
        fields = set(column(page, "Field"))
        if not fields:
            continue
        setup, call = last_call(name, re.search(r"```python\n(.*?)```", page, re.S)[1])
        kernel.execute(setup + "rising(x) = x > 0.5")
        for each in filter(None, [call, FURTHER_CALLS.get(name)]):
            assert kernel.execute(f"ρ = {each}").reply["status"] == "ok", each
            offered = {match.removeprefix("ρ.") for match in tab("ρ.")}
            fields -= offered & set(re.findall(r"\w+", shift_tab("ρ")))
        if fields:
            missing[name] = fields
    assert missing == {}
