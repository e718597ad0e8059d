"""Site counts, tour lengths and planning times."""
import csv
import math

from common import PUBLIC_DATA, SCRATCH, cli, has_public_data, report

TSPLIB_OPTIMA = {
    "berlin52": 7542,
    "kroA100": 21282,
    "ch150": 6528,
    "a280": 2579,
    "pcb442": 50778,
    "rat783": 8806,
    "pr1002": 259045,
    "pr2392": 378032,
    "fnl4461": 182566,
    # Drilling problems, whose holes lie in clusters.
    "fl417": 11861,
    "p654": 34643,
    "fl1400": 20127,
    "fl1577": 22249,
    "fl3795": 28772,
}
SIGNAL_VAR = 18.87**2
Tour = list[tuple[float, float]]


def plan(what: str, arguments: list[object], most_sites: str, most_s: str) -> None:
    result = cli("plan", *arguments, "-o", "plan.csv")
    if not result["certified"]:
        raise SystemExit(f"{what} is not certified")
    report(what, result["sites"], "sites", most_sites)
    report("  time", result["seconds"], "s", most_s)


def tours_written() -> list[Tour]:
    tours: dict[str, Tour] = {}
    for row in csv.DictReader(open(SCRATCH / "plan.csv")):
        tours.setdefault(row["robot"], []).append((float(row["x"]), float(row["y"])))
    return list(tours.values())


def run() -> None:
    (SCRATCH / "square.wkt").write_text("POLYGON((0 0,100 0,100 100,0 100,0 0))")
    for share, most in ((0.3, 66), (0.1, 112), (0.02, 160)):
        model = [
            "--length-scale",
            8.33,
            "--signal-var",
            SIGNAL_VAR,
            "--noise-var",
            0.0361,
            "--max-var",
            share * SIGNAL_VAR,
        ]
        plan(f"tight on the 100 m square, Δ = {share} σ₀²", ["square.wkt", *model], f"at most {most}", "under 10")
    if not has_public_data():
        return
    lake_model = "--length-scale 150 --signal-var 50 --noise-var 0.25 --max-var 5 --robots 3".split()
    plan("Vassivière", [PUBLIC_DATA / "boundaries/vassiviere.geojson", *lake_model], "under 456", "under 5")
    plan("Millinocket", [PUBLIC_DATA / "boundaries/millinocket.geojson", *lake_model], "", "under 120")
    for name, optimum in TSPLIB_OPTIMA.items():
        if not (PUBLIC_DATA / f"tsplib/{name}.tsp").exists():
            print(f"Skipped {name}, which is not in the public data set.")
            continue
        rows = (line.split() for line in (PUBLIC_DATA / f"tsplib/{name}.tsp").read_text().splitlines())
        (SCRATCH / "sites.csv").write_text(
            "x,y\n" + "".join(f"{row[1]},{row[2]}\n" for row in rows if len(row) == 3 and row[0].isdigit())
        )
        result = cli("plan", "--sites", "sites.csv", "-o", "plan.csv")
        (tour,) = tours_written()
        # TSPLIB's optima are for legs rounded to whole numbers.
        length = sum(int(math.dist(a, b) + 0.5) for a, b in zip(tour, tour[1:]))
        report(
            f"Tour of {name}, over the optimum ({result['seconds']:.1f} s)",
            100 * (length / optimum - 1),
            "%",
            "under 1, in 10 s",
        )
