"""The quasi-stationary method's loop for each engine: on extinction, jump to a stored state.

Each runs to the end of the batch or of its budget, and adds to `time_with[n]` the time spent
with n infected.
"""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from episim.markov.engines import graphical, uniformisation
from episim.markov.engines.next_reaction import event_queue
from episim.markov.engines.next_reaction import loop as next_reaction
from episim.markov.engines.node_lists import (
    EVENTS,
    NOBODY,
    UPKEEP,
    Method,
    Population,
    effort,
    make_all_susceptible,
    move,
    tally_miss,
)
from episim.markov.engines.quasi_stationary.memory import Memory, any_row, entry, n_entries, store
from episim.markov.engines.rate_arrays import Rates
from episim.markov.rules import I, S
from episim.support.arrays import Floats
from episim.support.compiling import BUDGET, kernel, part, record_type, signed

CURSOR = record_type(
    [
        ("left", "f8"),  # the time left in this batch
        ("storing", "f8"),  # the rate at which a stored state is replaced, p_r
        ("to_store", "f8"),  # the wait for the next replacement, in units of 1 / p_r
        ("endings", "f8"),  # the expected number of extinctions so far in this batch
        ("t", "f8"),  # the clock, which the next reaction method sets back at each jump
        ("case_sum", "i8"),  # of the numbers of the infected: with one left, it is that one
    ]
)
LOOKS = 4  # at the number infected, in each window of the graphical construction


@functools.cache
def gillespie_loop(method: Method) -> Callable[..., None]:
    """Return the loop of one of the five methods."""
    _, total_rate, next_event, update = method

    @part
    def change(
        rates: Rates, people: Population, workspace: Any, at: Any, node: int, new: int
    ) -> None:
        old = people.state[node]
        move(people, node, new)
        update(rates, people, workspace, node, old, new)
        at.case_sum += signed(node) * (int(new == I) - int(old == I))
        people.tally[EVENTS] += 1

    @kernel
    def advance(
        rates: Rates,
        people: Population,
        workspace: Any,
        memory: Memory,
        cursor: np.ndarray,
        time_with: Floats,
        rng: np.random.Generator,
    ) -> None:
        at = cursor[0]
        pause = effort(people) + BUDGET
        changed, total, wait = True, 0.0, 0.0
        while at.left > 0 and effort(people) < pause:
            if people.counts[I] == 0:
                for which in range(len(people.size)):  # in SIRS, some are still immune
                    while people.size[which] > 0:
                        change(rates, people, workspace, at, people.members[people.start[which]], S)
                row = any_row(memory, rng)
                for k in range(n_entries(memory, row, len(people.state))):
                    node, state = entry(memory, row, k)
                    if state != S:
                        change(rates, people, workspace, at, node, state)

            # An average over time needs only the mean wait, so we draw no exponential.
            if changed:
                total = total_rate(rates, people, workspace)
                wait = 1 / total
            at.left -= wait
            time_with[people.counts[I]] += wait
            if people.counts[I] == 1:
                at.endings += rates.recovery[at.case_sum] * wait
            at.to_store -= at.storing * wait
            while at.to_store < 0:
                store(memory, any_row(memory, rng), people)
                at.to_store += rng.standard_exponential()

            node, new, _ = next_event(rates, people, workspace, total, rng)
            changed = node >= 0
            if changed:
                change(rates, people, workspace, at, node, new)
            else:
                tally_miss(people, node)

    return advance


@kernel
def graphical_loop(
    rates: Rates,
    people: Population,
    workspace: graphical.Workspace,
    many: int,
    memory: Memory,
    cursor: np.ndarray,
    time_with: Floats,
    rng: np.random.Generator,
) -> None:
    """Go window by window, until `many` are ill. `people` only hands a state to the memory."""
    at, window, spent = cursor[0], workspace.window[0], 0
    if np.isnan(window.ahead):
        window.ahead = rng.standard_exponential()
    while at.left > 0 and spent < BUDGET:
        if window.width == 0:
            if window.first > many:
                return
            if window.first == 0:
                _list_cases(memory, any_row(memory, rng), workspace)
            graphical.open_window(workspace, rng)
        if not graphical.explore(rates, workspace, rng):
            return
        # Looks from a random point on give the time spent with each number, without bias.
        offset, wait = rng.random(), window.width / LOOKS
        for look in range(LOOKS):
            ill = graphical.n_infected_at(workspace, (look + offset) * wait)
            time_with[ill] += wait
            at.endings += (ill == 1) * wait / workspace.period
        while at.to_store < at.storing * window.width:
            _gather_cases(workspace, at.to_store / at.storing, people)
            store(memory, any_row(memory, rng), people)
            at.to_store, spent = at.to_store + rng.standard_exponential(), spent + window.found
        at.to_store -= at.storing * window.width
        at.t, at.left = at.t + window.width, at.left - window.width
        spent += window.found + window.arrows
        graphical.close_window(workspace)


@part
def _list_cases(memory: Memory, row: int, workspace: graphical.Workspace) -> None:
    window = workspace.window[0]
    for k in range(n_entries(memory, row, len(workspace.latest))):
        node, state = entry(memory, row, k)
        workspace.spells.node[window.first] = node
        window.first += state == I


@part
def _gather_cases(workspace: graphical.Workspace, t: float, people: Population) -> None:
    spells, ill = workspace.spells, 0
    for k in range(workspace.window[0].found):
        people.members[np.uint64(ill)] = spells.node[k]  # kept only if we move on
        ill += (spells.start[k] <= t) & (t < spells.end[k])
    people.size[0], people.counts[S] = ill, len(people.state) - ill


@kernel
def uniformised_loop(
    processes: uniformisation.Processes,
    people: Population,
    stored: Population,
    few: int,
    memory: Memory,
    cursor: np.ndarray,
    time_with: Floats,
    rng: np.random.Generator,
) -> None:
    """Go batch by batch, until only `few` are ill. `stored` hands a state to the memory."""
    at, pairs, n, spent = cursor[0], processes.pairs, len(people.state), 0
    while at.left > 0 and spent < BUDGET and people.counts[I] > few:
        wait = len(pairs) / uniformisation.draw_batch(processes, n, rng)
        look = int(rng.random() * len(pairs))  # one state, at random, stands for the batch
        uniformisation.apply(pairs[:look], people)
        time_with[people.counts[I]] += wait
        at.to_store -= at.storing * wait
        while at.to_store < 0:
            _gather_infected(people, stored)
            store(memory, any_row(memory, rng), stored)
            at.to_store, spent = at.to_store + rng.standard_exponential(), spent + n
        uniformisation.apply(pairs[look:], people)
        at.left, spent = at.left - wait, spent + len(pairs)


@part
def _gather_infected(people: Population, stored: Population) -> None:
    ill = 0
    for node in range(len(people.state)):
        stored.members[np.uint64(ill)] = node  # kept only if we move on
        ill += signed(people.state[node] == I)
    stored.size[0], stored.counts[S] = ill, len(people.state) - ill


@kernel
def next_reaction_loop(
    people: Population,
    workspace: next_reaction.Workspace,
    memory: Memory,
    cursor: np.ndarray,
    time_with: Floats,
    rng: np.random.Generator,
) -> None:
    """Go event by event, and count the extinctions as they come."""
    at, pause = cursor[0], effort(people) + BUDGET
    while at.left > 0 and effort(people) < pause and next_reaction.is_supplied(workspace):
        ill = 0
        for state, infected in enumerate(workspace.tables.infected):
            ill += infected * people.counts[state]
        if ill == 0:
            make_all_susceptible(people)
            row = any_row(memory, rng)
            for k in range(n_entries(memory, row, len(people.state))):
                move(people, *entry(memory, row, k))
            next_reaction.begin_stays(workspace, people, 0.0)
            people.tally[UPKEEP] += len(people.state) - people.counts[S]
            at.t = 0.0
            continue
        due = event_queue.next_time(workspace.queue, at.t)
        wait, at.t = due - at.t, due
        at.left -= wait
        time_with[ill] += wait
        at.to_store -= at.storing * wait
        while at.to_store < 0:
            store(memory, any_row(memory, rng), people)
            at.to_store += rng.standard_exponential()
        node, k, _ = next_reaction.step(workspace, people, at.t, rng)
        if node != NOBODY and ill == 1:
            rule, infected = workspace.tables.rules[k], workspace.tables.infected
            at.endings += infected[rule.old] > infected[rule.new]
