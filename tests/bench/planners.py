"""Planners on real beds and terrain: against lanes of the same length, and against what they promise."""
import json
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from statistics import geometric_mean

import numpy as np
from osgeo import gdal
from shapely.geometry import mapping

import fields
from accuracy import outline_options, shore_options
from common import SCRATCH, Array, Result, cli, has_public_data, report
from fields import Field

Makers = dict[str, Callable[[], Field]]
ROBOTS = 2
# The team's whole distance, in sides of a square as large as the area.
SIDES = 15


@dataclass
class Place:
    name: str
    scenario: str
    side: float
    deviation: float


def place(name: str, field: Field, is_lake: bool) -> Place:
    """Writes the field as a scenario."""
    stem = "".join(letter for letter in name if letter.isascii() and letter.isalnum())
    west, south, east, north = field.area.bounds
    cell = field.side() / 250
    x, y = np.arange(west - cell, east + 2 * cell, cell), np.arange(north + cell, south - 2 * cell, -cell)
    values = (field.everywhere or field.at)(np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2))
    raster = gdal.GetDriverByName("GTiff").Create(str(SCRATCH / f"{stem}.tif"), len(x), len(y), 1, gdal.GDT_Float32)
    raster.SetGeoTransform((x[0] - cell / 2, cell, 0, y[0] + cell / 2, 0, -cell))
    raster.GetRasterBand(1).WriteArray(np.nan_to_num(values).reshape(len(y), len(x)))
    raster.FlushCache()
    scenario: Result = {"format": 2, "area": {"boundary": mapping(field.area)["coordinates"]}, "field": {"raster": f"{stem}.tif"}}
    if is_lake:
        scenario["model"] = {"shore": 0}
    if field.shoreline is not None:
        scenario["shoreline"] = [list(line.coords) for line in getattr(field.shoreline, "geoms", [field.shoreline])]
    (SCRATCH / f"{stem}.json").write_text(json.dumps(scenario))
    return Place(name, f"{stem}.json", field.side(), float(field.at(field.cells()).std()))


def mission(where: Place, algorithm: str, *options: object, sides: float = SIDES) -> Result:
    team = ["--robots", ROBOTS, "--budget-m", sides * where.side / ROBOTS]
    return cli("run", where.scenario, "--algorithm", algorithm, *team, "--threads", 1, *options)


def against_lanes(title: str, places: list[Place], target: float) -> None:
    print(f"{title}: refine's error over the lawnmower's")
    with ThreadPoolExecutor(2) as pool:
        runs = list(pool.map(lambda where: [mission(where, name) for name in ("lawnmower", "refine", "informative")], places))
    for where, (lanes, ours, informative) in zip(places, runs):
        others = f"planning {ours['compute_s']:.1f} s in all; informative {informative['rmse'] / lanes['rmse']:.2f}"
        report(f"  {where.name}", ours["rmse"] / lanes["rmse"], "", others)
    report("  geometric mean", geometric_mean(ours["rmse"] / lanes["rmse"] for lanes, ours, _ in runs), "", f"at most {target}")


def lanes_as_good(where: Place, rmse: float) -> float:
    """The distance in sides at which the lawnmower's true error first falls to `rmse`, in steps of a fifth."""
    sides = 6.0
    while sides < 4 * SIDES and mission(where, "lawnmower", sides=sides)["rmse"] > rmse:
        sides *= 1.2
    return sides


def stopping(places: list[Place]) -> None:
    print("refine to a deviation of 0.12 of the field's: its distance, in sides")

    def until_good(where: Place) -> tuple[Result, float]:
        run = mission(where, "refine", "--set", f"max_var={(0.12 * where.deviation) ** 2}", sides=4 * SIDES)
        return run, lanes_as_good(where, run["rmse"])

    with ThreadPoolExecutor(2) as pool:
        for where, (run, lanes) in zip(places, pool.map(until_good, places)):
            outcome = f"{run['stop_reason']}; the true RMSE is {run['rmse'] / (0.12 * where.deviation):.2f} of that deviation"
            report(f"  {where.name}", run["distance_m"] / where.side, "", f"{outcome}; lanes need {lanes:.0f} for as much")


def save(name: str, points: Array, depths: Array) -> None:
    np.savetxt(SCRATCH / name, np.c_[points, depths], "%.6f", ",", header="x,y,depth", comments="")


def promise(name: str, field: Field, model: list[str]) -> tuple[float, int]:
    """Plans from a pilot and carries the plan out. Gives the true RMSE over the promised deviation, and the sites."""
    random = np.random.default_rng(1)
    bed = field.everywhere or field.at
    cells = field.cells()
    truth = field.at(cells)
    deviation = 0.12 * truth.std()
    pilot = field.lanes(field.side() / 5, field.side() / 50, field.side() / 150, random)
    depths = bed(pilot) + random.normal(0, 0.02 * truth.std(), len(pilot))
    save("pilot.csv", pilot, depths)
    outline, shore = outline_options(field), shore_options(field)
    plan = cli("plan", "outline.wkt", "--from", "pilot.csv", "--crs", "none", "--max-var", deviation**2, "-o", "plan.csv", *model or shore)
    stops = np.loadtxt(SCRATCH / "plan.csv", delimiter=",", skiprows=1, ndmin=2)
    sites = np.repeat(stops[:, 1:3], stops[:, 3].astype(int), axis=0)
    save("all.csv", np.r_[pilot, sites], np.r_[depths, bed(sites) + random.normal(0, 0.02 * truth.std(), len(sites))])
    np.savetxt(SCRATCH / "cells.csv", cells, "%.6f", ",", header="x,y", comments="")
    cli("map", "all.csv", "--crs", "none", *outline, *shore, "--no-validate", "--at", "cells.csv", "-o", "map.csv")
    mean = np.loadtxt(SCRATCH / "map.csv", delimiter=",", skiprows=1)[:, 2]
    ratio = float(np.sqrt(np.mean((mean - truth) ** 2)) / deviation)
    report(f"  {name}", ratio, "", f"{plan['sites']} sites in {plan['seconds']:.0f} s; certified {plan['certified']}")
    return ratio, plan["sites"]


def promises() -> None:
    if not has_public_data():
        return
    lakes = {name: make() for name, make in (fields.LAKES | fields.OTHER_LAKES).items()}
    models: dict[str, list[str]] = {"with the shore and local scales": [], "with one stationary prior": ["--stationary"]}
    for title, model in models.items():
        print(f"Plans from a pilot, {title}: the true RMSE over the promise")
        ratios, sites = zip(*(promise(name, field, model) for name, field in lakes.items()))
        report("  worst", max(ratios), "", f"at most 1.5; {sum(sites)} sites in all")


def run() -> None:
    if not has_public_data():
        return
    for title, makers, target in (
        ("Lakes", fields.LAKES, 0.75),
        ("Other lakes", fields.OTHER_LAKES, 0.75),
        ("Narrow lakes", fields.NARROW_LAKES, 0.75),
        ("Other narrow lakes", fields.OTHER_NARROW_LAKES, 0.75),
        ("Terrain", fields.TERRAIN, 0.88),
        ("Other terrain", fields.OTHER_TERRAIN, 0.88),
    ):
        places = [place(name, make(), "akes" in title) for name, make in makers.items()]
        against_lanes(title, places, target)
        if title in ("Lakes", "Other lakes"):
            stopping(places)
