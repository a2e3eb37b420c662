"""What is left to prove. The search says where to work, and only this file changes the account."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice

from flint import arb

from fekete_ref.certified.arithmetic.precision import Imprecise, current_bits
from fekete_ref.certified.formulas.domain import divisors
from fekete_ref.certified.formulas.formula import Formula
from fekete_ref.certified.formulas.indexed import INDEXED, in_general
from fekete_ref.certified.formulas.partial import Undefined
from fekete_ref.certified.prover.analysis import jets
from fekete_ref.certified.prover.boxes import (
    Coordinate,
    NamedBox,
    NamedPoint,
    at_point,
    intervals,
    spell_point,
)
from fekete_ref.certified.prover.defined import is_defined, why_undefined
from fekete_ref.certified.prover.goal import INAPPLICABLE, Goal
from fekete_ref.certified.prover.hypotheses import follows_from, truth
from fekete_ref.certified.prover.quantities.at_one_eps import QUANTITIES
from fekete_ref.certified.prover.quantities.in_formulas import resolved
from fekete_ref.certified.prover.rules.changes import branches
from fekete_ref.certified.prover.rules.rulebook import Rules
from fekete_ref.certified.prover.statement import Condition, Statement
from fekete_ref.errors import InputError

MOST_CASES = 16


class Refuted(Exception):
    """The point is in the ranges and satisfies the hypotheses, and a claim fails at it."""

    def __init__(self, point: NamedPoint, claim: Condition, gap: Formula, link: str) -> None:
        self.point, self.claim, self.gap, self.link = point, claim, gap, link
        self.bits = current_bits()


@dataclass(eq=False)
class Task:
    """To prove gap ≥ 0, or > 0, wherever in the box the hypotheses `given` hold.

    `anchors` fixes each variable in which the gap is proved to be least at one end.
    """

    gap: Formula
    strict: bool
    box: NamedBox
    given: tuple[Condition, ...]
    defined: bool = False
    anchors: NamedPoint = field(default_factory=dict)

    def plain(self, formula: Formula) -> Formula:
        """The formula on this box, without fixed variables or indices; or Imprecise."""
        fixed = {name: side.low for name, side in self.box.items() if side.fixed}
        formula = at_point(formula, fixed).rewritten(resolved).rewritten(in_general)
        if any(part.kind in INDEXED or part.kind in QUANTITIES for part in formula.parts()):
            raise Imprecise("an index is not yet known")
        return at_point(formula, self.anchors)


def _cases(f: Formula, sign: int = 1) -> Iterator[Formula]:
    """Formulas whose least is f, or whose greatest is f if `sign` is −1."""
    if f.kind in ("+", "-"):
        for first in _cases(f.arguments[0], sign):
            for second in _cases(f.arguments[1], sign if f.kind == "+" else -sign):
                yield Formula(f.kind, (first, second))
    elif f.kind == "min" if sign > 0 else f.kind in ("abs", "max"):
        for branch in branches(f):
            yield from _cases(branch, sign)
    else:
        yield f


class Cover:
    """At every moment, the statement is proved if the tasks that are `left` are."""

    def __init__(self, statement: Statement, rules: Rules) -> None:
        self.rules = rules
        self.refutation: Refuted | None = None
        self.statement, self.left = statement, dict[Task, None]()
        self.is_inhabited = False  # Whether a point is known to satisfy the hypotheses.
        for claim in statement.claims:
            cases = list(islice(_cases(claim.gap), MOST_CASES + 1))
            for gap in cases if len(cases) <= MOST_CASES else [claim.gap]:
                self.left[Task(gap, claim.relation == ">", statement.box, statement.given)] = None

    def cut(self, task: Task, name: str, at: Coordinate, alone: bool = False) -> list[Task]:
        """Replace a task by those for the pieces of one side."""
        sides = [task.box[name]] if name in task.anchors else task.box[name].pieces(at, alone)
        pieces = [replace(task, box={**task.box, name: side}) for side in sides]
        self.left.update(dict.fromkeys(pieces))
        del self.left[task]
        return pieces

    def sift(self, task: Task) -> list[Condition]:
        """Drop the hypotheses that hold on the box, or the task if one fails on all of it.

        Returns those that are left and are defined on the box, as plain formulas.
        """
        usable = []
        for condition in task.given:
            with suppress(*INAPPLICABLE):
                plain = replace(condition, gap=task.plain(condition.gap))
                defined = is_defined(plain.gap, task.box, self.rules)
                holds = truth(plain, task.box, self.rules) if defined else None
                if holds is False or (not defined and _is_nowhere_defined(condition.gap, task.box)):
                    del self.left[task]
                    break
                if holds:
                    task.given = tuple(other for other in task.given if other is not condition)
                elif defined:
                    usable.append(plain)
        return usable

    def settle(self, task: Task) -> bool:
        """Whether the task is now done."""
        usable = self.sift(task)
        with suppress(*INAPPLICABLE):
            if task in self.left:
                goal = Goal(task.plain(task.gap), task.box, task.strict, self.rules)
                task.defined = task.defined or is_defined(goal.f, task.box, self.rules)
                if (task.defined and goal.reduces_to(goal.f)) or (
                    usable and follows_from(goal, usable)
                ):
                    del self.left[task]
        return task not in self.left

    def drop_monotone(self, task: Task) -> dict[str, arb]:
        """Anchor the variables in which the gap is monotone. Returns the slopes in the others."""
        gap, slopes = task.plain(task.gap), {}
        bound = {name for condition in task.given for name in condition.gap.variables()}
        balls = jets.balls({name: task.box[name] for name in gap.variables()})
        for name in sorted(balls):
            slopes[name] = jets.along(gap, balls, {name: arb(1)}, 1)[1]
            for end, direction, is_open in task.box[name].ends():
                if slopes[name] * direction >= 0 and not is_open and name not in bound:
                    task.anchors = {**task.anchors, name: end}
                    balls[name] = arb(end.below).union(end.above)
        return {name: slope for name, slope in slopes.items() if name not in task.anchors}

    def judge(self, point: NamedPoint) -> None:
        """Raise Refuted at a counterexample, and Imprecise if the point might be one."""
        statement, point = self.statement, dict(point)
        box, doubt = statement.box, False
        if list(point) != list(box) or not all(box[name].has(point[name]) for name in box):
            return
        for condition in statement.given:
            gap = at_point(condition.gap, point).rewritten(resolved)
            if why_undefined(gap):
                return
            holds = (
                truth(replace(condition, gap=gap), {}, self.rules)
                if is_defined(gap, {}, self.rules)
                else None
            )
            if holds is None:
                raise Imprecise("a hypothesis cannot be decided")
            if not holds:
                return
        self.is_inhabited = True
        for k, claim in enumerate(statement.claims, 1):
            gap = at_point(claim.gap, point).rewritten(resolved)
            if reason := why_undefined(gap):
                where = f" at {spell_point(point)}" if point else ""
                raise InputError(f"the statement is undefined{where}: {reason}")
            holds = (
                truth(replace(claim, gap=gap), {}, self.rules)
                if is_defined(gap, {}, self.rules)
                else None
            )
            if holds is False:
                link = f" in comparison {k}" if len(statement.claims) > 1 else ""
                self.refutation = Refuted(point, claim, gap, link)
                raise self.refutation
            doubt = doubt or not holds
        if doubt:
            raise Imprecise("the two sides cannot be told apart")

    def reject_poles(self, task: Task, points: list[NamedPoint]) -> None:
        """A divisor that is continuous on a box and has both signs in it has a zero there."""
        box = task.box
        if task.given or any(box[x].integer and not box[x].fixed for x in task.gap.variables()):
            return
        points = [point for point in points if all(box[name].has(point[name]) for name in box)]
        for divisor in divisors(task.plain(task.gap)):
            with suppress(*INAPPLICABLE):
                divisor.on_box(intervals(box))
                values = [(at_point(divisor, point).at({}), point) for point in points]
                above = [spell_point(point) for value, point in values if value > 0]
                below = [spell_point(point) for value, point in values if value < 0]
                if above and below:
                    raise InputError(
                        f"the statement is undefined at a pole between {below[0]} and {above[0]}"
                    )


def _is_nowhere_defined(formula: Formula, box: NamedBox) -> bool:
    if any(part.kind in INDEXED or part.kind in QUANTITIES for part in formula.parts()):
        return False
    try:
        with suppress(Imprecise):
            formula.on_box(intervals(box))
    except Undefined:
        return True
    return False
