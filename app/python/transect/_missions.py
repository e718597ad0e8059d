"""Simulated missions, and studies of many."""
from __future__ import annotations

import json
import os
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from . import _native
from ._arguments import Array, File, Options, Progress, as_options, floats_in, plain, points_in, take_report, warn
from ._files import Survey, survey_from

Scenario = File | Mapping[str, Any]
SCENARIO_FORMAT = 3


@dataclass(eq=False)
class Track:
    """Where one robot was, and when."""

    times_s: Array
    points: Array


class Mission:
    """A mission that has ended, in its scenario's coordinates.

    figures: what `transect-cli run --json` prints, such as "rmse" and "distance_m".
    samples: the readings, which Map takes as they are.
    tracks: one for each robot.
    history: such figures as "time_s" and "own_rmse", and any readouts, at each update of the map.
    file: the mission's file, if it has one.
    """

    def __init__(self, native: _native._Mission, file: File | None) -> None:
        survey, tracks, history = native
        self.samples: Survey = survey_from(survey)
        self.figures: dict[str, Any] = self.samples.figures
        self.tracks: list[Track] = [Track(floats_in(times_s), points_in(points)) for times_s, points in tracks]
        self.history: dict[str, Array] = {key: floats_in(values) for key, values in history.items()}
        self.file: Path | None = None if file is None else Path(file).absolute()

    def draw(self, file: File, view: str = "mean", **options: object) -> None:
        """Draws a PNG, SVG or PDF with the options of `transect-cli figure`. It needs the mission's file."""
        if self.file is None:
            raise ValueError("a figure needs the mission's file; run it with output='NAME.transect'")
        take_report(_native.draw_figure(os.fsencode(self.file), os.fsencode(file), as_options(options | {"view": view})))

    def __repr__(self) -> str:
        return f"<Mission of {self.figures['algorithm']}, with {len(self.tracks)} robots and {len(self.samples)} samples>"


@dataclass(eq=False)
class Study:
    """What sweep() gives. Each of the `runs` holds its settings, its figures and its "error", and pandas takes the list as it is."""

    runs: list[dict[str, Any]]
    folder: Path
    # The rows of comparisons.csv: each setting's paired difference from the baseline, in each figure.
    comparisons: list[dict[str, Any]] = field(default_factory=list)

    @property
    def markdown(self) -> str:
        """The table for a paper."""
        return (self.folder / "table.md").read_text(encoding="utf-8")

    @property
    def latex(self) -> str:
        """The same table, for the package booktabs."""
        return (self.folder / "table.tex").read_text(encoding="utf-8")

    def draw(self, file: File, plot: str = "distance:rmse", **options: object) -> None:
        """Draws a PNG, SVG or PDF with the options of `transect-cli figure`, such as scenario and robots.

        `plot` is a final figure such as "rmse"; "difference"; or a curve, as "time:", "distance:" or "samples:" and
        then "rmse", "own_rmse" or "mean_variance".
        """
        take_report(_native.draw_figure(os.fsencode(self.folder), os.fsencode(file), as_options(options | {"view": "plot:" + plot})))

    def mission(self, index: int) -> Mission:
        """One of the runs, with its samples and tracks. It is run again on first asking."""
        file, messages = _native.mission_of_run(os.fsencode(self.folder), range(len(self.runs))[index])
        warn(messages)
        return read_mission(os.fsdecode(file))


def examples() -> list[str]:
    """The names of the built-in scenarios."""
    return _native.examples()


def read_mission(file: File) -> Mission:
    """Reads a .transect file, whichever algorithm made it."""
    return Mission(_native.read_mission(os.fsencode(file)), file)


def mission_options(scenario: Scenario | None, settings: dict[str, object]) -> Options:
    if isinstance(scenario, Mapping):
        settings["scenario_text"] = json.dumps({"format": SCENARIO_FORMAT, **scenario}, default=plain)
    else:
        settings["scenario"] = scenario
    return as_options(settings)


def run(
    scenario: Scenario | None = None,
    *,
    example: str | None = None,
    algorithm: str | None = None,
    output: File | None = None,
    progress: Progress = None,
    **settings: object,
) -> Mission:
    """Simulates a mission on a scenario's file or its content as a dict, a raster or an example, as `transect-cli run` does.

    `settings` are the command's flags and the keys of its --set: robots=2, budget_m=1500, seed=7,
    max_var=0.5, members=[{"speed_mps": 1}, {"fails_at_s": 300}].
    With an `output`, the mission's file is written, and the history has every update of the
    map, where it otherwise has the first and the last. What an algorithm of your own raises is passed on.
    """
    options = mission_options(scenario, settings | dict(example=example, algorithm=algorithm, output=output))
    return Mission(_native.simulate(options, progress), output)


def sweep(study: File | Mapping[str, Any], folder: File, *, progress: Progress = None) -> Study:
    """Runs a grid of missions on all cores, as `transect-cli sweep` does.

    `study` is a study's file, or its content: {"examples": ["sf1"], "algorithms": ["rag", "refine"],
    "seeds": [1, 2]}. "suite" is the standard suite, which your own algorithms join. Runs that are in `folder` already are not done again.
    """
    with tempfile.TemporaryDirectory() as scratch:
        if isinstance(study, Mapping):
            content: dict[str, Any] = {"format": 1, **study}
            if "scenarios" in content:
                content["scenarios"] = [os.path.abspath(file) for file in study["scenarios"]]
            study = Path(scratch, "study.json")
            study.write_text(json.dumps(content, default=plain))
        figures = take_report(_native.sweep(os.fsencode(study), os.fsencode(folder), progress))
    return Study(figures["rows"], Path(folder).absolute(), figures["comparisons"])
