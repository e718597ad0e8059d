"""Rasters and columns that explain a field."""
import numpy as np
import pytest
from osgeo import gdal, osr

import transect

pytestmark = pytest.mark.filterwarnings("ignore::transect.TransectWarning")

ORIGIN = np.array([500_000.0, 5_000_000.0])
RANDOM = np.random.default_rng(1)
SAMPLES, TARGETS = RANDOM.uniform(0, 400, (80, 2)), RANDOM.uniform(10, 390, (200, 2))
NOISE = RANDOM.normal(0, 0.03, len(SAMPLES))


def brightness(points):
    """It has far more detail than the samples can follow."""
    return np.sin(points[:, 0] / 11) + np.cos(points[:, 1] / 13 + points[:, 0] / 29)


def field(points):
    return 5 + brightness(points) ** 2 + points[:, 0] / 400


def rmse(estimate, truth):
    return np.sqrt(np.mean((estimate - truth) ** 2))


def write_table(name, **columns):
    rows = (",".join("" if np.isnan(cell) else repr(cell) for cell in row) for row in zip(*columns.values()))
    with open(name, "w") as file:
        file.write("\n".join([",".join(columns), *rows]))
    return name


def write_image(name, east_m=400, shift_m=0):
    """The brightness and a band of noise, warped to longitude and latitude."""
    x, y = np.arange(1.0, east_m, 2), np.arange(399.0, 0, -2)
    seen = brightness(np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)).reshape(len(y), len(x))
    image = gdal.GetDriverByName("MEM").Create("", len(x), len(y), 2, gdal.GDT_Float32)
    image.SetGeoTransform((ORIGIN[0] + shift_m, 2, 0, ORIGIN[1] + 400, 0, -2))
    system = osr.SpatialReference()
    system.ImportFromEPSG(32632)
    image.SetSpatialRef(system)
    image.WriteArray(np.array([seen, np.random.default_rng(2).normal(size=seen.shape)]))
    gdal.Warp(name, image, dstSRS="EPSG:4326", resampleAlg="bilinear", dstNodata=-9999)
    return name


@pytest.fixture
def survey():
    x, y = (ORIGIN + SAMPLES).T
    return write_table("survey.csv", x=x, y=y, value=field(SAMPLES) + NOISE)


def test_a_curved_relation_to_a_warped_raster_is_learned_and_noise_is_dropped(survey):
    plain = transect.Map.from_files(survey, crs="EPSG:32632")
    fitted = transect.Map.from_files(survey, crs="EPSG:32632", with_=[write_image("image.tif")])
    errors = [rmse(each.predict(ORIGIN + TARGETS)[0], field(TARGETS)) for each in (fitted, plain)]
    assert errors[0] < 0.2 * errors[1]
    assert [(band["name"], band["used"]) for band in fitted.figures["covariates"]] == [
        ("band 1 of image.tif", True),
        ("band 2 of image.tif", False),
    ]
    variances = fitted.predict(ORIGIN + TARGETS[:20])[1]
    np.testing.assert_allclose(fitted.draws(ORIGIN + TARGETS[:20], 2000).var(axis=0), variances, rtol=0.2)


def test_where_a_raster_ends_the_map_is_the_plain_one(survey):
    plain = transect.Map.from_files(survey, crs="EPSG:32632")
    fitted = transect.Map.from_files(survey, crs="EPSG:32632", with_=[write_image("west.tif", east_m=300)])
    east, west = ORIGIN + TARGETS[TARGETS[:, 0] > 310], TARGETS[TARGETS[:, 0] < 290]
    np.testing.assert_allclose(fitted.predict(east), plain.predict(east))
    assert rmse(fitted.predict(ORIGIN + west)[0], field(west)) < 0.3
    with pytest.raises(ValueError, match="far.tif: it has no data at any sample"):
        transect.Map.from_files(survey, crs="EPSG:32632", with_=[write_image("far.tif", shift_m=5000)])


def test_a_column_that_is_measured_at_more_places_helps_between_the_samples(cli):
    dense = np.stack(np.meshgrid(*[np.arange(0.0, 401, 16)] * 2), axis=-1).reshape(-1, 2)
    points = np.r_[SAMPLES, dense]
    values = np.r_[field(SAMPLES) + NOISE, np.full(len(dense), np.nan)]
    survey = write_table("survey.csv", x=points[:, 0], y=points[:, 1], value=values, light=brightness(points))
    job = ["map", survey, "--value", "value", "--no-validate", "--at", write_table("at.csv", x=TARGETS[:, 0], y=TARGETS[:, 1])]
    assert cli(*job, "--with", "light", "--save-model", "m.json", "-o", "learned.csv")["status"] == 0
    learned = np.loadtxt("learned.csv", delimiter=",", skiprows=1)
    assert rmse(learned[:, 2], field(TARGETS)) < 0.25
    assert cli(*job, "--with", "light", "--model", "m.json", "-o", "again.csv")["status"] == 0
    np.testing.assert_allclose(np.loadtxt("again.csv", delimiter=",", skiprows=1), learned, rtol=1e-6)
    assert "learned with" in cli(*job, "--model", "m.json", "-o", "out.csv")["stderr"]
    assert "neither a raster's file nor a column" in cli(*job, "--with", "shade", "-o", "out.csv")["stderr"]
    assert "cannot explain itself" in cli(*job, "--with", "value", "-o", "out.csv")["stderr"]


def test_a_column_that_only_the_samples_have_helps_at_points_that_give_it():
    values = field(SAMPLES) + NOISE
    fitted = transect.Map(SAMPLES, values, with_={"light": brightness(SAMPLES)})
    assert rmse(fitted.predict(TARGETS, with_={"light": brightness(TARGETS)})[0], field(TARGETS)) < 0.15
    np.testing.assert_allclose(fitted.predict(TARGETS), transect.Map(SAMPLES, values).predict(TARGETS))
    assert "covariates_at_samples" in [finding.kind for finding in fitted.findings]
    with pytest.raises(ValueError, match="no covariate"):
        fitted.predict(TARGETS, with_={"shade": brightness(TARGETS)})
