"""The project's own quantities, at the approximate Fekete points on [−1, 1], as constants."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import cast

from flint import fmpq

from fekete_ref.api.points import points
from fekete_ref.api.quantities import lebesgue_constant, power_maximum
from fekete_ref.balls.exact import exact_text, whole_number
from fekete_ref.balls.formula import Formula
from fekete_ref.balls.functions import MaybeUndefined, Undefined
from fekete_ref.balls.precision import current_bits
from fekete_ref.balls.reals import Real
from fekete_ref.balls.result import Ball
from fekete_ref.errors import InputError
from fekete_ref.verification.prover.algebra import exact_value
from fekete_ref.verification.prover.budget import check_time
from fekete_ref.verification.prover.forms import number

# The clock cannot interrupt one evaluation, so these limits keep each short.
MOST_NODES = 100
LARGEST_EPS = 10
MOST_DIGITS = 100


def _lebesgue(kind: str) -> Callable[[int, fmpq, int], Ball]:
    return lambda n, eps, digits: (
        lebesgue_constant(points(n, eps=eps), kind=kind, digits=digits).maximum
    )


QUANTITIES: dict[str, Callable[[int, fmpq, int], Ball]] = {
    "power_max": lambda n, eps, digits: power_maximum(points(n, eps=eps), digits=digits).maximum,
    "lebesgue": _lebesgue("basis"),
    "lebesgue_polynomial": _lebesgue("polynomial"),
    "energy": lambda n, eps, digits: cast(Ball, points(n, eps=eps, digits=digits).energy),
}


@lru_cache(maxsize=4096)
def _ball(kind: str, n: int, eps: fmpq, digits: int) -> Ball:
    check_time()
    return QUANTITIES[kind](n, eps, digits)


@dataclass(frozen=True)
class _Quantity:
    kind: str
    n: int
    eps: fmpq

    def __call__(self) -> Real:
        # Whole multiples of 20 digits, so that nearby precisions share a result.
        digits = min(20 * max(1, current_bits() // 128), MOST_DIGITS)
        return _ball(self.kind, self.n, self.eps, digits).to_arb()


def _argument(formula: Formula, kind: str) -> fmpq | None:
    try:
        formula.at({})  # Simplifying would cancel an undefined term, as in 0*log(-1).
    except (MaybeUndefined, Undefined) as failure:
        raise InputError(f"an argument of {kind} is or may be undefined ({failure})") from None
    return exact_value(formula)


def resolved(part: Formula) -> Formula:
    """A constant in place of a quantity whose arguments are known."""
    if part.kind not in QUANTITIES or part.variables():
        return part
    nested = any(inner.kind == "given" for inner in part.parts())
    count, eps = (None if nested else _argument(argument, part.kind) for argument in part.arguments)
    if count is None or eps is None:
        raise InputError(f"the arguments of {part.kind} must be rational numbers")
    n = whole_number(exact_text(count), f"n in {part.kind}(n, eps)", 1, MOST_NODES)
    if not 0 <= eps <= LARGEST_EPS:
        raise InputError(f"eps in {part.kind}(n, eps) must lie between 0 and {LARGEST_EPS}")
    # A single cardinal function peaks at its node. For eps ≤ 1/2, two points are the two ends.
    if part.kind == "lebesgue" and n == 1 and eps > 0:
        return number(1)
    if part.kind == "lebesgue_polynomial" and (n == 1 or (n == 2 and 2 * eps <= 1)):
        return number(1)
    name = f"{part.kind}({n}, {eps})"
    return replace(
        part, kind="given", arguments=(), name=name, enclose=_Quantity(part.kind, n, eps)
    )
