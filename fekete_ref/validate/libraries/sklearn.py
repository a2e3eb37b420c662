"""scikit-learn's GaussianProcessRegressor."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from operator import add, mul
from typing import Any

import numpy
from flint import fmpq

from fekete_ref import kernel as kernels
from fekete_ref.api.results.kernel import KernelExpression, number_as_kernel
from fekete_ref.certified.arithmetic.exact import exact
from fekete_ref.certified.error_analysis.true_answers import ModelAtPoints
from fekete_ref.certified.kernels.places import Point
from fekete_ref.errors import InputError
from fekete_ref.validate.case import Array, Case
from fekete_ref.validate.causes.habits import BINARY32, PLAIN_POWER, SCALED, Habit
from fekete_ref.validate.libraries.base import Library, LibraryResults, ModelReader, ModelReading
from fekete_ref.validate.libraries.reading import (
    exact_model,
    exact_rows,
    points_of,
    refusal,
    title_of,
)
from fekete_ref.validate.libraries.spelling import (
    asks_for,
    gradient_of,
    lebesgue_of,
    length_of,
    offered,
)
from fekete_ref.validate.libraries.unchanged import changed, fitting_again, is_rounding_error


def _their_kernel(case: Case) -> Any:
    from sklearn.gaussian_process import kernels as theirs

    given = case.parameters
    length = 1 / (math.sqrt(2) * given["eps"]) if "eps" in given else length_of(case)
    make = {
        "gaussian": lambda: theirs.RBF(length),
        "matern": lambda: theirs.Matern(length, nu=given["nu"]),
        "rational_quadratic": lambda: theirs.RationalQuadratic(length, given["alpha"]),
        "periodic": lambda: theirs.ExpSineSquared(length, given["period"]),
        "dot": lambda: theirs.DotProduct(math.sqrt(given["offset"])),
    }
    shape = offered(case, make)()
    needs_factor = case.variance != 1 or asks_for(case, "gradient")
    return shape * theirs.ConstantKernel(case.variance) if needs_factor else shape


def _gradient(case: Case, model: Any) -> dict[str, Any]:
    """The nugget is `alpha`, which has no derivative."""
    *slopes, of_variance = model.log_marginal_likelihood(model.kernel.theta, eval_gradient=True)[1]
    # The offset is sigma_0², and the period comes after the length scale.
    ordered = numpy.array(slopes[::-1] if case.kernel == "periodic" else slopes)
    of_kernel = ordered / (2 if case.kernel == "dot" else 1)
    named = zip(case.gradient_names, gradient_of(case, of_kernel, of_variance, None), strict=True)
    return {name: slope for name, slope in named if name != "nugget"}


def solve(case: Case) -> LibraryResults:
    """Its defaults add 1e-10 to the diagonal, and refit the kernel."""
    from sklearn.gaussian_process import GaussianProcessRegressor

    def fitted(values: Array) -> Any:
        model = GaussianProcessRegressor(_their_kernel(case), alpha=case.nugget, optimizer=None)
        return model.fit(case.nodes, values)

    model = fitted(case.values)
    mean, std = model.predict(case.at, return_std=True)
    others: dict[str, Callable[[], Any]] = {
        "lebesgue": lambda: lebesgue_of(case, lambda values: fitted(values).predict(case.at)),
        "log_det": lambda: 2 * numpy.log(numpy.diag(model.L_)).sum(),
        "gradient": lambda: _gradient(case, model),
        "covariance": lambda: model.predict(case.at, return_cov=True)[1],
        "log_likelihood": model.log_marginal_likelihood,
    }
    asked = {name: compute() for name, compute in others.items() if asks_for(case, name)}
    return {"mean": mean, "std": std, **asked}


def _require_unchanged(model: Any) -> None:
    from scipy.linalg import cho_solve, cholesky

    candidates = "its alpha, its kernel_, its training data or its stored solution"
    with fitting_again(model, candidates):
        gram = model.kernel_(model.X_train_)
        gram[numpy.diag_indices_from(gram)] += model.alpha
        values, stored = (numpy.reshape(a, (len(gram), -1)) for a in (model.y_train_, model.alpha_))
        factor, roots = cholesky(gram, lower=True), numpy.sqrt(gram.diagonal())
        weights = cho_solve((factor, True), values)

        def of_factor(lower: Any) -> Any:
            return numpy.ravel((lower @ lower.T - gram) / numpy.outer(roots, roots))

        same_matrix = is_rounding_error(of_factor(model.L_), [of_factor(factor)], numpy.ones(1))
        same_values = is_rounding_error(
            gram @ stored - values, [gram @ weights - values], abs(gram) @ abs(weights)
        )
    if not (same_matrix and same_values):
        raise changed(model, candidates)


def _stale_likelihood(model: Any) -> dict[str, InputError]:
    """The model stores what its optimizer returned, and that may be a user's own function."""
    terms = numpy.array(
        [
            *numpy.ravel(model.y_train_) * numpy.ravel(model.alpha_) / 2,
            *numpy.log(model.L_.diagonal()) + math.log(2 * math.pi) / 2,
        ]
    )
    gap = numpy.array([model.log_marginal_likelihood_value_ + math.fsum(terms)])
    # The library may have summed in the precision of its factor.
    coarseness = numpy.finfo(model.L_.dtype).eps / numpy.finfo(float).eps
    if is_rounding_error(gap, [], len(terms) * coarseness * abs(terms).sum(keepdims=True)):
        return {}
    message = (
        "the log likelihood that this GaussianProcessRegressor stores is not that of its fit: its "
        "optimizer returned another number, or the model was changed afterwards. "
        "Leave log_likelihood out of quantities"
    )
    return {"log_likelihood": InputError(message)}


@dataclass(frozen=True)
class _Translated:
    """A kernel of scikit-learn without its white noise, and its diagonal without and with that."""

    kernel: KernelExpression | None
    smooth: list[fmpq]
    whole: list[fmpq]


def _stationary(kernel: Any, name: str, dimension: int) -> KernelExpression:
    lengths = numpy.ravel(kernel.length_scale).tolist()
    if name == "RBF" or (name == "Matern" and kernel.nu == math.inf):
        return kernels.gaussian(lengthscale=lengths)
    if name == "Matern":
        return kernels.matern(nu=kernel.nu, lengthscale=lengths)
    if name == "RationalQuadratic":
        return kernels.rational_quadratic(alpha=kernel.alpha, lengthscale=lengths)
    if dimension > 1:
        raise refusal(
            f"ExpSineSquared in dimension {dimension}",
            "it takes the Euclidean distance, and is then not positive definite",
        )
    return kernels.periodic(period=kernel.periodicity, lengthscale=lengths)


def _joined(left: _Translated, right: _Translated, join: Callable[[Any, Any], Any]) -> _Translated:
    parts = [part for part in (left.kernel, right.kernel) if part is not None]
    kernel = join(*parts) if len(parts) == 2 else parts[0] if parts and join is add else None
    smooth, whole = map(join, left.smooth, right.smooth), map(join, left.whole, right.whole)
    return _Translated(kernel, list(smooth), list(whole))


def _translated(kernel: Any, points: Sequence[Point]) -> _Translated:
    """White noise is 0 off the diagonal, so in any sum, product or power it only changes that."""
    from sklearn.gaussian_process import kernels as theirs

    name = type(kernel).__name__
    if getattr(theirs, name, None) is not type(kernel):
        raise refusal(f"the kernel {name}", "it is not one of scikit-learn's own")
    if name in ("Sum", "Product"):
        left, right = _translated(kernel.k1, points), _translated(kernel.k2, points)
        return _joined(left, right, add if name == "Sum" else mul)
    if name == "Exponentiation":
        power, base = exact(kernel.exponent, "an exponent"), _translated(kernel.kernel, points)
        if power.q != 1 or power < 1:
            raise refusal(f"Exponentiation by {kernel.exponent}", "only whole powers are kernels")
        raised = None if base.kernel is None else base.kernel**power
        return _Translated(
            raised, *([d ** int(power) for d in v] for v in (base.smooth, base.whole))
        )
    if name == "WhiteKernel":
        level = exact(kernel.noise_level, "noise_level")
        return _Translated(None, [fmpq(0)] * len(points), [level] * len(points))
    if name == "ConstantKernel":
        value = exact(kernel.constant_value, "constant_value")
        found, diagonal = number_as_kernel(value) if value else None, [value] * len(points)
    elif name == "DotProduct":
        offset = exact(kernel.sigma_0, "sigma_0") ** 2
        found, diagonal = kernels.dot(offset=offset), [sum(map(mul, x, x), offset) for x in points]
    elif name in ("RBF", "Matern", "RationalQuadratic", "ExpSineSquared"):
        found, diagonal = _stationary(kernel, name, len(points[0])), [fmpq(1)] * len(points)
    else:
        raise refusal(f"the kernel {name}", "it has no exact translation")
    return _Translated(found, diagonal, diagonal)


def _read(model: Any, at: Any) -> ModelReading:
    if not hasattr(model, "L_"):
        raise InputError("the GaussianProcessRegressor is not fitted: call its fit first")
    if numpy.ndim(model.X_train_) != 2 or numpy.asarray(model.X_train_).dtype.kind not in "fiu":
        raise refusal("this GaussianProcessRegressor", "its X is not a matrix of numbers")
    nodes = exact_rows(model.X_train_, "a coordinate")
    points, n = points_of(at, len(nodes[0])), len(nodes)
    places = exact_rows(points, "a point")
    found = _translated(model.kernel_, [*nodes, *places])
    if found.kernel is None:
        raise refusal(f"the kernel {model.kernel_}", "it is white noise alone")
    _require_unchanged(model)
    white = [whole - smooth for whole, smooth in zip(found.whole, found.smooth, strict=True)]
    alphas = numpy.broadcast_to(numpy.ravel(model.alpha), n).tolist()
    nuggets = [exact(alpha, "alpha") + noise for alpha, noise in zip(alphas, white, strict=False)]
    outputs = exact_rows(numpy.reshape(model.y_train_, (n, -1)).T, "a value")
    centres, sds = (
        numpy.broadcast_to(numpy.ravel(stored), len(outputs)).tolist()
        for stored in (model._y_train_mean, model._y_train_std)
    )
    asked = []
    for column, centre, sd in zip(outputs, map(exact, centres), map(exact, sds), strict=True):
        # The model keeps only the normalised values, and the two doubles that scale them back.
        values, scaled = [centre + sd * z for z in column], centre != 0 or sd != 1
        ours = exact_model(nodes, values, kernel=found.kernel, nugget=nuggets, normalize=scaled)
        asked.append(ModelAtPoints(*ours, places, white[n:], (centre, sd) if scaled else None))

    def ask(quantity: str) -> Any:
        if quantity == "log_likelihood":
            return model.log_marginal_likelihood()
        # A model that was fitted to a data frame warns of points without its column names.
        given = at if hasattr(at, "columns") else points
        if quantity == "mean":
            return model.predict(given)
        return model.predict(given, return_std=quantity == "std", return_cov=quantity != "std")[1]

    # Its likelihood is the sum over all outputs, and not a value of any one of them.
    quantities = ("mean", "std", "covariance", *["log_likelihood"] * (len(outputs) == 1))
    suspects: tuple[Habit, ...] = (SCALED, PLAIN_POWER)
    if model.X_train_.dtype == numpy.float32:
        suspects += (BINARY32,)
    title = title_of(model, "scikit-learn", ["predict", "log_marginal_likelihood"])
    stale = _stale_likelihood(model) if "log_likelihood" in quantities else {}
    return ModelReading(title, asked, quantities, ask, suspects, stale)


# The methods that define what is computed.
_METHODS = ("fit", "predict", "log_marginal_likelihood")

LIBRARY = Library(
    "scikit-learn",
    oldest="1.3",
    solve=solve,
    suites=("interpolation", "regression", "rbf"),
    readers=(ModelReader("sklearn", "GaussianProcessRegressor", _METHODS, _read),),
    extra="validate",
)
