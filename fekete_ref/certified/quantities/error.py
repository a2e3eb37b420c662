"""The interpolation error |f − s_f| of a given function: its values, and its maximum."""

from collections.abc import Sequence
from functools import partial
from typing import cast

from flint import fmpq

from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.arithmetic.rounding import to_ball
from fekete_ref.certified.formulas.degree import polynomial_degree
from fekete_ref.certified.formulas.domain import require_defined
from fekete_ref.certified.formulas.formula import Formula
from fekete_ref.certified.formulas.parser import parse
from fekete_ref.certified.formulas.samples import sample
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.functionals.base import Functionals
from fekete_ref.certified.kernels.places import Point
from fekete_ref.certified.quantities.curves.error import error_curve, error_scale
from fekete_ref.certified.quantities.maximum import (
    Maximum,
    maximum_of,
    require_continuous,
    values_of,
)
from fekete_ref.certified.systems.fit import Data, Fit
from fekete_ref.certified.systems.model import Model
from fekete_ref.certified.systems.refiner import Fitting


def paper_function(m: int, gamma: fmpq) -> Formula:
    """The paper's test function x^m·exp(x − γx²) (5.2)."""
    return parse("x^m * exp(x - g*x^2)", ["x", "m", "g"]).with_numbers({"m": fmpq(m), "g": gamma})


def error_values(model: Model, f: Formula, points: Sequence[Point], digits: int) -> list[Ball]:
    """|f − s_f| at each point. For the kind "basis" the model must lie on one interval."""
    if model.dimension > 1 or not model.follows_from_axes:
        refiner = Fitting(model, Data(f), digits)
        return refiner.in_batches(AtPlaces(points), partial(_errors, f, digits))
    (axis,) = model.axes
    return values_of(
        [axis],
        lambda *_: error_curve(axis, f, model.kind),
        points,
        digits,
        scale=lambda _: error_scale(axis, f),
    )


def _errors(f: Formula, digits: int, fit: Fit, at: Functionals) -> list[Ball]:
    means = fit.mean(at)  # Even where it is not needed, this proves that the interpolant exists.
    reproduced, found = polynomial_degree(f) <= fit.model.degree, []
    for x, node, mean in zip(
        at.require_points("an error"), fit.system.positions(at), means, strict=True
    ):
        error = fmpq(0) if reproduced or node is not None else cast(Real, abs(sample(f, x) - mean))
        found.append(to_ball(error, digits, fit.scale))
    return found


def largest_error(model: Model, f: Formula, grid: int | None, digits: int) -> Maximum:
    """The maximum of |f − s_f|, for a model on one interval."""
    (axis,) = model.axes
    require_continuous(model.kernel)
    model.require_unique()
    require_defined(f, "x", axis.a, axis.b)
    curve = partial(error_curve, function=f, kind=model.kind, degree=model.degree)
    return maximum_of([axis], curve, digits, grid, scale=lambda: error_scale(axis, f))
