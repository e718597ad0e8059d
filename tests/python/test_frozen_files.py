"""The files of format 3 and the models that release 0.3 saved. Each is made up, so its true field is known.

They are never regenerated. The bed of `change.json` and `tide.csv` is 3 + x / 50 + sin(y / 25) / 2 m deep.
"""
import csv
import json
import shutil
from pathlib import Path

import numpy as np
import pytest

FROZEN = Path(__file__).resolve().parents[1] / "data" / "format3"
X, Y = np.array([30.0, 50, 72]), np.array([40.0, 63, 25])


@pytest.fixture(autouse=True)
def frozen_files(in_empty_folder):
    shutil.copytree(FROZEN, ".", dirs_exist_ok=True)


@pytest.fixture
def map_at(cli):
    """Gives the JSON, and the means at the points, which may have further columns."""

    def run(*arguments, **columns):
        table = {"x": X, "y": Y, **columns}
        np.savetxt("points.csv", np.column_stack(list(table.values())), delimiter=",", header=",".join(table), comments="")
        result = cli("map", *arguments, "--no-validate", "--at", "points.csv", "-o", "means.csv")
        assert result["status"] == 0, result["stderr"]
        return result, [float(row["mean"]) for row in csv.DictReader(Path("means.csv").open())]

    return run


def test_a_change_follows_its_recipes_and_answers_what_was_asked(cli):
    result = cli("change", "change.json", "--no-validate")
    # Two of the earlier rows are filtered out, and the later one that is flagged is kept.
    assert (result["before"]["samples"], result["after"]["samples"]) == (80, 80)
    # There is 0.3 m of silt, once the feet, the sign and the gauge have been allowed for.
    assert result["mean_change"] == pytest.approx(-0.3, abs=0.02)
    assert result["within"]["area_m2"] == pytest.approx(60 * 60)
    assert result["threshold"]["area_m2"] == pytest.approx(60 * 60, rel=0.02)


@pytest.mark.parametrize("model", [(), ("--model", "column.model.json")], ids=["kept", "given"])
def test_a_water_column_has_its_model_of_time_and_depth(map_at, model):
    times_s, depths_m = np.array([500.0, 2000, 3500]), np.array([2.0, 8, 5])
    result, means = map_at("column.json", *model, time=times_s, depth_m=depths_m)
    assert means == pytest.approx(15 + X / 100 - 0.3 * depths_m + times_s / 4000, abs=0.05)
    if model:
        saved = json.loads(Path("column.model.json").read_text())["learned"]["sum"]["parts"]
        assert [part["variance"] for part in result["model"]["parts"][:-1]] == [part["variance"] for part in saved]


def test_soil_has_its_model_of_an_image_and_a_column(map_at):
    clay = np.array([15.0, 20, 26])
    result, means = map_at("soil.json", clay=clay)
    assert means == pytest.approx(10 + 2 * np.sin(X / 6) * np.cos(Y / 5) + 0.2 * (clay - 20), abs=0.2)
    assert result["within"]["area_m2"] == pytest.approx(60 * 60) and result["threshold"]["level"] == 10


def test_a_model_has_its_tide(map_at):
    result, means = map_at("tide.csv", "--model", "tide-model.json")
    tide = 0.5 * np.sin(30 * np.arange(360) / 1700)
    assert means == pytest.approx(3 + X / 50 + np.sin(Y / 25) / 2 + tide.mean(), abs=0.05)
    assert np.ptp(result["water_level"]["heights"]) == pytest.approx(1, abs=0.15)
