"""Real lake beds and terrain as true fields, in plain metres, and the surveys that are taken of them."""
import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import contourpy
import numpy as np
from osgeo import gdal, osr
from scipy import interpolate, ndimage, spatial
from shapely import ops, vectorized
from shapely.geometry import LineString, MultiLineString, Point, Polygon, box, shape
from shapely.geometry.base import BaseGeometry

from common import PUBLIC_DATA, ROOT, Array

SAMPLE_DATA = Path("/usr/share/matplotlib/mpl-data/sample_data")


@dataclass
class Field:
    area: BaseGeometry
    at: Callable[[Array], Array]
    # The part of the outline that is shore, where that is not all of it.
    shoreline: BaseGeometry | None = None
    # Where `at` has gaps, the same with a guess in them.
    everywhere: Callable[[Array], Array] | None = None

    def side(self) -> float:
        return float(np.sqrt(self.area.area))

    def known(self, points: Array) -> Array:
        inside = points[vectorized.contains(self.area, *points.T)]
        return np.asarray(inside[np.isfinite(self.at(inside))])

    def cells(self, count: int = 3000) -> Array:
        """About `count` points on a grid that is turned, so that it never runs along the lanes."""
        step = self.side() / np.sqrt(count)
        west, south, east, north = self.area.bounds
        reach = np.hypot(east - west, north - south) / 2
        along, across = (axis.ravel() for axis in np.meshgrid(*[np.arange(-reach, reach, step)] * 2))
        points = np.c_[0.8 * along - 0.6 * across + (west + east) / 2, 0.6 * along + 0.8 * across + (south + north) / 2]
        return self.known(points)

    def shore_distances(self, points: Array) -> Array:
        shore = self.shoreline or self.area.boundary
        return np.array([shore.distance(Point(point)) for point in points])

    def scattered(self, count: int, random: np.random.Generator) -> Array:
        points = random.uniform(self.area.bounds[:2], self.area.bounds[2:], (20 * count, 2))
        return self.known(points)[:count]

    def lanes(self, spacing: float, off_shore: float, step: float, random: np.random.Generator) -> Array:
        """Points `step` apart along lanes that run north and south or east and west, in the order of driving."""
        inner = self.area.buffer(-off_shore)
        west, south, east, north = inner.bounds
        runs_north = random.random() < 0.5
        first, last = (west, east) if runs_north else (south, north)
        points = []
        for lane, place in enumerate(np.arange(first + random.uniform(0.2, 0.8) * spacing, last, spacing)):
            along = np.arange(*((south, north) if runs_north else (west, east)), step)[:: -1 if lane % 2 else 1]
            line = np.c_[np.full_like(along, place), along][:, :: 1 if runs_north else -1]
            points.append(line[vectorized.contains(inner, *line.T)])
        return self.known(np.vstack(points))


def to_metres(points: Array, source: int, target: int) -> Array:
    systems = [osr.SpatialReference(), osr.SpatialReference()]
    for system, code in zip(systems, (source, target)):
        system.ImportFromEPSG(code)
        system.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return np.array(osr.CoordinateTransformation(*systems).TransformPoints(points))[:, :2]


def outline(path: Path, source: int, target: int) -> BaseGeometry:
    """The largest part."""
    content = json.loads(path.read_text())
    water = shape(content["features"][0]["geometry"] if "features" in content else content)
    placed = ops.transform(lambda x, y: to_metres(np.c_[x, y], source, target).T, water).buffer(0)
    return max(getattr(placed, "geoms", [placed]), key=lambda part: part.area)


def sounded_lake(name: str, columns: tuple[int, int, int], system: int, outline_system: int = 4326) -> Field:
    """Flat triangles between a dense survey's soundings and the shore."""
    table = np.loadtxt(PUBLIC_DATA / f"surveys/{name}_soundings.csv", delimiter=",", skiprows=1, usecols=columns)
    area = outline(PUBLIC_DATA / f"boundaries/{name}.geojson", outline_system, system)
    points, depths = to_metres(table[:, :2], 4326, system), abs(table[:, 2])
    wet = vectorized.contains(area, *points.T) & (depths > 0)
    # The median of each small cell, so that the survey's own false readings are no part of the truth.
    cell = np.sqrt(area.area) / 100
    _, groups = np.unique(np.floor(points[wet] / cell), axis=0, return_inverse=True)
    index = np.arange(groups.max() + 1)
    x, y, depth = (ndimage.median(values, groups, index) for values in (*points[wet].T, depths[wet]))
    rings = [area.exterior, *area.interiors]
    shore = np.array(
        [ring.interpolate(along).coords[0] for ring in rings for along in np.arange(0, ring.length, cell / 2)]
    )
    bed = interpolate.LinearNDInterpolator(np.r_[np.c_[x, y], shore], np.r_[depth, np.zeros(len(shore))], fill_value=0)
    soundings = spatial.KDTree(np.c_[x, y])
    # An arm that the survey never entered has no known bed.
    return Field(area, lambda places: np.where(soundings.query(places)[0] < 5 * cell, bed(places), np.nan), everywhere=bed)


def sampler(values: Array, x: Array, y: Array) -> Callable[[Array], Array]:
    surface = interpolate.RegularGridInterpolator((y, x), values, bounds_error=False, fill_value=None)
    return lambda points: np.asarray(surface(points[:, ::-1]))


def read_raster(path: Path) -> tuple[Array, Array, Array]:
    """Its values, with NaN for none, and the rising x and y of its cells' centres."""
    raster = gdal.Open(str(path))
    band = raster.GetRasterBand(1)
    values = np.where(band.GetMaskBand().ReadAsArray(), band.ReadAsArray() * (band.GetScale() or 1.0), np.nan)
    west, width, _, north, _, height = raster.GetGeoTransform()
    x, y = west + width * (np.arange(values.shape[1]) + 0.5), north + height * (np.arange(values.shape[0]) + 0.5)
    return values[::-1].astype(float), x, y[::-1]


def with_open_edges(area: BaseGeometry, bed: Callable[[Array], Array], shallow: float) -> Field:
    """A sea whose shore is the part of its outline that is no deeper than `shallow`."""
    edges = [edge for ring in (area.exterior, *area.interiors) for edge in zip(ring.coords, ring.coords[1:])]
    shore = [LineString(edge) for edge in edges if bed(np.linspace(*edge, 5)).max() <= shallow]
    return Field(area, bed, ops.linemerge(MultiLineString(shore)))


def flooded(heights: Array, x: Array, y: Array, level: float) -> Field:
    """The largest body of water that lies below `level`."""
    pieces = contourpy.contour_generator(x, y, heights, fill_type="OuterOffset").filled(-1e9, level)
    rings = (np.split(points, offsets[1:-1]) for points, offsets in zip(*pieces))
    mended = max((Polygon(outer, holes).buffer(0) for outer, *holes in rings), key=lambda water: water.area)
    area = max(getattr(mended, "geoms", [mended]), key=lambda part: part.area)
    return with_open_edges(area, sampler(np.maximum(level - heights, 0), x, y), 0.02 * (level - heights.min()))


def medes() -> Field:
    heights, x, y = read_raster(PUBLIC_DATA / "rasters/medes.tif")
    return flooded(np.nan_to_num(heights, nan=0.5), x, y, 0)


def long_lake() -> Field:
    depths, x, y = read_raster(PUBLIC_DATA / "rasters/longlake_depth.tif")
    return flooded(np.pad(np.nan_to_num(-depths, nan=0.1), 1, constant_values=0.1), widened(x), widened(y), 0)


def widened(axis: Array) -> Array:
    return np.r_[2 * axis[0] - axis[1], axis, 2 * axis[-1] - axis[-2]]


def strait() -> Field:
    depths, lon, lat = read_raster(ROOT / "resources/examples/strait.tif")
    in_degrees = sampler(depths, lon, lat)
    area = outline(ROOT / "resources/examples/strait.geojson", 4326, 32610)
    return with_open_edges(area, lambda points: in_degrees(to_metres(points, 32610, 4326)), 30)


def terrain(values: Array, x: Array, y: Array) -> Field:
    return Field(box(x[0], y[0], x[-1], y[-1]), sampler(values, x, y))


def jacksboro() -> tuple[Array, Array, Array]:
    heights = np.load(SAMPLE_DATA / "jacksboro_fault_dem.npz")["elevation"].astype(float)
    return heights, 75.0 * np.arange(heights.shape[1]), 92.0 * np.arange(heights.shape[0])


def drowned(values: Array, x: Array, y: Array, share: float) -> Field:
    """Terrain, smoothed as sediment would, with that share of it under water."""
    smooth = ndimage.gaussian_filter(values, 3)
    return flooded(smooth, x, y, float(np.quantile(smooth, share)))


def reach(values: Array, x: Array, y: Array, widths: float, swing: float) -> Field:
    """A made-up channel, whose depth is a real terrain's height, tapered to 0 at the banks."""
    along = np.linspace(0.1, 0.9, 80)
    middle = LineString(np.c_[along * x[-1], (0.5 + swing * np.sin(10 * along)) * y[-1]])
    half_width = middle.length / widths / 2
    stations = spatial.KDTree([middle.interpolate(share, normalized=True).coords[0] for share in np.linspace(0, 1, 4000)])
    heights = sampler(ndimage.gaussian_filter(values, 1) - values.min() + values.std(), x, y)

    def depths(points: Array) -> Array:
        return np.asarray(heights(points) * np.maximum(0, 1 - (stations.query(points)[0] / half_width) ** 2))

    return Field(middle.buffer(half_width, 4), depths)


def tile(name: str) -> tuple[Array, Array, Array]:
    return read_raster(PUBLIC_DATA / f"rasters/terrain_{name}.tif")


def coast() -> tuple[Array, Array, Array]:
    heights = np.load(SAMPLE_DATA / "topobathy.npz")["topo"].astype(float)
    return heights, 2400.0 * np.arange(heights.shape[1]), 2400.0 * np.arange(heights.shape[0])


LAKES: dict[str, Callable[[], Field]] = {
    "Rotoma": lambda: sounded_lake("rotoma", (0, 1, 2), 32760),
    "Caputh": lambda: sounded_lake("caputh", (2, 3, 4), 25833, 25833),
    "Medes": medes,
    "strait": strait,
}
TERRAIN: dict[str, Callable[[], Field]] = {
    "N17E073": lambda: terrain(*tile("N17E073")),
    "N43W080": lambda: terrain(*tile("N43W080")),
}
# The model's constants were chosen on those above, and not on these.
OTHER_LAKES: dict[str, Callable[[], Field]] = {
    "Vassivière": lambda: sounded_lake("vassiviere", (0, 1, 2), 32631),
    "Jacksboro, flooded": lambda: drowned(*jacksboro(), 0.5),
    "N17E073, flooded": lambda: drowned(*tile("N17E073"), 0.5),
}
# Long, narrow waters. The planner's rules were chosen on these, and not on the next.
NARROW_LAKES: dict[str, Callable[[], Field]] = {
    "Long Lake": long_lake,
    "a valley of Jacksboro, flooded": lambda: drowned(*jacksboro(), 0.12),
    "a straight reach, 15 widths long": lambda: reach(*jacksboro(), 15, 0),
    "a winding reach, 40 widths long": lambda: reach(*coast(), 40, 0.15),
    "a winding reach, 100 widths long": lambda: reach(*jacksboro(), 100, 0.25),
}
OTHER_NARROW_LAKES: dict[str, Callable[[], Field]] = {
    "a reach of 25 widths": lambda: reach(*tile("N43W080"), 25, 0.05),
    "a reach of 60 widths": lambda: reach(*tile("N17E073"), 60, 0.2),
    "a reach of 120 widths": lambda: reach(*coast(), 120, 0.3),
}
OTHER_TERRAIN: dict[str, Callable[[], Field]] = {
    "Jacksboro": lambda: terrain(*jacksboro()),
    "Vancouver's coast": lambda: terrain(*coast()),
}
