"""Maps of fields that change, have depth, or follow other sources, each beside the plain map of the same samples."""
import subprocess
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from osgeo import gdal
from scipy import interpolate, ndimage
from sklearn.ensemble import RandomForestRegressor

import fields
from common import PUBLIC_DATA, SCRATCH, Array, cli, has_public_data, is_earlier_release, report

# Each with the seconds between its frames.
CHANGING = {"agulhas_speed": 86400, "algerian_eddies": 86400, "finland_rain": 300, "golden_bay": 3600, "north_sea_nitrate": 86400}
START_S = 1.7e9


@dataclass
class Score:
    errors: Array
    inside: float

    def rmse(self) -> float:
        return float(np.sqrt(np.mean(self.errors**2)))


def write(name: str, columns: Mapping[str, Array]) -> str:
    table = np.column_stack(list(columns.values()))
    rows = (",".join("" if np.isnan(cell) else f"{cell:.12g}" for cell in row) for row in table)
    (SCRATCH / name).write_text("\n".join([",".join(columns), *rows]) + "\n")
    return name


def score(samples: Mapping[str, Array], targets: Mapping[str, Array], truth: Array, *flags: object) -> Score:
    files = [write("samples.csv", samples), "--at", write("targets.csv", targets), "-o", "map.csv"]
    cli("map", *files, "--value", "value", "--crs", "none", "--intervals", "--no-validate", *flags)
    _, _, mean, _, low, high = np.loadtxt(SCRATCH / "map.csv", delimiter=",", skiprows=1).T
    return Score(mean - truth, float(np.mean((low <= truth) & (truth <= high))))


def both(samples: Mapping[str, Array], targets: Mapping[str, Array], truth: Array, *flags: object) -> tuple[Score, Score]:
    """With the flags, and as a still map of place alone, which is all that an earlier release can make."""
    if is_earlier_release():
        return (score(samples, targets, truth),) * 2
    return score(samples, targets, truth, *flags), score(samples, targets, truth, "--still")


def report_both(name: str, pairs: Sequence[tuple[Score, Score]]) -> float:
    full, plain = (float(np.mean([pair[side].rmse() for pair in pairs])) for side in (0, 1))
    inside = np.mean([pair[0].inside for pair in pairs])
    report(f"  {name}", full, "", f"{full / plain:.2f} of the plain map's, {100 * inside:.0f} % inside")
    return full / plain


def movie(name: str) -> tuple[Callable[[Array], Array], Array, Array, float]:
    """The first 30 frames as a function of (time, y, x), with the cells' x and y and the last frame's time."""
    raster = gdal.Open(str(PUBLIC_DATA / f"changing/{name}.tif"))
    frames = raster.ReadAsArray()[:30, ::-1].astype(float)
    frames[frames == -9999] = np.nan
    _, width, _, _, _, height = raster.GetGeoTransform()
    times, y, x = (step * np.arange(size) for step, size in zip((CHANGING[name], -height, width), frames.shape))
    return interpolate.RegularGridInterpolator((times, y, x), frames, bounds_error=False), x, y, times[-1]


def mown_in_thirds(width: float, height: float, duration_s: float) -> dict[str, Array]:
    """Three robots each go round two lanes of a third of the area, four times."""
    corners = np.array([[1, 0.1], [1, 1.9], [3, 1.9], [3, 0.1], [1, 0.1]]) * [width / 12, height / 2]
    along = np.r_[0, np.cumsum(np.hypot(*np.diff(corners, axis=0).T))]
    shares = np.linspace(0, 1, 400)
    x, y = (np.interp(4 * shares % 1 * along[-1], along, axis) for axis in corners.T)
    robot = np.repeat(np.arange(3.0), len(shares))
    return {"time": np.tile(shares * duration_s, 3), "x": np.tile(x, 3) + robot * width / 3, "y": np.tile(y, 3), "robot": robot}


def nowcasts(name: str) -> list[tuple[Score, Score]]:
    field, x, y, duration_s = movie(name)
    samples = mown_in_thirds(x[-1], y[-1], duration_s)
    values = field(np.c_[samples["time"], samples["y"], samples["x"]])
    samples["value"] = values + np.random.default_rng(1).normal(0, 0.02 * np.nanstd(values), len(values))
    cells = np.random.default_rng(2).uniform(0, [x[-1], y[-1]], (1500, 2))
    pairs = []
    for share in (0.3, 0.5, 0.7, 1.0):
        taken = (samples["time"] <= share * duration_s) & np.isfinite(values)
        so_far = {key: column[taken] for key, column in samples.items()}
        truth = field(np.c_[np.full(len(cells), so_far["time"].max()), cells[:, ::-1]])
        wet = np.isfinite(truth)
        so_far["time"] += START_S
        pairs.append(both(so_far, {"x": cells[wet, 0], "y": cells[wet, 1]}, truth[wet]))
    return pairs


def changing() -> None:
    if not has_public_data():
        return
    print("RMSE of the map of the moment, at 0.3, 0.5, 0.7 and 1.0 of four rounds")
    ratios = [report_both(name, nowcasts(name)) for name in CHANGING]
    report("  geometric mean, over the plain map's", float(np.exp(np.mean(np.log(ratios)))), "", "at most 0.82")


def water_column(variable: str) -> Callable[[Array], Array]:
    """The top 200 m of an ocean model, at (depth, y, x) in a square of 400 km."""
    root = gdal.OpenEx(str(PUBLIC_DATA / "rasters/roms_arctic20.nc"), gdal.OF_MULTIDIM_RASTER).GetRootGroup()
    array = root.OpenMDArray(variable)
    packed = array.ReadAsArray()[0, :, 20:41, 5:26]
    values = np.where(packed == array.GetNoDataValueAsDouble(), np.nan, packed * array.GetScale() + array.GetOffset())
    side = 20_000.0 * np.arange(21)
    surface: Callable[[Array], Array] = interpolate.RegularGridInterpolator((root.OpenMDArray("depth").ReadAsArray(), side, side), values)
    return surface


def held_out_in_stretches(samples: dict[str, Array], truth: Array, *flags: object) -> tuple[Score, Score]:
    known = np.isfinite(truth)
    is_held = np.arange(len(truth)) // (len(truth) // 40) % 5 == 2
    kept = {key: column[known & ~is_held] for key, column in samples.items()}
    held = {key: column[known & is_held] for key, column in samples.items() if key != "value"}
    return both(kept, held, truth[known & is_held], *flags)


def lanes_with_cross_line(side_m: float, count: int) -> dict[str, Array]:
    ends = [[(lane + 0.5) / 8, end] for lane in range(8) for end in (0.02, 0.98)[:: -1 if lane % 2 else 1]]
    corners = side_m * np.array([*ends, [0.02, 0.9]])
    along = np.r_[0, np.cumsum(np.hypot(*np.diff(corners, axis=0).T))]
    places = np.linspace(0, along[-1], count)
    return {"time": START_S + places, "x": np.interp(places, along, corners[:, 0]), "y": np.interp(places, along, corners[:, 1])}


def tracks() -> None:
    if not has_public_data():
        return
    print("RMSE in held-out stretches of a track through an ocean model")
    random = np.random.default_rng(1)
    for variable in ("temperature", "salinity"):
        column = water_column(variable)
        samples = lanes_with_cross_line(400_000, 3000)
        shares = np.linspace(0, 1, 3000)
        surface = column(np.c_[0 * shares, samples["y"], samples["x"]])
        drifting = surface + 2 * np.nanstd(surface) * (np.exp(-8 * shares) + np.sin(7 * shares))
        depths = 200 * abs(shares * 120 % 2 - 1)
        diving = column(np.c_[depths, samples["y"], samples["x"]])
        noise = random.normal(0, 0.01 * np.nanstd(surface), len(shares))
        report_both(f"{variable}, with a drifting level", [held_out_in_stretches(samples | {"value": drifting + noise}, drifting)])
        layered = samples | {"depth_m": depths, "value": diving + noise}
        report_both(f"{variable}, diving to 200 m", [held_out_in_stretches(layered, diving, "--z", "depth_m")])


def with_each(names: Sequence[str]) -> list[str]:
    return [word for name in names for word in ("--with", name)]


def jura() -> None:
    script = 'data(jura, package="gstat"); write.csv(rbind(jura.pred, jura.val)[c("Xloc", "Yloc", "Cd", "Ni", "Zn")], row.names=FALSE)'
    lines = subprocess.run(["Rscript", "-e", script], capture_output=True, text=True, check=True).stdout.splitlines()
    x, y, cadmium, nickel, zinc = np.loadtxt(lines[1:], delimiter=",").T
    is_known = np.arange(len(x)) < 259
    samples = {"x": 1000 * x, "y": 1000 * y, "value": np.where(is_known, cadmium, np.nan), "Ni": nickel, "Zn": zinc}
    full, plain = both(samples, {key: samples[key][~is_known] for key in "xy"}, cadmium[~is_known], *with_each(["Ni", "Zn"]))
    target = f"at most 0.43; plain {np.mean(abs(plain.errors)):.3f}, {100 * full.inside:.0f} % inside"
    report("Jura's cadmium with nickel and zinc, mean absolute error", float(np.mean(abs(full.errors))), "mg/kg", target)


def brandenburg() -> None:
    table = np.genfromtxt(PUBLIC_DATA / "surveys/soil_brandenburg.csv", delimiter=",", names=True)
    names = list(table.dtype.names or ())
    print("RMSE of Brandenburg's soil with all 17 columns, in five folds")
    folds = np.random.default_rng(1).permutation(len(table)) % 5
    for target in names[2:5]:
        pairs = []
        for fold in range(5):
            kept, held = table[folds != fold], table[folds == fold]
            inputs = names[:2] + names[5:]
            samples = {name: kept[name] for name in inputs} | {"value": kept[target]}
            pairs.append(both(samples, {name: held[name] for name in inputs}, held[target], *with_each(names[5:])))
        report_both(target, pairs)


def image_of(depths: Array, random: np.random.Generator) -> Array:
    """Three bands of light that fades with depth over a patchy bottom, as a satellite would see it."""
    patches = ndimage.gaussian_filter(random.normal(size=depths.shape), 4)
    bottom = 1 + 0.25 * patches / patches.std()
    fading = np.array([1.5, 3, 8])[:, None, None] / depths.max()
    return np.asarray(0.02 + 0.2 * bottom * np.exp(-fading * depths) + random.normal(0, 0.002, (3, *depths.shape)))


def satellite(name: str, lake: fields.Field) -> None:
    random = np.random.default_rng(1)
    west, south, east, north = lake.area.bounds
    cell = lake.side() / 100
    x, y = np.arange(west - cell, east + 2 * cell, cell), np.arange(south - cell, north + 2 * cell, cell)
    centres = np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)
    bands = image_of(np.nan_to_num((lake.everywhere or lake.at)(centres)).reshape(len(y), len(x)), random)
    image = gdal.GetDriverByName("GTiff").Create(str(SCRATCH / "image.tif"), len(x), len(y), 3, gdal.GDT_Float32)
    image.SetGeoTransform((x[0] - cell / 2, cell, 0, y[-1] + cell / 2, 0, -cell))
    image.WriteArray(bands[:, ::-1])
    del image
    soundings, cells = lake.lanes(lake.side() / 4, cell, cell, random), lake.cells()
    samples = {"x": soundings[:, 0], "y": soundings[:, 1], "value": lake.at(soundings)}
    pair = both(samples, {"x": cells[:, 0], "y": cells[:, 1]}, lake.at(cells), "--with", "image.tif")
    report_both(name, [pair])
    seen = [np.column_stack([fields.sampler(band, x, y)(points) for band in bands]) for points in (soundings, cells)]
    forest = RandomForestRegressor(random_state=1).fit(seen[0], samples["value"])
    report("    a random forest on the same bands", Score(forest.predict(seen[1]) - lake.at(cells), 0).rmse())


def covariates() -> None:
    jura()
    if not has_public_data():
        return
    brandenburg()
    print("RMSE of four lanes of soundings, with a made-up satellite image of the real bed")
    for name in ("Rotoma", "Caputh"):
        satellite(name, fields.LAKES[name]())
