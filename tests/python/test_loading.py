"""Algorithms from a file, on the command line."""
import json
import os
import signal
import subprocess
import time
from pathlib import Path

import pytest

import transect

CORNERS = """
    import transect

    @transect.algorithm("corners")
    class Corners:
        count = transect.Parameter(30, 1, 100, "How many places.")

        def step(self, now):
            print("thinking")
            now.readout("count", self.count)
            now.draw_line([[0, 0], [100, 100]])
            return {i: now.places(i, self.count) for i, robot in enumerate(now.robots) if robot.needs_goals}
"""
RUN = ["run", "--example", "sf1", "--algorithm", "corners", "--budget-m", "200", "--load", "mine.py"]


def doing(statement):
    return CORNERS.replace('print("thinking")', statement)


def test_a_loaded_algorithm_runs_as_it_does_in_python(cli, write):
    told = cli(*RUN[:-1], write("mine.py", CORNERS), "--set", "count=12", "-o", "run.transect")
    assert told["count"] == 12 and "thinking" in told["stderr"]
    exec(Path("mine.py").read_text(), {"__name__": "here"})
    assert transect.run(example="sf1", algorithm="corners", budget_m=200, count=12).figures["rmse"] == told["rmse"]
    assert cli("list", "corners", "--load", "mine.py")["parameters"]["count"]["help"] == "How many places."
    for layers in ("none", "shapes"):
        cli("figure", "run.transect", "--view", "mean", "--layers", layers, "-o", f"{layers}.svg")
    assert Path("shapes.svg").read_text().count("<polyline") > Path("none.svg").read_text().count("<polyline")


@pytest.mark.parametrize(
    "statement, words",
    [
        ("1 / (20 - now.time_s)", ["ZeroDivisionError", 'mine.py", line 9, in step', "1 / (20 - now.time_s)"]),
        ("now.places(99, 1)", ["no robot 99", "line 9, in step"]),
        ("return 5", ["must return a dict"]),
        ("raise SystemExit(3)", ["SystemExit"]),
        ("import os; os.abort()", ["ended by a signal"]),
        ("def", ["SyntaxError", "line 9"]),
    ],
)
def test_a_failure_names_its_cause(cli, write, statement, words):
    write("mine.py", doing(statement))
    told = cli(*RUN)
    assert told["status"] == 1 and all(word in told["error"] for word in words)
    assert "_algorithms.py" not in told["error"]


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_an_endless_loop_ends_with_the_program(write, how):
    write("mine.py", doing("import os; print(os.getpid()); sum(iter(int, 1))"))
    program = subprocess.Popen([os.environ["TRANSECT_CLI"], *RUN], stderr=subprocess.PIPE)
    status = Path(f"/proc/{int(program.stderr.readline())}/status")
    program.send_signal(how)
    assert program.wait() != 0
    while status.exists() and "zombie" not in status.read_text():
        time.sleep(0.05)


def test_a_study_runs_it_again_only_when_it_changes(cli, write):
    write("mine.py", CORNERS)
    settings = {"count": [5, 9], "budget_m": [100]}
    write("study.json", json.dumps({"format": 1, "examples": ["sf1"], "algorithms": ["corners"], "set": settings}))
    sweep = ["sweep", "study.json", "--load", "mine.py", "-o", "study"]
    assert cli(*sweep, "--slurm")["status"] == 0
    subprocess.run(["sh", Path("study/array.sbatch").absolute()], cwd="/", env=os.environ | {"SLURM_ARRAY_TASK_ID": "0"}, check=True)
    assert [cli(*sweep)[key] for key in ("resumed", "resumed", "failed")] == [1, 2, 0]
    write("mine.py", doing("pass"))
    assert cli(*sweep)["resumed"] == 0


def test_no_data_file_loads_code(cli, write):
    write("mine.py", CORNERS)
    cli(*RUN, "-o", "run.transect")
    for name in ("mine.py", "corners.py", "numpy.py"):
        write(name, "open('ran', 'w')")
    write("study.json", json.dumps({"format": 1, "examples": ["sf1"], "algorithms": ["corners"]}))
    write("scenario.json", json.dumps({"format": 1, "algorithm": {"name": "corners"}, "area": {"boundary": [[0, 0], [9, 0], [0, 9]]}}))
    for command in (["run", "scenario.json"], ["run", "run.transect"], ["sweep", "study.json", "-o", "study"]):
        assert 'no algorithm "corners"' in cli(*command)["error"]
    assert "is not known here" in cli("export", "run.transect", "--what", "samples", "-o", "samples.csv")["warnings"][0]
    assert not Path("ran").exists()


def test_what_cannot_be_loaded_is_explained(cli, write):
    assert "registers no algorithm" in cli("list", "--load", write("empty.py", ""))["error"]
    assert "shared library" in cli("list", "--load", write("text.so", "text"))["error"]
    assert "only a Python file" in cli("list", "--load", write("mine.txt", CORNERS))["error"]
    assert "from " in cli("list", "--load", write("a.py", CORNERS), "--load", write("b.py", CORNERS))["error"]
    assert "cannot be started" in cli("list", "--load", "a.py", TRANSECT_PYTHON="/absent")["error"]
    assert cli("list", TRANSECT_PYTHON="/absent")["status"] == 0
    assert b"libpython" not in subprocess.check_output(["ldd", os.environ["TRANSECT_CLI"]])


def test_an_algorithm_asks_the_scenarios_model(cli, write):
    write(
        "mine.py",
        """
        import numpy as np
        import transect

        @transect.algorithm("asking")
        class Asking:
            def step(self, now):
                if len(now.samples) >= 25:
                    at, site = np.array([[20.0, 30], [35, 30], [90, 90]]), [[25.0, 30]]
                    kernel = lambda a, b: 4 * np.exp(-((a[:, None] - b) ** 2).sum(axis=2) / (2 * 30**2))
                    def left(known):
                        shared = kernel(known, at)
                        return kernel(at, at) - shared.T @ np.linalg.solve(kernel(known, known) + 0.01 * np.eye(len(known)), shared)
                    exact = left(now.samples.position)
                    assert (now.model["kernel"], now.model["noise_var"]) == ("se", 0.01)
                    np.testing.assert_allclose(now.estimate(at)[1], np.diag(exact), atol=1e-8)
                    np.testing.assert_allclose(now.covariance(at), exact, atol=1e-8)
                    np.testing.assert_allclose(now.variance_after(site, at), np.diag(left(np.r_[now.samples.position, site])), atol=1e-8)
                    np.testing.assert_allclose(np.cov(now.draws(at, 2000).T), exact, atol=0.15 * exact.max())
                    now.readout("asked", 1)
                return {0: (90, 10)} if now.time_s == 0 else None
        """,
    )
    scenario = {
        "format": 2,
        "area": {"boundary": [[0, 0], [100, 0], [100, 100], [0, 100]]},
        "fleet": {"starts": [[10, 10]], "budget_m": 70},
        "field": {"shapes": [{"type": "random", "length_scale_m": 30}]},
        "model": {"kernel": "se", "length_scale": 30, "signal_var": 4, "noise_var": 0.01},
    }
    assert cli("run", write("a.json", json.dumps(scenario)), "--load", "mine.py", "--algorithm", "asking").get("asked") == 1
