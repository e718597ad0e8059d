"""Runs the benchmarks that are named, or all of them."""
import os
import subprocess
import sys
from collections.abc import Callable

import accuracy
import maps
import planners
import plans
import scale
import teams
import volumes
from common import BIN, ROOT, SCRATCH, report, timed


def window() -> None:
    def start() -> None:
        program = subprocess.Popen(
            [BIN / "transect"], env=os.environ | {"XDG_CONFIG_HOME": str(SCRATCH), "XDG_DATA_HOME": str(SCRATCH)}
        )
        while (
            subprocess.run(
                ["xdotool", "search", "--onlyvisible", "--pid", str(program.pid)], capture_output=True
            ).returncode
            != 0
        ):
            if program.poll() is not None:
                raise SystemExit("The window did not open.")
        program.kill()
        program.wait()

    report("Start of the program to a visible window", min(timed(start)[1] for _ in range(3)), "s", "under 1")
    subprocess.run([ROOT / "build/tests/window_bench"], check=True)


BENCHMARKS: dict[str, Callable[[], object]] = {
    "core": lambda: subprocess.run([ROOT / "build/tests/core_bench"], check=True),
    "window": window,
    "maps": maps.run,
    "python": maps.from_python,
    "accuracy": accuracy.run,
    "volumes": volumes.run,
    "plans": plans.run,
    "planners": planners.run,
    "promises": planners.promises,
    "rag": teams.rag,
    "refine": teams.refine,
    "scale": scale.run,
    "study": scale.rag_study,
    "soundings": lambda: subprocess.run([ROOT / "build/tests/window_bench", "soundings"], check=True),
    "day": lambda: subprocess.run([ROOT / "build/tests/window_bench", "day"], check=True),
}
if not set(sys.argv[1:]) <= set(BENCHMARKS):
    raise SystemExit("The benchmarks are " + ", ".join(BENCHMARKS))
for name in sys.argv[1:] or BENCHMARKS:
    print(f"\n{name}", flush=True)
    BENCHMARKS[name]()
