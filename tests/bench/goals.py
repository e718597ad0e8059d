"""What refine gains for each goal, beside lanes of the same length."""
import json
import sys
import warnings
from collections.abc import Callable, Iterable, Mapping
from statistics import geometric_mean
from types import ModuleType

import numpy as np
from osgeo import gdal
from scipy import ndimage, spatial

import fields
from accuracy import outline_options, shore_options
from common import PUBLIC_DATA, ROOT, SCRATCH, Array, Result, cli, has_public_data, report
from fields import Field
from further_inputs import CHANGING
from planners import ROBOTS, SIDES, Makers, mission, place, save

UNSEEN_LAKES = fields.OTHER_LAKES | fields.OTHER_NARROW_LAKES
# The least trace in the result files of CAtNIPP (marmotlab/CAtNIPP), by budget.
PUBLISHED_TRACES = {6: 17.44, 8: 7.42, 10: 3.73, 12: 2.54}


def package() -> ModuleType:
    """The Python package of this build, which gives a mission's samples without a file."""
    sys.path.insert(0, str(ROOT / "build" / "python"))
    import transect

    warnings.simplefilter("ignore")
    return transect


def report_ratios(title: str, ratios: Iterable[tuple[str, float, str]], target: float) -> None:
    print(title)
    all_ratios = []
    for name, ratio, note in ratios:
        report(f"  {name}", ratio, "", note)
        all_ratios.append(ratio)
    report("  geometric mean", geometric_mean(all_ratios), "", f"at most {target}")


def for_each(makers: Makers, measure: Callable[[str, Field], tuple[float, str]]) -> Iterable[tuple[str, float, str]]:
    return ((name, *measure(name, make())) for name, make in makers.items())


def contour_ratio(name: str, field: Field) -> tuple[float, str]:
    where, level = place(name, field, True), np.median(field.at(field.cells()))
    goal = ["--set", "goal=contour", "--set", f"level={level}"]
    ours, lanes = (mission(where, algorithm, *goal)["wrong_side"] for algorithm in ("refine", "lawnmower"))
    return ours / lanes, f"{100 * ours:.2f} % against {100 * lanes:.2f} %"


def contour() -> None:
    if has_public_data():
        for title, lakes in (("Lakes", fields.LAKES), ("Unseen lakes", UNSEEN_LAKES)):
            report_ratios(f"{title}: the area on the wrong side of the median depth", for_each(lakes, contour_ratio), 0.6)


def hills(values: Array, x: Array, y: Array, part: int) -> Field:
    """A quarter of a terrain, smoothed until it has a handful of summits."""
    rows, columns = (np.array_split(np.arange(size), 2)[half] for size, half in zip(values.shape, divmod(part, 2)))
    quarter = values[np.ix_(rows, columns)]
    return fields.terrain(ndimage.gaussian_filter(quarter, len(rows) / 30), x[columns], y[rows])


def sides_to_peak(name: str, field: Field, algorithm: str) -> tuple[float, float]:
    """The team's distance when a reading is first taken beside the summit, and the final map's miss. Both are in sides."""
    where, cells = place(name, field, False), field.cells(40_000)
    summit = cells[np.argmax(field.at(cells))]
    run = package().run(
        SCRATCH / where.scenario, algorithm=algorithm, goal="peak", robots=ROBOTS, budget_m=SIDES * where.side / ROBOTS
    )
    # Even lanes pass so near to any place.
    beside = np.hypot(*(run.samples.points - summit).T) < 0.05 * where.side
    times_s = run.samples.times_s - run.samples.times_s.min()
    return SIDES * (times_s[beside].min() / times_s.max() if beside.any() else 1), run.figures["peak_error_m"] / where.side


def peak_ratio(name: str, field: Field) -> tuple[float, str]:
    (ours, our_miss), (lanes, lanes_miss) = (sides_to_peak(name, field, algorithm) for algorithm in ("refine", "lawnmower"))
    return ours / lanes, f"{ours:.1f} sides against {lanes:.1f}; the final maps miss by {our_miss:.3f} and {lanes_miss:.3f}"


def quarters(terrains: Mapping[str, Callable[[], tuple[Array, Array, Array]]]) -> Makers:
    def maker(read: Callable[[], tuple[Array, Array, Array]], part: int) -> Callable[[], Field]:
        return lambda: hills(*read(), part)

    return {f"{name}, quarter {part + 1}": maker(read, part) for name, read in terrains.items() for part in range(4)}


def peak() -> None:
    if has_public_data():
        tuned = quarters({"N17E073": lambda: fields.tile("N17E073")})
        unseen = quarters({"Jacksboro": fields.jacksboro, "Vancouver": fields.coast, "N43W080": lambda: fields.tile("N43W080")})
        for title, terrains in (("Hills", tuned), ("Unseen hills", unseen)):
            report_ratios(f"{title}: the distance until the highest summit is found", for_each(terrains, peak_ratio), 0.5)


def watch_ratio(name: str) -> tuple[str, float, str]:
    """Three robots go 45 sides between them, in 20 frames. The lanes have whichever spacing proves best."""
    path = PUBLIC_DATA / f"changing/{name}.tif"
    raster = gdal.Open(str(path))
    _, width, _, _, _, height = raster.GetGeoTransform()
    side = np.sqrt(np.count_nonzero(raster.GetRasterBand(1).ReadAsArray() != -9999) * abs(width * height))
    duration_s = 19 * CHANGING[name]
    scenario: Result = {
        "format": 3,
        "field": {"raster": str(path), "frame_s": CHANGING[name]},
        "fleet": {"robots": 3, "speed_mps": 15 * side / duration_s},
        "sensor": {"period_s": duration_s / 600},
        "mission": {"goal": "watch", "time_limit_s": duration_s},
        # No reading is false here, and cleaning would take a shower for a burst of them.
        "model": {"clean": "off"},
    }
    (SCRATCH / "watch.json").write_text(json.dumps(scenario))
    repeated = ["run", "watch.json", "--algorithm", "lawnmower", "--set", "repeat=true", "--set"]
    lanes = {count: cli(*repeated, f"spacing_m={side / count}")["mean_rmse"] for count in (3, 5, 8)}
    best = min(lanes, key=lambda count: lanes[count])
    ours = cli("run", "watch.json", "--algorithm", "refine")["mean_rmse"]
    return name, ours / lanes[best], f"{ours:.3g} against {lanes[best]:.3g}, with {best} lanes to a side"


def watch() -> None:
    if has_public_data():
        report_ratios("Changing fields: mean_rmse over that of repeated lanes", map(watch_ratio, CHANGING), 0.9)


def bumps(seed: int) -> list[Result]:
    """Eight to twelve normal densities, scaled to a maximum of 1."""
    random = np.random.default_rng(seed)
    count = random.integers(8, 13)
    centres, deviations = random.uniform(0, 1, (count, 2)), random.uniform(0.084, 0.119, (count, 2))
    heights = 1 / deviations.prod(axis=1)
    heights /= (np.exp(-(((unit_grid(100)[:, None] - centres) / deviations) ** 2).sum(axis=2) / 2) @ heights).max()
    return [
        {"type": "blob", "at": list(centre), "value": height, "radius_m": along, "aspect": across / along}
        for centre, height, (along, across) in zip(centres, heights, deviations)
    ]


def unit_grid(count: int) -> Array:
    return np.stack(np.meshgrid(*[np.linspace(0, 1, count)] * 2), axis=-1).reshape(-1, 2)


def trace(points: Array, values: Array) -> float:
    """CAtNIPP's score, by a Gaussian process of this file's own."""

    def matern(a: Array, b: Array) -> Array:
        scaled = np.sqrt(3) * spatial.distance.cdist(a, b) / 0.45
        return np.asarray((1 + scaled) * np.exp(-scaled))

    cross = matern(points, unit_grid(30))
    weights = np.linalg.solve(matern(points, points) + 1e-10 * np.eye(len(points)), cross)
    mean, variance = values @ weights, np.maximum(0, 1 - (weights * cross).sum(axis=0))
    return float(variance[mean + np.sqrt(variance) >= 0.4].sum())


def catnipp_trace(seed: int, budget: float) -> float:
    scenario: Result = {
        "format": 3,
        "algorithm": {"name": "refine"},
        "area": {"boundary": [[0, 0], [1, 0], [1, 1], [0, 1]]},
        "fleet": {
            "starts": [[0, 0]], "depot": [1, 1], "reserve": 0, "budget_m": budget,
            "speed_mps": 0.001, "turn_rate_dps": 3600, "hit_radius_m": 0,
        },
        "sensor": {"period_s": 200, "noise_sd": 0},
        "mission": {"goal": "above", "level": 0.4},
        "model": {"kernel": "matern32", "length_scale": 0.45, "signal_var": 1, "noise_var": 1e-10, "mean": 0},
        "field": {"shapes": bumps(seed)},
    }
    (SCRATCH / "catnipp.json").write_text(json.dumps(scenario))
    run = package().run(SCRATCH / "catnipp.json")
    track = run.tracks[0].points
    length = np.hypot(*np.diff(track, axis=0).T).sum()
    assert length <= budget + 1e-6 and np.hypot(*(track[-1] - 1)) < 1e-3
    # The simulation also reads on arriving, which the test does not allow.
    allowed = int(length / 0.2 + 1e-6) + 1
    return trace(run.samples.points[:allowed], run.samples.values[:allowed])


def catnipp(seeds: Iterable[int] = range(30)) -> None:
    def ratio(budget: int) -> tuple[str, float, str]:
        mean = float(np.mean([catnipp_trace(seed, budget) for seed in seeds]))
        return f"budget {budget}", mean / PUBLISHED_TRACES[budget], f"{mean:.2f} against {PUBLISHED_TRACES[budget]}"

    report_ratios("CAtNIPP's test: the mean trace over the best published", map(ratio, PUBLISHED_TRACES), 0.6)


def lines_ratio(_name: str, field: Field) -> tuple[float, str]:
    """After lanes an eighth of a side apart, a closed tour of lanes across them, or the lines that are planned."""
    random = np.random.default_rng(1)
    bed, cells, side = field.everywhere or field.at, field.cells(), field.side()
    truth = field.at(cells)
    first = field.lanes(side / 8, side / 50, side / 150, random)
    runs_north = np.median(abs(np.diff(first[:, 0]))) == 0
    depths = bed(first) + random.normal(0, 0.02 * truth.std(), len(first))
    save("first.csv", first, depths)
    np.savetxt(SCRATCH / "cells.csv", cells, "%.6f", ",", header="x,y", comments="")
    outline, shore = outline_options(field), shore_options(field)

    def error_after(*options: object) -> tuple[float, Result]:
        plan = cli("plan", "outline.wkt", "--crs", "none", "--clearance-m", side / 200, "-o", "plan.csv", *options)
        tour = np.loadtxt(SCRATCH / "plan.csv", delimiter=",", skiprows=1)[:, 1:3]
        along = np.r_[0, np.cumsum(np.hypot(*np.diff(tour, axis=0).T))]
        points = np.column_stack([np.interp(np.arange(0, along[-1], side / 150), along, axis) for axis in tour.T])
        save("all.csv", np.r_[first, points], np.r_[depths, bed(points) + random.normal(0, 0.02 * truth.std(), len(points))])
        cli("map", "all.csv", "--crs", "none", *outline, *shore, "--no-validate", "--at", "cells.csv", "-o", "map.csv")
        mean = np.loadtxt(SCRATCH / "map.csv", delimiter=",", skiprows=1)[:, 2]
        return float(np.sqrt(np.mean((mean - truth) ** 2))), plan

    across = ["--set", f"spacing_m={side / 6}", "--set", f"bearing_deg={90 if runs_north else 0}"]
    lanes, cross_plan = error_after("--method", "lawnmower", *across)
    ours, plan = error_after("--from", "first.csv", *shore, "--method", "refine", "--budget-m", cross_plan["length_m"])
    promise = f"the true error is {ours / plan['error_after']:.2f} of the expected"
    return ours / lanes, f"{plan['length_m'] / side:.1f} sides, planned in {plan['seconds']:.1f} s; {promise}"


def lines() -> None:
    if has_public_data():
        for title, lakes in (("Lakes", fields.LAKES), ("Unseen lakes", UNSEEN_LAKES)):
            report_ratios(f"{title}: the error after tomorrow's lines, over that after cross lanes", for_each(lakes, lines_ratio), 0.8)


def replans() -> None:
    """A plan is all that an algorithm computes between two updates of the map, or less."""
    print("The longest plan for three robots, with its learning")
    team: Result = {"algorithm": "refine", "robots": 3}
    missions: dict[str, Result] = {
        "map, on sf3": {"example": "sf3", "budget_m": 2000},
        "map, on strait": {"example": "strait", "budget_m": 300_000, "shore": 0},
        "contour, on sf1": {"example": "sf1", "budget_m": 2000, "goal": "contour", "level": 10},
        "above, on sf3": {"example": "sf3", "budget_m": 2000, "goal": "above", "level": 5},
        "peak, on sf3": {"example": "sf3", "budget_m": 2000, "goal": "peak"},
        "watch, on bloom": {"example": "bloom"},
    }
    for number, (name, settings) in enumerate(missions.items()):
        run = package().run(output=SCRATCH / f"replans{number}.transect", **team, **settings)
        report(f"  {name}", np.diff(run.history["compute_s"], prepend=0).max(), "s", "under 2")
