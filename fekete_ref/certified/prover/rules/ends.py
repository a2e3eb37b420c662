"""The rule for open ends, removable singularities and infinity: docs/rules.md, "Ends".

The end moves to t = 0, and the leading terms of the expansion in t give the sign.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from math import factorial, isqrt, prod

from flint import arb, fmpq

from fekete_ref.certified.arithmetic.exact import as_fraction
from fekete_ref.certified.arithmetic.precision import Imprecise
from fekete_ref.certified.formulas.formula import Formula, call, number
from fekete_ref.certified.formulas.intervals import Interval
from fekete_ref.certified.formulas.parser import parse
from fekete_ref.certified.prover.algebra.forms import ONE, Form, NoForm
from fekete_ref.certified.prover.algebra.identities import form_of
from fekete_ref.certified.prover.analysis.expansions import Coefficient, Expander, Z
from fekete_ref.certified.prover.analysis.gauges import UNIT, Gauge, Terms
from fekete_ref.certified.prover.goal import INAPPLICABLE, Goal, is_above_zero
from fekete_ref.certified.suprema.taylor import NotSmooth

LENGTHS = (6, 12, 24, 48)
_MOST_POLES = 8  # The recurrences of gamma step over this many at most.
_MINUS = {UNIT: -ONE}


def _formulas(texts: Mapping[str, str]) -> dict[str, Formula]:
    return {kind: parse(text, ("z", "y", "series")) for kind, text in texts.items()}


# Each equals its function of z, or of y and z, wherever that is defined.
_ALWAYS = _formulas(
    {
        "sinh": "(exp(z) - exp(-z))/2",
        "cosh": "(exp(z) + exp(-z))/2",
        "tanh": "1 - 2/(exp(2*z) + 1)",
        "tan": "sin(z)/cos(z)",
        "acosh": "log(z + sqrt(z^2 - 1))",
        "atanh": "(log(1 + z) - log(1 - z))/2",
        "acos": "pi/2 - asin(z)",
        "factorial": "gamma(z + 1)",
        "max": "(y + z + abs(y - z))/2",
        "min": "(y + z - abs(y - z))/2",
    }
)
# Likewise, and used where there is no power series. `_series` gives the terms of `series`.
_SINGULAR = _formulas(
    {
        "asin": "2*atan(z/(1 + sqrt(1 - z^2)))",
        "gamma": "gamma(z + 1)/z",
        "lgamma": "lgamma(z + 1) - log(z)",
        "digamma": "digamma(z + 1) - 1/z",
        "e1": "digamma(1) - log(z) + z*series",
    }
)
_POSITIVE = _formulas(
    {
        "atan": "pi/2 - atan(1/z)",
        "asinh": "log(z + sqrt(z^2 + 1))",
        "erf": "1 - erfc(z)",
        "gamma": "exp(lgamma(z))",
        "erfc": "exp(-z^2)/(z*sqrt(pi))*series",
        "erfi": "exp(z^2)/(z*sqrt(pi))*series",
        "e1": "exp(-z)/z*series",
        "lgamma": "(z - 1/2)*log(z) - z + log(2*pi)/2 + series/z",
        "digamma": "log(z) - 1/(2*z) - series/z^2",
    }
)
_NEGATIVE = _formulas(
    {"erfc": "2 - erfc(-z)"} | {f: f"-{f}(-z)" for f in ("atan", "asinh", "erf", "erfi")}
)


def by_expansion(goal: Goal) -> bool:
    """With x = a ± t next to an open end a, or x = ±1/t far out, f is expanded in t."""
    for name, at_low, far in goal.hints.ends_to_expand(goal.f, goal.box):
        side = goal.box[name]
        end, direction, is_open = side.ends()[0 if at_low else 1]
        nearest = -side.high.above if at_low else side.low.below
        if far and nearest > 0:
            x, reach = {Gauge(-1): ONE.scaled(-direction)}, 1 / nearest
        elif is_open and side.bounded:
            x, reach = {UNIT: form_of(end.formula), Gauge(1): ONE.scaled(direction)}, side.width
        else:
            continue
        near = Expander(goal, reach)
        for near.length in LENGTHS:
            terms = None
            with suppress(*INAPPLICABLE):
                terms = expansion(near, goal.f, {name: near.collected(x.items())})
                if _is_positive(near, terms):
                    return True
            if not goal.hints.wants_more_terms(
                near.length, reach, next(iter((terms or {}).values()), None)
            ):
                break
    return False


def _is_positive(near: Expander, terms: Terms) -> bool:
    """The leading term outweighs the others; or it is not negative, and the rest is positive."""
    strict, rest = near.goal.strict, dict(terms)
    for lead, c in terms.items():
        if is_above_zero(near.ratio(rest, lead).low, strict):
            return True
        values = near.values(rest.pop(lead))
        if not (values.low >= 0 or (isinstance(c, Form) and near.goal.follows(c))):
            return False
        strict = strict and not values.low > 0
    return not strict


def expansion(near: Expander, f: Formula, given: Mapping[str, Terms]) -> Terms:
    """The expansion of a formula, from those of the variables that depend on t."""
    if f.variables().isdisjoint(given):
        try:
            return near.collected([(UNIT, form_of(f))])
        except NoForm:
            return {UNIT: near.goal.values(f)}
    if f.kind == "variable":
        return given[f.name]
    arguments = [expansion(near, argument, given) for argument in f.arguments]
    try:
        return _applied(near, f, arguments[0], arguments[-1])
    except (Imprecise, NoForm):
        # All that is left to say is in which interval the values lie.
        spans = {str(k): near.ratio(u, UNIT) for k, u in enumerate(arguments)}
        outer = replace(f, arguments=tuple(Formula("variable", name=name) for name in spans))
        values = outer.on_box(spans, known_defined=True)
        if not values.is_bounded():
            raise
        return {UNIT: values}


def _applied(near: Expander, f: Formula, y: Terms, z: Terms) -> Terms:
    match f.kind:
        case "+" | "-":
            return near.plus(y, z if f.kind == "+" else near.times(z, _MINUS))
        case "*" | "/":
            return near.times(y, z if f.kind == "*" else near.power(z, -1))
        case "negate":
            return near.times(z, _MINUS)
        case "sqrt":
            return near.power(z, as_fraction(fmpq(1, 2)))
        case "^" if (q := f.arguments[1].number) is not None:
            return near.power(y, int(q.p) if q.q == 1 else as_fraction(q))
        case "^":
            return near.exp(near.times(z, near.log(y)))
        case "exp" | "log":
            return near.exp(z) if f.kind == "exp" else near.log(z)
        case "abs":
            lead, sign = next(iter(z), UNIT), near.sign(z)
            return (
                near.times(z, {UNIT: ONE.scaled(sign)})
                if sign
                else {lead: abs(near.ratio(z, lead))}
            )
    if f.kind in _ALWAYS:
        return expansion(near, _ALWAYS[f.kind], {"y": y, "z": z})
    values = near.ratio(z, UNIT)
    if not values.is_bounded():
        table = {1: _POSITIVE, -1: _NEGATIVE, 0: {}}[near.sign(z)]
    elif any(order.variables() for order in f.arguments[:-1]):
        table = {}
    else:
        with suppress(NotSmooth):
            return near.taylor(replace(f, arguments=(*f.arguments[:-1], Z)), z)
        table = _SINGULAR if values.low > -_MOST_POLES else {}
    if f.kind not in table:
        raise Imprecise("a function has no expansion here")
    known = {"z": z}
    if "series" in table[f.kind].variables():
        known["series"] = _series(near, f.kind, z, table is _POSITIVE)
    return expansion(near, table[f.kind], known)


def _series(near: Expander, kind: str, z: Terms, far: bool) -> Terms:
    """A series for z > 0, whose remainder is between 0 and 1 times the first term left out."""
    power, term = (
        _TERMS[kind] if far else (1, lambda k: fmpq((-1) ** k, (k + 1) * factorial(k + 1)))
    )
    n, share = near.length // 2, Interval(fmpq(0), fmpq(1))
    if kind == "erfi":
        share = _erfi_share(n, near.ratio(z, UNIT))
    terms: list[Coefficient] = [Form.constant(term(k)) for k in range(n)]
    return near.polynomial([*terms, share * Interval.point(term(n))], near.power(z, power))


def _rising_half(k: int) -> fmpq:
    return fmpq(prod(range(1, 2 * k, 2)), 2**k)


# For large z: the power of z in which the series runs, and its coefficients.
_TERMS = {
    "erfc": (-2, lambda k: (-1) ** k * _rising_half(k)),
    "erfi": (-2, _rising_half),
    "e1": (-1, lambda k: fmpq((-1) ** k * factorial(k))),
    "lgamma": (-2, lambda k: fmpq.bernoulli(2 * k + 2) / ((2 * k + 2) * (2 * k + 1))),
    "digamma": (-2, lambda k: fmpq.bernoulli(2 * k + 2) / (2 * k + 2)),
}


def _erfi_share(n: int, z: Interval) -> Interval:
    """The remainder over the first term left out: a mean of its value at z₀, and of 1 to 2."""
    start = fmpq(isqrt(2 * n + 1) + 1)
    if not z.low >= start:
        raise Imprecise("the series of erfi needs a larger argument")
    whole = (
        call("erfi", number(start)).at({}) * (-(arb(start) ** 2)).exp() * start * arb.pi().sqrt()
    )
    terms = [_rising_half(k) / start ** (2 * k) for k in range(n + 1)]
    return Interval.hull(fmpq(1), fmpq(2), (whole - sum(terms[:n])) / terms[n])
