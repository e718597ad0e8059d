"""Runs the code that the manual shows."""
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / "docs" / page).read_text(), re.MULTILINE | re.DOTALL)


def run_commands(page):
    """Those of the command line, with the lines that continue them. It gives what each printed."""
    lines = "".join(blocks(page, "sh")).replace("\\\n", "").splitlines()
    path = os.path.dirname(os.environ["TRANSECT_CLI"]) + os.pathsep + os.environ["PATH"]
    commands = [line for line in lines if line.startswith("transect-cli ")]
    assert commands
    return [subprocess.check_output(command, shell=True, text=True, env=os.environ | {"PATH": path}) for command in commands]


def figure(output, key):
    return float(re.search(rf"^ *{key} +(\S+)$", output, re.MULTILINE)[1].replace(",", ""))


def test_your_own_algorithm():
    algorithm, script = blocks("own-algorithm.md", "python")
    assert len([line for line in algorithm.splitlines() if line]) <= 20
    Path("curious.py").write_text(algorithm)
    output = run_commands("own-algorithm.md")[0]
    assert figure(output, "rmse") < figure(output, "initial_rmse") / 3
    assert "refine" in subprocess.check_output([sys.executable, "-c", script], text=True)


@pytest.fixture
def example_files():
    for name in ("lake.csv", "lake.geojson"):
        shutil.copy(ROOT / "resources" / "examples" / name, name)


def test_the_python_page(example_files):
    subprocess.run([sys.executable, "-c", "".join(blocks("python.md", "python"))], check=True)
    assert all(Path(name).stat().st_size > 1000 for name in ("depth.tif", "chart.pdf", "lanes.gpx"))
