#!/usr/bin/python3
"""Makes the examples "lake" and "silt".

The first is a made-up lake, and two days' soundings with the faults that real ones have. The second
is two clean surveys of it, between which a stream has built a fan of silt.
"""
import json
from datetime import datetime, timedelta, timezone
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

FOLDER = Path(__file__).parent
ORIGIN = np.array([15.1, 58.2])
METRES_PER_DEGREE = np.array([58_790.0, 111_380.0])
LANE_SPACING_M = 40.0
STEP_M = 5.0
DRAFT_M = 0.2
SECOND_DAY_RISE_M = 0.3
random = np.random.default_rng(7)


def ring(centre: tuple[float, float], radii: tuple[float, float], waves: dict[int, float], count: int) -> Array:
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    reach = 1 + sum(size * np.cos(order * angles + 2.4 * order) for order, size in waves.items())
    return np.asarray(centre + np.c_[np.cos(angles) * reach, np.sin(angles) * reach] * radii)


SHORE = ring((0, 0), (430, 270), {2: 0.10, 3: 0.17, 4: 0.06, 5: 0.08, 7: 0.035, 11: 0.018, 17: 0.008}, 240)
ISLAND = ring((120, 40), (48, 28), {2: 0.1, 3: 0.15, 5: 0.05}, 36)


def encloses(outline: Array, points: Array) -> NDArray[np.bool_]:
    start, end = outline[None] - points[:, None], np.roll(outline, -1, axis=0)[None] - points[:, None]
    turns = np.arctan2(np.cross(start, end), (start * end).sum(axis=2))
    return np.asarray(abs(turns.sum(axis=1)) > np.pi)


def shore_distance(points: Array) -> Array:
    """Negative on land. It is a soft minimum, so that the bed has no crease down the middle."""
    distances = np.linalg.norm(points[:, None] - np.vstack([SHORE, ISLAND])[None], axis=2)
    soft = ((distances**-6).sum(axis=1) / 3) ** (-1 / 6)
    return np.where(encloses(SHORE, points) & ~encloses(ISLAND, points), soft, -soft)


def bed(points: Array) -> Array:
    def bell(east: float, north: float, radius: float) -> Array:
        return np.asarray(np.exp(-((points - (east, north)) ** 2).sum(axis=1) / (2 * radius**2)))

    floor = 6 + 9 * bell(-190, 20, 105) + 5 * bell(250, -70, 75) - 3.5 * bell(-20, -110, 42)
    ripples = 0.3 * np.sin(points[:, 0] / 37 + np.sin(points[:, 1] / 51)) * np.cos(points[:, 1] / 43)
    return np.asarray((floor + ripples) * np.tanh(shore_distance(points) / 42))


def lanes(runs_north: bool, spacing_m: float) -> Array:
    """To and fro, wandering a little as a boat in wind does."""
    lines = []
    for lane, place in enumerate(np.arange(-600, 600, spacing_m)):
        along = np.arange(-600, 600, STEP_M)[:: -1 if lane % 2 else 1]
        line = np.c_[place + 2.5 * np.sin(along / 45 + 2 * lane), along][:, :: 1 if runs_north else -1]
        lines.append(line[shore_distance(line) > 12])
    return np.vstack(lines)


def soundings(points: Array, rise_m: float) -> Array:
    depths = bed(points) + rise_m - DRAFT_M + random.normal(0, 0.04, len(points))
    for fault in range(len(points) // 150):
        run = slice(first := int(random.integers(len(points))), first + int(random.integers(1, 4)))
        depths[run] = (0, 2 * depths[run], depths[run] + random.uniform(4, 9))[fault % 3]
    return depths


def in_degrees(points: Array) -> Array:
    return np.asarray(np.round(ORIGIN + points / METRES_PER_DEGREE, 6))


def write_silting() -> None:
    for year, thickest_m in ((2020, 0.0), (2025, 1.5)):
        points = lanes(year == 2020, LANE_SPACING_M)[::2]
        fan = thickest_m * np.exp(-((points - (-230, 60)) ** 2).sum(axis=1) / (2 * 90**2))
        depths = bed(points) - fan * np.tanh(shore_distance(points) / 42) + random.normal(0, 0.04, len(points))
        rows = [f"{east},{north},{depth:.2f}" for (east, north), depth in zip(in_degrees(points), depths)]
        (FOLDER / f"silt-{year}.csv").write_text("\n".join(["longitude,latitude,depth (m)", *rows]) + "\n")


def main() -> None:
    rows = ["time,longitude,latitude,depth (m)"]
    for day, points in enumerate([lanes(True, LANE_SPACING_M), lanes(False, 3 * LANE_SPACING_M)]):
        start = datetime(2025, 6, 10 + day, 8, 30, tzinfo=timezone.utc)
        driven_m = np.r_[0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))]
        for metres, (east, north), depth in zip(driven_m, in_degrees(points), soundings(points, day * SECOND_DAY_RISE_M)):
            rows.append(f"{start + timedelta(seconds=round(metres / 1.7)):%Y-%m-%dT%H:%M:%SZ},{east},{north},{depth:.2f}")
    (FOLDER / "lake.csv").write_text("\n".join(rows) + "\n")
    rings = [in_degrees(np.vstack([line, line[:1]])).tolist() for line in (SHORE, ISLAND[::-1])]
    (FOLDER / "lake.geojson").write_text(json.dumps({"type": "Polygon", "coordinates": rings}, separators=(",", ":")) + "\n")
    write_silting()


if __name__ == "__main__":
    main()
