import json
import os
import subprocess
import textwrap
from pathlib import Path

import numpy as np
import pytest

CLI = os.environ["TRANSECT_CLI"]


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def cli():
    """Runs a command, and gives its JSON with "status" and "stderr"."""

    def run(*arguments, **environment):
        # The programs must find the package by themselves.
        variables = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"} | environment
        done = subprocess.run([CLI, *map(str, arguments), "--json"], capture_output=True, text=True, env=variables)
        return json.loads(done.stdout) | {"status": done.returncode, "stderr": done.stderr}

    return run


@pytest.fixture
def write():
    def to_file(name, text):
        Path(name).write_text(textwrap.dedent(text))
        return name

    return to_file


@pytest.fixture
def waves():
    """150 noisy samples of a smooth field on a 100 m square."""
    random = np.random.default_rng(1)
    points = random.uniform(0, 100, (150, 2))
    return points, 5 + np.sin(points[:, 0] / 20) * np.cos(points[:, 1] / 30) + random.normal(0, 0.02, 150)
