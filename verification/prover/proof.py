"""`prove`, and its answer."""

import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Literal

from fekete_ref.balls.exact import Number, abbreviated, exact
from fekete_ref.balls.formula import number
from fekete_ref.balls.precision import precision, refine
from fekete_ref.balls.rounding import to_ball
from fekete_ref.errors import InputError, UndecidedError, input_name
from fekete_ref.progress import OutOfTime, time_limit
from fekete_ref.verification.prover.algebra import vanishes
from fekete_ref.verification.prover.cover import Cover, Refuted
from fekete_ref.verification.prover.search.region import summary
from fekete_ref.verification.prover.search.subdivision import BITS, Search
from fekete_ref.verification.prover.statement import (
    Condition,
    Statement,
    read_statement,
    require_texts,
)

SECONDS = 15
MOST_SECONDS = 86_400
_SECONDS_FOR_AN_EXAMPLE, _SECONDS_FOR_A_REASON = 3, 2
_SECONDS_FOR_READING = 1  # At least, so that bad input is refused however small the budget is.
_NOT_READ = "the budget ran out while the statement was read"
_DOUBLINGS = 2
_FALSE = Condition(number(0), ">")


@dataclass(frozen=True)
class Proof:
    """The answer of `prove`. It is truthy only if the verdict is "proved".

    `witness` holds the exact value of each variable at a counterexample. `region` covers what is
    undecided: each of its boxes is a tuple of ranges that `prove` accepts.
    """

    statement: str
    ranges: tuple[str, ...]
    verdict: Literal["proved", "refuted", "undecided"]
    witness: dict[str, str] | None = None
    region: tuple[tuple[str, ...], ...] = ()
    reason: str = ""
    given: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.verdict == "proved"

    def to_json(self) -> dict[str, Any]:
        """What `--format json` prints."""
        problem = {"statement": self.statement, "for": list(self.ranges)}
        return {
            "problem": problem | ({"given": list(self.given)} if self.given else {}),
            "verdict": self.verdict,
            "witness": self.witness,
            "region": [list(box) for box in self.region],
            "reason": self.reason,
        }

    def __str__(self) -> str:
        scope = f" for {', '.join(self.ranges)}" if self.ranges else ""
        scope += f", given {' and '.join(self.given)}" if self.given else ""
        lines = [f"{self.verdict}: {self.statement}{scope}"]
        if self.witness:
            lines.append("witness: " + ", ".join(f"{k} = {x}" for k, x in self.witness.items()))
        lines += [f"left: {', '.join(box)}" for box in self.region if box]
        return "\n".join([*lines, f"reason: {self.reason}"] if self.reason else lines)

    def __repr__(self) -> str:
        return f"Proof({'; '.join(str(self).splitlines())})"


def prove(
    statement: str, *ranges: str, seconds: Number = SECONDS, given: Sequence[str] = ()
) -> Proof:
    """Prove or refute an inequality for all values in the ranges that satisfy all of `given`.

    The answer is "undecided" if neither succeeds within `seconds`. A statement that is found to
    be undefined somewhere raises InputError, as do hypotheses that no point satisfies.

    >>> import fekete_ref as fr
    >>> fr.prove("sin(x) <= x", "x in [0, 1]").verdict
    'proved'
    >>> fr.prove("2^n >= n^2", "n in 1..40").witness
    {'n': '3'}
    >>> fr.prove("x/(1 + x) < log(1 + x) < x", "x in (-1, inf)", given=["x != 0"]).verdict
    'proved'
    """
    allowed = exact(seconds, input_name("seconds"))
    if not 0 < allowed <= MOST_SECONDS:
        raise InputError(f"{input_name('seconds')} must be positive, and at most {MOST_SECONDS}")
    hypotheses = [given] if isinstance(given, str) else given
    if not isinstance(hypotheses, list | tuple):
        raise InputError(f'given must be a list such as ["x != 0"], not {abbreviated(given)}')
    require_texts(statement, ranges, hypotheses)
    proof = Proof(_tidied([statement])[0], _tidied(ranges), "undecided", given=_tidied(hypotheses))
    # `precision` waits for other threads, so the clock starts inside it.
    with precision(BITS):
        deadline = time.monotonic() + float(allowed)
        try:
            with time_limit(max(float(allowed), _SECONDS_FOR_READING)):
                problem = read_statement(statement, ranges, hypotheses)
        except OutOfTime:
            return replace(proof, region=(proof.ranges,), reason=_NOT_READ)
        try:
            search = _searched(problem, deadline - time.monotonic())
        except Refuted as refutation:
            witness = {name: value.text for name, value in refutation.point.items()}
            reason = _why_false(refutation, deadline - time.monotonic())
            return replace(proof, verdict="refuted", witness=witness, reason=reason)
        if boxes := [task.box for task in search.cover.left]:
            return replace(proof, region=summary(boxes, problem.box), reason=search.why_left())
        if problem.given and not search.cover.is_inhabited:
            proof = replace(
                proof, reason=_doubt_of_hypotheses(problem, deadline - time.monotonic())
            )
        return replace(proof, verdict="proved")


def _tidied(texts: Sequence[str]) -> tuple[str, ...]:
    return tuple(" ".join(text.split()) for text in texts)


def _searched(problem: Statement, seconds: float) -> Search:
    search = Search(Cover(problem))
    with time_limit(seconds), suppress(OutOfTime):
        search.run()
    return search


def _doubt_of_hypotheses(problem: Statement, seconds: float) -> str:
    """They have a solution exactly if 0 > 0 is false under them."""
    try:
        search = _searched(
            replace(problem, claims=(_FALSE,)), min(seconds, _SECONDS_FOR_AN_EXAMPLE)
        )
    except Refuted:
        return ""
    if not search.cover.left:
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
