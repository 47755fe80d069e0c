"""Who starts in which compartment: from what the user wrote to node numbers.

Every model, theory and sweep reads `infected`, `immune` and `states` here.
"""

import itertools
import numbers
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from episim.networks.labels import node_numbers
from episim.networks.network import Network
from episim.support import checks
from episim.support.arrays import Floats, Integers

Nodes: TypeAlias = int | Iterable[Hashable]  # how many, or which, or "hub"
States: TypeAlias = Mapping[Any, str] | Sequence[str] | np.ndarray  # or a pandas Series
Draw: TypeAlias = Callable[[np.random.Generator], list[Integers]]  # the nodes of each group


class Group(NamedTuple):
    """Those who start in one compartment."""

    compartment: int
    named: Integers
    drawn: int  # how many more to draw at random


class Start:
    """The state at time zero. By default, one random case.

    `names` are the model's compartments. Everyone starts in the first, and `places` gives
    the positions of the two in which `infected` and `immune` put their nodes.
    """

    def __init__(
        self,
        infected: Nodes | None = None,
        infected_fraction: float | None = None,
        immune: Nodes | None = None,
        states: States | None = None,
        names: Sequence[str] = "SIR",
        places: tuple[int, int] = (1, 2),
    ) -> None:
        if infected is not None and infected_fraction is not None:
            raise TypeError("Give either infected or infected_fraction, not both.")
        if states is not None and any(x is not None for x in (infected, infected_fraction, immune)):
            raise TypeError("states says where everyone starts, so leave out infected and immune.")
        if infected_fraction is not None:
            infected_fraction = checks.probability("infected_fraction", infected_fraction)
        self.fraction, self.names, self.places = infected_fraction, list(names), places
        self.infected = _count_or_labels("infected", 1 if infected is None else infected)
        self.immune = _count_or_labels("immune", 0 if immune is None else immune)
        self.states = None if states is None else _labels_and_places(states, self.names)
        self.has_immune = immune is not None or bool(self.states and places[1] in self.states[1])

    def groups(self, network: Network) -> list[Group]:
        """Return those who do not start in the first compartment: the cases, then the immune."""
        if self.states:
            place = _place_of_each(*self.states, network)
            return [Group(k, np.flatnonzero(place == k), 0) for k in range(1, len(self.names))]
        infected = self.infected if self.fraction is None else self._count_on(network)
        cases = Group(self.places[0], *_named_and_drawn("infected", infected, network))
        immune = Group(self.places[1], *_named_and_drawn("immune", self.immune, network))
        for node in np.intersect1d(cases.named, immune.named, assume_unique=True)[:1]:
            raise ValueError(
                f"The node {network.labels[node]!r} is in both infected and immune. "
                "A case cannot be immune."
            )
        _check_room(len(cases.named) + cases.drawn, len(immune.named) + immune.drawn, len(network))
        return [cases, immune]

    def chances(self, network: Network) -> Floats:
        """Return each node's chance of starting in each compartment, which has a row."""
        groups, chances = self.groups(network), np.zeros((len(self.names), len(network)))
        free = max(len(network) - sum(len(group.named) for group in groups), 1)
        chances[0] = (free - sum(group.drawn for group in groups)) / free
        for group in groups:
            chances[group.compartment] += group.drawn / free
        for group in groups:
            chances[:, group.named] = np.eye(len(chances))[:, [group.compartment]]
        return chances

    def on(self, network: Network) -> Draw:
        """Return a function that draws the nodes of each of `groups` for a run."""
        return drawing(self.groups(network), len(network))

    def _count_on(self, network: Network) -> int:
        assert self.fraction is not None
        cases = round(self.fraction * len(network))
        if cases == 0 and self.fraction > 0:
            raise ValueError(
                f"infected_fraction={self.fraction:g} of {len(network):,} nodes rounds to no "
                "case at all. Raise it, or give infected=1."
            )
        return cases


def drawing(groups: list[Group], n: int) -> Draw:
    """Return a function that draws the nodes of each group, out of n, for a run."""
    named, ends = [x.named for x in groups], list(itertools.accumulate(x.drawn for x in groups))
    if ends[-1] == 0:
        return lambda rng: named
    free, taken = np.arange(n, dtype=np.int32), np.concatenate(named)
    free = np.delete(free, taken) if len(taken) else free
    parts = [slice(end - group.drawn, end) for end, group in zip(ends, groups, strict=True)]

    def draw(rng: np.random.Generator) -> list[Integers]:
        if ends[-1] == 1:  # the same draw; `choice` would cost a tenth of a run that dies young
            drawn = free[rng.integers(len(free)), None]
        else:
            drawn = free[rng.choice(len(free), ends[-1], replace=False)]
        if len(taken) == 0:
            return [drawn[part] for part in parts]
        return [np.concatenate([x, drawn[part]]) for x, part in zip(named, parts, strict=True)]

    return draw


def _count_or_labels(name: str, value: Any) -> int | str | list[Hashable]:
    if isinstance(value, str) and value == "hub":
        return value
    if isinstance(value, numbers.Integral):
        return checks.count(name, value)
    if _gives_a_value_by_node(value):
        raise TypeError(
            f"{name} must list node labels, but this {type(value).__name__} gives a value for each "
            "node. List those that you mean, as in [node for node, x in values.items() if x]. "
            "A model in continuous time also takes states={node: compartment}."
        )
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        return list(value)
    advice = f" For that one node, write [{value!r}]." if isinstance(value, str) else ""
    if name == "infected" and isinstance(value, float) and 0 < value < 1:
        advice = f" For a share of the nodes, write infected_fraction={value}."
    raise TypeError(
        f"{name} must be a count (an int), a list of node labels or 'hub', "
        f"not {checks.show(value)}.{advice}"
    )


def _gives_a_value_by_node(value: Any) -> bool:
    if isinstance(value, Mapping):  # networkx's views, such as G[0], are its way to list nodes
        return not type(value).__module__.startswith("networkx.")
    if isinstance(value, pd.Series):  # a column of labels is a list, and a measure of ours is not
        return value.index.name == "node"
    return isinstance(value, pd.DataFrame)


def _named_and_drawn(
    name: str, nodes: int | str | list[Hashable], network: Network
) -> tuple[Integers, int]:
    if isinstance(nodes, int):
        return np.empty(0, dtype=np.int32), nodes
    if isinstance(nodes, str):  # the hub: the first of the nodes with the most links out
        return np.array([np.diff(network.offsets).argmax()], dtype=np.int32), 0
    if _is_mask(nodes, len(network)):
        raise ValueError(
            f"{name} must list node labels, but {checks.show(nodes)} looks like a mask, with a "
            "value for each node. Write [node for node, x in zip(nodes, mask) if x]."
        )
    # Sorted, because the order of a set differs from one Python process to the next.
    return np.unique(node_numbers(network, nodes, name)), 0


def _is_mask(values: list[Any], n: int) -> bool:
    """Recognise True and False, or more zeros and ones than a list of labels would repeat."""
    if not all(isinstance(x, numbers.Real | np.bool_) and x in (0, 1) for x in values):
        return False
    repeats = len(set(values)) < len(values) and (len(values) == n or len(values) > 8)
    return repeats or any(isinstance(x, bool | np.bool_) for x in values)


def _labels_and_places(states: Any, names: list[str]) -> tuple[list[Hashable] | None, Integers]:
    """Return the nodes named, or None for all in order, and the position of each compartment."""
    labels = None
    if isinstance(states, Mapping | pd.Series):
        labels, states = [*states.keys()], [state for _, state in states.items()]
        if len(set(labels)) < len(labels):
            raise ValueError("states lists a node twice. Give each node one compartment.")
    listed = isinstance(states, Iterable) and not isinstance(states, str | set | pd.DataFrame)
    if not listed or getattr(states, "ndim", 1) != 1:
        raise TypeError(
            f"states must be a dict from node to compartment, such as {{0: {names[1]!r}}}, or one "
            f"row of runs.states, such as runs.states[-1], not {checks.show(states)}."
        )
    states = states.tolist() if isinstance(states, np.ndarray) else list(states)
    place = {name: k for k, name in enumerate(names)}
    places = np.array([place.get(x, -1) if isinstance(x, str) else -1 for x in states], np.int8)
    for k in np.flatnonzero(places < 0)[:1]:
        checks.choice("Each value in states", checks.show(states[k]).strip("'"), names)
    return labels, places


def _place_of_each(labels: list[Hashable] | None, places: Integers, network: Network) -> Integers:
    if labels is not None:
        everyone = np.zeros(len(network), dtype=np.int8)
        everyone[node_numbers(network, labels, "states")] = places
        return everyone
    if len(places) != len(network):
        raise ValueError(
            f"states has {len(places):,} values, but there are {len(network):,} nodes. "
            "Give one for each, in their order, or a dict from node to compartment."
        )
    return places


def _check_room(cases: int, immune: int, n: int) -> None:
    if cases + immune > n:
        asked = f"infected asks for {cases:,} nodes" + f" and immune for {immune:,}" * (immune > 0)
        raise ValueError(
            f"{asked}, but the network has only {n:,}. "
            "A number is a count; to name a node, put its label in a list."
        )
