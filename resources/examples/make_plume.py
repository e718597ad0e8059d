#!/usr/bin/python3
"""Makes the example "plume": fresh water that spreads over the sea, read by a vehicle that dives and climbs along lanes."""
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

STEP_M = 6.0
SPEED_MPS = 1.5
DEEPEST_M = 12.0
DIVE_M = 130.0


def salinity(x: Array, y: Array, depth: Array) -> Array:
    """The plume leaves a mouth in the west, and bends north as it widens and thins."""
    axis = 220 + 0.00028 * x**2
    freshness = np.exp(-x / 900) * np.exp(-(((y - axis) / (110 + 0.12 * x)) ** 2))
    return np.asarray(33 + 0.08 * depth - 17 * freshness * np.exp(-((depth / (7 - 0.004 * x)) ** 2)))


def main() -> None:
    corners = np.array([[40 + 117 * lane, end] for lane in range(8) for end in (20, 580)[:: -1 if lane % 2 else 1]] + [[20, 330]])
    reached = np.r_[0, np.cumsum(np.hypot(*np.diff(corners, axis=0).T))]
    along = np.arange(0, reached[-1], STEP_M)
    x, y = (np.interp(along, reached, axis) for axis in corners.T)
    depth = 0.3 + (DEEPEST_M - 0.3) * abs(along / DIVE_M % 1 * 2 - 1)
    values = salinity(x, y, depth) + np.random.default_rng(3).normal(0, 0.05, len(along))
    table = np.c_[along / SPEED_MPS, x, y, depth, values]
    header = "time_s,x,y,depth (m),salinity (psu)"
    np.savetxt(Path(__file__).parent / "plume.csv", table, ["%.0f", "%.1f", "%.1f", "%.2f", "%.2f"], ",", header=header, comments="")


if __name__ == "__main__":
    main()
