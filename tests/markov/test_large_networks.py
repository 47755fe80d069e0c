"""The fast paths for large networks. Most tests let `auto` use them when small too."""

import dataclasses
import heapq

import networkx as nx
import numpy as np
import pytest

import episim
from episim import networks
from episim.markov.engines import choice, large_sis, priority_queue, uniformisation
from episim.markov.engines.event_driven_sir import EventDrivenSIR
from episim.markov.engines.gillespie import GillespieEngine
from episim.markov.engines.large_sis import LargeSIS
from episim.markov.engines.next_reaction.engine import NextReactionEngine
from episim.markov.engines.quasi_stationary import loops
from tests.markov.graphs import DIRECTED, HUB, ISOLATED
from tests.markov.test_exactness import p_value
from tests.tolerances import ALPHA, agrees, fit_p_value, means_agree, near

SIS, SIR = episim.SIS(1.2, 0.8), episim.SIR(1.2, 0.8)
LARGE = networks.power_law(choice.LARGE, 2.5, rng=1)
RING = networks.ring(choice.LARGE)


@pytest.fixture(params=["graphical", "with uniformisation"])
def at_any_size(monkeypatch, request):
    monkeypatch.setattr(choice, "LARGE", 1)
    if request.param != "graphical":
        monkeypatch.setattr(uniformisation, "BATCH", 2)  # so three cases are many


@pytest.mark.parametrize(
    ("model", "network", "engine"),
    [
        (SIS, LARGE, LargeSIS),
        (episim.Model(list("SI"), {"I -> S": 1, "I + S -> I + I": 1}), LARGE, LargeSIS),
        (episim.ContactProcess(3), LARGE, LargeSIS),
        (episim.SIS(0), LARGE, LargeSIS),
        (SIR, LARGE, EventDrivenSIR),
        (SIR, networks.ring(choice.LARGE - 1), GillespieEngine),
        (episim.SIRS(1), LARGE, GillespieEngine),
        (episim.SIR(1, 0), LARGE, GillespieEngine),
        (episim.SIS(1e4), LARGE, GillespieEngine),
        (episim.SIR(1, receiver_exponent=1), LARGE, GillespieEngine),
        (episim.SIS(1, receiver_exponent=1), LARGE, GillespieEngine),
        (episim.SIS(1, np.linspace(1, 2, len(LARGE))), LARGE, GillespieEngine),
        (episim.SIS(episim.Schedule({0: 1})), LARGE, NextReactionEngine),
    ],
)
def test_each_is_used_only_where_it_holds(model, network, engine):
    assert type(choice.engine_for(model._on(network), "auto")) is engine


STARTS = {
    "hub": (HUB, {"infected": [1, 5, 6]}),
    "isolated node": (ISOLATED, {"infected": 4, "immune": 1}),
    "directed": (DIRECTED, {"infected": [0, 4, 5]}),
}


@pytest.mark.parametrize("case", STARTS)
def test_sis_is_exact(at_any_size, case):
    assert p_value(SIS, SIS, *STARTS[case], "auto") > ALPHA


@pytest.mark.parametrize("case", STARTS)
@pytest.mark.parametrize("model", [SIR, episim.ContactProcess(2.5, 1.3)], ids=str)
def test_sir_and_the_contact_process_are_exact(monkeypatch, model, case):
    monkeypatch.setattr(choice, "LARGE", 1)
    assert p_value(model, model, *STARTS[case], "auto") > ALPHA


@pytest.mark.parametrize("model", [SIS, SIR], ids=str)
def test_it_fails_when_infection_is_5_percent_off(at_any_size, model):
    wrong = dataclasses.replace(model, infection=1.05 * model.infection)
    assert p_value(wrong, model, *STARTS["hub"], "auto") < ALPHA


def test_a_hub_with_more_arrows_than_a_batch_holds(monkeypatch):
    monkeypatch.setattr(choice, "LARGE", 1)
    monkeypatch.setattr(large_sis, "MANY", 1)
    star, start = networks.star(700), {"times": [0.3, 1, 3], "infected": "hub"}
    exact = episim.MasterEquation(episim.SIS(1.5), star).solve(**start)["I"]
    for infection, right in [(1.5, True), (1.575, False)]:
        runs = episim.SIS(infection).simulate(star, runs=3000, rng=1, **start)
        assert agrees(runs["I"], exact) == right


@pytest.mark.parametrize(
    ("model", "network"), [(episim.SIS(0.6, 0.8), HUB), (episim.SIS(0.2), networks.star(101))]
)
def test_the_quasi_stationary_state_by_windows_is_exact(monkeypatch, model, network):
    monkeypatch.setattr(choice, "LARGE", 1)
    exact = episim.MasterEquation(model, network).quasi_stationary()
    for factor in (1.05, 1):
        changed = dataclasses.replace(model, infection=factor * model.infection)
        state = changed.quasi_stationary(network, t_average=5e5, rng=1)
        assert near(state.density, exact.density) == (factor == 1)
    assert near(state.susceptibility, exact.susceptibility) and near(state.lifespan, exact.lifespan)


@pytest.mark.parametrize(
    ("infection", "network", "batch", "t_average"),
    [(0.75, HUB, 2, 6e4), (0.38, networks.star(1001), 256, 2e4)],  # about 3 and 275 are ill
)
def test_the_quasi_stationary_state_is_exact_as_it_changes_algorithm(
    monkeypatch, infection, network, batch, t_average
):
    monkeypatch.setattr(choice, "LARGE", 1)
    monkeypatch.setattr(uniformisation, "BATCH", batch)
    loop, calls = loops.uniformised_loop, []
    monkeypatch.setattr(loops, "uniformised_loop", lambda *args: calls.append(loop(*args)))
    exact = episim.MasterEquation(episim.SIS(infection), network).quasi_stationary()
    for factor in (1.05, 1):
        model = episim.SIS(factor * infection)
        state = model.quasi_stationary(network, t_relax=3000, t_average=t_average, rng=1)
        assert near(state.density, exact.density) == (factor == 1)
    assert near(state.susceptibility, exact.susceptibility) and len(calls) > 1000
    assert exact.lifespan > t_average or near(state.lifespan, exact.lifespan)


def test_times_within_a_full_batch_are_exact():
    # Nobody is infected anew, so the cases at time t are binomial. A batch lasts about 0.05.
    times, n = np.array([0.002, 0.02, 0.3]), len(RING)
    runs = episim.SIS(1e-12).simulate(RING, times=times, infected_fraction=1, runs=2000, rng=1)
    left = np.exp(-times)
    assert agrees(runs["I"], n * left) and not agrees(runs["I"], n * left**1.02)
    assert agrees((runs["I"] - n * left) ** 2, n * left * (1 - left))


@pytest.mark.parametrize("infection", [0.12, 0.175, 0.3])  # the second changes back and forth
def test_the_level_is_that_of_another_method(infection):
    def level(infection, method):
        runs = episim.SIS(infection).simulate(
            LARGE, times=np.arange(40, 160), infected=200, method=method, runs=8, rng=1
        )
        return runs["I"].mean(axis=1)

    theirs = level(infection, "copies")
    assert means_agree(level(infection, "auto"), theirs)
    assert not means_agree(level(1.05 * infection, "auto"), theirs)


def test_final_sizes_and_durations_are_exact(monkeypatch):
    monkeypatch.setattr(choice, "LARGE", 1)
    table = SIR.outbreaks(HUB, infected=[6], runs=20_000, rng=1)
    exact = episim.MasterEquation(SIR, HUB)
    sizes = exact.final_sizes(infected=[6])
    assert fit_p_value(np.bincount(table.cases, minlength=8), sizes) > ALPHA
    times = np.array([0.5, 2, 5])
    over = exact.solve(times=times, infected=[6]).distribution("I")[:, 0]
    assert agrees(table.duration.to_numpy()[:, None] < times, over)


def test_event_driven_sir_does_not_mind_infection_far_faster_than_recovery():
    table = episim.SIR(1e12).outbreaks(RING, rng=1)
    assert table.cases[0] == len(RING)


@pytest.fixture(params=[episim.SIS(0.3), episim.SIS(0.02), episim.SIR(0.3)], ids=str)
def simulate(request):
    def run(network=LARGE, **options):
        return request.param.simulate(network, infected=900, immune=50, rng=1, **options)

    return run


def test_neither_the_times_nor_a_record_change_the_run(simulate):
    few, many = simulate(times=[2, 40]), simulate(t_max=40, record=True)
    assert np.array_equal(few["I"], many["I"][:, [10, 200]])
    assert few.outcomes.equals(many.outcomes)


def test_a_run_owes_nothing_to_the_runs_before_it(simulate):
    for t_max in (0.5, 4):  # cut short under uniformisation, and in a window
        reused, fresh = (simulate(x, t_max=t_max, runs=3) for x in (LARGE, lambda rng: LARGE))
        assert reused.outcomes.equals(fresh.outcomes)


def test_the_record_tells_the_same_story_as_the_counts(simulate):
    run = simulate(t_max=4, record=True)
    for name in "SIR":
        assert np.array_equal((run.states == name).sum(axis=1), run[name][0])
    log, outcome = run.transmissions, run.outcomes.iloc[0]
    assert len(log) == outcome.cases - 900 > 50 and log.t.is_monotonic_increasing
    assert outcome.events == 2 * len(log) + 900 - run["I"][0, -1]
    assert LARGE.adjacency()[log.source, log.target].all()
    for k in (1, 50, 200):  # whoever has fallen ill since the last sample is in the log
        fell_ill = np.flatnonzero((run.states[k] == "I") & (run.states[k - 1] == "S"))
        assert set(fell_ill) <= set(log.target[log.t.between(run.t[k - 1], run.t[k])])


@pytest.mark.parametrize("model", [episim.SIS(0.02), episim.SIR(0.1)], ids=str)
def test_the_duration_is_when_the_last_case_ends(model):
    options = {"infected_fraction": 0.5, "rng": 1}
    end = model.simulate(LARGE, t_max=500, **options).outcomes.duration[0]
    assert model.simulate(LARGE, times=[end - 1e-9, end + 1e-9], **options)["I"].tolist() == [
        [1, 0]
    ]
    assert np.isnan(model.simulate(LARGE, t_max=end / 2, **options).outcomes.duration[0])
    assert model.simulate(LARGE, t_max=1, infected=0).outcomes.duration[0] == 0


@pytest.mark.parametrize("model", [SIS, SIR], ids=str)
def test_a_large_network_with_no_links_works(model):
    runs = model.simulate(nx.empty_graph(choice.LARGE), t_max=99, infected_fraction=1, rng=1)
    assert runs["I"][0, -1] == 0 and runs.outcomes.cases[0] == choice.LARGE


def test_the_heap_agrees_with_python_s():
    rng, ours, theirs = np.random.default_rng(1), priority_queue.with_room_for(2000), []
    for node, grow in enumerate(np.linspace(0.9, 0.1, 2000)):
        if not theirs or rng.random() < grow:
            t = rng.random()
            priority_queue.push(ours, t, node)
            heapq.heappush(theirs, (t, node))
        else:
            assert priority_queue.pop(ours) == heapq.heappop(theirs)
