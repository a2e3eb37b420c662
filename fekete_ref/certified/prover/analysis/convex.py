"""Lower bounds for a function that is convex on a box, from its minimum."""

from dataclasses import dataclass

from flint import arb, fmpq

from fekete_ref.certified.arithmetic.exact import are_rationals
from fekete_ref.certified.arithmetic.positive import PositiveMatrix
from fekete_ref.certified.arithmetic.precision import Imprecise
from fekete_ref.certified.arithmetic.reals import total
from fekete_ref.certified.formulas.formula import Formula
from fekete_ref.certified.guesses import guessing
from fekete_ref.certified.prover.analysis import jets
from fekete_ref.certified.prover.boxes import NamedBox
from fekete_ref.certified.prover.signature import Hints


@dataclass(frozen=True)
class Minimum:
    """f is at least a number in `bound` on the box, and convex on a box that also holds `point`."""

    bound: arb
    point: dict[str, fmpq]


def convex_minimum(formula: Formula, box: NamedBox, hints: Hints) -> Minimum:
    """Raises Imprecise unless the function is proved convex."""
    if jets.highest_order(formula, len(box)) < 2:
        raise Imprecise("the Hessian would cost too much")
    PositiveMatrix(jets.quadratic(formula, jets.balls(box))[2])
    with guessing():
        found = hints.critical_point(formula, box)
        point = {name: found[name] for name in box}
    if not are_rationals(list(point.values()), len(box)):
        raise Imprecise("the guess for the minimum is not exact")
    return Minimum(bound_from(formula, box, point), point)


def bound_from(formula: Formula, box: NamedBox, point: dict[str, fmpq]) -> arb:
    """f(p + t) = f(p) + gᵀt + ½ tᵀHt ≥ f(p) − ½ gᵀH⁻¹g, for H taken between p and p + t."""
    at = {name: arb(point[name]) for name in box}
    between = {name: ball.union(at[name]) for name, ball in jets.balls(box).items()}
    hessian = PositiveMatrix(jets.quadratic(formula, between)[2])
    value, gradient, _ = jets.quadratic(formula, at)
    return value - total(entry * entry for entry in hessian.whiten(gradient).entries()) / 2
