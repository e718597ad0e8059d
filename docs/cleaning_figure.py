"""Draws images/cleaning.png from made-up soundings of the strait example. It needs what `./dev bench` installs."""
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

HERE = Path(__file__).resolve().parent


def main() -> None:
    sys.path.insert(0, str(HERE.parent / "tests" / "bench"))
    import accuracy
    import fields
    from common import TEXTBOOK

    strait = fields.strait()
    random = np.random.default_rng(1)
    points = strait.lanes(strait.side() / 14, strait.side() / 70, strait.side() / 150, random)
    true_depths = strait.at(points) + random.normal(0, 2, len(points))
    depths = accuracy.spoiled(true_depths, random)
    cells = strait.cells(40_000)
    truth = strait.at(cells)
    outline = accuracy.outline_options(strait)
    before, after = (
        accuracy.score(points, depths, cells, truth, outline + options, "depth")
        for options in (TEXTBOOK, accuracy.shore_options(strait))
    )

    panels = {
        "The true bed, with the false readings": truth,
        f"The textbook model: RMSE {before.rmse():.0f} m": truth + before.errors,
        f"Cleaned, with the shore at 0: RMSE {after.rmse():.0f} m": truth + after.errors,
    }
    figure, axes = plt.subplots(1, 3, figsize=(13, 4), layout="constrained")
    for axis, (title, values) in zip(axes, panels.items()):
        dots = axis.scatter(*cells.T, c=values, s=1.2, marker="s", linewidths=0, cmap="YlGnBu", vmin=0, vmax=450)
        axis.fill(*strait.area.exterior.xy, fill=False, linewidth=0.4, color="0.3")
        axis.set_title(title, y=1)
        axis.set_aspect(1)
        axis.set_axis_off()
    axes[0].plot(*points.T, ".", color="0.2", markersize=0.4)
    axes[0].plot(*points[depths != true_depths].T, ".", color="red", markersize=4)
    figure.colorbar(dots, ax=axes, label="Depth (m)", shrink=0.8)
    figure.savefig(HERE / "images" / "cleaning.png", dpi=100)


main()
