"""Reads the exact doubles of a fitted scikit-learn or SciPy model, and asks it for its answers.

What cannot be translated exactly is refused by name. docs/audit.md lists the conventions.
"""

import math
import warnings
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from importlib.metadata import version
from operator import add, mul
from typing import Any

import numpy
from flint import fmpq

from fekete_ref import kernel as kernels
from fekete_ref.api.interpolate import interpolate
from fekete_ref.api.results.interpolant import refiner_of
from fekete_ref.api.results.kernel import KernelExpression, number_as_kernel
from fekete_ref.certified.arithmetic.exact import exact
from fekete_ref.certified.error_analysis.true_answers import ModelAtPoints
from fekete_ref.certified.kernels.places import Point
from fekete_ref.certified.systems.fit import Data
from fekete_ref.certified.systems.model import Model
from fekete_ref.errors import InputError
from fekete_ref.validate.case import Array
from fekete_ref.validate.causes import search as causes
from fekete_ref.validate.libraries.unchanged import changed, fitting_again, is_rounding_error

# The methods that a subclass must leave alone, since they define what is computed.
_REGRESSOR_METHODS = ("fit", "predict", "log_marginal_likelihood")
_POLYHARMONIC = {"linear": 1, "thin_plate_spline": 2, "cubic": 3, "quintic": 5}
_OF_EPSILON = ("gaussian", "multiquadric", "inverse_multiquadric", "inverse_quadratic")


@dataclass(frozen=True)
class ModelReading:
    """A library's model at some points: a problem for each output, and the library's answers.

    `ask` takes a quantity, and returns an array whose last axis is that of the outputs.
    `suspects` are the causes of rounding errors that the library's source allows. `stale` has the
    refusal to give, in place of a failure, for a stored answer that is not that of this fit.
    """

    title: str
    outputs: list[ModelAtPoints]
    offered: tuple[str, ...]
    ask: Callable[[str], Any]
    suspects: tuple[str, ...]
    stale: Mapping[str, InputError] = field(default_factory=dict)


@dataclass(frozen=True)
class _Translated:
    """A kernel of scikit-learn without its white noise, and its diagonal without and with that."""

    kernel: KernelExpression | None
    smooth: list[fmpq]
    whole: list[fmpq]


def _refuse(what: str, why: str) -> InputError:
    return InputError(f"{what} cannot be audited: {why}")


def _exact_rows(array: Any, name: str) -> list[Point]:
    return [tuple(exact(t, name) for t in row) for row in numpy.asarray(array).tolist()]


def _points(at: Any, dimension: int) -> Array:
    """The evaluation points as the m × d doubles that the library is given."""
    try:
        given = numpy.asarray(at)
        if given.dtype.kind in "cmM":
            raise TypeError
        points = given.astype(float)
    except (TypeError, ValueError):
        raise InputError("at must be an array of real numbers, with a row for each point") from None
    if points.ndim < 2:
        points = points.reshape((-1, 1) if dimension == 1 else (1, -1))
    if points.ndim != 2 or points.shape[1] != dimension or not len(points):
        raise InputError(
            f"at must have at least one row of {dimension} coordinate(s), as the model's nodes "
            f"have, and its shape is {given.shape}"
        )
    if not numpy.isfinite(points).all():
        raise InputError("at has a coordinate that is NaN or infinite")
    return points


def _model(nodes: Sequence[Point], values: Sequence[fmpq], **options: Any) -> tuple[Model, Data]:
    fitting = refiner_of(interpolate(nodes, values, **options))
    return fitting.model, fitting.data


def _require_inherited(model: Any, base: type, methods: Collection[str]) -> None:
    for name in methods:
        if getattr(type(model), name) is not getattr(base, name):
            raise _refuse(type(model).__name__, f"it overrides {base.__name__}.{name}")


def _title(model: Any, distribution: str, methods: Collection[str]) -> str:
    """Who gives the answers: the library, unless a method was replaced on this very object."""
    if replaced := [name for name in methods if name in vars(model)]:
        return f"your own {' and '.join(replaced)}, in place of that of {distribution}"
    return f"{distribution} {version(distribution)}"


def _require_regressor_unchanged(model: Any) -> None:
    from scipy.linalg import cho_solve, cholesky

    suspects = "its alpha, its kernel_, its training data or its stored solution"
    with fitting_again(model, suspects):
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
        raise changed(model, suspects)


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


def _require_interpolator_unchanged(model: Any, degree: int) -> None:
    from scipy.interpolate import RBFInterpolator

    if model.neighbors is not None:  # It solves anew at each call, and stores no solution.
        return

    def residual(fit: Any) -> Any:
        fitted = numpy.ascontiguousarray(fit(fit.y)).reshape(len(fit.y), -1).view(float)
        return fitted + numpy.reshape(fit.smoothing, (-1, 1)) * fit._coeffs[: len(fit.y)] - fit.d

    suspects = "an array that it was given, of which it keeps no copy, or one of its attributes"
    with fitting_again(model, suspects), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # The first fit gave them already.
        smoothing = numpy.broadcast_to(model.smoothing, len(model.y))
        settings = {"kernel": model.kernel, "epsilon": model.epsilon, "degree": degree}

        def refit(rows: slice) -> Any:
            nodes, values = model.y[rows], model.d[rows]
            return RBFInterpolator(nodes, values, smoothing=smoothing[rows], **settings)

        new_fits = [refit(slice(None))]
        # Another order of the rows gives a second sample of rounding errors, or a zero pivot.
        with suppress(numpy.linalg.LinAlgError):
            new_fits.append(refit(slice(None, None, -1)))
        same = is_rounding_error(residual(model), list(map(residual, new_fits)), model.d)
    if not same:
        raise changed(model, suspects)


def _stationary(kernel: Any, name: str, dimension: int) -> KernelExpression:
    lengths = numpy.ravel(kernel.length_scale).tolist()
    if name == "RBF" or (name == "Matern" and kernel.nu == math.inf):
        return kernels.gaussian(lengthscale=lengths)
    if name == "Matern":
        return kernels.matern(nu=kernel.nu, lengthscale=lengths)
    if name == "RationalQuadratic":
        return kernels.rational_quadratic(alpha=kernel.alpha, lengthscale=lengths)
    if dimension > 1:
        raise _refuse(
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
        raise _refuse(f"the kernel {name}", "it is not one of scikit-learn's own")
    if name in ("Sum", "Product"):
        left, right = _translated(kernel.k1, points), _translated(kernel.k2, points)
        return _joined(left, right, add if name == "Sum" else mul)
    if name == "Exponentiation":
        power, base = exact(kernel.exponent, "an exponent"), _translated(kernel.kernel, points)
        if power.q != 1 or power < 1:
            raise _refuse(f"Exponentiation by {kernel.exponent}", "only whole powers are kernels")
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
        raise _refuse(f"the kernel {name}", "it has no exact translation")
    return _Translated(found, diagonal, diagonal)


def _from_sklearn(model: Any, at: Any) -> ModelReading:
    if not hasattr(model, "L_"):
        raise InputError("the GaussianProcessRegressor is not fitted: call its fit first")
    if numpy.ndim(model.X_train_) != 2 or numpy.asarray(model.X_train_).dtype.kind not in "fiu":
        raise _refuse("this GaussianProcessRegressor", "its X is not a matrix of numbers")
    nodes = _exact_rows(model.X_train_, "a coordinate")
    points, n = _points(at, len(nodes[0])), len(nodes)
    places = _exact_rows(points, "a point")
    found = _translated(model.kernel_, [*nodes, *places])
    if found.kernel is None:
        raise _refuse(f"the kernel {model.kernel_}", "it is white noise alone")
    _require_regressor_unchanged(model)
    white = [whole - smooth for whole, smooth in zip(found.whole, found.smooth, strict=True)]
    alphas = numpy.broadcast_to(numpy.ravel(model.alpha), n).tolist()
    nuggets = [exact(alpha, "alpha") + noise for alpha, noise in zip(alphas, white, strict=False)]
    outputs = _exact_rows(numpy.reshape(model.y_train_, (n, -1)).T, "a value")
    centres, sds = (
        numpy.broadcast_to(numpy.ravel(stored), len(outputs)).tolist()
        for stored in (model._y_train_mean, model._y_train_std)
    )
    problems = []
    for column, centre, sd in zip(outputs, map(exact, centres), map(exact, sds), strict=True):
        # The model keeps only the normalised values, and the two doubles that scale them back.
        values, scaled = [centre + sd * z for z in column], centre != 0 or sd != 1
        ours = _model(nodes, values, kernel=found.kernel, nugget=nuggets, normalize=scaled)
        problems.append(ModelAtPoints(*ours, places, white[n:], (centre, sd) if scaled else None))

    def ask(quantity: str) -> Any:
        if quantity == "log_likelihood":
            return model.log_marginal_likelihood()
        # A model that was fitted to a data frame warns of points without its column names.
        given = at if hasattr(at, "columns") else points
        if quantity == "mean":
            return model.predict(given)
        return model.predict(given, return_std=quantity == "std", return_cov=quantity != "std")[1]

    # Its likelihood is the sum over all outputs, and not a value of any one of them.
    offered = ("mean", "std", "covariance", *["log_likelihood"] * (len(outputs) == 1))
    suspects: tuple[str, ...] = (causes.SCALED, causes.PLAIN_POWER)
    if model.X_train_.dtype == numpy.float32:
        suspects += (causes.BINARY32,)
    title = _title(model, "scikit-learn", ["predict", "log_marginal_likelihood"])
    stale = _stale_likelihood(model) if "log_likelihood" in offered else {}
    return ModelReading(title, problems, offered, ask, suspects, stale)


def _from_scipy(model: Any, at: Any) -> ModelReading:
    nodes = _exact_rows(model.y, "a coordinate")
    if model.neighbors is not None and model.neighbors < len(nodes):
        raise _refuse(f"neighbors={model.neighbors}", "each point then has a model of its own")
    if model.kernel not in (*_POLYHARMONIC, *_OF_EPSILON):
        raise _refuse(f"the kernel {model.kernel}", "it has no exact translation")
    smoothing = numpy.asarray(model.smoothing)
    if (smoothing < 0).any():
        raise _refuse("a negative smoothing", "it is no variance of noise")
    points, eps = _points(at, len(nodes[0])), abs(exact(model.epsilon, "epsilon"))
    if eps == 0:
        raise _refuse("epsilon=0", "the kernel is then constant")
    places = _exact_rows(points, "a point")
    if model.kernel in _POLYHARMONIC:
        # These have no width, so ε scales the coordinates. The tail's space stays the same.
        kernel = kernels.polyharmonic(k=_POLYHARMONIC[model.kernel])
        nodes, places = ([tuple(eps * t for t in x) for x in rows] for rows in (nodes, places))
    else:
        kernel = getattr(kernels, model.kernel)(eps=eps)
    degree = int(numpy.asarray(model.powers).sum(axis=1).max(initial=-1))
    options = {"kernel": kernel, "nugget": smoothing.tolist(), "degree": degree}
    # Complex values are held as two columns each, the real and the imaginary part.
    outputs = _exact_rows(numpy.asarray(model.d).T, "a value")
    _require_interpolator_unchanged(model, degree)
    problems = [ModelAtPoints(*_model(nodes, values, **options), places) for values in outputs]

    def ask(_: str) -> Any:
        return numpy.ascontiguousarray(model(points)).reshape(len(points), -1).view(float)

    return ModelReading(f"scipy {version('scipy')}", problems, ("mean",), ask, (causes.SCALED,))


def read_model(model: Any, at: Any) -> ModelReading:
    """The model's problems at these points. InputError for what has no exact translation."""
    for base in type(model).__mro__:
        library = base.__module__.partition(".")[0], base.__name__
        if library == ("sklearn", "GaussianProcessRegressor"):
            _require_inherited(model, base, _REGRESSOR_METHODS)
            return _from_sklearn(model, at)
        if library == ("scipy", "RBFInterpolator"):
            _require_inherited(model, base, ["__call__"])
            return _from_scipy(model, at)
    if hasattr(model, "steps"):
        raise _refuse("a Pipeline", "give its last step, and the points after the earlier steps")
    if hasattr(model, "best_estimator_"):
        raise _refuse(type(model).__name__, "give its best_estimator_")
    raise _refuse(
        f"the class {model.__name__}" if isinstance(model, type) else f"a {type(model).__name__}",
        "give a fitted GaussianProcessRegressor of scikit-learn or an RBFInterpolator of SciPy, "
        "or write the answers to a file for `fekete-ref validate answers`",
    )
