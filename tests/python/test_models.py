"""Shares, directions, noise and draws, through the command line and the package."""
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF

import transect

gdal.UseExceptions()
CASES = Path(__file__).resolve().parents[1] / "data" / "cases"


@pytest.fixture
def mapped(cli):
    """The command's JSON, and its map as a table."""

    def run(*arguments):
        Path("out.csv").unlink(missing_ok=True)
        result = cli("map", *arguments, "--intervals", "-o", "out.csv")
        assert result["status"] == 0, result
        return result, np.genfromtxt("out.csv", delimiter=",", names=True)

    return run


def save(name, heading, *columns):
    np.savetxt(name, np.column_stack(columns), "%.5f", ",", header=heading, comments="")
    return name


def turn(degrees):
    return abs((degrees + 180) % 360 - 180)


def rms(errors):
    return np.sqrt(np.mean(errors**2))


@pytest.mark.parametrize("name", ["cover.csv", "percent.csv"])
def test_a_percentage_stays_between_0_and_100(mapped, name):
    result, table = mapped(CASES / name, "--cell-m", 10, "--draws", 2)
    assert result["model"]["transform"] == "share" and result["cross_validation"]["explained"] > 0.8
    for column in ("low", "mean", "high", "draw_1", "draw_2"):
        assert 0 <= table[column].min() and table[column].max() <= 100
    assert np.all((table["low"] <= table["mean"]) & (table["mean"] <= table["high"]))
    assert table["mean"].min() < 5 and table["mean"].max() > 95


def test_a_share_is_of_1_or_of_100_and_of_nothing_else(mapped, cli):
    x, y = np.random.default_rng(1).uniform(0, 100, (2, 60))
    share = np.clip(x / 60, 0, 1)
    assert mapped(save("a.csv", "x,y,v", x, y, share), "--transform", "share", "--cell-m", 10)[1]["high"].max() == pytest.approx(1)
    assert mapped(save("a.csv", "x,y,nitrogen (%)", x, y, share), "--cell-m", 10)[1]["high"].max() > 1
    assert mapped(save("a.csv", "x,y,oxygen (%)", x, y, 100 * share), "--cell-m", 10)[0]["model"]["transform"] != "share"
    assert "between 0 and 100" in cli("map", save("a.csv", "x,y,v", x, y, 140 * share), "--transform", "share", "-o", "a.tif")["error"]


@pytest.mark.parametrize(
    "name, truth", [("direction.csv", lambda x, y: 0.15 * x - 30), ("bearing.csv", lambda x, y: (x - 100) / 4 + 8 * np.sin(y / 50))]
)
def test_a_direction_goes_through_north(mapped, name, truth):
    result, table = mapped(CASES / name, "--cell-m", 10)
    assert result["model"]["transform"] == "angle" and result["cross_validation"]["rmse"] < 5
    assert 0 <= table["mean"].min() and table["mean"].max() < 360
    assert turn(table["mean"] - truth(table["x"], table["y"])).max() < 3


def test_an_eddy_points_every_way_and_its_eye_is_in_doubt():
    random = np.random.default_rng(1)
    points, at = random.uniform(-100, 100, (250, 2)), random.uniform(-90, 90, (300, 2))
    readings = np.degrees(np.arctan2(*points.T)) + random.normal(0, 3, len(points))
    eddy = transect.Map(points, readings % 360, name="current direction")
    mean, variance = eddy.predict(at)
    errors = turn(mean - np.degrees(np.arctan2(*at.T)))
    assert np.median(errors) < 2 and np.mean(errors < 1.96 * np.sqrt(variance)) > 0.85
    assert eddy.predict([[0, 0]])[1][0] > 25 * np.median(variance)
    draws = eddy.draws([[0, 60]], 200)
    assert turn(draws).max() < 30 and draws.min() < 10 and draws.max() > 350


@pytest.mark.parametrize("name", ["lead.csv", "cover.csv", "direction.csv"])
def test_a_printed_model_can_be_given_back(mapped, name):
    result, first = mapped(CASES / name, "--cell-m", 10)
    keys = ("kernel", "length_scale", "signal_var", "noise_var", "mean", "transform")
    flags = [word for key in keys for word in ("--" + key.replace("_", "-"), result["model"][key])]
    second = mapped(CASES / name, "--cell-m", 10, *flags)[1]
    assert rms(turn(second["mean"] - first["mean"])) < 0.1 * turn(first["mean"]).std()


def test_the_numbers_of_a_logarithm_are_still_taken_as_such():
    points, values = np.array([[0.0, 0], [30, 0], [0, 40]]), np.array([5.0, 20, 80])
    model = dict(kernel="se", length_scale=25, signal_var=1, noise_var=0.01, mean=3)
    ours = transect.Map(points, values, transform="log", **model).interval([[10, 10]])
    np.testing.assert_allclose(np.log(ours), transect.Map(points, np.log(values), **model).interval([[10, 10]]))


def mixed_bed(table):
    return 5 + 2 * np.sin(table["x"] / 40) * np.cos(table["y"] / 55)


@pytest.mark.parametrize("flags, share", [([], 1), (["--sd", "sd_m"], 1), (["--sd", "none"], 1.2)], ids=["found", "named", "learned"])
def test_a_good_file_and_a_poor_one_map_as_well_as_when_their_noise_is_known(mapped, flags, share):
    files = [CASES / "mixed_good.csv", CASES / "mixed_poor.csv"]
    table = mapped(*files, "--bounds", "-100,-100,100,100", "--cell-m", 5, *flags)[1]
    x, y, depth, sd = np.vstack([np.loadtxt(file, delimiter=",", skiprows=1) for file in files]).T
    peer = GaussianProcessRegressor(1 * RBF(50), alpha=sd**2).fit(np.c_[x, y], depth - 5)
    theirs = 5 + peer.predict(np.c_[table["x"], table["y"]])
    assert rms(table["mean"] - mixed_bed(table)) <= share * rms(theirs - mixed_bed(table))


def test_deviations_follow_the_values_into_another_unit(mapped):
    poor = np.genfromtxt(CASES / "mixed_poor.csv", delimiter=",", names=True)
    save("poor.csv", "x,y,depth_ft,sd", poor["x"], poor["y"], poor["depth_m"] / 0.3048, poor["sd_m"] / 0.3048)
    grid = ["--bounds", "-100,-100,100,100", "--cell-m", 20, "--no-validate"]
    in_metres, in_feet = (mapped(CASES / "mixed_good.csv", file, *grid)[1] for file in (CASES / "mixed_poor.csv", "poor.csv"))
    np.testing.assert_allclose(in_feet["variance"], in_metres["variance"], rtol=0.05)


def test_a_stated_deviation_is_a_floor_and_one_that_is_too_small_is_pointed_out(mapped, cli):
    assert mapped(CASES / "mixed_good.csv", "--sd", 0.5, "--cell-m", 20)[0]["model"]["noise_var"] == pytest.approx(0.25)
    result = mapped(CASES / "mixed_poor.csv", "--sd", 0.1, "--cell-m", 20)[0]
    assert "noisier_than_stated" in [finding["kind"] for finding in result["findings"]]
    assert "no survey has a column" in cli("map", CASES / "mixed_poor.csv", "--sd", "doubt", "-o", "a.tif")["error"]
    assert "only one" in cli("map", CASES / "mixed_poor.csv", "--sd", 1, "--noise-var", 1, "-o", "a.tif")["error"]


def test_the_joint_distribution_is_scikit_learns():
    random = np.random.default_rng(1)
    points, at, sites = (random.uniform(0, 100, (count, 2)) for count in (40, 12, 5))
    values = np.sin(points[:, 0] / 20)
    ours = transect.Map(points, values, kernel="se", length_scale=20, signal_var=1, noise_var=0.01, mean=0)
    peer = GaussianProcessRegressor(RBF(20), alpha=0.01, optimizer=None)
    mean, covariance = peer.fit(points, values).predict(at, return_cov=True)
    np.testing.assert_allclose(ours.covariance(at), covariance, atol=1e-8)
    draws = ours.draws(at, 4000)
    np.testing.assert_allclose(draws.mean(axis=0), mean, atol=0.07 * np.sqrt(covariance.max()))
    np.testing.assert_allclose(np.cov(draws.T), covariance, atol=0.1 * covariance.max())
    deviation = peer.fit(np.r_[points, sites], np.zeros(45)).predict(at, return_std=True)[1]
    np.testing.assert_allclose(ours.variance_after(sites, at), deviation**2, atol=1e-8)


def test_draws_are_the_last_bands_and_follow_the_seed(cli):
    def bands(*flags):
        Path("a.tif").unlink(missing_ok=True)
        assert cli("map", CASES / "mixed_good.csv", "--cell-m", 10, "--no-validate", "--draws", 50, "-o", "a.tif", *flags)["status"] == 0
        raster = gdal.Open("a.tif")
        assert [raster.GetRasterBand(band).GetDescription() for band in (3, 52)] == ["draw_1", "draw_50"]
        return raster.ReadAsArray()

    mean, deviation, *draws = bands()
    assert np.sqrt(np.nanmean(((draws - mean) / deviation) ** 2)) == pytest.approx(1, abs=0.1)
    np.testing.assert_array_equal(bands()[2], draws[0])
    assert not np.array_equal(bands("--seed", 2)[2], draws[0], equal_nan=True)
    assert "--draws needs" in cli("map", CASES / "mixed_good.csv", "--draws", 2, "-o", "a.geojson")["error"]
