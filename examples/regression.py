"""An adapter for `fekete-ref validate library examples/regression.py:solve --suite regression`."""

import numpy as np


def solve(case):
    if case.kernel != "gaussian" or case.degree >= 0:
        raise NotImplementedError("another kernel than the Gaussian, or a tail")

    def kernel(points):
        offsets = (case.nodes[:, None] - points) / case.parameters["lengthscale"]
        return case.variance * np.exp(-(offsets**2).sum(axis=2) / 2)

    factor = np.linalg.cholesky(kernel(case.nodes) + case.nugget * np.eye(case.n))
    values, between = np.linalg.solve(factor, case.values), np.linalg.solve(factor, kernel(case.at))
    return {"mean": values @ between, "variance": case.variance - (between**2).sum(axis=0)}
