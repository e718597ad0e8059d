from pathlib import Path

import numpy as np
import pytest

import transect

SHORT = dict(example="sf1", robots=2, budget_m=300)


def test_a_mission_is_the_command_lines(cli):
    mission = transect.run(algorithm="random", seed=3, output="run.transect", **SHORT)
    told = cli("run", "--example", "sf1", "--algorithm", "random", "--robots", 2, "--budget-m", 300, "--seed", 3)
    assert all(mission.figures[key] == told[key] for key in ("rmse", "samples", "distance_m", "stop_reason"))
    driven_m = sum(np.linalg.norm(np.diff(track.points, axis=0), axis=1).sum() for track in mission.tracks)
    assert driven_m == pytest.approx(told["distance_m"], rel=0.02)
    again = transect.read_mission("run.transect")
    np.testing.assert_array_equal(again.samples.values, mission.samples.values)
    assert again.history["samples"][-1] == len(mission.samples)
    again.draw("mean.svg")
    assert "<svg" in open("mean.svg").read()


def test_a_study_gives_each_run_and_its_tracks():
    study = transect.sweep({"examples": ["sf1"], "algorithms": ["random"], "seeds": range(1, 3), "set": {"budget_m": [200]}}, "study")
    assert [run["seed"] for run in study.runs] == [1, 2]
    assert study.mission(1).figures["rmse"] == study.runs[1]["rmse"]
    assert study.runs[1]["rmse"] == transect.run(example="sf1", algorithm="random", seed=2, budget_m=200).figures["rmse"]


def test_an_algorithm_sees_its_parameters_and_its_robots_go_where_it_says():
    seen = {}

    @transect.algorithm("there")
    class There:
        east_m = transect.Parameter(50.0, 0, 400)
        laps = transect.Parameter(1, 1, 5)
        loud = transect.Parameter(False)
        mood = transect.Parameter("calm", choices=["wild", "calm"])

        def __init__(self):
            seen["parameters"] = (self.east_m, self.laps, self.loud, self.mood)

        def step(self, now):
            seen.update(now=now, values=now.samples.value, way_m=now.travel_distance_m((10, 10), (40, 50)))
            now.readout("seen", len(now.samples))
            return {0: (self.east_m, 20)} if now.time_s == 0 else None

        def is_done(self):
            return True

        def predict(self, points):
            return np.zeros(len(points)), np.full(len(points), 7)

    mission = transect.run(algorithm="there", example="sf1", robots=1, east_m=120, laps=3, loud=True)
    assert seen["parameters"] == (120, 3, True, "calm") and isinstance(seen["parameters"][1], int)
    assert np.linalg.norm(mission.tracks[0].points[-1] - [120, 20]) < 2
    np.testing.assert_array_equal(seen["values"], mission.samples.values)
    assert seen["way_m"] == pytest.approx(50)
    assert (mission.figures["seen"], mission.figures["mean_variance"]) == (len(mission.samples), pytest.approx(7))
    with pytest.raises(ValueError, match="only during its own step"):
        seen["now"].places(0, 5)
    with pytest.raises(ValueError, match="laps"):
        transect.run(algorithm="there", example="sf1", laps=1.5)


@pytest.mark.parametrize(
    "step, words",
    [
        (lambda self, now: [1], "must return a dict"),
        (lambda self, now: {7: [1, 1]}, "no robot 7"),
        (lambda self, now: {"a": [1, 1]}, "robots' numbers"),
        (lambda self, now: {0: [[1, np.nan]]}, "goals of robot 0 must be finite"),
        (lambda self, now: {0: [1, 2, 3]}, r"shape \(n, 2\)"),
        (lambda self, now: {0: [1e300, 0]}, "no place on Earth"),
        (lambda self, now: now.readout("rmse", 0), "own figures"),
    ],
)
def test_bad_answers_are_refused(step, words):
    transect.algorithm("bad")(type("Bad", (), {"step": step}))
    with pytest.raises(ValueError, match=words):
        transect.run(algorithm="bad", **SHORT)


def test_an_exception_is_passed_on_and_the_record_is_kept():
    @transect.algorithm("brittle")
    class Brittle:
        def step(self, now):
            return {0: [300, 300]} if now.time_s < 40 else {}["missing"]

    with pytest.raises(KeyError, match="missing"):
        transect.run(algorithm="brittle", output="run.transect", **SHORT)
    kept = transect.read_mission("run.transect")
    assert (kept.figures["stop_reason"], kept.figures["time_s"]) == ("failed", 40)


def test_a_built_in_algorithm_cannot_be_replaced():
    with pytest.raises(ValueError, match="already an algorithm"):
        transect.algorithm("refine")(type("Mine", (), {"step": lambda self, now: None}))


def test_a_study_gives_its_comparisons_table_and_figures():
    grid = {"examples": ["sf1"], "algorithms": ["random", "lawnmower"], "seeds": [1, 2], "robots": [1]}
    study = transect.sweep(grid | {"set": {"budget_m": 300, "vary": True}}, "study")
    row = next(row for row in study.comparisons if row["metric"] == "log_loss")
    losses = np.array([run["log_loss"] for run in study.runs]).reshape(2, 2)
    assert row["difference"] == pytest.approx(np.mean(losses[0] - losses[1]))
    assert "| baseline |" in study.markdown and "Each seed draws its own true field" in study.latex
    study.draw("curve.csv", "samples:rmse")
    last = Path("curve.csv").read_text().splitlines()[-1].split(",")
    assert float(last[2]) == pytest.approx(np.mean([run["rmse"] for run in study.runs[2:]]), rel=1e-4)
    with pytest.raises(ValueError, match="distance:rmse"):
        study.draw("curve.png", "nothing")
