"""What Transect writes, as other programs read it."""
import os
import resource
import signal
import subprocess
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
from osgeo import gdal, ogr

gdal.UseExceptions()
PLANE = Path(__file__).resolve().parents[1] / "data" / "cases" / "plane.csv"
US_FOOT_M = 1200 / 3937


def plane_at(x, y):
    return 0.1 * (x - 500_000) + 0.05 * (y - 5_000_000)


@pytest.fixture
def mapped(cli):
    """With a given model, since nothing here depends on what is learned."""

    def run(*arguments, survey=PLANE, crs="EPSG:32632"):
        model = ["--kernel", "se", "--length-scale", 2000, "--signal-var", 10_000, "--noise-var", 1e-5, "--transform", "none"]
        result = cli("map", survey, "--crs", crs, "--cell-m", 5, "--no-validate", "--no-clean", "--stationary", *model, *arguments)
        assert result["status"] == 0, result
        return result

    return run


def plane_under(heading):
    rows = PLANE.read_text().splitlines()[1:]
    Path("named.csv").write_text("\n".join([f"x,y,{heading}", *rows]) + "\n")
    return "named.csv"


def features(file, layer):
    dataset = ogr.Open(file)
    return [(feature.items(), feature.geometry().Clone()) for feature in dataset.GetLayerByName(layer)]


@pytest.mark.parametrize(
    "crs, system, unit, is_metric",
    [
        ("none", [], 6, 1),
        ("EPSG:32632", [], 6, 1),
        ("EPSG:32632", ["--out-crs", "EPSG:4326"], 6, 1),
        ("EPSG:32618", ["--out-crs", "EPSG:2260"], 21, 0),
        ("EPSG:32610", ["--out-crs", "EPSG:2913"], 2, 0),
    ],
)
def test_a_drawing_declares_its_unit(mapped, crs, system, unit, is_metric):
    mapped("-o", "a.dxf", *system, crs=crs)
    drawing = ezdxf.readfile("a.dxf")
    assert (drawing.header["$INSUNITS"], drawing.header["$MEASUREMENT"]) == (unit, is_metric)
    assert len(drawing.modelspace()) > 10


@pytest.mark.parametrize("name", ["v <b> ]]> x", "v <![CDATA[ <a", "v & 'w' ]]>]]>", "v &amp; %1 {}"])
def test_a_heading_stays_text(mapped, name):
    mapped("-o", "a.kml", "-o", "a.kmz", "-o", "a.gpkg", "-o", "a.geojson", "-o", "a.svg", survey=plane_under(f"{name} (<m>]]>)"))
    quantity = features("a.gpkg", "bands")[0][0]
    assert name in quantity["quantity"]
    assert features("a.geojson", "a")[0][0]["name"] == quantity["quantity"]
    archive = zipfile.ZipFile("a.kmz")
    for pages in ([Path("a.kml").read_bytes()], [archive.read(entry) for entry in archive.namelist() if entry.endswith(".kml")]):
        fields = [field for page in pages for field in ElementTree.fromstring(page).findall(".//{*}SimpleData")]
        assert {field.text for field in fields if field.get("name") == "quantity"} == {quantity["quantity"]}
    assert name in " ".join(text.text for text in ElementTree.parse("a.svg").findall(".//{*}text"))


def test_a_control_character_breaks_no_xml(mapped):
    mapped("-o", "a.kml", "-o", "a.svg", "--title", "a\x1bb", survey=plane_under("v\x1bw"))
    assert ElementTree.parse("a.kml").findall(".//{*}Placemark") and ElementTree.parse("a.svg").findall(".//{*}text")


@pytest.mark.parametrize(
    "crs, system, cell",
    [
        ("EPSG:32632", [], 5),
        ("EPSG:32632", ["--out-crs", "EPSG:3857"], 5),
        ("EPSG:32632", ["--out-crs", "EPSG:3035"], 5),
        ("EPSG:32618", ["--out-crs", "EPSG:2260"], 5 / US_FOOT_M),
        ("EPSG:2260", [], 5 / US_FOOT_M),
    ],
)
def test_projected_grids_lie_on_whole_square_cells(mapped, crs, system, cell):
    Path("part.csv").write_text("".join(PLANE.read_text().splitlines(keepends=True)[:41]))
    for survey in (PLANE, "part.csv"):
        mapped("-o", "a.tif", *system, survey=survey, crs=crs)
        west, width, _, north, _, height = gdal.Open("a.tif").GetGeoTransform()
        assert (width, -height) == pytest.approx((cell, cell), rel=1e-9)
        assert [west / cell, north / cell] == pytest.approx([round(west / cell), round(north / cell)], abs=1e-6)


@pytest.mark.parametrize(
    "ground", [[], ["--reach-m", 15], ["--bounds", "500000,5000000,500200,5000200"], ["--boundary", "field.wkt"]], ids=str
)
def test_bands_and_contours_match_their_grid(mapped, write, ground):
    write("field.wkt", "POLYGON ((500003 5000011, 500190 5000002, 500171 5000195, 500022 5000160, 500003 5000011))")
    mapped("--contour-interval", 5, "-o", "a.tif", "-o", "a.gpkg", *ground)
    grid = gdal.Open("a.tif")
    has_value = grid.GetRasterBand(1).GetMaskBand().ReadAsArray() > 0
    cover = gdal.GetDriverByName("MEM").CreateCopy("", grid)
    cover.GetRasterBand(1).Fill(0)
    gdal.Rasterize(cover, "a.gpkg", layers=["bands"], bands=[1], burnValues=[1])
    assert np.mean((cover.GetRasterBand(1).ReadAsArray() == 1) != has_value) < 0.01
    assert sum(shape.Area() for _, shape in features("a.gpkg", "bands")) == pytest.approx(25 * has_value.sum(), rel=0.015)
    contours = features("a.gpkg", "contours")
    assert {fields["level"] for fields, _ in contours} == {5, 10, 15, 20, 25}
    for fields, line in contours:
        assert plane_at(*np.array(line.GetPoints()).T) == pytest.approx(fields["level"], abs=0.02)


def test_the_text_of_a_pdf_keeps_its_punctuation(mapped):
    title = "Lake 3-B (2025) 10:30"
    mapped("--title", title, "-o", "chart.pdf", "--report", "report.pdf", survey=plane_under("A->B [1] 2x3 +4"))
    for file in ("chart.pdf", "report.pdf"):
        text = " ".join(subprocess.check_output(["pdftotext", "-raw", file, "-"], text=True).split())
        assert title in text
        assert not [letter for letter in text if "\ue000" <= letter <= "\uf8ff"]


def test_a_safety_copy_that_fails_leaves_nothing_behind():
    def as_on_a_full_disk():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (8192, 8192))

    recorded = PLANE.read_text() * 8
    Path("mine.csv").write_text(recorded)
    command = [os.environ["TRANSECT_CLI"], "map", PLANE, "--crs", "none", "-o", "mine.csv"]
    done = subprocess.run(command, capture_output=True, text=True, preexec_fn=as_on_a_full_disk)
    assert done.returncode != 0 and "no whole copy" in done.stderr
    assert os.listdir() == ["mine.csv"] and Path("mine.csv").read_text() == recorded


@pytest.mark.parametrize("tiles", ["PNG", "PNG8", "JPEG"])
def test_mbtiles_that_gdal_wrote_go_under_a_chart(mapped, tiles):
    image = gdal.GetDriverByName("GTiff").Create("base.tif", 256, 256, 3)
    image.SetProjection("EPSG:32632")
    image.SetGeoTransform([499_600, 4, 0, 5_000_600, 0, -4])
    for band, level in enumerate((200, 40, 90), 1):
        image.GetRasterBand(band).Fill(level)
    gdal.Translate("base.mbtiles", image, creationOptions=[f"TILE_FORMAT={tiles}"])
    del image
    charts = []
    for base in ([], ["--base-map", "base.tif"], ["--base-map", "base.mbtiles"]):
        mapped("-o", "chart.png", "--dpi", 40, *base)
        charts.append(gdal.Open("chart.png").ReadAsArray().astype(int))
    bare, over_geotiff, over_tiles = charts
    assert abs(over_tiles - over_geotiff).mean() < abs(bare - over_geotiff).mean() / 10
