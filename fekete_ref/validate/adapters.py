"""SciPy and scikit-learn, set up for pure interpolation with exp(−ε²r²).

An adapter takes nodes (n × d), values (n), ε and evaluation points (m × d), and returns a dict.
"""

import math
from typing import Any

import numpy

from fekete_ref.validate.case import Array


def scipy(nodes: Array, values: Array, eps: float, at: Array) -> dict[str, Any]:
    """`mean` and `lebesgue` from SciPy's RBFInterpolator, whose exceptions pass through."""
    from scipy.interpolate import RBFInterpolator

    def interpolate(data: Array) -> Any:
        # The default degree adds a constant term.
        return RBFInterpolator(nodes, data, kernel="gaussian", epsilon=eps, degree=-1)(at)

    cardinals = interpolate(numpy.eye(len(nodes)))
    return {"mean": interpolate(values), "lebesgue": abs(cardinals).sum(axis=1)}


def sklearn(nodes: Array, values: Array, eps: float, at: Array) -> dict[str, Any]:
    """All four quantities from GaussianProcessRegressor, whose exceptions pass through."""
    from sklearn.gaussian_process import GaussianProcessRegressor
    from sklearn.gaussian_process.kernels import RBF

    def fit(data: Array) -> Any:
        # The defaults add 1e-10 to the diagonal and refit the length scale.
        kernel = RBF(length_scale=1 / (math.sqrt(2) * eps))
        return GaussianProcessRegressor(kernel, alpha=0, optimizer=None).fit(nodes, data)

    model = fit(values)
    mean, std = model.predict(at, return_std=True)
    return {
        "mean": mean,
        "std": std,
        "lebesgue": abs(fit(numpy.eye(len(nodes))).predict(at)).sum(axis=1),
        "log_det": 2 * numpy.log(numpy.diag(model.L_)).sum(),
    }
