"""How much, where and what changed."""
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import transect


def write_survey(name, points, depths):
    np.savetxt(name, np.c_[points, depths], "%.4f", ",", header="x,y,depth_m", comments="")


def test_a_chance_is_the_normal_tail(waves):
    field = transect.Map(*waves, transform="none")
    at = np.random.default_rng(2).uniform(-20, 120, (50, 2))
    mean, variance = field.predict(at)
    assert field.chance(at, above=5.2) == pytest.approx(stats.norm.sf(5.2, mean, np.sqrt(variance)), abs=1e-9)
    assert field.chance(at, below=5.2) == pytest.approx(1 - field.chance(at, above=5.2))
    field.write("chance.csv", above=5.2, cell_m=20)
    assert Path("chance.csv").read_text().startswith("x,y,mean,variance,chance\n")
    with pytest.raises(ValueError, match="needs a level"):
        field.chance(at)


def test_answers_are_those_of_the_command_line(waves, cli, write):
    write_survey("pond.csv", *waves)
    write("pond.wkt", "POLYGON ((0 0, 100 0, 100 100, 0 100, 0 0))")
    write("half.wkt", "POLYGON ((0 0, 50 0, 50 100, 0 100, 0 0))")
    with pytest.warns(transect.TransectWarning):
        pond = transect.Map.from_files("pond.csv", crs="none", boundary="pond.wkt")
    found = pond.answers(above=5.2, pool=20, level_step=2, within=[(0, 0), (50, 0), (50, 100), (0, 100)])
    asked = ["--above", 5.2, "--pool", 20, "--level-step", 2, "--within", "half.wkt"]
    printed = cli("map", "pond.csv", "--crs", "none", "--boundary", "pond.wkt", *asked)
    assert (found["threshold"], found["storage"]) == (printed["threshold"], printed["storage"])
    x, y = np.meshgrid(np.arange(0.25, 50, 0.5), np.arange(0.25, 100, 0.5))
    assert found["threshold"]["area_m2"] == pytest.approx(5000 * np.mean(np.sin(x / 20) * np.cos(y / 30) > 0.2), rel=0.03)
    pond.write("chart.svg", client="The Board", pool=20, levels="storage.csv")
    assert "The Board" in Path("chart.svg").read_text()
    assert np.loadtxt("storage.csv", delimiter=",", skiprows=1)[-1, 0] == 20


def test_a_change_is_a_map(waves):
    write_survey("before.csv", *waves)
    points = np.random.default_rng(3).uniform(0, 100, (120, 2))
    write_survey("after.csv", points, 4.7 + np.sin(points[:, 0] / 20) * np.cos(points[:, 1] / 30))
    with pytest.warns(transect.TransectWarning, match="shallower as a whole"):
        change = transect.change("before.csv", "after.csv", crs="none")
    assert change.figures["net_m3"] / change.figures["area_m2"] == pytest.approx(-0.3, abs=0.01)
    assert change.predict([(50, 50)])[0] == pytest.approx(-0.3, abs=0.02)
    assert change.draws([(50, 50)], 20).mean() == pytest.approx(-0.3, abs=0.02)
    change.write("change.svg")
    assert "Net fill" in Path("change.svg").read_text()
    with pytest.raises(ValueError, match="a change has no covariance"):
        change.covariance([(50, 50)])
