"""Tours that keep a map's variance under a bound."""
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import Array, File, Files, Progress, as_options, points_in, take_report
from ._files import Boundary, Survey, native_outline, native_survey
from ._maps import in_words


@dataclass(eq=False)
class Tour:
    """One sortie, with the depot first and last. `samples` is the number of readings at each point, and 0 at a mere turn."""

    robot: int
    points: Array
    samples: NDArray[np.int32]
    length_m: float
    time_s: float


class Plan:
    """What plan() gives.

    `figures` is what `transect-cli plan --json` prints, such as "sites", "max_variance" and "certified".
    The `tours` are in the system that `crs` names.
    """

    def __init__(self, native: _native.Plan) -> None:
        self._native = native
        self.crs: str = native.crs()
        self.figures: dict[str, Any] = take_report(native.report())
        self.tours: list[Tour] = [
            Tour(robot, points_in(points), np.frombuffer(samples, np.int32), length_m, time_s)
            for robot, points, samples, length_m, time_s in native.tours()
        ]

    @property
    def sites(self) -> Array:
        """The points of all the tours at which readings are taken."""
        return np.concatenate([np.zeros((0, 2))] + [tour.points[tour.samples > 0] for tour in self.tours])

    def write(self, file: File) -> list[Path]:
        """Writes CSV, GeoJSON, KML, GPX, .plan or .waypoints, and lists the files, of which there may be several.

        For the last two, which an autopilot drives, the plan must have been made with a `clearance_m`.
        """
        written = take_report(self._native.write(os.fsencode(file)))
        return [Path(name) for names in written.values() for name in names]

    def __repr__(self) -> str:
        return f"<Plan of {self.figures['sites']} sites in {len(self.tours)} tours>"


def plan(
    area: Boundary | None = None,
    *,
    survey: Survey | Files | None = None,
    shoreline: File | Sequence[ArrayLike] | None = None,
    progress: Progress = None,
    **options: object,
) -> Plan:
    """Plans closed tours, as `transect-cli plan` does.

    `area` is a file, an Outline, or the corners of one. With a `survey`, the model is learned from it,
    and only what it leaves is planned. `options` are the command's flags and the keys of its --set:
    max_error=0.5, robots=3, depot=(x, y), method="lawnmower", spacing_m=20. With a `survey`, hours=2 or
    budget_m=5000 gives the lines that add most to it, and goal="contour", level=3 says what they are for.
    """
    if isinstance(area, (str, os.PathLike)):
        options["area"], area = area, None
    if isinstance(shoreline, (str, os.PathLike)):
        options["shoreline"], shoreline = shoreline, None
    if shoreline is not None and area is None:
        raise ValueError("a shoreline in arrays needs the area in arrays too; read it with read_outline()")
    if not isinstance(survey, Survey):
        options["from"], survey = survey, None
    return Plan(_native.Plan.make(as_options(in_words(options)), native_outline(area, shoreline), native_survey(survey), progress))
