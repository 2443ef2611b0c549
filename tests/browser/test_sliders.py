"""interact in real JupyterLab."""

import re

from playwright.sync_api import expect
from test_lab import NOTEBOOK, expect_idle, type_in_first_cell

CELL = """f(beta1, kind) = [table([{kind: kind, twice: 2 * beta1}]), plot([1, beta1, 2], ylim=0..4)]
interact(f, beta1=2..4, kind=each("ring", "<b>star</b>"))"""


def test_sliders_redraw_and_outlast_a_reload(page):
    editor = type_in_first_cell(page, CELL)
    editor.press("Control+Enter")
    box = page.locator(f"{NOTEBOOK} .widget-vbox")
    cells = box.locator("td")
    expect(cells).to_have_text(["ring", "6"])
    expect(box.locator(".widget-label")).to_have_text(["β₁", "kind"])
    picture = box.locator("img").get_attribute("src")

    box.locator(".noUi-handle").hover()
    track = box.locator(".noUi-base").bounding_box()
    page.mouse.down()
    page.mouse.move(track["x"] + track["width"] + 20, track["y"], steps=20)
    expect(cells).to_have_text(["ring", "8"])  # with the button still down
    page.mouse.up()
    assert box.locator("img").get_attribute("src") != picture
    box.locator("select").select_option(index=1)
    expect(cells).to_have_text(["<b>star</b>", "8"])
    expect_idle(page)

    # The tour must stay as it is on disk, so the page is given the saved form from memory.
    saved = {}

    def keep(route):
        if route.request.method == "PUT":
            saved["content"] = route.request.post_data_json["content"]
        response = route.fetch(method="GET", post_data="")
        model = response.json()
        if route.request.method == "GET" and model.get("content"):
            model |= saved
        route.fulfill(json=model)

    page.route(lambda url: "/api/contents/" in url and url.split("?")[0].endswith(".ipynb"), keep)
    with page.expect_response(lambda r: r.request.method == "PUT" and "/api/contents/" in r.url):
        editor.press("Control+s")
    page.on("dialog", lambda dialog: dialog.accept())
    page.reload()
    expect(cells).to_have_text(["<b>star</b>", "8"])
    box.locator("select").select_option(index=0)
    expect(cells).to_have_text(["ring", "8"])


SLOW = """m = model("competition")
heavy(k) = lyapunov(m, r1=span(1, 4, 50), r2=span(1, 4, 50), steps=round(10^k))
interact(heavy, k=2..8, start=2)"""


def test_a_slow_redraw_has_a_bar_and_a_typed_number_goes_to_a_step(page, root):
    editor = type_in_first_cell(page, SLOW)
    editor.press("Control+Enter")
    box = page.locator(f"{NOTEBOOK} .widget-vbox")
    picture = box.locator("img").get_attribute("src")
    readout = box.locator(".widget-readout")
    readout.fill("8")
    readout.press("Enter")
    expect(box).to_contain_text(re.compile(r"\d+%, about \d+ \w+ left"))
    expect(box.locator("progress")).to_be_visible()
    page.screenshot(path=root / "build" / "browser" / "slider-bar.png")

    readout.fill("2.504")
    readout.press("Enter")
    expect(readout).to_have_text("2.5")
    expect(box.locator("img")).not_to_have_attribute("src", picture)
    expect(box.locator("progress")).to_have_count(0)
    expect_idle(page)
