"""All the rules that prove f ≥ 0, or f > 0, on one box. docs/rules.md proves each of them."""

from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager, suppress
from dataclasses import replace
from typing import Protocol

from flint import fmpq

from fekete_ref.certified.formulas.formula import Formula
from fekete_ref.certified.prover.boxes import NamedBox
from fekete_ref.certified.prover.goal import INAPPLICABLE, Goal, Rule, is_above_zero
from fekete_ref.certified.prover.rules import algebraic, analytic, changes, ends
from fekete_ref.certified.prover.signature import Hints

# A new rule goes in a file beside this one, and into this list. The cheap ones come first.
RULES: tuple[Rule, ...] = (
    analytic.by_taylor_model,
    algebraic.by_cancelling,
    algebraic.by_coefficients,
    changes.by_inverting,
    ends.by_expansion,
    changes.by_phase,
    changes.by_rewriting,
    algebraic.by_signs,
    algebraic.by_factors,
    algebraic.by_completing_a_square,
    algebraic.by_squaring,
    analytic.from_a_face,
    changes.by_opening,
    changes.by_clearing_divisors,
    changes.by_cases,
    changes.by_logarithms,
    changes.by_substitution,
    analytic.from_a_valley,
    analytic.by_convexity,
    analytic.by_slope,
    changes.by_cutting,
)


class Schedule(Protocol):
    """Which rules to try, and for how long. It has no say in whether one succeeded."""

    def worthwhile(self, rules: Sequence[Rule], goal: Goal) -> Iterable[Rule]:
        """Some of the rules, in the order in which to try them."""

    def spent_on(self, rule: Rule, goal: Goal) -> AbstractContextManager[list[Rule]]:
        """Surrounds one attempt, and may end it. It learns of a success through the list."""


class Rules:
    """The rules, each tried as far as the schedule allows."""

    def __init__(self, hints: Hints, schedule: Schedule) -> None:
        self.hints, self.schedule = hints, schedule
        self.minimisers: list[dict[str, fmpq]] = []

    def holds(self, f: Formula, box: NamedBox, strict: bool = False) -> bool:
        """Whether f ≥ 0, or f > 0, is proved on a box on which f is defined."""
        # A rule may need its further inequalities between the integers too.
        names = f.variables()
        real = {
            x: replace(s, integer=False) if s.integer else s for x, s in box.items() if x in names
        }
        goal = Goal(f, real, strict, self)
        with suppress(*INAPPLICABLE):
            if is_above_zero(goal.values(f).low, strict):
                return True
        for rule in self.schedule.worthwhile(RULES, goal):
            with self.schedule.spent_on(rule, goal) as successes, suppress(*INAPPLICABLE):
                if rule in RULES and rule(goal):
                    successes.append(rule)
                    return True
        return False
