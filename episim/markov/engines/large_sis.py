"""SIS on a large network: the graphical construction, or uniformisation while many are ill."""

import functools

import numpy as np

from episim.ensemble import Tick
from episim.markov.engines import graphical, uniformisation
from episim.markov.engines.driver import Engine
from episim.markov.engines.graphical import IMMUNE, NO_SPELL, Workspace
from episim.markov.engines.node_lists import EVENTS, NOBODY, PHANTOMS, Population, in_one_list
from episim.markov.engines.output import Output, changes
from episim.markov.engines.rate_arrays import Rates
from episim.markov.rules import I, R, S
from episim.support.arrays import Integers
from episim.support.compiling import BUDGET, kernel, part

MANY, FEW = 0.18, 0.15  # the prevalences at which we change to uniformisation, and back


class LargeSIS(Engine):
    """SIS or the contact process. The future hangs on the state alone, so we change at will."""

    def __init__(self, rates: Rates) -> None:
        n, self.rates, self.workspace = len(rates.recovery), rates, graphical.prepare(rates)
        self.people, self.immune = in_one_list(n, 3), np.empty(0, dtype=np.int32)
        self.uniformised = False  # and then `people.state` marks the cases, in place of the spells
        # With more cases than events in a batch, the infection cannot die out within one.
        self.many, self.few = (max(int(x * n), uniformisation.BATCH) for x in (MANY, FEW))
        if not rates.on_every_link > 1e-100:
            self.many = n

    def restart(self, nodes: Integers, states: Integers, tick: Tick) -> None:
        """Undo the last run, then put the given nodes in the given states."""
        people, latest, cases = self.people, self.workspace.latest, nodes[states == I]
        if self.uniformised:
            people.state[:] = S
        if len(self.immune) or len(cases) < len(nodes):
            people.state[self.immune], latest[self.immune] = S, NO_SPELL
            self.immune = nodes[states == R]
            people.state[self.immune], latest[self.immune] = R, IMMUNE
        people.counts[:] = len(latest) - len(cases) - len(self.immune), len(cases), len(self.immune)
        self._list(cases)

    def advance(self, out: Output, rng: np.random.Generator) -> None:
        """Go on until the last sample, or for one budget of steps."""
        self.choose_algorithm(self.many)
        if self.uniformised:
            uniformisation.advance(self.processes, self.people, self.few, out, rng)
            return
        window = self.workspace.window[0]
        if len(out.log) > 0 and window["width"] > 0 and window["done"] == window["found"]:
            self._log_window(out.cursor[0]["t"])
        self.workspace = graphical.with_room(self.workspace)
        _advance(self.rates, self.workspace, self.people, self.many, out, rng)

    def choose_algorithm(self, many: int) -> None:
        """Change to uniformisation if over `many` are infected, and back if few are."""
        people, window = self.people, self.workspace.window[0]
        if self.uniformised and people.counts[I] <= self.few:
            cases = np.flatnonzero(people.state == I)
            people.state[cases] = S
            self._list(cases)
        elif not self.uniformised and window["first"] > many and window["width"] == 0:
            people.state[self.workspace.spells.node[: window["first"]]] = I
            people.counts[S] += people.counts[I] - window["first"]
            people.counts[I], self.uniformised = window["first"], True

    def _list(self, cases: Integers) -> None:
        self.workspace.spells.node[: len(cases)], self.uniformised = cases, False
        self.workspace.window[0] = 0, np.nan, len(cases), len(cases), 0, 0

    def _log_window(self, opened: float) -> None:
        window = self.workspace.window[0]
        node, start, end, source, _ = (x[: window["found"]] for x in self.workspace.spells)
        goes_on = np.isin(node + 1j * end, node + 1j * start)  # two numbers in one entry
        new, over = source != NOBODY, (end <= window["width"]) & ~goes_on
        self.log.append(changes(opened + start[new], node[new], source[new], I))
        self.log.append(changes(opened + end[over], node[over], NOBODY, S))

    @functools.cached_property
    def processes(self) -> uniformisation.Processes:
        """What uniformisation draws from. It is large, so it is made only when needed."""
        return uniformisation.processes_of(self.rates)


@kernel
def _advance(
    rates: Rates,
    workspace: Workspace,
    people: Population,
    many: int,
    out: Output,
    rng: np.random.Generator,
) -> None:
    """Go window by window, until the last sample, the end of the budget, or `many` are ill."""
    at, window, spent = out.cursor[0], workspace.window[0], 0
    if np.isnan(window.ahead):
        window.ahead = rng.standard_exponential()
    while spent < BUDGET and at.sample < len(out.times):
        if window.width == 0:
            if window.first > many:
                return
            if window.first == 0:
                window.width = np.inf  # nothing more can happen
            else:
                graphical.open_window(workspace, rng)
        unexplored = window.done < window.found
        if unexplored and (not graphical.explore(rates, workspace, rng) or len(out.log) > 0):
            return  # in a recorded run, for Python to read the spells
        spent += window.found + window.arrows
        _report(workspace, people, out)
        graphical.close_window(workspace)


@part
def _report(workspace: Workspace, people: Population, out: Output) -> None:
    """Take the samples that fall within an explored window, and bring the counts up to date."""
    at, window, counts = out.cursor[0], workspace.window[0], people.counts
    while at.sample < len(out.times) and out.times[at.sample] - at.t < window.width:
        ill = graphical.n_infected_at(workspace, max(out.times[at.sample] - at.t, 0.0))
        out.counts[S, at.sample] = counts[S] + counts[I] - ill
        out.counts[I, at.sample], out.counts[R, at.sample] = ill, counts[R]
        at.sample += 1
    span = min(window.width, max(out.times[-1] - at.t, 0.0))
    ill, caught = (
        graphical.n_infected_at(workspace, span),
        graphical.n_infections_by(workspace, span),
    )
    people.tally[EVENTS] += 2 * caught + counts[I] - ill
    people.tally[PHANTOMS] += window.arrows - graphical.n_infections_by(workspace, window.width)
    if ill == 0 < counts[I]:
        at.end = at.t + span
    counts[S], counts[I] = counts[S] + counts[I] - ill, ill
    at.t, at.cases, window.arrows = at.t + span, at.cases + caught, 0
