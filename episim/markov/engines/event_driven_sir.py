"""Event-driven SIR (Kiss, Miller and Simon 2017): the next reaction method, cut down for speed.

When a case begins, draw how long it lasts, and when within that time it first sends the
infection down each link. Then take the earliest transmission in the queue, and do the same for
its target. Nobody falls ill twice, so nothing is taken back and no recovery is queued. This is
Dijkstra's algorithm, with random delays as the lengths of the links.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from episim.ensemble import Tick
from episim.markov.engines import stock
from episim.markov.engines.driver import Engine
from episim.markov.engines.node_lists import EVENTS, NOBODY, PHANTOMS, in_one_list
from episim.markov.engines.output import Output, changes
from episim.markov.engines.priority_queue import Entries, append, pop, push, with_room_for
from episim.markov.engines.rate_arrays import Rates
from episim.markov.engines.stock import Stock, is_stocked, take_wait
from episim.markov.rules import I, R, Rule, S
from episim.support.arrays import Floats, Integers
from episim.support.compiling import BUDGET, kernel, part, signed


class Outbreak(NamedTuple):
    """Everything that changes during a run."""

    due: Floats  # by node: the earliest transmission to it so far
    source: Integers  # by node: who sends that one
    coming: Entries  # a heap of transmissions, by their times and targets
    cases: Entries  # those that took place, in order
    ends: Floats  # when each of those cases recovers
    drawn: Integers  # how many transmissions were drawn, as an array of one
    periods: Stock  # with one row, or with none if recovery has a rate


class EventDrivenSIR(Engine):
    """SIR with one rate of infection, and one rate or waiting time of recovery for all."""

    def __init__(self, rates: Rates, waits: Sequence[Rule]) -> None:
        n, self.rates, self.waits = len(rates.recovery), rates, waits
        self.people = in_one_list(1, 3)  # for its counts and tally: nobody needs a list here
        self.placed: Integers = np.empty(0, dtype=np.int32)
        self.outbreak = Outbreak(
            due=np.full(n, np.inf),
            source=np.empty(n, dtype=np.int32),
            coming=with_room_for(n + len(rates.neighbours)),  # a link sends once at most
            cases=with_room_for(n),
            ends=np.empty(n),
            drawn=np.zeros(1, dtype=np.int64),
            periods=stock.empty_stock([1] * len(waits)),
        )

    def restart(self, nodes: Integers, states: Integers, tick: Tick) -> None:
        """Undo the last run, then put the given nodes in the given states."""
        _restart(self.outbreak, self.placed, nodes, states, self.people.counts)
        self.placed = nodes
        if self.waits:
            stock.discard(self.outbreak.periods)

    def share_done(self, out: Output) -> float:
        """Return how far the run has got, for the progress bar."""
        return self.outbreak.cases.length[0] / len(self.outbreak.due)

    def advance(self, out: Output, rng: np.random.Generator) -> None:
        """Go on for one budget of steps. The samples are all taken at the end."""
        outbreak = self.outbreak
        stock.refill(outbreak.periods, self.waits, rng)
        done = _spread(self.rates, outbreak, self.people.counts, self.people.tally, out, rng)
        if done and len(out.log) > 0:
            cases = outbreak.cases.length[0]
            node, ends = outbreak.cases.node[:cases], outbreak.ends[:cases]
            infections = changes(outbreak.cases.t[:cases], node, outbreak.source[node], I)
            recoveries = changes(ends, node, NOBODY, R)[np.argsort(node)]  # the order of any ties
            self.log += [infections[infections["cause"] != NOBODY], recoveries]


@kernel
def _spread(
    rates: Rates,
    outbreak: Outbreak,
    first: Integers,
    tally: Integers,
    out: Output,
    rng: np.random.Generator,
) -> bool:
    """Work through the queue for one budget. Say whether all up to the last sample is done."""
    pause = outbreak.cases.length[0] + outbreak.drawn[0] + BUDGET
    t_max, from_stock = out.times[-1], len(outbreak.periods.left) > 0
    while outbreak.coming.length[0] > 0 and outbreak.coming.t[0] <= t_max:
        if outbreak.cases.length[0] + outbreak.drawn[0] > pause or (
            from_stock and not is_stocked(outbreak.periods)
        ):
            return False
        t, node = pop(outbreak.coming)
        if t == outbreak.due[node]:  # else an earlier transmission got there first
            if from_stock:
                period = take_wait(outbreak.periods, 0)
            else:
                period = rng.standard_exponential() / rates.recovery[0]
            outbreak.ends[outbreak.cases.length[0]] = t + period
            append(outbreak.cases, t, node)
            _send(rates, outbreak, node, t, period, rng)
    _report(outbreak, first, tally, out)
    return True


@part
def _send(
    rates: Rates, outbreak: Outbreak, node: int, t: float, period: float, rng: np.random.Generator
) -> None:
    """Queue what a case sends between t and t + period."""
    link, end = signed(rates.offsets[node]), signed(rates.offsets[node + 1])
    mean_wait, per_period = 1 / rates.on_every_link, 1 / period
    while link < end:
        # Lay the links' periods end to end. One wait then skips all that stay silent.
        wait = rng.standard_exponential() * mean_wait
        if not wait * per_period < end - link:
            return
        silent = int(wait * per_period)
        target = rates.neighbours[np.uint64(link + silent)]
        arrival = t + max(wait - silent * period, 0)
        link += silent + 1
        outbreak.drawn[0] += 1
        if arrival < outbreak.due[target]:
            outbreak.due[target], outbreak.source[target] = arrival, node
            push(outbreak.coming, arrival, target)


@kernel
def _restart(
    outbreak: Outbreak, placed: Integers, nodes: Integers, states: Integers, first: Integers
) -> None:
    for touched in (outbreak.coming, outbreak.cases):
        for node in touched.node[: touched.length[0]]:
            outbreak.due[node] = np.inf
        touched.length[0] = 0
    for node in placed:
        outbreak.due[node] = np.inf
    first[:], outbreak.drawn[0] = 0, 0
    for k, node in enumerate(nodes):
        first[states[k]] += 1
        if states[k] == R:
            outbreak.due[node] = -np.inf  # nothing can come earlier
        else:
            outbreak.due[node], outbreak.source[node] = 0, NOBODY
            append(outbreak.coming, 0.0, node)


@part
def _report(outbreak: Outbreak, first: Integers, tally: Integers, out: Output) -> None:
    """Write the samples and the outcome of a run that began with the counts `first`."""
    n_cases, times, counts, at = outbreak.cases.length[0], out.times, out.counts, out.cursor[0]
    counts[R, :], last_end, recovered = 0, 0.0, 0
    for end in outbreak.ends[:n_cases]:
        last_end = max(last_end, end)
        if end <= times[-1]:
            counts[R, np.searchsorted(times, end)] += 1
    for sample, t in enumerate(times):
        ever_ill = np.searchsorted(outbreak.cases.t[:n_cases], t, side="right")
        recovered += counts[R, sample]
        counts[S, sample] = len(outbreak.due) - first[R] - ever_ill
        counts[I, sample] = ever_ill - recovered
        counts[R, sample] = first[R] + recovered
    at.sample, at.cases = len(times), n_cases - first[I]
    at.end = last_end if recovered == n_cases else np.nan
    tally[EVENTS], tally[PHANTOMS] = at.cases + recovered, outbreak.drawn[0] - at.cases
