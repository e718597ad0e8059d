#!/usr/bin/python3
"""Cuts the examples' data from Debian's packages, into this folder.

Needs python-matplotlib-data, ferret-datasets, r-cran-sp, python3-gdal, python3-matplotlib,
python3-netcdf4, python3-scipy and python3-shapely.
"""
import json
import subprocess
from pathlib import Path

import contourpy
import netCDF4
import numpy as np
from numpy.typing import NDArray
from osgeo import gdal, osr
from scipy import interpolate, ndimage
from shapely.geometry import Point, Polygon, box

Array = NDArray[np.float64]
HERE = Path(__file__).parent
FERRET = Path("/usr/share/ferret-vis/data")


def write_raster(name: str, lon: Array, lat: Array, frames: list[Array], step: float) -> None:
    """Writes frames[time, lat, lon] as whole multiples of `step`, which compress well."""
    dx, dy = lon[1] - lon[0], lat[1] - lat[0]
    raster = gdal.GetDriverByName("GTiff").Create(
        str(HERE / name),
        len(lon),
        len(lat),
        len(frames),
        gdal.GDT_Int16,
        ["COMPRESS=DEFLATE", "PREDICTOR=2", "INTERLEAVE=BAND"],
    )
    raster.SetGeoTransform([lon[0] - dx / 2, dx, 0, lat[-1] + dy / 2, 0, -dy])
    crs = osr.SpatialReference()
    crs.ImportFromEPSG(4326)
    raster.SetSpatialRef(crs)
    for i, frame in enumerate(frames):
        band = raster.GetRasterBand(i + 1)
        band.SetScale(step)
        band.WriteArray(np.round(frame[::-1] / step))


def write_outline(name: str, polygon: Polygon, digits: int) -> None:
    rings = [
        [[round(x, digits), round(y, digits)] for x, y in ring.coords]
        for ring in [polygon.exterior, *polygon.interiors]
    ]
    geometry = {"type": "Polygon", "coordinates": rings}
    (HERE / name).write_text(json.dumps(geometry, separators=(",", ":")) + "\n")


def water_outline(lon: Array, lat: Array, wetness: Array, window: Polygon, inside: tuple[float, float]) -> Polygon:
    """The piece of water around `inside` where wetness > 0, without the smallest islands."""
    cell = lon[1] - lon[0]
    fine_lon, fine_lat = (np.linspace(a[0], a[-1], 5 * len(a)) for a in (lon, lat))
    fine = interpolate.RectBivariateSpline(lat, lon, wetness)(fine_lat, fine_lon)
    filled = contourpy.contour_generator(fine_lon, fine_lat, fine, fill_type="OuterOffset")
    for points, offsets in zip(*filled.filled(0, 1e9)):
        outer, *holes = np.split(points, offsets[1:-1])
        water = Polygon(outer, [h for h in holes if Polygon(h).area > 0.3 * cell**2])
        water = water.buffer(0).intersection(window).buffer(-cell / 8).buffer(cell / 8)
        for piece in getattr(water, "geoms", [water]):
            if piece.contains(Point(inside)):
                return piece.simplify(cell / 25)
    raise ValueError("no water there")


def fill_land(frame: np.ma.MaskedArray) -> Array:
    """Gives land its nearest sea value, so that the field is defined right up to the outline."""
    nearest = ndimage.distance_transform_edt(np.ma.getmaskarray(frame), return_distances=False, return_indices=True)
    return frame.data[tuple(nearest)]


def strait() -> None:
    data = np.load("/usr/share/matplotlib/mpl-data/sample_data/topobathy.npz")
    source_lon, source_lat = data["longitude"].astype(float) - 360, data["latitude"].astype(float)
    surface = interpolate.RectBivariateSpline(source_lat, source_lon, -data["topo"])
    lon, lat = np.arange(-125.1, -122.4, 1 / 60), np.arange(48.55, 49.98, 1 / 90)
    depth = surface(lat, lon)
    write_raster("strait.tif", lon, lat, [np.maximum(depth, 0)], 0.1)
    window = box(-125.0, 48.72, -122.5, 49.9)
    write_outline("strait.geojson", water_outline(lon, lat, depth - 3, window, (-123.7, 49.3)), 4)


def sea(
    name: str,
    file: str,
    variable: str,
    axes: tuple[str, str],
    window: tuple[float, float, float, float],
    inside: tuple[float, float],
    levels: slice,
) -> None:
    data = netCDF4.Dataset(FERRET / file)
    lon, lat = (np.array(data[axis][:], float) for axis in axes)
    west, south, east, north = window
    columns = (lon > west - 5) & (lon < east + 5)
    rows = (lat > south - 5) & (lat < north + 5)
    frames = data[variable][levels][:, rows][:, :, columns]
    lon, lat = lon[columns], lat[rows]
    write_raster(name + ".tif", lon, lat, [fill_land(frame) for frame in frames], 0.002)

    # The climatologies are too coarse for a coast, so that comes from ETOPO20.
    relief = netCDF4.Dataset(FERRET / "etopo20.cdf")
    lon, lat = np.array(relief["ETOPO20X1_1081"][:]), np.array(relief["ETOPO20Y"][:])
    columns, rows = (lon > west - 2) & (lon < east + 2), (lat > south - 2) & (lat < north + 2)
    wet = np.array(relief["ROSE"][rows][:, columns] < 0, float)
    wetness = ndimage.gaussian_filter(wet, 0.7) - 0.6
    outline = water_outline(lon[columns], lat[rows], wetness, box(*window), inside)
    write_outline(name + ".geojson", outline, 2)


def farm() -> None:
    def table(name: str, columns: str) -> list[str]:
        script = f"data({name}, package='sp'); write.csv({name}[, {columns}], row.names=FALSE)"
        return subprocess.check_output(["Rscript", "-e", script], text=True).splitlines()[1:]

    rows = [row for row in table("meuse", "c('x', 'y', 'om')") if not row.endswith("NA")]
    (HERE / "farm.csv").write_text("\n".join(["x,y,organic matter (%)", *rows]) + "\n")
    steps = Polygon([tuple(map(float, row.split(","))) for row in table("meuse.area", "1:2")])
    outline = steps.buffer(90).buffer(-180).buffer(100).simplify(15)
    points = ", ".join(f"{x:.0f} {y:.0f}" for x, y in outline.exterior.coords)
    (HERE / "farm.wkt").write_text(f"POLYGON (({points}))\n")


strait()
sea("ocean", "levitus_climatology.cdf", "SALT", ("XAXLEVITR", "YAXLEVITR"), (50, -4, 98, 26), (65, 10), slice(0, 1))
sea("seasons", "coads_climatology.cdf", "SST", ("COADSX", "COADSY"), (118, 18, 170, 48), (150, 30), slice(0, 12))
farm()
