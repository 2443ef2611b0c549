"""Markup in a user's or a plugin's words stays text in every output."""

import base64
import csv
import io
import json
import re
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import pytest
from pdf_fields import pdf_text
from PIL import Image

MARKUP = '=1+1<img src=x onerror="f()"></td><b>&lt; $x$ \\(y\\) \\input{z} %s **w** ]]> #_^~'
ESCAPE = "a\x1b[31mb"
OWN_TAGS = {"table", "thead", "tbody", "tr", "th", "td", "p", "h4", "pre", "div", "span"}
OWN_TAGS |= {"small", "strong"}
PLUGIN = """#include <metapop/plugin.h>
MP_RULE(step) { MP_NEXT(0) = MP_PARAMETER(0) * MP_STATE(0); }
static const mp_model model = {
    .name = NAME, .description = WORDS, .citation = WORDS, .equations = WORDS, .latex = LATEX,
    .components = (const mp_component[]){{.name = "x", .start = 1}, {0}},
    .parameters = (const mp_parameter[]){{.name = "r", .meaning = WORDS, .high = 1}, {0}},
    .step = step};
MP_PLUGIN(NAME, &model);
"""


class Page(HTMLParser):
    """The text of a display. It fails on any element or attribute that is not metapop's own."""

    def __init__(self, html):
        super().__init__()
        self.pieces = []
        self.feed(html)
        self.close()
        self.text = "".join(self.pieces)

    def handle_starttag(self, tag, attributes):
        assert tag in OWN_TAGS
        assert set(attributes) <= {("style", "text-align:left"), ("style", "text-align:right")}

    def handle_data(self, data):
        self.pieces.append(data)

    @property
    def formulas(self):
        """MathJax pairs delimiters within one piece of text."""
        return [piece for piece in self.pieces if re.search(r"\$.*\$|\\[(\[]|\\begin", piece)]


def shown(kernel, code):
    answer = kernel.execute(code)
    assert answer.reply["status"] == "ok", answer.reply
    return [m["content"]["data"] for m in answer.broadcast if "data" in m["content"]]


@pytest.fixture
def marked(kernel, tmp_path):
    """A kernel in which s is the markup, net has it as a site's name and data as a column's."""
    files = {
        "sites": [["site", "x", "y"], [MARKUP, 0, 0], ["plain", 1, 0], [ESCAPE, 0, 1]],
        "data": [["year", MARKUP], [0, 1], [1, 2]],
    }
    for name, rows in files.items():
        with (tmp_path / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(rows)
    shown(
        kernel,
        f's = {json.dumps(MARKUP)}; net = read_network("{tmp_path}/sites.csv", scale=1)\n'
        f'data = read_table("{tmp_path}/data.csv")\n'
        'sys = metapopulation(model("ricker"), net, mu=0.1); run = simulate(sys, steps=2)',
    )
    return kernel


def load(kernel, build_plugin, path, name="marked", latex=None):
    words = {"NAME": name, "WORDS": MARKUP, "LATEX": latex}
    source = re.sub("|".join(words), lambda m: json.dumps(words[m[0]] or 0), PLUGIN)
    return shown(kernel, f'load_plugin("{build_plugin(source, path)}")')


def test_tables_hold_it_as_text(marked):
    codes = ["table([[s]])", "table([[1]], columns=[s])", "table([[1]], title=s)", "{a: s}", "data"]
    codes += ["table(net)", "table(run)", "table(plot([1, 2], xlabel=s))"]
    for code in codes:
        (data,) = shown(marked, code)
        page = Page(data["text/html"])
        assert MARKUP in page.text, code
        assert MARKUP in data["text/plain"], code
        assert not page.formulas, code
    for code in ["sys", "net", "help([s])", "help(net)", "help(data)", "[net, s]"]:
        for data in shown(marked, code):
            assert not any("input" in f for f in Page(data.get("text/html", "")).formulas), code


def test_a_plugins_words_are_text(marked, build_plugin, tmp_path):
    load(marked, build_plugin, tmp_path / "marked.so", name=MARKUP)
    for code, times in [("model(s)", 5), ("help(s)", 5), ("models()", 3)]:
        (data,) = shown(marked, code)
        page = Page(data["text/html"])
        assert page.text.count(MARKUP) == times, code
        assert not page.formulas
        assert set(data) == {"text/plain", "text/html"}


def test_a_plugins_latex_is_only_a_formula(kernel, build_plugin, tmp_path):
    refused = [r"x $$ <b>y</b> $$", r"\href{javascript:f()}{x}", r"\def\sin{0}", r"\input{z}"]
    refused += ["x } {", r"\style{position:fixed}{x}", "^^5cinput z"]
    for k, latex in enumerate(refused):
        load(kernel, build_plugin, tmp_path / f"{k}.so", name=f"m{k}", latex=latex)
        (data,) = shown(kernel, f'model("m{k}")')
        assert "text/latex" not in data, latex
        assert not Page(data["text/html"]).formulas, latex
    formula = r"x &<b> \left\{ \delta \right. \\ let &\in y"
    load(kernel, build_plugin, tmp_path / "fine.so", latex=formula)
    (data,) = shown(kernel, 'model("marked")')
    assert Page(data["text/html"]).formulas == [data["text/latex"]]
    assert formula in data["text/latex"]


@pytest.mark.parametrize("option", ["title", "xlabel", "ylabel", "label", "caption"])
def test_pango_draws_the_tags(kernel, option):
    def ink(text):
        (data,) = shown(kernel, f'plot([1, 2], {option}="{text}")')
        image = Image.open(io.BytesIO(base64.b64decode(data["image/png"])))
        return (255 - np.asarray(image.convert("L"), float)).sum()

    assert ink("x") < ink("&#120;") < ink("<span>&#120;</span>")


def test_pictures_hold_it_as_text(marked, tmp_path):
    cell = f"f = panels(series(run), plot(net), title={json.dumps(MARKUP)}, caption=s) # ) /JS (f\n"
    shown(marked, cell + "\n".join(f'save(f, "{tmp_path}/f.{e}")' for e in ("svg", "pdf", "png")))
    svg = ElementTree.parse(tmp_path / "f.svg")
    assert not {e.tag.split("}")[1] for e in svg.iter()} & {"img", "b", "td", "script", "a"}
    assert cell in svg.find(".//{urn:metapop:origin}cell").text
    assert cell in Image.open(tmp_path / "f.png").text["Cell"]
    assert cell in pdf_text((tmp_path / "f.pdf").read_bytes(), b"Subject")


def test_files_hold_it_as_text(marked, tmp_path):
    def saved(code, ending):
        shown(marked, f'save({code}, "{tmp_path}/out.{ending}")')
        return (tmp_path / f"out.{ending}").read_text(encoding="utf-8")

    for code in ["table([[s]], columns=[s], title=s)", "data", "net", "run", "series(run)"]:
        cells = [cell for row in csv.reader(io.StringIO(saved(code, "csv"))) for cell in row]
        assert any(MARKUP in cell for cell in cells), code
        assert not any(cell.startswith("=") for cell in cells), code
        tex = saved(code, "tex")
        assert r"\$x\$ \textbackslash{}(y\textbackslash{}) \textbackslash{}input\{z\} \%s" in tex
        assert not re.search(r"\\input|[<>~\x1b]", tex), code
        assert json.dumps(MARKUP) in json.dumps(json.loads(saved(code, "json"))), code
    formulas = ["=A1", "+A1", "-A1", "@A1", " =A1", "\t=A1"]
    rows = list(csv.reader(io.StringIO(saved(f"table({{a: {json.dumps(formulas)}}})", "csv"))))
    assert rows[1:] == [[f"'{formula}"] for formula in formulas]


def test_errors_quote_it_and_escape_codes_never_reach_the_client(marked):
    answer = marked.execute("check(s, 1, 2)", stop_on_error=False)
    assert MARKUP in answer.reply["evalue"]
    assert MARKUP in answer.reply["traceback"][0]
    marked.execute(f"e = {json.dumps(ESCAPE)}")
    for code in ["check(e, 1, 2)", "e", "table(net)", "series(run)", "plot([1], title=e)"]:
        answer = marked.execute(code, stop_on_error=False)
        heard = json.dumps([message["content"] for message in answer.broadcast])
        assert "a?[31mb" in heard, code
        assert "\\u001b" not in heard, code


def test_every_installed_model_is_typeset(kernel):
    names = json.loads(kernel.execute("print(models().name)").printed)
    assert len(names) > 10
    for name in names:
        assert "text/latex" in shown(kernel, f'model("{name}")')[0], name
