"""save() to JSON, and load()."""

import json
import math
import random
import re
import struct
from functools import reduce
from operator import getitem
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from saved_values import PRELUDE, VALUES

FROZEN = Path(__file__).parent / "saved"


def strict(path):
    def refuse(word):
        raise AssertionError(f"{word} is not JSON")

    return json.loads(path.read_text(encoding="utf-8"), parse_constant=refuse)


def document(value, **more):
    return json.dumps({"format": "metapop", "version": 1, "value": value} | more)


def showing(name):
    """A cell that shows x in every way, and saves it again."""
    return f'print(x)\nx\nsave(x, "{name}.json"); save(x, "{name}.csv"); save(x, "{name}.png")\n'


@pytest.fixture
def round_trip(command, tmp_path):
    """Checks that a value shows the same in a fresh process. False if it cannot be made."""

    def round_trip(setup, code, views=""):
        cells = [f'{setup}\nx = {code}\nprint("---")\n', 'x = load("a.json")\nprint("---")\n']
        for old in tmp_path.glob("[ab]*.*"):
            old.unlink()
        shown = []
        for name, cell in zip("ab", cells, strict=True):
            done = command("-e", cell + views.replace("NAME", name) + showing(name), cwd=tmp_path)
            if name == "a" and "---\n" not in done.stdout:
                return False
            assert done.returncode == 0 or re.search("no figure|to draw", done.stderr), done.stderr
            shown.append(done.stdout.split("---\n", 1)[1])
        assert shown[1] == shown[0]
        strict(tmp_path / "a.json")
        for first in tmp_path.glob("a*.*"):
            read = Path.read_bytes if first.suffix != ".png" else lambda p: Image.open(p).tobytes()
            assert read(first) == read(tmp_path / f"b{first.name[1:]}"), first.name
        return True

    return round_trip


@pytest.fixture(scope="module")
def analyses(command):
    """The example of each analysis in the manual."""
    topic = command("manual").stdout.split("\n## Analyses\n")[1].split("\n## ")[0]
    return dict(re.findall(r"^### (\w+)\n.*?^```python\n(.*?)^```", topic, flags=re.M | re.S))


# ---- Round trips ----


@pytest.mark.parametrize("name", VALUES)
def test_a_value_comes_back_the_same(name, round_trip):
    assert round_trip(PRELUDE, VALUES[name])


def test_every_analysis_has_a_value_and_a_frozen_file(analyses):
    assert len(analyses) >= 17
    assert analyses.keys() <= VALUES.keys()
    assert VALUES.keys() == {path.stem for path in FROZEN.glob("*.json")}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("system", "sweeps"),
    [
        ("ricker", ["", ", r=each(-1, 2, 3)", ", r=span(2, 3, 9), seed=1..2"]),
        ("clusters", ["", ", r1=each(1, 3)", ", sites=each([2, 2], 0, [3, 1, 2])"]),
        ("nested", ["", ", sites=each(2, 4), mu=each(0.1, 2)"]),
        ("flies", ["", ", abiotic=each(0.2, 0.8)"]),
        ("blurred", ["", ", levels=each(2, 4)"]),
        ('model("leslie")', ["", ", g[2]=each(1, 2)"]),
        ("flow", ["", ", b=each(-1, 47)"]),
        ("plane", ["", ", cells=each([3, 3], [4, 2]), dx=each(1, 2)"]),
    ],
)
def test_every_analysis_of_every_system(system, sweeps, analyses, round_trip, run):
    clock = "time" if system in ("flow", "plane") else "steps"
    options = {clock: 20, "transient": 2, "below": 0.5, "runs": 5, "real": 0.5}
    made = 0
    for name in analyses:
        page = run(f"help({name})")
        given = "".join(f", {key}={x}" for key, x in options.items() if f"\n{key}=" in page)
        made += sum(round_trip(PRELUDE, f"{name}({system}{sweep}{given})") for sweep in sweeps)
    assert made >= 10


VIEWS = """print(values(x, show="twice", by="total")); print(x.final)
save(panels(series(x, show="twice"), spacetime(x), profile(x), phase(x, only=2)), "NAME-views.png")
save(overlay(series(x, show="u"), series(x, show="v")), "NAME-overlay.png")
"""
OWN = 'own = define("""twice = 2 * u\nu(t+1) = r * u * (1 - u)\nv(t+1) = u""", r=3.7)\n'
OWN_RUN = 'simulate(metapopulation(own, network("ring", 3), mu=0.1), steps=9)'


def test_a_run_needs_neither_its_model_nor_a_compiler(round_trip, run, tmp_path):
    assert round_trip(OWN, OWN_RUN, VIEWS)
    empty = {"XDG_CACHE_HOME": tmp_path / "cache", "PATH": "", "CC": "missing"}
    assert "Figure" in run('series(load("a.json"), show="twice")', cwd=tmp_path, env=empty)
    assert not (tmp_path / "cache").exists()


def test_a_system_computes_only_once_its_model_is_at_hand(run, error, tmp_path):
    steps = "print(simulate(s(r=3.2), steps=5).final)"
    want = run(OWN + f's = own(r=3); save(s, "s.json"); {steps}', cwd=tmp_path)
    again = f's = load("s.json"); {steps}'
    assert run(OWN + again, cwd=tmp_path) == want
    for other in ("", OWN.replace("1 - u", "2 - u")):
        assert "came from a saved file, which holds no code" in error(other + again, cwd=tmp_path)


def test_a_model_with_rules_and_a_capacity_has_a_stand_in(run, tmp_path):
    text = (FROZEN / "simulate-observables.json").read_text(encoding="utf-8")
    (tmp_path / "a.json").write_text(text.replace('"blowfly"', '"unknown"'), encoding="utf-8")
    views = 'series(x); print(values(x, show=["occupancy", "fecundity"]))'
    known = run(f'x = load("simulate-observables.json"); {views}', cwd=FROZEN)
    assert run(f'x = load("a.json"); {views}', cwd=tmp_path) == known


def test_a_loaded_system_gives_the_same_bits(value, tmp_path):
    cell = """print([simulate(s, steps=9).final for s in [made, load("a.json")]])"""
    for system in ("ring", "nested", "flies", "ricker(r=normal(2, 0.1))"):
        first, second = value(
            f'{PRELUDE}made = {system}; save(made, "a.json"); {cell}', cwd=tmp_path
        )
        assert first == second


def test_loaded_data_still_finds_its_sites_by_name(value, tmp_path):
    (tmp_path / "sites.csv").write_text("site,r\nb,2\na,1\n")
    cell = """save(read_table("sites.csv"), "a.json")
    net = network("line", 2, names=["a", "b"])
    print(metapopulation(model("ricker"), net, r=load("a.json").r).r)"""
    assert value(cell, cwd=tmp_path) == [1, 2]


def test_a_run_on_a_network_with_a_kernel_of_its_own(round_trip):
    setup = 'k(d) = 1 / (1 + d); net = read_network(example_file("ponds.csv"), kernel=k)'
    assert round_trip(setup, 'simulate(metapopulation(model("ricker"), net), steps=3)')


def test_the_example_of_the_manual_runs(root, run, tmp_path):
    page = (root / "docs" / "files.md").read_text(encoding="utf-8")
    assert "Figure" in run(re.search(r"```python\n(.*?)```", page, flags=re.S)[1], cwd=tmp_path)


def test_runs_of_different_lengths_are_no_ensemble(run, error, tmp_path):
    run('save(simulate(model("ricker"), steps=1..10), "a.json")', cwd=tmp_path)
    saved = strict(tmp_path / "a.json")
    saved["value"]["axes"][0]["name"] = "seed"
    (tmp_path / "a.json").write_text(json.dumps(saved))
    assert "differ in size from seed to seed" in error('series(load("a.json"))', cwd=tmp_path)


# ---- Numbers ----


def test_every_bit_of_a_double_is_kept(run, tmp_path):
    chance = random.Random(1)
    odd = [0x7FF8000000000000, 0xFFF8000000000000, 0x7FF8000000000123, 0xFFF8000000000000]
    bits = [1, 2**63, 2**52, 2**52 - 1, 0x7FF << 52, 0xFFF << 52, 0x7FEFFFFFFFFFFFFF]
    bits += [b for b in (chance.getrandbits(64) for _ in range(20000)) if b >> 52 & 0x7FF != 0x7FF]
    numbers = [struct.unpack("d", struct.pack("Q", b))[0] for b in bits]
    numbers += [float(f"{chance.random():.{k % 17}f}e{k % 41 - 20}") for k in range(20000)]
    spelt = [x if math.isfinite(x) else "Inf" if x > 0 else "-Inf" for x in numbers]
    nans = [{"count": 1, "bits": f"{b:016x}"} for b in odd]
    (tmp_path / "a.json").write_text(
        document([spelt, [["NaN", "NaN"], ["NaN", "x", "NaN"]]], nans=nans)
    )
    run('x = load("a.json"); save(x, "b.json"); save({x: x[1]}, "b.csv")', cwd=tmp_path)
    saved = strict(tmp_path / "b.json")
    assert saved["nans"] == nans
    for written in (saved["value"][0], (tmp_path / "b.csv").read_text().split()[1:]):
        assert np.array(written, float).tobytes() == np.array(numbers).tobytes()


def test_python_reads_the_fields_of_a_sweep(value, tmp_path):
    printed = value(f'{PRELUDE}x = {VALUES["lyapunov"]}; save(x, "a.json"); print(x)', cwd=tmp_path)
    result = strict(tmp_path / "a.json")["value"]
    assert [axis["name"] for axis in result["axes"]] == ["r1", "r2"]
    assert result["fields"]["status"] == printed["status"]
    np.testing.assert_array_equal(
        np.array(result["fields"]["exponent"], float), printed["exponent"]
    )


# ---- Version 1 opens for ever: never change these files, only add to them ----


def holds(old, new):
    """Whether a document has all that an older one had."""
    if isinstance(old, dict):
        return isinstance(new, dict) and all(k in new and holds(old[k], new[k]) for k in old)
    if isinstance(old, list):
        return isinstance(new, list) and len(old) == len(new) and all(map(holds, old, new))
    return old == new


@pytest.mark.parametrize("path", sorted(FROZEN.glob("*.json")), ids=lambda path: path.stem)
def test_a_frozen_file_opens(path, run, tmp_path):
    assert run(f'x = load("{path}"); x; print(x); save(x, "a.json")', cwd=tmp_path)
    assert holds(strict(path)["value"], strict(tmp_path / "a.json")["value"])


# ---- Other files ----


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_may_be_written_again_by_another_program(encoding, run, tmp_path):
    again = json.dumps(strict(FROZEN / "simulate.json") | {"later": [{"a": "]"}]}, indent="\t")
    (tmp_path / "A.JSON").write_text(again, encoding=encoding, newline="\r\n")
    assert run('load("A.JSON")', cwd=tmp_path) == run('load("simulate.json")', cwd=FROZEN)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "a.json:1: The file is empty"),
        ("a,b\n1,2\n", "a.json:1: This is not a file that save() wrote"),
        ('{"format": "other", "version": 1, "value": 1}', "not a file that save() wrote"),
        (document({"type": "hologram"}, version=2), "format version 2"),
        (document({"type": "hologram"}), 'knows no type "hologram"'),
        (document(1, version="1"), '"version" must be a number'),
        (document([1, 2])[:-3], "cut short"),
        (document(1) + "\n\n1", "a.json:3: This is not valid JSON"),
        (document([math.nan]), "not valid JSON"),
        (document([1]).replace("[1]", "[01]"), "not a number as JSON"),
        (document([1]).replace("[1]", "[1e999]"), "too large"),
        (document([1]).replace("[1]", "[" * 5000 + "]" * 5000), "nested over"),
        (document({"a": 1, "b": 2}).replace('"b"', '"a"'), '"a" is given twice'),
        (document("\0"), "cannot hold"),
        (document({"type": "complex", "real": 1}), 'This complex is damaged. "imag" is missing'),
    ],
    ids=lambda text: text[-24:],
)
def test_a_bad_file_is_refused(text, message, error, tmp_path):
    (tmp_path / "a.json").write_text(text)
    assert message in error('load("a.json")', cwd=tmp_path)


def test_sizes_must_agree(error, tmp_path):
    def refusal(change):
        saved = strict(FROZEN / "simulate.json")
        change(saved["value"])
        (tmp_path / "a.json").write_text(json.dumps(saved, indent=1))
        return error('load("a.json")', cwd=tmp_path)

    def shorten(result):
        result["fields"]["time"].pop()
        result["shapes"]["time"] = [4]

    assert 'a.json:5: This result is damaged. "states" has a list of 4 in place of a list of 5' in (
        refusal(lambda result: result["fields"]["states"].pop())
    )
    assert "size of the field states does not fit" in refusal(shorten)


def test_a_huge_file_is_refused_unread(error, tmp_path):
    with (tmp_path / "a.json").open("wb") as file:
        file.truncate(2 * 10**9)
    assert "at most 1 GB" in error('load("a.json")', cwd=tmp_path)


def test_code_is_not_saved_and_the_old_file_stays(error, tmp_path):
    (tmp_path / "a.json").write_text("old")
    assert "holds no code" in error('f(x) = x; save([1, f], "a.json")', cwd=tmp_path)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a.json", "old")]


# ---- Damage never crashes ----


def slots(node):
    """Every (container, key), but only the ends of long lists."""
    keys = node if isinstance(node, dict) else sorted({0, len(node) - 1}) if node else []
    for key in keys:
        yield node, key
        if isinstance(node[key], dict | list):
            yield from slots(node[key])


def reshape(result, chance):
    """Changes one length in all the fields that have it, at some points or at all, and the numbers
    with it, so that only the system can tell."""
    axes = [len(axis["values"]) for axis in result["axes"]]
    length, others = chance.choice([0, 1, 2, 3, 7]), chance.choice([[], [], [], [2]])
    points = [point for point in np.ndindex(*axes) if chance.random() < 0.5]
    target = chance.choice([1, 2, 3, 4, 5, None])
    for name, shape in list(result["shapes"].items())[1:]:
        varies = isinstance(shape, dict)
        arrays, shapes = np.empty(axes, object), np.empty(axes, object)
        for point in np.ndindex(*axes):
            dims = reduce(getitem, point, shape["by_point"]) if varies else shape
            if dims and (point in points or not points):
                dims = [length if n == target else n for n in dims] + others
            items = np.array(reduce(getitem, point, result["fields"][name]), object)
            arrays[point], shapes[point] = np.resize(items, dims).tolist(), dims
        result["fields"][name] = arrays.tolist()
        usual = shape["usual"] if varies else shape if points else dims
        is_ragged = varies or any(own != usual for own in shapes.flat)
        result["shapes"][name] = (
            {"usual": usual, "by_point": shapes.tolist()} if is_ragged else usual
        )


def damage(saved, chance):
    places = list(slots(saved["value"])) + list(slots(saved.get("models", [])))[::3]
    node, key = chance.choice(places)
    old, way = node[key], chance.randrange(6)
    if way == 0 and "shapes" in saved["value"]:
        reshape(saved["value"], chance)
    elif way == 1:
        del node[key]
    elif way == 2:
        other, its_key = chance.choice(places)
        node[key] = json.loads(json.dumps(other[its_key]))
    elif isinstance(old, bool):
        node[key] = not old
    elif isinstance(old, int | float):
        node[key] = chance.choice([0, -1, old + 1, 0.5, 1000, 1e300, -1e308, "NaN", "Inf"])
    elif isinstance(old, list):
        node[key] = chance.choice([[], old[1:], old + old[:1], [old]])
    else:
        node[key] = chance.choice(["", "failed", "diverged", "sync", "flow", "seed", 1, None, {}])


@pytest.mark.parametrize("rounds", [1, pytest.param(40, marks=pytest.mark.slow)])
def test_a_damaged_file_never_crashes(rounds, command, tmp_path):
    chance = random.Random(rounds)
    cell = 'x = load("a.json"); print(x); x; save(x, "b.csv"); save(x, "b.svg")'
    refused = []
    for path in sorted(FROZEN.glob("*.json")) * rounds:
        saved = strict(path)
        damage(saved, chance)
        (tmp_path / "a.json").write_text(json.dumps(saved))
        done = command("-e", cell, cwd=tmp_path, errors="replace")
        assert done.returncode in (0, 1), path.name
        assert not re.search("Sanitizer|runtime error", done.stderr), done.stderr
        refused.append("a.json:1:" in done.stderr)
    assert 0.2 < np.mean(refused) < 0.9


def test_a_map_that_was_saved_with_primes_finds_its_model(value):
    assert "x' =" in (FROZEN / "model.json").read_text(encoding="utf-8")
    assert value('print(evaluate(load("model.json")(r=2), 0.5).next)', cwd=FROZEN) == pytest.approx(
        math.e / 2
    )
