"""GPy."""

import numpy

from fekete_ref.validate.case import Case
from fekete_ref.validate.libraries.base import Library, LibraryResults
from fekete_ref.validate.libraries.spelling import gradient_of, length_of, offered


def solve(case: Case) -> LibraryResults:
    """GPy's exact inference, without its jitter of 1e-8, which is fixed before release 1.16."""
    import GPy
    from GPy.inference.latent_function_inference import ExactGaussianInference

    kinds = {
        "gaussian": "RBF",
        "matern 0.5": "Exponential",
        "matern 1.5": "Matern32",
        "matern 2.5": "Matern52",
    }
    make, length = getattr(GPy.kern, offered(case, kinds)), length_of(case)
    kernel = make(case.dimension, case.variance, length, ARD=numpy.ndim(length) > 0)
    noise, inference = (
        GPy.likelihoods.Gaussian(variance=case.nugget),
        ExactGaussianInference(jitter=0),
    )
    model = GPy.core.GP(case.nodes, case.values[:, None], kernel, noise, inference_method=inference)
    mean, variance = model.predict_noiseless(case.at)
    slopes = [p.values * p.gradient for p in (kernel.lengthscale, kernel.variance, noise.variance)]
    return {
        "mean": mean,
        "variance": variance,
        "covariance": model.predict_noiseless(case.at, full_cov=True)[1],
        "log_likelihood": model.log_likelihood(),
        "gradient": gradient_of(case, slopes[0], slopes[1][0], slopes[2][0]),
    }


LIBRARY = Library("GPy", oldest="1.16", solve=solve)
