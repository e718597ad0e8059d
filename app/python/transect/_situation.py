"""What an algorithm sees, and can show, at one step."""
from __future__ import annotations

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import SAMPLE, Array, as_point, as_points, floats_in, points_in

WHOLE_TEAM = -1


class Point(NamedTuple):
    """Metres east and north."""

    x: float
    y: float


class RobotState(NamedTuple):
    position: Point
    range_m: float
    needs_goals: bool


class Robot(RobotState):
    """`range_m` is how far it may still go. It `needs_goals` if it can move, and has reached its last goal.

    It unpacks as those three. Besides, it has its speed, its whole budget, its turning radius and its sensor's noise.
    """

    speed_mps = math.nan
    budget_m = math.nan
    turn_radius_m = math.nan
    noise_sd = math.nan
    has_failed = False


class Situation:
    """All that an algorithm may know at one step, and only during it. Positions are in metres.

    What a step draws takes the place of all that earlier steps drew. A `robot` gives its colour.
    """

    def __init__(self, step: _native.Step) -> None:
        self._step = step

    @property
    def time_s(self) -> float:
        """Since the mission began."""
        return self._step.time_s()

    @property
    def seed(self) -> int:
        """Draw all random numbers from it, so that a mission can be run again."""
        return self._step.seed()

    @cached_property
    def robots(self) -> list[Robot]:
        """The team, by the numbers that goals are given to."""
        team = [Robot(Point(x, y), range_m, needs_goals) for x, y, range_m, needs_goals in self._step.robots()]
        for robot, abilities in zip(team, self._step.abilities()):
            robot.speed_mps, robot.budget_m, robot.turn_radius_m, robot.noise_sd, robot.has_failed = abilities
        return team

    @property
    def own_robot(self) -> int | None:
        """Under an imperfect radio, the robot whose knowledge this is. Goals for others are only what it expects of them."""
        return self._step.own_robot()

    @property
    def goal(self) -> str:
        """What the mission is to find out: "map", "contour", "above", "peak" or "watch"."""
        return self._step.brief()[0]

    @property
    def level(self) -> float | None:
        """The goal's level, if it has one."""
        return self._step.brief()[1]

    @property
    def period_s(self) -> float | None:
        """The time between readings on the move, or None if the sensor reads only at goals."""
        return self._step.brief()[2]

    @property
    def time_limit_s(self) -> float:
        """When the mission stops. It may be infinite."""
        return self._step.brief()[3]

    @cached_property
    def samples(self) -> np.recarray[Any, Any]:
        """Every sample that is known. Each has a position, a value, a time_s and a robot, and `samples.value` is all the values."""
        return np.frombuffer(self._step.samples(), SAMPLE).view(np.recarray)

    def estimate(self, points: ArrayLike) -> tuple[Array, Array]:
        """The mean and the variance at n × 2 points, of the scenario's model on the samples so far."""
        pairs = points_in(self._step.estimate(as_points(points, "points", may_be_empty=True)))
        return pairs[:, 0], pairs[:, 1]

    @cached_property
    def model(self) -> dict[str, Any]:
        """That model's kernel and its numbers. Where those vary from place to place, they are typical ones."""
        return dict(zip(("kernel", "length_scale", "signal_var", "noise_var", "mean"), self._step.model()))

    def covariance(self, at: ArrayLike) -> Array:
        """How that model's errors at n × 2 points go together, as n × n."""
        points = as_points(at, "at")
        return floats_in(self._step.covariance(points)).reshape(len(points), len(points))

    def variance_after(self, sites: ArrayLike, at: ArrayLike) -> Array:
        """The variance at n × 2 points, if one more reading were taken at each of m × 2 sites."""
        return floats_in(self._step.variance_after(as_points(sites, "sites", may_be_empty=True), as_points(at, "at")))

    def draws(self, at: ArrayLike, count: int) -> Array:
        """Possible fields at n × 2 points, as count × n. Each call gives new ones, which follow from the mission's seed."""
        if count < 1:
            raise ValueError(f"count must be at least 1, but is {count}")
        return floats_in(self._step.draws(as_points(at, "at"), count)).reshape(count, -1)

    def weights(self, at: ArrayLike) -> Array:
        """How much the variance at n × 2 points matters to the mission's goal, and to its density. Their mean is 1."""
        return floats_in(self._step.weights(as_points(at, "at")))

    def goals(self, robot: int) -> Array:
        """Those that a robot has yet to reach, as n × 2, as far as that is known."""
        return points_in(self._step.goals(robot))

    def places(self, robot: int, count: int) -> Array:
        """About `count` points on a regular grid over the water that a robot can reach."""
        return points_in(self._step.places(robot, count))

    def is_navigable(self, point: ArrayLike) -> bool:
        """Whether a robot may go there."""
        return self._step.is_navigable(*as_point(point, "point"))

    def travel_distance_m(self, start: ArrayLike, end: ArrayLike) -> float:
        """Around islands and keep-outs. It is infinite if there is no way."""
        return self._step.travel_distance_m(*as_point(start, "start"), *as_point(end, "end"))

    def parameter(self, name: str) -> float:
        """The value of a parameter that is a number. The algorithm's own are also its attributes."""
        return self._step.parameter(name)

    def draw_points(self, points: ArrayLike, robot: int = WHOLE_TEAM) -> None:
        """Marks n × 2 points on the map."""
        self._step.draw_points(as_points(points, "points", may_be_empty=True), robot)

    def draw_line(self, points: ArrayLike, robot: int = WHOLE_TEAM) -> None:
        """Draws a line through n × 2 points."""
        self._step.draw_line(as_points(points, "points", may_be_empty=True), robot)

    def draw_area(self, corners: ArrayLike, robot: int = WHOLE_TEAM) -> None:
        """Shades a polygon."""
        self._step.draw_area(as_points(corners, "corners"), robot)

    def draw_circle(self, centre: ArrayLike, radius_m: float) -> None:
        """Draws a circle."""
        self._step.draw_circle(*as_point(centre, "centre"), radius_m)

    def clear_drawing(self) -> None:
        """Takes away all that has been drawn."""
        self._step.clear_drawing()

    def readout(self, name: str, value: float) -> None:
        """A number to plot over time, and to list with the mission's figures."""
        self._step.readout(name, value)

    def warn(self, text: str) -> None:
        """Tells the user something, once."""
        self._step.warn(text)
