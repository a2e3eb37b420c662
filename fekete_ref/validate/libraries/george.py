"""george."""

import math

import numpy

from fekete_ref.validate.case import Case
from fekete_ref.validate.libraries.base import Library, LibraryResults
from fekete_ref.validate.libraries.spelling import gradient_of, length_of, offered


def solve(case: Case) -> LibraryResults:
    """george's GP, with the nugget in place of its white noise of 1.25e-12."""
    import george
    from george import kernels

    kinds = {
        "gaussian": "ExpSquared",
        "matern 0.5": "Exp",
        "matern 1.5": "Matern32",
        "matern 2.5": "Matern52",
    }
    axes = case.dimension
    shape = getattr(kernels, f"{offered(case, kinds)}Kernel")(length_of(case) ** 2, ndim=axes)
    # Its constant kernel is a sum over the axes, so it gets only one.
    kernel = shape * kernels.ConstantKernel(math.log(case.variance), ndim=axes, axes=0)
    noise = math.log(case.nugget) if case.nugget else -math.inf
    model = george.GP(kernel, white_noise=noise, fit_white_noise=True)
    model.compute(case.nodes)
    mean, variance = model.predict(case.values, case.at, return_var=True)
    of_nugget, *of_metric, of_variance = model.grad_log_likelihood(case.values)
    return {
        "mean": mean,
        "variance": variance,
        "covariance": model.predict(case.values, case.at)[1],
        "log_likelihood": model.log_likelihood(case.values),
        "gradient": gradient_of(case, 2 * numpy.array(of_metric), of_variance, of_nugget),
    }


LIBRARY = Library("george", oldest="0.4.2", solve=solve)
