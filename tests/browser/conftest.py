"""JupyterLab, started by ./run lab and seen through headless Chromium.

METAPOP_TOUR names another notebook to open in place of the tour.
"""

import json
import os
import shutil
import subprocess
import time
import urllib.request
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

SETTINGS = {
    "docmanager-extension/plugin": {"autosave": False},
    # Otherwise the page holds only the cells in view.
    "notebook-extension/tracker": {"windowingMode": "none"},
    "apputils-extension/notification": {"fetchNews": "false"},
}
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))
OFFLINE = [
    "--LabApp.extension_manager=readonly",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
]


@pytest.fixture(scope="session")
def tour(root):
    return Path(os.environ.get("METAPOP_TOUR", root / "notebooks" / "tour.ipynb")).resolve()


def scratch_environment(scratch):
    """Keeps the user's own settings out of the test, and the test out of them."""
    for plugin, settings in SETTINGS.items():
        path = scratch / "JUPYTERLAB_SETTINGS" / "@jupyterlab" / f"{plugin}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(settings))
    names = ["JUPYTER_CONFIG", "JUPYTER_DATA", "JUPYTER_RUNTIME"]
    names += ["JUPYTERLAB_SETTINGS", "JUPYTERLAB_WORKSPACES"]
    return os.environ | {f"{name}_DIR": str(scratch / name) for name in names}


def wait_for_server(process, scratch):
    """The server's description of itself, once it answers. It may first have to build."""
    deadline = time.monotonic() + 600
    while process.poll() is None and time.monotonic() < deadline:
        try:
            (path,) = scratch.glob("JUPYTER_RUNTIME/jpserver-*.json")
            server = json.loads(path.read_text())
            DIRECT.open(f"{server['url']}api", timeout=10).close()
            return server
        except (ValueError, OSError):
            time.sleep(0.2)
    pytest.fail(f"JupyterLab did not start:\n{(scratch / 'log').read_text()}")


@pytest.fixture(scope="session")
def server(root, tour, tmp_path_factory):
    scratch = tmp_path_factory.mktemp("lab")
    arguments = ["--no-browser", f"--FileCheckpoints.checkpoint_dir={scratch}", *OFFLINE]
    if "METAPOP_TOUR" in os.environ:
        arguments += [
            f"--notebook-dir={tour.parent}",
            f"--LabApp.default_url=/lab/tree/{tour.name}",
        ]
    original = tour.read_bytes()
    with (scratch / "log").open("w") as log:
        process = subprocess.Popen(
            [root / "run", "lab", *arguments],
            cwd=scratch,
            env=scratch_environment(scratch),
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
        )
    try:
        yield wait_for_server(process, scratch)
    finally:
        process.terminate()
        process.wait(timeout=60)
    assert tour.read_bytes() == original


@pytest.fixture(scope="session")
def browser():
    chromium = shutil.which("chromium")
    assert chromium, "chromium is not installed; ./run test installs it"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


def end_kernels(server):
    """So that each test has one of its own."""

    def ask(method, path):
        headers = {"Authorization": f"token {server['token']}"}
        request = urllib.request.Request(server["url"] + path, headers=headers, method=method)
        with DIRECT.open(request, timeout=60) as answer:
            return answer.read()

    for session in json.loads(ask("GET", "api/sessions")):
        ask("DELETE", f"api/sessions/{session['id']}")


@pytest.fixture
def page(browser, server, root, request):
    """What a user sees on following the address that ./run lab prints."""
    opened = browser.new_page(viewport={"width": 1400, "height": 1600})
    opened.set_default_timeout(120_000)
    opened.goto(f"{server['url']}?token={server['token']}")
    yield opened
    opened.screenshot(path=root / "build" / "browser" / f"{request.node.name}.png")
    opened.close()
    end_kernels(server)
