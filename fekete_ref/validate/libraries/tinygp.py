"""tinygp."""

from typing import Any

import numpy

from fekete_ref.validate.case import Case
from fekete_ref.validate.libraries.base import Library, LibraryResults
from fekete_ref.validate.libraries.spelling import gradient_of, length_of, offered


def solve(case: Case) -> LibraryResults:
    """tinygp in doubles, with the Euclidean distance, and no √eps on either diagonal."""
    import jax
    from tinygp import GaussianProcess, kernels, transforms

    jax.config.update("jax_enable_x64", True)
    kinds = {
        "gaussian": "ExpSquared",
        "matern 0.5": "Exp",
        "matern 1.5": "Matern32",
        "matern 2.5": "Matern52",
    }
    make, euclidean = getattr(kernels, offered(case, kinds)), kernels.L2Distance()

    def model(length: Any, variance: Any, nugget: Any) -> Any:
        if numpy.ndim(length):
            shape = transforms.Linear(1 / length, make(distance=euclidean))
        else:
            shape = make(length, distance=euclidean)
        return GaussianProcess(variance * shape, case.nodes, diag=nugget)

    numbers = (length_of(case), case.variance, case.nugget)
    likelihood, slopes = jax.value_and_grad(lambda p: model(*p).log_probability(case.values))(
        numbers
    )
    posterior = model(*numbers).condition(case.values, case.at, diag=0.0).gp
    return {
        "mean": posterior.loc,
        "variance": posterior.variance,
        "covariance": posterior.covariance,
        "log_likelihood": likelihood,
        "gradient": gradient_of(
            case, *(p * numpy.asarray(s) for p, s in zip(numbers, slopes, strict=True))
        ),
    }


LIBRARY = Library("tinygp", oldest="0.3", solve=solve)
