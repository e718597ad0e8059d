"""Maps, with their uncertainty."""
from __future__ import annotations

import copy
import os
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import Array, File, Files, Progress, as_options, as_points, file_names, floats_in, numbers, take_report, warn
from ._files import Boundary, Survey, native_outline, native_survey, read_outline
from ._findings import Finding, findings_in


@dataclass(eq=False)
class Grid:
    """A map's cells, row by row from the north-west, with NaN where it has no data.

    `low` and `high` are the 95 % interval. `bounds` are the outer edges: west, south, east and north.
    """

    mean: Array
    variance: Array
    low: Array
    high: Array
    bounds: tuple[float, float, float, float]
    crs: str

    @property
    def extent(self) -> tuple[float, float, float, float]:
        """The edges in the order that Matplotlib's imshow() takes."""
        west, south, east, north = self.bounds
        return west, east, south, north


def in_words(options: dict[str, Any]) -> dict[str, Any]:
    """Python says True and False where the command line says on and off."""
    words = {key: "on" if options[key] else "off" for key in ("clean", "anisotropy") if isinstance(options.get(key), bool)}
    if isinstance(options.get("when"), datetime):
        if options["when"].tzinfo is None:
            raise ValueError("when must have a time zone, such as datetime.timezone.utc")
        words["when"] = repr(options["when"].timestamp())
    # "with" is a word of Python's own.
    return {"with" if key == "with_" else key: value for key, value in (options | words).items()}


def native_columns(
    depths_m: ArrayLike | None, covariates: Mapping[str, ArrayLike] | None, times_s: ArrayLike | None = None, sd: ArrayLike | None = None
) -> _native.Columns:
    def column(given: ArrayLike | None, name: str) -> Array:
        values = np.zeros(0) if given is None else numbers(given, name)
        if values.ndim != 1:
            raise ValueError(f"{name} must have one number for each position, but has the shape {values.shape}")
        return np.ascontiguousarray(values)

    others = {name: column(values, name) for name, values in (covariates or {}).items()}
    return _native.Columns(column(depths_m, "z"), others, column(times_s, "times_s"), column(sd, "sd"))


@contextmanager
def with_polygon_in_file(options: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """The library takes `within` as a file, so corners are written to one for the time being."""
    within = options.get("within")
    if within is None or isinstance(within, (str, os.PathLike)):
        yield options
        return
    corners = as_points(within, "within").tolist()
    if len(corners) < 3:
        raise ValueError(f"within must have at least 3 corners, but has {len(corners)}")
    with tempfile.NamedTemporaryFile("w", prefix="within-", suffix=".wkt") as file:
        file.write("POLYGON ((" + ", ".join(f"{x!r} {y!r}" for x, y in corners + corners[:1]) + "))")
        file.flush()
        yield options | {"within": file.name}


def survey_of(points: ArrayLike | Survey, values: ArrayLike | None) -> Survey:
    if isinstance(points, Survey) and values is None:
        return points
    if isinstance(points, Survey) or values is None:
        raise ValueError("give points and values, or else a Survey alone")
    return Survey(numbers(points, "points"), numbers(values, "values"))


class Map:
    """The Gaussian process of `transect-cli map`, fitted to samples.

    `points` is an array of n × 2 and `values` one of n, or `points` is a whole Survey. What is left out
    of the model is learned. One that is given in full (the kernel, the length scale and both variances)
    is the textbook's, on every sample.

    crs: the points' coordinate system, such as "EPSG:4326". Without one, they are metres.
    name, unit: what was measured. Zeros among values that are named "depth" count as dropouts.
    boundary: an outline's file, an Outline, or the corners of one. The grid has no data outside it.
    shore: the value on that outline, which is 0 for depths.
    shoreline: a file, or a list of lines, if only those parts of the outline are shore.
    kernel: "auto", "se", "matern52", "matern32" or "exponential".
    transform: "auto", "none", "log", "share" or "angle".
    sd: the standard deviation of every reading, or of each.
    times_s: each sample's time. With them, the model learns whether the field changes, unless it is `still`.
    when: the moment to map a changing field at, in seconds or as a date. By default it is the last sample's.
    z: each sample's depth below the surface. `layer_m` is then the depth to map.
    with_: other quantities at the samples, by name, which may explain the field.
    model: a file from save_model(), which is used in place of learning.
    anisotropy: whether to learn a direction with a longer length scale.
    clean: whether to leave out false readings.
    stationary: one covariance everywhere, in straight lines.
    exact: solve exactly, however many samples there are.
    validate: add a cross-validation to `figures`.
    progress: is called with a stage and a fraction, and may raise to cancel.
    """

    def __init__(
        self,
        points: ArrayLike | Survey,
        values: ArrayLike | None = None,
        *,
        crs: str | None = None,
        name: str | None = None,
        unit: str | None = None,
        boundary: Boundary | None = None,
        shore: float | None = None,
        shoreline: File | Sequence[ArrayLike] | None = None,
        kernel: str | None = None,
        length_scale: float | None = None,
        signal_var: float | None = None,
        noise_var: float | None = None,
        mean: float | None = None,
        anisotropy: bool | str | None = None,
        transform: str | None = None,
        sd: ArrayLike | None = None,
        position_sd_m: float | None = None,
        times_s: ArrayLike | None = None,
        when: float | str | datetime | None = None,
        still: bool = False,
        z: ArrayLike | None = None,
        layer_m: float | None = None,
        with_: Mapping[str, ArrayLike] | None = None,
        model: File | None = None,
        clean: bool | str | None = None,
        stationary: bool = False,
        exact: bool = False,
        validate: bool = False,
        seed: int | None = None,
        threads: int | None = None,
        progress: Progress = None,
    ) -> None:
        labels: dict[str, Any] = {"crs": crs, "name": name, "unit": unit, "times_s": times_s}
        sd_of_all, sd_of_each = (sd, None) if sd is None or np.ndim(sd) == 0 else (None, sd)
        survey = replace(survey_of(points, values), **{key: label for key, label in labels.items() if label is not None})
        options: dict[str, Any] = dict(kernel=kernel, length_scale=length_scale, signal_var=signal_var, noise_var=noise_var, mean=mean)
        options.update(shore=shore, anisotropy=anisotropy, transform=transform, sd=sd_of_all, clean=clean, stationary=stationary)
        options.update(model=model, exact=exact, no_validate=not validate, seed=seed, threads=threads)
        options.update(when=when, still=still, layer_m=layer_m, position_sd_m=position_sd_m)
        if isinstance(shoreline, (str, os.PathLike)):
            options["shoreline"], shoreline = shoreline, None
        if isinstance(boundary, (str, os.PathLike)):
            boundary = read_outline(boundary, crs="" if survey.crs else "none")
        self._inputs: tuple[Any, ...] | None = copy.deepcopy((survey, boundary, shoreline, in_words(options), (z, with_, None, sd_of_each)))
        self._fit(progress)

    def _fit(self, progress: Progress) -> None:
        assert self._inputs
        survey, boundary, shoreline, options, columns = self._inputs
        samples, outline = native_survey(survey), native_outline(boundary, shoreline)
        self._take(_native.SurveyMap.of_survey(samples, native_columns(*columns), outline, as_options(options), progress))

    def _take(self, native: _native.SurveyMap) -> None:
        self._native = native
        self._figures = take_report(native.report())

    @classmethod
    def from_files(cls, files: Files, *, validate: bool = False, progress: Progress = None, **options: object) -> Map:
        """The map that `transect-cli map` makes of files, folders or a project.

        It takes that command's reading and model options, and `boundary` as a file. Unlike a map of
        arrays, it can use a sounder's own quality marks, and a project's recipes. `z` is a column's name, and
        `with_` a list of rasters and columns.
        """
        options["no_validate"] = not validate
        made = cls.__new__(cls)
        made._inputs = None
        made._take(_native.SurveyMap.of_files(file_names(files), as_options(in_words(options)), progress))
        return made

    @property
    def crs(self) -> str:
        """The system of the points that it takes. It is empty for plain metres."""
        return self._native.crs()

    @property
    def figures(self) -> dict[str, Any]:
        """What `transect-cli map --json` prints, such as "cleaned" and "volume_m3"."""
        return self._figures

    @property
    def findings(self) -> list[Finding]:
        """What Transect has to say of the samples and of their map, the gravest first."""
        return findings_in(self._figures)

    @property
    def model(self) -> dict[str, Any]:
        """The kernel and its numbers. Where those vary from place to place, they are typical ones."""
        if "before" in self._figures:
            raise ValueError("a change has no model of its own; map one of its surveys")
        return dict(self._figures["model"])

    def slice(self, *, when: float | str | datetime | None = None, layer_m: float | None = None) -> Map:
        """The same model's map of another moment or depth. It learns nothing."""
        options = in_words({key: value for key, value in dict(when=when, layer_m=layer_m).items() if value is not None})
        moved = Map.__new__(Map)
        moved._inputs = self._inputs and (*self._inputs[:3], self._inputs[3] | options, self._inputs[4])
        moved._take(self._native.slice(as_options(options)))
        return moved

    def predict(
        self,
        at: ArrayLike,
        *,
        times_s: ArrayLike | None = None,
        z: ArrayLike | None = None,
        with_: Mapping[str, ArrayLike] | None = None,
        progress: Progress = None,
    ) -> tuple[Array, Array]:
        """The mean and the variance at m × 2 points. The variance is the field's, without the sensor's noise.

        Each point may have a time, a depth and covariates of its own, in place of the map's.
        """
        mean, variance, _, _ = self._native.at(as_points(at, "at"), native_columns(z, with_, times_s), progress)
        return floats_in(mean), floats_in(variance)

    def interval(
        self,
        at: ArrayLike,
        *,
        times_s: ArrayLike | None = None,
        z: ArrayLike | None = None,
        with_: Mapping[str, ArrayLike] | None = None,
        progress: Progress = None,
    ) -> tuple[Array, Array]:
        """The two ends of the interval that holds the field with a probability of 95 %."""
        _, _, low, high = self._native.at(as_points(at, "at"), native_columns(z, with_, times_s), progress)
        return floats_in(low), floats_in(high)

    def covariance(self, at: ArrayLike, *, progress: Progress = None) -> Array:
        """How the map's errors at n × 2 points go together, as n × n. Its diagonal is the variance of predict()."""
        points = as_points(at, "at")
        return floats_in(self._native.covariance(points, progress)).reshape(len(points), len(points))

    def variance_after(self, sites: ArrayLike, at: ArrayLike, *, progress: Progress = None) -> Array:
        """The variance at n × 2 points, if one more reading were taken at each of m × 2 sites."""
        return floats_in(self._native.variance_after(as_points(sites, "sites", may_be_empty=True), as_points(at, "at"), progress))

    def draws(self, at: ArrayLike, count: int, *, seed: int = 1, progress: Progress = None) -> Array:
        """Possible fields at n × 2 points, as count × n. Anything that is computed from each has its uncertainty in their spread."""
        if count < 1:
            raise ValueError(f"count must be at least 1, but is {count}")
        return np.array([floats_in(draw) for draw in self._native.draws(as_points(at, "at"), count, seed, progress)])

    def chance(self, at: ArrayLike, *, above: float | None = None, below: float | None = None, progress: Progress = None) -> Array:
        """The chance that the field is above a level, or below one, at n × 2 points."""
        return floats_in(self._native.chance(as_points(at, "at"), as_options(dict(above=above, below=below)), progress))

    def answers(
        self,
        *,
        above: float | None = None,
        below: float | None = None,
        within: File | ArrayLike | None = None,
        pool: float | None = None,
        level_step: float | None = None,
        volume_unit: str | None = None,
        draft_sd_m: float | None = None,
        level_sd_m: float | None = None,
        progress: Progress = None,
    ) -> dict[str, Any]:
        """Areas and volumes with their 95 % intervals, under the keys of `transect-cli map --json`.

        above, below: a level, for which "threshold" has the area.
        within: a polygon's file, or its corners, to which all is limited.
        pool, level_step, volume_unit: for "storage", the rows of the stage-storage table.
        draft_sd_m, level_sd_m: errors that a volume's interval takes in.
        """
        asked: dict[str, Any] = dict(above=above, below=below, within=within, pool=pool, level_step=level_step)
        asked.update(volume_unit=volume_unit, draft_sd_m=draft_sd_m, level_sd_m=level_sd_m)
        with with_polygon_in_file(asked) as options:
            return take_report(self._native.answers(as_options(options), progress))

    def grid(
        self,
        *,
        cell_m: float | None = None,
        bounds: Sequence[float] | None = None,
        reach_m: float | None = None,
        out_crs: str | None = None,
        progress: Progress = None,
    ) -> Grid:
        """The cells of a GeoTIFF, as arrays. There is no data further than `reach_m` from a sample."""
        options = as_options(dict(cell_m=cell_m, bounds=bounds, reach_m=reach_m, out_crs=out_crs))
        layers, rows, edges, crs = self._native.grid(options, progress)
        mean, variance, low, high = (floats_in(layer).reshape(rows, -1) for layer in layers)
        return Grid(mean, variance, low, high, edges, crs)

    def write(self, file: File, *, progress: Progress = None, **options: object) -> None:
        """Writes a grid (.tif, .csv), contours (.geojson, .gpkg, .dxf, .kml) or a chart (.png, .svg, .pdf).

        It takes the options of grid(), and the command line's, such as intervals=True or above=500.
        With a chart, those may also name a report="X.pdf" and a stage-storage table, as levels="X.csv".
        With every_s it writes a series of maps (.nc, a figure or a video), and with section a vertical section.
        """
        with with_polygon_in_file(options) as named:
            warn(self._native.write(os.fsencode(file), as_options(named), progress))

    def save_model(self, file: File) -> None:
        """Writes all that was learned to a .json file, for `model=` here and --model on the command line."""
        if not os.fspath(file).lower().endswith(".json"):
            raise ValueError(f"a model's file must end in .json, but is {os.fspath(file)}")
        self.write(file)

    def __repr__(self) -> str:
        if "before" in self._figures:
            return f"<Map of the change between two surveys, from {self._figures['samples']} samples>"
        return f"<Map of {self._figures['samples']} samples, with the kernel {self.model['kernel']}>"

    def __getstate__(self) -> tuple[Any, ...]:
        if self._inputs is None:
            raise TypeError("a map of files cannot be pickled; make it of read_survey() instead")
        return self._inputs

    def __setstate__(self, inputs: tuple[Any, ...]) -> None:
        # The same inputs give the same fit.
        # Those that 0.2 pickled have no further columns.
        self._inputs = inputs if len(inputs) > 4 else (*inputs, (None, None))
        self._fit(None)


def change(before: File, after: File | None = None, *, validate: bool = False, progress: Progress = None, **options: object) -> Map:
    """The map of `transect-cli change`: the later survey less the earlier, with its volumes in `figures`.

    Each is a file or a folder, or `before` is a project that holds both. It takes the options of
    Map.from_files(), and `reach_m`, `draft_sd_m` and `level_sd_m`. The map has no covariance().
    """
    options["no_validate"] = not validate
    files = file_names([before] if after is None else [before, after])
    made = Map.__new__(Map)
    made._inputs = None
    made._take(_native.SurveyMap.of_change(files, as_options(in_words(options)), progress))
    return made
