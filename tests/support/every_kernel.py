"""Small seeded calls that between them reach every compiled loop."""

from unittest import mock

import numpy as np

import episim
from episim import networks
from episim.markov.engines.quasi_stationary import method


def results():
    small, large = networks.power_law(60, 2.5, rng=1), networks.ring(5000, 4)
    seir = episim.Model(["S", "E", "I", "R"], {"S + I -> E + I": 1, "E -> I": 1, "I -> R": 1})
    timed = {"S + I -> I + I": episim.Schedule({0: 3, 1: 1}, period=2), "I -> S": episim.Fixed(1)}
    snapshots = {0: small.to_networkx(), 0.5: networks.ring(60).to_networkx()}
    contacts = episim.TemporalNetwork(snapshots, period=1)
    options = {"t_max": 3, "record": True, "rng": 1}
    runs = [
        *(
            episim.SIRS(0.8).simulate(small, infected=5, method=method, **options)
            for method in ("auto", "direct", "standard", "rejection", "copies")
        ),
        seir.simulate(small, infected=5, **options),
        episim.Model(["S", "I"], timed).simulate(contacts, infected=5, **options),
        episim.SIS(0.5).simulate(large, infected=50, **options),
        episim.SIR(1).simulate(large, infected=50, **options),
        episim.SIS(1).simulate(large, times=[0.1, 0.2], infected=2000, record=True, rng=1),
        episim.LatticeSIR(0.4, 0.1, immune_steps=2).simulate(9, **options | {"t_max": 12}),
        episim.Rubella(mortality=[0.1]).simulate(small, ages=[7] * 60, infected=9, **options),
        *(
            episim.Brucellosis(0.1, test_and_cull=0.2).simulate(herd, **options)
            for herd in (40, small, episim.Pasture(6, 6))
        ),
        episim.Community().simulate(60, infected=9, **options | {"t_max": 110}),
    ]
    made = [
        networks.erdos_renyi(60, 0.1, rng=1),
        networks.watts_strogatz(60, 4, 0.3, rng=1),
        networks.barabasi_albert(60, 3, rng=1),
        networks.random_regular(60, 8, rng=1),
        networks.modular(60, rng=1),
    ]
    state = episim.SIS(0.1).quasi_stationary(small, t_relax=5, t_average=100, rng=1)
    seis = episim.Model(["S", "E", "I"], {"S + I -> E + I": 0.1, "E -> I": 1, "I -> S": 1})
    others = [(seis, small), (episim.SIS(0.01), large)]
    densities = [x.quasi_stationary(y, t_relax=9, t_average=9, memory=2, rng=1) for x, y in others]
    with mock.patch.object(method, "SETTLING", 0):  # straight to uniformisation
        crowded = episim.SIS(1).quasi_stationary(large, t_relax=0.1, t_average=1, memory=2, rng=1)
    measures = [
        crowded.density,
        *(x.density for x in densities),
        state.density,
        networks.mean_clustering(small),
        networks.mean_distance(small),
    ]
    return [
        *(run["S"][0, -3:].tolist() + run["S"][0, :3].tolist() for run in runs),
        *(network.neighbours.tolist() for network in made),
        np.round(measures, 9).tolist(),
    ]
