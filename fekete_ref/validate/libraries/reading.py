"""The steps that reading any library's fitted model takes: docs/audit.md."""

from collections.abc import Collection, Sequence
from importlib.metadata import version
from typing import Any

import numpy
from flint import fmpq

from fekete_ref.api.interpolate import interpolate
from fekete_ref.api.results.interpolant import refiner_of
from fekete_ref.certified.arithmetic.exact import exact
from fekete_ref.certified.kernels.places import Point
from fekete_ref.certified.systems.fit import Data
from fekete_ref.certified.systems.model import Model
from fekete_ref.errors import InputError
from fekete_ref.validate.case import Array


def refusal(what: str, why: str) -> InputError:
    """The error for a model that has no exact translation."""
    return InputError(f"{what} cannot be audited: {why}")


def exact_rows(array: Any, name: str) -> list[Point]:
    """The exact values of a library's matrix. `name` is what a message calls an entry."""
    return [tuple(exact(t, name) for t in row) for row in numpy.asarray(array).tolist()]


def points_of(at: Any, dimension: int) -> Array:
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


def exact_model(
    nodes: Sequence[Point], values: Sequence[fmpq], **options: Any
) -> tuple[Model, Data]:
    """The model and the data that `interpolate` makes of these arguments."""
    fitting = refiner_of(interpolate(nodes, values, **options))
    return fitting.model, fitting.data


def title_of(model: Any, distribution: str, methods: Collection[str] = ()) -> str:
    """Who gives the answers: the library, unless a method was replaced on this very object."""
    if replaced := [name for name in methods if name in vars(model)]:
        return f"your own {' and '.join(replaced)}, in place of that of {distribution}"
    return f"{distribution} {version(distribution)}"
