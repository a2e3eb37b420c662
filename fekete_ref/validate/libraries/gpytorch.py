"""GPyTorch."""

import math

import numpy

from fekete_ref.validate.case import Case
from fekete_ref.validate.libraries.base import Library, LibraryResults
from fekete_ref.validate.libraries.spelling import gradient_of, length_of, offered


def solve(case: Case) -> LibraryResults:
    """GPyTorch's ExactGP in doubles, by Cholesky, without jitter and without floors."""
    import gpytorch as gp
    import torch

    make = offered(
        case,
        {"gaussian": gp.kernels.RBFKernel}
        | dict.fromkeys(("matern 0.5", "matern 1.5", "matern 2.5"), gp.kernels.MaternKernel),
    )
    nodes, values, at = map(torch.tensor, (case.nodes, case.values, case.at))
    # Without a transform, each raw parameter is the number itself.
    free = gp.constraints.Positive(transform=None)
    options = {"nu": case.parameters["nu"]} if case.kernel == "matern" else {}
    axes = case.dimension if numpy.ndim(length_of(case)) else None
    shape = make(ard_num_dims=axes, lengthscale_constraint=free, **options)
    noise = gp.likelihoods.GaussianLikelihood(noise_constraint=free)
    model = gp.models.ExactGP(nodes, values, noise)
    model.kernel = gp.kernels.ScaleKernel(shape, outputscale_constraint=free)
    model.forward = lambda x: gp.distributions.MultivariateNormal(0 * x[:, 0], model.kernel(x))
    model.double()
    raw = (shape.raw_lengthscale, model.kernel.raw_outputscale, noise.raw_noise)
    for parameter, number in zip(raw, (length_of(case), case.variance, case.nugget), strict=True):
        parameter.data[...] = torch.tensor(number, dtype=torch.float64)
    exact = gp.settings.fast_computations(False, False, False)
    with (
        exact,
        gp.settings.cholesky_jitter(double_value=0),
        gp.settings.min_variance(double_value=-math.inf),
    ):
        likelihood = noise(model(nodes)).log_prob(values)
        slopes = [
            (p * s).detach().numpy()
            for p, s in zip(raw, torch.autograd.grad(likelihood, raw), strict=True)
        ]
        posterior = model.eval()(at)
        return {
            "mean": posterior.mean.detach(),
            "variance": posterior.variance.detach(),
            "covariance": posterior.covariance_matrix.detach(),
            "log_likelihood": likelihood.item(),
            "gradient": gradient_of(case, slopes[0], slopes[1], slopes[2][0]),
        }


LIBRARY = Library("gpytorch", oldest="1.11", solve=solve, breakdowns=("NotPSDError", "NanError"))
