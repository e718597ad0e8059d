"""Our whole process against the computation alone of scikit-learn and of gstat."""
import os
import subprocess
import sys

import numpy as np
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, ConstantKernel, WhiteKernel

from common import DEFAULT, PUBLIC_DATA, ROOT, SCRATCH, TEXTBOOK, Array, cli, has_public_data, report, timed

MODEL = "--kernel se --length-scale 25 --signal-var 1 --noise-var 0.01 --mean 0 --no-validate".split()
GRID = ["--bounds", "0,0,400,400", "--cell-m", 400 / 256]
GSTAT = """
suppressMessages(library(gstat))
samples <- read.csv("samples.csv"); cells <- read.csv("map.csv")[c("x", "y")]
model <- vgm(1, "Gau", 25 * sqrt(2), Err = 0.01)
cat(system.time(map <- krige(value ~ 1, ~ x + y, samples, cells, model, beta = 0, nmax = 64, debug.level = 0))[["elapsed"]])
writeLines(format(map$var1.pred, digits = 10), "gstat.txt")
"""


def field(points: Array) -> Array:
    """A draw from the prior, as a sum of random cosines."""
    random = np.random.default_rng(1)
    waves = zip(random.normal(0, 1 / 25, (100, 2)), random.uniform(0, 2 * np.pi, 100))
    return sum(np.cos(points @ wave + phase) for wave, phase in waves) / np.sqrt(50)


def survey(count: int, side: float = 400) -> tuple[Array, Array]:
    random = np.random.default_rng(count)
    points = random.uniform(0, side, (count, 2)).round(3)
    values = (field(points) + random.normal(0, 0.1, count)).round(4)
    np.savetxt(SCRATCH / "samples.csv", np.c_[points, values], "%.4f", ",", header="x,y,value", comments="")
    return points, values


def our_map(*options: str) -> tuple[float, Array, Array, Array]:
    """The best time of three to a GeoTIFF, and the same map's cells, mean and variance."""
    seconds = min(cli("map", "samples.csv", *options, *GRID, "-o", "map.tif")["seconds"] for _ in range(3))
    cli("map", "samples.csv", *options, *GRID, "-o", "map.csv")
    table = np.loadtxt(SCRATCH / "map.csv", delimiter=",", skiprows=1)
    return seconds, table[:, :2], table[:, 2], table[:, 3]


def compare(what: str, ours_s: float, peer: str, peer_s: float, target: float) -> None:
    report(what, ours_s, "s")
    report(f"  {peer}", peer_s, "s")
    report("  speed-up", peer_s / ours_s, "×", f"at least {target}")


def rmse(mean: Array, cells: Array) -> float:
    return np.sqrt(np.mean((mean - field(cells)) ** 2))


def from_python() -> None:
    """The package beside the command line, from the file to a GeoTIFF, with the best of five each."""
    given = "kernel='se', length_scale=25, signal_var=1, noise_var=0.01, mean=0"
    for count, model, flags in ((2000, given, MODEL), (2000, "", ["--no-validate"]), (100_000, given, MODEL), (1_000_000, given, MODEL)):
        survey(count)
        script = (
            "import time, transect; start = time.perf_counter(); "
            f"transect.Map(transect.read_survey('samples.csv'), {model}).write('map.tif', bounds=(0, 0, 400, 400), cell_m=400 / 256); "
            "print(time.perf_counter() - start)"
        )
        environment = os.environ | {"PYTHONPATH": str(ROOT / "build" / "python")}
        runs = [timed(lambda: subprocess.check_output([sys.executable, "-c", script], cwd=SCRATCH, env=environment)) for _ in range(5)]
        theirs_s = min(cli("map", "samples.csv", *flags, *GRID, "-o", "map.tif")["seconds"] for _ in range(5))
        ours_s, whole_s = min(float(printed) for printed, _ in runs), min(seconds for _, seconds in runs)
        what = f"{count} samples, {'given' if model else 'learned'}: Python over the command line's {theirs_s:.2f} s"
        report(what, ours_s / theirs_s, "×", f"under 1.1; {whole_s / theirs_s:.2f} with the interpreter's start and the import")


def default_maps() -> None:
    """With cleaning, learning and validation."""
    along = np.r_[np.arange(5000), np.arange(5000)[::-1]] * 0.4
    points = np.c_[np.tile(along, 100), np.repeat(np.arange(200) * 10.0, 5000)]
    random = np.random.default_rng(1)
    depths = 12 + 2 * field(points / 3) + random.normal(0, 0.05, len(points))
    depths *= random.choice([1, 0, 2], len(points), p=[0.99, 0.005, 0.005])
    np.savetxt(
        SCRATCH / "lanes.csv",
        np.c_[0.2 * np.arange(len(points)), points, depths],
        "%.3f",
        ",",
        header="time,x,y,depth",
        comments="",
    )
    result = cli("map", "lanes.csv", "-o", "map.tif")
    report("Default map of 1,000,000 soundings on lanes", result["seconds"], "s", "under 60")
    report("  peak memory", result["megabytes"], "MB", "under 1,000")
    if not has_public_data():
        return
    lake = [
        "map",
        PUBLIC_DATA / "surveys/vassiviere_soundings.csv",
        "--boundary",
        PUBLIC_DATA / "boundaries/vassiviere.geojson",
        "-o",
        "map.tif",
    ]
    ours, textbook = (min(cli(*lake, *options)["seconds"] for _ in range(3)) for options in (DEFAULT, TEXTBOOK))
    report("Default map of Vassivière", ours, "s")
    report("  over the textbook model's time", ours / textbook, "×", "at most 3")


def run() -> None:
    points, values = survey(2000)
    seconds, cells, mean, variance = our_map(*MODEL)
    peer = GaussianProcessRegressor(RBF(25), alpha=0.01, optimizer=None)
    (exact_mean, exact_deviation), peer_s = timed(lambda: peer.fit(points, values).predict(cells, return_std=True))
    compare("Map of 2,000 samples", seconds, "scikit-learn", peer_s, 10)
    report(
        "  largest difference",
        max(abs(mean - exact_mean).max(), abs(np.sqrt(variance) - exact_deviation).max()),
        "",
        "under 0.002",
    )

    seconds, cells, mean, _ = our_map("--kernel", "se", "--no-validate")
    peer = GaussianProcessRegressor(ConstantKernel() * RBF(10) + WhiteKernel(0.1))
    _, peer_s = timed(lambda: peer.fit(points, values))
    compare("Learning from 2,000 samples, and our map", seconds, "scikit-learn's learning", peer_s, 5)
    report(
        "  held-out error over the peer's",
        rmse(mean[::7], cells[::7]) / rmse(peer.predict(cells[::7]), cells[::7]),
        "",
        "under 1.01",
    )

    survey(100_000)
    seconds, cells, mean, _ = our_map(*MODEL)
    peer_s = float(subprocess.check_output(["Rscript", "-e", GSTAT.strip().replace("\n", "; ")], cwd=SCRATCH))
    compare("Map of 100,000 samples", seconds, "gstat with 64 neighbours", peer_s, 10)
    report(
        "  error over the peer's", rmse(mean, cells) / rmse(np.loadtxt(SCRATCH / "gstat.txt"), cells), "", "at most 1"
    )

    for count, side in ((250_000, 500), (1_000_000, 1000)):
        survey(count, side)
        result = cli("map", "samples.csv", *MODEL, "--bounds", f"0,0,{side},{side}", "--cell-m", 1, "-o", "map.tif")
        report(f"Map of {count:,} samples on {side}×{side}", result["seconds"], "s", "linear")
        report("  peak memory", result["megabytes"], "MB", "under 1,000")
    default_maps()
