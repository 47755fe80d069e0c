"""The controls of a panel. Each is a description, from which a panel makes its own widget."""

import html
import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, TypeAlias

import ipywidgets as widgets
import traitlets

from episim.support import checks


@dataclass(frozen=True)
class Slider:
    """A number between two ends.

    Parameters
    ----------
    label : str
        What the student reads.
    low, high : number
        The ends. If they, `value` and `step` are all ints, so is the slider.
    value : number, optional
        Where it starts; at `low` by default.
    step : number, optional
        By default 1 for ints, and otherwise a hundredth of the range.
    unit : str, optional
        Shown under the label.
    log : bool
        Space the values by powers of ten. `step` is then in powers of ten too.
    play : bool
        Give an int slider buttons to play or pause, go back to the start, and take one step.
    frames_per_second : float, optional
        How fast it plays; 5 by default. Frames are skipped if the drawing cannot keep up.

    Examples
    --------
    >>> Slider("Infectious period", 1, 10, value=4, unit="days").ends
    (1, 10)
    """

    label: str
    low: float
    high: float
    _: KW_ONLY
    value: float | None = None
    step: float | None = None
    unit: str = ""
    log: bool = False
    play: bool = False
    frames_per_second: float | None = None

    def __post_init__(self) -> None:
        bound = checks.positive if self.log else checks.number
        if not bound("low", self.low) < bound("high", self.high):
            raise ValueError(f"low must be below high, but they are {self.low} and {self.high}.")
        if self.step is not None:
            checks.positive("step", self.step)
        if self.value is not None:
            self._accept("value", self.value)
        if self.play and not self._whole:
            raise ValueError("play=True needs a slider of whole numbers, such as 0 to 60.")
        if self.frames_per_second is not None:
            checks.positive("frames_per_second", self.frames_per_second)
            if not self.play:
                raise ValueError("frames_per_second would do nothing without play=True.")

    @property
    def ends(self) -> tuple[float, float]:
        """The lowest and the highest value."""
        return self.low, self.high

    @property
    def _whole(self) -> bool:
        given = (self.low, self.high, self.value, self.step)
        return not self.log and all(isinstance(x, int | None) for x in given)

    def _accept(self, name: str, value: Any) -> float:
        if not self.low <= checks.number(name, value) <= self.high:
            raise ValueError(f"{name} must be from {self.low:g} to {self.high:g}, not {value}.")
        return value

    def _build(self) -> tuple[widgets.Widget, widgets.Widget]:
        value = self.low if self.value is None else self.value
        if self.log:
            low, high = math.log10(self.low), math.log10(self.high)
            step = self.step or (high - low) / 100
            shown = ".0f" if self.low >= 100 else ".3g"  # 10000, and not 1.00e+4
            slider = widgets.FloatLogSlider(
                value, min=low, max=high, step=step, readout_format=shown
            )
        elif self._whole:
            slider = widgets.IntSlider(value, min=self.low, max=self.high, step=self.step or 1)
        else:
            step = self.step or (self.high - self.low) / 100
            decimals = len(f"{step:.10f}".rstrip("0").partition(".")[2])
            slider = widgets.FloatSlider(
                value, min=self.low, max=self.high, step=step, readout_format=f".{decimals}f"
            )
        slider.layout = widgets.Layout(width="auto", flex="1")
        if not self.play:
            return slider, _row(self.label, self.unit, slider)
        buttons = _play_buttons(slider, self.frames_per_second or 5)
        return slider, _row(self.label, self.unit, *buttons, slider, wide=True)


@dataclass(frozen=True)
class Choice:
    """One of a few options; the first, unless `value` names another.

    Examples
    --------
    >>> Choice("Network", ["ring", "star"], value="star").ends
    ('ring', 'star')
    """

    label: str
    options: Sequence[Any]
    _: KW_ONLY
    value: Any = None

    def __post_init__(self) -> None:
        if isinstance(self.options, str) or len(self.options) == 0:
            raise ValueError(f"options must be a list of choices, not {self.options!r}.")
        if self.value is not None:
            self._accept("value", self.value)

    @property
    def ends(self) -> tuple[Any, ...]:
        """Every option."""
        return tuple(self.options)

    def _accept(self, name: str, value: Any) -> Any:
        return checks.choice(name, value, self.options)

    def _build(self) -> tuple[widgets.Widget, widgets.Widget]:
        menu = widgets.Dropdown(
            options=[(str(option), option) for option in self.options],
            value=self.options[0] if self.value is None else self.value,
            layout=widgets.Layout(width="auto", flex="1", margin="2px 16px 2px 2px"),
        )
        return menu, _row(self.label, "", menu)


@dataclass(frozen=True)
class Switches:
    """A row of on/off buttons. Its value is the tuple of the options that are on.

    Examples
    --------
    >>> Switches("Links", ["1-2", "1-3"], value=["1-2"]).ends
    ((), ('1-2', '1-3'))
    """

    label: str
    options: Sequence[Any]
    _: KW_ONLY
    value: Sequence[Any] = ()

    def __post_init__(self) -> None:
        self._accept("value", self.value)

    @property
    def ends(self) -> tuple[tuple[Any, ...], ...]:
        """All off, and all on."""
        return (), tuple(self.options)

    def _accept(self, name: str, value: Any) -> tuple[Any, ...]:
        on = [checks.choice(f"Each of {name}", option, self.options) for option in value]
        return tuple(option for option in self.options if option in on)

    def _build(self) -> tuple[widgets.Widget, widgets.Widget]:
        box = _SwitchBox(self.options, self._accept("value", self.value))
        return box, _row(self.label, "", box, wide=True)


Control: TypeAlias = Slider | Choice | Switches


class _SwitchBox(widgets.HBox):
    value = traitlets.Tuple()

    def __init__(self, options: Sequence[Any], value: tuple[Any, ...]) -> None:
        buttons = [
            widgets.ToggleButton(description=str(option), layout=widgets.Layout(width="auto"))
            for option in options
        ]
        super().__init__(buttons, layout=widgets.Layout(flex_flow="row wrap", flex="1"))
        self.options = list(options)
        for button in buttons:
            button.observe(self._read_buttons, "value")
        self.value = value

    def _read_buttons(self, change: Any) -> None:
        option = self.options[self.children.index(change.owner)]
        on = [x for x in self.value if x != option] + [option] * change.new
        self.value = tuple(x for x in self.options if x in on)

    @traitlets.observe("value")
    def _set_buttons(self, change: Any) -> None:
        for option, button in zip(self.options, self.children, strict=True):
            button.value = option in change.new
            button.button_style = "primary" if button.value else ""


def _play_buttons(slider: widgets.IntSlider, frames_per_second: float) -> list[widgets.Widget]:
    play = widgets.Play(slider.value, min=slider.min, max=slider.max, step=slider.step)
    play.interval, play.show_repeat = round(1000 / frames_per_second), False
    widgets.link((slider, "value"), (play, "value"))

    def one_step(button: widgets.Button) -> None:
        play.set_trait("playing" if play.has_trait("playing") else "_playing", False)  # 8, or 7
        slider.value += slider.step  # the slider stops at its end

    step = widgets.Button(icon="step-forward", tooltip="One step", layout={"width": "40px"})
    step.on_click(one_step)
    return [play, step]


def _row(label: str, unit: str, *children: widgets.Widget, wide: bool = False) -> widgets.Widget:
    small = f"<br><small>{html.escape(unit)}</small>" if unit else ""
    text = widgets.HTML(
        '<div class="tex2jax_ignore mathjax_ignore" style="line-height: 1.15">'
        f"{html.escape(label)}{small}</div>",
        layout=widgets.Layout(flex="0 0 150px"),
    )
    layout = widgets.Layout(flex="1 1 100%" if wide else "0 1 385px", align_items="center")
    return widgets.HBox([text, *children], layout=layout)
