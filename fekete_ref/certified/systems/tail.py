"""A tail: functions that the interpolant reproduces, beside the kernel's translates.

The anchors are as many nodes as the tail has functions, and determine a member of the tail.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from flint import arb_mat

from fekete_ref.certified.arithmetic.precision import current_length, series_length
from fekete_ref.certified.functionals.base import EntryRows, Functionals, Functions
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.places import Direction, Place, moved
from fekete_ref.certified.kernels.scalars import Scalar, as_series
from fekete_ref.certified.suprema.taylor import coefficients


@dataclass(frozen=True)
class Tail:
    """The tail's functions, and the positions of its anchors among the nodes.

    `rows` applies functionals to the functions, and may know more of them than their values.
    """

    functions: Functions
    anchors: Sequence[int]
    rows: Callable[[Functionals], EntryRows]

    def of(self, at: Functionals) -> arb_mat:
        """A row for each functional, and a column for each function."""
        return arb_mat(self.rows(at))


def basis_tail(kernel: KernelFunction, count: int) -> Tail:
    """The first functions of the kernel's basis, as many as nodes. That gives s_f^φ (3.1)."""

    def functions(x: Place, step: Direction) -> list[Scalar]:
        with series_length(current_length() if step else 1):
            found = kernel.basis(as_series(moved(x, step)[0]), count)
            return [phi if step else coefficients(phi, 1)[0] for phi in found]

    return Tail(functions, range(count), lambda at: at.applied(functions))
