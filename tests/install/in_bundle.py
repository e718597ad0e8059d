"""An algorithm to load, and a script to run, with the Python that a bundle brings."""
from typing import Any

import numpy as np
import transect


@transect.algorithm("eastward")
class Eastward:
    """Sends each robot to the easternmost of a few places."""

    def step(self, now: transect.Situation) -> dict[int, Any]:
        idle = [number for number, robot in enumerate(now.robots) if robot.needs_goals]
        return {number: max(now.places(number, 5), key=lambda place: place[0]) for number in idle}


if __name__ == "__main__":
    points = np.random.default_rng(1).uniform(0, 100, (50, 2))
    middle = transect.Map(points, points[:, 0]).predict([[50, 50]])
    assert abs(middle[0] - 50) < 1, middle
