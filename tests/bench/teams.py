"""RAG and refine against their baselines."""
import json
from concurrent.futures import ThreadPoolExecutor
from statistics import geometric_mean, mean

import numpy as np

from common import ROOT, SCRATCH, Result, cli, report

FIELDS = ("sf1", "sf2", "sf3", "sf4")


def mission(example: str, algorithm: str, robots: int, *options: object) -> Result:
    return cli("run", "--example", example, "--algorithm", algorithm, "--robots", robots, *options)


def time_for_each_node(side: float) -> float:
    scenario = json.loads((ROOT / "resources/examples/sf2.json").read_text())
    scenario["area"]["boundary"] = [[0, 0], [side, 0], [side, side], [0, side]]
    scenario["field"]["shapes"] = [{"type": "random", "value": 3, "length_scale_m": 30}]
    (SCRATCH / "wide.json").write_text(json.dumps(scenario))
    result = cli("run", "wide.json", "--set", "max_var=0.5")
    return 1000 * result["compute_s"] / result["nodes"]


def rag() -> None:
    report("rag with six robots on sf2", mission("sf2", "rag", 6)["seconds"], "s", "under 3")
    runs = [
        (mission(field, "rag", robots, "--set", f"max_var={bound}"), bound)
        for field in FIELDS
        for robots in (2, 4, 6)
        for bound in (0.5, 1, 1.5)
    ]
    complete = sum(run["stop_reason"] == "complete" and run["modeled_nodes"] == run["nodes"] for run, _ in runs)
    report("rag's runs that end with every node modelled", complete, "", f"all {len(runs)}")
    report("  largest mean variance over Δ", max(run["mean_variance"] / bound for run, bound in runs), "", "under 1")
    for side in (400, 1265):
        report(f"  computing for each node on a {side} m square", time_for_each_node(side), "ms", "flat")


def ratio_on_random_field(seed: int, patches: int) -> float:
    random = np.random.default_rng(seed)
    shapes = [
        {
            "type": "random",
            "value": 0.3 if patches else 3,
            "length_scale_m": 90 if patches else random.uniform(12, 40),
            "seed": seed,
        }
    ]
    shapes += [
        {
            "type": "random",
            "value": 4,
            "length_scale_m": random.uniform(10, 20),
            "seed": 100 * seed + patch,
            "at": random.uniform(40, 360, 2).tolist(),
            "radius_m": random.uniform(20, 50),
        }
        for patch in range(patches)
    ]
    scenario = json.loads((ROOT / "resources/examples/sf3.json").read_text()) | {"field": {"shapes": shapes}}
    (SCRATCH / f"{seed}.json").write_text(json.dumps(scenario))
    ours, lanes = (
        cli("run", f"{seed}.json", "--algorithm", name, "--robots", 2, "--budget-m", 3000, "--threads", 1)
        for name in ("refine", "lawnmower")
    )
    return ours["rmse"] / lanes["rmse"]


def refine() -> None:
    def seeds(example: str, algorithm: str, budget_m: int) -> list[Result]:
        with ThreadPoolExecutor(2) as pool:
            return list(
                pool.map(
                    lambda seed: mission(example, algorithm, 2, "--budget-m", budget_m, "--seed", seed, "--threads", 1),
                    range(1, 11),
                )
            )

    cases = [("sf1", 3000, 1.05), ("sf2", 3000, 1.05), ("sf3", 3000, 0.8), ("sf4", 3000, 0.8)]
    for example, budget_m, target in cases + [("strait", budget_m, 1.05) for budget_m in (300_000, 600_000, 1_000_000)]:
        ours, lanes = seeds(example, "refine", budget_m), seeds(example, "lawnmower", budget_m)
        ratio = mean(run["rmse"] for run in ours) / mean(run["rmse"] for run in lanes)
        report(
            f"refine's RMSE over the lawnmower's on {example}, {budget_m / 1000:g} km", ratio, "", f"at most {target}"
        )
        report(
            "  least share of the budget used by either",
            min(run["distance_m"] for run in ours + lanes) / (2 * budget_m),
            "",
            "at least 0.95",
        )

    for kind, patches in (("rough in one to three patches", (1, 2, 3)), ("rough all over", (0,))):
        with ThreadPoolExecutor(2) as pool:
            ratios = list(
                pool.map(lambda seed: ratio_on_random_field(seed, patches[seed % len(patches)]), range(1, 13))
            )
        report(
            f"  on 12 random fields, {kind}", geometric_mean(ratios), "", f"from {min(ratios):.2f} to {max(ratios):.2f}"
        )
