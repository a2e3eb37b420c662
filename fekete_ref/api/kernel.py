"""Kernels as users hold them, and the kernel that a call's arguments ask for."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from fekete_ref.api import inputs
from fekete_ref.balls.exact import Number
from fekete_ref.errors import InputError
from fekete_ref.io.expression import parse
from fekete_ref.kernels.base import BaseKernel
from fekete_ref.kernels.formula import FormulaKernel
from fekete_ref.kernels.radial import Gaussian


class AnyKernel:
    """A kernel. It pickles as the call that made it."""

    def __init__(self, function: BaseKernel, call: Callable[[], "AnyKernel"]) -> None:
        vars(self).update(_function=function, _call=call)

    _function: BaseKernel
    _call: Callable[[], "AnyKernel"]

    def __reduce__(self) -> tuple[Any, ...]:
        return self._call, ()


@dataclass(frozen=True)
class Kernel(AnyKernel):
    """K(x, y) = Σ φ_k(x) φ_k(y) on an interval, given by formulas.

    `formula` is in x and y. `basis` is one formula in x and k = 0, 1, …, or a list of formulas in
    x. That K is positive definite and the basis orthonormal is your claim, and is not proved.

    >>> import fekete_ref as fr
    >>> szego = fr.Kernel("1/(1 - x*y)", basis="x^k")
    >>> nodes = fr.points(4, kernel=szego, interval=("-1/2", "1/2"), digits=10)
    >>> nodes[2], nodes.optimum
    (Ball(0.2236067977 +/- 5e-11), 'local')
    """

    formula: str
    basis: str | Sequence[str] = ()

    def __post_init__(self) -> None:
        tree = parse(self.formula, ["x", "y"])
        if inputs.is_list(self.basis):
            object.__setattr__(self, "basis", tuple(self.basis))
            function = FormulaKernel(tree, tuple(parse(text, ["x"]) for text in self.basis))
        else:
            function = FormulaKernel(tree, parse(str(self.basis), ["x", "k"]))
        super().__init__(function, partial(Kernel, self.formula, self.basis))

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Only release 1.0.0 pickled a state."""
        vars(self).update(vars(Kernel(state["formula"], state["basis"])))


def function_of(kernel: AnyKernel) -> BaseKernel:
    """The function behind a user's kernel."""
    return kernel._function


def chosen_kernel(eps: Number, lengthscale: Number, gamma: Number, kernel: Any) -> AnyKernel:
    """The Gaussian of the one width that is given, or else `kernel`."""
    if kernel is None:
        name, numbers = inputs.width(eps, lengthscale, gamma)
        call = partial(chosen_kernel, eps, lengthscale, gamma, None)
        return AnyKernel(Gaussian(**{name: numbers}), call)
    if any(width is not None for width in (eps, lengthscale, gamma)):
        raise InputError("a kernel brings its own width: give no eps, lengthscale or gamma with it")
    if not isinstance(kernel, AnyKernel):
        raise InputError('kernel must be a Kernel, such as Kernel("1/(1 - x*y)", "x^k")')
    return kernel


def gammas_of(kernel: AnyKernel, dimension: int) -> list[Any] | None:
    """ε² for each axis if the kernel is one Gaussian, to which the paper's Section 4 applies."""
    function = function_of(kernel)
    if not isinstance(function, Gaussian):
        return None
    return inputs.per_axis(function.weights, dimension, "the kernel's width")
