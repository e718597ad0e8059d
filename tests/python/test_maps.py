import pickle
import subprocess
import sys

import numpy as np
import pytest
from osgeo import gdal
from sklearn.gaussian_process import GaussianProcessRegressor, kernels
from sklearn.model_selection import GridSearchCV, cross_val_score

import transect

GIVEN = dict(kernel="se", length_scale=25, signal_var=2, noise_var=0.01, mean=0)
SQUARE = [[-10, -10], [110, -10], [110, 110], [-10, 110]]
AT = np.array([[35.0, 45], [0, 100], [500, 500]])


def save(name, points, values):
    np.savetxt(name, np.c_[points, values], "%.17g", ",", header="x,y,depth", comments="")


def test_a_given_model_is_scikit_learns(waves):
    peer = GaussianProcessRegressor(kernels.ConstantKernel(2) * kernels.RBF(25), alpha=0.01, optimizer=None).fit(*waves)
    expected_mean, expected_deviation = peer.predict(AT, return_std=True)
    mean, deviation = transect.Regressor(**GIVEN).fit(*waves).predict(AT, return_std=True)
    np.testing.assert_allclose(mean, expected_mean, atol=1e-5)
    np.testing.assert_allclose(deviation, expected_deviation, atol=1e-5)


@pytest.mark.filterwarnings("ignore::transect.TransectWarning")
def test_a_learned_map_is_the_command_lines(waves, cli, write):
    points, values = waves
    values[60] = 50
    save("day.csv", points, values)
    save("at.csv", AT[:2], [0, 0])
    write("pond.wkt", "POLYGON ((-10 -10, 110 -10, 110 110, -10 110, -10 -10))")
    told = cli("map", "day.csv", "--boundary", "pond.wkt", "--shore", 4, "--at", "at.csv", "--intervals", "-o", "map.csv")
    expected = np.loadtxt("map.csv", delimiter=",", skiprows=1)[:, 2:]
    of_arrays = transect.Map(points, values, name="Depth", boundary=SQUARE, shore=4)
    for made in (of_arrays, transect.Map.from_files("day.csv", boundary="pond.wkt", shore=4), pickle.loads(pickle.dumps(of_arrays))):
        np.testing.assert_allclose(np.c_[(*made.predict(AT[:2]), *made.interval(AT[:2]))], expected, rtol=1e-4)
        assert made.figures["cleaned"] == told["cleaned"] == {"spike": 1}


def test_a_geotiff_holds_the_grid_in_its_place(waves):
    points = transect.convert(waves[0] + [500_000, 5_000_000], "EPSG:32631", "EPSG:4326")
    made = transect.Map(points, waves[1], crs="EPSG:4326", **GIVEN)
    layout = dict(out_crs="EPSG:32631", cell_m=10, bounds=(500_000, 5_000_000, 500_100, 5_000_050))
    made.write("map.tif", **layout)
    raster = gdal.Open("map.tif")
    assert raster.GetGeoTransform() == (500_000, 10, 0, 5_000_050, 0, -10)
    np.testing.assert_allclose(raster.GetRasterBand(1).ReadAsArray(), made.grid(**layout).mean, rtol=1e-6)
    north_west = transect.convert([[500_005, 5_000_045]], "EPSG:32631", "EPSG:4326")
    assert made.grid(**layout).mean[0, 0] == pytest.approx(made.predict(north_west)[0][0])


def test_contours_and_charts_are_of_the_same_map(waves):
    from matplotlib.image import imread
    from osgeo import ogr

    made = transect.Map(*waves, crs="EPSG:32631", boundary=SQUARE, shore=4, name='Salt, "raw"', unit="PSU")
    made.write("contours.gpkg", contour_interval=0.5)
    source = ogr.Open("contours.gpkg")
    lines = [np.array(feature.GetGeometryRef().GetPoints())[:, :2] for feature in source.GetLayer("contours")]
    levels = made.predict(np.vstack(lines))[0] / 0.5
    assert np.quantile(abs(levels - np.round(levels)), 0.95) < 0.05
    made.write("chart.png", title="-o Pond", dpi=50)
    assert len(np.unique(imread("chart.png").reshape(-1, imread("chart.png").shape[2]), axis=0)) > 50
    with pytest.raises(ValueError, match="map.xyz"):
        made.write("map.xyz")


def test_a_map_never_replaces_its_survey(waves):
    save("day.csv", *waves)
    with pytest.raises(ValueError, match="day.csv"):
        transect.Map.from_files("day.csv", **GIVEN).write("day.csv")
    assert len(transect.read_survey("day.csv")) == 150


@pytest.mark.parametrize(
    "points, values, words",
    [
        (np.zeros((3, 3)), [1, 2, 3], r"shape \(n, 2\), but has \(3, 3\)"),
        ([[0, 0], [1, 1]], [1, 2, 3], r"values must have the shape \(2,\)"),
        ([[0, 0], [1, np.nan]], [1, 2], "points must be finite, but row 1"),
        ([[0, 0], [1, 1]], [np.inf, 2], "values must be finite, but row 0"),
        ([[0, 0], [1, 1]], np.ma.array([1, 2], mask=[0, 1]), "values must be finite, but row 1"),
        ([[0, 0], [1, 1]], [1j, 2], "complex"),
        ([[0, 0], [1]], [1, 2], "array of numbers"),
        ([], [], "points is empty"),
    ],
)
def test_bad_arrays_are_refused(points, values, words):
    with pytest.raises(ValueError, match=words):
        transect.Map(points, values)


def test_any_layout_of_an_array_gives_the_same_map(waves):
    points, values = np.round(waves[0]), waves[1]
    expected = transect.Map(points, values, **GIVEN).predict(AT)
    awkward = transect.Map(np.asfortranarray(points.astype(">i4")), np.repeat(values, 2)[::2], **GIVEN)
    np.testing.assert_allclose(awkward.predict(AT[::-1].astype(np.float32))[0][::-1], expected[0])


def test_errors_and_warnings_have_the_products_words(waves):
    with pytest.raises(ValueError, match='"cubic" is not one of auto, se'):
        transect.Map(*waves, kernel="cubic")
    with pytest.raises(ValueError, match="does not exist in EPSG:4326"):
        transect.Map(*waves, crs="EPSG:4326")
    waves[1][60] = 50
    with pytest.warns(transect.TransectWarning, match="1 spike") as caught:
        transect.Map(*waves, name="Depth")
    assert caught[0].filename == __file__


def test_the_regressor_works_in_scikit_learns_searches(waves):
    assert cross_val_score(transect.Regressor(kernel="se"), *waves, cv=3).min() > 0.95
    search = GridSearchCV(transect.Regressor(**GIVEN), {"length_scale": [0.1, 40]}, cv=3).fit(*waves)
    assert search.best_params_ == {"length_scale": 40}
    with pytest.raises(ValueError, match="has not been fitted"):
        transect.Regressor().predict(AT)


def test_the_regressor_needs_no_scikit_learn():
    script = "import sys; sys.modules['sklearn'] = None; import transect; print(transect.Regressor(kernel='se').get_params()['kernel'])"
    assert subprocess.check_output([sys.executable, "-c", script]) == b"se\n"
