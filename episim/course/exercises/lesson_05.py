"""Checks for lesson 05, SIS and the contact process."""

from typing import Any

import numpy as np

from episim.course.exercises import Hint, as_function, as_numbers, expect
from episim.files.datasets import primary_school
from episim.markov.models import SIS
from episim.markov.theory import threshold
from episim.networks.degree import degrees, kappa


def exercise_1(days: Any) -> str | None:
    """The longest illness with which SIS dies out in the school."""
    school = primary_school()
    recovery = 0.01 * kappa(school)
    mistakes = [
        (recovery, "That is the recovery rate. The illness lasts 1/μ."),
        (1 / (0.01 * degrees(school).mean()), "That is the well-mixed answer. Use kappa."),
        (1 / (0.01 * (kappa(school) - 2)), "That is the SIR threshold. In SIS, λ_c = μ / kappa."),
        (
            1 / (0.01 * (kappa(school) - 1)),
            "An SIS case can reinfect its source. Use kappa itself, and round only at the end.",
        ),
    ]
    hint = "Find the μ at which λ kappa / μ is 1, and give 1/μ in days."
    expect(days, 1 / recovery, hint, within=0.006, decimals=1, mistakes=mistakes)
    if abs(as_numbers(days) - 1 / recovery) < 0.001:
        return None
    # Released copies ask for no precision, so a rough answer must pass, though rivals round to it.
    if abs(as_numbers(days) - threshold(SIS(1), school, approximation="pair") / 0.01) < 0.0005:
        raise Hint("That is the pair approximation. The heterogeneous mean field uses kappa.")
    return "But some wrong formulas come as close. Give three decimal places to be sure."


def exercise_2(answer: Any) -> None:
    """The heterogeneous mean-field threshold for any sender exponent."""
    k = np.array([1.0, 2, 2, 3, 5, 13])
    for a in (0.3, 0.0, 1.0):
        r0 = np.mean(k ** (2 - a)) / k.mean()
        mistakes = [
            (r0, "That is R0 when λ = 1. Which λ makes R0 equal to 1?"),
            (1 / np.mean(k ** (1 - a)), "That is for a random node. Weight each by its degree."),
        ]
        hint = "A case makes λ k**(1 - a) attempts. Average that with weights k, and set it to 1."
        expect(as_function(answer)(k.copy(), a), 1 / r0, hint, mistakes=mistakes)


def exercise_3(answer: Any) -> None:
    """The endemic prevalence of well-mixed SIRS."""
    for r0, recovery, waning in [(3.0, 0.25, 0.01), (1.5, 1.0, 4.0)]:
        right = (1 - 1 / r0) * waning / (waning + recovery)
        mistakes = [
            (1 - 1 / r0, "That is i + r. Split it between the infected and the immune."),
            (1 - 1 / r0 - right, "That is the fraction who are immune."),
        ]
        hint = "di/dt = 0 gives s, and dr/dt = 0 gives r/i. The three fractions add up to 1."
        expect(as_function(answer)(r0, recovery, waning), right, hint, mistakes=mistakes)


def exercise_4(rates: Any) -> None:
    """The two rates along a link of the star, in the contact process."""
    mistakes = [
        ((3, 3), "That is SIS. The hub must share its attempts among its links."),
        ((3, 0.03), "Divide by the degree of the sender, not of the receiver."),
        ((0.03, 0.03), "A leaf has one link, which gets all of its attempts."),
    ]
    expect(rates, (3 / 100, 3), "A link carries λ over the sender's degree.", mistakes=mistakes)


def exercise_6(answer: Any) -> None:
    """How fast the threshold vanishes when nothing limits the hubs."""
    for gamma in (2.3, 2.8, 3.5):
        right = max(3 - gamma, 0) / (gamma - 1)
        mistakes = [
            ((3 - gamma) / (gamma - 1), "For γ > 3, does <k²> still grow with k_max?"),
            (-right, "The minus sign is already in N**-x, so x is not negative."),
            ((3 - gamma) / 2, "That is for k_max = √N. Here k_max grows faster."),
            (3 - gamma, "That is the exponent of k_max. Now write k_max in terms of N."),
        ]
        hint = "Take the threshold's power of k_max from section 3, and put in the new k_max."
        expect(as_function(answer)(gamma), right, hint, mistakes=mistakes)
