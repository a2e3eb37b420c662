"""An adapter for plain NumPy: `fekete-ref validate library examples.adapter:solve`."""

import numpy as np


def solve(nodes, values, eps, at):
    def kernel(points):
        return np.exp(-(eps**2) * ((nodes[:, None] - points) ** 2).sum(axis=2))

    cardinals = np.linalg.solve(kernel(nodes), kernel(at))
    return {
        "mean": values @ cardinals,
        "variance": 1 - (kernel(at) * cardinals).sum(axis=0),
        "lebesgue": abs(cardinals).sum(axis=0),
        "log_det": np.linalg.slogdet(kernel(nodes))[1],
    }
