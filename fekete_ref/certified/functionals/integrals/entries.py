"""A kernel between functionals that act axis by axis, of which one is a measure."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import product
from math import prod
from typing import cast

from flint import fmpq

from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.functionals.base import EntryRows
from fekete_ref.certified.functionals.integrals.gaussian import of_gaussian
from fekete_ref.certified.functionals.integrals.marginals import Marginal, differences
from fekete_ref.certified.functionals.integrals.separation import Separable, refuse, separated
from fekete_ref.certified.functionals.integrals.stationary import StationaryLine
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.derivatives import partial_derivative
from fekete_ref.certified.kernels.derived import ByParameters
from fekete_ref.certified.kernels.radial import Gaussian
from fekete_ref.certified.kernels.scalars import Scalar
from fekete_ref.progress import check_time

# A functional, as what it does along each axis.
Marginals = Sequence[Marginal]
# A kernel on a line, between two functionals there.
_AxisEntry = Callable[[Marginal, Marginal], Scalar]


def _axis_entry(term: Separable, axis: int) -> _AxisEntry:
    own = [factor.kernel for factor in term.factors if factor.axis == axis]
    lines = [kernel for kernel in own if kernel is not None]
    if not lines:
        return lambda first, second: first.moment(len(own)) * second.moment(len(own))
    if len(lines) < len(own):
        refuse("the kernel", f"on axis {axis + 1}, dot() multiplies a stationary kernel")
    line: Callable[[Marginal], Scalar]
    if all(isinstance(kernel, Gaussian) for kernel in lines):
        line = partial(of_gaussian, sum((cast(Gaussian, k).weights[0] for k in lines), fmpq(0)))
    else:
        line = StationaryLine(lines)
    return lambda first, second: line(differences(first, second))


def _flat(
    kernel: KernelFunction, rows: Sequence[Marginals], columns: Sequence[Marginals]
) -> list[Scalar]:
    """The entries, row after row. They are power series if the kernel's parameters are."""
    axes = range(len(rows[0]))
    terms = [
        (term.number, [_axis_entry(term, axis) for axis in axes])
        for term in separated(kernel, axes)
    ]
    found: list[Scalar] = []
    for row, column in product(rows, columns):
        check_time()
        products = (
            prod((entry(x, y) for entry, x, y in zip(on_axes, row, column, strict=True)), start=c)
            for c, on_axes in terms
        )
        found.append(sum(products, fmpq(0)))
    return found


def kernel_entries(
    kernel: KernelFunction, rows: Sequence[Marginals], columns: Sequence[Marginals]
) -> EntryRows:
    """λˣ μʸ K(x, y), for each measure λ of the rows and each functional μ of the columns."""
    if not (rows and columns):
        return [[] for _ in rows]
    if isinstance(kernel, ByParameters):
        separated(kernel.kernel, range(len(rows[0])))  # A refusal names the kernel as it was given.
        once_each = [1] * len(kernel.indices)
        flat = partial_derivative(once_each, lambda step: _flat(kernel.varied(step), rows, columns))
    else:
        flat = cast(list[Real], _flat(kernel, rows, columns))
    return [flat[k : k + len(columns)] for k in range(0, len(flat), len(columns))]
