"""No display exceeds 2 MB unasked."""

import base64
import io
import json

import numpy as np
import pytest
from PIL import Image

LIMIT = 2_000_000
NOISE = "z = [sin(1e5 * sin(span(i, i + 1000, 1000))) for i in span(1, 2, 1000)]\n"
GRID = 'diffusion(model("generalist"), D=[0.01, 1], cells=[400, 400])'
FILM = f"animate(simulate({GRID}, time=0.002, every=0.001, noise=0.1), size=[1000, 500]"


def displays(kernel, code):
    answer = kernel.execute(code)
    assert answer.reply["status"] == "ok", answer.reply
    shown = [m["content"] for m in answer.broadcast if "data" in m["content"]]
    assert shown
    return shown


def size(display):
    return len(json.dumps(display, ensure_ascii=False).encode())


def picture(display):
    return Image.open(io.BytesIO(base64.b64decode(display["data"]["image/png"])))


def test_large_values_stay_under_the_limit(kernel):
    kernel.execute('s = f"{1:$>1000}"; t = f"{1:β>1000}"')
    for _ in range(11):
        kernel.execute("s = s + s; t = t + t")
    fields = ", ".join(f"f{k}: 1..100" for k in range(3000))
    cut = ["s", "t", "[s, t]", "{a: s}", "table({a: [s, t]})", "table([[1]], title=s)", "help([s])"]
    cut += ["plot([1, 2], title=t)"]
    others = ["[x for x in 1..1000000]", "[span(0, 1, 1000) for i in 1..1000]", "help()"]
    others += [f"{{{fields}}}", f"table({{{fields}}})", 'plot(network("global", 100))']
    for code in cut + others:
        assert max(map(size, displays(kernel, code))) < LIMIT, code
    text = displays(kernel, "t")[0]["data"]["text/plain"]
    assert text.startswith("βββ")
    assert f"β…\nShowing the first 100000 of {1999 * 2048} bytes" in text
    assert len(kernel.execute("print(t)").printed) == 1000 * 2048 + 1


@pytest.mark.parametrize(
    "figure",
    [
        pytest.param("plot(z, size=[1100, 1100])", id="map"),
        pytest.param(
            "panels([plot(z[(10 * k)..(10 * k + 250), 1..250]) for k in 1..49])",
            id="panels",
            marks=pytest.mark.slow,
        ),
    ],
)
def test_a_noisy_figure_loses_pixels_but_is_saved_whole(kernel, tmp_path, figure):
    note, shown = displays(kernel, f"{NOISE}f = {figure}\nf")
    assert "fewer pixels" in note["data"]["text/plain"]
    assert "execution_count" in shown
    assert LIMIT / 8 < size(shown) < LIMIT
    kernel.execute(f'save(f, "{tmp_path}/f.png")')
    whole, box = Image.open(tmp_path / "f.png"), shown["metadata"]["image/png"]
    assert whole.size == (2 * box["width"], 2 * box["height"])
    small = [np.asarray(p.resize((20, 20), Image.BOX), float) for p in (whole, picture(shown))]
    assert np.abs(small[0] - small[1]).max() < 8


def test_a_noisy_film_fits_unless_its_frames_are_given(kernel):
    note, fitted = displays(kernel, f"{FILM})")
    assert "fewer pixels" in note["data"]["text/plain"]
    (asked,) = displays(kernel, f"{FILM}, frames=2)")
    assert size(fitted) < LIMIT < size(asked)
    assert fitted["metadata"] == asked["metadata"]
    assert picture(fitted).n_frames >= 3
