"""The explorer of lesson 11: the rubella automaton, by network, place and ages."""

import functools
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from episim.discrete.node_ages import GaussianAges
from episim.discrete.rubella import Rubella
from episim.explore.controls import Choice, Control, Slider
from episim.explore.panel import Panel, Update
from episim.files import datasets
from episim.networks.network import Network
from episim.networks.recipes import barabasi_albert, erdos_renyi, watts_strogatz
from episim.runs import Runs
from episim.support.arrays import Floats
from episim.support.style import COLOURS, legend_label

NODES, STEPS = 2500, 40
YEARS = np.arange(81)
BANDS = np.arange(0, 81, 5)  # the last one holds everyone from 75 up

PLACES = {"Caieiras": "caieiras", "Huixquilucan": "huixquilucan", "Finland": "finland", "UK": "uk"}
COUNTRIES = {"Brazil": "brazil", "Mexico": "mexico", "Finland": "finland", "UK": "uk"}
CHILDREN = "Children, about 7"
REWIRING = {"Ring": 0, "Watts–Strogatz, p = 0.1": 0.1, "Watts–Strogatz, p = 0.5": 0.5}
KINDS = ["Erdős–Rényi", *REWIRING, "Barabási–Albert"]
DEGREES = [2, 4, 8, 12, 22, 50, 100, 250, 1250]


class Outbreak(NamedTuple):
    """One recorded run, and its people and cases in each band of ages."""

    run: Runs
    by_age: pd.DataFrame
    setting: str


def rubella() -> Panel:
    """Return the panel that shows the contact surface, the curves and the cases by age.

    One control sets the mean degree of any kind of network, through its p, k or m.
    Nobody dies, as in the thesis's comparison of places.

    Examples
    --------
    >>> panel = rubella()
    >>> panel.set(recovery=1, first=10)
    >>> int(panel.result.by_age.infected.sum())
    250
    """
    populations = {name: datasets.ages(country) for name, country in COUNTRIES.items()}
    populations[CHILDREN] = GaussianAges(mean=7, variance=2)
    network_of = functools.lru_cache(2)(_network)

    def outbreak(
        kind: str, degree: int, place: str, ages: str, first: int, recovery: float, rng: int
    ) -> Outbreak:
        network, setting = network_of(kind, degree, rng)
        run = Rubella(PLACES[place], recovery).simulate(
            network,
            ages=populations[ages],
            t_max=STEPS,
            infected_fraction=first / 100,
            record=True,
            rng=rng,
        )
        age, ill = np.minimum(run.individuals.age, BANDS[-1]), run.individuals.infections > 0
        counts = {"people": age, "infected": age[ill]}
        table = {name: np.histogram(values, BANDS)[0] for name, values in counts.items()}
        setting += f", ⟨k⟩ = {2 * network.n_links / NODES:,.0f}"
        return Outbreak(run, pd.DataFrame(table, BANDS[:-1]), setting)

    controls: dict[str, Control] = {
        "kind": Choice("Network", KINDS),
        "degree": Choice("Mean degree ⟨k⟩", DEGREES, value=12),
        "place": Choice("Contacts of", list(PLACES)),
        "ages": Choice("Ages of", list(populations)),
        "first": Slider("Initial cases", 1, 95, value=10, unit="% of the nodes"),
        "recovery": Slider(
            "Recovery q", 0.05, 1, value=0.5, step=0.05, unit="probability per visit"
        ),
    }
    return Panel(outbreak, controls, drawing=_draw, size=(780, 340))


def _network(kind: str, degree: int, rng: int) -> tuple[Network, str]:
    if kind in REWIRING:
        return watts_strogatz(NODES, degree, REWIRING[kind], rng=rng), f"k = {degree}"
    if kind == "Barabási–Albert":
        return barabasi_albert(NODES, degree // 2, rng=rng), f"m = {degree // 2}"
    p = degree / (NODES - 1)
    return erdos_renyi(NODES, p, rng=rng), f"p = {p:.2g}"


def _surface(model: Rubella) -> Floats:
    return model.infection_chance(YEARS[:, None], YEARS)


def _draw(figure: Figure) -> Update:
    plan, chart, bars = (figure.add_axes((x, 0.14, 0.25, 0.574)) for x in (0.07, 0.4, 0.74))
    surface = plan.imshow(
        _surface(Rubella()), origin="lower", vmin=0, vmax=1, cmap="viridis_r", animated=True
    )
    plan.set(xlabel="age of the case (years)", ylabel="age of the neighbour (years)")
    scale = figure.add_axes((0.07, 0.735, 0.25, 0.025))
    figure.colorbar(
        surface, scale, location="top", ticks=[0, 0.5, 1], label="probability of infection P"
    )

    above: dict[str, Any] = {
        "loc": "lower left",
        "bbox_to_anchor": (-0.05, 1),
        "fontsize": 9,
        "labelspacing": 0.2,
    }
    chart.set(xlim=(0, STEPS), ylim=(0, 1), xlabel="time (steps)", ylabel="fraction of the nodes")
    curves = {name: chart.plot([], [], color=COLOURS[name], animated=True)[0] for name in "SIR"}
    chart.legend(curves.values(), map(legend_label, "SIR"), **above)

    bars.set(xlim=(0, BANDS[-1]), ylim=(0, 1), xlabel="age (years)", ylabel="fraction")
    blank = np.zeros(len(BANDS) - 1)
    caught = bars.stairs(blank, BANDS, fill=True, color=COLOURS["I"], animated=True)
    living = bars.stairs(blank, BANDS, color="black", linewidth=1.3, animated=True)
    bars.legend([caught, living], ["attack rate", "fraction of the people"], **above)
    caption = figure.text(0.5, 0.94, "", ha="center", animated=True)

    def update(result: Outbreak) -> None:
        run, table = result.run, result.by_age
        surface.set_data(_surface(run.model))
        for name, curve in curves.items():
            curve.set_data(run.t, run[name][0] / NODES)
        caught.set_data(table.infected / np.maximum(table.people, 1))
        living.set_data(table.people / NODES)
        caption.set_text(
            f"{NODES:,} nodes, {result.setting}:  peak prevalence {run['I'].max() / NODES:.2f} "
            f"at step {run['I'].argmax()};  {table.infected.sum() / NODES:.0%} infected "
            f"by step {STEPS}"
        )

    return update
