"""`simulate`, for every model in continuous time."""

import abc
import functools
from collections.abc import Iterator, Sequence
from typing import Any, ClassVar, Self

import numpy as np

from episim.ensemble import Streams, Tick, simulate_runs
from episim.markov.engines.choice import METHODS, engine_for
from episim.markov.engines.process import Process
from episim.markov.history import record_of
from episim.markov.rules import Rules
from episim.networks.network import as_network
from episim.networks.sources import NetworkSource, network_for_run, network_source
from episim.networks.start import Nodes, Start, States, drawing
from episim.networks.temporal import TemporalNetwork
from episim.runs import Run, Runs
from episim.support import checks
from episim.support.arrays import Floats, Seed
from episim.support.fields import check_fields
from episim.support.style import plain


class Simulated(abc.ABC):
    """A model in continuous time. All that the engines and equations ask of it is its rules."""

    sender_exponent: float
    receiver_exponent: float
    weight: str | None

    _names_its_rules: ClassVar[bool] = False  # in a record's transmissions

    @property
    @abc.abstractmethod
    def _rules(self) -> Rules:
        """The compartments and the rules."""

    @abc.abstractmethod
    def _compartments(self, start: Start) -> Sequence[str]:
        """Return the names of the compartments that can be occupied."""

    @abc.abstractmethod
    def _with_infection(self, rate: float) -> Self:
        """Return the same model at another rate of infection."""

    def _check_links(self) -> None:
        check_fields(self, checks.number, "sender_exponent", "receiver_exponent")
        if not isinstance(self.weight, str | None):
            raise TypeError(
                f"weight must be the name of a link attribute, not {checks.show(self.weight)}."
            )

    def _link_caption(self) -> str:
        """Say what scales the rate along a link, if anything does."""
        parts = [] if self.weight is None else [f"multiplied by its {plain(self.weight)}"]
        for end, power in [("sender", self.sender_exponent), ("receiver", self.receiver_exponent)]:
            if power:
                parts.append(
                    f"divided by the {end}'s degree" + f" to the power {power:g}" * (power != 1)
                )
        return "The rate along a link is " + ",\nand ".join(parts) + "." if parts else ""

    def _start(self, *options: Any) -> Start:
        """Read infected, infected_fraction, immune and states."""
        names, _, *places = self._rules
        return Start(*options, names=names, places=(places[0], places[1]))  # type: ignore[misc]

    def _on(self, network: Any) -> Process:
        """Return the model on a static network, or on contacts in time."""
        if isinstance(network, TemporalNetwork):
            return Process(self, self._rules, network._links, network)
        return Process(self, self._rules, as_network(network))

    def simulate(
        self,
        network: NetworkSource | TemporalNetwork,
        *,
        t_max: float | None = None,
        times: Sequence[float] | Floats | None = None,
        infected: Nodes | None = None,
        infected_fraction: float | None = None,
        immune: Nodes | None = None,
        states: States | None = None,
        method: str = "auto",
        runs: int = 1,
        record: bool = False,
        rng: Seed = None,
        executor: Any = None,
    ) -> Runs:
        """Simulate the model exactly, event by event.

        Parameters
        ----------
        network : networkx graph, Network, TemporalNetwork, or function
            Infection follows the arrows of a directed network. Link weights count only
            if the model's `weight` names them. A function of `rng` gives each run a
            network of its own.
        t_max : float
            Report 201 evenly spaced times from 0 to this, in the unit of the rates.
        times : list of float
            Or report these times. The choice of times never changes a run.
        infected : int, list of labels or "hub", default 1
            How many first cases to draw from the susceptible in each run, or which, or
            the node with the most links.
        infected_fraction : float
            Or this share of all nodes, rounded to a whole number.
        immune : int or list of labels, optional
            How many to draw in each run, or which. They start in R, which SIS and the
            contact process then report too. Only SIRS lets them lose their immunity.
        states : dict, Series, or a row of ``runs.states``, optional
            In place of those three: each node's compartment. The rest start in the first.
            Resuming a run so is exact for rates. Waiting times and the clock start afresh.
        method : str, default "auto"
            The algorithm. For SIR and its kin at constant rates there are also "direct",
            "standard", "rejection" and "copies". Each is exact; they differ only in speed.
        runs : int, default 1
            How many independent runs to make.
        record : bool, default False
            For a single run, also keep ``.states``, ``.transmissions`` and ``.history``.
            This never changes the run.
        rng : int, numpy.random.Generator or None
            The seed of every draw.
        executor : concurrent.futures.Executor or Dask client, optional
            Where to make the runs. The result is the same without one.

        Returns
        -------
        Runs
            Its `outcomes` give, for each run: `cases`, all infections with the first
            ones; `duration`, when the last case ended (NaN if one is left); and the work
            done, as real `events`, `phantoms`, `rejections` and `upkeep`.

        Examples
        --------
        >>> import episim
        >>> school = episim.datasets.primary_school()
        >>> runs = episim.SIR(0.01, 0.25).simulate(school, t_max=60, runs=200, rng=1)
        >>> runs["I"].shape
        (200, 201)
        """
        t = checks.sample_times(t_max, times)
        start = self._start(infected, infected_fraction, immune, states)
        return self._simulate(network, t, start, method, runs, record, rng, executor)

    def _simulate(
        self,
        network: Any,
        t: Floats,
        start: Start,
        method: str,
        runs: int,
        record: bool,
        rng: Seed,
        executor: Any,
    ) -> Runs:
        checks.choice("method", method, METHODS)
        source = network_source(network, _static_or_temporal)
        job = functools.partial(self._make_runs, source, t, start, method, record)
        names = self._compartments(start)
        return simulate_runs(
            self, job, t, names, runs=runs, record=record, rng=rng, executor=executor
        )

    def _make_runs(
        self,
        source: Any,
        t: Floats,
        start: Start,
        method: str,
        record: bool,
        streams: Streams,
        tick: Tick,
    ) -> Iterator[Run]:
        """Yield one run for each stream of random numbers."""
        engine = None
        for rng in streams:
            if engine is None or callable(source):
                process = self._on(network_for_run(source, rng, _static_or_temporal))
                groups = start.groups(process.network)
                draw = drawing(groups, len(process.network))
                states = np.repeat(
                    np.array([group.compartment for group in groups], dtype=np.int8),
                    [len(group.named) + group.drawn for group in groups],
                )
                engine = engine_for(process, method)
            nodes = np.concatenate(draw(rng), dtype=np.int32)
            engine.restart(nodes, states, tick)
            run = engine.run(t, rng, tick, record)
            if record:
                first, labels = np.zeros(len(process.network), np.int8), process.network.labels
                first[nodes], log, named = states, np.concatenate(engine.log), self._names_its_rules
                run = run._replace(
                    record=record_of(log, first, t, process.rules, labels, with_rule=named)
                )
            yield run


def checked_model(model: Any) -> Simulated:
    """Accept a model in continuous time."""
    if not isinstance(model, Simulated):
        raise TypeError(
            "Here model must be SIR, SIS, SIRS or ContactProcess with its rates, "
            f"such as episim.SIS(0.5), or a Model, not {checks.show(model)}."
        )
    return model


def _static_or_temporal(network: Any) -> Any:
    return network if isinstance(network, TemporalNetwork) else as_network(network)
