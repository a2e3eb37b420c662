"""The rules that use derivatives of f."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from flint import arb, arb_poly, arb_series, fmpq

from fekete_ref.certified.arithmetic.precision import Imprecise, current_bits
from fekete_ref.certified.arithmetic.reals import simplest_between
from fekete_ref.certified.formulas.formula import Formula
from fekete_ref.certified.formulas.intervals import Interval
from fekete_ref.certified.formulas.partial import MaybeUndefined
from fekete_ref.certified.prover.algebra.forms import Form
from fekete_ref.certified.prover.algebra.identities import derivative, form_of, vanishes
from fekete_ref.certified.prover.analysis import jets
from fekete_ref.certified.prover.analysis.convex import convex_minimum
from fekete_ref.certified.prover.boxes import Coordinate, NamedBox, Side, intervals
from fekete_ref.certified.prover.defined import is_smooth
from fekete_ref.certified.prover.goal import INAPPLICABLE, Goal
from fekete_ref.certified.prover.rules.algebraic import by_factors
from fekete_ref.certified.suprema.line import Branch, doubtful_place
from fekete_ref.certified.suprema.taylor import AdaptiveModel, variable

# These affect only speed.
POSITIVE_TAYLOR_TERMS = 2
SUPREMUM_BOXES = 1_000
_SHARPER = 2**24  # One model of high order then serves all the peaks of an error curve.
_FINEST_KINK = 256  # A part of the side that has no model is left to other rules below this.


def by_taylor_model(goal: Goal) -> bool:
    """In one variable the supremum engine shows that −f < 0; in more, one Taylor model does."""
    if len(jets.balls(goal.box)) != 1:
        return bool(goal.box) and jets.is_positive(goal.f, goal.box)
    ((name, side),), negated = goal.box.items(), -goal.f

    def jet(x: arb) -> arb_series:
        return negated.on_series({name: variable(x)})

    def model(centre: arb, radius: arb, size: arb, tolerance: arb) -> arb_poly:
        return adaptive(centre, radius, size, tolerance / _SHARPER)

    def rough(low: fmpq, high: fmpq) -> arb:
        values = arb.nan()
        with suppress(MaybeUndefined):
            values = negated.on_box({name: Interval(low, high)}).ball()
        if not values < 0 and (high - low) * _FINEST_KINK < side.width:
            raise Imprecise("there is no Taylor model here")
        return values

    adaptive, low, high = AdaptiveModel(jet), side.low.below, side.high.above
    branch = Branch(low, high, lambda x: negated.at({name: x}), model, rough=rough)
    place = doubtful_place(branch, 3 * current_bits() // 4, SUPREMUM_BOXES)
    if place is not None:
        goal.rules.minimisers.append({name: simplest_between(*place)})
    return place is None


def from_a_face(goal: Goal) -> bool:
    """If f rises from a face of the box, it is least there."""
    for name, side in goal.box.items():
        for end, direction, _ in side.ends():
            with suppress(*INAPPLICABLE):
                if _rises_from(goal, name, end, direction):
                    return goal.reduces_to(goal.f.with_formulas({name: end.formula}))
    return False


def _rises_from(goal: Goal, name: str, end: Coordinate, direction: int) -> bool:
    """Whether each term of a Taylor expansion in one variable is ≥ 0, the remainder too."""
    f, box, step = goal.f, goal.box, {name: arb(direction)}
    inside, on_face = _terms(f, box, step), _terms(f, {**box, name: Side(end, end)}, step)
    positive_terms = 0
    for order, (remainder, term) in enumerate(zip(inside, on_face, strict=True), 1):
        if remainder >= 0:
            return True
        if term < 0:
            return False
        if term > 0:
            positive_terms += 1
        else:
            slope = _derivative(f, name, order).scaled(direction**order).formula
            # With one variable, the series was as sharp as the formula can be.
            if len(box) > 1 and _is_evident(replace(goal, f=slope, strict=False)):
                return True
            at_end = slope.with_formulas({name: end.formula})
            if form_of(at_end).terms:
                positive_terms += 1
                if not goal.follows(at_end):
                    return False
        if positive_terms > POSITIVE_TAYLOR_TERMS:
            break
    return False


def _terms(f: Formula, box: NamedBox, step: jets.NamedBalls) -> Iterator[arb]:
    """The Taylor coefficients from order 1 on, computed as they are needed."""
    done = 0
    for order in (4, 16, jets.HIGHEST_ORDER):
        yield from jets.along(f, jets.balls(box), step, order)[done + 1 :]
        done = order


def _derivative(f: Formula, name: str, order: int) -> Form:
    form = form_of(f)
    for _ in range(order):
        form = derivative(form, name)
    return form


def _is_evident(goal: Goal) -> bool:
    with suppress(*INAPPLICABLE):
        return bool(goal.f.on_box(intervals(goal.box)).low >= 0) or by_factors(goal)
    return False


def by_slope(goal: Goal) -> bool:
    """As `from_a_face`, by the formula of the first derivative, which needs no bounded box."""
    for name, side in goal.box.items():
        for end, direction, is_open in side.ends():
            if isinstance(end.below, fmpq):
                shut = (
                    replace(side, open_low=False)
                    if direction > 0
                    else replace(side, open_high=False)
                )
                closed = {**goal.box, name: shut}
                face = goal.f.with_formulas({name: end.formula})
                slope = _derivative(goal.f, name, 1).scaled(direction)
                steep = is_open and goal.strict
                if is_smooth(goal.f, closed, name, goal.rules) and goal.follows(slope, steep):
                    return goal.follows(face, goal.strict and not steep)
    return False


def from_a_valley(goal: Goal) -> bool:
    """If f is convex in x and its slope in x vanishes on a surface, it is least there."""
    for name, surface in goal.hints.valleys(goal.f, goal.box):
        with suppress(*INAPPLICABLE):
            surface.on_box(intervals({x: side for x, side in goal.box.items() if x != name}))
            if not vanishes(_derivative(goal.f, name, 1).formula.with_formulas({name: surface})):
                continue
            side, reach = goal.box[name], goal.side_of(surface)
            # Rational ends, since two enclosed ones may not be in the order of their bounds.
            outer = replace(
                Side.around(side.interval), open_low=side.open_low, open_high=side.open_high
            )
            wide = {**goal.box, name: outer.joined(reach)}
            if _is_convex(replace(goal, box=wide), name):
                return goal.reduces_to(goal.f.with_formulas({name: surface}))
    return False


def _is_convex(goal: Goal, name: str) -> bool:
    with suppress(Imprecise):
        if jets.along(goal.f, jets.balls(goal.box), {name: arb(1)}, 2)[2] >= 0:
            return True
    smooth = is_smooth(goal.f, goal.box, name, goal.rules)
    return smooth and goal.follows(_derivative(goal.f, name, 2))


def by_convexity(goal: Goal) -> bool:
    """A convex function is bounded from its gradient at any point, and is least where that is 0."""
    f, box = goal.f, goal.box
    if not box:
        return False
    minimum = convex_minimum(f, box, goal.hints)
    if minimum.bound > 0:
        return True
    goal.rules.minimisers.append(minimum.point)
    slopes = (_derivative(f, name, 1).formula.with_numbers(minimum.point) for name in box)
    if minimum.bound < 0 or any(form_of(slope).terms for slope in slopes):
        return False
    return goal.reduces_to(f.with_numbers(minimum.point))
