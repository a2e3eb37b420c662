"""Adapters of other libraries for the suites regression and rbf: docs/scoreboard.md.

Each takes a case, switches off what its library adds unasked, and raises NotImplementedError for
a model that the library does not offer. Exceptions of the library pass through.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy

from fekete_ref.validate.case import Case
from fekete_ref.validate.libraries.spelling import gradient_of, length_of, offered, one_length

Results = dict[str, Any]


def scipy(case: Case) -> Results:
    """RBFInterpolator. Its default degree is at least 0, and its kernels have no factor."""
    from scipy.interpolate import RBFInterpolator

    names = {
        name: name
        for name in ("gaussian", "multiquadric", "inverse_multiquadric", "inverse_quadratic")
    }
    names |= {"polyharmonic 1": "linear", "polyharmonic 2": "thin_plate_spline"}
    names |= {"polyharmonic 3": "cubic", "polyharmonic 5": "quintic"}
    kernel, eps = offered(case, names, None), 1.0
    if case.kernel != "polyharmonic":
        length = one_length(case)
        eps = case.parameters.get("eps", math.sqrt(0.5) / length)
    model = RBFInterpolator(
        case.nodes, case.values, None, case.nugget / case.variance, kernel, eps, case.degree
    )
    return {"mean": model(case.at)}


def sklearn(case: Case) -> Results:
    """GaussianProcessRegressor, with the nugget as `alpha`, which has no derivative."""
    from sklearn.gaussian_process import GaussianProcessRegressor, kernels

    given = case.parameters
    make = {
        "gaussian": lambda: kernels.RBF(length_of(case)),
        "matern": lambda: kernels.Matern(length_of(case), nu=given["nu"]),
        "rational_quadratic": lambda: kernels.RationalQuadratic(length_of(case), given["alpha"]),
        "periodic": lambda: kernels.ExpSineSquared(length_of(case), given["period"]),
        "dot": lambda: kernels.DotProduct(math.sqrt(given["offset"])),
    }
    kernel = offered(case, make)() * kernels.ConstantKernel(case.variance)
    model = GaussianProcessRegressor(kernel, alpha=case.nugget, optimizer=None)
    mean, std = model.fit(case.nodes, case.values).predict(case.at, return_std=True)
    *slopes, of_variance = model.log_marginal_likelihood(kernel.theta, eval_gradient=True)[1]
    # The offset is sigma_0², and the period comes after the length scale.
    ordered = numpy.array(slopes[::-1] if case.kernel == "periodic" else slopes)
    of_kernel = ordered / (2 if case.kernel == "dot" else 1)
    named = zip(case.gradient_names, gradient_of(case, of_kernel, of_variance, None), strict=True)
    return {
        "mean": mean,
        "std": std,
        "covariance": model.predict(case.at, return_cov=True)[1],
        "log_likelihood": model.log_marginal_likelihood(),
        "gradient": {name: slope for name, slope in named if name != "nugget"},
    }


def gpy(case: Case) -> Results:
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


def george(case: Case) -> Results:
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


def tinygp(case: Case) -> Results:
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


def gpytorch(case: Case) -> Results:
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


def pykrige(case: Case) -> Results:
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


def gstools(case: Case) -> Results:
    """GSTools' kriging, with the nugget as a measurement error, and no pseudo-inverse."""
    import gstools as gs

    given = case.parameters
    # Each model, and the factor of r/len_scale that makes its formula ours.
    kinds = {
        "gaussian": (gs.Gaussian, 0.5**0.5),
        "matern 0.5": (gs.Exponential, 1),
        "matern": (gs.Matern, 2**0.5),
        "rational_quadratic": (gs.Rational, 0.5**0.5),
        "spherical": (gs.Spherical, 1),
    }
    make, rescale = offered(case, kinds, (-1, 0, 1))
    shape = {
        key: given[key] for key in ("nu", "alpha") if key in given and make is not gs.Exponential
    }
    model = make(
        case.dimension, var=case.variance, len_scale=length_of(case), rescale=rescale, **shape
    )
    tail = {"unbiased": case.degree >= 0, "drift_functions": "linear" if case.degree > 0 else None}
    krige = gs.Krige(
        model, case.nodes.T, case.values, cond_err=case.nugget, pseudo_inv=False, **tail
    )
    return dict(zip(("mean", "variance"), krige(case.at.T), strict=True))


def smt(case: Case) -> Results:
    """SMT's KRG at a fixed θ, with the nugget in place of its own. It fits the variance itself."""
    from smt.surrogate_models import KRG

    kind, length = offered(case, {"gaussian": "squar_exp"}, (0, 1)), length_of(case)
    # θ applies to coordinates that are divided by their sample sd.
    theta = (case.nodes.std(axis=0, ddof=1) / length) ** 2 / 2
    model = KRG(
        corr=kind,
        poly=("constant", "linear")[case.degree],
        theta0=theta,
        hyper_opt="NoOp",
        nugget=case.nugget / case.variance,
        print_global=False,
    )
    model.set_training_values(case.nodes, case.values)
    model.train()
    variance = model.predict_variances(case.at) * (case.variance / model.optimal_par["sigma2"])
    return {"mean": model.predict_values(case.at), "variance": variance}


@dataclass(frozen=True)
class Peer:
    """A library with its adapter, and the oldest release of it that the adapter supports."""

    adapter: Callable[[Case], Results]
    distribution: str
    oldest: str


PEERS = {
    "scipy": Peer(scipy, "scipy", "1.10"),
    "sklearn": Peer(sklearn, "scikit-learn", "1.3"),
    "gpy": Peer(gpy, "GPy", "1.16"),
    "george": Peer(george, "george", "0.4.2"),
    "tinygp": Peer(tinygp, "tinygp", "0.3"),
    "gpytorch": Peer(gpytorch, "gpytorch", "1.11"),
    "pykrige": Peer(pykrige, "PyKrige", "1.7.1"),
    "gstools": Peer(gstools, "gstools", "1.4.1"),
    "smt": Peer(smt, "smt", "2.9.2"),
}
