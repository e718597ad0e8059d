"""Findings as data, and their remedies as keywords."""
from pathlib import Path

import numpy as np
import pytest

import transect

LEVELS = Path(__file__).parent.parent / "data" / "cases" / "levels"


def test_a_remedy_is_the_keywords_that_apply_it(tmp_path):
    second = transect.read_survey(LEVELS / "sign_b.csv")
    in_feet = tmp_path / "in_feet.csv"
    np.savetxt(in_feet, np.column_stack([second.points, -second.values / 0.3048]), delimiter=",", header="x,y,depth", comments="")
    files = [LEVELS / "sign_a.csv", in_feet]
    with pytest.warns(transect.TransectWarning, match='use from_unit="in_feet.csv=ft"'):
        finding = transect.read_survey(files).findings[0]
    assert (finding.kind, finding.gravity, len(finding.places)) == ("units_differ", "grave", 1)
    with pytest.warns(transect.TransectWarning, match="converted from ft to m"):
        mended = transect.read_survey(files, **finding.remedy)
    assert mended.values.max() == pytest.approx(9.065)


def test_a_gauge_takes_its_datum_and_its_zone():
    lake = transect.read_survey(LEVELS / "tidal.csv", water_level=LEVELS / "gauge_asl.csv", datum=312)
    assert lake.values.mean() == pytest.approx(4.382, abs=2e-3)
    bowl = transect.read_survey(LEVELS / "tide_survey.csv", water_level=LEVELS / "tide_local.csv", level_zone="Europe/Oslo")
    assert bowl.values.mean() == pytest.approx(5, abs=1e-3)


def test_a_map_lists_its_findings():
    with pytest.warns(transect.TransectWarning, match="use shore=0"):
        depth = transect.Map.from_files(LEVELS / "lake.csv", boundary=LEVELS / "lake.wkt", kernel="matern32", stationary=True)
    assert [finding.remedy for finding in depth.findings] == [{"shore": 0}]


def test_an_error_names_its_keyword(tmp_path):
    (tmp_path / "metals.csv").write_text("x,y,lead,zinc\n1,2,3,4\n5,6,7,8\n")
    with pytest.raises(ValueError, match="To choose one, use value="):
        transect.read_survey(tmp_path / "metals.csv")
