"""SIS near its threshold: beside dynSIS 1.0, and beside our own lists of nodes.

Set DYNSIS to a binary of dynSIS 1.0 (Cota and Ferreira 2017), compiled with full optimisation.
"""

import functools
import os
import subprocess
import tempfile
from pathlib import Path
from unittest import mock

import numpy as np

import episim
from episim import networks
from episim.markov.engines import choice
from tests.benchmarks.peers import check_agreement, race
from tests.benchmarks.timing import report

# nodes, exponent, infection rate, t_max. The last three rows have an aim.
RACES = [
    (10**4, 2.3, 0.3, 500),
    (10**5, 2.3, 0.1, 100),
    (10**4, 4, 0.3, 1000),
    (10**5, 4, 0.24, 1000),
    (10**5, 2.3, 0.03, 2000),
    (10**6, 2.3, 0.015, 2000),
]


@functools.cache
def power_law(n, exponent):
    return networks.power_law(n, exponent, rng=1)


def dynsis(folder, infection, t_max):
    """Return the mean prevalence over the second half of a run from all infected."""
    answers, command = f"1\n{infection}\n{t_max}\n1\n", [os.environ["DYNSIS"], "links.txt", "out"]
    subprocess.run(command, input=answers, text=True, cwd=folder, check=True, capture_output=True)
    return np.loadtxt(folder / "out")[t_max // 2 :, 1].mean() if t_max else None


def beside_dynsis(n, exponent, infection, t_max, aim):
    network, times = power_law(n, exponent), np.arange(1, t_max + 1)
    ours = functools.partial(
        episim.SIS(infection).simulate, network, times=times, infected_fraction=1, rng=1
    )
    levels = ours(runs=6)["I"][:, t_max // 2 :].mean(axis=1)
    with tempfile.TemporaryDirectory() as scratch:
        ends = np.transpose(network.adjacency().nonzero()) + 1
        np.savetxt(Path(scratch) / "links.txt", ends[ends[:, 0] < ends[:, 1]], "%d")
        theirs = functools.partial(dynsis, Path(scratch), infection)
        ratio, seconds, level = race(lambda: theirs(t_max), ours, loading=lambda: theirs(0))
    check_agreement([level * n], levels)
    detail = f"prevalence {levels.mean() / n:.1%}, {1e3 * seconds:.0f} ms"
    name = f"dynSIS / auto, N = {n:,}, γ = {exponent}, λ = {infection}"
    report(name, ratio, at_least=aim, detail=detail)


def by_lists(work):
    return mock.patch.object(choice, "LARGE", np.inf)(work)


def beside_lists(name, work, aim):
    work(), by_lists(work)()  # compile
    ratio, seconds, _ = race(by_lists(work), work)
    report(f"lists / auto, {name}", ratio, at_least=aim, detail=f"{1e3 * seconds:.0f} ms")


def stationary(model, network, t_average):
    return functools.partial(
        model.quasi_stationary, network, t_relax=500, t_average=t_average, rng=1
    )


def spreading_beside_lists(ring):
    """Compare the time for each infection, since a few long runs make most of them."""
    spread = functools.partial(
        episim.ContactProcess(3.298).simulate, ring, t_max=1000, runs=400, rng=1
    )
    ours = spread().outcomes.cases.sum()
    ratio, seconds, runs = race(by_lists(spread), spread)
    ratio, detail = ratio * ours / runs.outcomes.cases.sum(), f"{1e9 * seconds / ours:.0f} ns"
    report("lists / auto, spreading on a ring", ratio, at_least=2, detail=detail)


def main():
    if "DYNSIS" not in os.environ:
        print("dynSIS 1.0 is not raced: set DYNSIS to its binary.")
    for k, row in enumerate(RACES if "DYNSIS" in os.environ else []):
        beside_dynsis(*row, aim=2.5 if k >= 3 else 1)

    for exponent, below, peak, above in [(2.3, 0.01, 0.0262, 0.028), (4, 0.1, 0.217, 0.225)]:
        for infection, t_average, aim in [(below, 3e5, 1), (peak, 2e4, 2), (above, 1e4, 2)]:
            work = stationary(episim.SIS(infection), power_law(10**5, exponent), t_average)
            beside_lists(f"quasi-stationary SIS, γ = {exponent}, λ = {infection}", work, aim)
    ring = networks.ring(10**5)
    rings = [("ring", ring, infection) for infection in (3.2, 3.298, 3.4)]
    for name, network, infection in [("γ = 2.3", power_law(10**5, 2.3), 1.25), *rings]:
        work = stationary(episim.ContactProcess(infection), network, 2000)
        beside_lists(
            f"quasi-stationary contact process, {name}, λ = {infection}",
            work,
            1 if infection == 3.2 else 2,
        )
    spreading_beside_lists(ring)


if __name__ == "__main__":
    main()
