"""A case's model in the terms that most libraries share. What one lacks is NotImplementedError."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy

from fekete_ref.validate.case import Array, Case


def _family(case: Case) -> str:
    """The kernel's name, with the number that selects it: `matern 1.5`, `polyharmonic 2`."""
    setting = case.parameters.get("nu", case.parameters.get("k"))
    return case.kernel if setting is None else f"{case.kernel} {setting:g}"


def offered(case: Case, kernels: Mapping[str, Any], degrees: tuple[int, ...] | None = (-1,)) -> Any:
    """The library's entry for the case's kernel, by its family or by its name."""
    if degrees is not None and case.degree not in degrees:
        raise NotImplementedError(
            f"a tail of degree {case.degree}" if case.degree >= 0 else "a model without a tail"
        )
    if (found := kernels.get(_family(case), kernels.get(case.kernel))) is None:
        raise NotImplementedError(f"the kernel {_family(case)}")
    return found


def length_of(case: Case) -> Any:
    """The length scale or the radius. The Gaussian of ε has the length scale 1/(√2 ε)."""
    given = case.parameters
    return (
        math.sqrt(0.5) / given["eps"]
        if "eps" in given
        else given.get("lengthscale", given.get("radius"))
    )


def one_length(case: Case) -> float:
    """`length_of`, for a library that has no width for each axis."""
    if numpy.ndim(length_of(case)):
        raise NotImplementedError("a width for each axis")
    return float(length_of(case))


def gradient_of(case: Case, of_kernel: Any, of_variance: Any, of_nugget: Any) -> list[Any]:
    """From derivatives by logarithms. That by log ε is minus that by the log length scale."""
    sign = -1 if "eps" in case.parameters else 1
    return [*(sign * numpy.ravel(of_kernel)), of_variance, *[of_nugget] * bool(case.nugget)]


def asks_for(case: Case, quantity: str) -> bool:
    """Whether the case's suite has this quantity."""
    return quantity in case._suite.quantities


def lebesgue_of(case: Case, interpolated: Callable[[Array], Any]) -> Any:
    """The Lebesgue function, from a library's means at `case.at` for several columns of values."""
    return abs(interpolated(numpy.eye(case.n))).sum(axis=1)
