"""Surveys and outlines, from files or from arrays."""
from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import (
    SAMPLE,
    Array,
    File,
    Files,
    Progress,
    as_column,
    as_options,
    as_points,
    file_names,
    points_in,
    require_finite,
    take_report,
    warn,
)
from ._findings import Finding, findings_in


@dataclass(eq=False)
class Survey:
    """Readings at places.

    `times_s` are seconds since 1970 where the file has dates, and NaN where it has no time. `limits` is
    -1 where the truth is below the value, as for a non-detect, 1 where it is above, and else 0.
    `figures` says what was skipped and corrected, and which other channels there are.
    """

    points: Array
    values: Array
    times_s: Array | None = None
    robots: NDArray[np.int32] | None = None
    crs: str = ""
    name: str = ""
    unit: str = ""
    limits: NDArray[np.int32] | None = None
    figures: dict[str, Any] = field(default_factory=dict)

    @property
    def findings(self) -> list[Finding]:
        """What Transect has to say of the files, the gravest first."""
        return findings_in(self.figures)

    def __len__(self) -> int:
        return len(self.values)

    def __repr__(self) -> str:
        return f"<Survey of {len(self)} samples of {self.name or 'a field'}, in {self.crs or 'plain metres'}>"


@dataclass(eq=False)
class Outline:
    """An area. Each of its `waters` is a list of rings: the water's edge, and then its islands."""

    waters: list[list[Array]]
    crs: str = ""


Boundary = File | Outline | ArrayLike


def survey_from(native: _native._Survey) -> Survey:
    content, crs, name, unit, limits, report = native
    samples = np.frombuffer(content, SAMPLE)
    points, values, times_s, robots = (samples[column].copy() for column in ("position", "value", "time_s", "robot"))
    marks = np.frombuffer(limits, np.int32) if limits else None
    return Survey(points, values, times_s, robots, crs, name, unit, marks, take_report(report))


def whole_numbers(given: ArrayLike, name: str, length: int) -> NDArray[np.int32]:
    column = require_finite(as_column(given, name, length), name)
    if np.any(column != np.round(column)) or np.any(abs(column) > np.iinfo(np.int32).max):
        raise ValueError(f"{name} must be whole numbers")
    return column.astype(np.int32)


def native_survey(survey: Survey | None) -> _native.Survey:
    limits = np.zeros(0, np.int32)
    if survey is None:
        return _native.Survey(np.zeros(0, SAMPLE), "", "", "", limits)
    points = as_points(survey.points, "points")
    samples = np.zeros(len(points), SAMPLE)
    samples["position"] = points
    samples["value"] = require_finite(as_column(survey.values, "values", len(points)), "values")
    samples["time_s"] = np.nan if survey.times_s is None else as_column(survey.times_s, "times_s", len(points))
    if survey.robots is not None:
        samples["robot"] = whole_numbers(survey.robots, "robots", len(points))
    if survey.limits is not None:
        limits = whole_numbers(survey.limits, "limits", len(points))
    return _native.Survey(samples, survey.crs, survey.name, survey.unit, limits)


def native_outline(boundary: Outline | ArrayLike | None, shoreline: Sequence[ArrayLike] | None) -> _native.Outline:
    lines = [as_points(line, "a shoreline") for line in ([] if shoreline is None else shoreline)]
    if boundary is None:
        return _native.Outline([], "", lines)
    if not isinstance(boundary, Outline):
        return _native.Outline([[as_points(boundary, "an outline")]], "", lines)
    if not boundary.waters:
        raise ValueError("the outline is empty")
    return _native.Outline([[as_points(ring, "an outline") for ring in rings] for rings in boundary.waters], boundary.crs, lines)


def read_survey(files: Files, *, progress: Progress = None, **reading: object) -> Survey:
    """Reads tables, logs, missions, projects or folders as one survey, without cleaning it.

    `reading` takes the command line's reading options, such as value="depth", crs="EPSG:32631",
    offset=0.3 or lag_s="auto".
    """
    return survey_from(_native.read_survey(file_names(files), as_options(reading), progress))


def read_outline(file: File, *, crs: str = "") -> Outline:
    """Reads GeoJSON, KML, a shapefile, a GeoPackage, WKT or a plan. `crs` is for a file that names none."""
    waters, own_crs, messages = _native.read_outline(os.fsencode(file), crs)
    warn(messages)
    return Outline([[points_in(ring) for ring in rings] for rings in waters], own_crs)


def convert(points: ArrayLike, from_crs: str, to_crs: str) -> Array:
    """The same places in another coordinate system, such as from "EPSG:4326" to "EPSG:32631"."""
    return points_in(_native.convert_points(as_points(points, "points"), from_crs, to_crs))
