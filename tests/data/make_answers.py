"""Writes answers.json: what scikit-learn and SciPy give for small seeded problems."""
import json
from pathlib import Path
from typing import Any

import numpy as np
from scipy.stats import ttest_ind
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, ConstantKernel, Matern

random = np.random.default_rng(1)
positions = random.uniform(0, 100, (40, 2)).round(2)
values = (3 * np.sin(positions[:, 0] / 15) + random.normal(0, 0.3, 40)).round(3)
queries = random.uniform(-10, 110, (12, 2)).round(2)
answers: dict[str, Any] = {
    "samples": np.c_[positions, values].tolist(),
    "queries": queries.tolist(),
    "kernels": {},
    "t_tests": [],
}
for name, shape in {
    "se": RBF(20),
    "matern52": Matern(20, nu=2.5),
    "matern32": Matern(20, nu=1.5),
    "exponential": Matern(20, nu=0.5),
}.items():
    model = GaussianProcessRegressor(ConstantKernel(4) * shape, alpha=0.09, optimizer=None).fit(positions, values)
    mean, deviation = model.predict(queries, return_std=True)
    answers["kernels"][name] = {
        "mean": mean.tolist(),
        "variance": (deviation**2).tolist(),
        "log_likelihood": model.log_marginal_likelihood_value_,
    }
for sizes, shift in (((5, 8), 0), ((12, 3), 1), ((20, 20), 2)):
    a, b = random.normal(0, 1, sizes[0]).round(3), random.normal(shift, 1.5, sizes[1]).round(3)
    t, p = ttest_ind(a, b)
    answers["t_tests"].append({"a": a.tolist(), "b": b.tolist(), "t": t, "p": p})
Path(__file__).with_name("answers.json").write_text(json.dumps(answers) + "\n")
