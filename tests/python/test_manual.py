"""Runs the code that the manual shows."""
import csv
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
# How far a figure may differ between machines. A planner's choices turn on rounding, and a boat's reports on the clock.
DRIFT = {"volume_m3": 0.001, "volume_sd_m3": 0.1, "distance_m": 0.01, "rmse": 0.15, "sites": 0.15, "length_m": 0.15, "positions": 0.3}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / "docs" / page).read_text(), re.MULTILINE | re.DOTALL)


def run_commands(page):
    """Those of the command line, with the lines that continue them. It gives what each printed."""
    lines = "".join(blocks(page, "sh")).replace("\\\n", "").splitlines()
    path = os.path.dirname(os.environ["TRANSECT_CLI"]) + os.pathsep + os.environ["PATH"]
    commands = [line for line in lines if line.startswith("transect-cli ")]
    assert commands
    return [subprocess.check_output(command, shell=True, text=True, env=os.environ | {"PATH": path}) for command in commands]


def anchors_of(page):
    headings = re.findall("^#+ (.+)", page.read_text(), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def figure(output, key):
    return float(re.search(rf"^ *{key} +(\S+)$", output, re.MULTILINE)[1].replace(",", ""))


def test_your_own_algorithm():
    algorithm, script = blocks("own-algorithm.md", "python")
    assert len([line for line in algorithm.splitlines() if line]) <= 20
    Path("curious.py").write_text(algorithm)
    output = run_commands("own-algorithm.md")[0]
    assert figure(output, "rmse") < figure(output, "initial_rmse") / 3
    assert "refine" in subprocess.check_output([sys.executable, "-c", script], text=True)


def test_an_experiment_for_a_paper():
    planner, script, stepping = blocks("experiment.md", "python")
    assert len(planner.splitlines()) <= 30
    Path("least_variance.py").write_text(planner)
    for name, text in zip(("pond.json", "study.json"), blocks("experiment.md", "json")):
        Path(name).write_text(text)
    run_commands("experiment.md")
    assert Path("error.pdf").read_bytes().startswith(b"%PDF") and r"\toprule" in Path("results/table.tex").read_text()
    subprocess.run([sys.executable, "-c", script + stepping], check=True)

    def rows(text):
        return [line.split(" | ") for line in text.splitlines() if " ± " in line and line.startswith("|")]

    made, shown = rows(Path("results/table.md").read_text()), rows((ROOT / "docs/experiment.md").read_text())
    assert [row[:2] for row in made] == [row[:2] for row in shown] and made[0][1] == "20"
    for ours, theirs in zip(made, shown):
        assert float(ours[2].split()[0]) == pytest.approx(float(theirs[2].split()[0]), rel=DRIFT["rmse"])

    stats = pytest.importorskip("scipy.stats")
    runs = list(csv.DictReader(Path("results/results.csv").open()))
    errors = [[float(run["rmse"]) for run in runs if run["algorithm"] == name] for name in ("least-variance", "lawnmower")]
    compared = csv.DictReader(Path("results/comparisons.csv").open())
    row = next(row for row in compared if (row["algorithm"], row["metric"]) == ("least-variance", "rmse"))
    assert float(row["p"]) == pytest.approx(stats.ttest_rel(*errors).pvalue)


def test_the_readme_lists_every_page():
    """The window's manual takes its contents from that list."""
    listed = re.findall(r"^\| \[[^]]+\]\(docs/([^)]+)\)", (ROOT / "README.md").read_text(), re.MULTILINE)
    assert sorted(listed) == sorted(page.name for page in (ROOT / "docs").glob("*.md"))


def test_the_window_asks_only_for_pages_that_exist():
    source = (ROOT / "app/gui/main_window_guidance.cpp").read_text()
    places = re.findall(r'"([a-z-]+\.md)#?([a-z-]*)"', source)
    assert places
    for file, anchor in places:
        assert not anchor or anchor in anchors_of(ROOT / "docs" / file)
        assert (ROOT / "docs" / file).exists()


def test_goals():
    assert figure(run_commands("goals.md")[0], "wrong_side") < 0.01
    assert Path("weights.png").stat().st_size > 1000


@pytest.fixture
def example_files():
    for name in ("lake.csv", "lake.geojson"):
        shutil.copy(ROOT / "resources" / "examples" / name, name)


def test_the_python_page(example_files):
    subprocess.run([sys.executable, "-c", "".join(blocks("python.md", "python"))], check=True)
    assert all(Path(name).stat().st_size > 1000 for name in ("depth.tif", "chart.pdf", "lanes.gpx"))


def check_walk_through(page):
    """Runs its commands. The output that it shows must be theirs, within the drift between machines."""
    outputs = iter(run_commands(page))
    for block in blocks(page, "text"):
        printed = dict(re.findall(r"^(\S+) +(.+)$", next(outputs), re.MULTILINE))
        for key, shown in (line.split(maxsplit=1) for line in block.splitlines()):
            if re.fullmatch(r"[\d,.]+", shown):
                assert float(printed[key].replace(",", "")) == pytest.approx(float(shown.replace(",", "")), rel=DRIFT.get(key, 0)), key
            else:
                assert printed[key] == shown


def test_comparing():
    check_walk_through("comparing.md")
    assert Path("maps.png").exists()


def test_charting():
    check_walk_through("charting.md")
    assert Path("chart.png").exists() and Path("tomorrow.plan").exists()


def test_a_first_day(monkeypatch):
    with subprocess.Popen([os.environ["TRANSECT_CLI"], "practice", "--example", "strait"], stderr=subprocess.PIPE, text=True) as boat:
        try:
            monkeypatch.setenv("LINK", boat.stderr.readline().split("'")[1])
            check_walk_through("first-day.md")
        finally:
            boat.terminate()


@pytest.mark.parametrize("page", [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))], ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists()
        assert not anchor or anchor in anchors_of(target), (file, anchor)
