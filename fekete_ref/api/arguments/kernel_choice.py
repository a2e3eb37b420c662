"""The kernel, the tail and the derivative that a call's arguments ask for."""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any, cast

from flint import fmpq

from fekete_ref import kernel as named_kernels
from fekete_ref import limits
from fekete_ref.api.arguments import inputs
from fekete_ref.api.arguments.named import NAMED
from fekete_ref.api.results.kernel import KernelExpression, function_of, number_as_kernel
from fekete_ref.certified.arithmetic.exact import Number, Numbers, abbreviated, whole_number
from fekete_ref.certified.formulas.formula import Formula
from fekete_ref.certified.formulas.parser import BY_KEYWORD, UnknownName, parse
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.radial import Gaussian
from fekete_ref.certified.systems.model import Model
from fekete_ref.errors import InputError, input_name, width_names

Convert = Callable[[fmpq], fmpq]

_OPERATIONS = {"+": operator.add, "*": operator.mul}


def _number(formula: Formula, name: str) -> fmpq:
    if formula.number is None:
        raise InputError(f"{name} must be an exact number, such as 2, 0.5 or 1/3")
    return formula.number


def _built(formula: Formula, convert: Convert) -> KernelExpression:
    if formula.kind in NAMED:
        given = {
            word.name: [convert(_number(x, word.name)) for x in word.arguments]
            for word in formula.arguments
        }
        if len(given) < len(formula.arguments):
            raise InputError(f"a keyword of {formula.kind} is given twice")
        return NAMED[formula.kind](**given)
    if formula.kind in _OPERATIONS:
        return cast(
            KernelExpression,
            _OPERATIONS[formula.kind](*(_built(x, convert) for x in formula.arguments)),
        )
    if formula.kind == "^":
        return _built(formula.arguments[0], convert) ** _number(
            formula.arguments[1], "the power of a kernel"
        )
    if not any(part.kind in NAMED for part in formula.parts()):
        return number_as_kernel(convert(_number(formula, "a number in a kernel")))
    raise InputError(
        "kernels are joined with +, * and whole powers only, since a difference, a quotient or a "
        "function of kernels need not be one; write a factor as in 1/2*gaussian(eps=1)"
    )


def _parsed(text: str, convert: Convert) -> KernelExpression:
    try:
        kernel = _built(parse(text, (), dict.fromkeys(NAMED, BY_KEYWORD)), convert)
        return KernelExpression(
            function_of(kernel), partial(str, str(kernel))
        )  # It pickles as text.
    except UnknownName as failure:
        raise InputError(
            f"{failure.fault} in the kernel, which is made of exact numbers and "
            f"{', '.join(NAMED)}. For nu=inf write gaussian. "
            "A formula of your own goes through fekete_ref.Kernel, in Python"
        ) from None


def chosen_kernel(
    eps: Numbers | None,
    lengthscale: Numbers | None,
    gamma: Numbers | None,
    kernel: Any,
    convert: Convert = fmpq,
) -> KernelExpression:
    """The Gaussian of the one width that is given, or else `kernel`, which may be an expression.

    `convert` is applied to each number of an expression.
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
        return _parsed(kernel, convert)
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


def checked_orders(model: Model, derivative: Any) -> tuple[int, ...]:
    """The checked order of the derivative on each axis, or () for a value."""
    kernel, dimension = model.kernel, model.dimension
    given = [0] * dimension if derivative is None else inputs.listed(derivative, limits.DIMENSION)
    orders = tuple(
        whole_number(k, "an order of the derivative", 0, limits.DERIVATIVE) for k in given
    )
    if len(orders) != dimension:
        raise InputError(
            f"{input_name('derivative')} has {len(orders)} order(s), but the dimension is "
            f"{dimension}: give one for each axis, such as 1,0"
        )
    if sum(orders) > kernel.smoothness:
        most = f"up to order {kernel.smoothness}" if kernel.smoothness else "none"
        raise InputError(
            f"the kernel {kernel} is too rough for a derivative of order {sum(orders)}: "
            f"its functions have {most}"
        )
    if sum(orders) > limits.DERIVATIVE:
        raise InputError(f"the order of the derivative is past the limit of {limits.DERIVATIVE}")
    return orders if any(orders) else ()
