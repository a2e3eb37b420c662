"""The project's own quantities, at the approximate Fekete points on [−1, 1], in formulas."""

import math
from dataclasses import dataclass
from functools import lru_cache, partial

from flint import arb, fmpq

from fekete_ref.certified.arithmetic.exact import exact_text, whole_number
from fekete_ref.certified.arithmetic.precision import current_bits
from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.formulas.formula import Formula, number
from fekete_ref.certified.formulas.indexed import INDEXED, written_out
from fekete_ref.certified.formulas.intervals import Interval
from fekete_ref.certified.formulas.partial import MaybeUndefined, Undefined, require
from fekete_ref.certified.prover.algebra.identities import exact_value
from fekete_ref.certified.prover.boxes import Side
from fekete_ref.certified.prover.quantities.at_one_eps import QUANTITIES, to_digits
from fekete_ref.certified.prover.quantities.continuum import over_interval
from fekete_ref.errors import InputError
from fekete_ref.progress import check_time, work_limit

# These limits keep each step of an evaluation short.
MOST_NODES = 100
LARGEST_EPS = 10
MOST_DIGITS = 100


@lru_cache(maxsize=4096)
def _ball(kind: str, n: int, eps: fmpq, digits: int) -> Ball:
    check_time()
    # If the end of one rule's attempt cut it short, the next would have to start again.
    with work_limit(math.inf):
        return to_digits(kind, n, eps, digits)


def _value(kind: str, n: int, eps: fmpq) -> arb:
    # Whole multiples of 20 digits, so that nearby precisions share a result.
    return _ball(kind, n, eps, min(20 * max(1, current_bits() // 128), MOST_DIGITS)).to_arb()


@dataclass(frozen=True)
class _QuantityOfEps:
    """Encloses a quantity for each eps of an interval."""

    kind: str
    n: int

    def __call__(self, eps: Interval, known_defined: bool) -> Real:
        needs_kernel = self.kind in ("power_max", "lebesgue")
        inside = (eps.low > 0 if needs_kernel else eps.low >= 0) and eps.high <= LARGEST_EPS
        outside = (eps.high <= 0 if needs_kernel else eps.high < 0) or eps.low > LARGEST_EPS
        require(inside or known_defined, outside, f"an eps that {self.kind} does not take")
        side = Side.around(eps)
        low, high = max(fmpq(0), side.low.below), min(fmpq(LARGEST_EPS), side.high.above)
        if low == high:
            return _value(self.kind, self.n, low)
        return over_interval(self.kind, self.n, low, high, partial(_value, self.kind, self.n))


def _argument(formula: Formula, kind: str) -> fmpq | None:
    try:
        formula.at({})  # Simplifying would cancel an undefined term, as in 0*log(-1).
    except (MaybeUndefined, Undefined) as failure:
        raise InputError(f"an argument of {kind} is or may be undefined ({failure})") from None
    return exact_value(formula)


def resolved(part: Formula) -> Formula:
    """A quantity, or an indexed function, as a plain formula once its index is known."""
    if part.kind not in QUANTITIES or part.arguments[0].variables():
        plain = written_out(part)
        return part if plain is part else plain.rewritten(resolved)
    if any(inner.kind in ("given", *QUANTITIES) for x in part.arguments for inner in x.parts()):
        raise InputError(f"the arguments of {part.kind} cannot hold another such quantity")
    if any(inner.kind in INDEXED for inner in part.parts()):
        return part
    width, count = part.arguments[1], _argument(part.arguments[0], part.kind)
    if count is None:
        raise InputError(f"n in {part.kind}(n, eps) must be a whole number")
    n = whole_number(exact_text(count), f"n in {part.kind}(n, eps)", 1, MOST_NODES)
    if not width.variables() and (eps := _argument(width, part.kind)) is not None:
        if not 0 <= eps <= LARGEST_EPS:
            raise InputError(f"eps in {part.kind}(n, eps) must lie between 0 and {LARGEST_EPS}")
        # A single cardinal function peaks at its node. For eps ≤ 1/2, two points are the two ends.
        if part.kind == "lebesgue" and n == 1 and eps > 0:
            return number(1)
        if part.kind == "lebesgue_polynomial" and (n == 1 or (n == 2 and 2 * eps <= 1)):
            return number(1)
        width = number(eps)
    return Formula("given", (width,), name=f"{part.kind}_{n}", enclose=_QuantityOfEps(part.kind, n))
