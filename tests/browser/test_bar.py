"""The progress bar in real JupyterLab."""

import re

from playwright.sync_api import expect
from test_lab import NOTEBOOK, choose, expect_idle, type_in_first_cell

CELL = 'lyapunov(model("competition"), r1=span(1, 4, 400), r2=span(1, 4, 400), steps=10^6)'


def test_a_bar_gives_way_to_the_part_that_is_done(page, root):
    editor = type_in_first_cell(page, CELL)
    editor.press("Control+Enter")
    outputs = page.locator(f"{NOTEBOOK} .jp-OutputArea").first
    expect(outputs).to_contain_text(re.compile(r"[1-9]\d*%, about \d+ (s|min) left"))
    expect(outputs.locator("progress")).to_have_attribute("value", re.compile(r"\d+"))
    expect(outputs.locator("progress")).to_be_visible()
    page.screenshot(path=root / "build" / "browser" / "bar.png")

    choose(page, "Kernel", "Interrupt Kernel")
    expect(outputs).to_contain_text(re.compile(r"\d+ of 160000 points are done"))
    expect(outputs.locator("img")).to_be_visible()
    expect(outputs.locator("progress")).to_have_count(0)
    expect_idle(page)
