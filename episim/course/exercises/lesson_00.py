"""Checks for lesson 00, An outbreak in a school."""

import functools
from typing import Any

import numpy as np

from episim.course.exercises import Hint, as_function, as_numbers, expect
from episim.files.datasets import primary_school
from episim.markov.models import SIR


def exercise_1(person: Any) -> str:
    """Who met the most people?"""
    if isinstance(person, tuple):  # what max(school.degree) gives
        raise Hint("school.degree holds pairs, (person, degree). Give the person alone.")
    school = primary_school()
    degree, minutes = dict(school.degree), dict(school.degree(weight="minutes"))
    best = max(school, key=degree.__getitem__)
    mistakes = [
        (degree[best], "That is the largest degree. Which person has it?"),
        (list(school).index(best), "That is a position in a list. Which person is there?"),
        (max(school), "That is the highest person number. Compare their degrees instead."),
        (max(school, key=minutes.__getitem__), "That person talked longest. Count people met."),
    ]
    expect(person, best, "Someone met more people. Try max with a key.", mistakes=mistakes)
    return f"That person met {degree[best]} others."


def exercise_2(answer: Any) -> None:
    """The probability that a case infects nobody."""
    for k, infection, recovery in [(69, 0.01, 0.25), (3, 0.5, 2.0), (0, 0.3, 1.0)]:
        right, one_link = recovery / (recovery + k * infection), recovery / (recovery + infection)
        mistakes = [
            (1 - right, "That is the probability of infecting somebody."),
            (one_link, "There are k links in the race, each with its own rate."),
            (one_link**k, "The links are not independent: one recovery ends all of them."),
            (
                np.exp(-k * infection / recovery),
                "That holds if every infectious period is equally long.",
            ),
        ]
        hint = "Recovery must come first. Divide its rate by the total rate of all events."
        expect(as_function(answer)(k, infection, recovery), right, hint, mistakes=mistakes)


def exercise_3(probability: Any) -> None:
    """The probability of a major outbreak from three initial cases."""
    got, runs = as_numbers(probability), 3000
    right = _major_from_three(runs)
    one = 1 - (1 - right) ** (1 / 3)  # the three chains are nearly independent
    for value, within, hint in [
        (one, 0.08, "That looks like the probability from one case. Pass infected=3."),
        (3 * one, 0.25, "A probability cannot exceed 1. When do all three chains die out?"),
        (one**3, 0.08, "That needs all three chains to take off, but one is enough."),
    ]:
        if abs(got - value) < within:
            raise Hint(hint)
    error = np.sqrt(right * (1 - right) * (1 / 1000 + 1 / runs))  # the student's, and ours
    no_spread = np.mean([0.25 / (0.25 + 0.01 * k) for _, k in primary_school().degree])
    mistakes = [
        (1 - right, "That is the probability of a minor outbreak."),
        (1 - no_spread**3, "Too high. An outbreak can spread and yet stay minor."),
    ]
    hint = "Take the fraction of runs, from 0 to 1, with over 20 cases. Use 1,000 runs or more."
    expect(got, right, hint, within=4 * error, mistakes=mistakes)


def exercise_4(model: Any) -> None:
    """SIR with contact times, at the same average rate per link."""
    if not isinstance(model, SIR):
        raise Hint("Give check the model itself: episim.SIR(...).")
    if model.weight != "minutes":
        raise Hint('The model ignores contact times until you pass weight="minutes".')
    expect(model.recovery, 0.25, "Keep recovery at 0.25 a day.")
    if model.sender_exponent or model.receiver_exponent:
        raise Hint("Set only infection, recovery and weight.")
    mean = np.mean([minutes for *_, minutes in primary_school().edges(data="minutes")])
    hint = "infection times the mean minutes of a link should be 0.01."
    mistakes = [
        (0.01, f"Now the average link has a rate of {0.01 * mean:.3f}. Scale it down."),
        (0.01 * mean, "The model multiplies by the minutes, so you must divide by their mean."),
    ]
    expect(model.infection, 0.01 / mean, hint, within=0.0002 / mean, mistakes=mistakes)


@functools.cache
def _major_from_three(runs: int) -> float:
    three = SIR(0.01, 0.25).simulate(primary_school(), times=[100], infected=3, runs=runs, rng=0)
    return float(np.mean(three.outcomes.cases > 20))
