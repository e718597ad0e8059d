"""What a researcher waits for: studies, and missions that are stepped from Python."""
import json
import resource
import sys
import time

import numpy as np

from common import ROOT, SCRATCH, cli, report

RAG_STUDY = ROOT / "resources/examples/rag-study.json"


def rag_study() -> None:
    done = cli("sweep", RAG_STUDY, "-o", "rag-study")
    report(f"The RAG study: {done['runs']} runs, of which {done['failed']} failed", done["seconds"] / 60, "min", "at most 10.5")


def rag_slice() -> None:
    """A fifteenth of that study: every field and setting, with four robots and the first seed."""
    lines = [line for line in RAG_STUDY.read_text().splitlines() if not line.strip().startswith("//")]
    (SCRATCH / "slice.json").write_text(json.dumps(json.loads("".join(lines)) | {"robots": [4], "seeds": [1]}))

    def cpu_s() -> float:
        used = resource.getrusage(resource.RUSAGE_CHILDREN)
        return used.ru_utime + used.ru_stime

    before_s = cpu_s()
    done = cli("sweep", "slice.json", "--threads", 1, "-o", f"slice-{time.time_ns()}")
    report(f"Processor time of {done['runs']} runs of the RAG study", cpu_s() - before_s, "s", "half of release 0.2's")


def env() -> None:
    sys.path.insert(0, str(ROOT / "build/python"))
    import transect

    scenario = {
        "area": {"boundary": [[0, 0], [400, 0], [400, 400], [0, 400]]},
        "fleet": {"budget_m": 4000},
        "sensor": {"period_s": 2, "noise_sd": 0.1},
        "field": {"shapes": [{"type": "random", "value": 1, "length_scale_m": 40}]},
        "model": {"kernel": "se", "length_scale": 40, "signal_var": 1, "noise_var": 0.01},
    }
    for leg_m in (200, 40, 4):
        stepped, random, readings = transect.Env(scenario, vary=True, threads=1), np.random.default_rng(1), 0
        start_s = time.process_time()
        for seed in range(2):
            now, info = stepped.reset(seed=seed)
            heading, is_over = 0.0, False
            while not is_over:
                here = np.array(now.robots[0].position)
                while True:
                    heading += random.normal(0, leg_m / 100)
                    goal = here + leg_m * np.array([np.cos(heading), np.sin(heading)])
                    if now.is_navigable(goal):
                        break
                now, _, is_over, _, info = stepped.step({0: goal})
            readings += info["samples"]
        report(f"Env, with goals {leg_m} m apart", readings / (time.process_time() - start_s), "/s", "at least 1,000 readings")
