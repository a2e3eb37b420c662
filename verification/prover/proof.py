"""`prove`, and its answer."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Literal

from fekete_ref.balls.exact import Number, exact
from fekete_ref.balls.formula import Formula
from fekete_ref.balls.precision import precision, refine
from fekete_ref.balls.rounding import to_ball
from fekete_ref.errors import InputError, UndecidedError
from fekete_ref.verification.prover.algebra import exact_value
from fekete_ref.verification.prover.budget import OutOfTime, time_limit
from fekete_ref.verification.prover.region import summary
from fekete_ref.verification.prover.search import BITS, Refuted, Search
from fekete_ref.verification.prover.statement import read_statement

SECONDS = 15
MOST_SECONDS = 86_400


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

    def __bool__(self) -> bool:
        return self.verdict == "proved"

    def to_json(self) -> dict[str, Any]:
        return {
            "problem": {"statement": self.statement, "for": list(self.ranges)},
            "verdict": self.verdict,
            "witness": self.witness,
            "region": [list(box) for box in self.region],
            "reason": self.reason,
        }

    def __str__(self) -> str:
        scope = f" for {', '.join(self.ranges)}" if self.ranges else ""
        lines = [f"{self.verdict}: {self.statement}{scope}"]
        if self.witness:
            lines.append("witness: " + ", ".join(f"{k} = {x}" for k, x in self.witness.items()))
        lines += [f"left: {', '.join(box)}" for box in self.region if box]
        return "\n".join([*lines, f"reason: {self.reason}"] if self.reason else lines)

    def __repr__(self) -> str:
        return f"Proof({'; '.join(str(self).splitlines())})"


def prove(statement: str, *ranges: str, seconds: Number = SECONDS) -> Proof:
    """Prove or refute an inequality for all values in the ranges.

    The answer is "undecided" if neither succeeds within `seconds`. A statement that is found to
    be undefined somewhere raises InputError.

    >>> import fekete_ref as fr
    >>> fr.prove("sin(x) <= x", "x in [0, 1]").verdict
    'proved'
    >>> fr.prove("2^n >= n^2", "n in 1..40").witness
    {'n': '3'}
    """
    allowed = exact(seconds, "seconds")
    if not 0 < allowed <= MOST_SECONDS:
        raise InputError(f"seconds must be positive, and at most {MOST_SECONDS}")
    with precision(BITS):
        search = Search(read_statement(statement, ranges))
        texts = [" ".join(text.split()) for text in (statement, *ranges)]
        proof = Proof(texts[0], tuple(texts[1:]), "undecided")
        try:
            with time_limit(float(allowed)), suppress(OutOfTime):
                search.run()
        except Refuted as refutation:
            gap = search.gap_at(refutation.point)
            witness = {name: value.text for name, value in refutation.point.items()}
            reason = _why_false(gap, search.statement.left_is_larger)
            return replace(proof, verdict="refuted", witness=witness, reason=reason)
        left = [*search.abandoned, *search.queue]
        if not left:
            return replace(proof, verdict="proved")
        return replace(proof, region=summary(left, search.statement.box), reason=_why_left(search))


def _why_false(gap: Formula, left_is_larger: bool) -> str:
    side = "right" if left_is_larger else "left"
    with time_limit(2), suppress(OutOfTime, UndecidedError):
        if exact_value(gap) == 0:
            return "the two sides are equal"
        return f"the {side} side is larger by {refine(lambda: to_ball(-gap.at({}), 6), BITS)}"
    return f"the {side} side is not the smaller"


def _why_left(search: Search) -> str:
    if search.may_be_undefined:
        return "the statement could not be proved to be defined"
    return "the budget ran out" if search.queue else "the two sides could not be told apart"
