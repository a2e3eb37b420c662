"""The gamma function on balls and on power series: docs/mathematics.md, "The gamma function".

FLINT 3.6's own enclosure misses values near the turning points, so this file asks FLINT for
exact points only, and no other file calls its gamma.
"""

from flint import arb, arb_series

from fekete_ref.certified.arithmetic.costly import in_time
from fekete_ref.certified.arithmetic.precision import current_length, series_length
from fekete_ref.certified.formulas.intervals import Interval
from fekete_ref.certified.suprema.taylor import NotSmooth, coefficients, composed, variable

_BELOW_LOG_GAMMA = -0.125  # The least value of log Γ is −0.1214….


def may_hold_pole(x: arb) -> bool:
    """False only if the ball is proved to hold none of 0, −1, −2, …."""
    return not x > 0 and (not x.is_finite() or x.contains_integer())


@in_time()
def is_gamma_monotone(low: arb, high: arb) -> bool:
    """Whether Γ is proved to be monotone, and free of poles, between two exact points."""
    if not low > 0 and may_hold_pole(low.union(high)):
        return False
    # The slope ψ of log|Γ| increases between two poles, and ψ(2) > 0.
    return bool(low >= 2 or low.digamma() > 0 or high.digamma() < 0)


@in_time()
def gamma_range(x: arb) -> Interval:
    """Encloses Γ on the ball. The ends are NaN if the ball may hold a pole.

    Between two poles log|Γ| is convex. So |Γ| is largest at an end, and where it is not least at
    the other end, the tangent of log|Γ| at the middle bounds it from below.
    """
    if x.is_exact():
        return Interval.point(x.gamma())
    low, high = x.lower(), x.upper()
    if not low > 0 and may_hold_pole(low.union(high)):
        return Interval.point(arb.nan())
    values = [low.gamma(), high.gamma()]
    if not is_gamma_monotone(low, high):
        middle = x.mid()
        values.append(middle.gamma() * (-abs(middle.digamma()) * x.rad()).exp())
    return Interval.hull(*values)


def gamma_series(x: arb_series) -> arb_series:
    """Encloses Γ of a series, or raises NotSmooth if its constant term is too near a pole."""
    if coefficients(x, 1)[0] > 0:
        return composed(_positive_jet, x)
    # Euler's reflection formula.
    divisor = composed(_positive_jet, 1 - x) * (x * arb.pi()).sin()
    head = coefficients(divisor, 1)[0]
    if not (head > 0 or head < 0):
        raise NotSmooth("gamma may have a pole here")
    return divisor.inv() * arb.pi()


@in_time()
def log_gamma_range(x: Interval) -> Interval:
    """Encloses log Γ on a bounded interval of positive numbers, by convexity as for Γ."""
    low, high = arb(x.low).lower(), arb(x.high).upper()
    if not low > 0:
        return Interval.point(arb.nan())
    values = [low.lgamma(), high.lgamma()]
    if is_gamma_monotone(low, high):
        return Interval.hull(*values)
    tangent = low.lgamma() + low.digamma() * (high - low)
    return Interval.hull(*values, tangent.max(arb(_BELOW_LOG_GAMMA)))


@in_time()
def digamma_range(x: Interval) -> Interval:
    """Encloses ψ on a bounded interval without a pole, where it increases."""
    low, high = arb(x.low).lower(), arb(x.high).upper()
    if not (low > 0 or not may_hold_pole(low.union(high))):
        return Interval.point(arb.nan())
    return Interval.hull(low.digamma(), high.digamma())


def log_gamma_jet(x: arb) -> arb_series:
    """The jet of log Γ at a ball of positive numbers."""
    return arb_series([log_gamma_range(Interval.point(x)).ball(), *_log_terms(x, current_length())])


def digamma_jet(x: arb) -> arb_series:
    """The jet of ψ at a ball of positive numbers."""
    return arb_series([k * c for k, c in enumerate(_log_terms(x, current_length() + 1), 1)])


def _positive_jet(x: arb) -> arb_series:
    """Γ(x + t) = Γ(x)·exp(Σ_(k≥1) c_k tᵏ)."""
    return arb_series([0, *_log_terms(x, current_length())]).exp() * gamma_range(x).ball()


def _log_terms(x: arb, length: int) -> list[arb]:
    """The Taylor coefficients c_k of log Γ for 0 < k < length. Each is monotone in x > 0."""
    if not x > 0:
        raise NotSmooth("gamma may have a pole here")
    ends = [x] if x.is_exact() else [x.lower(), x.upper()]
    with series_length(length), in_time(length):
        terms = [coefficients(variable(end).lgamma(), length)[1:] for end in ends]
    return list(map(arb.union, terms[0], terms[-1]))
