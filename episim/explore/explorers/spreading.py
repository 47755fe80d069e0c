"""The explorer of lesson 07: spreading from one case on a ring, on logarithmic axes."""

import functools

import numpy as np
from matplotlib.figure import Figure

from episim.explore.controls import Choice, Control, Slider
from episim.explore.panel import Panel, Update
from episim.markov import criticality
from episim.markov.criticality.dynamics import Course, DiedOut
from episim.markov.models import ContactProcess
from episim.networks.regular import ring

T_MAX = 100
T_FIT = 10  # the slopes are fitted from here on
# The slopes at the critical point, from Hinrichsen (2000).
PUBLISHED = {"infected": 0.313686, "survival": -0.159464}
TICKS = {"infected": [0.1, 0.3, 1, 3, 10, 30], "survival": [0.05, 0.1, 0.2, 0.4, 0.6, 1]}


def spreading() -> Panel:
    """Return the panel that shows how n(t) and P(t) bend on either side of the threshold.

    Examples
    --------
    >>> panel = spreading()
    >>> panel.set(infection=3.8)
    >>> panel.result.exponent("infected") > 0.5
    True
    """
    network = functools.cache(ring)

    def spread(infection: float, nodes: int, runs: int, rng: int) -> Course:
        model = ContactProcess(infection)
        return criticality.spreading(model, network(nodes), t_max=T_MAX, runs=runs, rng=rng)

    controls: dict[str, Control] = {
        "infection": Slider(
            "Infection λ", 2.4, 4, value=2.9, step=0.05, unit="attempts per infectious period"
        ),
        "nodes": Choice("Nodes in the ring", [10, 20, 50, 100, 1000], value=1000),
        "runs": Slider("Runs", 100, 2000, value=300, step=100),
    }
    return Panel(spread, controls, drawing=_draw, size=(780, 340))


def _slope(course: Course, quantity: str) -> str:
    try:
        return f"slope from t = {T_FIT} on: {course.exponent(quantity, t_min=T_FIT)!r}"
    except DiedOut:
        return "too few runs last for a slope"


def _draw(figure: Figure) -> Update:
    t, artists = np.array([1, T_MAX]), {}
    for quantity, label, left, limits, start in [
        ("infected", "mean number of cases n", 0.09, (0.1, 70), 1.85),
        ("survival", "survival probability P", 0.59, (0.04, 1), 0.66),
    ]:
        ax = figure.add_axes((left, 0.15, 0.38, 0.74), xscale="log", yscale="log")
        ax.set(xlim=t, ylim=limits, xlabel="time (infectious periods)", ylabel=label)
        ax.set_yticks(TICKS[quantity], [f"{tick:g}" for tick in TICKS[quantity]])
        slope = PUBLISHED[quantity]
        ax.plot(t, start * t**slope, "k:", label=f"critical slope, {slope:.3f}")
        ax.legend(loc="lower left")
        (line,) = ax.plot([], [], "o-", markersize=3, animated=True)
        caption = ax.text(0.5, 1.04, "", ha="center", transform=ax.transAxes, animated=True)
        artists[quantity] = line, caption

    def update(course: Course) -> None:
        for quantity, (line, caption) in artists.items():
            line.set_data(course.t, course[quantity])
            caption.set_text(_slope(course, quantity))

    return update
