"""From key press to new picture in JupyterLab, for every explorer. Needs a quiet machine."""

import itertools
import os
import statistics
import tempfile
import time
from pathlib import Path

from episim import explore
from tests.benchmarks.timing import report
from tests.course import browser
from tests.explore.catalogue import EXPLORERS

PRESSES = 6

# The same computing and drawing, the usual way: a new figure for every move.
PLAIN = """
import episim, ipywidgets, matplotlib.pyplot as plt
from episim.explore.panel import Panel

def plain(name):
    parts = {}
    def keep(self, compute, controls, **options):
        parts.update(options, compute=compute, controls=controls)
        build(self, compute, controls, **options)
    build, Panel.__init__ = Panel.__init__, keep
    try:
        panel = getattr(episim.explore, name)()
    finally:
        Panel.__init__ = build
    built = {key: control._build() for key, control in parts["controls"].items()}

    def show(**values):
        values["rng"] = panel.seed
        result = parts["compute"](**{k: values[k] for k in panel._compute_takes if k in values})
        with plt.style.context("episim.lesson"):
            size = panel._canvas.figure.get_size_inches()
            figure = plt.figure(figsize=size, dpi=100, layout="none")
            view = {k: values[k] for k in panel._update_takes if k in values}
            parts["drawing"](figure)(result, **view)
            for artist in figure.findobj():
                artist.set_animated(False)
            plt.show()

    inputs = {key: widget for key, (widget, _) in built.items()}
    output = ipywidgets.interactive_output(show, inputs)
    return ipywidgets.VBox([*(row for _, row in built.values()), output]).add_class("plain-panel")
"""

# The page itself times from the key going down to the next picture having loaded.
STOPWATCH = """() => {
    const start = () => { window.pressed = performance.now(); window.waited = 0; };
    document.addEventListener("keydown", start, true);
    document.addEventListener("mousedown", start, true);
    const stop = () => { window.waited ||= performance.now() - window.pressed; };
    document.addEventListener("load", stop, true);
}"""


def milliseconds(page, panel):
    """Return the median wait, over presses that step to and fro about the default."""
    waits = []
    panel.scroll_into_view_if_needed()
    for press in itertools.islice(browser.nudges(panel), PRESSES):
        press()
        waits.append(page.wait_for_function("window.waited", polling=100).json_value())
        page.wait_for_timeout(100)
    return statistics.median(waits)


def slowest_end(name):
    """Return the longest update in Python, in ms, with one control at one of its ends."""
    panel, waits = getattr(explore, name)(), []
    defaults = panel.values
    for control, description in panel.controls.items():
        for end in description.ends:
            panel.set(**defaults)
            start = time.perf_counter()
            panel.set(**{control: end})
            waits.append((1000 * (time.perf_counter() - start), control))
    return max(waits)


def first_pictures(page):
    """Time lesson 00 from Run All to its first picture, and to its panel."""
    with tempfile.TemporaryDirectory() as cache:
        os.environ["NUMBA_CACHE_DIR"] = cache
        for kind in ("cold", "warm"):
            with (
                tempfile.TemporaryDirectory() as home,
                browser.lab_server(Path(home)) as (address, token),
            ):
                page.goto(f"{address}/?token={token}")
                browser.start_all_cells(page)
                start, marks = time.perf_counter(), []
                for selector in (".jp-RenderedImage img", ".episim-panel img"):
                    page.locator(selector).first.wait_for()
                    marks.append(f"{time.perf_counter() - start:.1f} s")
                print(f"Lesson 00, {kind}: first picture and panel at", *marks, flush=True)
        del os.environ["NUMBA_CACHE_DIR"]


def main():
    ends = {name: slowest_end(name) for name in EXPLORERS}  # this also compiles
    cells = [PLAIN] + [
        x for name in EXPLORERS for x in (f"episim.explore.{name}()", f"plain({name!r})")
    ]
    with browser.chromium_page() as page:
        with tempfile.TemporaryDirectory() as home, browser.open_cells(page, Path(home), cells):
            page.evaluate(STOPWATCH)
            for k, name in enumerate(EXPLORERS):
                ours, plain = (
                    milliseconds(page, page.locator(kind).nth(k))
                    for kind in (".episim-panel", ".plain-panel")
                )
                end, control = ends[name]
                detail = f"plain {plain:.0f} ms; slowest end {end:.0f} ms ({control})"
                report(f"ms from key to picture, {name}", ours, at_most=200, detail=detail)
        first_pictures(page)


if __name__ == "__main__":
    main()
