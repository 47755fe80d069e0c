import numpy as np
import pytest

import episim
from episim.course.checker import verdict
from tests.tolerances import SIGMAS, agrees, means_agree, near

PEAKS, SPREADS = [[0.904, 0.928], [0.483, 0.605]], [0.026, 0.202]


def above(first, second):
    return first - second > SIGMAS * np.hypot(first.error, getattr(second, "error", 0))


def test_exercises(lesson):
    sparse = lesson.with_mean_degree(12)["Erdős–Rényi"]
    tables = [lesson.experiment(sparse, ages=ages) for ages in (lesson.children, lesson.brazil)]
    pair = [lesson.with_mean_degree(k)["Barabási–Albert"] for k in (14, 22)]
    by_growth = [[lesson.growth(lesson.experiment(x, q)) for x in pair] for q in (0.05, 0.5)]
    low, high = np.transpose(PEAKS)
    lesson.check_exercises(
        {
            "11.1": [
                (lambda u, q: u * q / (1 + u * q), "susceptible fraction"),
                (lambda u, q: 1 / (1 + q), "Only the visited"),
                (lambda u, q: 1 - u * q, "not of everyone"),
                (lambda u, q: 0.8, "solve for"),
            ],
            "11.2": [
                (lambda p, q: (1 - q) * p, "first visit alone"),
                (lambda p, q: p / (p + q - p * q), "Recovery comes first"),
                (lambda p, q: p / (p + q), "for rates"),
            ],
            "11.3": [
                (0.68, "upside down"),
                (1.01, "dense network"),
                (lesson.growth(tables[0]) / lesson.growth(tables[1]), "growth rates"),
                (0.2, "Divide the peak"),
            ],
            "11.5": [
                (([PEAKS[1]] * 2, [0.202] * 2), "its own q"),
                ((PEAKS[::-1], SPREADS[::-1]), "0.05 first"),
                ((np.fliplr(PEAKS), SPREADS), "m = 7 first"),
                (([low, high], SPREADS), "at one q"),
                ((by_growth, [lesson.spread(row) for row in by_growth]), "not growth rates"),
                ((PEAKS, low / high), "1 minus that"),
                ((PEAKS, high / low - 1), "not by the lower"),
                ((PEAKS, high - low), "plain difference"),
                ((PEAKS, 2 * (high - low) / (high + low)), "by the higher peak"),
                ((PEAKS, [2.6, 20.2]), "percentage"),
                ([0.2, 0.2], "its own q"),
                ([0.2, 0.03], "0.05 first"),
                ([0.97, 0.8], "1 minus that"),
                ([lesson.spread(row) for row in by_growth], "not growth rates"),
                ([3, 20], "percentage"),
                (0.2, "four peaks"),
            ],
        }
    )


@pytest.mark.parametrize(
    ("exercise", "answer"),
    [
        ("11.1", lambda u, q: 1 - u * q / (1 + u * q)),
        ("11.2", lambda p, q: sum(((1 - q) * (1 - p)) ** n * (1 - q) * p for n in range(200))),
        ("11.3", 1.4),
        ("11.3", 1.5),
        ("11.5", (PEAKS, SPREADS)),
        ("11.5", (0.03, 0.2)),
    ],
)
def test_other_right_answers(exercise, answer):
    assert verdict(exercise, answer).startswith("Right")


def test_the_plain_rule_agrees_with_episim(lesson):
    assert means_agree(lesson.runs["I"] / 500, lesson.own.to_numpy())
    assert agrees(lesson.own[4], 0.43)


def test_the_first_step_follows_its_formulas(lesson):
    weights = (lesson.brazil / lesson.brazil.sum()).to_numpy()
    risk = weights @ (1 - (1 - 0.025 * lesson.P @ weights) ** 12)
    table = lesson.experiment(episim.networks.ring(20_000, 12), deaths=None)
    change = episim.Estimate(table.derivative[0], table.derivative_error[0])
    assert near(change, 0.9 * risk - 0.25 * 0.1)
    start = lesson.experiment(lesson.dense, first=0.8).loc[0]
    assert abs(start.derivative) < SIGMAS * start.derivative_error


def test_only_the_dense_network_hides_the_places_at_every_recovery_probability(lesson):
    for spreads in lesson.places.values():
        dense, *others = spreads.values()
        assert all(above(other, dense) for other in others)
        assert near(spreads["Erdős–Rényi, ⟨k⟩ = 12"], spreads["Watts–Strogatz"])


def test_the_verdicts(lesson):
    low, high = lesson.claims[0.05], lesson.claims[0.5]
    for name in ("rewiring", "children"):
        assert low[name] < 0.1 and above(high[name], 0.1)
    assert all(claims["more links"] > 0.75 for claims in lesson.claims.values())


def test_the_mean_degree_matters_more_than_the_kind_of_network(lesson):
    fastest = lesson.fastest
    assert all(fastest[50][name] > 10 * fastest[4][name] for name in fastest[4])
    assert all(near(row["Erdős–Rényi"], row["Watts–Strogatz"]) for row in fastest.values())
    assert above(fastest[12]["Barabási–Albert"], fastest[12]["Erdős–Rényi"])
    assert above(fastest[22]["Watts–Strogatz"], fastest[22]["ring"])


def test_ages_are_hidden_on_the_dense_network_only(lesson):
    children = lesson.rubella.simulate(
        lesson.dense, ages=lesson.children, t_max=2, infected_probability=0.1, rng=1
    )
    dense = children["I"].max() / lesson.n / lesson.peak(lesson.experiment(lesson.dense))
    assert round(lesson.solve("11.3").ratio, 1) == 1.5 and round(dense, 1) == 1.0


def test_the_peaks_in_the_answers_to_the_slider_questions(lesson):
    kinds, uk = lesson.with_mean_degree(12), lesson.censuses["uk"]
    sparse, rewired, ring = kinds["Erdős–Rényi"], kinds["Watts–Strogatz"], lesson.rewired[0]
    for network, options, said in [
        (sparse, {}, 0.45),
        (sparse, {"place": "uk"}, 0.27),
        (sparse, {"ages": uk}, 0.36),
        (ring, {}, 0.29),
        (rewired, {}, 0.43),
        (ring, {"q": 0.05}, 0.86),
        (rewired, {"q": 0.05}, 0.91),
    ]:
        top = lesson.peak(lesson.experiment(network, deaths=None, **options))
        assert near(top, said, bias=0.005)  # the text rounds to two places


def test_the_other_answers_to_the_slider_questions():
    panel = episim.explore.rubella()
    panel.set(place="UK")
    older = panel.result.by_age.loc[50:].sum()
    assert older.infected < older.people / 2
    panel.set(degree=1250)
    younger = panel.result.by_age.loc[:70].sum()
    assert younger.infected > 0.99 * younger.people
    for first, recovery, grows in [(75, 0.5, True), (85, 0.5, False), (10, 1, False)]:
        panel.set(place="Caieiras", first=first, recovery=recovery)
        assert (panel.result.run["I"].argmax() > 0) == grows


def test_in_the_school_links_matter_more_than_ages(lesson):
    def peak(name):
        network, ages = lesson.schools[name]
        runs = episim.Rubella().simulate(network, ages=ages, t_max=40, runs=300, rng=2)
        return runs["I"].max(axis=1)[runs.outcomes.cases > 20].mean()

    real = peak("close contacts")
    assert peak("  random ages") == pytest.approx(real, rel=0.15)
    assert round(peak("  random links") / real * 2) == 3
    assert (
        round(np.mean([lesson.age[a] == lesson.age[b] for a, b in lesson.close.edges]), 2) == 0.85
    )
    assert np.mean(lesson.source == lesson.target) > 0.5
    assert np.all(lesson.P[6:11, 6:11].round(1) == 0.8)
