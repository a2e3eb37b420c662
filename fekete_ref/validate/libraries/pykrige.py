"""PyKrige."""

import math

from fekete_ref.validate.case import Case
from fekete_ref.validate.libraries.base import Library, LibraryResults
from fekete_ref.validate.libraries.spelling import offered, one_length


def solve(case: Case) -> LibraryResults:
    """PyKrige's ordinary kriging in the plane. Its variance includes the nugget."""
    from pykrige.ok import OrdinaryKriging

    # Each variogram, and its range for a length of 1.
    kinds = {
        "gaussian": ("gaussian", 7 * math.sqrt(2) / 4),
        "matern 0.5": ("exponential", 3),
        "spherical": ("spherical", 1),
    }
    name, factor = offered(case, kinds, (0,))
    if case.dimension != 2:
        raise NotImplementedError(f"dimension {case.dimension}")
    numbers = {"psill": case.variance, "range": factor * one_length(case), "nugget": case.nugget}
    model = OrdinaryKriging(*case.nodes.T, case.values, name, numbers, exact_values=False)
    mean, variance = model.execute("points", *case.at.T)
    return {"mean": mean, "variance": variance - case.nugget}


LIBRARY = Library("PyKrige", oldest="1.7.1", solve=solve)
