"""Prints a benchmark's figures, each beside that of an earlier release if there is one."""
import contextlib
import io
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    value: float
    # How long the programs have run since the row before.
    seconds: float


class Rows:
    def __init__(self) -> None:
        self.run_times: list[float] = []
        self.rows: list[Row] = []
        self.earlier: deque[Row] = deque()

    def rehearse(self, benchmark: Callable[[], object]) -> None:
        """Runs it without printing, and keeps its rows. The next run's rows come in the same order."""
        self.rows.clear()
        self.earlier.clear()
        try:
            with contextlib.redirect_stdout(io.StringIO()):
                benchmark()
        except SystemExit as refusal:
            print(f"The earlier release stops after {len(self.rows)} rows: {refusal}")
        self.run_times.clear()
        self.earlier.extend(self.rows)

    def report(self, what: str, value: float, unit: str = "", target: str = "") -> None:
        row = Row(value, sum(self.run_times))
        self.run_times.clear()
        self.rows.append(row)
        beside = comparison(row, self.earlier.popleft()) if self.earlier else ""
        print(f"{what:<66}{value:>9.4g} {unit:<6}{beside}{target}", flush=True)


def comparison(now: Row, earlier: Row) -> str:
    change = f"{100 * (now.value / earlier.value - 1):+.1f} %" if earlier.value else ""
    times = f"{now.seconds:.3g} s, was {earlier.seconds:.3g} s" if now.seconds else ""
    return f"was {earlier.value:<9.4g}{change:>9}  {times:<22}"
