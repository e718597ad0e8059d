"""Each job at a large but usual size and at ten times that."""
import json
import math
from collections.abc import Iterable
from functools import reduce
from operator import xor

from common import SCRATCH, cli, report

Command = tuple[object, ...]


def write(name: str, lines: Iterable[str]) -> str:
    with open(SCRATCH / name, "w") as file:
        file.writelines(lines)
    return name


def table(rows: int) -> Command:
    lines = (
        f"{1750000000 + i},{60 + i * 1e-7:.7f},{5 + i % 999 * 1e-5:.5f},{i % 37}.5\n" if i else "time,lat,lon,depth\n"
        for i in range(rows + 1)
    )
    return "inspect", write("a.csv", lines)


def log(fixes: int) -> Command:
    def sentence(body: str) -> str:
        return f"${body}*{reduce(xor, body.encode()):02X}\r\n"

    def second(i: int) -> str:
        fix = sentence(
            f"GPGGA,{i // 3600 % 24:02}{i // 60 % 60:02}{i % 60:02},60{i * 1e-5:09.6f},N,00500.0,E,1,08,1.0,0,M,,M,,"
        )
        return fix + sentence(f"SDDPT,{i % 37}.5,0")

    return "inspect", write("a.nmea", map(second, range(fixes)))


def outline(vertices: int) -> Command:
    def vertex(i: int) -> str:
        angle = 2 * math.pi * (i % vertices) / vertices
        radius = 2000 + 300 * math.sin(7 * angle) + 20 * math.sin(90 * angle)
        return f"{radius * math.cos(angle):.4f} {radius * math.sin(angle):.4f}"

    write("a.wkt", ["POLYGON((", ",".join(map(vertex, range(vertices + 1))), "))"])
    scenario = {
        "format": 1,
        "area": {"file": "a.wkt"},
        "fleet": {"budget_m": 20_000},
        "field": {"shapes": [{"type": "random", "length_scale_m": 500}]},
    }
    return "run", write("lake.json", [json.dumps(scenario)])


def raster(cells: int) -> Command:
    side = round(cells**0.5)
    rows = (" ".join(f"{math.sin(9 * x / side) + y / side:.3f}" for x in range(side)) + "\n" for y in range(side))
    return (
        "run",
        write("a.asc", [f"ncols {side}\nnrows {side}\nxllcorner 0\nyllcorner 0\ncellsize {1000 / side}\n", *rows]),
        "--budget-m",
        5000,
    )


def team(robots: int) -> Command:
    return "run", "--example", "sf2", "--algorithm", "informative", "--robots", robots, "--budget-m", 2000


def study(runs: int) -> Command:
    grid = {"format": 1, "examples": ["sf1"], "robots": [1], "seeds": list(range(runs)), "set": {"budget_m": [100]}}
    return "sweep", write("grid.json", [json.dumps(grid)]), "-o", f"grid{runs}"


def run() -> None:
    for what, job, usual in (
        ("table rows", table, 200_000),
        ("fixes in a log", log, 50_000),
        ("vertices of a mission's area", outline, 5_000),
        ("cells of a mission's raster", raster, 1_000_000),
        ("robots", team, 10),
        ("runs of a study", study, 20),
    ):
        small, large = (cli(*job(size)) for size in (usual, 10 * usual))
        for unit, key in (("s", "seconds"), ("MB", "megabytes")):
            report(f"{10 * usual:,} {what}, from {small[key]:.3g} for a tenth", large[key], unit, "at most about 10×")
