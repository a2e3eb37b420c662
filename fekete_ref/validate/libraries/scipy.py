"""SciPy's RBFInterpolator."""

import math
import warnings
from contextlib import suppress
from typing import Any

import numpy

from fekete_ref import kernel as kernels
from fekete_ref.certified.arithmetic.exact import exact
from fekete_ref.certified.error_analysis.true_answers import ModelAtPoints
from fekete_ref.validate.case import Array, Case
from fekete_ref.validate.causes.habits import SCALED
from fekete_ref.validate.libraries.base import Library, LibraryResults, ModelReader, ModelReading
from fekete_ref.validate.libraries.reading import (
    exact_model,
    exact_rows,
    points_of,
    refusal,
    title_of,
)
from fekete_ref.validate.libraries.spelling import asks_for, lebesgue_of, offered, one_length
from fekete_ref.validate.libraries.unchanged import changed, fitting_again, is_rounding_error

_POLYHARMONIC = {"linear": 1, "thin_plate_spline": 2, "cubic": 3, "quintic": 5}
_OF_EPSILON = ("gaussian", "multiquadric", "inverse_multiquadric", "inverse_quadratic")


def solve(case: Case) -> LibraryResults:
    """Its default degree is at least 0, and its kernels have no factor."""
    from scipy.interpolate import RBFInterpolator

    names = {name: name for name in _OF_EPSILON}
    names |= {f"polyharmonic {k}": name for name, k in _POLYHARMONIC.items()}
    kernel, eps = offered(case, names, None), 1.0
    if case.kernel != "polyharmonic":
        length = one_length(case)
        eps = case.parameters.get("eps", math.sqrt(0.5) / length)

    def interpolated(values: Array) -> Any:
        settings = {"kernel": kernel, "epsilon": eps, "degree": case.degree}
        smoothing = case.nugget / case.variance
        return RBFInterpolator(case.nodes, values, smoothing=smoothing, **settings)(case.at)

    results = {"mean": interpolated(case.values)}
    if asks_for(case, "lebesgue"):
        results["lebesgue"] = lebesgue_of(case, interpolated)
    return results


def _require_unchanged(model: Any, degree: int) -> None:
    from scipy.interpolate import RBFInterpolator

    if model.neighbors is not None:  # It solves anew at each call, and stores no solution.
        return

    def residual(fit: Any) -> Any:
        fitted = numpy.ascontiguousarray(fit(fit.y)).reshape(len(fit.y), -1).view(float)
        return fitted + numpy.reshape(fit.smoothing, (-1, 1)) * fit._coeffs[: len(fit.y)] - fit.d

    candidates = "an array that it was given, of which it keeps no copy, or one of its attributes"
    with fitting_again(model, candidates), warnings.catch_warnings():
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
        raise changed(model, candidates)


def _read(model: Any, at: Any) -> ModelReading:
    nodes = exact_rows(model.y, "a coordinate")
    if model.neighbors is not None and model.neighbors < len(nodes):
        raise refusal(f"neighbors={model.neighbors}", "each point then has a model of its own")
    if model.kernel not in (*_POLYHARMONIC, *_OF_EPSILON):
        raise refusal(f"the kernel {model.kernel}", "it has no exact translation")
    smoothing = numpy.asarray(model.smoothing)
    if (smoothing < 0).any():
        raise refusal("a negative smoothing", "it is no variance of noise")
    points, eps = points_of(at, len(nodes[0])), abs(exact(model.epsilon, "epsilon"))
    if eps == 0:
        raise refusal("epsilon=0", "the kernel is then constant")
    places = exact_rows(points, "a point")
    if model.kernel in _POLYHARMONIC:
        # These have no width, so ε scales the coordinates. The tail's space stays the same.
        kernel = kernels.polyharmonic(k=_POLYHARMONIC[model.kernel])
        nodes, places = ([tuple(eps * t for t in x) for x in rows] for rows in (nodes, places))
    else:
        kernel = getattr(kernels, model.kernel)(eps=eps)
    degree = int(numpy.asarray(model.powers).sum(axis=1).max(initial=-1))
    options = {"kernel": kernel, "nugget": smoothing.tolist(), "degree": degree}
    # Complex values are held as two columns each, the real and the imaginary part.
    outputs = exact_rows(numpy.asarray(model.d).T, "a value")
    _require_unchanged(model, degree)
    asked = [ModelAtPoints(*exact_model(nodes, values, **options), places) for values in outputs]

    def ask(_: str) -> Any:
        return numpy.ascontiguousarray(model(points)).reshape(len(points), -1).view(float)

    return ModelReading(title_of(model, "scipy"), asked, ("mean",), ask, (SCALED,))


LIBRARY = Library(
    "scipy",
    oldest="1.10",
    solve=solve,
    suites=("interpolation", "regression", "rbf"),
    readers=(ModelReader("scipy", "RBFInterpolator", ("__call__",), _read),),
    extra="validate",
)
