"""The kernel, the tail and the derivative that a call's arguments ask for."""

import operator
from functools import partial
from typing import Any, cast

from flint import fmpq

from fekete_ref import kernel as named_kernels
from fekete_ref import limits
from fekete_ref.api.arguments import inputs
from fekete_ref.api.arguments.kernel_numbers import Rounding, of_formula, rounded_number
from fekete_ref.api.arguments.named import NAMED
from fekete_ref.api.results.kernel import (
    KernelExpression,
    formula_as_kernel,
    function_of,
    number_as_kernel,
)
from fekete_ref.certified.arithmetic.exact import Number, Numbers, abbreviated, whole_number
from fekete_ref.certified.formulas.formula import Formula, number
from fekete_ref.certified.formulas.parser import AS_TEXT, BY_KEYWORD, UnknownName, parse
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.radial import Gaussian
from fekete_ref.errors import InputError, input_name, width_names

_OPERATIONS = {"+": operator.add, "*": operator.mul}
_FORMULA = "formula"


def _has_kernel(formula: Formula) -> bool:
    return any(part.kind in NAMED or part.kind == _FORMULA for part in formula.parts())


def _number(formula: Formula, name: str, rounding: Rounding | None) -> Any:
    """A number, or a row of them."""
    if _has_kernel(formula):
        raise InputError(f"{name} must be an exact number, such as 2, 0.5, 1/3 or 2*pi")
    if formula.kind == "list":
        return [_number(entry, name, rounding) for entry in formula.arguments]
    found = of_formula(formula, name)
    return found if rounding is None else rounded_number(found, rounding)


def _built(formula: Formula, rounding: Rounding | None) -> KernelExpression:
    kind, arguments = formula.kind, formula.arguments
    if not _has_kernel(formula):
        return number_as_kernel(_number(formula, "a number in a kernel", rounding))
    if kind == _FORMULA:
        return formula_as_kernel(formula.name)
    if kind in NAMED:
        given = {
            word.name: [_number(x, word.name, rounding) for x in word.arguments]
            for word in arguments
        }
        if len(given) < len(arguments):
            raise InputError(f"a keyword of {kind} is given twice")
        return NAMED[kind](**given)
    if kind in _OPERATIONS:
        return cast(KernelExpression, _OPERATIONS[kind](*(_built(x, rounding) for x in arguments)))
    if kind == "^":
        if arguments[1].number is None:
            raise InputError("the power of a kernel must be a whole number")
        return _built(arguments[0], rounding) ** arguments[1].number
    if kind == "/" and arguments[0].kind == "*":
        # A last factor 1/3 prints without brackets, as in gaussian(eps=1)*1/3.
        (kernel, top), bottom = arguments[0].arguments, arguments[1]
        if top.number is not None and bottom.number:
            return _built(kernel * number(top.number / bottom.number), rounding)
    raise InputError(
        "kernels are joined with +, * and whole powers only, since a difference, a quotient or a "
        "function of kernels need not be one; write a factor as in 1/2*gaussian(eps=1)"
    )


def _parsed(text: str, rounding: Rounding | None) -> KernelExpression:
    try:
        tree = parse(text, (), dict.fromkeys(NAMED, BY_KEYWORD) | {_FORMULA: AS_TEXT})
    except UnknownName as failure:
        raise InputError(
            f"{failure.fault} in the kernel, which is made of exact numbers and "
            f"{', '.join(NAMED)}. For nu=inf write gaussian. "
            "Write a formula of your own as in formula(exp(-r)), or in Python as fekete_ref.Kernel"
        ) from None
    kernel = _built(tree, rounding)
    return KernelExpression(function_of(kernel), partial(str, str(kernel)))  # It pickles as text.


def chosen_kernel(
    eps: Numbers | None,
    lengthscale: Numbers | None,
    gamma: Numbers | None,
    kernel: Any,
    rounding: Rounding | None = None,
) -> KernelExpression:
    """The Gaussian of the one width that is given, or else `kernel`, which may be an expression.

    `rounding` is applied to each number of an expression, apart from those in a formula(…).
    """
    if kernel is None:
        name, numbers = inputs.width(eps, lengthscale, gamma)
        if all(numbers):
            return named_kernels.gaussian(**{name: numbers})
        # At ε = 0 it is no kernel, yet it has Fekete points.
        return KernelExpression(
            Gaussian(**{name: numbers}), partial(chosen_kernel, eps, lengthscale, gamma, None)
        )
    if any(width is not None for width in (eps, lengthscale, gamma)):
        raise InputError(f"a kernel brings its own width: give no {width_names('or')} with it")
    if isinstance(kernel, str):
        return _parsed(kernel, rounding)
    if not isinstance(kernel, KernelExpression):
        raise InputError(
            'kernel must be an expression such as "matern(nu=3/2, lengthscale=1)", an object from '
            f'fekete_ref.kernel, or a Kernel("1/(1 - x*y)"), not {abbreviated(kernel)}'
        )
    return kernel


def is_gaussian(kernel: KernelExpression) -> bool:
    """Whether the kernel is one Gaussian, to which the paper's Section 4 applies."""
    return isinstance(function_of(kernel), Gaussian)


def gammas_of(kernel: KernelExpression, dimension: int) -> list[fmpq] | None:
    """ε² for each axis of one Gaussian, and None for another kernel that fits the dimension."""
    function = function_of(kernel)
    if not isinstance(function, Gaussian):
        function.require_dimension(dimension)
        return None
    return inputs.per_axis(cast(list[fmpq], function.weights), dimension, "the kernel's width")


def require_usable(kernel: KernelExpression, dimension: int) -> None:
    """Raises InputError unless the kernel can interpolate in this dimension."""
    if 0 in (gammas_of(kernel, dimension) or ()):
        raise InputError("at eps = 0 the kernel is constant and interpolates nothing")


def described_kernel(kernel: KernelExpression, dimension: int) -> dict[str, Any]:
    """The keys of `problem` for a kernel. InputError if it cannot interpolate in this dimension."""
    require_usable(kernel, dimension)
    if (gammas := gammas_of(kernel, dimension)) is None:
        return {"kernel": str(function_of(kernel))}
    return inputs.describe_width(gammas)


def checked_degree(kernel: KernelFunction, degree: Number | None) -> int:
    """The degree of the tail: the one that is given, or else the least that the kernel needs."""
    found = (
        kernel.least_degree
        if degree is None
        else whole_number(degree, input_name("degree"), -1, limits.DEGREE)
    )
    if found < kernel.least_degree:
        raise InputError(
            f"{input_name('degree')} {found} is too low for {kernel}, which is positive definite "
            f"only with a tail of degree {kernel.least_degree} or more"
        )
    return found
