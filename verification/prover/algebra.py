"""The form of a formula, with the exact values of its functions, and its derivatives."""

from contextlib import suppress
from functools import lru_cache

from flint import fmpq

from fekete_ref.balls.formula import Formula
from fekete_ref.balls.functions import MaybeUndefined, Undefined
from fekete_ref.verification.prover.forms import ONE, Atom, Form, NoForm, exponential, total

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


def form_of(formula: Formula) -> Form:
    """Equal to the formula wherever that is defined. Undefined means that it is so nowhere."""
    form = _form_or_none(formula)
    if form is None:
        raise NoForm
    return form


def exact_value(formula: Formula) -> fmpq | None:
    """The rational that the formula equals wherever it is defined, if its form shows one."""
    with suppress(NoForm, Undefined):
        return form_of(formula).rational()
    return None


@lru_cache(maxsize=4096)
def _form_or_none(formula: Formula) -> Form | None:
    if formula.number is not None:
        return Form.constant(formula.number)
    if formula.kind in ("variable", "given"):
        return Form.of(Atom(f"[{formula.name}]", formula.kind, (), formula))
    try:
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
            return exponential(u)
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
    q, b = exponent.rational(), base.rational()
    if q is not None and q.q <= 2:
        return (base if q.q == 1 else _applied("sqrt", base)) ** int(q.p)
    if (b is not None and b > 0) or _is_exponential(base):
        return exponential(exponent * _applied("log", base))
    return Form.of(Atom.of("^", base, exponent))


def _is_exponential(form: Form) -> bool:
    multiple = form.multiple_of("exp")
    return multiple is not None and multiple[0] == 1


def _special_value(kind: str, u: Form) -> Form | None:
    q, angle = u.rational(), u.multiple_of("pi")
    if kind in ("sin", "cos") and angle is not None:
        return _sine(angle[0] + (_HALF if kind == "cos" else 0))
    if kind == "log" and _is_exponential(u):
        return u.atoms()[0].arguments[0]
    if kind == "atan" and q is not None and abs(q) == 1:
        return PI.scaled(q / 4)
    if kind == "log" and q is not None and q > 0 and q.height_bits() <= _LONGEST_FACTORED:
        powers = [*q.p.factor(), *((p, -k) for p, k in q.q.factor())]
        return total(_of_integer("log", int(p)).scaled(k) for p, k in powers)
    if kind == "sqrt" and q is not None and q > 0 and q.height_bits() <= _LONGEST_FACTORED:
        root = Form.constant(1 / fmpq(q.q))
        for p, k in (q.p * q.q).factor():
            root = root * _of_integer("sqrt", int(p)) ** k
        return root
    return None


def _of_integer(kind: str, argument: int) -> Form:
    return Form.of(Atom.of(kind, Form.constant(argument)))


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
    u, itself = atom.arguments[0], Form.of(atom)
    inner = derivative(u, name)
    match atom.kind:
        case "sum":
            return inner
        case "exp":
            return inner * itself
        case "log":
            return inner * u.reciprocal()
        case "sqrt":
            return (inner * itself.reciprocal()).scaled(_HALF)
        case "abs":
            return inner * itself * u.reciprocal()
        case "sin":
            return inner * _applied("cos", u)
        case "cos":
            return -inner * _applied("sin", u)
        case "tanh":
            return inner * (ONE - itself * itself)
        case "atan":
            return inner * (ONE + u * u).reciprocal()
        case "erf":
            return (inner * exponential(-u * u) * _applied("sqrt", PI).reciprocal()).scaled(2)
        case "^" if not _may_be_integer(atom.arguments[1]):
            v = atom.arguments[1]
            return itself * (derivative(v, name) * _applied("log", u) + v * inner * u.reciprocal())
    raise NoForm


def _may_be_integer(exponent: Form) -> bool:
    """A power series does not show the base of an integer power to be positive."""
    constant = not exponent.formula.variables()
    return constant and exponent.formula.on_box({}).ball().contains_integer()
