"""The default map against the textbook's, on real beds and terrain and on published test sets."""
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from statistics import fmean, geometric_mean

import numpy as np
from shapely.geometry import LineString

import fields
from common import DEFAULT, SCRATCH, TEXTBOOK, Array, cli, has_public_data, report
from fields import Field

SEEDS = (1, 2, 3)


@dataclass
class Score:
    errors: Array
    deviations: Array
    inside: Array

    def rmse(self) -> float:
        return float(np.sqrt(np.mean(self.errors**2)))

    def log_loss(self) -> float:
        return float(np.mean(np.log(self.deviations) + (self.errors / self.deviations) ** 2 / 2))


def score(points: Array, values: Array, cells: Array, truth: Array, options: list[str], name: str = "value") -> Score:
    table = np.c_[np.arange(len(points)), points, values]
    is_timed = name == "depth"
    np.savetxt(
        SCRATCH / "samples.csv",
        table[:, 0 if is_timed else 1 :],
        "%.6f",
        ",",
        header=f"{'time,' * is_timed}x,y,{name}",
        comments="",
    )
    np.savetxt(SCRATCH / "cells.csv", cells, "%.6f", ",", header="x,y", comments="")
    cli(
        "map",
        "samples.csv",
        "--crs",
        "none",
        "--at",
        "cells.csv",
        "--intervals",
        "--no-validate",
        "-o",
        "map.csv",
        *options,
    )
    mean, variance, low, high = np.loadtxt(SCRATCH / "map.csv", delimiter=",", skiprows=1)[:, 2:].T
    return Score(mean - truth, np.sqrt(variance), (low <= truth) & (truth <= high))


def outline_options(field: Field) -> list[str]:
    (SCRATCH / "outline.wkt").write_text(field.area.wkt)
    return ["--boundary", "outline.wkt"]


def shore_options(field: Field) -> list[str]:
    if field.shoreline is None:
        return ["--shore", "0"]
    (SCRATCH / "shoreline.wkt").write_text(field.shoreline.wkt)
    return ["--shore", "0", "--shoreline", "shoreline.wkt"]


def spoiled(depths: Array, random: np.random.Generator) -> Array:
    """With 3 % of zeros, spikes and double echoes, some of them in short runs."""
    bad = depths.copy()
    while np.mean(bad != depths) < 0.03:
        first = random.integers(len(depths))
        run = slice(first, first + random.choice([1, 1, 1, 2, 4]))
        spikes = random.uniform(0, 2 * depths.max(), len(depths[run]))
        bad[run] = (0 * depths[run], spikes, 2 * depths[run])[random.integers(3)]
    return bad


def lake(name: str, field: Field) -> Array:
    cells = field.cells()
    truth = field.at(cells)
    distances = field.shore_distances(cells)
    near_shore = distances <= np.quantile(distances, 0.25)
    outline = outline_options(field)
    ours = outline + shore_options(field)
    rows = []
    for seed in SEEDS:
        random = np.random.default_rng(seed)
        points = field.lanes(field.side() / 10, field.side() / 50, field.side() / 150, random)
        depths = field.at(points) + random.normal(0, 0.02 * truth.std(), len(points))
        clean, textbook, uncleaned = (
            score(points, depths, cells, truth, options, "depth")
            for options in (ours, outline + TEXTBOOK, ours + ["--no-clean"])
        )
        dirty = score(points, spoiled(depths, random), cells, truth, ours, "depth")
        rows.append(
            [
                clean.rmse() / textbook.rmse(),
                clean.inside[near_shore].mean(),
                dirty.rmse() / clean.rmse(),
                clean.rmse() / uncleaned.rmse(),
            ]
        )
    ratio, inside, dirt, cost = np.exp(np.log(rows).mean(axis=0))
    worst = max(row[0] for row in rows)
    report(
        f"  {name}",
        ratio,
        "",
        f"at worst {worst:.2f}; by the shore {100 * inside:.0f} % inside; dirty {dirt:.2f}; cleaning {cost:.3f}",
    )
    return np.array(rows)


def lakes(title: str, makers: dict[str, Callable[[], Field]]) -> None:
    print(f"{title}: the error over the textbook's")
    ratios, inside, dirt, cost = np.vstack([lake(name, make()) for name, make in makers.items()]).T
    report("  geometric mean", geometric_mean(ratios), "", "at most 0.65")
    report("  worst", max(ratios), "", "at most 1")
    report("  inside the interval, in the quarter nearest the shore", 100 * fmean(inside), "%", "at least 85")
    report("  with 3 % of bad readings, over the error with none", geometric_mean(dirt), "", "at most 1.1")
    report("  cleaning clean readings, over not cleaning", geometric_mean(cost), "", "under 1.02")


def roughness(field: Field, cells: Array) -> Array:
    """The deviation of the truth on two rings around each cell."""
    ring = np.array([[np.cos(angle), np.sin(angle)] for angle in np.arange(12) * np.pi / 6])
    offsets = np.r_[ring / 30, ring / 60] * field.side()
    return np.asarray(
        np.std(
            [field.at(np.clip(cells + offset, field.area.bounds[:2], field.area.bounds[2:])) for offset in offsets],
            axis=0,
        )
    )


def tile(name: str, field: Field, on_lanes: bool) -> list[float]:
    cells = field.cells()
    truth = field.at(cells)
    rough = roughness(field, cells)
    roughest, calmest = rough >= np.quantile(rough, 0.75), rough <= np.quantile(rough, 0.25)
    rows = []
    for seed in SEEDS:
        random = np.random.default_rng(seed)
        points = (
            field.lanes(field.side() / 15, 0, field.side() / 100, random) if on_lanes else field.scattered(300, random)
        )
        heights = field.at(points) + random.normal(0, 0.02 * truth.std(), len(points))
        ours, textbook = (score(points, heights, cells, truth, options) for options in (DEFAULT, TEXTBOOK))
        calm_errors = np.sqrt(np.mean((ours.errors / ours.deviations)[calmest] ** 2))
        rows.append(
            [
                textbook.log_loss() - ours.log_loss(),
                ours.inside[roughest].mean(),
                calm_errors,
                ours.rmse() / textbook.rmse(),
            ]
        )
    gain, inside, calm, ratio = np.mean(rows, axis=0)
    report(
        f"  {name}, {'15 lanes' if on_lanes else '300 samples'}",
        gain,
        "",
        f"roughest {100 * inside:.0f} % inside; calmest {calm:.2f}; error {ratio:.2f}",
    )
    return [gain, inside, calm]


def terrain(title: str, makers: dict[str, Callable[[], Field]]) -> None:
    print(f"{title}: the gain in mean log loss")
    gain, inside, calm = np.mean(
        [tile(name, make(), on_lanes) for name, make in makers.items() for on_lanes in (False, True)], axis=0
    )
    report("  mean", gain, "", "at least 0.35")
    report("  inside the interval, in the roughest quarter", 100 * inside, "%", "at least 85")
    report("  errors over the stated deviation, in the calmest", calm, "", "at least 0.6")


def ramsay_surface(points: Array) -> Array:
    """The distance along the horseshoe's middle, plus the square of that from it (Wood, Bravington and Hedley, 2008)."""
    x, y = points.T
    along = np.where(x >= 0, np.sign(y) * (np.pi / 4 + x), np.arctan2(y, -x) / 2)
    across = np.where(x >= 0, abs(y), np.hypot(x, y)) - 0.5
    return np.asarray(along + across**2)


def horseshoe() -> None:
    bend = [(-np.sin(angle) / 2, np.cos(angle) / 2) for angle in np.linspace(0, np.pi, 40)]
    field = Field(LineString([(3, 0.5), *bend, (3, -0.5)]).buffer(0.4), ramsay_surface)
    cells = field.cells()
    errors = []
    for seed in range(10):
        random = np.random.default_rng(seed)
        points = field.scattered(300, random)
        values = field.at(points) + random.normal(0, 0.1, 300)
        errors.append(
            [
                score(points, values, cells, field.at(cells), outline_options(field) + options).rmse()
                for options in (DEFAULT, TEXTBOOK)
            ]
        )
    ours, textbook = np.mean(errors, axis=0)
    report("Ramsay's horseshoe: RMSE", ours, "", f"at most 0.053; the textbook's is {textbook:.3f}")


def r_table(package: str, data: str, frame: str) -> Array:
    load = f"suppressMessages(library(sp)); data({data}, package='{package}')"
    script = f"{load}; write.table(na.omit({frame}), row.names=FALSE, col.names=FALSE)"
    return np.loadtxt(subprocess.check_output(["Rscript", "-e", script], text=True).splitlines())


def held_out_ratio(splits: list[tuple[Array, Array]]) -> float:
    ours, textbook = (
        np.mean(
            [
                score(known[:, :2], known[:, 2], unknown[:, :2], unknown[:, 2], options).rmse() ** 2
                for known, unknown in splits
            ]
        )
        for options in (DEFAULT, TEXTBOOK)
    )
    return float(np.sqrt(ours / textbook))


def small_sets() -> None:
    sets = {}
    for column in ("zinc", "lead", "copper", "om"):
        table = r_table("sp", "meuse", f"meuse[c('x', 'y', '{column}')]")
        folds = np.random.default_rng(1).permutation(len(table)) % 5
        sets[f"Meuse, {column}"] = [(table[folds != fold], table[folds == fold]) for fold in range(5)]
    for column in ("Cd", "Co", "Cu", "Ni", "Pb", "Zn"):
        known, unknown = (
            r_table("gstat", "jura", f"with(jura.{part}, cbind(1000 * Xloc, 1000 * Yloc, {column}))")
            for part in ("pred", "val")
        )
        sets[f"jura, {column}"] = [(known, unknown)]
    known, unknown = (
        r_table("gstat", "sic97", f"cbind(coordinates({part}), {part}$rainfall)")
        for part in ("sic_obs", "sic_full[!sic_full$ID %in% sic_obs$ID, ]")
    )
    sets["sic97"] = [(known, unknown)]
    known, unknown = (
        r_table("gstat", "walker", f"cbind(coordinates({part}), {part}$V)") for part in ("walker", "walker.exh")
    )
    sets["walker"] = [(known, unknown[::17])]
    print("Small, clean sets: the held-out error over the textbook's")
    ratios = [held_out_ratio(splits) for splits in sets.values()]
    for name, ratio in zip(sets, ratios):
        report(f"  {name}", ratio)
    report("  geometric mean", geometric_mean(ratios), "", "at most 1")


def gappy(name: str, heights: Array, x: Array, y: Array) -> None:
    """A whole raster, less round holes such as clouds leave."""
    table = np.c_[np.tile(x, len(y)), np.repeat(y, len(x)), heights.ravel()]
    random = np.random.default_rng(1)
    hidden = np.zeros(len(table), bool)
    for centre in table[random.integers(len(table), size=25), :2]:
        hidden |= np.hypot(*(table[:, :2] - centre).T) < random.uniform(0.02, 0.1) * np.ptp(x)
    report(
        f"{name} with holes: the error in them over the textbook's",
        held_out_ratio([(table[~hidden], table[hidden][::5])]),
        "",
        "at most 1",
    )


def run() -> None:
    horseshoe()
    small_sets()
    gappy("Jacksboro", *fields.jacksboro())
    if not has_public_data():
        return
    gappy("N17E073", *fields.tile("N17E073"))
    lakes("Lakes", fields.LAKES)
    lakes("Other lakes", fields.OTHER_LAKES)
    terrain("Terrain", fields.TERRAIN)
    terrain("Other terrain", fields.OTHER_TERRAIN)
