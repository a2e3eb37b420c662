"""From the texts of a statement to its verdict, which is read off the cover alone."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal, Protocol

from fekete_ref.certified.arithmetic.precision import precision, refine
from fekete_ref.certified.arithmetic.rounding import to_ball
from fekete_ref.certified.formulas.formula import number
from fekete_ref.certified.prover.algebra.identities import vanishes
from fekete_ref.certified.prover.cover import Cover, Refuted
from fekete_ref.certified.prover.region import summary
from fekete_ref.certified.prover.rules.rulebook import Rules, Schedule
from fekete_ref.certified.prover.signature import Hints
from fekete_ref.certified.prover.statement import Condition, Statement, read_statement
from fekete_ref.errors import InputError, UndecidedError
from fekete_ref.progress import OutOfTime, time_limit

BITS = 128  # The least working precision.
_SECONDS_FOR_AN_EXAMPLE, _SECONDS_FOR_A_REASON = 3, 2
_SECONDS_FOR_READING = 1  # At least, so that bad input is refused however small the budget is.
_DOUBLINGS = 2
_FALSE = Condition(number(0), ">")


class Strategy(Protocol):
    """The heuristics for one statement. They can lose a verdict, but cannot make one."""

    @property
    def hints(self) -> Hints:
        """The guesses for the rules."""

    @property
    def schedule(self) -> Schedule:
        """The choice among the rules."""

    def work_on(self, cover: Cover) -> str:
        """Ask the cover to judge points, and to cut and settle tasks. Say why any are left."""


@dataclass(frozen=True)
class Decision:
    """A verdict, with the point that refutes the statement or the boxes that are undecided."""

    verdict: Literal["proved", "refuted", "undecided"]
    witness: dict[str, str] | None = None
    region: tuple[tuple[str, ...], ...] = ()
    reason: str = ""


def decide(
    text: str,
    ranges: Sequence[str],
    given: Sequence[str],
    seconds: float,
    new_strategy: Callable[[], Strategy],
) -> Decision:
    """The verdict on a statement, or InputError. The texts must pass `require_texts`."""
    # `precision` waits for other threads, so the clock starts inside it.
    with precision(BITS):
        deadline = time.monotonic() + seconds
        try:
            with time_limit(max(seconds, _SECONDS_FOR_READING)):
                statement = read_statement(text, ranges, given)
        except OutOfTime:
            reason = "the budget ran out while the statement was read"
            return Decision("undecided", region=(tuple(ranges),), reason=reason)
        cover, why_left = _worked(statement, deadline - time.monotonic(), new_strategy())
        seconds_left = deadline - time.monotonic()
        if cover.refutation is not None:
            witness = {name: value.text for name, value in cover.refutation.point.items()}
            return Decision("refuted", witness, reason=_why_false(cover.refutation, seconds_left))
        if boxes := [task.box for task in cover.left]:
            return Decision("undecided", region=summary(boxes, statement.box), reason=why_left)
        if statement.given and not cover.is_inhabited:
            doubt = _doubt_of_hypotheses(statement, seconds_left, new_strategy())
            return Decision("proved", reason=doubt)
        return Decision("proved")


def _worked(statement: Statement, seconds: float, strategy: Strategy) -> tuple[Cover, str]:
    cover, why_left = Cover(statement, Rules(strategy.hints, strategy.schedule)), ""
    with time_limit(seconds), suppress(OutOfTime, Refuted):
        why_left = strategy.work_on(cover)
    return cover, why_left or "the budget ran out"


def _doubt_of_hypotheses(statement: Statement, seconds: float, strategy: Strategy) -> str:
    """They have a solution exactly if 0 > 0 is false under them."""
    absurd = replace(statement, claims=(_FALSE,))
    cover, _ = _worked(absurd, min(seconds, _SECONDS_FOR_AN_EXAMPLE), strategy)
    if cover.refutation is not None:
        return ""
    if not cover.left:
        raise InputError("no point of the ranges satisfies the hypotheses")
    return "no point was found that satisfies the hypotheses, so there may be none"


def _why_false(refutation: Refuted, seconds: float) -> str:
    gap, claim = refutation.gap, refutation.claim
    side, reason = "right" if claim.left_is_larger else "left", ""
    with time_limit(min(seconds, _SECONDS_FOR_A_REASON)), suppress(OutOfTime, UndecidedError):
        if vanishes(gap):
            reason = "the two sides are equal"
        else:
            excess = refine(lambda: to_ball(-gap.at({}), 6), refutation.bits, _DOUBLINGS)
            reason = f"the {side} side is larger by {excess}"
    return (reason or f"the {side} side is not the smaller") + refutation.link
