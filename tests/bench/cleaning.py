"""What cleaning takes and what it leaves: on real beds with made-up faults, and on a raw log of a bay."""
import os
import subprocess
import sys

import numpy as np
from scipy import interpolate, spatial

import accuracy
import fields
from common import PUBLIC_DATA, ROOT, SCRATCH, Array, cli, has_public_data, report
from fields import Field


def spoiled_in_runs(depths: Array, random: np.random.Generator) -> Array:
    """With 20 % of zeros, wild values, double echoes and echoes from the surface, in runs of 3 to 30."""
    bad = depths.copy()
    while np.mean(bad != depths) < 0.2:
        first = random.integers(len(depths))
        run = slice(first, first + random.integers(3, 31))
        wild = random.uniform(0, 2 * depths.max(), len(depths[run]))
        surface = random.uniform(0.01, 0.03, len(depths[run])) * depths.mean()
        bad[run] = (0 * depths[run], wild, 2 * depths[run], surface)[random.integers(4)]
    return bad


def bed(name: str, field: Field) -> None:
    cells = field.cells()
    truth = field.at(cells)
    options = accuracy.outline_options(field) + accuracy.shore_options(field)
    rows = []
    for seed in accuracy.SEEDS:
        random = np.random.default_rng(seed)
        points = field.lanes(field.side() / 10, field.side() / 50, field.side() / 150, random)
        depths = field.at(points) + random.normal(0, 0.02 * truth.std(), len(points))
        few, many = accuracy.spoiled(depths, random), spoiled_in_runs(depths, random)

        def error(values: Array, more: list[str], kept: Array | slice = slice(None)) -> float:
            return accuracy.score(points[kept], values[kept], cells, truth, options + more, "depth").rmse()

        clean = error(depths, ["--cleaned", "cleaned.csv"])
        lost = (len((SCRATCH / "cleaned.csv").read_text().splitlines()) - 1) / len(depths)
        # No cleaning can do better than to leave out just the false ones.
        perfect = error(depths, ["--no-clean"], many == depths)
        uncleaned = error(depths, ["--no-clean"]) if lost else clean
        rows.append([error(few, []) / clean, error(many, []) / clean, perfect / clean, lost, clean / uncleaned])
    few_ratio, many_ratio, perfect_ratio, lost, cost = np.mean(rows, axis=0)
    report(f"  {name}: with 3 % of bad readings", few_ratio, "", "at most 1.1")
    report("    with 20 %, in runs", many_ratio, "", f"at most 1.3; {perfect_ratio:.2f} with just those left out")
    report("    clean readings lost", 100 * lost, "%", f"under 0.5; the error is {cost:.3f} of that uncleaned")


def santa_maria() -> None:
    """Against a survey of the same bay, where that has a sounding within 150 m."""
    log = PUBLIC_DATA / "logs/humminbird_santa_maria.nmea"
    result = cli("map", log, "-o", "map.csv", "--cleaned", "cleaned.csv")
    greatest = np.loadtxt(SCRATCH / "map.csv", delimiter=",", skiprows=1, usecols=2).max()
    report("Santa Maria: the greatest depth", greatest, "m", "under 25")
    report("  the validation's error", result["cross_validation"]["rmse"], "m", "at most 1.1")

    script = "import numpy, sys, transect; s = transect.read_survey(sys.argv[1]); numpy.save('log', numpy.c_[s.points, s.values])"
    environment = os.environ | {"PYTHONPATH": str(ROOT / "build" / "python")}
    subprocess.run([sys.executable, "-c", script, log], cwd=SCRATCH, env=environment, check=True, capture_output=True)
    readings = np.load(SCRATCH / "log.npy")
    taken = np.loadtxt(SCRATCH / "cleaned.csv", delimiter=",", skiprows=1, usecols=(0, 1, 2))
    is_taken = spatial.KDTree(taken).query(readings)[0] < 1e-6
    points = fields.to_metres(readings[:, :2], 4326, 32718)
    other = np.loadtxt(PUBLIC_DATA / "surveys/santa_maria_2011.csv", delimiter=",", skiprows=1)
    misses = readings[:, 2] - interpolate.LinearNDInterpolator(other[:, :2], other[:, 2])(points)
    misses[spatial.KDTree(other[:, :2]).query(points)[0] > 150] = np.nan
    # Over four hours, the tide is a parabola.
    turns = np.linspace(0, 1, len(misses))
    is_near = abs(misses) < 1.5
    misses = abs(misses - np.polyval(np.polyfit(turns[is_near], misses[is_near], 2), turns))
    report("  taken, of the readings over 3 m off", 100 * is_taken[misses > 3].mean(), "%", "at least 90")
    report("  taken, of those within 1.5 m", 100 * is_taken[misses < 1.5].mean(), "%", "at most 2")


def run() -> None:
    if not has_public_data():
        return
    santa_maria()
    print("Beds: the error over that with no bad readings")
    for name, make in (fields.LAKES | fields.OTHER_LAKES).items():
        bed(name, make())
