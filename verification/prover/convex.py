"""Lower bounds for a function that is convex on a box, from its minimum."""

from dataclasses import dataclass

from flint import arb, arb_series, fmpq

from fekete_ref.balls.formula import Formula
from fekete_ref.balls.guesses import are_rationals, guessing
from fekete_ref.balls.linear import PositiveMatrix
from fekete_ref.balls.precision import Imprecise, current_bits
from fekete_ref.balls.reals import bounds, simplest_between, total
from fekete_ref.balls.supremum import Branch, supremum
from fekete_ref.balls.taylor import AdaptiveModel, variable
from fekete_ref.balls.unproved import approximate_solve
from fekete_ref.verification.prover import jets
from fekete_ref.verification.prover.boxes import Box, Side, middle
from fekete_ref.verification.prover.budget import check_time

NEWTON_STEPS = 16


@dataclass(frozen=True)
class Minimum:
    """f is at least a number in `bound` on the box, and convex on a box that also holds `point`."""

    bound: arb
    point: dict[str, fmpq]


def convex_minimum(formula: Formula, box: Box) -> Minimum:
    """Raises Imprecise unless the function is proved convex."""
    if jets.highest_order(formula, len(box)) < 2:
        raise Imprecise("the Hessian would cost too much")
    PositiveMatrix(jets.quadratic(formula, jets.balls(box))[2])
    if len(box) == 1:
        return _on_interval(formula, *next(iter(box.items())))
    with guessing():
        found = _critical_point(formula, box)
        point = {name: found[name] for name in box}
    if not are_rationals(list(point.values()), len(box)):
        raise Imprecise("the guess for the minimum is not exact")
    return Minimum(bound_from(formula, box, point), point)


def _on_interval(formula: Formula, name: str, side: Side) -> Minimum:
    def negated(x: arb) -> arb_series:
        check_time()
        return -formula.on_series({name: variable(x)})

    low, high = side.low.below, side.high.above
    branch = Branch(low, high, lambda x: -formula.at({name: x}), AdaptiveModel(negated))
    found = supremum([branch], 3 * current_bits() // 4)
    return Minimum(-arb(found.value), {name: simplest_between(*found.places[0])})


def bound_from(formula: Formula, box: Box, point: dict[str, fmpq]) -> arb:
    """f(p + t) = f(p) + gᵀt + ½ tᵀHt ≥ f(p) − ½ gᵀH⁻¹g, for H taken between p and p + t."""
    at = {name: arb(point[name]) for name in box}
    between = {name: ball.union(at[name]) for name, ball in jets.balls(box).items()}
    hessian = PositiveMatrix(jets.quadratic(formula, between)[2])
    value, gradient, _ = jets.quadratic(formula, at)
    return value - total(entry * entry for entry in hessian.whiten(gradient).entries()) / 2


def _critical_point(formula: Formula, box: Box) -> dict[str, fmpq]:
    """Newton's method, and then the simplest rationals nearby. No proof rests on it."""
    point = {name: arb(x).mid() for name, x in middle(box).items()}
    tolerance = fmpq(1, 2 ** (current_bits() // 2))
    for _ in range(NEWTON_STEPS):
        _, gradient, hessian = jets.quadratic(formula, point)
        steps = dict(zip(box, approximate_solve(hessian, gradient).entries(), strict=True))
        point = {name: (x - steps[name]).mid() for name, x in point.items()}
        if not all(abs(point[name] - side.middle) < 2 * side.width for name, side in box.items()):
            raise Imprecise("the minimum is not near the box")
        if all(abs(steps[name]) < tolerance * side.width for name, side in box.items()):
            break
    slack = {name: arb(0, tolerance * side.width) for name, side in box.items()}
    # The detour by the width keeps an absurdly small coordinate from becoming a rational.
    return {
        name: simplest_between(*bounds(x - box[name].width + slack[name] + box[name].width))
        for name, x in point.items()
    }
