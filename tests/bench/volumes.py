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


def survey(field: Field, lanes: int, deviation: float, seed: int) -> None:
    """Writes samples.csv, with noise of 2 % of the bed's deviation."""
    random = np.random.default_rng(seed)
    points = field.lanes(field.side() / lanes, field.side() / 50, field.side() / 150, random)
    readings = field.at(points) + random.normal(0, 0.02 * deviation, len(points))
    table = np.c_[np.arange(len(points)), points, readings]
    np.savetxt(SCRATCH / "samples.csv", table, "%.6f", ",", header="time,x,y,depth", comments="")


def lake(name: str, field: Field) -> Array:
    """For each seed, the error as a share of the volume and in stated deviations."""
    depths = field.at(field.cells(200_000))
    truth = depths.mean() * field.area.area
    options = outline_options(field) + shore_options(field)
    rows = []
    for seed in SEEDS:
        survey(field, 14, depths.std(), seed)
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


def quarters(name: str, field: Field) -> Array:
    """For each seed and quarter, the error of the mean depth in the draws' deviations, and the draws' spread over the stated one."""
    cells = field.cells()
    truth = field.at(cells)
    np.savetxt(SCRATCH / "cells.csv", cells, "%.6f", ",", header="x,y", comments="")
    quarter_of = 2 * (cells[:, 0] > np.median(cells[:, 0])) + (cells[:, 1] > np.median(cells[:, 1]))
    options = ["--crs", "none", "--no-validate", *outline_options(field), *shore_options(field)]
    rows = []
    for seed in SEEDS:
        survey(field, 10, truth.std(), seed)
        cli("map", "samples.csv", *options, "--at", "cells.csv", "--draws", 100, "-o", "map.csv")
        table = np.loadtxt(SCRATCH / "map.csv", delimiter=",", skiprows=1)
        variance, draws = table[:, 3], table[:, 4:]
        spread = np.sqrt(draws.var(axis=1).mean() / variance.mean())
        for quarter in range(4):
            means = draws[quarter_of == quarter].mean(axis=0)
            rows.append([(means.mean() - truth[quarter_of == quarter].mean()) / means.std(), spread])
    deviations, spreads = abs(np.array(rows)).T
    report(f"  {name}", 100 * float(np.mean(deviations < 1.96)), "%", f"spread from {spreads.min():.2f} to {spreads.max():.2f}")
    return deviations


def draws() -> None:
    if not has_public_data():
        return
    print("Quarters of a lake whose true mean is inside the 95 % interval of 100 draws")
    deviations = np.concatenate([quarters(name, make()) for name, make in (fields.LAKES | fields.OTHER_LAKES).items()])
    report("  all", 100 * float(np.mean(deviations < 1.96)), "%", "at least 85")
