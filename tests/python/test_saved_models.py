"""A learned model as a file."""
import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from scipy import ndimage

import transect

DATA = Path(__file__).resolve().parents[1] / "data"
LAKE = ["--boundary", "example:lake.geojson", "--no-validate", "--cell-m", 20]


@pytest.fixture
def table(cli):
    def run(*arguments):
        Path("out.csv").unlink(missing_ok=True)
        result = cli("map", *arguments, "--intervals", "-o", "out.csv")
        assert result["status"] == 0, result
        return np.loadtxt("out.csv", delimiter=",", skiprows=1)

    return run


@pytest.mark.parametrize("files", [["lead.csv"], ["cover.csv"], ["direction.csv"], ["mixed_good.csv", "mixed_poor.csv"]], ids=str)
def test_a_saved_model_gives_the_same_map(table, files):
    survey = [*(DATA / "cases" / name for name in files), "--cell-m", 20, "--no-validate", "--sd", "none"]
    learned = table(*survey, "--save-model", "m.json")
    np.testing.assert_allclose(table(*survey, "--model", "m.json"), learned, rtol=1e-9, atol=1e-9)


def test_each_file_keeps_its_noise_in_any_order(table):
    files = [DATA / "cases" / name for name in ("mixed_good.csv", "mixed_poor.csv")]
    flags = ["--bounds", "-100,-100,100,100", "--cell-m", 20, "--no-validate", "--sd", "none"]
    learned = table(*files, *flags, "--save-model", "m.json")
    np.testing.assert_allclose(table(*files[::-1], *flags, "--model", "m.json"), learned, rtol=1e-6)


def test_draws_of_a_very_smooth_field_at_many_points_have_its_deviation():
    points = np.array([(x, 10 * lane) for lane in range(6) for x in range(0, 200, 3)], float)
    ramp = transect.Map(points, 2 + points[:, 0] / 50 + np.random.default_rng(1).normal(0, 0.02, len(points)), kernel="se")
    at = np.stack(np.meshgrid(np.linspace(1, 199, 110), np.linspace(1, 49, 27)), axis=-1).reshape(-1, 2)
    ratios = ramp.draws(at, 400).std(axis=0) / np.sqrt(ramp.predict(at)[1])
    assert abs(np.median(ratios) - 1) < 0.1 and ratios.max() < 1.6


def test_a_plan_keeps_its_promise_in_the_map_of_its_saved_model(cli, table):
    # The second day's lanes are far apart, as a pilot's are. A median takes out its false readings.
    lake = transect.read_survey(DATA.parents[1] / "resources/examples/lake.csv", keep="time=2025-06-11:")
    pilot = np.c_[lake.points, ndimage.median_filter(lake.values, 9)][::3]
    np.savetxt("pilot.csv", pilot, "%.8f", ",", header="lon,lat,depth_m", comments="")
    saved = [*LAKE, "--no-clean", "--model", "m.json"]
    first = table("pilot.csv", *LAKE, "--no-clean", "--shore", 0, "--save-model", "m.json")
    np.testing.assert_allclose(table("pilot.csv", *saved), first, rtol=1e-6, atol=1e-6)
    bound = first[:, 3].max() / 3
    plan = cli("plan", "example:lake.geojson", "--from", "pilot.csv", *saved[-3:], "--max-var", bound, "-o", "plan.csv")
    assert plan["certified"] and plan["check"] == "grid", plan
    stops = np.loadtxt("plan.csv", delimiter=",", skiprows=1, ndmin=2)
    sites = np.repeat(stops[:, 1:3], stops[:, 3].astype(int), axis=0)
    np.savetxt("sites.csv", sites, "%.8f", ",", header="lon,lat", comments="")
    depths = table("pilot.csv", *saved, "--at", "sites.csv")[:, 2]
    np.savetxt("more.csv", np.c_[sites, depths], "%.8f", ",", header="lon,lat,depth_m", comments="")
    after = table("pilot.csv", "more.csv", *saved)
    assert np.sqrt(after[:, 3].max()) <= 1.05 * np.sqrt(bound)


def test_a_model_that_does_not_fit_is_refused(cli):
    def error(*arguments, survey=DATA / "cases" / "lead.csv", model="m.json"):
        return cli("map", survey, "--model", model, *arguments, "-o", "a.tif")["error"]

    assert cli("map", DATA / "cases" / "lead.csv", "--no-validate", "--save-model", "m.json")["status"] == 0
    text = Path("m.json").read_text()
    damaged = json.loads(text)
    damaged["learned"]["priors"][0]["prior"]["length_scale"] = -1
    for content, words in [
        (text[: len(text) // 2], "bad.json"),
        (json.dumps(damaged), "learned.priors[0].prior"),
        (text.replace('"format": 1', '"format": 2'), "newer"),
        ('{"format": 1}', "not a model"),
    ]:
        Path("bad.json").write_text(content)
        assert words in error(model="bad.json")
    for table, words in [
        ("x,y,lead (mg/kg)\n9000,0,5\n9100,50,7\n", "another place"),
        ("x,y,lead (g/kg)\n10,0,5\n100,50,7\n", "samples are in g/kg"),
        ("lon,lat,lead (mg/kg)\n10,50,5\n10.001,50,7\n", "plain metres"),
    ]:
        Path("other.csv").write_text(table)
        assert words in error(survey="other.csv")
    assert "cannot be combined with a kernel" in error("--kernel", "se")
    assert "saved model" in cli("run", "m.json")["error"]


def test_the_package_saves_and_takes_a_model():
    survey = transect.read_survey(DATA / "cases" / "lead.csv")
    learned = transect.Map(survey)
    learned.save_model("m.json")
    few = transect.Map(survey.points[:10], survey.values[:10], model="m.json")
    assert few.model["length_scale"] == learned.model["length_scale"]
    np.testing.assert_allclose(transect.Map(survey, model="m.json").predict(survey.points), learned.predict(survey.points))


def test_a_project_of_format_3_opens_with_its_model_of_format_1(cli, table):
    for name in ("format3.json", "format3-survey.csv", "format1-model.json"):
        shutil.copy(DATA / name, name)
    saved = json.loads(Path("format1-model.json").read_text())["learned"]
    result = cli("map", "format3.json", "--no-validate", "-o", "a.tif")
    assert result["model"]["length_scale"] == saved.get("one_part", saved["priors"][0]["prior"])["length_scale"]
    assert result["model"]["shore"] == 0 and result["corrections"]["from_unit"] == "ft"
    # The bowl is 8 (1 - r² / 100²) m deep.
    assert result["volume_m3"] == pytest.approx(4 * np.pi * 100**2, rel=0.02)
