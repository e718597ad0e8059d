"""Runs the benchmarks that are named, or all of them."""
import argparse
import os
import subprocess
from collections.abc import Callable
from pathlib import Path

import accuracy
import answers
import cleaning
import experiments
import further_inputs
import goals
import maps
import planners
import plans
import scale
import teams
import volumes
from common import BIN, ROOT, SCRATCH, report, run_beside, timed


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
    "cleaning": cleaning.run,
    "volumes": volumes.run,
    "draws": volumes.draws,
    "changing": further_inputs.changing,
    "tracks": further_inputs.tracks,
    "covariates": further_inputs.covariates,
    "areas": answers.areas,
    "changes": answers.changes,
    "plans": plans.run,
    "planners": planners.run,
    "contour": goals.contour,
    "peak": goals.peak,
    "watch": goals.watch,
    "catnipp": goals.catnipp,
    "lines": goals.lines,
    "replans": goals.replans,
    "promises": planners.promises,
    "rag": teams.rag,
    "refine": teams.refine,
    "scale": scale.run,
    "study": experiments.rag_study,
    "slice": experiments.rag_slice,
    "env": experiments.env,
    "soundings": lambda: subprocess.run([ROOT / "build/tests/window_bench", "soundings"], check=True),
    "level": lambda: subprocess.run([ROOT / "build/tests/window_bench", "level"], check=True),
    "day": lambda: subprocess.run([ROOT / "build/tests/window_bench", "day"], check=True),
}
# These link the library, or drive the window, so another release's command line has no part in them.
OF_THIS_BUILD_ONLY = {"core", "window", "python", "replans", "env", "soundings", "level", "day"}


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(BENCHMARKS))
    parser.add_argument("--beside", type=Path, metavar="FOLDER", help="the folder of an earlier release's programs")
    arguments = parser.parse_intermixed_args()
    if not set(arguments.names) <= set(BENCHMARKS):
        parser.error("the benchmarks are " + ", ".join(BENCHMARKS))
    if arguments.beside and not (arguments.beside / "transect-cli").is_file():
        parser.error(f"{arguments.beside} does not hold transect-cli")

    for name in arguments.names or BENCHMARKS:
        print(f"\n{name}", flush=True)
        if arguments.beside is None:
            BENCHMARKS[name]()
        elif name in OF_THIS_BUILD_ONLY:
            print("This one measures only the present build.", flush=True)
            BENCHMARKS[name]()
        else:
            run_beside(arguments.beside.resolve(), BENCHMARKS[name])


main()
