"""Nodes that were asked for without a kernel. What needs one refuses them, and assumes none."""

from dataclasses import dataclass
from typing import Any, NoReturn

from fekete_ref.errors import InputError
from fekete_ref.nodes.axis import Axis

# The families whose nodes do not depend on a kernel.
KERNEL_FREE_FAMILIES = ("chebyshev", "lobatto", "equispaced", "custom")


def _refuse() -> NoReturn:
    raise InputError(
        "this quantity needs a kernel, and the nodes have none: "
        "make them with exactly one of eps, lengthscale and gamma"
    )


@dataclass(frozen=True)
class NoKernel:
    """The space of such nodes."""

    def kernel(self, x: Any, y: Any) -> NoReturn:
        _refuse()

    def kernel_series(self, x: Any, y: Any) -> NoReturn:
        _refuse()

    def basis(self, x: Any, count: int) -> NoReturn:
        _refuse()


class AxisWithoutKernel(Axis):
    """An axis whose space is `NoKernel`."""

    @property
    def gaussian(self) -> NoReturn:
        _refuse()

    def require_kernel(self) -> NoReturn:
        _refuse()

    def __reduce__(self) -> tuple[Any, ...]:
        return AxisWithoutKernel, super().__reduce__()[1]
