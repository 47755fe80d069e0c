"""Drive `episim lab` in headless Chromium, as a student would."""

import contextlib
import functools
import itertools
import json
import os
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import sync_playwright

from episim.course.notebooks import METADATA

PATIENCE = 300  # seconds; a limit against hangs, not a measure of speed
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


def wait_until(condition, what, pause=0.02):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}."
        time.sleep(pause)
    return value


@contextlib.contextmanager
def chromium_page():
    names = [os.environ.get("EPISIM_BROWSER", ""), "chromium", "chromium-browser", "google-chrome"]
    with sync_playwright() as playwright:
        found = filter(None, map(shutil.which, [*names, playwright.chromium.executable_path]))
        if not (path := next(found, None)):
            stop = pytest.fail if os.environ.get("EPISIM_REQUIRE_BROWSER") else pytest.skip
            stop("No Chromium on PATH. Install it, or set EPISIM_BROWSER to Chrome or Edge.")
        with playwright.chromium.launch(executable_path=path, args=QUIET) as browser:
            page = browser.new_page(viewport={"width": 1366, "height": 900})
            page.set_default_timeout(PATIENCE * 1000)
            yield page


@contextlib.contextmanager
def lab_server(home: Path, python=sys.executable):
    """Serve home/lessons with settings of its own, and yield the address and the token."""
    settings = home / "config" / "lab" / "user-settings" / "@jupyterlab"
    for name, content in [
        ("notebook-extension/tracker", {"windowingMode": "none"}),  # keep every cell in the page
        ("apputils-extension/notification", {"fetchNews": "false", "checkForUpdates": False}),
    ]:
        file = settings / f"{name}.jupyterlab-settings"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(json.dumps(content))
    command = [python, "-m", "episim", "lab", "lessons", "--LabApp.extension_manager=readonly"]
    with _serving(home, command) as address_and_token:
        yield address_and_token


@contextlib.contextmanager
def _serving(home: Path, command):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = [*command, "--no-browser", "--port", str(port), "--ip=127.0.0.1"]
    command += ["--allow-root"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    folders = {f"JUPYTER_{kind.upper()}_DIR": str(home / kind) for kind in ("config", "data")}
    folders["JUPYTER_RUNTIME_DIR"] = str(home / "runtime")
    with (home / "server.log").open("w") as log:
        server = subprocess.Popen(command, cwd=home, env=os.environ | folders, stderr=log)

    def listening():
        assert server.poll() is None, (home / "server.log").read_text()
        with contextlib.suppress(OSError, ValueError, StopIteration):
            socket.create_connection(("127.0.0.1", port)).close()
            return json.loads(next((home / "runtime").glob("*server-*.json")).read_text())

    try:
        yield f"http://127.0.0.1:{port}", wait_until(listening, "the server")["token"]
    finally:
        server.terminate()
        with contextlib.suppress(subprocess.TimeoutExpired):  # it may hang on a new kernel
            server.wait(30)
        server.kill()


def start_all_cells(page):
    """Clear the open notebook's stored outputs, and choose Run All Cells."""
    page.get_by_text("| Idle").wait_for()
    page.get_by_role("menuitem", name="Edit", exact=True).click()
    page.locator("#jp-mainmenu-edit").get_by_text("Clear Outputs of All Cells").click()
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator("#jp-mainmenu-run").get_by_text("Run All Cells", exact=True).click()


def run_all_cells(page):
    """Run the open notebook, and wait for its last code cell."""
    start_all_cells(page)
    last_prompt = page.locator(".jp-CodeCell .jp-InputPrompt").last
    errors = page.locator("[data-mime-type='application/vnd.jupyter.stderr']")
    wait_until(
        lambda: last_prompt.inner_text().strip("[]:* ") or errors.count(),
        "the last cell",
        pause=0.5,  # each look costs the browser time that the kernel could use
    )
    assert errors.all_inner_texts() == [], errors.all_inner_texts()


def picture(panel):
    """Return the pixels that the browser shows in a panel."""
    return panel.locator("img").evaluate("""async image => {
        await image.decode().catch(() => {});
        if (!image.naturalWidth) return null;
        const canvas = document.createElement("canvas");
        [canvas.width, canvas.height] = [image.naturalWidth, image.naturalHeight];
        canvas.getContext("2d").drawImage(image, 0, 0);
        return canvas.toDataURL();
    }""")


def changes_picture(panel, action):
    before = wait_until(lambda: picture(panel), "the first picture")
    action()
    return bool(wait_until(lambda: picture(panel) not in (None, before), "a new picture"))


@contextlib.contextmanager
def open_cells(page, home: Path, sources):
    """Put some code cells in a notebook, open it in JupyterLab and run it."""
    notebook = new_notebook(cells=[new_code_cell(source) for source in sources], metadata=METADATA)
    (home / "lessons").mkdir()
    nbformat.write(notebook, home / "lessons" / "cells.ipynb")
    with lab_server(home) as (address, token):
        page.goto(f"{address}/lab/tree/cells.ipynb?token={token}")
        run_all_cells(page)
        yield


@contextlib.contextmanager
def open_cells_in_notebook_6(page, home: Path, sources, python):
    """Do the same in the classic Notebook of another environment."""
    notebook = new_notebook(cells=[new_code_cell(source) for source in sources], metadata=METADATA)
    nbformat.write(notebook, home / "cells.ipynb")
    with _serving(home, [python, "-m", "notebook"]) as (address, token):
        page.goto(f"{address}/notebooks/cells.ipynb?token={token}")
        page.wait_for_function(
            "window.Jupyter?.notebook?.kernel?.info_reply.status && !!Jupyter.WidgetManager"
        )
        page.evaluate("Jupyter.notebook.execute_all_cells()")
        page.wait_for_function("Jupyter.notebook.get_cells().every(x => x.input_prompt_number > 0)")
        assert page.locator(".output_error, .output_stderr").all_inner_texts() == []
        yield


def nudges(panel):
    """Yield actions that move a panel's first slider, or its first switch, to and fro."""
    slider = panel.get_by_role("slider").first
    if not slider.count():
        return itertools.repeat(panel.locator(".widget-toggle-button").first.click)
    keys = ["ArrowRight", "ArrowLeft"]
    if slider.get_attribute("aria-valuenow") == slider.get_attribute("aria-valuemax"):
        keys.reverse()
    return (functools.partial(slider.press, key) for key in itertools.cycle(keys))
