"""The explorer of lesson 03: two streams of events, merged and thinned."""

from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure
from scipy import stats

from episim.explore.controls import Choice, Control, Slider
from episim.explore.panel import Panel, Update
from episim.markov.poisson import Events, poisson_process

DAYS = 5000
DAYS_SHOWN = 10
WAITS = np.linspace(0, 3, 151)
COUNTS = np.arange(17)
FRACTIONS = np.linspace(0, 1, 6)


class Streams(NamedTuple):
    """The two sources, what is kept of their merger, and the rate of that."""

    a: Events
    b: Events
    kept: Events
    rate: float


def poisson_events() -> Panel:
    """Return the panel that sets waits and daily counts against those of a Poisson process.

    Examples
    --------
    >>> panel = poisson_events()
    >>> panel.set(clock="regular", rate_a=2, rate_b=0)
    >>> panel.result.kept.counts(1)[:3].tolist()
    [2, 2, 2]
    """
    controls: dict[str, Control] = {
        "rate_a": Slider("Rate of A", 0.5, 4, value=2, step=0.5, unit="per day"),
        "rate_b": Slider("Rate of B", 0, 4, value=1, step=0.5, unit="per day"),
        "keep": Slider("Keep", 0.1, 1, value=1, step=0.05, unit="probability per event"),
        "waited": Slider("Already waited", 0, 1, step=0.05, unit="days"),
        "clock": Choice("Clock of A", ["Poisson", "regular"]),
    }
    return Panel(_streams, controls, drawing=_draw, size=(780, 430))


def _streams(rate_a: float, rate_b: float, keep: float, clock: str, rng: int) -> Streams:
    # Each has its own generator, so that moving one rate leaves the other stream alone.
    for_a, for_b, for_keeping = np.random.default_rng(rng).spawn(3)
    if clock == "regular":
        a = Events(np.arange(0.25, rate_a * DAYS) / rate_a, DAYS)
    else:
        a = poisson_process(rate_a, t_max=DAYS, rng=for_a)
    b = poisson_process(rate_b, t_max=DAYS, rng=for_b)
    return Streams(a, b, a.merge(b).thin(keep, rng=for_keeping), keep * (rate_a + rate_b))


def _draw(figure: Figure) -> Update:
    strip = figure.add_axes((0.08, 0.78, 0.9, 0.2))
    strip.set(xlim=(0, DAYS_SHOWN), ylim=(2.6, -0.6))
    strip.set_xlabel(f"time (days): the first {DAYS_SHOWN} of the {DAYS:,} simulated")
    strip.set_yticks(range(3), ["A", "B", "kept"])
    rows = [strip.plot([], [], "|", ms=14, mew=1.5, c=f"C{k}", animated=True)[0] for k in (1, 2, 0)]

    left, right = (figure.add_axes((x, 0.11, 0.4, 0.5)) for x in (0.08, 0.58))
    left.set(xlim=(0, WAITS[-1]), ylim=(0, 1.2), yticks=FRACTIONS)
    left.set(xlabel="further waiting time (days)", ylabel="fraction still waiting")
    right.set(xlim=(-0.5, COUNTS[-1] + 0.5), ylim=(0, 1.2), yticks=FRACTIONS, xticks=COUNTS[::2])
    right.set(xlabel="events kept in a day", ylabel="fraction of days")
    (waiting,) = left.plot([], [], linewidth=3, animated=True)
    (exponential,) = left.plot([], [], "--", color="C3", animated=True)
    bars = right.stairs(0 * COUNTS, np.r_[COUNTS, len(COUNTS)] - 0.5, fill=True, animated=True)
    (poisson,) = right.plot([], [], "o", color="C3", animated=True)
    left.legend([waiting, exponential], ["kept events", "exponential"], loc="upper right", ncols=2)
    right.legend([bars, poisson], ["kept events", "Poisson"], loc="upper right", ncols=2)
    about_waits, about_counts = (
        ax.text(0, 1.03, "", transform=ax.transAxes, animated=True) for ax in (left, right)
    )

    def update(streams: Streams, waited: float) -> None:
        for k, events in enumerate((streams.a, streams.b, streams.kept)):
            shown = events.times[events.times < DAYS_SHOWN]
            rows[k].set_data(shown, np.full(len(shown), k))

        waits = streams.kept.waiting_times()
        further = np.sort(waits[waits > waited]) - waited
        exponential.set_data(WAITS, np.exp(-streams.rate * WAITS))
        if len(further) > 1:
            waiting.set_data(WAITS, 1 - np.searchsorted(further, WAITS) / len(further))
            mean = f"{further.mean():.3f} ± {stats.sem(further):.3f}"
            about_waits.set_text(f"{len(further):,} waiting times, mean {mean} days")
        else:
            waiting.set_data([], [])
            about_waits.set_text("Too few waiting times last that long.")

        counts = streams.kept.counts(1)
        bars.set_data(np.bincount(counts, minlength=len(COUNTS))[COUNTS] / DAYS)
        poisson.set_data(COUNTS, stats.poisson.pmf(COUNTS, streams.rate))
        about_counts.set_text(f"mean {counts.mean():.2f},  variance {counts.var():.2f}")

    return update
