"""A Map in the form of a scikit-learn estimator, which does not need scikit-learn."""
from __future__ import annotations

import inspect
from collections.abc import Sequence
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Array, File, as_column
from ._files import Boundary
from ._maps import Map

SEEDS = 2**31 - 1


class Regressor:
    """Predicts a field from positions X of n × 2. Its parameters are those of Map, and `map_` is the fit."""

    _estimator_type = "regressor"

    def __init__(
        self,
        *,
        crs: str | None = None,
        boundary: Boundary | None = None,
        shore: float | None = None,
        shoreline: File | Sequence[ArrayLike] | None = None,
        kernel: str | None = None,
        length_scale: float | None = None,
        signal_var: float | None = None,
        noise_var: float | None = None,
        mean: float | None = None,
        anisotropy: bool | str | None = None,
        transform: str | None = None,
        clean: bool | str | None = None,
        stationary: bool = False,
        exact: bool = False,
        seed: int | None = None,
        threads: int | None = None,
    ) -> None:
        vars(self).update({key: value for key, value in locals().items() if key != "self"})

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The arguments that would make this regressor again."""
        return {key: getattr(self, key) for key in inspect.signature(Regressor).parameters}

    def set_params(self, **parameters: Any) -> Regressor:
        """Changes parameters for the next fit."""
        for key in parameters:
            if key not in self.get_params():
                raise ValueError(f"there is no parameter {key!r}; the parameters are {', '.join(self.get_params())}")
        vars(self).update(parameters)
        return self

    def fit(self, X: ArrayLike, y: ArrayLike) -> Regressor:
        """Learns what is not given of the model, and fits it."""
        self.map_ = Map(X, y, **self.get_params())
        self.n_features_in_ = 2
        return self

    @overload
    def predict(self, X: ArrayLike, return_std: Literal[False] = False, return_cov: Literal[False] = False) -> Array:
        ...

    @overload
    def predict(self, X: ArrayLike, return_std: Literal[True]) -> tuple[Array, Array]:
        ...

    @overload
    def predict(self, X: ArrayLike, *, return_cov: Literal[True]) -> tuple[Array, Array]:
        ...

    def predict(self, X: ArrayLike, return_std: bool = False, return_cov: bool = False) -> Array | tuple[Array, Array]:
        """The mean, and if asked the field's standard deviation or its covariance, without the sensor's noise."""
        if return_std and return_cov:
            raise ValueError("ask for only one of return_std and return_cov")
        mean, variance = self._fitted().predict(X)
        if return_cov:
            return mean, self._fitted().covariance(X)
        return (mean, np.sqrt(variance)) if return_std else mean

    def sample_y(
        self, X: ArrayLike, n_samples: int = 1, random_state: int | np.random.RandomState | np.random.Generator | None = 0
    ) -> Array:
        """Possible fields at X, with a column for each. A `random_state` of None gives new ones each time."""
        if isinstance(random_state, np.random.RandomState):
            random_state = int(random_state.randint(SEEDS))
        return self._fitted().draws(X, n_samples, seed=int(np.random.default_rng(random_state).integers(SEEDS))).T

    def _fitted(self) -> Map:
        if not hasattr(self, "map_"):
            raise ValueError("this regressor has not been fitted; call fit() first")
        return self.map_

    def score(self, X: ArrayLike, y: ArrayLike) -> float:
        """R², the share of the variance of `y` that the prediction explains."""
        mean = self.predict(X)
        truth = as_column(y, "y", len(mean))
        error = float(np.mean((truth - mean) ** 2))
        return 1 - error / float(truth.var()) if truth.var() > 0 else float(error == 0)

    def __sklearn_tags__(self) -> Any:
        # Only scikit-learn calls this, from its version 1.6 on.
        from sklearn.utils import RegressorTags, Tags, TargetTags

        return Tags(estimator_type="regressor", target_tags=TargetTags(required=True), regressor_tags=RegressorTags())

    def __repr__(self) -> str:
        usual = inspect.signature(Regressor).parameters
        given = (f"{key}={value!r}" for key, value in self.get_params().items() if value is not usual[key].default)
        return f"Regressor({', '.join(given)})"
