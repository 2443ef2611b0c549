"""Dependencies between folders run one way, as docs/architecture.md lays them out."""

import re
from pathlib import Path

import pytest

PAGE = (Path(__file__).parents[2] / "docs/architecture.md").read_text(encoding="utf-8")
# A folder may include only those before it.
CORE = re.findall(r"^\| `core/(\w+)`", PAGE, re.MULTILINE)
TOPICS = re.findall(r"^\| `commands/(\w+)`", PAGE, re.MULTILINE)
# A folder may include only these.
KERNEL = {
    "console": set(),
    "disk": set(),
    "language": set(),
    "render": {"metapop/memory.h"},
    "compiler": {"metapop"},
    "cluster": {"console", "metapop"},
    "commands": {"language", "render", "compiler", "disk", "metapop"},
    "plugin": {"console", "language", "compiler", "metapop"},
    "jupyter": {"console", "disk", "commands/session.h"},
}


def sources(folder):
    found = [path for path in folder.rglob("*") if path.suffix in (".c", ".h", ".cpp")]
    assert found, f"{folder} has no sources"
    return found


def includes(folder, marks='"'):
    return {
        (str(path.relative_to(folder.parent)), name)
        for path in sources(folder)
        for name in re.findall(rf'^#include [{marks}]([^">]+)', path.read_text(), re.MULTILINE)
    }


def strays(folder, allowed):
    return sorted(
        (path, name)
        for path, name in includes(folder)
        if not {name, name.split("/")[0]} & {folder.name, *allowed}
    )


def test_every_folder_has_a_place(root):
    for top, known in ("core", {*CORE, "include"}), ("kernel", set(KERNEL)):
        assert {path.parent.relative_to(root).parts[1:2] for path in sources(root / top)} - {
            ()
        } == {(name,) for name in known}


@pytest.mark.parametrize("name", CORE)
def test_a_folder_of_the_core_includes_only_earlier_ones(root, name):
    assert not strays(root / "core" / name, ["metapop", *CORE[: CORE.index(name)]])


@pytest.mark.parametrize("name", KERNEL)
def test_a_folder_of_the_kernel_includes_only_what_it_may(root, name):
    assert not strays(root / "kernel" / name, KERNEL[name])


def test_every_topic_of_the_commands_has_a_place(root):
    assert {path.name for path in (root / "kernel/commands").iterdir() if path.is_dir()} == {
        *TOPICS
    }


@pytest.mark.parametrize("name", TOPICS)
def test_a_topic_of_the_commands_includes_only_earlier_ones(root, name):
    allowed = TOPICS[: TOPICS.index(name) + 1]
    assert not sorted(
        (path, header)
        for path, header in includes(root / "kernel/commands" / name)
        if header.startswith("commands/") and header.split("/")[1] not in allowed
    )


def test_public_headers_and_plugins_see_nothing_private(root):
    assert not strays(root / "core/include/metapop", [])
    assert '#include "' not in (root / "core/include/metapop/plugin.h").read_text()
    for path, name in includes(root / "plugins", '"<'):
        assert "/" not in name or name == "metapop/plugin.h", path


def test_the_core_neither_draws_nor_prints_nor_knows_a_model(root, value):
    names = "|".join(value("print(models().name)"))
    foreign = re.compile(
        rf"#include <(cjson|cairo|pango|xeus|mpi)|\b(printf|puts|exit)\([^%]"
        rf'|\bstd(out|err)\b|"({names})"'
    )
    for path in sources(root / "core"):
        code = re.sub(r"/\*.*?\*/", "", path.read_text(), flags=re.DOTALL)
        assert not foreign.search(code), path


def test_the_bridge_is_the_only_cpp(root):
    found = [path for top in ("core", "kernel", "plugins") for path in (root / top).rglob("*.cpp")]
    assert found == [root / "kernel/jupyter/bridge.cpp"]
