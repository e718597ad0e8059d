"""Areas beyond a level, and changes between two surveys, against real beds."""
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

import fields
from accuracy import outline_options, shore_options
from common import SCRATCH, Array, Result, cli, has_public_data, report
from fields import Field
from volumes import filled

Bed = Callable[[Array], Array]
# The constants of the intervals were chosen with the seeds 1 to 3.
SEEDS = (4, 5, 6)
BEDS = fields.LAKES | fields.OTHER_LAKES


@dataclass
class Lake:
    field: Field
    cells: Array
    depths: Array

    @classmethod
    def of(cls, make: Callable[[], Field]) -> "Lake":
        field = filled(make())
        cells = field.cells(100_000)
        return cls(field, cells, field.at(cells))

    def options(self) -> list[object]:
        return ["--crs", "none", "--no-validate", *outline_options(self.field), *shore_options(self.field)]

    def survey(self, name: str, bed: Bed, lanes: int, seed: int) -> None:
        """The seed picks the lanes' direction and their offset. The noise is 2 % of the bed's deviation."""
        random = np.random.default_rng(seed)
        side = self.field.side()
        points = self.field.lanes(side / lanes, side / 50, side / 150, random)
        readings = bed(points) + random.normal(0, 0.02 * self.depths.std(), len(points))
        table = np.c_[np.arange(len(points)), points, readings]
        np.savetxt(SCRATCH / name, table, "%.6f", ",", header="time,x,y,depth_m", comments="")

    def silted(self, seed: int) -> Bed:
        """A round lens over a third of the lake. At its middle it fills a fifth of the depth, and it thins to nothing."""
        centre = self.cells[np.random.default_rng(seed).integers(len(self.cells))]
        radius = np.quantile(np.hypot(*(self.cells - centre).T), 1 / 3)

        def bed(points: Array) -> Array:
            share = np.maximum(0, 1 - np.square(np.hypot(*(points - centre).T) / radius))
            # Even seeds lay it in proportion to the depth. Odd ones lay it evenly, but for the shallows.
            depths = self.field.at(points)
            thickest = depths if seed % 2 == 0 else np.minimum(self.depths.mean(), 4 * depths)
            return np.asarray(depths - 0.2 * share * thickest)

        return bed

    def change(self, bed: Bed, seed: int) -> Result:
        self.survey("before.csv", self.field.at, 20, seed)
        self.survey("after.csv", bed, 20, seed + 100)
        return cli("change", "before.csv", "after.csv", *self.options())


def areas_of(name: str, lake: Lake) -> list[bool]:
    """Whether each interval holds the truth, for the depths that a quarter, a half and three quarters of the lake exceed."""
    held, widths = [], []
    for seed in SEEDS:
        lake.survey("samples.csv", lake.field.at, 14, seed)
        model: list[object] = ["--save-model", "model.json"]
        for level in np.quantile(lake.depths, [0.25, 0.5, 0.75]):
            answer = cli("map", "samples.csv", *lake.options(), "--above", level, *model)["threshold"]
            model = ["--model", "model.json"]
            truth = np.mean(lake.depths > level) * lake.field.area.area
            held.append(answer["area_low_m2"] <= truth <= answer["area_high_m2"])
            widths.append((answer["area_high_m2"] - answer["area_low_m2"]) / 2 / truth)
    report(f"  {name}", 100 * float(np.mean(held)), "%", f"typically ±{100 * np.median(widths):.1f} %")
    return held


def areas() -> None:
    if not has_public_data():
        return
    print("Areas deeper than a level that are inside their 95 % interval")
    held = [each for name, make in BEDS.items() for each in areas_of(name, Lake.of(make))]
    report("  all", 100 * float(np.mean(held)), "%", "at least 85")


def changes_of(name: str, lake: Lake) -> Array:
    """For each seed: the lens's error and its interval as shares of it, and the significant share of the unchanged bed."""
    rows = []
    for seed in SEEDS:
        bed = lake.silted(seed)
        truth = np.mean(bed(lake.cells) - lake.depths) * lake.field.area.area
        found = lake.change(bed, seed)
        same = lake.change(lake.field.at, seed)
        rows.append([found["net_m3"] / truth - 1, 1.96 * found["net_sd_m3"] / abs(truth), same["significant_share"]])
    each = "; ".join(f"{100 * error:+.1f} ± {100 * width:.1f} %, {100 * share:.1f} % unchanged" for error, width, share in rows)
    report(f"  {name}", 100 * max(abs(row[0]) for row in rows), "%", each)
    return np.array(rows)


def changes() -> None:
    if not has_public_data():
        return
    print("A lens of silt between two surveys on different lanes: the worst error of its volume")
    errors, widths, shares = np.vstack([changes_of(name, Lake.of(make)) for name, make in BEDS.items()]).T
    report("  95 % intervals that hold the truth", 100 * float(np.mean(abs(errors) <= widths)), "%", "at least 85")
    report("  the widest interval", 100 * widths.max(), "%", "at most 30")
    report("  the most of an unchanged bed that is significant", 100 * shares.max(), "%", "under 5")
