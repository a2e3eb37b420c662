"""A kernel's numbers as users give them: rationals, or constant expressions such as "2*pi"."""

from collections.abc import Callable
from typing import Any

from flint import fmpq

from fekete_ref import limits
from fekete_ref.api.arguments import inputs
from fekete_ref.certified.arithmetic.exact import abbreviated, exact
from fekete_ref.certified.arithmetic.precision import Imprecise, precision, refine
from fekete_ref.certified.arithmetic.reals import bounds
from fekete_ref.certified.formulas.constants import ConstantExpression, number_text
from fekete_ref.certified.formulas.formula import Formula
from fekete_ref.certified.formulas.parser import parse
from fekete_ref.certified.formulas.partial import Undefined
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.with_constants import DECIDING_BITS, WithConstants
from fekete_ref.errors import InputError

KernelNumber = fmpq | ConstantExpression
Rounding = Callable[[fmpq], fmpq]


def of_formula(formula: Formula, name: str) -> KernelNumber:
    """The number that a formula without variables stands for."""
    if formula.number is not None:
        return formula.number
    constant = ConstantExpression(formula)
    try:
        with precision(DECIDING_BITS):
            size = abs(constant.enclosure()).log_base(10)
    except Undefined as failure:
        raise InputError(f"{name} is undefined ({failure})") from None
    except Imprecise:
        raise InputError(
            f"{name}, {abbreviated(str(constant))}, may be 0 or undefined: write it more simply"
        ) from None
    if abs(size) > limits.EXPONENT:
        raise InputError(f"the exponent of {name} is past the limit of {limits.EXPONENT}")
    return constant


def any_number(given: Any, name: str) -> KernelNumber:
    """A number of any sign. Text may be a constant expression."""
    if isinstance(given, ConstantExpression):
        return given
    try:
        return exact(given, name)
    except InputError as not_a_number:
        try:
            formula = parse(given, ())
        except InputError:
            raise not_a_number from None
    return of_formula(formula, name)


def positive_number(given: Any, name: str, or_zero: bool = False) -> KernelNumber:
    """A number above 0, or with `or_zero` not below it."""
    if isinstance(number := any_number(given, name), fmpq):
        return inputs.positive(number, name, or_zero)
    with precision(DECIDING_BITS):
        if not number.enclosure() > 0:
            raise InputError(f"{name} must be positive, not {abbreviated(str(number))}")
    return number


def require_at_most(number: KernelNumber, most: int, name: str) -> None:
    """Raises InputError unless the number is proved not to exceed a limit."""
    with precision(DECIDING_BITS):
        value = number if isinstance(number, fmpq) else number.enclosure()
    if not value <= most:
        raise InputError(f"{name} {'is' if value > most else 'may be'} past the limit of {most}")


def matrix_of(given: Any, name: str) -> tuple[tuple[KernelNumber, ...], ...]:
    """The rows of a matrix."""
    rows = inputs.listed(given, limits.DIMENSION)
    if not (rows and all(map(inputs.is_list, rows))):
        raise InputError(f"{name} must be a list of rows, such as [[2, 1], [1, 3]]")
    rows = [inputs.listed(row, limits.DIMENSION) for row in rows]
    if not rows[0] or any(len(row) != len(rows[0]) for row in rows):
        raise InputError(f"the rows of {name} must have one length, of at least 1")
    return tuple(tuple(any_number(x, f"an entry of {name}") for x in row) for row in rows)


def rounded_number(number: KernelNumber, rounding: Rounding) -> fmpq:
    """What a monotone rounding makes of the number itself, and not of an approximation."""
    if isinstance(number, fmpq):
        return rounding(number)

    def attempt() -> fmpq:
        low, high = map(rounding, bounds(number.enclosure()))
        if low != high:
            raise Imprecise(f"{number} lies too near the middle of two doubles to be rounded")
        return low

    return refine(attempt, DECIDING_BITS)


def as_given(value: Any) -> Any:
    """Numbers, or nested tuples of them, with text for each expression. So a pickle holds them."""
    if isinstance(value, tuple):
        return tuple(map(as_given, value))
    return number_text(value) if isinstance(value, ConstantExpression) else value


def evaluable(kernel: KernelFunction) -> KernelFunction:
    """The kernel, with the wrapper that encloses its constant expressions if it has any."""
    values: list[object] = [parameter.value for parameter in kernel.parameters()]
    has_constants = any(isinstance(value, ConstantExpression) for value in values)
    return WithConstants(kernel) if has_constants else kernel
