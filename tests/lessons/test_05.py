import numpy as np
import pytest
from scipy import stats

import episim
from episim import networks, theory
from episim.course.checker import verdict
from tests.tolerances import SIGMAS


def test_exercises(lesson):
    lesson.check_exercises(
        {
            "05.1": [
                (0.79, "recovery rate"),
                (1.45, "well-mixed"),
                (1.5, "well-mixed"),
                (1.28, "reinfect"),
                (1.298, "SIR"),
                (1.263, "pair approximation"),
                (4, "in days"),
            ],
            "05.2": [
                (lambda k, a: np.mean(k ** (2 - a)) / k.mean(), "That is R0"),
                (lambda k, a: 1 / np.mean(k ** (1 - a)), "random node"),
                (lambda k, a: k.mean() / np.mean(k**2), "attempts"),
            ],
            "05.3": [
                (lambda r0, mu, alpha: 1 - 1 / r0, "i + r"),
                (lambda r0, mu, alpha: (1 - 1 / r0) * mu / (mu + alpha), "who are immune"),
                (lambda r0, mu, alpha: 100 * (1 - 1 / r0) * alpha / (mu + alpha), "percentage"),
            ],
            "05.4": [((3, 3), "SIS"), ((3, 0.03), "sender"), ((0.03, 0.03), "one link")],
            "05.6": [
                (lambda g: (3 - g) / (g - 1), "still grow"),
                (lambda g: (g - 3) / (g - 1), "minus sign"),
                (lambda g: (3 - g) / 2, "√N"),
                (lambda g: 3 - g, "exponent of k_max"),
            ],
        }
    )
    assert verdict("05.1", 1.266) == "Right."
    for rough in (1.3, 1.27):  # the SIR threshold rounds to 1.3 as well
        assert verdict("05.1", rough).startswith("Right. But")


def test_degrees_close_most_of_the_gap_in_the_endemic_level(lesson):
    level, mixed = lesson.levels.mean(), lesson.mixed["I"][-1]
    assert lesson.rho.sum() == pytest.approx(lesson.by_degree)
    assert [round(level), round(mixed)] == [149, 154]
    assert abs(lesson.by_degree - level) < (mixed - level) / 2


def test_the_threshold_vanishes_on_scale_free_networks_alone(lesson):
    simulated, hmf = np.array(lesson.scale_free), np.array(lesson.hmf)
    assert [round(simulated[0], 2), round(simulated[-1], 3)] == [0.18, 0.039]
    assert round(10**-lesson.slope.slope, 1) == 2.2
    assert abs(lesson.slope.slope + 0.35) < SIGMAS * lesson.slope.stderr
    assert -0.35 < stats.linregress(np.log(lesson.sizes), np.log(hmf)).slope < -0.25
    assert (1 - hmf / simulated)[[0, -1]].round(2).tolist() == [0.22, 0.05]
    assert all(0.2 < x < 0.22 for x in lesson.regular)


def test_the_pair_equations(lesson):
    assert lesson.pair_prevalence(0.5, 4) == pytest.approx(lesson.library, abs=1e-4)
    assert lesson.pair_prevalence(0.3, 4) < 1e-4 < 0.01 < lesson.pair_prevalence(0.35, 4)
    assert abs(lesson.simulated.mean() - lesson.library) < (0.5 - lesson.library) / 3
    assert lesson.factor == pytest.approx(networks.largest_eigenvalue(lesson.school))


@pytest.mark.parametrize("a", [0, 0.4, 1])
def test_the_comparison_is_fair(lesson, a):
    network = lesson.pair["scale-free"]
    model = lesson.fair(1.3, a, network)
    budget = theory.reproduction_number(model, network, approximation="well_mixed")
    assert budget == pytest.approx(1.3)
    own = lesson.solve("05.2").critical_rate(networks.degrees(network).to_numpy(), a)
    assert own == pytest.approx(theory.threshold(model, network, approximation="degree_based"))


def test_hubs_move_the_threshold_of_sis_alone(lesson):
    first = {key: lesson.contact_rates[x.mean(axis=1) > 0.01][0] for key, x in lesson.found.items()}
    assert first.pop((0, "scale-free")) == 0.6 and set(first.values()) == {1.2}
    regular, hubs = (lesson.found[1, name][-1] for name in lesson.pair)
    assert regular.mean() - hubs.mean() > SIGMAS * np.hypot(stats.sem(regular), stats.sem(hubs))


def test_the_star(lesson):
    def alive(model, leaves):
        return lesson.survival(model, leaves, [20])[0]

    sis, contact = episim.SIS(0.3), episim.ContactProcess(3)
    assert lesson.own == pytest.approx(alive(sis, 100))
    assert alive(sis, 25) < 0.02 and round(alive(sis, 400), 2) == 0.96
    assert lesson.solve("05.4").alive == pytest.approx(alive(contact, 100))
    assert round(alive(contact, 100), 2) == 0.11
    assert alive(contact, 400) - alive(contact, 25) < 0.03
    assert round(lesson.quenched) == 8 and lesson.exact < 0.01


def test_where_each_mean_field_fails(lesson):
    # Each formula over the simulated threshold: well mixed, degree-based, quenched, pair.
    regular, ring, many, few = (
        np.array(lesson.predicted[name]) / lesson.measured[name] for name in lesson.tests
    )
    assert np.all(regular[:3] < 0.8) and 0.9 < regular[3] < 1
    assert np.all(ring[:3] < 0.5) and ring[3] < 0.7
    measured = lesson.measured["ring, k = 4"]
    assert abs(measured - 0.605) < SIGMAS * measured.error
    assert 1.3 < many[0] < 1.4 and (1 - many[1:]).round(1).tolist() == [0.2, 0.2, 0.1]
    assert few[0] == pytest.approx(1, abs=0.1) and np.all(few[1:] < 0.9) and few.argmin() == 2
    assert networks.degrees(lesson.tests["scale-free, γ = 4"][0]).max() == 23


def test_answers_to_the_slider_questions():
    panel = episim.explore.hubs()

    def move(**values):
        panel.set(**values)
        result = panel.result
        return result.with_hubs[-20:].mean(), result.by_degree.tail(5).mean()

    for _ in range(3):  # these answers are about runs near the threshold, so try other seeds
        assert round(move(sender_exponent=0)[0], 1) == 0.2 and move(exponent=4)[0] < 0.05
        assert move(exponent=2.3, sender_exponent=0.6)[0] > 0.03
        assert move(sender_exponent=0.9)[0] < 0.01 and round(panel.result.r0, 1) == 1.1
        panel.new_dice()
    sis, contact = (move(budget=2, sender_exponent=a)[1] for a in (0, 1))
    assert min(sis.infected, contact.infected) > 0.7
    assert round(sis.passed) == 6 and 1 < contact.passed < 1.5
    assert move(budget=2.5, sender_exponent=0)[0] < panel.result.without_hubs[-20:].mean()
