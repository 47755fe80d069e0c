"""The engine against numbers that were worked out without it."""

import dataclasses
from unittest import mock

import networkx as nx
import numpy as np
import pytest

import episim
from episim.markov.engines import choice
from tests.markov.graphs import HUB, copies, states_in_copies
from tests.tolerances import agrees

# Mean number infected at t = 1 and t = 3, from the master equation, starting from node 6.
MEAN_INFECTED = [
    (episim.SIS(0.8), [0.78358, 0.55162]),
    (episim.ContactProcess(2.5), [1.34290, 1.16966]),
    (episim.SIS(1.5, sender_exponent=0.5), [1.08083, 0.92000]),
    (episim.SIR(0.8), [0.71495, 0.22321]),
    (episim.SIRS(0.8, waning=0.5), [0.72238, 0.28480]),
]


def infected(model):
    with mock.patch.object(choice, "LARGE", np.inf):  # the engine that one copy alone would get
        states = states_in_copies(model, copies(HUB.edges, 7, 30_000), "SSSSSSI", [1, 3])
    return (states == "I").sum(axis=2)


@pytest.mark.parametrize(("model", "expected"), MEAN_INFECTED, ids=str)
def test_mean_infected(model, expected):
    assert agrees(infected(model), expected)


@pytest.mark.parametrize(("model", "expected"), MEAN_INFECTED, ids=str)
def test_a_recovery_rate_5_percent_off_would_fail(model, expected):
    assert not agrees(infected(dataclasses.replace(model, recovery=1.05)), expected)


def test_final_size():
    runs = episim.SIR(0.8).simulate(HUB, times=[200], infected=[6], runs=30_000, rng=2)
    assert agrees(runs.outcomes.cases, 2.02316)
    assert np.array_equal(runs.outcomes.cases, runs["R"][:, -1])


def test_a_weighted_link_transmits_with_its_share_of_the_race():
    # From the hub of a star, leaf j is infected with chance r_j / (r_j + recovery).
    weights = np.array([0.0, 0.1, 1.0, 7.0])
    star = episim.Network([("hub", j, w) for j, w in enumerate(weights)])
    model = episim.SIR(0.5, 2.0, weight="weight")
    runs = model.simulate(star, times=[100], infected=["hub"], runs=20_000, rng=3)
    assert agrees(runs.outcomes.cases - 1, np.sum(0.5 * weights / (0.5 * weights + 2)))


def test_the_last_of_n_independent_cases_ends_after_the_harmonic_sum():
    runs = episim.SIR(0, 2).simulate(nx.empty_graph(5), times=[99], infected=5, runs=9000, rng=4)
    assert agrees(runs.outcomes.duration, sum(1 / (2 * k) for k in range(1, 6)))


def test_sources_are_blamed_in_proportion_to_their_rates():
    network = episim.Network([("a", "c", 1.0), ("b", "c", 3.0)])
    model = episim.SIR(1, 0, weight="weight")
    sources = [
        model.simulate(
            network, times=[20], infected=["a", "b"], record=True, rng=seed
        ).transmissions.source.item()
        for seed in range(600)
    ]
    assert agrees(np.array(sources) == "b", 0.75)
