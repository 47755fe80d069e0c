"""The explorer of lesson 14: fit the influenza of 1978 by hand."""

import numpy as np
from matplotlib.figure import Figure

from episim.explore.controls import Slider
from episim.explore.panel import Panel, Update
from episim.markov.declared import Model
from episim.markov.models import SIR
from episim.markov.theory import well_mixed
from episim.ode.curves import Curves
from episim.support.style import COLOURS

# British Medical Journal (1978), "Influenza in a boarding school". The daily counts, from
# 22 January, were read off its figure by de Vries et al. (2006).
BOYS, FELL_ILL = 763, 512
IN_BED = np.array([3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4])
DAYS = np.arange(1, len(IN_BED) + 1)
TIMES = np.arange(10 * DAYS[-1] + 1) / 10
LARGEST_RESIDUAL = 240  # longer bars leave the picture


def boarding_school() -> Panel:
    """Return the panel that lays a well-mixed SIR or SEIR curve over the boys in bed.

    Examples
    --------
    >>> panel = boarding_school()
    >>> panel.set(r0=3.8, period=2.25)
    >>> round(float(panel.result["I"].max()), -1)
    290.0
    """
    controls = {
        "r0": Slider("R₀", 1, 12, value=3, step=0.1, unit="if nobody is immune"),
        "period": Slider("Infectious period", 1, 5, value=2.5, step=0.05, unit="days"),
        "latent": Slider("Latent period", 0, 2, step=0.05, unit="days; 0 gives SIR"),
        "immune": Slider("Immune at the start", 0, 400, step=10, unit="boys"),
    }
    return Panel(_solve, controls, drawing=_draw, size=(780, 400))


def _solve(r0: float, period: float, latent: float, immune: int) -> Curves:
    infection, recovery = r0 / period / (BOYS - 1), 1 / period
    model: SIR | Model = SIR(infection, recovery)
    if latent:
        rules = {"S + I -> E + I": infection, "E -> I": 1 / latent, "I -> R": recovery}
        model = Model(["S", "E", "I", "R"], rules)
    return well_mixed(model, BOYS, times=TIMES, immune=immune)


def _draw(figure: Figure) -> Update:
    chart, below = figure.add_axes((0.1, 0.41, 0.88, 0.5)), figure.add_axes((0.1, 0.12, 0.88, 0.24))
    span = {"xlim": (0, 14.5), "xticks": range(15)}
    chart.set(ylim=(0, 450), ylabel="boys", xticklabels=[], **span)
    below.set(ylim=(-LARGEST_RESIDUAL, LARGEST_RESIDUAL), ylabel="residual (boys)", **span)
    below.set_xlabel("time (days from 21 January 1978)")
    below.axhline(0, color="0.4", linewidth=0.8)
    (dots,) = chart.plot(DAYS, IN_BED, "ko", clip_on=False)
    (curve,) = chart.plot([], [], color=COLOURS["I"], animated=True)
    key = chart.plot([], [], color=COLOURS["I"])[0]
    chart.legend([dots, key], ["in bed", "I, model"], loc="upper right")
    bars = below.bar(DAYS, 0, width=0.5, color="0.45", animated=True)
    caption = chart.text(0, 1.05, "", transform=chart.transAxes, animated=True)

    def update(curves: Curves, immune: int) -> None:
        curve.set_data(curves.t, curves["I"])
        residuals = IN_BED - np.interp(DAYS, curves.t, curves["I"])
        for bar, residual in zip(bars, residuals, strict=True):
            bar.set_height(residual)
        caption.set_text(
            f"Root mean squared error: {np.sqrt(np.mean(residuals**2)):.1f} boys.     "
            f"Infected by day 14: {BOYS - immune - curves['S'][-1]:.0f} "
            f"(reported ill: {FELL_ILL})"
        )

    return update
