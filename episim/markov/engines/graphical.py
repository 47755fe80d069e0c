"""The graphical construction (Harris 1978) for SIS and the contact process.

Give each node a line through time. Mark recoveries on it, and arrows to its neighbours, as
Poisson processes. A node is infected at time t exactly if a path leads there from a first case,
along the lines and the arrows, and passes no mark. Whether there is such a path does not depend
on the order in which we look for it. So we need no queue: we take a window of time, and explore
it a generation at a time, in long plain loops that the processor can overlap.

A *spell* is a stretch of a line that we have reached. It runs to the next mark, or up to a later
spell that was found first. That one was then no new case, but the same illness going on.
"""

from typing import NamedTuple

import numpy as np

from episim.markov.engines.node_lists import NOBODY
from episim.markov.engines.rate_arrays import Rates
from episim.support import checks
from episim.support.arrays import Floats, Integers
from episim.support.compiling import BUDGET, part, record_type

NO_SPELL, IMMUNE = -1, -2
BATCH = 256  # spells, and arrows
WINDOW = record_type(
    [
        ("width", "f8"),  # 0 between windows
        ("ahead", "f8"),  # the rate's integral from the start of spell `done` to the next arrow
        ("first", "i8"),  # how many were infected when it opened; between windows, how many are
        ("found", "i8"),  # how many spells there are
        ("done", "i8"),  # how many of them have sent all their arrows
        ("arrows", "i8"),
    ]
)


class Spells(NamedTuple):
    """The spells of one window, in the order found. Times count from its opening."""

    node: Integers
    start: Floats
    end: Floats
    source: Integers  # NOBODY if the node was infected already
    earlier: Integers  # the node's spell that was found before this one, or NO_SPELL


class Workspace(NamedTuple):
    """The spells, and room for a batch."""

    spells: Spells
    latest: Integers  # by node: its spell that was found last, NO_SPELL or IMMUNE
    window: np.ndarray  # one WINDOW
    per_link: Floats  # by degree: the rate of arrows on each link
    period: float  # the mean infectious period
    integrals: Floats  # by spell of the batch: the integral of the rate of arrows up to its start
    times: Floats  # by arrow
    senders: Integers
    targets: Integers


def prepare(rates: Rates) -> Workspace:
    """Return a workspace with no cases. Recovery is alike for all, and links by degree."""
    n, degree = len(rates.recovery), np.diff(rates.offsets)
    per_link = np.zeros(degree.max() + 1)
    per_link[degree] = rates.sending / np.maximum(degree, 1)
    window, latest = np.zeros(1, WINDOW), np.full(n, NO_SPELL, dtype=np.int32)
    batch = np.zeros(BATCH + 1), np.empty(BATCH), np.empty(BATCH, "u4"), np.empty(BATCH, "u4")
    return Workspace(_room(n + BATCH), latest, window, per_link, 1 / rates.recovery[0], *batch)


def with_room(workspace: Workspace) -> Workspace:
    """Return a workspace that has room for a batch of new spells."""
    found = int(workspace.window["found"][0])
    if found + BATCH <= len(workspace.spells.node):
        return workspace
    spells = _room(2 * found + BATCH)
    for new, old in zip(spells, workspace.spells, strict=True):
        new[:found] = old[:found]
    return workspace._replace(spells=spells)


def _room(n: int) -> Spells:
    checks.memory(f"{n:,} spells of infection", 28 * n, 'Use method="rejection".')
    return Spells(np.empty(n, "u4"), np.empty(n), np.empty(n), np.empty(n, "i4"), np.empty(n, "i4"))


@part
def open_window(workspace: Workspace, rng: np.random.Generator) -> None:
    """Give each case a spell. Marks have no memory, so it does not matter how long it was ill."""
    spells, window, last_end = workspace.spells, workspace.window[0], 0.0
    for k in range(window.first):
        spells.start[k], spells.end[k] = 0.0, rng.standard_exponential() * workspace.period
        spells.source[k], spells.earlier[k] = NOBODY, NO_SPELL
        workspace.latest[spells.node[k]] = k
        last_end = max(last_end, spells.end[k])
    # A wide window redraws fewer cases, and a narrow one stays in the cache. It closes when all of
    # these spells have ended, at the latest, so the infection can die out only as it closes.
    periods = min(max(2.0**16 / window.first, 0.5), 2.0)
    window.width = min(periods * workspace.period, last_end)
    window.found, window.done, window.arrows = window.first, 0, 0


@part
def explore(rates: Rates, workspace: Workspace, rng: np.random.Generator) -> bool:
    """Follow the arrows, for one budget or until room runs out. Say whether none is left."""
    window = workspace.window[0]
    pause = window.done + window.arrows + BUDGET
    while window.done < window.found:
        if window.done + window.arrows > pause or window.found + BATCH > len(workspace.spells.node):
            return False
        n_arrows = _draw_arrows(rates, workspace, rng)
        for k in range(_drop_phantoms(workspace, n_arrows)):
            _land(workspace, workspace.targets[k], workspace.times[k], workspace.senders[k], rng)
        window.arrows += n_arrows
    return True


@part
def _draw_arrows(rates: Rates, workspace: Workspace, rng: np.random.Generator) -> int:
    """Draw the arrows out of the next spells, and return how many.

    Lay the spells end to end, each once for every link of its node. One Poisson process along
    that line then gives every arrow its spell, its link and its time.
    """
    spells, window, integrals = workspace.spells, workspace.window[0], workspace.integrals
    times, senders, targets = workspace.times, workspace.senders, workspace.targets
    done, n_spells, total = np.uint64(window.done), min(window.found - window.done, BATCH), 0.0
    for k in range(n_spells):
        spell = done + np.uint64(k)
        degree, length = _degree(rates, spells.node[spell]), _length(workspace, spell)
        total += workspace.per_link[degree] * degree * length
        integrals[k + 1] = total

    n_arrows, ahead = 0, window.ahead
    while ahead < total and n_arrows < BATCH:
        times[np.uint64(n_arrows)] = ahead
        n_arrows, ahead = n_arrows + 1, ahead + rng.standard_exponential()
    arrow = passed = 0
    while arrow < n_arrows:  # merge the two sorted lists, with no branch to guess
        within = times[np.uint64(arrow)] < integrals[np.uint64(passed + 1)]
        senders[np.uint64(arrow)] = passed
        arrow, passed = arrow + within, passed + 1 - within
    passed = passed if ahead < total else n_spells
    window.done, window.ahead = window.done + passed, ahead - integrals[passed]

    for k in range(n_arrows):
        spell, before = done + senders[k], integrals[senders[k]]
        node, length = spells.node[spell], _length(workspace, spell)
        first, degree = rates.offsets[node], _degree(rates, node)
        place = (times[k] - before) / (workspace.per_link[degree] * length)
        link = min(np.uint32(place), np.uint32(degree - 1))
        times[k] = spells.start[spell] + min(place - link, 1 - 1e-9) * length
        senders[k], targets[k] = node, first + link
    for k in range(n_arrows):  # reads from far apart, in a loop of their own, so that they overlap
        targets[k] = rates.neighbours[targets[k]]
    return n_arrows


@part
def _degree(rates: Rates, node: int) -> np.uint32:
    return np.uint32(rates.offsets[node + np.uint32(1)] - rates.offsets[node])


@part
def _length(workspace: Workspace, spell: np.uint64) -> float:
    """Return how much of a spell lies within the window."""
    spells = workspace.spells
    return min(spells.end[spell], workspace.window[0].width) - spells.start[spell]


@part
def _drop_phantoms(workspace: Workspace, n_arrows: int) -> int:
    """Drop the arrows that land in their target's latest spell, and return how many are left.

    `_land` would find them too, but only by branches that the processor cannot guess.
    """
    spells, kept = workspace.spells, 0
    for k in range(n_arrows):
        t, target, sender = workspace.times[k], workspace.targets[k], workspace.senders[k]
        latest = workspace.latest[target]
        spell, place = np.uint32(max(latest, 0)), np.uint64(kept)
        workspace.times[place] = t
        workspace.targets[place], workspace.senders[place] = target, sender
        kept += (latest < 0) | (t < spells.start[spell]) | (spells.end[spell] <= t)
    return kept


@part
def _land(workspace: Workspace, node: int, t: float, source: int, rng: np.random.Generator) -> None:
    """Begin a spell where an arrow lands, unless the node is infected then, or immune."""
    spells, window = workspace.spells, workspace.window[0]
    other, following, next_start = workspace.latest[node], NO_SPELL, np.inf
    while other >= 0:
        k = np.uint32(other)
        if spells.start[k] <= t < spells.end[k]:
            return
        if t < spells.start[k] < next_start:
            following, next_start = other, spells.start[k]
        other = spells.earlier[k]
    if other == IMMUNE:
        return
    end, new = t + rng.standard_exponential() * workspace.period, np.uint64(window.found)
    if end >= next_start:
        end, spells.source[following] = next_start, NOBODY
    spells.node[new], spells.start[new], spells.end[new] = node, t, end
    spells.source[new], spells.earlier[new] = source, workspace.latest[node]
    workspace.latest[node] = window.found
    window.found += 1


@part
def n_infected_at(workspace: Workspace, t: float) -> int:
    """Count the cases at a time within an explored window."""
    spells, count = workspace.spells, 0
    for k in range(workspace.window[0].found):
        count += (spells.start[k] <= t) & (t < spells.end[k])
    return count


@part
def n_infections_by(workspace: Workspace, t: float) -> int:
    """Count the infections from the opening of an explored window to a time within it."""
    spells, count = workspace.spells, 0
    for k in range(workspace.window[0].found):
        count += (spells.start[k] <= t) & (spells.source[k] != NOBODY)
    return count


@part
def close_window(workspace: Workspace) -> None:
    """Keep only the list of those who are infected as the window closes."""
    spells, window, kept = workspace.spells, workspace.window[0], 0
    for k in range(window.found):
        node = spells.node[k]
        workspace.latest[node], spells.node[np.uint64(kept)] = NO_SPELL, node
        kept += spells.end[k] > window.width
    window.first, window.found, window.width = kept, kept, 0.0
