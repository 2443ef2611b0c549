"""The tour in real JupyterLab. Screenshots go to build/browser/."""

import json
from urllib.parse import urlsplit

from playwright.sync_api import expect

expect.set_options(timeout=60_000)

NOTEBOOK = ".jp-NotebookPanel:not(.lm-mod-hidden)"
ERRORS = "[data-mime-type='application/vnd.jupyter.stderr'], mjx-merror"


def choose(page, menu, item):
    page.get_by_role("menuitem", name=menu, exact=True).click()
    page.locator(".lm-Menu").get_by_text(item, exact=True).click()


def expect_idle(page):
    expect(page.locator("#jp-main-statusbar")).to_contain_text("metapop | Idle")
    indicator = page.locator(f"{NOTEBOOK} .jp-Notebook-ExecutionIndicator")
    expect(indicator).to_have_attribute("data-status", "idle")


def type_in_first_cell(page, code):
    expect_idle(page)
    editor = page.locator(f"{NOTEBOOK} .jp-CodeCell .cm-content").first
    editor.click()
    editor.fill(code)
    return editor


def prompts(page):
    return page.locator(f"{NOTEBOOK} .jp-CodeCell .jp-InputPrompt")


def photograph_each_screen(page, folder):
    for old in folder.glob("tour-*.png"):
        old.unlink()
    view = page.locator(f"{NOTEBOOK} .jp-WindowedPanel-outer")
    total, height = view.evaluate("view => [view.scrollHeight, view.clientHeight]")
    for number, top in enumerate(range(0, total, height), start=1):
        view.evaluate("(view, top) => view.scrollTo(0, top)", top)
        page.screenshot(path=folder / f"tour-{number:02}.png")


def test_the_server_keeps_to_loopback_and_asks_for_a_token(server):
    assert urlsplit(server["url"]).hostname in ("localhost", "127.0.0.1")
    assert len(server["token"]) >= 32


def test_the_tour_shows_plots_tables_and_equations(page, tour, root):
    cells = json.loads(tour.read_text(encoding="utf-8"))["cells"]
    count = sum(cell["cell_type"] == "code" for cell in cells)
    expect_idle(page)
    choose(page, "Run", "Run All Cells")
    # An error leaves the later cells without a number, so wait for either.
    finished = prompts(page).get_by_text(f"[{count}]:").or_(page.locator(ERRORS))
    finished.first.wait_for(state="attached", timeout=600_000)
    expect_idle(page)

    assert page.locator(ERRORS).all_inner_texts() == []
    expect(prompts(page)).to_have_text([f"[{i}]:" for i in range(1, count + 1)])
    outputs = page.locator(f"{NOTEBOOK} .jp-OutputArea-output")
    expect(outputs.locator("table td").first).to_be_attached()
    expect(outputs.locator("mjx-container").first).to_be_attached()
    plots = outputs.locator("img")
    expect(plots.first).to_be_attached()
    widths = plots.evaluate_all(
        "plots => Promise.all(plots.map(plot => plot.decode().then(() => plot.naturalWidth)))"
    )
    assert min(widths) >= 300
    # CodeMirror wraps a word in a span only to colour it.
    expect(page.locator(f"{NOTEBOOK} .jp-CodeCell .cm-line > span").first).to_be_attached()
    photograph_each_screen(page, root / "build" / "browser")
    assert page.locator(ERRORS).all_inner_texts() == []


def test_a_film_plays_by_itself(page):
    run = 'simulate(diffusion(model("generalist"), cells=[8, 8]), time=10)'
    editor = type_in_first_cell(page, f"animate({run}, frames=15, fps=5)")
    editor.press("Control+Enter")
    film = page.locator(f"{NOTEBOOK} .jp-OutputArea-output img")
    film.evaluate("film => film.decode()")
    # Three pictures, since the first might differ from the second only by having been laid out.
    seen = set()
    for _ in range(40):
        seen.add(film.screenshot())
        if len(seen) == 3:
            break
        page.wait_for_timeout(200)
    assert len(seen) == 3


def test_the_kernel_returns_to_idle_after_an_error_in_run_all(page):
    type_in_first_cell(page, "no_such_name")
    choose(page, "Run", "Run All Cells")
    expect(page.locator(ERRORS)).to_contain_text("no_such_name")
    expect(prompts(page).get_by_text("[*]:")).to_have_count(0)
    expect_idle(page)
    expect(page.locator(f"{NOTEBOOK} .jp-OutputArea-output")).to_have_count(1)
