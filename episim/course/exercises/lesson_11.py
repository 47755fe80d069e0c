"""Checks for lesson 11, The rubella automaton."""

import functools
import numbers
from typing import Any

import numpy as np

from episim.course.exercises import Hint, as_function, as_numbers, expect
from episim.discrete.node_ages import GaussianAges
from episim.discrete.rubella import Rubella
from episim.files import datasets
from episim.networks.recipes import barabasi_albert, erdos_renyi
from episim.support.arrays import Floats

RUNS = 40
MARGIN = 4 * np.sqrt(1 / 10 + 1 / RUNS)  # four standard errors, of the student's runs and ours


def exercise_1(answer: Any) -> None:
    """The initial prevalence above which the first step shrinks, on a dense network."""
    for visited, recovery in [(0.3, 0.8), (0.5, 0.5), (1.0, 0.1)]:
        right = 1 / (1 + visited * recovery)
        mistakes = [
            (1 - right, "That is the susceptible fraction. Give the infected one."),
            (1 / (1 + recovery), "Only the visited cases can recover."),
            (
                1 - visited * recovery,
                "The recoveries are a fraction of the cases, not of everyone.",
            ),
        ]
        hint = "Set the gain, 1 − ρ₀, equal to the loss by recovery, and solve for ρ₀."
        expect(as_function(answer)(visited, recovery), right, hint, mistakes=mistakes)


def exercise_2(answer: Any) -> None:
    """The probability that a case ever infects one given neighbour."""
    for success, recovery in [(0.8, 0.4), (0.3, 0.1), (1.0, 0.5)]:
        undecided = (1 - recovery) * (1 - success)
        mistakes = [
            ((1 - recovery) * success, "That is the first visit alone. More may follow."),
            (success / (1 - undecided), "Recovery comes first: a case may make no attempt."),
            (success / (success + recovery), "That is for rates. Here a visit has three outcomes."),
        ]
        hint = "Divide a visit's probability of infecting by that of infecting or recovering."
        right = (1 - recovery) * success / (1 - undecided)
        expect(as_function(answer)(success, recovery), right, hint, mistakes=mistakes)


def exercise_3(ratio: Any) -> None:
    """Children against the census, on a sparse Erdős–Rényi network."""
    sparse = functools.partial(erdos_renyi, 2500, 12 / 2499)
    children, census = _cases(sparse, 0.5, GaussianAges(mean=7, variance=2)), _cases(sparse, 0.5)
    right, within = _ratio(children, census)
    growth, growth_within = _ratio(np.diff(children), np.diff(census))
    if abs(as_numbers(ratio) - growth) < growth_within:
        raise Hint("That looks like the ratio of the growth rates. Compare the peaks.")
    mistakes = [
        (1 / right, "That is upside down: divide by the peak with the census."),
        (1.0, "That is what the dense network gives, or a small q. Use ⟨k⟩ = 12 and q = 0.5."),
    ]
    hint = "Divide the peak for children by the peak for Brazil's ages, from 10 runs or more."
    expect(ratio, right, hint, within=within + 0.05, mistakes=mistakes)


def exercise_5(answer: Any) -> str | None:
    """The peaks at m = 7 and m = 11 for two recovery probabilities, and how far apart they are.

    Sampling error can hide a division by the lower peak, so the spreads are compared with
    the student's own peaks, and only the peaks with our runs.
    """
    if not isinstance(answer, tuple | list | np.ndarray) or len(answer) != 2:
        raise Hint("Give the four peaks, and then the two spreads.")
    if isinstance(answer[0], numbers.Real):  # some copies of the lesson ask for no peaks
        _check_spreads_alone(answer)
        return "Make sure that you divided by the higher peak: two numbers cannot show that."
    peaks = as_numbers(answer[0], (2, 2))
    tops = np.array([[_at_peak(runs) for runs in pair] for pair in _cases_with_hubs()]) / 2500
    right, within = tops.mean(axis=2), tops.std(axis=2) * MARGIN + 0.005  # for rounding
    mistakes = [
        (right[::-1], "Give the peaks at q = 0.05 first."),
        (right[:, ::-1], "Give the peak for m = 7 first in each pair."),
        (right.T, "Each pair should hold the peaks for m = 7 and m = 11, at one q."),
        (right[[1, 1]], "Those two pairs are almost equal. Did each experiment get its own q?"),
    ]
    hint = "Give peaks, not growth rates, with mean degrees of 14 and 22. Change only q."
    expect(peaks, right, hint, within=within, mistakes=mistakes)
    low, high = peaks.T
    mistakes = [
        (low / high, "That is lowest / highest. The relative spread is 1 minus that."),
        (high / low - 1, "Divide by the higher peak, not by the lower one."),
        (high - low, "That is the plain difference. Divide it by the higher peak."),
    ]
    hint = "The peaks are right. For each pair, divide the difference by the higher peak."
    expect(answer[1], 1 - low / high, hint, within=0.003, mistakes=mistakes)  # for rounding
    return None


def _check_spreads_alone(spreads: Any) -> None:
    ratios, within = np.transpose([_ratio(*pair) for pair in _cases_with_hubs()])
    right = 1 - ratios
    low, high = as_numbers(spreads, (2,))
    if abs(low - high) < within[1]:
        raise Hint("Those two are almost equal. Did each experiment get its own q?")
    if low > high and abs(high - right[0]) < within[1]:
        raise Hint("Give the spread at q = 0.05 first.")
    mistakes = [(ratios, "That is lowest / highest. The relative spread is 1 minus that.")]
    hint = "Compare peaks, not growth rates, with mean degrees of 14 and 22. Divide by the higher."
    expect(spreads, right, hint, within=within + 0.005, mistakes=mistakes)


@functools.cache
def _cases_with_hubs() -> list[list[Floats]]:
    """Return the runs at m = 7 and m = 11, for each of the two recovery probabilities."""
    pair = [functools.partial(barabasi_albert, 2500, m) for m in (7, 11)]
    return [[_cases(network, q) for network in pair] for q in (0.05, 0.5)]


def _cases(network: Any, recovery: float, ages: Any = None) -> Floats:
    model = Rubella(recovery=recovery, mortality=datasets.life_table())
    ages = ages or datasets.ages("brazil")
    runs = model.simulate(network, ages=ages, t_max=8, infected_probability=0.1, runs=RUNS, rng=0)
    return runs["I"].astype(float)


def _at_peak(runs: Floats) -> Floats:
    """Return each run's value at the step where their mean is highest."""
    return runs[:, runs.mean(axis=0).argmax()]


def _ratio(first: Floats, second: Floats) -> tuple[float, float]:
    """Return the ratio of two mean curves' highest points, and four standard errors."""
    tops = [_at_peak(first), _at_peak(second)]
    ratio = tops[0].mean() / tops[1].mean()
    scatter = ratio * np.hypot(*(top.std() / top.mean() for top in tops))
    return ratio, scatter * MARGIN
