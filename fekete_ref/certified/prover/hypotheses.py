"""Hypotheses: whether they hold on a box, and proofs that use them.

The rules never see a hypothesis, since they move to faces and surfaces on which it may fail.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from flint import fmpq

from fekete_ref.certified.arithmetic.exact import are_rationals
from fekete_ref.certified.formulas.formula import Formula, number
from fekete_ref.certified.formulas.intervals import INFINITY
from fekete_ref.certified.prover.algebra.forms import Form
from fekete_ref.certified.prover.algebra.identities import exact_value, form_of
from fekete_ref.certified.prover.boxes import NamedBox, Side
from fekete_ref.certified.prover.defined import is_defined
from fekete_ref.certified.prover.goal import INAPPLICABLE, Goal
from fekete_ref.certified.prover.rules.changes import new_name
from fekete_ref.certified.prover.signature import Prover
from fekete_ref.certified.prover.statement import Condition


def truth(condition: Condition, box: NamedBox, rules: Prover) -> bool | None:
    """Whether a condition that is defined on the box holds on all of it or on none, if proved."""
    g, goal = condition.gap, Goal(condition.gap, box, False, rules)
    if condition.relation in (">", ">="):
        strict = condition.relation == ">"
        return True if goal.follows(g, strict) else False if goal.follows(-g, not strict) else None
    if goal.sign(g, strict=True):
        return condition.relation == "!="
    return condition.relation == "=" if goal.follows(g) and goal.follows(-g) else None


def follows_from(goal: Goal, given: Sequence[Condition]) -> bool:
    """Whether f is defined, and the goal holds, wherever all the hypotheses do.

    They must be defined on the box; f need not be.
    """
    defined = is_defined(goal.f, goal.box, goal.rules)
    for k, condition in enumerate(given):
        with suppress(*INAPPLICABLE):
            if defined and _by_multiplier(goal, condition):
                return True
            for changed, values in _changes(goal, condition):
                rest = [replace(c, gap=c.gap.with_formulas(values)) for c in given[k + 1 :]]
                if all(_holds(case, rest) for case in changed):
                    return True
    return False


def _holds(goal: Goal, given: Sequence[Condition]) -> bool:
    if is_defined(goal.f, goal.box, goal.rules) and goal.reduces_to(goal.f):
        return True
    usable = [c for c in given if is_defined(c.gap, goal.box, goal.rules)]
    return any(truth(c, goal.box, goal.rules) is False for c in usable) or follows_from(
        goal, usable
    )


def _by_multiplier(goal: Goal, condition: Condition) -> bool:
    """f ≥ f − λg, if g ≥ 0 and λ > 0, or if g = 0."""
    g, relation = condition.gap, condition.relation
    if relation == "!=":
        g, relation = g * number(goal.sign(g)), ">"
        if g.arguments[1] == number(0):
            return False
    for factor in goal.hints.multipliers(goal.f, g, goal.box):
        allowed = are_rationals([factor], 1) and (factor > 0 or relation == "=")
        if allowed and goal.follows(goal.f - number(factor) * g, goal.strict and relation != ">"):
            return True
    return False


def _changes(goal: Goal, condition: Condition) -> Iterator[tuple[list[Goal], dict[str, Formula]]]:
    """Goals in a new variable s = g, which the hypothesis bounds; and the variable it replaces."""
    name, form, values = new_name(goal), form_of(condition.gap), goal.values(condition.gap)
    s, relation = Formula("variable", name=name), condition.relation
    halves = [values.clipped(fmpq(0), INFINITY), values.clipped(-INFINITY, fmpq(0))]
    sides = [Side.around(half) for half in halves[: 1 + (relation == "!=")]]
    if not all(side.low.above < side.high.below for side in sides):
        return
    if relation in (">", "!="):
        sides = [
            replace(
                x,
                open_low=x.open_low or x.low.below == 0,
                open_high=x.open_high or x.high.above == 0,
            )
            for x in sides
        ]
    if relation == "=":
        s, sides = number(0), sides[:1]
    boxes = [{**goal.box, name: side} for side in sides]

    def in_terms_of_s(part: Formula) -> Formula:
        for sign in (1, -1) if part.variables() == condition.gap.variables() else ():
            offset = exact_value(part - number(sign) * condition.gap)
            if offset is not None and is_defined(part, goal.box, goal.rules):
                return number(sign) * s + number(offset)
        return part

    for atom in form.atoms():
        parts, x = form.by_power_of(atom), atom.formula.name
        linear = atom.kind == "variable" and set(parts) <= {0, 1} and parts[1].rational()
        if linear and x not in (rest := parts.get(0, Form()).formula).variables():
            change = {x: (s - rest) / parts[1].formula}
            yield [replace(goal, f=goal.f.with_formulas(change), box=box) for box in boxes], change
    if (f := goal.f.rewritten(in_terms_of_s)) != goal.f:
        yield [replace(goal, f=f, box=box) for box in boxes], {}
