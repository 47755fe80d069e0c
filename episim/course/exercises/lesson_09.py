"""Checks for lesson 09, A small world on a lattice."""

import functools
import math
from typing import Any

import numpy as np

from episim.course.exercises import Hint, as_function, as_numbers, expect
from episim.discrete.lattice import LatticeSIR


def exercise_1(answer: Any) -> None:
    """The probability of infection in one step."""
    for n, i, transmission, weight, mobility in [(3, 0.2, 0.23, 0.1, 0.5), (0, 0.6, 0.9, 0.7, 0.3)]:
        far, escape = weight * mobility * i, (1 - transmission) ** n
        near = (1 - weight) * (1 - escape)
        mistakes = [
            (weight * i + near, "The mobility multiplies the global term."),
            (mobility * (weight * i + near), "The mobility multiplies the global term only."),
            (far + near - far * near, "The rule takes a weighted average. Just add its two terms."),
            (far + 1 - escape, "The local term has a weight too: 1 - global_share."),
            (far + (1 - weight) * escape, "That uses the probability of escaping every neighbour."),
            (far + (1 - weight) * n * transmission, "Probabilities do not add: nλ could pass 1."),
        ]
        got = as_function(answer)(n, i, transmission, weight, mobility)
        hint = "Add the global and the local probability, each with its weight."
        expect(got, far + near, hint, mistakes=mistakes)


def exercise_2(answer: Any) -> None:
    """The spreading time with four neighbours."""
    for side in (101, 7):
        right = LatticeSIR(1).spreading_time(side, neighbours=4, runs=1)
        mistakes = [
            (right / 2, "That is the time with diagonals. Without them a corner is farther."),
            (side / 2, "That is about the time with diagonals. Without them a corner is farther."),
            (2 * right, "The index case is at the centre, not in a corner."),
            (right + 1, "The index case is there at step 0. Count the moves, not the cells."),
        ]
        hint = "Count the moves from the centre to a corner, across and then up."
        expect(as_function(answer)(side), right, hint, mistakes=mistakes)


def exercise_3(steps: Any) -> str | None:
    """The delay that a travel ban buys: the number alone, or with the model of the ban.

    Cutting Γ instead of ρ is only one step off, which 20 runs cannot always tell from
    sampling error. The model settles it, so a number alone passes with a reminder.
    """
    sigmas = 3.4
    reminder: str | None = (
        "A wrong model can give a similar number, so make sure that your ban changes only "
        'mobility. To have its model checked too, call check("09.3", (steps_gained, model)).'
    )
    if isinstance(steps, tuple) and len(steps) == 2:
        (steps, model), sigmas, reminder = steps, 4, None
        _examine_ban(model)
    free, banned, error = _times_to_spread()
    gain = banned - free
    if gain - 2.5 < as_numbers(steps) < gain - sigmas * error:
        raise Hint("That is a little low. Keep global_share=0.1 in both, and change only mobility.")
    mistakes = [
        (banned, "That is the time under the ban. Subtract the time without it."),
        (free, "That is the time without the ban. Subtract it from the time with the ban."),
        (-gain, "Subtract the other way round: the ban makes it slower."),
        (banned / free, "That is the ratio of the two times. Give their difference."),
    ]
    hint = "Change only mobility, and keep infectious_steps=math.inf. Use 20 runs or more."
    expect(steps, gain, hint, within=4 * error, mistakes=mistakes)
    return reminder


def exercise_5(answer: Any) -> None:
    """One synchronous step on a torus, with the von Neumann neighbourhood."""
    for cases in [(3, 3)], [(0, 0), (4, 6), (4, 5)]:
        old = np.zeros((7, 7), dtype=bool)
        old[tuple(np.transpose(cases))] = True
        rows = old | np.roll(old, 1, axis=0) | np.roll(old, -1, axis=0)
        right = rows | np.roll(old, 1, axis=1) | np.roll(old, -1, axis=1)
        moore = rows | np.roll(rows, 1, axis=1) | np.roll(rows, -1, axis=1)
        got = as_numbers(as_function(answer)(old.copy()), old.shape) != 0
        if (got & ~moore).any():
            raise Hint("The infection moved more than one cell. Read only the old array.")
        if (got & ~right).any():
            raise Hint("A diagonal cell was infected. Use four neighbours, all in the old array.")
        if (old & ~got).any():
            raise Hint("Nobody recovers, so a cell that was infected must stay infected.")
        if (right & ~got)[1:-1, 1:-1].any():
            raise Hint("A neighbour was missed. Look up, down, left and right.")
        if (right & ~got).any():
            raise Hint("On a torus the infection crosses a border, and enters at the opposite one.")


def _examine_ban(model: Any) -> None:
    if not isinstance(model, LatticeSIR):
        raise Hint("Give the steps gained, and then the LatticeSIR model with the ban.")
    if (model.global_share, model.mobility) != (0.1, 0.1):
        raise Hint(
            "The ban sets mobility=0.1. Keep global_share=0.1, which also weights neighbours."
        )
    if model.transmission != 1:
        raise Hint("Local infection should be certain: transmission=1.")
    if model.infectious_steps != math.inf:
        raise Hint("Nobody should recover: infectious_steps=math.inf.")


@functools.cache
def _times_to_spread(runs: int = 300) -> tuple[float, float, float]:
    """Return T without and with the ban, and the error of their difference from 20 runs each."""
    free, banned = (
        LatticeSIR(1, 0.1, mobility, math.inf).spreading_time(101, t_max=60, runs=runs, rng=seed)
        for seed, mobility in enumerate([1, 0.1])
    )
    error = math.hypot(free.error, banned.error) * math.sqrt(1 + runs / 20)  # ours, and theirs
    return free, banned, error
