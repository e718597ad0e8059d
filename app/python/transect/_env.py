"""A mission that the caller steps, in the calling convention of Gymnasium."""
from __future__ import annotations

import operator
from collections.abc import Mapping
from typing import Any

from numpy.typing import ArrayLike

from . import _native
from ._algorithms import as_order
from ._arguments import File, floats_in, points_in, warn
from ._missions import Mission, Scenario, mission_options
from ._situation import Situation

Info = dict[str, Any]


class Env:
    """A simulated mission that is stepped from outside. It takes the arguments of run(), except an algorithm.

    The same orders give the same mission as an algorithm's would. The reward is the fall of the true error of
    the map, which is of the whole team's samples by the scenario's model. To compute another, `info` has that
    map's "mean" and "variance" and the "truth" at its "points", and "rmse", "time_s", "distance_m" and "samples".
    """

    def __init__(
        self, scenario: Scenario | None = None, *, example: str | None = None, output: File | None = None, **settings: object
    ) -> None:
        self._native: _native.Env | None = _native.Env(mission_options(scenario, settings | dict(example=example, output=output)))
        self._output = output

    def reset(self, *, seed: int | None = None, options: Mapping[str, Any] | None = None) -> tuple[Situation, Info]:
        """Begins an episode. Without a seed it takes the scenario's, and after that the last one plus 1."""
        if options:
            raise ValueError("reset() takes no options; give them to Env()")
        if seed is not None and not (hasattr(seed, "__index__") and 0 <= seed <= 2_000_000_000):
            raise ValueError(f"the seed must be a whole number from 0 to 2000000000, but is {seed!r}")
        now, _, _, _, info = self._outcome(self._open().reset(None if seed is None else operator.index(seed)))
        return now, info

    def step(self, orders: Mapping[int, ArrayLike] | None) -> tuple[Situation, float, bool, bool, Info]:
        """Gives each robot its goals, and runs until one needs more.

        It returns what is known then, the reward, whether the robots can do no more, whether the time limit has
        come, and `info`. Orders that cannot be obeyed raise ValueError, and leave the episode as it was.
        """
        if orders is not None and not isinstance(orders, Mapping):
            raise ValueError(f"step() takes a dict from robot to goals, such as {{0: [(10, 20)]}}, but got a {type(orders).__name__}")
        return self._outcome(self._open().step([as_order(robot, goals) for robot, goals in (orders or {}).items()]))

    def mission(self) -> Mission:
        """The episode that has ended, as run() would give it."""
        return Mission(self._open().mission(), self._output)

    def close(self) -> None:
        """Ends any episode, and frees its thread."""
        self._native = None

    def __enter__(self) -> Env:
        return self

    def __exit__(self, *raised: object) -> None:
        self.close()

    def _open(self) -> _native.Env:
        if self._native is None:
            raise ValueError("this Env has been closed")
        return self._native

    @staticmethod
    def _outcome(made: _native._Transition) -> tuple[Situation, float, bool, bool, Info]:
        step, reward, terminated, truncated, (points, estimates, truth), figures, messages = made
        warn(messages)
        mean, variance = points_in(estimates).T
        info: Info = dict(zip(("rmse", "time_s", "distance_m", "samples"), figures))
        info.update(points=points_in(points), mean=mean, variance=variance, truth=floats_in(truth))
        return Situation(step), reward, terminated, truncated, info
