"""The quasi-stationary method: relax, then average in batches."""

from collections.abc import Callable
from typing import Any

import numpy as np

from episim.ensemble import Tick
from episim.markov.engines import graphical
from episim.markov.engines.choice import engine_for, mostly_phantoms
from episim.markov.engines.gillespie import GillespieEngine
from episim.markov.engines.large_sis import LargeSIS
from episim.markov.engines.next_reaction.engine import NextReactionEngine
from episim.markov.engines.node_lists import in_one_list
from episim.markov.engines.process import Process
from episim.markov.engines.quasi_stationary import loops
from episim.markov.engines.quasi_stationary.feedback import Feedback, Turnover
from episim.markov.engines.quasi_stationary.memory import Memory, all_infected, forget_start
from episim.markov.engines.quasi_stationary.result import Batches, QuasiStationary
from episim.markov.rules import I

BATCHES = 32
STAGES = 8  # of relaxation; the storing rate is high in the first half
FLOOR, CEILING = 0.01, 20  # of the storing rate p_r, in units of the mean recovery rate
SETTLING = 20  # infectious periods before uniformisation is considered


def measure(
    process: Process,
    t_relax: float,
    t_average: float,
    method: str,
    n_stored: int | None,
    rng: np.random.Generator,
    tick: Tick,
) -> QuasiStationary:
    """Run from all infected, and describe the time after `t_relax`."""
    n, rules, recovery = len(process.network), process.rules, _recovery_rate(process)
    advance = _loop(process, method, rng)  # all are healthy, so its first act is a jump
    memory = all_infected(n, len(rules.names), rules.first_cases, n_stored)
    cursor, batches = np.zeros(1, loops.CURSOR), Batches(n)
    at, time_with, elapsed = cursor[0], np.zeros(n + 1), 0.0

    # A short relaxation cannot turn a large memory over, so it begins with a part of it.
    part = slice(max(int(CEILING * recovery * t_relax / 100), 20))
    early = memory._replace(rows=memory.rows[part], lengths=memory.lengths[part])
    spans = [t_relax / STAGES] * STAGES + [t_average / BATCHES] * BATCHES
    endings, watched, turnovers = 0.0, 0.0, []
    for stage, span in enumerate(spans):
        # The turnover is the time it takes to replace the whole memory.
        in_use, turnover = early, t_relax / 100  # short at first, to forget the start
        if stage >= STAGES // 2:  # then many lifespans, or a run would feed on its own luck
            in_use, turnover = memory, 100 * watched / max(endings, 1e-9)
        if stage >= STAGES:  # that bias must shrink faster than the errors of a long run
            turnover = max(turnover, t_average / 300)
        at["storing"] = np.clip(len(in_use.rows) / turnover, FLOOR * recovery, CEILING * recovery)
        turnovers.append(Turnover(len(in_use.rows) / at["storing"], len(in_use.rows)))
        at["left"], at["endings"], time_with[:] = span, 0, 0
        while at["left"] > 0:
            advance(in_use, cursor, time_with, rng)
            tick((elapsed + span - at["left"]) / (t_relax + t_average))
        elapsed += span
        if stage == STAGES // 2 - 1:
            forget_start(memory)
        if stage >= STAGES // 2 - 1:
            endings, watched = endings + at["endings"], watched + span - at["left"]
        if stage >= STAGES:
            batches.add(time_with, at["endings"], span - at["left"])
    return batches.result(Feedback(turnovers[0], turnovers[-1], t_relax / 2, t_average, BATCHES))


def _recovery_rate(process: Process) -> float:
    """Return the inverse of the time that a case takes to pass through the infected stages."""
    infected = process.rules.infected()
    leaving = np.zeros(len(infected))
    for rule in process.constant_rules("The quasi-stationary state"):
        leaving[rule.old] += rule.timing.mean() * (rule.cause is None)
    rates = leaving[infected]
    return rates[0] if len(rates) == 1 else 1 / (1 / rates).sum()


def _loop(process: Process, method: str, rng: np.random.Generator) -> Callable[..., None]:
    """Return ``advance(memory, cursor, time_with, rng)`` for the fastest engine that fits."""
    rates = process.sirs_rates
    stalls = rates is not None and method == "auto" and mostly_phantoms(rates)
    engine: Any = NextReactionEngine(process) if stalls else engine_for(process, method)
    if isinstance(engine, GillespieEngine):
        loop = loops.gillespie_loop(engine.method)
        return lambda *args: loop(rates, engine.people, engine.workspace, *args)

    if isinstance(engine, LargeSIS):
        return _large_sis_loop(engine)

    def by_events(*args: Any) -> None:
        engine.supply(rng)
        loops.next_reaction_loop(engine.people, engine.workspace, *args)

    engine.workspace.queue.desk["horizon"] = np.inf
    return by_events


def _large_sis_loop(engine: LargeSIS) -> Callable[..., None]:
    """Return an `advance` that changes between the graphical construction and uniformisation."""
    n = len(engine.people.state)
    # Only cases are handed to the memory, and the list has room for one entry too many.
    stored = in_one_list(n, 3)._replace(members=np.empty(n + 1, "u4"), state=np.full(n, I, "u1"))
    engine.restart(np.empty(0, np.int32), np.empty(0, np.int8), lambda share: None)

    def advance(memory: Memory, cursor: np.ndarray, *args: Any) -> None:
        # All are ill at first. Near a threshold that soon passes, and we save a large table.
        many = engine.many if cursor[0]["t"] > SETTLING * engine.workspace.period else n
        engine.choose_algorithm(many)
        if engine.uniformised:
            people, few = engine.people, engine.few
            loops.uniformised_loop(engine.processes, people, stored, few, memory, cursor, *args)
        else:
            engine.workspace = graphical.with_room(engine.workspace)
            loops.graphical_loop(
                engine.rates, stored, engine.workspace, many, memory, cursor, *args
            )

    return advance
