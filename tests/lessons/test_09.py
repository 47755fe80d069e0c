import math

import numpy as np
import pytest

import episim
from episim import LatticeSIR
from episim.course.checker import verdict
from episim.support.estimate import mean_of
from tests.tolerances import SIGMAS, means_agree, near

SIDES = [(1, 0), (-1, 0), (0, 1), (0, -1)]
BAN = LatticeSIR(1, 0.1, 0.1, math.inf)


def by_loops(infected, moves=SIDES, *, in_place=False, wrap=True, stay=True):
    n, new = len(infected), infected if in_place else infected.copy()
    for x, y in np.ndindex(n, n):
        around = [(x + a, y + b) for a, b in moves] + [(x, y)] * stay
        cells = [(a % n, b % n) for a, b in around if wrap or (0 <= a < n and 0 <= b < n)]
        new[x, y] = any(infected[cell] for cell in cells)
    return new


def rolls_the_new_array(infected):
    for shift in SIDES:
        infected = infected | np.roll(infected, shift, axis=(0, 1))
    return infected


def test_exercises(lesson):
    lesson.check_exercises(
        {
            "09.1": [
                (lambda n, i, t, g, m: g * i + (1 - g) * (1 - (1 - t) ** n), "mobility"),
                (lambda n, i, t, g, m: m * (g * i + (1 - g) * (1 - (1 - t) ** n)), "term only"),
                (lambda n, i, t, g, m: g * m * i + 1 - (1 - t) ** n, "weight too"),
                (lambda n, i, t, g, m: g * m * i + (1 - g) * n * t, "do not add"),
            ],
            "09.2": [
                (lambda side: side // 2, "with diagonals"),
                (lambda side: side / 2, "with diagonals"),
                (lambda side: side, "step 0"),
                (lambda side: 2 * (side - 1), "at the centre"),
            ],
            "09.3": [
                (23, "under the ban"),
                (13.3, "without the ban"),
                (-10, "other way"),
                (1.8, "ratio"),
                (0, "only mobility"),
                (9.05, "Keep global_share"),
                ((9.6, LatticeSIR(1, 0.01, 1, math.inf)), "Keep global_share"),
                ((10.8, LatticeSIR(1, 0.1, 0.1)), "Nobody should recover"),
                ((15, LatticeSIR(0.23, 0.1, 0.1, math.inf)), "certain"),
                ((23.4, BAN), "under the ban"),
                ((10.1, 23.4), "LatticeSIR model"),
            ],
            "09.5": [
                (lambda x: by_loops(x, in_place=True), "old array"),
                (rolls_the_new_array, "old array"),
                (lambda x: by_loops(x, [*SIDES, (1, 1), (-1, -1), (1, -1), (-1, 1)]), "diagonal"),
                (lambda x: by_loops(x, stay=False), "stay infected"),
                (lambda x: by_loops(x, SIDES[:2]), "missed"),
                (lambda x: by_loops(x, wrap=False), "torus"),
            ],
        }
    )
    solved = lesson.solve("09.3")
    assert round(solved.steps_gained) == 10
    assert round(solved.banned.spreading_time(101, rng=1)) == 23


@pytest.mark.parametrize(
    "exercise, answer",
    [
        ("09.1", lambda n, i, t, g, m: 1 - (1 - g) * (1 - t) ** n - g * (1 - m * i)),
        ("09.2", lambda side: 2 * (side // 2)),
        ("09.3", 10),
        ("09.3", (9.9, BAN)),
        ("09.5", by_loops),
        ("09.5", lambda x: by_loops(x).astype(int).tolist()),
    ],
)
def test_other_right_answers(exercise, answer):
    assert verdict(exercise, answer).startswith("Right")


def test_a_number_with_no_model_passes_with_a_reminder():
    assert "changes only mobility" in verdict("09.3", 9.5)
    assert verdict("09.3", 9.5).startswith("Right") and verdict("09.3", (9.5, BAN)) == "Right."


def test_the_ban_is_judged_by_its_number_with_few_false_alarms():
    free, banned, wrong = (
        LatticeSIR(1, *fields, math.inf)
        .simulate(101, t_max=60, runs=400, rng=seed)
        .outcomes.spreading_time.to_numpy()
        for seed, fields in enumerate([(0.1, 1), (0.1, 0.1), (0.01, 1)], 10)
    )

    def accepted(times):  # of students who take 20 runs of each
        rng, size = np.random.default_rng(1), (50_000, 20)
        gains = (rng.choice(times, size) - rng.choice(free, size)).mean(axis=1)
        values, counts = np.unique(gains, return_counts=True)
        return np.average([verdict("09.3", x).startswith("Right") for x in values], weights=counts)

    assert accepted(banned) > 0.999 and accepted(wrong) < 0.5
    assert round(wrong.mean() - free.mean()) == 9


def test_writing_in_place_crosses_half_the_row_in_one_step(lesson):
    start = [x == 20 for x in range(41)]
    assert sum(lesson.synchronous(start)) == 3 and all(lesson.in_place(start)[19:])


def test_both_simulators_agree(lesson):
    assert means_agree(lesson.own_cases, lesson.library_cases)


def test_a_front_grows_along_a_line_and_travel_raises_the_peak(lesson):
    front = lesson.outbreaks[0]
    gains = np.diff(front.mean("I")[10:61:10])
    assert gains.max() < 1.2 * gains.min()
    assert round(lesson.peaks.mean() / front["I"].max(axis=1).mean()) == 6
    assert min(front.outcomes.cases.min(), lesson.sizes.min()) > 0.99 * 101**2


def test_the_run_on_the_maps_is_a_quick_one(lesson):
    assert lesson.run["I"].argmax() < np.quantile(lesson.outbreaks[0.003]["I"].argmax(axis=1), 0.25)


def test_the_spreading_times(lesson):
    time = dict(zip(lesson.weights, lesson.on_lattice, strict=True))
    assert time[0] == 50 and time[0.01] < 25 and round(time[0.5]) == 11 and 16.5 < time[1] < 18
    assert min(time, key=time.get) == 0.5
    assert np.diff(lesson.with_jumps) == pytest.approx(4, abs=1)


def test_the_first_jump_comes_when_the_formula_says():
    runs = LatticeSIR(1, 0.001, infectious_steps=math.inf).simulate(61, t_max=22, runs=300, rng=1)
    outside_the_square = runs["I"] > (2 * runs.t + 1) ** 2
    assert outside_the_square.any(axis=1).all()
    assert abs(np.median(outside_the_square.argmax(axis=1)) - 750 ** (1 / 3)) < 1.5


def test_the_renewal_equation(lesson):
    assert lesson.expected[:3] == pytest.approx([1, 9.01, 25.1801])
    cases = lesson.expected[12]
    assert near(mean_of(lesson.growth["I"][:, 12]), cases, bias=cases**2 / 201**2)  # overlaps
    assert round(np.diff(np.log(lesson.expected))[-1], 2) == 0.4
    rare = lesson.renewal(1e-5, 300)  # the integral is a better stand-in when growth is slow
    assert np.diff(np.log(rare))[-1] == pytest.approx(2 * 1e-5 ** (1 / 3), rel=0.01)


def test_the_likeness_to_the_ring_depends_on_the_size_and_the_range(lesson):
    *lattices, ring, distance = (np.divide(x, x[0]) for x in lesson.curves.values())
    assert [x[3] for x in (*lattices, ring)] == pytest.approx([0.7, 0.44, 0.26, 0.15], abs=0.01)
    assert np.abs(ring - distance).max() < 0.15 and ring[-1] <= ring[-3]
    for curve in list(lesson.curves.values())[:3]:
        assert curve[-1] - curve[-3] > SIGMAS * math.hypot(curve[-1].error, curve[-3].error)


def test_sirs_lasts_only_with_a_little_travel():
    def lasting(weight):
        runs = LatticeSIR(0.23, weight, immune_steps=20).simulate(100, t_max=200, runs=20, rng=1)
        return np.mean(runs["I"][:, -1] > 0)

    assert lasting(0.003) > 0.7 and max(lasting(0), lasting(0.1)) < 0.1


def test_answers_about_the_five_spaces():
    panel, peaks = episim.explore.live_simulator(), []
    spaces = ["graph, ring", "lattice, torus", "graph, small world", "equations", "graph, random"]
    for space in spaces:
        panel.set(space=space, disease="SIR", global_share=0)
        peaks.append(panel.result.mean("I").max() / 100)
    assert peaks == pytest.approx([0.5, 12, 20, 65, 89], abs=2)
    panel.set(space="equations", transmission=0.04)
    assert round(panel.result["R"][-1] / 100) == 64
    weak = LatticeSIR(0.04).simulate(100, t_max=200, runs=200, rng=1)
    assert 5 <= weak.outcomes.cases.median() <= 15
