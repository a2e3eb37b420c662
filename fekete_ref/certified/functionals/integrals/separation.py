"""A kernel as a sum of products of kernels on single axes. Any other kernel is refused."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import product
from typing import NoReturn

from flint import fmpq

from fekete_ref.certified.kernels.base import KernelFunction, NoKernel
from fekete_ref.certified.kernels.combinations import Constant, Power, Product, Sum
from fekete_ref.certified.kernels.discrete import Delta
from fekete_ref.certified.kernels.named import each_axis
from fekete_ref.certified.kernels.nonradial import Cosine, Dot, Periodic
from fekete_ref.certified.kernels.projected import Projected
from fekete_ref.certified.kernels.radial import (
    Gaussian,
    InverseMultiquadric,
    InverseQuadratic,
    Multiquadric,
    RationalQuadratic,
)
from fekete_ref.certified.kernels.rough import (
    Exponential,
    Matern,
    Polyharmonic,
    Spherical,
    Stable,
    Wendland,
)
from fekete_ref.certified.kernels.scalars import Scalar
from fekete_ref.certified.kernels.with_constants import WithConstants
from fekete_ref.errors import InputError, worded
from fekete_ref.progress import check_time

MOST_PRODUCTS = 2000
# The kernels that `StationaryLine` has a bound for, apart from those that split into their axes.
_ON_A_LINE = (
    Cosine,
    Exponential,
    InverseMultiquadric,
    InverseQuadratic,
    Matern,
    Multiquadric,
    Polyharmonic,
    RationalQuadratic,
    Spherical,
    Stable,
    Wendland,
)


def refuse(what: str, reason: str) -> NoReturn:
    """Raises the InputError for something that cannot be integrated."""
    average = worded(python="functional.average", command="--average")
    raise InputError(
        f"{what} has no certified integral or expectation: {reason}. "
        f"Take an average over points instead, with {average}"
    )


@dataclass(frozen=True)
class AxisFactor:
    """On one axis, a stationary kernel of x − y, or x·y if there is no `kernel`."""

    axis: int
    kernel: KernelFunction | None = None


@dataclass(frozen=True)
class Separable:
    """A number times some factors."""

    number: Scalar
    factors: tuple[AxisFactor, ...] = ()


def _on_axes(axes: Sequence[int], lines: Iterable[KernelFunction]) -> list[Separable]:
    return [Separable(fmpq(1), tuple(map(AxisFactor, axes, lines)))]


def _multiplied(first: list[Separable], second: list[Separable]) -> list[Separable]:
    """The product of two sums. Terms with the same factors are gathered."""
    found: dict[tuple[int, ...], Separable] = {}
    for a, b in product(first, second):
        check_time()
        factors, number = a.factors + b.factors, a.number * b.number
        key = tuple(sorted(map(id, factors)))  # Power series cannot be hashed.
        found[key] = Separable(found[key].number + number if key in found else number, factors)
        if len(found) > MOST_PRODUCTS:
            refuse("the kernel", f"written out, it has more than {MOST_PRODUCTS} terms")
    return list(found.values())


def _leaf(kernel: KernelFunction, axes: Sequence[int]) -> list[Separable] | None:
    match kernel:
        case Constant():
            return [Separable(kernel.value)]
        case Delta():
            return []  # It is 0 almost everywhere, and each measure has a density.
        case Dot():
            return [Separable(kernel.offset), *(Separable(fmpq(1), (AxisFactor(k),)) for k in axes)]
        case Gaussian():
            return _on_axes(axes, kernel.along_axes(len(axes)))
        case Periodic():
            periods, lengths = (
                each_axis(x, len(axes)) for x in (kernel.period, kernel.lengthscale)
            )
            pairs = zip(periods, lengths, strict=True)
            return _on_axes(
                axes, (replace(kernel, period=(p,), lengthscale=(x,)) for p, x in pairs)
            )
    return _on_axes(axes, [kernel]) if type(kernel) in _ON_A_LINE and len(axes) == 1 else None


def separated(kernel: KernelFunction, axes: Sequence[int]) -> list[Separable]:
    """The terms whose sum is, almost everywhere, the kernel of the coordinates `axes`."""
    match kernel:
        case NoKernel():
            kernel.refuse()
        case WithConstants():
            return separated(kernel.in_balls(), axes)
        case Projected():
            return separated(kernel.kernel, kernel.own(axes))
        case Sum():
            return [term for part in kernel.parts for term in separated(part, axes)]
        case Product():
            return reduce(_multiplied, [separated(part, axes) for part in kernel.parts])
        case Power():
            return reduce(_multiplied, [separated(kernel.parts[0], axes)] * kernel.exponent)
    if (found := _leaf(kernel, axes)) is not None:
        return found
    if type(kernel) in _ON_A_LINE:
        reason = f"on {len(axes)} axes it is no product of kernels on single axes"
    else:
        reason = "formulas, tasks, angles, transforms and the sphere are not integrated"
    refuse(f"the kernel {kernel}", reason)
