import numpy as np
import pytest

import episim
from episim.course.checker import verdict
from episim.course.diagrams import lesson_00 as diagrams
from tests.tolerances import agrees, means_agree


def test_exercises(lesson):
    lesson.check_exercises(
        {
            "00.1": [
                (134, "Which person"),
                (1922, "highest person number"),
                (np.argmax(lesson.degrees), "position in a list"),
                (1609, "met more"),
                ((1551, 134), "person alone"),
            ],
            "00.2": [
                (lambda k, lam, mu: k * lam / (mu + k * lam), "infecting somebody"),
                (lambda k, lam, mu: (mu / (mu + lam)) ** k, "not independent"),
                (lambda k, lam, mu: mu / (mu + lam), "k links"),
                (lambda k, lam, mu: np.exp(-k * lam / mu), "equally long"),
                (lambda k, lam, mu: mu / (k * lam), "total rate"),
            ],
            "00.3": [
                (0.618, "one case"),
                (3 * 0.6, "cannot exceed 1"),
                (0.6**3, "one is enough"),
                (1 - 0.4**2, "fraction of runs"),
                (1 - 0.29**3, "yet stay minor"),
                (0.06, "minor outbreak"),
                (94, "percentage"),
            ],
            "00.4": [
                (episim.SIR(0.002, 0.25), "weight="),
                (episim.SIR(0.01, 0.25, weight="minutes"), "Scale it down"),
                (episim.SIR(0.0504, 0.25, weight="minutes"), "divide"),
                (episim.SIR(0.002, 4, weight="minutes"), "Keep recovery"),
                (episim.SIR(0.002, 0.25, weight="minutes", sender_exponent=1), "Set only"),
                (episim.SIS(0.002, 0.25, weight="minutes"), "episim.SIR"),
            ],
        }
    )


@pytest.mark.parametrize(
    ("exercise", "answer"),
    [
        ("00.1", np.int64(1551)),
        ("00.2", lambda k, lam, mu: 1 / (1 + k * lam / mu)),
        ("00.3", 0.92),  # 1,000 runs give 0.94 ± 0.008
        ("00.3", 0.96),
        ("00.3", 0.9),  # released copies ask for no particular precision
        ("00.4", episim.SIR(0.002, 1 / 4, weight="minutes")),
    ],
)
def test_other_right_answers_pass(exercise, answer):
    assert verdict(exercise, answer).startswith("Right")


def test_the_captions_count_what_the_diagram_draws():
    illnesses = diagrams.ILLNESSES.values()
    assert sum(2 <= start < 3 for start, _ in illnesses) == 2
    assert sum(start < 5 < end for start, end in illnesses) == 3


def test_the_single_run(lesson):
    assert (lesson.incidence.max(), lesson.prevalence.max(), lesson.final_size) == (27, 76, 207)
    assert lesson.incidence.sum() + 1 == lesson.final_size == lesson.one.outcomes.cases[0]
    first = lesson.one.transmissions.head(4)
    assert first.source.tolist() == [1759, 1759, 1759, 1585] and first.target[0] == 1585


def test_a_standard_error_predicts_the_spread_of_repeated_estimates(lesson):
    squares = (lesson.estimates - lesson.estimates.mean()) ** 2
    assert agrees(squares, np.mean(lesson.errors**2))
    assert lesson.misses.sum() == 1 and round(lesson.errors.mean(), 3) == 0.049


def test_two_humps_on_which_both_simulators_agree(lesson):
    sizes, own = lesson.sizes, lesson.own_sizes
    assert agrees(sizes > 20, 0.6) and np.mean((sizes > 20) & (sizes < 160)) < 0.01
    assert sizes[sizes > 20].mean() == pytest.approx(210, abs=1)
    assert means_agree(sizes > 20, own > 20) and means_agree(sizes[sizes > 20], own[own > 20])


def test_the_mean_curve_is_half_as_high_as_a_major_outbreak(lesson):
    peaks = lesson.runs["I"].max(axis=1)[lesson.sizes > 20]
    assert round(lesson.runs.mean("I").max() / np.median(peaks), 1) == 0.5
    assert np.mean((peaks >= 60) & (peaks <= 90)) > 0.5


def test_careless_studies_are_fooled_by_a_lucky_control(lesson):
    fooled = lesson.with_vaccine > lesson.sizes
    assert agrees(fooled, 0.25) and np.mean(lesson.sizes[fooled] <= 20) > 0.95


def test_answers_to_the_slider_questions(lesson):
    panel = episim.explore.school_outbreak()
    group, majors = dict(lesson.school.nodes(data="class")), 0
    for _ in range(6):
        panel.set(infection=0.01, period=4)
        slow = panel.result.transmissions
        panel.set(infection=0.02, period=2)
        assert panel.result.transmissions.target.equals(slow.target)
        assert np.allclose(2 * panel.result.transmissions.t, slow.t)
        if len(slow) >= 20:
            majors += 1
            assert slow.target.head(10).map(group).nunique() >= 3
        panel.new_dice()
    assert majors >= 2
    runs = lesson.flu.simulate(lesson.school, times=[60], immune=169, runs=2000, rng=1)
    assert agrees(runs.outcomes.cases > 20, 1 / 20)


def test_numbers_in_the_solutions(lesson):
    no_spread = np.mean(0.25 / (0.25 + 0.01 * np.array(lesson.degrees)))
    assert round(no_spread, 2) == 0.29 and agrees(lesson.sizes == 1, no_spread)
    cases = lesson.solve("00.4").cases
    assert cases[cases > 20].mean() == pytest.approx(188, abs=1.5)
    school = lesson.school
    group = dict(school.nodes(data="class"))
    same = [m for i, j, m in school.edges(data="minutes") if group[i] == group[j] != "Teachers"]
    fractions = len(same) / school.size(), sum(same) / school.size("minutes")
    assert np.round(fractions, 2).tolist() == [0.30, 0.72]
