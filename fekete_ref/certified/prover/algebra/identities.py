"""The form of a formula, with the exact values of its functions, and its derivatives."""

from contextlib import suppress
from functools import lru_cache
from math import prod

from flint import fmpq

from fekete_ref.certified.formulas.formula import Formula
from fekete_ref.certified.formulas.functions import is_fractional
from fekete_ref.certified.formulas.parser import parse
from fekete_ref.certified.formulas.partial import MaybeUndefined, Undefined
from fekete_ref.certified.prover.algebra.forms import ONE, Atom, Form, NoForm, exponential, total

PI = Form.of(Atom("pi", "pi", (), Formula("pi")))
_HALF = fmpq(1, 2)
# sin²(πq) for the q in [0, 1/2] at which it is rational.
_SINE_SQUARED = {
    fmpq(0): fmpq(0),
    fmpq(1, 6): fmpq(1, 4),
    fmpq(1, 4): fmpq(1, 2),
    fmpq(1, 3): fmpq(3, 4),
    fmpq(1, 2): fmpq(1),
}
_LONGEST_FACTORED = 64
_SLOPES = {
    kind: parse(text, "u")
    for kind, text in {
        "exp": "exp(u)",
        "log": "1/u",
        "sqrt": "1/(2*sqrt(u))",
        "abs": "abs(u)/u",
        "sin": "cos(u)",
        "cos": "-sin(u)",
        "tanh": "1 - tanh(u)^2",
        "asin": "1/sqrt(1 - u^2)",
        "atan": "1/(1 + u^2)",
        "asinh": "1/sqrt(1 + u^2)",
        "acosh": "1/sqrt(u^2 - 1)",
        "atanh": "1/(1 - u^2)",
        "erf": "2*exp(-u^2)/sqrt(pi)",
        "erfc": "-2*exp(-u^2)/sqrt(pi)",
        "erfi": "2*exp(u^2)/sqrt(pi)",
        "e1": "-exp(-u)/u",
        "gamma": "gamma(u)*digamma(u)",
        "lgamma": "digamma(u)",
    }.items()
}


def form_of(formula: Formula) -> Form:
    """Equal to the formula wherever that is defined. Undefined means that it is so nowhere."""
    form = _form_or_none(formula)
    if form is None:
        raise NoForm
    return form


def vanishes(formula: Formula) -> bool:
    """Whether the form shows the formula to be 0 wherever it is defined."""
    return exact_value(formula) == 0


def exact_value(formula: Formula) -> fmpq | None:
    """The rational that the formula equals wherever it is defined, if its form shows one."""
    with suppress(NoForm, Undefined):
        return form_of(formula).rational()
    return None


@lru_cache(maxsize=4096)
def _form_or_none(formula: Formula) -> Form | None:
    if formula.number is not None:
        return Form.constant(formula.number)
    if formula.kind == "variable":
        return Form.of(Atom(f"[{formula.name}]", formula.kind, (), formula))
    try:
        if formula.kind == "given":
            return Form.of(Atom.of("given", *map(form_of, formula.arguments), like=formula))
        return _applied(formula.kind, *map(form_of, formula.arguments))
    except NoForm:
        return None


def _applied(kind: str, *arguments: Form) -> Form:
    if not arguments:
        return {"pi": PI, "e": exponential(ONE)}[kind]
    if all(argument.rational() is not None for argument in arguments):
        with suppress(MaybeUndefined):
            value = Formula(kind, tuple(argument.formula for argument in arguments)).at({})
            if isinstance(value, fmpq):
                return Form.constant(value)
    u, v = arguments[0], arguments[-1]
    match kind:
        case "+":
            return u + v
        case "-":
            return u - v
        case "*":
            return u * v
        case "/":
            return u * v.reciprocal()
        case "negate":
            return -u
        case "^":
            return _power(u, v)
        case "exp":
            return _exp(u)
        case "min" | "max":
            return (u + v + _applied("abs", u - v).scaled(1 if kind == "max" else -1)).scaled(_HALF)
        case "besselk" | "bessel_series":
            at_zero = kind == "bessel_series" and not v.terms
            return (
                _applied("gamma", u + ONE).reciprocal() if at_zero else Form.of(Atom.of(kind, u, v))
            )
        case "acos":
            return PI.scaled(_HALF) - _applied("asin", u)
        case "sinh" | "cosh":
            sign = 1 if kind == "cosh" else -1
            return (exponential(u) + exponential(-u).scaled(sign)).scaled(_HALF)
        case "tan":
            cosine = _applied("cos", u)
            if not cosine.terms:
                raise Undefined("a pole of tan")
            return _applied("sin", u) * cosine.reciprocal()
        case "factorial":
            return _applied("gamma", u + ONE)
    special = _special_value(kind, u)
    return Form.of(Atom.of(kind, u)) if special is None else special


def _power(base: Form, exponent: Form) -> Form:
    q = exponent.rational()
    if q is not None and q.q <= 2:
        return (base if q.q == 1 else _applied("sqrt", base)) ** int(q.p)
    if _positive_factors(base) is not None:
        return _exp(exponent * _applied("log", base))
    return Form.of(Atom.of("^", base, exponent))


def _exp(u: Form) -> Form:
    """exp(w + k·log v) = exp(w)·vᵏ, which is taken out if 2k is whole."""
    result = ONE
    for monomial, k in u.terms.items():
        term = Form([(monomial, k)])
        if k.q <= 2 and (logarithm := term.multiple_of("log")):
            result, u = result * _power(logarithm[1].arguments[0], Form.constant(k)), u - term
    return result * exponential(u)


def _positive_factors(form: Form) -> list[tuple[Form, fmpq]] | None:
    """The form as a product of powers of integers, π and an exponential, if it is one."""
    if len(form.terms) != 1:
        return None
    ((monomial, c),) = form.terms.items()
    if c < 0:
        return None
    found = [(Form.constant(c), fmpq(1))]
    if c.height_bits() <= _LONGEST_FACTORED:
        powers = [*c.p.factor(), *((p, -k) for p, k in c.q.factor())]
        found = [(Form.constant(int(p)), fmpq(k)) for p, k in powers]
    for atom, k in monomial:
        inner = _positive_factors(atom.arguments[0]) if atom.kind == "sqrt" else None
        if inner is None and atom.kind not in ("pi", "exp"):
            return None
        found += [(v, j * k / 2) for v, j in inner] if inner else [(Form.of(atom), fmpq(k))]
    return found


def _of_factor(kind: str, factor: Form) -> Form:
    """The logarithm, or the square root, of one of `_positive_factors`."""
    if power := factor.multiple_of("exp"):
        exponent = power[1].arguments[0]
        return exponent if kind == "log" else exponential(exponent.scaled(_HALF))
    return Form.of(Atom.of(kind, factor))


def _special_value(kind: str, u: Form) -> Form | None:
    q, angle = u.rational(), u.multiple_of("pi")
    if kind in ("sin", "cos") and angle is not None:
        return _sine(angle[0] + (_HALF if kind == "cos" else 0))
    if kind in ("asin", "atan") and not u.formula.variables():
        for turns in (sign * turns for turns in _SINE_SQUARED for sign in (1, -1)):
            sine, cosine = _sine(turns), _sine(turns + _HALF)
            if sine and cosine and sine == (u if kind == "asin" else u * cosine):
                return PI.scaled(turns)
    if kind == "gamma" and q is not None and q.q == 2 and 0 < q < _LONGEST_FACTORED:
        return _applied("sqrt", PI).scaled(prod(q - k for k in range(1, int(q.ceil()))))
    if kind == "lgamma" and q is not None and q.q <= 2 and 0 < q < _LONGEST_FACTORED:
        return _applied("log", _applied("gamma", u))
    factors = _positive_factors(u) if kind in ("log", "sqrt") else None
    if factors is not None and kind == "log":
        return total(_of_factor(kind, factor).scaled(k) for factor, k in factors)
    if factors is not None and all(k.q == 1 for _, k in factors):
        return prod((_of_factor(kind, factor) ** int(k.p) for factor, k in factors), start=ONE)
    return None


def _sine(half_turns: fmpq) -> Form | None:
    whole = half_turns.floor()
    square = _SINE_SQUARED.get(min(half_turns - whole, 1 - half_turns + whole))
    if square is None:
        return None
    return _applied("sqrt", Form.constant(square)).scaled(-1 if whole % 2 else 1)


@lru_cache(maxsize=1024)
def derivative(form: Form, name: str) -> Form:
    """The partial derivative, wherever the formula behind the form has a power series."""
    return total(
        (coefficient * _slope(atom, name)).times(((atom, k - 1),), k)
        for atom in form.atoms()
        if name in atom.formula.variables()
        for k, coefficient in form.by_power_of(atom).items()
        if k != 0
    )


def _slope(atom: Atom, name: str) -> Form:
    if atom.kind == "variable":
        return ONE
    u, v, itself = atom.arguments[0], atom.arguments[-1], Form.of(atom)
    inner = derivative(u, name)
    if atom.kind in _SLOPES:
        return inner * form_of(_SLOPES[atom.kind].with_formulas({"u": u.formula}))
    match atom.kind:
        case "divisor":
            return inner
        case "^" if not _may_be_integer(v):
            return itself * (derivative(v, name) * _applied("log", u) + v * inner * u.reciprocal())
        case "bessel_series" if not inner.terms:
            return -derivative(v, name) * _applied(atom.kind, u + ONE, v)
    raise NoForm


def _may_be_integer(exponent: Form) -> bool:
    """A power series does not show the base of an integer power to be positive."""
    constant = not exponent.formula.variables()
    return constant and not is_fractional(exponent.formula.at({}))
