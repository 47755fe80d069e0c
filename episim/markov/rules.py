"""A model's rules: how they are written, and what follows from them before any run."""

import functools
import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from episim.markov.timing import Timing, is_constant, is_instant, is_wait, rates_of
from episim.support import checks

S, I, R = range(3)
NAME = r"\s*(\w+)\s*"
PATTERN = re.compile(rf"{NAME}(?:\+{NAME})?(?:->|→){NAME}(?:\+{NAME})?")


class Rule(NamedTuple):
    """One way to change compartment, by the compartments' places in their list."""

    old: int
    new: int
    cause: int | None  # the compartment of the neighbour that brings it about
    timing: Timing  # if there is a cause, a rate is a factor on each link's own
    text: str


class SIRSForm(NamedTuple):
    """The constant rates of rules that are those of SI, SIS, SIR or SIRS."""

    infection: float
    recovery: Any
    waning: Any
    after_recovery: int  # S or R


def parse(text: Any, timing: Timing, names: Sequence[str]) -> Rule:
    """Read a rule such as "E -> I" or "S + I -> E + I"."""
    match = PATTERN.fullmatch(text) if isinstance(text, str) else None
    if not match or (match[2] is None) != (match[4] is None):
        raise ValueError(f'A rule looks like "I -> R" or "S + I -> I + I", not {text!r}.')
    before, after = (
        [names.index(checks.choice(f"Each name in {text!r}", x, names)) for x in side if x]
        for side in (match.group(1, 2), match.group(3, 4))
    )
    if sorted(before) == sorted(after):
        raise ValueError(f"The rule {text!r} changes no count.")
    if len(before) == 1:
        return Rule(before[0], after[0], None, timing, text)
    for cause in (1, 0):
        if before[cause] == after[cause]:
            return Rule(before[1 - cause], after[1 - cause], before[cause], timing, text)
    advice = "Only one may; the other is the cause."
    if set(before) & set(after):
        swapped = f"{match[1]} + {match[2]} -> {match[4]} + {match[3]}"
        advice += f" Each node keeps its place, so perhaps you mean {swapped!r}."
    raise ValueError(f"In {text!r} both nodes change. {advice}")


class Rules(NamedTuple):
    """All the rules of a model. Everyone starts in compartment 0 unless told otherwise."""

    names: Sequence[str]  # of the compartments
    each: Sequence[Rule]
    first_cases: int  # the compartment where `infected=` puts its nodes
    immune_in: int

    def leads_to(self, by: Callable[[Rule], Any] = lambda rule: True) -> np.ndarray:
        """Return [a, b]: whether a node can go from a to b by one or more of the chosen rules."""
        return _paths(len(self.names), tuple(rule[:2] for rule in filter(by, self.each))).copy()

    def infected(self) -> np.ndarray:
        """Mark the compartments whose nodes are infectious or will become so: E and I in SEIR."""
        return _infected(len(self.names), tuple(x[:3] for x in self.each), self.first_cases).copy()

    def infections(self) -> list[Rule]:
        """Return the rules by which an infected neighbour makes a new case."""
        infected = self.infected()
        entries = (rule for rule in self.each if infected[rule.new] > infected[rule.old])
        return [rule for rule in entries if rule.cause is not None and infected[rule.cause]]

    def sirs_form(self) -> SIRSForm | None:
        """Recognise the rules for which there are algorithms of their own."""
        given = {rule[:3]: rule.timing for rule in self.each if is_constant(rule.timing)}
        if len(given) < len(self.each) or len(self.names) > 3 or self.first_cases != I:
            return None
        after = R if (I, R, None) in given else S
        infection = given.pop((S, I, I), None)
        recovery, waning = given.pop((I, after, None), 0.0), given.pop((R, S, None), 0.0)
        if given or not isinstance(infection, float):
            return None
        return SIRSForm(infection, recovery, waning, after)

    def check_constant(self, tool: str) -> None:
        """Refuse a schedule or a waiting time, for a tool that needs constant rates."""
        for rule in self.each:
            if is_wait(rule.timing):
                raise ValueError(
                    f"{tool} needs constant rates, and {rule.text!r} has a waiting time. Use "
                    "simulate, or stages: k compartments in a row, each left at the rate k / mean, "
                    "give a gamma wait of shape k."
                )
            if not is_constant(rule.timing):
                raise ValueError(
                    f"{tool} needs constant rates, and {rule.text!r} has a Schedule. Use simulate "
                    "or theory.well_mixed, or take the schedule's rates one at a time."
                )

    def check_no_instant_loop(self) -> None:
        """Refuse rules that could change a node without end, while no time passes."""
        for k in np.flatnonzero(self.leads_to(lambda rule: is_instant(rule.timing)).diagonal())[:1]:
            raise ValueError(
                f"Waiting times of zero lead from {self.names[k]} back to {self.names[k]}, so time "
                "would never pass. Make one of them longer."
            )

    def check_ending(self) -> None:
        """Refuse rules under which an outbreak need not end."""
        infected, paths = self.infected(), self.leads_to(can_act)
        self._check_exits("an outbreak never ends", self.each)
        for k in np.flatnonzero(paths.diagonal() & (infected | self._imports())).tolist():
            if not (infected[k] and infected[paths[k] & paths[:, k]].all()):  # else a mere relapse
                raise ValueError(
                    f"A node can come back to {self.names[k]} again and again, so an outbreak "
                    "need not end. Use simulate with a t_max, or quasi_stationary."
                )

    def check_recurrent(self) -> None:
        """Refuse rules that have no quasi-stationary state."""
        self.check_constant("The quasi-stationary state")
        infected, paths = self.infected(), self.leads_to(can_act)
        self._check_exits("it never dies out", [rule for rule in self.each if rule.cause is None])
        if self._imports():
            raise ValueError("Cases arise with no neighbour, so it never dies out. Use simulate.")
        if not (paths[self.first_cases] & ~infected & paths[:, infected].any(axis=1)).any():
            raise ValueError(
                "This model has no quasi-stationary state, because immunity never wanes. Use SIS, "
                "ContactProcess, SIRS with waning above 0, or a Model that can infect a node twice."
            )

    def _imports(self) -> bool:
        """Say whether a case can arise while there is none."""
        infected, spread = self.infected(), {rule.text for rule in self.infections()}
        entries = (rule for rule in self.each if infected[rule.new] > infected[rule.old])
        return any(rule.text not in spread and can_act(rule) for rule in entries)

    def _check_exits(self, consequence: str, rules: Sequence[Rule]) -> None:
        sure = {rule.text for rule in rules if rates_of(rule.timing, lasting=True).min() > 0}
        infected, paths = self.infected(), self.leads_to(lambda rule: rule.text in sure)
        for k in np.flatnonzero(infected & ~paths[:, ~infected].any(axis=1))[:1]:
            raise ValueError(
                f"A case can stay infected for good once in {self.names[k]}, as when a recovery "
                f"rate is 0, so {consequence}. Use simulate."
            )


@functools.lru_cache
def _infected(n: int, rules: tuple[tuple[int, int, Any], ...], first_cases: int) -> np.ndarray:
    alone = tuple((old, new) for old, new, cause in rules if cause is None and S not in (old, new))
    ripens = _paths(n, alone) | np.eye(n, dtype=bool)
    caused = [(old, new, cause) for old, new, cause in rules if cause not in (None, S)]
    infectious = {first_cases}
    infectious |= {cause for old, new, cause in caused if old == S and ripens[new, cause]}
    for _ in range(n):  # whoever makes a new case is infectious too
        marked: Any = ripens[:, list(infectious)].any(axis=1)
        infectious |= {cause for old, new, cause in caused if marked[new] > marked[old]}
    return marked


@functools.lru_cache
def _paths(n: int, steps: tuple[tuple[int, int], ...]) -> np.ndarray:
    paths = np.zeros((n, n), dtype=bool)
    for old, new in steps:
        paths[old, new] = True
    for via in range(n):  # Warshall's algorithm
        paths |= np.outer(paths[:, via], paths[via])
    return paths


def can_act(rule: Rule) -> bool:
    """Say whether a rule is switched on. Infection counts even at 0, where a scan may begin."""
    return rule.cause is not None or rates_of(rule.timing).max() > 0
