"""interact in real JupyterLab."""

from playwright.sync_api import expect
from test_lab import NOTEBOOK, expect_idle

CELL = """f(beta1, kind) = [table([{kind: kind, twice: 2 * beta1}]), plot([1, beta1, 2], ylim=0..4)]
interact(f, beta1=2..4, kind=each("ring", "<b>star</b>"))"""


def test_sliders_redraw_and_outlast_a_reload(page):
    expect_idle(page)
    editor = page.locator(f"{NOTEBOOK} .jp-CodeCell .cm-content").first
    editor.click()
    editor.fill(CELL)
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
