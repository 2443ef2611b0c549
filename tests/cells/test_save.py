"""save() to PNG, SVG, PDF, CSV and LaTeX."""

import csv
import io
import json
import os
import re
import resource
import shutil
import signal
import struct
import subprocess
import zlib
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from pdf_fields import pdf_text
from PIL import Image


@pytest.fixture
def saved(run, tmp_path):
    """The bytes of the file that a value is saved to."""

    def saved(code, name):
        run(f'save({code}, "{name}")', cwd=tmp_path)
        return (tmp_path / name).read_bytes()

    return saved


def rows_of(content):
    return list(csv.reader(content.decode().splitlines(keepends=True)))


def test_a_png_has_twice_the_display_size(saved):
    png = saved("plot([1, 2], size=[300, 200])", "a.PNG")
    assert png.startswith(b"\x89PNG")
    assert struct.unpack(">II", png[16:24]) == (600, 400)


def test_an_svg_is_well_formed_and_takes_the_colours(saved):
    svg = saved('plot([1, 2], title="<a & b>", colors="#ff0000")', "a.svg")
    assert ElementTree.fromstring(svg).get("width") == "450pt"
    assert b"rgb(100%,0%,0%)" in svg.replace(b" ", b"")


def test_a_plain_list_saves_as_a_pdf(saved):
    pdf = saved("[1, 2, 3]", "a.pdf")
    assert pdf.startswith(b"%PDF")
    assert pdf.rstrip().endswith(b"%%EOF")


@pytest.mark.parametrize(
    "option",
    [
        'colours="grey"',
        'colours=["red", "white"]',
        "clim=0..9",
        "levels=3",
        "xlim=1..2",
        "xlog=true",
    ],
)
def test_options_change_a_map(saved, option):
    matrix = "[[1, 2], [3, 4]]"
    changed, plain = (
        Image.open(io.BytesIO(saved(f"plot({matrix}{more})", "a.png")))
        for more in (f", {option}", "")
    )
    assert changed.tobytes() != plain.tobytes()


def test_csv_has_every_row_exactly(saved):
    rows = rows_of(saved("{x: [k / 7 for k in 1..30000]}", "a.csv"))
    assert rows[0] == ["x"]
    assert [float(x) for (x,) in rows[1:]] == [k / 7 for k in range(1, 30001)]


def test_csv_keeps_text_and_whole_lists(saved):
    record = '{name: "a,\\"b\\"\\nc", sum: "=1+1", state: [k / 3 for k in 1..50]}'
    _, (name, formula, state) = rows_of(saved(f'table([{record}], title="T")', "a.csv"))
    assert (name, formula) == ('a,"b"\nc', "'=1+1")
    assert json.loads(state) == [k / 3 for k in range(1, 51)]


@pytest.mark.parametrize("cells, is_whole", [(5, True), (40, False)])
def test_a_field_too_wide_for_csv_is_named(command, tmp_path, cells, is_whole):
    plane = f'diffusion(model("generalist"), D=[0.1, 1], cells=[{cells}, {cells}], dx=1)'
    code = f'save(table(pattern({plane}, time=1), title="A plane"), "pattern.csv")'
    done = command("-e", code, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert ("final[" in (tmp_path / "pattern.csv").read_text()) == is_whole
    assert ("such as final, are left out" in done.stderr) != is_whole


def test_a_figure_saves_its_points(saved):
    figure = 'plot([5, 6], [[1, 2], [3, nan]], labels=["a", "b"], xlabel="r")'
    assert saved(figure, "a.csv") == b"series,r,y\na,5,1\na,6,2\nb,5,3\nb,6,NaN\n"


def test_replacing_keeps_links_and_permissions(saved, tmp_path):
    target = tmp_path / "target.csv"
    target.write_text("old")
    target.chmod(0o600)
    (tmp_path / "link.csv").symlink_to(target)
    saved("[1]", "link.csv")
    assert target.read_text() == "value\n1\n"
    assert target.stat().st_mode & 0o777 == 0o600


def test_a_link_to_a_missing_file_is_followed(saved, tmp_path):
    (tmp_path / "link.csv").symlink_to("target.csv")
    saved("[1]", "link.csv")
    assert (tmp_path / "link.csv").is_symlink()
    assert (tmp_path / "target.csv").read_text() == "value\n1\n"


@pytest.mark.skipif(os.geteuid() == 0, reason="root may write anywhere")
def test_a_read_only_folder_is_refused(error, tmp_path):
    (tmp_path / "a.json").write_text("old")
    tmp_path.chmod(0o500)
    assert "Permission denied" in error('save(1, "a.json")', cwd=tmp_path)
    assert (tmp_path / "a.json").read_text() == "old"
    tmp_path.chmod(0o700)


@pytest.mark.parametrize("name", ["a.csv", "a.JSON", "a.Tex", "a.png", "a.svg"])
def test_a_failed_write_leaves_the_old_file(name, command, tmp_path):
    def limit_file_size():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (10000, 10000))

    (tmp_path / name).write_text("old")
    code = f'save(sin(span(0, 100, 10000)), "{name}")'
    done = command("-e", code, cwd=tmp_path, preexec_fn=limit_file_size)
    assert f"Cannot write {name}: File too large" in done.stderr
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "old")]


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ('save([1], "a.jpg")', ".png, .svg, .pdf, .csv, .json or .tex"),
        ('save([1], "missing/a.csv")', "its folder does not exist"),
        ('save([1], "folder.csv")', "Is a directory"),
        ('save(table([1]), "a.png")', "It can be saved as .csv"),
        ('save([1], "folder.csv/../missing/a.json")', "its folder does not exist"),
        ('save(span(0, 1, 20001), "a.tex")', "at most 20000 cells"),
        ('save(1, "a.csv")', "no table of a number"),
    ],
)
def test_errors_name_the_cause_and_leave_nothing(error, tmp_path, code, cause):
    (tmp_path / "folder.csv").mkdir()
    assert cause in error(code, cwd=tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["folder.csv"]


# ---- CSV ----


def test_pandas_reads_numbers_that_are_missing_infinite_or_complex(saved):
    z = 'spectrum(network("ring", 4, oneway=true))'
    content = saved(f"{{x: [nan, inf, -inf, -0.1], z: {z}, b: [1, 2, 3, 4] > 2}}", "a.csv")
    read = pd.read_csv(io.BytesIO(content))
    assert read.dtypes.astype(str).to_dict().keys() == {"x", "z_real", "z_imag", "b"}
    np.testing.assert_array_equal(read.x, [np.nan, np.inf, -np.inf, -0.1])
    np.testing.assert_allclose((read.z_real + 1j * read.z_imag).to_numpy() ** 4, 1, atol=1e-14)
    assert len(set(zip(read.z_real, read.z_imag, strict=True))) == 4
    assert read.b.tolist() == [False, False, True, True]


def test_pandas_reads_every_kind_of_result(run, root, tmp_path):
    files = sorted((root / "tests/cells/saved").glob("*.json"))
    results = [f for f in files if "analysis" in json.loads(f.read_bytes())["value"]]
    run("\n".join(f'save(load("{f}"), "{f.stem}.csv")' for f in results), cwd=tmp_path)
    words = {"status", "kind", "criticality", "site", "method", "loss", "region", "stable"}
    assert len(results) > 20
    for file in results:
        result = json.loads(file.read_bytes())["value"]
        read = pd.read_csv(tmp_path / f"{file.stem}.csv")
        header, *rows = rows_of((tmp_path / f"{file.stem}.csv").read_bytes())
        assert (list(read.columns), len(read)) == (header, len(rows))
        assert rows
        assert set(read.select_dtypes(exclude=["number", "bool"]).columns) <= words, file.name
        axes = [axis["name"] for axis in result.get("axes", [])]
        if axes:
            statuses = read.groupby(axes, sort=False).status.first().tolist()
            assert statuses == np.ravel(result["fields"]["status"]).tolist(), file.name


def test_truths_are_spelt_for_r_and_headings_differ(saved):
    assert saved('table([[true, false]], columns=["a", "a"])', "a.csv") == b"a,a_2\nTRUE,FALSE\n"


def test_no_label_becomes_a_formula_and_no_row_is_blank(saved):
    labels = '["=A1", "+a", "-a", "@a", " =A1", "\\t=A1", "-1+2", "-1.5", "a;=b", ""]'
    rows = rows_of(saved(f'table({labels}, columns=["-x"])', "a.csv"))
    armed = ["-x", "=A1", "+a", "-a", "@a", " =A1", "\t=A1", "-1+2"]
    assert [cell for (cell,) in rows] == [f"'{text}" for text in armed] + ["-1.5", "a;=b", "NA"]


# ---- LaTeX ----


def test_latex_keeps_text_as_text(saved):
    rows = r'[["a_b & 5% #1 $x$ {\\y} ~^ <>|", -1.5e-7], ["[São] --\nβ₁ ×", inf], ["日", nan]]'
    assert saved(
        f'table({rows}, columns=["*", "μ"], title="T%")', "a.tex"
    ).decode().splitlines() == [
        r"\begin{tabular}{lr}",
        r"\multicolumn{2}{l}{T\%} \\",
        r"\hline",
        r"{*} & $\mu$ \\",
        r"\hline",
        r"a\_b \& 5\% \#1 \$x\$ \{\textbackslash{}y\} \textasciitilde{}\textasciicircum{} "
        r"\textless{}\textgreater{}\textbar{} & $-1.5 \times 10^{-7}$ \\",
        r"{[}S\~{a}o{]} -{}- $\beta$$_{1}$ {$\times$} & $\infty$ \\",
        r"{[}U+65E5{]} & $\mathrm{NaN}$ \\",
        r"\hline",
        r"\end{tabular}",
    ]


def characters_of_our_labels(root):
    sources = [path for top in ("kernel", "core", "plugins") for path in (root / top).rglob("*.c")]
    return sorted({c for path in sources for c in path.read_text(encoding="utf-8") if c > "\x7f"})


def test_latex_knows_every_symbol_of_our_labels(saved, root):
    symbols = [c for c in characters_of_our_labels(root) if c not in "\ufeff\ufffd"]
    text = saved(json.dumps(symbols, ensure_ascii=False), "a.tex")
    assert text.isascii()
    assert [chr(int(code, 16)) for code in re.findall(r"U\+(\w+)", text.decode())] == []


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles(run, root, tmp_path):
    letters = [chr(c) for c in range(1, 0x400)] + characters_of_our_labels(root)
    lines = ["".join(letters[k : k + 20]) for k in range(0, len(letters), 20)] + letters[:127]
    header = {"format": "metapop", "version": 1, "value": lines}
    (tmp_path / "letters.json").write_text(json.dumps(header))
    files = [tmp_path / "letters.json", *(root / "tests/cells/saved").glob("*.json")]
    run("\n".join(f'save(load("{f}"), "{f.stem}.tex")' for f in files), cwd=tmp_path)
    body = "".join(f"\\input{{{f.stem}.tex}}\\newpage\n" for f in files)
    whole = f"\\documentclass{{article}}\\begin{{document}}{body}\\end{{document}}"
    (tmp_path / "whole.tex").write_text(whole)
    options = ["-interaction=nonstopmode", "-halt-on-error", "-draftmode"]
    done = subprocess.run(["pdflatex", *options, "whole"], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stdout[-1000:]


# ---- Where a picture came from ----

NOISY = 'm = model("ricker", r=uniform(2, 3))  # β </cell> & (a\\b) ]]>\n'


def test_a_picture_carries_its_cell_seed_and_version(run, command, tmp_path):
    cell = NOISY + '[save(series(simulate(m, seed=7)), f"a.{e}") for e in ["png", "svg", "pdf"]]'
    run(cell, cwd=tmp_path)
    version = command("--version").stdout.strip()
    assert Image.open(tmp_path / "a.png").text == {"Software": version, "Cell": cell, "Seed": "7"}
    origin = ElementTree.parse(tmp_path / "a.svg").find("{*}metadata/{*}origin")
    assert [part.text for part in origin] == [version, cell, "7"]
    pdf = (tmp_path / "a.pdf").read_bytes()
    packed = re.findall(rb"/ObjStm.*?stream\r?\n(.*?)endstream", pdf, flags=re.S)
    pdf += b"".join(zlib.decompress(stream) for stream in packed)
    said = [pdf_text(pdf, key) for key in (b"Creator", b"Subject", b"Keywords")]
    assert said == [version, cell, "seed: 7"]


@pytest.mark.parametrize(
    ("code", "seed"),
    [
        ("simulate(m, seed=1..20, steps=3)", "1..20"),
        ("panels(simulate(m), overlay(simulate(m, seed=2), simulate(m, seed=3)))", "1, 2, 3"),
        ('plot(simulate(m, seed=4), "states")', "4"),
        ("cobweb(simulate(model('ricker'), seed=6, steps=3))", "6"),
        ('animate(simulate(metapopulation(m, network("line", 3)), seed=5, steps=2))', "5"),
        ("plot([1, 2])", "none"),
    ],
)
def test_the_seed_follows_a_picture_through_the_views(code, seed, run, tmp_path):
    run(f'{NOISY}save({code}, "a.png")', cwd=tmp_path)
    said = Image.open(tmp_path / "a.png").info
    assert (said["Seed"], said["Cell"].startswith(NOISY)) == (seed, True)
