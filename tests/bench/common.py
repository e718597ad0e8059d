"""What the benchmarks share: running the command line, and printing a figure beside its target."""
import json
import os
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from rows import Rows

Array = NDArray[np.float64]
Result = dict[str, Any]
Outcome = TypeVar("Outcome")

ROOT = Path(__file__).resolve().parents[2]
BIN = ROOT / "build" / "bin"
PUBLIC_DATA = Path(os.environ.get("TRANSECT_PUBLIC_DATA", ROOT.parent / "shared" / "data"))
DEFAULT: list[str] = []
TEXTBOOK = ["--stationary", "--no-clean", "--transform", "none"]
_scratch = tempfile.TemporaryDirectory()
SCRATCH = Path(_scratch.name)
_programs = BIN
_rows = Rows()
report = _rows.report


def cli(*arguments: object) -> Result:
    """The command's JSON, with the whole process's `seconds` and `megabytes`."""
    start = time.perf_counter()
    command = ["/usr/bin/time", "-f%M", str(_programs / "transect-cli"), *map(str, arguments), "--json"]
    done = subprocess.run(command, capture_output=True, text=True, cwd=SCRATCH)
    seconds = time.perf_counter() - start
    _rows.run_times.append(seconds)
    if done.returncode != 0:
        raise SystemExit(done.stderr)
    return json.loads(done.stdout) | {"seconds": seconds, "megabytes": int(done.stderr.split()[-1]) / 1024}


def is_earlier_release() -> bool:
    """Whether cli() runs the earlier release just now, which may lack newer flags."""
    return _programs != BIN


def timed(work: Callable[[], Outcome]) -> tuple[Outcome, float]:
    start = time.perf_counter()
    result = work()
    return result, time.perf_counter() - start


def run_beside(earlier_programs: Path, benchmark: Callable[[], object]) -> None:
    global _programs
    _programs = earlier_programs
    _rows.rehearse(benchmark)
    _programs = BIN
    benchmark()


def has_public_data() -> bool:
    if not PUBLIC_DATA.is_dir():
        print("Skipped the cases that need the public data set; see docs/architecture.md.")
    return PUBLIC_DATA.is_dir()
