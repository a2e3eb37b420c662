"""Certified quadrature on an interval, by Taylor models: docs/integrals.md, "Quadrature"."""

from collections.abc import Callable

from flint import arb, fmpq

from fekete_ref.certified.arithmetic.precision import Imprecise, current_bits
from fekete_ref.certified.arithmetic.reals import largest, power_of_two, total, zero_plus_minus
from fekete_ref.errors import UndecidedError
from fekete_ref.progress import check_time

# From low, high and a length: that many balls, of which the kth holds f⁽ᵏ⁾(t)/k! for each t in
# [low, high]. It raises Imprecise where they may not exist. A length of 1 needs no smoothness.
Integrand = Callable[[fmpq, fmpq, int], list[arb]]

# The budget: this many pieces are tried, and so many more for each bit of the precision.
MOST_PIECES, PIECES_PER_BIT = 20_000, 100
# Past this precision, an integrand without a finite enclosure is not put down to rounding.
_ENOUGH_BITS = 256
# These affect only speed and tightness.
_FIRST_SAMPLES = 16
_BITS_PER_ORDER, _SPARE_ORDERS = 3, 4


def _terms(integrand: Integrand, low: fmpq, high: fmpq, length: int) -> list[arb]:
    """The integrand's terms, which are NaN where it has none."""
    try:
        return integrand(low, high, length)
    except Imprecise:
        return [arb.nan()] * length


def _tolerance(integrand: Integrand, at: fmpq, width: fmpq) -> arb:
    """An error that is no worse than the rounding of a piece of this width. No proof uses it."""
    (value,) = _terms(integrand, at, at, 1)
    if not value.is_finite():
        return arb(0)
    return ((abs(value) * power_of_two(-current_bits()) + value.rad()) * width).abs_upper()


def taylor_integral(integrand: Integrand, low: fmpq, high: fmpq, most: int, tolerance: arb) -> arb:
    """The integral of the lowest model whose remainder is within the tolerance, or else NaN."""
    centre, radius = (low + high) / 2, arb((high - low) / 2)
    moments: list[arb] = []  # Those of |t|ᵏ on [−radius, radius].
    power = 2 * radius
    for order, term in enumerate(_terms(integrand, low, high, most + 1)):
        moments.append(power / (order + 1))
        power *= radius
        if order and (remainder := abs(term) * moments[order]) <= tolerance:
            at_centre = _terms(integrand, centre, centre, order)
            even = total(at_centre[k] * moments[k] for k in range(0, order, 2))
            return even + zero_plus_minus(remainder)
    return arb.nan()


def _unbounded(place: fmpq) -> ArithmeticError:
    reason = f"an integrand has no bound that can be proved near {arb(place).str(10, False)}"
    return Imprecise(reason) if current_bits() < _ENOUGH_BITS else UndecidedError(reason)


def integrate(integrand: Integrand, low: fmpq, high: fmpq) -> arb:
    """Encloses the integral from `low` to `high` > `low`.

    Pieces are halved until a model is good enough. At a kink none exists, so the pieces there
    shrink until their width times the range of the values is.
    """
    bits, step = current_bits(), (high - low) / _FIRST_SAMPLES
    samples = (low + step * k for k in range(_FIRST_SAMPLES + 1))
    tolerance = largest(_tolerance(integrand, t, step) for t in samples)
    found, pieces = arb(0), [(low, high, 0)]
    for _ in range(budget := MOST_PIECES + PIECES_PER_BIT * bits):
        check_time()
        left, right, depth = pieces.pop()
        centre, width = (left + right) / 2, right - left
        tolerance = tolerance.max(_tolerance(integrand, centre, width))
        part = _terms(integrand, left, right, 1)[0] * width
        if depth >= bits:
            if not part.is_finite():
                raise _unbounded(centre)
        elif not (part.is_finite() and part.rad() <= tolerance):
            most = (bits - depth) // _BITS_PER_ORDER + _SPARE_ORDERS
            part = taylor_integral(integrand, left, right, most, tolerance)
        if part.is_finite():
            found += part
        else:
            pieces += [(centre, right, depth + 1), (left, centre, depth + 1)]
        if not pieces:
            return found
    raise UndecidedError(
        f"an integral is undecided after {budget} pieces: its integrand is too wild"
    )
