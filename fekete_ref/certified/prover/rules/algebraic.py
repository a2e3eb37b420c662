"""The rules that work on the form of f."""

from math import prod

from flint import fmpq, fmpq_mpoly_ctx

from fekete_ref.certified.prover.algebra.factors import factorisation
from fekete_ref.certified.prover.algebra.forms import ONE, Atom, Form, NoForm
from fekete_ref.certified.prover.algebra.identities import form_of
from fekete_ref.certified.prover.boxes import MINUS_INFINITY, PLUS_INFINITY, Side
from fekete_ref.certified.prover.goal import Goal, is_above_zero

MOST_COEFFICIENTS = 20_000
HIGHEST_DEGREE = 64
MOST_BITS = 2**23  # In all the coefficients, which FLINT computes in one call.
_POSITIVE = ("exp", "erfc", "e1", "besselk")
_SIGNED_AS_ARGUMENT = ("sqrt", "asin", "atan", "tanh", "asinh", "atanh", "erf", "erfi")


def by_cancelling(goal: Goal) -> bool:
    """The form equals f."""
    simpler = form_of(goal.f).formula
    if simpler.variables() < goal.f.variables():
        return goal.reduces_to(simpler)
    return is_above_zero(goal.values(simpler).low, goal.strict)


def by_signs(goal: Goal) -> bool:
    """A sum has the sign of all its terms, and some functions have that of their argument."""
    form = form_of(goal.f)
    if len(form.terms) > 1:
        terms = [Form([term]) for term in form.terms.items()]
        return all(goal.values(term.formula).low >= 0 for term in terms) and any(
            map(goal.reduces_to, terms)
        )
    for atom in form.atoms():
        if (multiple := form.multiple_of(atom.kind)) and atom.arguments:
            c, u = multiple[0], atom.arguments[0]
            if atom.kind in ("log", *_SIGNED_AS_ARGUMENT):
                return goal.reduces_to((u - ONE if atom.kind == "log" else u).scaled(c))
            if atom.kind in ("abs", "^", "gamma"):
                sign = goal.sign(u, strict=True)
                return c > 0 and (sign > 0 or (sign < 0 and atom.kind == "abs"))
            return c > 0 and atom.kind in _POSITIVE
    return False


def by_factors(goal: Goal) -> bool:
    """A product has the signs of its factors."""
    form = form_of(goal.f)
    if _has_positive_factors(goal, form, goal.strict):
        return True
    margin = form.terms.get((), fmpq(0))
    return margin > 0 and _has_positive_factors(goal, form - Form.constant(margin), False)


def _has_positive_factors(goal: Goal, form: Form, strict: bool) -> bool:
    factors, sign = factorisation(form), 1
    if any(not factor.terms for factor, _ in factors):
        return not strict
    for factor, exponent in factors:
        if exponent % 2 == 1 or (strict and exponent > 0):
            sign *= goal.sign(factor, strict and exponent > 0) ** abs(exponent)
            if sign == 0:
                return False
    return bool(factors) and sign > 0


def by_completing_a_square(goal: Goal) -> bool:
    """a·u² + b·u + c ≥ c − b²/(4a), for a rational a > 0."""
    form = form_of(goal.f)
    for atom in form.atoms():
        parts = form.by_power_of(atom)
        if {1, 2} <= set(parts) <= {0, 1, 2} and (a := parts[2].rational()) and a > 0:
            return goal.reduces_to(parts.get(0, Form()) - (parts[1] * parts[1]).scaled(1 / (4 * a)))
    return False


def by_squaring(goal: Goal) -> bool:
    """a + b·r, for a root or an absolute value r, has the sign of its larger term."""
    form = form_of(goal.f)
    for atom in form.atoms():
        if atom.kind in ("sqrt", "abs") and (atom.formula.variables() or not goal.box):
            b = form.by_power_of(atom)[1]
            a = form - b * Form.of(atom)
            excess = a * a - b * b * Form.of(atom, 2)
            if goal.follows(b):
                return goal.reduces_to(a) or goal.reduces_to(-excess)
            return goal.follows(a) and goal.reduces_to(excess)
    return False


def by_coefficients(goal: Goal) -> bool:
    """A polynomial in atoms is not negative if none of its Bernstein coefficients is.

    An atom in [a, b] is (a·p + b·q)/(p + q), and one in [a, ∞) is (a·p + q)/p, with p, q ≥ 0.
    """
    form = form_of(goal.f)
    bases = sorted({(atom, k > 0) for monomial in form.terms for atom, k in monomial})
    rows = [
        [max(dict(monomial).get(atom, 0) * (1 if upper else -1), 0) for atom, upper in bases]
        for monomial in form.terms
    ]
    degrees = [max(column) for column in zip(*rows, strict=True)]
    if (
        not bases
        or max(degrees) > HIGHEST_DEGREE
        or prod(d + 1 for d in degrees) > MOST_COEFFICIENTS
    ):
        return False
    ring = fmpq_mpoly_ctx.get(("a", 2 * len(bases)), "lex")
    homogeneous = ring.from_dict(
        {
            tuple(j for k, d in zip(row, degrees, strict=True) for j in (k, d - k)): c
            for row, c in zip(rows, form.terms.values(), strict=True)
        }
    )
    images, closed, bits = [], [], 0
    for axis, (atom, upper) in enumerate(bases):
        side, q, p = _side_of_atom(goal, atom, upper), ring.gen(2 * axis), ring.gen(2 * axis + 1)
        images += [
            (-p if side.low is MINUS_INFINITY else p * side.low.below)
            + (q if side.high is PLUS_INFINITY else q * side.high.above),
            p + q if side.bounded else p if side.high is PLUS_INFINITY else q,
        ]
        ends = [end for end in (side.low.below, side.high.above) if isinstance(end, fmpq)]
        bits += degrees[axis] * sum(end.height_bits() for end in ends)
        closed.append(
            [
                k
                for k, is_open in ((0, side.open_low), (degrees[axis], side.open_high))
                if not is_open
            ]
        )
    if bits * prod(d + 1 for d in degrees) > MOST_BITS:
        return False
    polynomial = homogeneous.compose(*images)
    if any(c < 0 for c in polynomial.coeffs()):
        return False
    # At an end only the terms of one power of q survive. Each corner needs such a term.
    corners = {
        tuple(k for k, ks in zip(powers[::2], closed, strict=True) if ks)
        for powers in polynomial.monoms()
        if all(k in ks for k, ks in zip(powers[::2], closed, strict=True) if ks)
    }
    return not goal.strict or len(corners) == prod(len(ks) or 1 for ks in closed)


def _side_of_atom(goal: Goal, atom: Atom, upper: bool) -> Side:
    """Holds the atom, or its reciprocal, and has a finite end."""
    values = goal.values(atom.formula)
    side = Side.around(values if upper else values.reciprocal())
    if atom.kind == "variable" and upper:
        side = goal.box[atom.formula.name]
    if side.low is MINUS_INFINITY and side.high is PLUS_INFINITY:
        raise NoForm
    return side
