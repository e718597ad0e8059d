"""Fields that change, or have depth."""
import pickle
from datetime import datetime, timezone
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal

import transect

CASES = Path(__file__).resolve().parents[1] / "data" / "cases"
CELLS = np.stack(np.meshgrid(*[np.arange(10.0, 400, 20)] * 2), axis=-1).reshape(-1, 2)
START_S = 1717236000

pytestmark = pytest.mark.filterwarnings("ignore::transect.TransectWarning")


def warming(points, elapsed_s):
    patch = 0.3 * np.exp(-((points - (280, 120)) ** 2).sum(axis=1) / (2 * 60**2))
    return 18 + patch + 0.5 * elapsed_s / 3600 + 0.8 * np.exp(-elapsed_s / 200)


def plume(points, depth_m):
    return 33 - 12 * np.exp(-depth_m / 2.5) * np.exp(-((points - (100, 150)) ** 2).sum(axis=1) / (2 * 160**2))


def rmse(estimate, truth):
    return np.sqrt(np.mean((estimate - truth) ** 2))


def kinds(fitted):
    return [finding.kind for finding in fitted.findings]


def lanes():
    """Twelve lanes of a 400 m square and a line back across them, with their times at 1 m/s."""
    corners = np.array([[17 + 33 * lane, end] for lane in range(12) for end in (0, 400)[:: -1 if lane % 2 else 1]] + [[0, 300]])
    reached = np.r_[0, np.cumsum(np.hypot(*np.diff(corners, axis=0).T))]
    times_s = np.arange(0, reached[-1], 8)
    return np.column_stack([np.interp(times_s, reached, axis) for axis in corners.T]), times_s


def bed(points):
    return 6 + 2 * np.sin(points[:, 0] / 70) * np.cos(points[:, 1] / 90)


@pytest.fixture(scope="module")
def warm():
    return transect.Map.from_files(CASES / "warming.csv")


@pytest.fixture(scope="module")
def layered():
    return transect.Map.from_files(CASES / "yoyo.csv", value="salinity_psu", z="depth_m", layer_m=1)


def test_warming_water_is_mapped_at_the_last_samples_time(warm):
    last_s = transect.read_survey(CASES / "warming.csv").times_s.max()
    assert warm.figures["when_s"] == last_s and "map_slice" in kinds(warm)
    truth = warming(CELLS, last_s - START_S)
    low, high = warm.interval(CELLS)
    assert rmse(warm.predict(CELLS)[0], truth) < 0.04
    assert np.mean((low < truth) & (truth < high)) >= 0.85


def test_any_moment_can_be_asked_for_and_a_forecast_is_less_sure(warm):
    earlier = warm.slice(when=datetime.fromtimestamp(START_S + 1000, timezone.utc))
    assert rmse(earlier.predict(CELLS)[0], warming(CELLS, 1000)) < 0.04
    np.testing.assert_allclose(warm.predict(CELLS, times_s=np.full(len(CELLS), START_S + 1000)), earlier.predict(CELLS))
    later = warm.slice(when=warm.figures["when_s"] + 1000)
    assert np.all(later.predict(CELLS)[1] > warm.predict(CELLS)[1])
    with pytest.raises(ValueError, match="far from the samples"):
        warm.slice(when=1000)
    with pytest.raises(ValueError, match="is no moment"):
        warm.slice(when="noon")


def test_a_series_is_cf_netcdf_that_ends_at_the_maps_moment(warm):
    warm.write("series.nc", every_s=1000, cell_m=40)
    root = gdal.OpenEx("series.nc", gdal.OF_MULTIDIM_RASTER).GetRootGroup()
    times_s, y, x, means = (root.OpenMDArray(name).ReadAsArray() for name in ("time", "y", "x", "mean"))
    assert times_s[-1] == warm.figures["when_s"] and set(np.diff(times_s)) == {1000}
    assert root.OpenMDArray("time").GetUnit().startswith("seconds since 1970")
    cells = np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)
    assert rmse(means[1].ravel(), warming(cells, times_s[1] - START_S)) < 0.04


def test_a_still_field_with_times_has_the_map_that_it_has_without():
    points, times_s = lanes()
    values = bed(points) + np.random.default_rng(1).normal(0, 0.05, len(points))
    timed = transect.Map(points, values, times_s=times_s)
    np.testing.assert_array_equal(timed.predict(CELLS), transect.Map(points, values).predict(CELLS))
    assert "no_change" in kinds(timed.slice(when=100))
    with pytest.raises(ValueError, match="still"):
        timed.write("series.nc", every_s=1000)


def test_a_tide_is_taken_out_of_soundings_and_reported():
    points, times_s = lanes()
    tide = 0.6 * np.sin(times_s / 2500)
    values = bed(points) + tide + np.random.default_rng(1).normal(0, 0.05, len(points))
    fitted = transect.Map(points, values, times_s=times_s, name="depth")
    assert rmse(fitted.predict(CELLS)[0], bed(CELLS) + tide.mean()) < 0.05
    level = fitted.figures["water_level"]
    assert rmse(np.interp(times_s, level["times_s"], level["heights"]), tide - tide.mean()) < 0.03
    assert "when" not in fitted.figures and "changes_over_time" in kinds(fitted)


def test_lanes_that_never_meet_invent_no_tide():
    points, times_s = (column[:-50] for column in lanes())
    bowl = 8 * (1 - ((points - 200) ** 2).sum(axis=1) / 300**2)
    fitted = transect.Map(points, bowl + np.random.default_rng(1).normal(0, 0.02, len(bowl)), times_s=times_s, name="depth")
    assert "water_level" not in fitted.figures


def test_one_run_cannot_tell_time_from_place():
    along = np.arange(0.0, 400, 4)
    values = 15 + along / 200 + np.random.default_rng(1).normal(0, 0.02, len(along))
    fitted = transect.Map(np.c_[along, along / 2], values, times_s=along)
    low, high = fitted.interval([[0, 0]])
    assert low[0] < 15 and high[0] > 16 and "no_cross_line" in kinds(fitted)


def test_a_depth_that_is_not_used_is_pointed_out():
    mixed = transect.Map.from_files(CASES / "yoyo.csv", value="salinity_psu")
    remedy = next(finding.remedy for finding in mixed.findings if finding.kind == "varies_with_depth")
    assert remedy == {"z": "depth_m"}


def test_each_layer_of_a_plume_is_mapped(layered):
    assert rmse(layered.predict(CELLS)[0], plume(CELLS, 1)) < 0.3
    assert rmse(layered.slice(layer_m=5).predict(CELLS)[0], plume(CELLS, 5)) < 0.3
    depths_m = np.linspace(1, 9, len(CELLS))
    assert rmse(layered.predict(CELLS, z=depths_m)[0], plume(CELLS, depths_m)) < 0.3
    assert "layer_unsampled" in kinds(layered.slice(layer_m=30))


def test_a_section_follows_its_line_down_to_the_deepest_sample(layered):
    layered.write("section.csv", section=(0, 150, 400, 150))
    cells = np.genfromtxt("section.csv", delimiter=",", names=True)
    np.testing.assert_allclose(cells["along_m"], cells["x"], atol=1e-6)
    assert 9.5 < cells["depth_m"].max() < 10.1
    assert rmse(cells["mean"], plume(np.c_[cells["x"], cells["y"]], cells["depth_m"])) < 0.3


def test_a_saved_model_maps_points_at_their_own_depths(cli, layered):
    layered.save_model("m.json")
    np.savetxt("at.csv", [[100, 150, 0.5], [100, 150, 6]], delimiter=",", header="x,y,depth_m", comments="")
    survey = ["map", CASES / "yoyo.csv", "--value", "salinity_psu", "--model", "m.json", "--no-validate", "--at", "at.csv", "-o", "out.csv"]
    assert "learned with depths" in cli(*survey)["stderr"]
    assert cli(*survey, "--z", "depth_m")["status"] == 0
    means = np.loadtxt("out.csv", delimiter=",", skiprows=1)[:, 2]
    np.testing.assert_allclose(means, layered.predict([[100, 150]] * 2, z=[0.5, 6])[0], rtol=1e-6)


def test_a_map_of_arrays_keeps_its_layer_when_pickled():
    random = np.random.default_rng(1)
    points, depths_m = random.uniform(0, 400, (150, 2)), random.uniform(0, 10, 150)
    deep = transect.Map(points, plume(points, depths_m), z=depths_m).slice(layer_m=4)
    assert rmse(deep.predict(CELLS)[0], plume(CELLS, 4)) < 0.3
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(deep)).predict(CELLS), deep.predict(CELLS))
    with pytest.raises(ValueError, match="149 depths for 150"):
        transect.Map(points, depths_m, z=depths_m[1:])


def test_a_cast_is_read_whole_with_its_depths():
    assert len(transect.read_survey(CASES / "castaway.csv")) == 1
    rows = [line for line in (CASES / "castaway.csv").read_text().splitlines() if line[:1].isdigit()]
    assert len(transect.read_survey(CASES / "castaway.csv", z="depth")) == len(rows)
