"""A benchmark's rows beside those of an earlier release."""
import runpy
from pathlib import Path

Rows = runpy.run_path(str(Path(__file__).resolve().parents[1] / "bench" / "rows.py"))["Rows"]


def test_a_row_has_the_earlier_figure_and_both_times(capsys):
    rows = Rows()

    def benchmark(error, seconds):
        print("Lakes")
        rows.run_times += seconds
        rows.report("error", error, "m", "at most 1")

    rows.rehearse(lambda: benchmark(0.5, [1, 2]))
    benchmark(0.4, [1.5])
    assert " ".join(capsys.readouterr().out.split()) == "Lakes error 0.4 m was 0.5 -20.0 % 1.5 s, was 3 s at most 1"


def test_rows_that_the_earlier_release_cannot_do_stand_alone(capsys):
    rows = Rows()

    def refused():
        rows.report("old", 2)
        raise SystemExit("no such flag")

    rows.rehearse(refused)
    rows.report("old", 3)
    rows.report("new", 4)
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert lines == ["The earlier release stops after 1 rows: no such flag", "old 3 was 2 +50.0 %", "new 4"]
