"""`prove`, and its answer."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from fekete_ref.certified.arithmetic.exact import Number, abbreviated, exact
from fekete_ref.certified.prover.decision import decide
from fekete_ref.certified.prover.statement import (
    require_texts,
)
from fekete_ref.errors import InputError, input_name
from fekete_ref.heuristics.prover.strategy import CutAndTry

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


Proof.__module__ = "fekete_ref"  # The name by which a pickle finds it.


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
    text, ranges, given = _tidied([statement])[0], _tidied(ranges), _tidied(hypotheses)
    found = decide(text, ranges, given, float(allowed), CutAndTry)
    return Proof(text, ranges, found.verdict, found.witness, found.region, found.reason, given)


def _tidied(texts: Sequence[str]) -> tuple[str, ...]:
    return tuple(" ".join(text.split()) for text in texts)
