import numpy as np
import pytest

import transect

SQUARE = [[0, 0], [100, 0], [100, 100], [0, 100]]
MODEL = dict(length_scale=25, signal_var=1, noise_var=0.01)


def test_a_survey_is_read_with_its_corrections(write):
    write("day.csv", "lon,lat,time,Depth (ft)\n5,60,2024-05-01T00:00:00Z,10\n5.001,60,2024-05-01T00:00:10Z,<20\n5.002,60,,x\n")
    with pytest.warns(transect.TransectWarning, match="Skipped"):
        survey = transect.read_survey("day.csv", unit="m", offset=1)
    assert (survey.crs, survey.name, survey.unit) == ("EPSG:4326", "Depth", "m")
    np.testing.assert_allclose(survey.points, [[5, 60], [5.001, 60]])
    np.testing.assert_allclose(survey.values, [4.048, 7.096])
    np.testing.assert_array_equal(survey.times_s, [1714521600, 1714521610])
    np.testing.assert_array_equal(survey.limits, [0, -1])
    with pytest.raises(ValueError, match='no option "colour"'):
        transect.read_survey("day.csv", colour="red")
    with pytest.raises(ValueError, match="night.csv"):
        transect.read_survey("night.csv")


def test_a_survey_is_filtered_by_text_and_by_date(write):
    write("beds.csv", "time,x,y,depth,bed\n2024-06-30,10,10,1,sand\n2024-07-01,20,90,2,sand\n2024-07-02,90,30,3,mud\n")
    with pytest.warns(transect.TransectWarning, match="filtered out"):
        survey = transect.read_survey("beds.csv", keep=["bed=sand", "time=2024-07-01:"])
    np.testing.assert_array_equal(survey.values, [2])


def test_a_reading_is_moved_to_its_sensor(write):
    write("east.csv", "x,y,depth\n500,0,3\n505,0,4\n510,0,5\n")
    survey = transect.read_survey("east.csv", sensor_offset_m=(-3, 2))
    np.testing.assert_allclose(survey.points, [[497, -2], [502, -2], [507, -2]])


def test_contours_and_grids_are_read_as_samples(write):
    contours = transect.read_survey(write("old.wkt", "LINESTRING Z (500 0 2, 600 0 2) LINESTRING Z (500 50 4, 600 50 4)"))
    np.testing.assert_array_equal(contours.values, [2, 2, 4, 4])
    grid = transect.read_survey(write("old.asc", "ncols 2\nnrows 1\nxllcorner 500\nyllcorner 0\ncellsize 10\n3 5\n"))
    np.testing.assert_array_equal(grid.points, [[505, 5], [515, 5]])


def test_an_outline_keeps_its_island(write):
    outline = transect.read_outline(write("lake.wkt", "POLYGON ((0 0, 90 0, 90 90, 0 90, 0 0), (30 30, 60 30, 45 60, 30 30))"))
    [[edge, island]] = outline.waters
    assert sorted(map(tuple, island)) == [(30, 30), (45, 60), (60, 30)]
    assert len(edge) == 4 and outline.crs == ""


def test_a_central_meridian_lies_at_the_false_easting():
    np.testing.assert_allclose(transect.convert([[3, 0]], "EPSG:4326", "EPSG:32631"), [[500_000, 0]], atol=1e-6)
    with pytest.raises(ValueError, match="plain metres"):
        transect.convert([[3, 0]], "", "EPSG:32631")


def test_a_plan_leaves_out_finished_lanes(write):
    rows = [f"{x},{y},{5 + x / 50 + y / 70}" for y in (10, 30) for x in range(0, 101, 2)]
    write("done.csv", "\n".join(["x,y,depth", *rows]))
    made = transect.plan(SQUARE, survey="done.csv", method="lawnmower", spacing_m=20, bearing_deg=90)
    assert set(made.sites[:, 1].round()) == {50, 70, 90}
    assert made.figures["finished_m"] == pytest.approx(200, abs=1)


def test_a_plan_keeps_its_bound(cli, write):
    made = transect.plan(SQUARE, max_var=0.2, robots=2, depot=(5, 5), **MODEL)
    assert made.figures["certified"] and len(made.tours) == 2
    sites = np.concatenate([np.repeat(tour.points, tour.samples, axis=0) for tour in made.tours])
    everywhere = np.mgrid[0:101:2, 0:101:2].reshape(2, -1).T
    _, variance = transect.Map(sites, np.zeros(len(sites)), kernel="se", **MODEL).predict(everywhere)
    assert 0.15 < variance.max() <= 0.2

    write("area.wkt", "POLYGON ((0 0, 100 0, 100 100, 0 100, 0 0))")
    cli("plan", "area.wkt", "--max-var", 0.2, "--robots", 2, "--depot", "5,5", "-o", "theirs.csv",
        "--length-scale", 25, "--signal-var", 1, "--noise-var", 0.01)
    [ours] = transect.plan("area.wkt", max_var=0.2, robots=2, depot=(5, 5), **MODEL).write("ours.csv")
    assert ours.read_text() == open("theirs.csv").read()


def test_a_survey_in_arrays_spares_sites(waves):
    points, values = waves
    western = transect.Survey(points[points[:, 0] < 50], values[points[:, 0] < 50])
    made = transect.plan(SQUARE, survey=western, max_var=0.2, kernel="se", **MODEL)
    assert made.sites[:, 0].mean() > 60


@pytest.mark.filterwarnings("ignore::transect.TransectWarning")
def test_an_autopilots_file_needs_a_clearance():
    area = transect.Outline([[np.add(SQUARE, [500_000, 5_000_000])]], "EPSG:32631")
    with pytest.raises(ValueError, match="clearance_m"):
        transect.plan(area, method="lawnmower", spacing_m=20).write("day.plan")
    assert transect.plan(area, method="lawnmower", spacing_m=20, clearance_m=4).write("day.plan")[0].exists()


def test_tours_are_balanced_for_unequal_robots():
    square = [(0, 0), (300, 0), (300, 300), (0, 300)]
    model = dict(method="hex", kernel="se", length_scale=30, signal_var=1, noise_var=0.01, max_var=0.3, depot=(150, 150))
    slow, fast = transect.plan(square, members=[{"speed_mps": 1}, {"speed_mps": 3}], **model).tours
    assert fast.length_m == pytest.approx(3 * slow.length_m, rel=0.08) and fast.time_s == pytest.approx(slow.time_s, rel=0.08)
    short, _ = transect.plan(square, members=[{"budget_m": 500}, {}], **model).tours
    assert 400 < short.length_m <= 500
    with pytest.warns(transect.TransectWarning, match="its budget allows"):
        transect.plan(square, members=[{"budget_m": 500}, {"budget_m": 900}], **model)


def test_tomorrows_lines_for_a_goal(cli):
    files = dict(survey="example:lake.csv", shore=0, match_levels=True)
    with pytest.warns(transect.TransectWarning):
        made = transect.plan("example:lake.geojson", **files, hours=0.3, goal="contour", level=5, clearance_m=4)
    assert made.figures["method"] == "refine" and made.figures["goal"] == "contour"
    assert 0.95 * 0.3 * 3600 < made.tours[0].time_s <= 0.3 * 3600
    assert made.figures["error_after"] < 0.9 * made.figures["error_before"]
    assert made.write("day.plan")[0].stat().st_size > 1000
    for flags in (["--hours", 1], ["--set", "goal=peak"]):
        assert "refine" in cli("plan", "example:lake.geojson", "--method", "hex", *flags, "-o", "day.csv")["stderr"]
