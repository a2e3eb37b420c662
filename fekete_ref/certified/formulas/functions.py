"""The functions of a formula, each on intervals and on power series.

Each checks its own domain, because flint answers outside it with NaN or, worse, with a
cancellation: x/x at 0 is a fine power series.
"""

from collections.abc import Callable
from math import factorial

from flint import arb, arb_series, fmpq

from fekete_ref.certified.arithmetic.costly import in_time
from fekete_ref.certified.arithmetic.powers import whole_power
from fekete_ref.certified.arithmetic.reals import Real, exact_root, monotone_image
from fekete_ref.certified.formulas import gamma
from fekete_ref.certified.formulas.gamma import (
    gamma_range,
    gamma_series,
    is_gamma_monotone,
    may_hold_pole,
)
from fekete_ref.certified.formulas.intervals import INFINITY, Interval, tidy
from fekete_ref.certified.formulas.partial import LINE, Function, monotone, require, smooth_if
from fekete_ref.certified.formulas.partial import MaybeUndefined as MaybeUndefined
from fekete_ref.certified.formulas.partial import Undefined as Undefined
from fekete_ref.certified.suprema.taylor import composed, variable

_ZERO, _ONE = fmpq(0), fmpq(1)
_BELOW_GAMMA = fmpq(7, 8)  # The least value of Γ on the positive numbers is 0.8856….


def reciprocal(x: Interval) -> Interval:
    """1/x, which is proved to be defined."""
    require(x.excludes_zero(), x.low >= 0 and x.high <= 0, "division by zero")
    return x.reciprocal()


def reciprocal_series(x: arb_series) -> arb_series:
    """The series of 1/x, or NotSmooth."""
    smooth_if(x[0] > 0 or x[0] < 0)
    return x.inv()


def _square_root(x: Real) -> Real:
    """Requires that the number which x encloses is not negative."""
    exact = exact_root(x, 2)
    return tidy(arb(x).nonnegative_part().sqrt()) if exact is None else exact


def _sqrt_series(x: arb_series) -> arb_series:
    smooth_if(x[0] > 0)
    return x.sqrt()


def _log_series(x: arb_series) -> arb_series:
    smooth_if(x[0] > 0)
    return x.log()


def _tan(x: Interval) -> Interval:
    cosine = x.ball().cos()
    require(cosine > 0 or cosine < 0, False, "a pole of tan")
    return x.increasing(arb.tan)


def _abs_series(x: arb_series) -> arb_series:
    smooth_if(x[0] > 0 or x[0] < 0)
    return x if x[0] > 0 else -x


def _tanh_series(x: arb_series) -> arb_series:
    sign = -1 if x[0] < 0 else 1  # Either sign is right; this one keeps the exponential small.
    return (reciprocal_series((x * (-2 * sign)).exp() + 1) * 2 - 1) * sign


def _gamma_at(x: Real) -> Interval:
    if isinstance(x, fmpq) and x.q == 1 and 0 < x < 1000:
        return Interval.point(fmpq(factorial(int(x.p) - 1)))
    return gamma_range(arb(x))


def _without_pole(x: Interval, name: str) -> Real:
    value = x.real()
    if isinstance(value, fmpq):
        require(True, value.q == 1 and value <= 0, f"a pole of {name}")
    else:
        require(x.low > 0 or not may_hold_pole(value), False, f"a pole of {name}")
    return value


def _positive_gamma(x: Interval) -> Interval:
    """Γ on an interval that may reach to 0 or to ∞."""
    if not x.low >= 0:
        return LINE
    return Interval(_gamma_at(x.low).low if x.low >= 2 else _BELOW_GAMMA, INFINITY)


def _log_gamma(x: Interval) -> Interval:
    require(x.low > 0, x.high <= 0, "lgamma of a number that is not positive")
    return gamma.log_gamma_range(x) if x.is_bounded() else _LOG.where_defined(_positive_gamma(x))


def _digamma(x: Interval) -> Interval:
    _without_pole(x, "digamma")
    if x.is_bounded():
        return gamma.digamma_range(x)
    return Interval(gamma.digamma_range(Interval.point(x.low)).low, INFINITY)


def _gamma(x: Interval) -> Interval:
    value = _without_pole(x, "gamma")
    if isinstance(value, fmpq):
        return _gamma_at(value)
    if not x.is_bounded():
        return _positive_gamma(x)
    # The ball reaches a little past the ends, so use the ends themselves where Γ is monotone.
    if x.low >= 2 or is_gamma_monotone(arb(x.low).lower(), arb(x.high).upper()):
        first, last = _gamma_at(x.low), _gamma_at(x.high)
        return Interval.hull(first.low, first.high, last.low, last.high)
    return gamma_range(value)


def _on_ball(method: Callable[[arb], arb]) -> Callable[[Real], Real]:
    return lambda x: method(arb(x))


def _at_ends(method: Callable[[arb], arb]) -> Callable[[Real], Real]:
    """FLINT's function at exact points only, so that nothing rests on its bound for a radius."""
    return in_time()(lambda x: monotone_image(method, x))


def _primitive(
    name: str, slope: Callable[[arb_series], arb_series]
) -> Callable[[arb_series], arb_series]:
    """The series of the function of this name, from its values and the series of its slope."""

    def jet(x: arb) -> arb_series:
        rise = slope(variable(x)).integral()
        return rise + FUNCTIONS[name].where_defined(Interval.point(x)).ball()

    return lambda x: composed(jet, x)


def _inverse_root(x: arb_series) -> arb_series:
    return reciprocal_series(_sqrt_series(x))


def _gaussian(x: arb_series, sign: int) -> arb_series:
    return (x * x * sign).exp() * (2 / arb.pi().sqrt())


def _e1_slope(x: arb_series) -> arb_series:
    smooth_if(x[0] > 0)
    return -(-x).exp() * x.inv()


def _wave(value: Callable[[arb], arb], slope: Callable[[arb], arb], x: Interval) -> Interval:
    if not x.is_bounded():
        return Interval(-_ONE, _ONE)
    return x.monotone_or(value, slope(x.ball())).clipped(-_ONE, _ONE)


_POSITIVE, _UNIT, _PLUS_ONE = Interval(_ZERO, INFINITY), Interval(-_ONE, _ONE), Interval(_ONE, _ONE)
_EXP = monotone(_on_ball(arb.exp), arb_series.exp, lambda: (_ZERO, INFINITY))
_COSH = monotone(_on_ball(arb.cosh), arb_series.exp, lambda: (_ONE, INFINITY), _POSITIVE)
_LOG = monotone(
    _on_ball(arb.log),
    _log_series,
    domain=_POSITIVE,
    outside="the logarithm of a number that is not positive",
)

FUNCTIONS = {
    "exp": _EXP,
    "log": _LOG,
    "sqrt": monotone(
        _square_root,
        _sqrt_series,
        lambda: (_ZERO, INFINITY),
        _POSITIVE,
        "the square root of a negative number",
    ),
    "sin": Function(lambda x: _wave(arb.sin, arb.cos, x), arb_series.sin),
    "cos": Function(lambda x: _wave(arb.cos, arb.sin, x), arb_series.cos),
    "tan": Function(_tan, lambda x: x.sin() * reciprocal_series(x.cos())),
    "sinh": monotone(_on_ball(arb.sinh), lambda x: (x.exp() - (-x).exp()) * 0.5),
    "cosh": Function(lambda x: _COSH.on_interval(abs(x)), lambda x: (x.exp() + (-x).exp()) * 0.5),
    "tanh": monotone(_on_ball(arb.tanh), _tanh_series, lambda: (-_ONE, _ONE)),
    "atan": monotone(_on_ball(arb.atan), arb_series.atan, lambda: (-arb.pi() / 2, arb.pi() / 2)),
    "erf": monotone(in_time()(_on_ball(arb.erf)), arb_series.erf, lambda: (-_ONE, _ONE)),
    "abs": Function(abs, _abs_series),
    "gamma": Function(_gamma, gamma_series, _positive_gamma),
    "factorial": Function(
        lambda x: _gamma(x + _PLUS_ONE),
        lambda x: gamma_series(x + 1),
        lambda x: _positive_gamma(x + _PLUS_ONE),
    ),
    "asin": monotone(
        _at_ends(arb.asin),
        _primitive("asin", lambda x: _inverse_root(1 - x) * _inverse_root(1 + x)),
        lambda: (-arb.pi() / 2, arb.pi() / 2),
        _UNIT,
        "asin of a number outside [-1, 1]",
    ),
    "acos": monotone(
        _at_ends(arb.acos),
        _primitive("acos", lambda x: -_inverse_root(1 - x) * _inverse_root(1 + x)),
        lambda: (arb.pi(), _ZERO),
        _UNIT,
        "acos of a number outside [-1, 1]",
    ),
    "asinh": monotone(_at_ends(arb.asinh), _primitive("asinh", lambda x: _inverse_root(1 + x * x))),
    "acosh": monotone(
        _at_ends(arb.acosh),
        _primitive("acosh", lambda x: _inverse_root(x - 1) * _inverse_root(x + 1)),
        lambda: (_ZERO, INFINITY),
        Interval(_ONE, INFINITY),
        "acosh of a number below 1",
    ),
    "atanh": monotone(
        _at_ends(arb.atanh),
        lambda x: (_log_series(1 + x) - _log_series(1 - x)) * 0.5,
        domain=_UNIT,
        outside="atanh of a number outside (-1, 1)",
    ),
    "erfc": monotone(
        _at_ends(arb.erfc),
        _primitive("erfc", lambda x: -_gaussian(x, -1)),
        lambda: (2 * _ONE, _ZERO),
    ),
    "erfi": monotone(_at_ends(arb.erfi), _primitive("erfi", lambda x: _gaussian(x, 1))),
    "e1": monotone(
        _at_ends(lambda x: x.expint(1)),
        _primitive("e1", _e1_slope),
        lambda: (INFINITY, _ZERO),
        _POSITIVE,
        "e1 of a number that is not positive",
    ),
    "lgamma": Function(
        _log_gamma,
        lambda x: composed(gamma.log_gamma_jet, x),
        lambda x: _LOG.where_defined(_positive_gamma(x.clipped(_ZERO, INFINITY))),
    ),
    "digamma": Function(_digamma, lambda x: composed(gamma.digamma_jet, x)),
}


def _integer(value: Real) -> int | None:
    value = tidy(value)
    return int(value.p) if isinstance(value, fmpq) and value.q == 1 else None


def is_fractional(value: Real) -> bool:
    """Whether it is proved to be no integer. A NaN stands for any number, whatever its radius."""
    if isinstance(value, fmpq):
        return value.q != 1
    return value.is_finite() and not value.contains_integer()


def power(base: Interval, exponent: Interval) -> Interval:
    """base^exponent: any base for an integer exponent, with 0^0 = 1, and otherwise base ≥ 0."""
    integer = _integer(exponent.real())
    if integer is not None:
        return (base if integer >= 0 else reciprocal(base)).power(abs(integer))
    fractional = is_fractional(exponent.real())
    require(
        base.low > 0 or (base.low >= 0 and exponent.low > 0),
        fractional and (base.high < 0 or (base.high <= 0 and exponent.high < 0)),
        "a fractional power of a number that is not positive",
    )
    if not (base.is_bounded() and exponent.is_bounded()):
        return power_where_defined(base, exponent)
    # x^y is monotone in x for each y, and in y for each x, so its extremes are at the corners.
    return Interval.hull(
        *(_real_power(x, y) for x in (base.low, base.high) for y in (exponent.low, exponent.high))
    )


def power_where_defined(base: Interval, exponent: Interval) -> Interval:
    """Encloses base^exponent at those points at which it is defined."""
    integer = _integer(exponent.real())
    if integer is not None:
        return base.power(integer) if integer >= 0 else base.power(-integer).reciprocal()
    if not (base.low >= 0 or is_fractional(exponent.real())):
        return LINE
    return _EXP.on_interval(exponent * _LOG.at_edge(base))


def _real_power(x: Real, y: Real) -> Real:
    if x <= 0:
        return fmpq(0)
    if isinstance(y, fmpq) and y.height_bits() <= 6:
        root = exact_root(x, int(y.q))
        if root is not None:
            return root ** int(y.p)
    return arb(x) ** arb(y)


def integer_power_series(base: arb_series, exponent: int) -> arb_series:
    """A whole power of a series, whose constant term may have any sign."""
    if exponent == 0:
        return arb_series([1])
    return whole_power(base if exponent > 0 else reciprocal_series(base), abs(exponent))


def power_series(base: arb_series, exponent: arb_series) -> arb_series:
    """Any power of a series whose constant term is positive."""
    return (_log_series(base) * exponent).exp()
