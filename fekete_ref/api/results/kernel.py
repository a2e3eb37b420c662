"""Kernels as users hold them."""

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, cast

from flint import fmpq

from fekete_ref import limits
from fekete_ref.api.arguments import inputs
from fekete_ref.api.arguments.kernel_numbers import (
    KernelNumber,
    as_given,
    evaluable,
    positive_number,
)
from fekete_ref.certified.arithmetic.exact import Number, whole_number
from fekete_ref.certified.formulas.parser import parse
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.combinations import Constant, Power, Product, Sum
from fekete_ref.certified.kernels.formula import COORDINATE, FormulaKernel


class KernelExpression:
    """A kernel. `+` and `*` join it with another or with a positive number; `**` takes a power."""

    _function: KernelFunction
    _call: Callable[[], "KernelExpression | str"]
    __array_ufunc__ = None  # So that NumPy's numbers leave a product to us.

    def __init__(
        self, function: KernelFunction, call: Callable[[], "KernelExpression | str"]
    ) -> None:
        vars(self).update(_function=function, _call=call)

    def __add__(self, other: "KernelExpression | Number") -> "KernelExpression":
        return _joined(Sum, operator.add, self, other)

    def __radd__(self, other: Number) -> "KernelExpression":
        if isinstance(other, int) and other == 0:  # `sum` starts with it.
            return self
        return _joined(Sum, operator.add, other, self)

    def __mul__(self, other: "KernelExpression | Number") -> "KernelExpression":
        return _joined(Product, operator.mul, self, other)

    def __rmul__(self, other: Number) -> "KernelExpression":
        return _joined(Product, operator.mul, other, self)

    def __pow__(self, exponent: Number) -> "KernelExpression":
        power = whole_number(exponent, "the power of a kernel", 1, limits.DEGREE)
        return KernelExpression(Power((self._function,), power), partial(operator.pow, self, power))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, KernelExpression) and self._function == other._function

    def __hash__(self) -> int:
        return hash(self._function)

    def __repr__(self) -> str:
        return str(self._function)

    def __reduce__(self) -> tuple[Any, ...]:
        """A kernel pickles as the call that made it."""
        return self._call, ()


def number_as_kernel(number: Number | KernelNumber) -> KernelExpression:
    """The constant kernel."""
    value = positive_number(number, "a number in a kernel")
    constant = evaluable(Constant(cast(fmpq, value)))
    return KernelExpression(constant, partial(number_as_kernel, as_given(value)))


def _joined(
    kind: type[Sum | Product], operation: Callable[..., Any], *operands: Any
) -> KernelExpression:
    kernels = [x if isinstance(x, KernelExpression) else number_as_kernel(x) for x in operands]
    parts = tuple(map(function_of, kernels))
    flat = tuple(
        inner for part in parts for inner in (part.parts if isinstance(part, kind) else [part])
    )
    return KernelExpression(kind(flat), partial(operation, *operands))


@dataclass(frozen=True)
class Kernel(KernelExpression):
    """Your own kernel, as a formula in the distance r, in x and y, or in x1, y1, x2, y2, …

    On a line, `basis` gives K(x, y) = Σ φ_k(x) φ_k(y): one formula in x and k = 0, 1, …, or a list
    of formulas in x.

    That K is positive definite and the basis orthonormal is your claim, and is not proved.

    >>> import fekete_ref as fr
    >>> szego = fr.Kernel("1/(1 - x*y)", basis="x^k")
    >>> nodes = fr.points(4, kernel=szego, interval=("-1/2", "1/2"), digits=10)
    >>> nodes[2], nodes.optimum
    (Ball(0.2236067977 +/- 5e-11), 'local')
    """

    formula: str
    basis: str | Sequence[str] = ()

    def __post_init__(self) -> None:
        found = COORDINATE.finditer(self.formula) if isinstance(self.formula, str) else ()
        tree = parse(self.formula, dict.fromkeys(["x", "y", "r", *(name[0] for name in found)]))
        if inputs.is_list(self.basis):
            object.__setattr__(self, "basis", tuple(self.basis))
            function = FormulaKernel(
                self.formula, tree, tuple(parse(text, ["x"]) for text in self.basis)
            )
        else:
            function = FormulaKernel(self.formula, tree, parse(str(self.basis), ["x", "k"]))
        super().__init__(function, partial(Kernel, self.formula, self.basis))

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Only release 1.0.0 pickled a state."""
        vars(self).update(vars(Kernel(state["formula"], state["basis"])))


Kernel.__module__ = "fekete_ref"  # The name by which a pickle finds it.


def formula_as_kernel(formula: str) -> KernelExpression:
    """What formula(…) stands for in an expression. It prints so, and can be read back."""
    function = cast(FormulaKernel, function_of(Kernel(formula)))
    text = f"formula({formula})"
    return KernelExpression(replace(function, text=text), partial(str, text))


def function_of(kernel: KernelExpression) -> KernelFunction:
    """The function behind a user's kernel."""
    return kernel._function
