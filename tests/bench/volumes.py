"""Volumes from lanes over real beds, against the sum of the bed itself."""
from collections.abc import Callable
from dataclasses import replace

import numpy as np

import fields
from accuracy import SEEDS, outline_options, shore_options
from common import SCRATCH, Array, cli, has_public_data, report
from fields import Field


def filled(field: Field) -> Field:
    """A volume needs a bed everywhere, also in an arm that the true survey never entered."""
    return replace(field, at=field.everywhere or field.at)


def lake(name: str, field: Field) -> Array:
    """For each seed, the error as a share of the volume and in stated deviations."""
    depths = field.at(field.cells(200_000))
    truth = depths.mean() * field.area.area
    options = outline_options(field) + shore_options(field)
    rows = []
    for seed in SEEDS:
        random = np.random.default_rng(seed)
        points = field.lanes(field.side() / 14, field.side() / 50, field.side() / 150, random)
        readings = field.at(points) + random.normal(0, 0.02 * depths.std(), len(points))
        table = np.c_[np.arange(len(points)), points, readings]
        np.savetxt(SCRATCH / "samples.csv", table, "%.6f", ",", header="time,x,y,depth", comments="")
        result = cli("map", "samples.csv", "--crs", "none", "--no-validate", "-o", "map.tif", *options)
        error = result["volume_m3"] - truth
        rows.append([error / truth, error / result["volume_sd_m3"]])
    shares, deviations = np.array(rows).T
    each = ", ".join(f"{100 * share:+.2f} % ({deviation:+.1f} sd)" for share, deviation in zip(shares, deviations))
    report(f"  {name}", 100 * abs(shares).max(), "%", each)
    return np.array(rows)


def lakes(title: str, makers: dict[str, Callable[[], Field]]) -> None:
    print(f"{title}: the volume's worst error")
    shares, deviations = abs(np.vstack([lake(name, filled(make())) for name, make in makers.items()])).T
    report("  worst of all", 100 * shares.max(), "%", "at most 2")
    report("  95 % intervals that hold the truth", 100 * np.mean(deviations < 1.96), "%", "at least 90")


def run() -> None:
    if has_public_data():
        lakes("Lakes", fields.LAKES)
        lakes("Other lakes", fields.OTHER_LAKES)
