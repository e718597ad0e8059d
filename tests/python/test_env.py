"""What a planner can ask, and missions that the caller steps."""
import json

import numpy as np
import pytest

import transect

POND = {
    "area": {"boundary": [[0, 0], [150, 0], [150, 150], [0, 150]]},
    "fleet": {"starts": [[10, 10], [140, 140]], "budget_m": 400},
    "sensor": {"period_s": 4, "noise_sd": 0.1},
    "field": {"base": 5, "cells": 48, "shapes": [{"type": "random", "value": 1, "length_scale_m": 30}]},
    "model": {"kernel": "se", "length_scale": 30, "signal_var": 1, "noise_var": 0.01, "mean": 5},
}


def most_uncertain(now):
    places = now.places(0, 60)
    return {n: places[np.argsort(-now.estimate(places)[1], kind="stable")[n]] for n, robot in enumerate(now.robots) if robot.needs_goals}


@transect.algorithm("uncertain")
class Uncertain:
    def step(self, now):
        return most_uncertain(now)


def play(env, **reset):
    now, info = env.reset(**reset)
    first, total, is_over = info["rmse"], 0, False
    while not is_over:
        now, reward, terminated, truncated, info = env.step(most_uncertain(now))
        total, is_over = total + reward, terminated or truncated
    assert total == pytest.approx(first - info["rmse"])
    return now, terminated, info


@pytest.mark.parametrize("settings", [{}, {"range_m": 60, "loss": 0.3, "vary": True, "members": [{"speed_mps": 3}, {"fails_at_s": 90}]}])
def test_the_same_orders_give_the_same_mission_as_run(settings):
    env = transect.Env(POND, **settings)
    _, terminated, info = play(env, seed=4)
    stepped, run = env.mission(), transect.run(POND, algorithm="uncertain", seed=4, **settings)
    assert terminated
    assert np.array_equal(stepped.samples.points, run.samples.points) and np.array_equal(stepped.samples.values, run.samples.values)
    assert all(stepped.figures[key] == run.figures[key] for key in ("rmse", "own_rmse", "log_loss", "message_bytes"))
    # The reward's map is of all the samples, whoever knows them.
    model = {key: POND["model"][key] for key in ("kernel", "length_scale", "signal_var", "noise_var", "mean")}
    assert info["mean"] == pytest.approx(transect.Map(run.samples.points, run.samples.values, **model).predict(info["points"])[0], abs=1e-6)
    assert info["rmse"] == pytest.approx(np.sqrt(np.mean((info["mean"] - info["truth"]) ** 2)))
    assert (info["samples"], info["distance_m"]) == (len(run.samples), run.figures["distance_m"])


def test_a_time_limit_truncates_and_seeds_follow_on():
    env = transect.Env(POND, time_limit_s=40, output="episode.transect")
    now, terminated, info = play(env, seed=7)
    assert not terminated and now.time_s == info["time_s"] == 40
    with pytest.warns(transect.TransectWarning, match="env"):
        assert transect.read_mission("episode.transect").figures["rmse"] == env.mission().figures["rmse"]
    assert env.reset()[0].seed == 8


def test_mistakes_raise_and_leave_the_episode_alone():
    with transect.Env(POND) as env:
        with pytest.raises(ValueError, match=r"call reset\(\) first"):
            env.step({})
        now, _ = env.reset()
        mistakes = {"shape": {0: [1, 2, 3]}, "no robot 5": {5: [1, 2]}, "dict": [[1, 2]], "finite": {0: [np.nan, 1]}}
        for words, orders in (mistakes | {"Earth": {0: [1e30, 1]}}).items():
            with pytest.raises(ValueError, match=words):
                env.step(orders)
        with pytest.raises(ValueError, match="not come to its end"):
            env.mission()
        assert now.time_s == 0
        later = env.step({0: [50, 10], 1: [[50, 140], [20, 20]]})[0]
        assert later.robots[0].position == pytest.approx((50, 10)) and later.goals(1).tolist() == [[50, 140], [20, 20]]
        with pytest.raises(ValueError, match="its own step"):
            now.estimate([[1, 2]])
        play(env)
        with pytest.raises(ValueError, match="has ended"):
            env.step({})
        now, _ = env.reset()
    with pytest.raises(ValueError, match="its own step"):
        now.estimate([[1, 2]])
    with pytest.raises(ValueError, match="no algorithm"):
        transect.Env(POND, algorithm="refine")


def test_a_planner_knows_its_team_and_its_goal(write, cli):
    write(
        "asks.py",
        """
        import transect

        @transect.algorithm("asks")
        class Asks:
            def step(self, now):
                position, range_m, needs_goals = fast = now.robots[0]
                slow = now.robots[1]
                weights = now.weights([position, (75, 75)])
                assert now.goals(1).shape == (0, 2)
                now.warn(str([now.own_robot, fast.speed_mps, slow.noise_sd, slow.turn_radius_m, slow.budget_m, slow.has_failed]))
                now.warn(str([now.goal, now.level, now.period_s, now.time_limit_s, round(weights.mean(), 6), weights[0] < weights[1]]))
        """,
    )
    write("pond.json", json.dumps({"format": 3, **POND}))
    settings = ["members.1.speed_mps=3", "members.2.noise_sd=0.5", "members.2.turn_radius_m=4", "members.2.fails_at_s=8"]
    settings += ["goal=contour", "level=9", "time_limit_s=12", "range_m=0"]
    result = cli("run", "pond.json", "--load", "asks.py", "--algorithm", "asks", *(f"--set={setting}" for setting in settings))
    # Without a radio, the first robot never hears of the failure.
    assert set(result["warnings"]) == {
        "[0, 3.0, 0.5, 4.0, 400.0, False]",
        "[1, 3.0, 0.5, 4.0, 400.0, False]",
        "['contour', 9.0, 4.0, 12.0, 1.0, True]",
    }


def test_the_estimate_follows_a_field_that_changes():
    blob = {"type": "blob", "at": [30, 40], "value": 10, "radius_m": 25, "velocity_mps": [0.15, 0.1]}
    moving = {key: value for key, value in POND.items() if key != "model"} | {
        "fleet": {"starts": [[10, 10], [140, 140]], "budget_m": 1200},
        "sensor": {"period_s": 5, "noise_sd": 0.1},
        "field": {"base": 1, "cells": 48, "shapes": [blob]},
    }

    def last_error(scenario):
        env, random = transect.Env(scenario), np.random.default_rng(1)
        now, _ = env.reset()
        _, _, terminated, _, info = env.step({robot: random.uniform(5, 145, (40, 2)) for robot in range(2)})
        assert terminated
        return info["rmse"]

    assert last_error(moving) < 0.5 * last_error(moving | {"model": {"still": True}})


def test_the_regressor_has_the_covariance_and_draws_of_scikit_learn(waves):
    processes = pytest.importorskip("sklearn.gaussian_process")
    points, values = waves[0][:30], waves[1][:30] - 5
    at = np.array([[20, 20], [26, 24], [80, 50]])
    ours = transect.Regressor(kernel="se", length_scale=12, signal_var=1, noise_var=0.01, mean=0).fit(points, values)
    theirs = processes.GaussianProcessRegressor(processes.kernels.RBF(12), alpha=0.01, optimizer=None).fit(points, values)
    mean, covariance = theirs.predict(at, return_cov=True)
    assert ours.predict(at, return_cov=True)[1] == pytest.approx(covariance, abs=1e-4)
    draws = ours.sample_y(at, 4000, random_state=1)
    assert draws.shape == (3, 4000) and draws[:, :2] == pytest.approx(ours.sample_y(at, 2, random_state=1))
    assert draws.mean(axis=1) == pytest.approx(mean, abs=0.05) and np.cov(draws) == pytest.approx(covariance, abs=0.05)
    with pytest.raises(ValueError, match="only one"):
        ours.predict(at, return_std=True, return_cov=True)
