"""Uniformisation (Jensen 1953) for SIS, while many are infected.

Give each node a Poisson process at the rate of recovery, and each link, in each direction,
one at the rate of infection, as in `graphical.py`, but draw every event of them. An
event at a node cures it, and one on a link passes on the infection if it can. Most events
are phantoms. But none depends on the state, so we draw hundreds at once, and each costs
about a tenth of a step of composition and rejection.
"""

from typing import Any, NamedTuple

import numpy as np

from episim.markov.engines.node_lists import EVENTS, NOBODY, PHANTOMS, Population
from episim.markov.engines.output import ONLY_RULE, Output, log_change, take_samples
from episim.markov.engines.rate_arrays import Rates
from episim.markov.rules import I, S
from episim.support import checks
from episim.support.arrays import Floats, Integers
from episim.support.compiling import BUDGET, kernel, part, signed

BATCH = 256  # events


class Processes(NamedTuple):
    """The Poisson processes, and a batch of their events."""

    ends: Integers  # by process, nodes first: sender * 2**32 + target. A node is both
    recovery: float
    infection: float
    draws: Floats  # by event: the whole part is the process, and the fraction serves for the wait
    pairs: Integers  # by event: the ends of that process


def processes_of(rates: Rates) -> Processes:
    """List the processes, for one rate of recovery and one of infection."""
    n_processes = len(rates.recovery) + len(rates.neighbours)
    checks.memory("A process for every link", 8 * n_processes, 'Use method="rejection".')
    ends = np.empty(n_processes, dtype=np.int64)
    _list_ends(rates.offsets, rates.neighbours, ends)
    batch = np.empty(BATCH), np.empty(BATCH, dtype=np.int64)
    return Processes(ends, rates.recovery[0], rates.on_every_link, *batch)


@kernel
def _list_ends(offsets: Integers, neighbours: Integers, ends: Integers) -> None:
    n = len(offsets) - 1
    for node in range(n):
        ends[node] = (node << 32) + node
        for link in range(offsets[node], offsets[node + 1]):
            ends[n + link] = (node << 32) + signed(neighbours[link])


@kernel
def advance(
    processes: Processes, people: Population, few: int, out: Output, rng: np.random.Generator
) -> None:
    """Run until the last sample, the end of the budget, or only `few` are infected."""
    at, batch = out.cursor[0], len(processes.draws)
    for _ in range(BUDGET // batch):
        total = draw_batch(processes, len(people.state), rng)
        end = at.t + rng.standard_gamma(batch) / total  # a sum of exponential waits
        if end < out.times[at.sample] and len(out.log) == 0:  # only their order matters
            at.cases += apply(processes.pairs, people)
        elif _apply_one_by_one(processes, people, end, out):
            return
        at.t = end
        if people.counts[I] <= few:
            return


@part
def draw_batch(processes: Processes, n: int, rng: np.random.Generator) -> float:
    """Draw whose the next events are, and return the rate of events."""
    of_nodes, last = n * processes.recovery, len(processes.ends) - 1
    total = of_nodes + (len(processes.ends) - n) * processes.infection
    per_node, per_link = 1 / processes.recovery, 1 / processes.infection
    draws = processes.draws
    for k in range(len(draws)):  # three plain loops, whose rounds the processor can overlap
        draws[k] = rng.random()
    for k in range(len(draws)):
        u = draws[k] * total
        draws[k] = min(u, of_nodes) * per_node + max(u - of_nodes, 0.0) * per_link
    for k in range(len(draws)):
        processes.pairs[k] = processes.ends[np.uint64(min(int(draws[k]), last))]
    return total


@part
def apply(pairs: Integers, people: Population) -> int:
    """Let some events act, and return how many infected someone."""
    state, caught, cured = people.state, 0, 0
    for k in range(len(pairs)):
        # Arithmetic stands in for `if`, whose outcome the processor could not guess.
        sender, target = _unpack(pairs[k])
        catches = signed((state[sender] == I) & (state[target] == S))
        recovers = signed((sender == target) & (state[target] == I))
        state[target] += catches - recovers
        caught, cured = caught + catches, cured + recovers
    people.counts[I] += caught - cured
    people.counts[S] -= caught - cured
    people.tally[EVENTS] += caught + cured
    people.tally[PHANTOMS] += len(pairs) - caught - cured
    return caught


@part
def _apply_one_by_one(processes: Processes, people: Population, end: float, out: Output) -> bool:
    """Give each event of the batch its time as well. Say whether the last sample is taken."""
    at, waits, in_all = out.cursor[0], processes.draws, 0.0
    for k, draw in enumerate(waits):
        waits[k] = -np.log(1 - (draw - int(draw)))
        in_all += waits[k]
    scale = (end - at.t) / in_all  # the proportions of exponential waits owe nothing to their sum
    for k, wait in enumerate(waits):
        at.t += wait * scale
        if out.times[at.sample] <= at.t and take_samples(people.counts, out):
            return True
        before, (sender, target) = people.counts[I], _unpack(processes.pairs[k])
        at.cases += apply(processes.pairs[k : k + 1], people)
        if len(out.log) > 0 and people.counts[I] != before:
            cause = NOBODY if sender == target else signed(sender)
            log_change(out, target, people.state[target], cause, ONLY_RULE)
    return False


@part
def _unpack(pair: int) -> tuple[Any, Any]:
    return np.uint32(pair >> 32), np.uint32(pair & 0xFFFFFFFF)
