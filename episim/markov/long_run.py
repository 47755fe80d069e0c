"""What becomes of an epidemic in the end: it burns out, or it settles in a long-lived state."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from episim.ensemble import Tick, run_jobs
from episim.markov.engines.choice import METHODS
from episim.markov.engines.quasi_stationary.method import measure
from episim.markov.engines.quasi_stationary.result import QuasiStationary
from episim.markov.simulate import Simulated
from episim.networks.network import Network, as_network
from episim.networks.sources import NetworkSource
from episim.networks.start import Nodes, States
from episim.networks.temporal import TemporalNetwork
from episim.support import checks
from episim.support.arrays import Seed


class Ending(Simulated):
    """A model in which an outbreak may come to an end."""

    def outbreaks(
        self,
        network: NetworkSource | TemporalNetwork,
        *,
        infected: Nodes | None = None,
        infected_fraction: float | None = None,
        immune: Nodes | None = None,
        states: States | None = None,
        method: str = "auto",
        runs: int = 1,
        rng: Seed = None,
        executor: Any = None,
    ) -> pd.DataFrame:
        """Run each outbreak to its end. The parameters are those of `simulate`.

        Returns
        -------
        pandas.DataFrame
            A row per run: `cases`, the final size with the first cases, and `duration`.

        Examples
        --------
        >>> import episim
        >>> star = episim.networks.star(101)
        >>> table = episim.SIR(1.0).outbreaks(star, infected="hub", runs=1000, rng=1)
        >>> float(table["cases"].mean().round(-1))  # the hub, and half of its leaves
        50.0
        """
        self._rules.check_ending()
        start = self._start(infected, infected_fraction, immune, states)
        done = self._simulate(
            network, np.array([np.inf]), start, method, runs, False, rng, executor
        )
        return done.outcomes.iloc[:, :2].copy()  # without the work done


class Recurrent(Simulated):
    """A model in which the same node can fall ill again and again."""

    def quasi_stationary(
        self,
        network: Any,
        *,
        t_relax: float = 1e4,
        t_average: float = 1e5,
        method: str = "auto",
        memory: int | None = None,
        rng: Seed = None,
    ) -> QuasiStationary:
        """Measure the long-lived state, by never letting the infection die out.

        The run starts with everyone infected and keeps some of the states that it has
        visited. Whenever the last case recovers, it jumps to one of them. The rates must be
        constant. In a `Model`, the infected are the infectious and those who will become so.

        Parameters
        ----------
        network : networkx graph or Network
        t_relax, t_average : float
            How long to wait, and how long to measure after that, in the unit of the rates.
        method, rng
            As in `simulate`.
        memory : int, optional
            How many states to keep: by default 1,000, falling to 100 at ten million nodes.
            The method is exact only as this grows. The published 100 can lower the
            prevalence by half a per cent below the threshold.

        Returns
        -------
        QuasiStationary
            `density`, `susceptibility`, `lifespan` and `distribution`, with standard
            errors from 32 batches.

        Examples
        --------
        >>> import episim
        >>> state = episim.SIS(0.3).quasi_stationary(episim.networks.star(101), rng=1)
        >>> round(state.density, 1), state.density.error < 0.01
        (0.2, True)
        """
        job = functools.partial(
            self._stationary_job(as_network(network), t_relax, t_average, method, memory),
            checks.generator(rng),
        )
        return dict(run_jobs([job], executor=None, label="Averaging"))[0]

    def _stationary_job(
        self,
        network: Network,
        t_relax: float,
        t_average: float,
        method: str,
        memory: int | None = None,
    ) -> Callable[[np.random.Generator, Tick], QuasiStationary]:
        self._rules.check_recurrent()
        return functools.partial(
            _measure,
            self,
            network,
            checks.positive("t_relax", t_relax),
            checks.positive("t_average", t_average),
            checks.choice("method", method, METHODS),
            None if memory is None else checks.count("memory", memory, least=1),
        )


def _measure(model: Simulated, network: Network, *settings: Any) -> QuasiStationary:
    return measure(
        model._on(network), *settings
    )  # here, so that a worker is sent the network alone
