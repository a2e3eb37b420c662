"""GPyTorch's gradient kernels, in binary64: its rows in docs/conventions.md."""

import gpytorch
import numpy
import pytest
import torch
from gpytorch.kernels import Matern52KernelGrad, RBFKernelGrad
from support.peers import NODES, POINTS, assert_convention, certified

import fekete_ref as fr
from fekete_ref.functional import at

OPERATORS = ["1", "d1", "d2"]
DATA = numpy.random.default_rng(1).normal(size=(len(NODES), len(OPERATORS)))
NOISE, TASK_NOISES = 0.01, numpy.array([0.02, 0.03, 0.05])
KERNELS = {
    RBFKernelGrad: "2*gaussian(lengthscale=[1.5, 2.5])",
    Matern52KernelGrad: "2*matern(nu=5/2, lengthscale=[1.5, 2.5])",
}
# The same kernels without the factors 1/2 and √5 in the exponent.
UNSCALED = {
    RBFKernelGrad: "2*gaussian(eps=[1/1.5, 1/2.5])",
    Matern52KernelGrad: "2*matern(nu=5/2, lengthscale=[1.5*sqrt(5), 2.5*sqrt(5)])",
}


def tensor(numbers):
    return torch.tensor(numbers, dtype=torch.float64)


class WithGradients(gpytorch.models.ExactGP):
    def __init__(self, kind):
        likelihood = gpytorch.likelihoods.MultitaskGaussianLikelihood(num_tasks=len(OPERATORS))
        super().__init__(tensor(NODES), tensor(DATA), likelihood)
        self.mean_module = gpytorch.means.ConstantMeanGrad()
        self.covar_module = gpytorch.kernels.ScaleKernel(kind(ard_num_dims=2))
        self.double()
        self.mean_module.initialize(constant=tensor([0.75]))
        self.covar_module.outputscale = tensor(2)
        self.covar_module.base_kernel.lengthscale = tensor([1.5, 2.5])
        likelihood.noise = tensor([NOISE])
        likelihood.task_noises = tensor(TASK_NOISES)

    def forward(self, x):
        mean, covariance = self.mean_module(x), self.covar_module(x)
        return gpytorch.distributions.MultitaskMultivariateNormal(mean, covariance)


def posterior(kind):
    """Its means and variances."""
    with torch.no_grad():
        found = WithGradients(kind).eval()(tensor(POINTS))
        return numpy.array([found.mean.numpy().ravel(), found.variance.numpy().ravel()])


def functionals(points):
    return [at(point, operator) for point in points for operator in OPERATORS]


def our_model(kind, **changes):
    return {
        "nodes": functionals(NODES),
        "values": DATA.ravel(),
        "kernel": KERNELS[kind],
        "nugget": numpy.tile(NOISE + TASK_NOISES, len(NODES)),
        "prior_mean": 0.75,
        **changes,
    }


@pytest.mark.parametrize("misread", ["lengthscale", "outputscale", "order", "noise", "mean"])
@pytest.mark.parametrize("kind", KERNELS)
def test_posterior_of_values_and_gradients(kind, misread):
    changes = {
        "lengthscale": {"kernel": UNSCALED[kind]},
        "outputscale": {"variance": 2},  # Squared, as if it were a standard deviation.
        "order": {"values": DATA.T.ravel()},
        "noise": {"nugget": numpy.tile(TASK_NOISES, len(NODES))},
        "mean": {"prior_mean": None, "degree": 0},
    }[misread]
    assert_convention(
        posterior(kind),
        right=certified(at=functionals(POINTS), **our_model(kind)),
        wrong=certified(at=functionals(POINTS), **our_model(kind, **changes)),
    )


@pytest.mark.parametrize("kind", KERNELS)
def test_the_likelihood_is_divided_by_the_number_of_observations(kind):
    model = WithGradients(kind)
    objective = gpytorch.mlls.ExactMarginalLogLikelihood(model.likelihood, model)
    ours = float(fr.interpolate(**our_model(kind)).log_likelihood)
    assert_convention(
        objective(model(tensor(NODES)), tensor(DATA)).item(),
        right=ours / DATA.size,
        wrong=ours / len(NODES),
    )
