"""The rules that change f, or its box, into others."""

from contextlib import suppress

from flint import fmpq

from fekete_ref.certified.arithmetic.exact import are_rationals
from fekete_ref.certified.formulas.formula import Formula, call, joined, number
from fekete_ref.certified.formulas.intervals import INFINITY, Interval
from fekete_ref.certified.prover.algebra.forms import Atom, Form
from fekete_ref.certified.prover.algebra.identities import form_of
from fekete_ref.certified.prover.boxes import Side, at_point
from fekete_ref.certified.prover.defined import is_defined
from fekete_ref.certified.prover.goal import INAPPLICABLE, Goal

MOST_PIECES = 40
_LARGEST_CLEARED = 400  # The divisors of a larger formula stay, since clearing them swells it.
_HALF_RADIANS = 13  # They cover a period.
_TAIL = 3  # From here on, erf and tanh are better known by their distance from 1.
_ONE, _TWO = number(1), number(2)


def branches(part: Formula) -> tuple[Formula, ...]:
    """For abs, max and min, the two formulas that it chooses between."""
    if part.kind == "abs":
        return part.arguments[0], -part.arguments[0]
    return part.arguments if part.kind in ("max", "min") else ()


def by_rewriting(goal: Goal) -> bool:
    """abs, max and min are one of their branches, and erf and tanh are 1 less their tails."""

    def without_kink(part: Formula) -> Formula:
        if not (pair := branches(part)):
            return part
        sign = goal.sign(pair[0] if part.kind == "abs" else pair[0] - pair[1])
        return part if sign == 0 else pair[(sign > 0) == (part.kind == "min")]

    def by_its_tail(part: Formula) -> Formula:
        if part.kind not in ("erf", "erfc", "tanh"):
            return part
        u, values = part.arguments[0], goal.values(part.arguments[0])
        if not (values.high > _TAIL or values.low < -_TAIL or {"erf", "erfc"} <= kinds):
            return part
        sign, u = (number(-1), -u) if values.high <= 0 else (_ONE, u)
        tail = _TWO / (call("exp", _TWO * u) + _ONE) if part.kind == "tanh" else call("erfc", u)
        if part.kind == "erfc":
            return part if sign == _ONE else _TWO - tail
        return sign * (_ONE - tail)

    kinds = {part.kind for part in goal.f.parts()}
    if (smoother := goal.f.rewritten(without_kink)) != goal.f:
        return goal.reduces_to(smoother)
    tails = goal.f.rewritten(by_its_tail)
    return tails != goal.f and goal.reduces_to(form_of(tails))


def by_cases(goal: Goal) -> bool:
    """At each point, abs, max or min equals one of its branches."""
    for part in goal.f.parts():
        if cases := [goal.f.with_part(part, branch) for branch in branches(part)]:
            return all(map(goal.reduces_to, cases))
    return False


def by_inverting(goal: Goal) -> bool:
    """If f = g(u), and g > 0 on one side of a number q, it is enough that u stays on that side."""
    for u, q in goal.hints.thresholds(goal.f):
        name = new_name(goal)
        g = goal.f.with_part(u, Formula("variable", name=name))
        if g.variables() == {name} and are_rationals([q], 1):
            for sign, half in ((1, Interval(q, INFINITY)), (-1, Interval(-INFINITY, q))):
                if g.on_box({name: half}, known_defined=True).low > 0:
                    return goal.follows(u - number(q) if sign > 0 else number(q) - u)
    return False


def new_name(goal: Goal) -> str:
    """A name that the box does not have, and that no user can write."""
    return "'" * (1 + max(map(len, goal.box), default=0))


def by_clearing_divisors(goal: Goal) -> bool:
    """a/b has the sign of a·b."""
    top, bottom = _fraction(goal.f)
    sign = goal.sign(bottom) if bottom.variables() else 0
    return sign != 0 and goal.reduces_to(top if sign > 0 else -top)


def _fraction(f: Formula) -> tuple[Formula, Formula]:
    """f as a numerator over a divisor that is not 0."""
    if f.kind == "negate":
        top, bottom = _fraction(f.arguments[0])
        return -top, bottom
    if f.kind not in ("+", "-", "*", "/") or f.size > _LARGEST_CLEARED:
        return f, _ONE
    (a, b), (c, d) = map(_fraction, f.arguments)
    if b == d == _ONE and not (f.kind == "/" and c.variables()):
        return f, _ONE
    if f.kind in ("+", "-"):
        return call(f.kind, a * d, c * b), b * d
    return (a * c, b * d) if f.kind == "*" else (a * d, b * c)


def by_logarithms(goal: Goal) -> bool:
    """For positive a and b, a − b has the sign of log a − log b."""
    if goal.f.kind != "-" or not goal.hints.has_powers(goal.f):
        return False
    first, second = (_logarithm(goal, side) for side in goal.f.arguments)
    return first is not None and second is not None and goal.reduces_to(first - second)


def _logarithm(goal: Goal, f: Formula) -> Formula | None:
    """The logarithm as a sum, if f is proved to be positive."""
    if f.kind == "exp":
        return f.arguments[0]
    if f.kind in ("*", "/"):
        first, second = (_logarithm(goal, factor) for factor in f.arguments)
        if first is not None and second is not None:
            return first + second if f.kind == "*" else first - second
    if f.kind in ("^", "sqrt") and (base := _logarithm(goal, f.arguments[0])) is not None:
        return base * f.arguments[1] if f.kind == "^" else base / _TWO
    if f.kind in ("gamma", "factorial"):
        u = f.arguments[0] + number(int(f.kind == "factorial"))
        return call("lgamma", u) if goal.follows(u, True) else None
    return call("log", f) if goal.follows(f, True) else None


def by_substitution(goal: Goal) -> bool:
    """A new variable stands for u = a·Aᵏ + b, so that the power Aᵏ of an atom is (u − b)/a."""

    def as_exponential(part: Formula) -> Formula:
        if part.kind != "^" or not part.arguments[1].variables():
            return part
        logarithm = _logarithm(goal, part.arguments[0])
        return part if logarithm is None else call("exp", part.arguments[1] * logarithm)

    form, name = form_of(goal.f.rewritten(as_exponential)), new_name(goal)
    for u in inner_forms(form):
        for atom in u.atoms():
            parts = u.by_power_of(atom)
            b, k = parts.pop(0, Form()), max(parts)
            with suppress(*INAPPLICABLE):
                power = (Formula("variable", name=name) - b.formula) / parts[k].formula
                changed = form_of(_with_power(form, atom, k, power))
                if (
                    len(parts) == 1
                    and goal.hints.is_simpler(changed, form)
                    and goal.sign(parts[k], True)
                ):
                    box = {**goal.box, name: goal.side_of(u.formula)}
                    if is_defined(changed.formula, box, goal.rules):
                        return goal.reduces_to(changed, box)
    return False


def inner_forms(form: Form) -> list[Form]:
    """The arguments of its atoms, at any depth, that hold several variables."""
    found = [u for atom in form.atoms() for u in atom.arguments if len(u.formula.variables()) > 1]
    return list(dict.fromkeys([*found, *(inner for u in found for inner in inner_forms(u))]))


def _with_power(form: Form, atom: Atom, k: int, power: Formula) -> Formula:
    """The form, with `power` in place of the k-th power of the atom."""

    def factor(other: Atom, j: int) -> Formula:
        if other == atom and j % k == 0:
            return power ** number(j // k)
        inner = tuple(_with_power(u, atom, k, power) for u in other.arguments)
        base = inner[0] if other.kind == "divisor" else other.formula.with_arguments(inner)
        return base ** number(j)

    terms = [[number(c), *(factor(*pair) for pair in m)] for m, c in form.terms.items()]
    return joined("+", [number(0), *(joined("*", term) for term in terms)])


def by_phase(goal: Goal) -> bool:
    """sin u and cos u are the sine and cosine of some angle in one period, whatever u is."""
    for part in goal.f.parts():
        if part.kind in ("sin", "cos") and not goal.values(part.arguments[0]).is_bounded():
            f, name = goal.f, new_name(goal)
            for kind in ("sin", "cos"):
                f = f.with_part(
                    call(kind, *part.arguments), call(kind, Formula("variable", name=name))
                )
            arcs = (Side.around(Interval(fmpq(k, 2), fmpq(k + 1, 2))) for k in range(_HALF_RADIANS))
            boxes = ({**goal.box, name: arc} for arc in arcs)
            return all(goal.reduces_to(f, box) for box in boxes)
    return False


def by_opening(goal: Goal) -> bool:
    """A face on which f has no power series is proved apart from the rest of the box."""
    for name, end in goal.hints.singular_ends(goal.f, goal.box):
        return all(
            goal.reduces_to(
                at_point(goal.f, {name: side.low}) if side.fixed else goal.f,
                {**goal.box, name: side},
            )
            for side in goal.box[name].pieces(end, alone=True)
        )
    return False


def by_cutting(goal: Goal) -> bool:
    """An inequality in one variable, to which another rule has led, is proved in pieces."""
    ((name, whole),) = goal.box.items()
    left = whole.pieces(goal.hints.inner_point(whole))
    for _ in range(MOST_PIECES):
        side = left.pop(0)
        if not goal.reduces_to(goal.f, {name: side}):
            if goal.hints.looks_false(goal.f, {name: side}, goal.strict, corners=True):
                return False
            left += side.pieces(goal.hints.inner_point(side))
        if not left:
            return True
    return False
