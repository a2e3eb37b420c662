"""Deciding a sweep's comparisons on one grid, in ball or exact arithmetic."""

from dataclasses import dataclass

from flint import arb, fmpq

from fekete_ref.certified.arithmetic.precision import Imprecise, bits_for, refine
from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.arithmetic.rounding import to_ball
from fekete_ref.errors import InputError, UndecidedError
from fekete_ref.verification.claim import Comparison, Exemption, Sweep
from fekete_ref.verification.measured import node_set
from fekete_ref.verification.scope import Grid, describe

# Everything reported is correctly rounded, so it is the same on every machine.
DIGITS = 4
_DOUBLINGS = 5  # The budget of precision, past which a comparison is undecided.


@dataclass(frozen=True)
class Finding:
    """One decided comparison. `ratio` is right/left, and `margin` is ratio − 1.

    They are None unless both sides of an inequality are positive.
    """

    where: str
    label: str
    holds: bool
    left: Ball
    relation: str
    right: Ball
    ratio: Ball | None
    margin: Ball | None
    equality: bool

    def __str__(self) -> str:
        broken = {"≤": ">", "<": "≥", "=": "≠"}[self.relation]
        sign = broken if not self.holds else "=" if self.equality else self.relation
        place = f" at {self.where}" if self.where else ""
        return f"{self.label}{place}: {self.left} {sign} {self.right}"


Finding.__module__ = "fekete_ref"  # The name by which a pickle finds it.


@dataclass(frozen=True)
class Outcome:
    """What one grid gave: findings, or why it is excluded, or why it has no answer.

    It is `contradictory` if the reason is no budget, but two routes that disagree.
    """

    grid: Grid
    findings: tuple[Finding, ...] = ()
    met: tuple[str, ...] = ()
    excluded: str = ""
    undecided: str = ""
    contradictory: bool = False


class _ContradictionError(Exception):
    """The computed sides of an exact equality differ."""


def _equal(comparison: Comparison) -> bool:
    left, right = comparison.left, comparison.right
    if isinstance(left, fmpq) and isinstance(right, fmpq):
        return left == right
    if not comparison.tied or left > right:
        return False
    if left < right:
        raise _ContradictionError("the computed sides differ, where they should be equal")
    return True


def _holds(left: Real, relation: str, right: Real) -> bool:
    if left < right:
        return relation != "="
    if left > right:
        return False
    raise Imprecise("the two sides could not be told apart")


def _finding(comparison: Comparison, where: str) -> Finding:
    left, relation, right = comparison.left, comparison.relation, comparison.right
    equality = _equal(comparison)
    holds = relation != "<" if equality else _holds(left, relation, right)
    ratio = margin = None
    if relation != "=" and not equality:
        if left > 0 and right > 0:
            quotient = right / left
            ratio, margin = to_ball(quotient, DIGITS), to_ball(quotient - 1, DIGITS)
        elif any(isinstance(side, arb) and side.contains(0) for side in (left, right)):
            raise Imprecise("a side could not be told from zero")
    sides = to_ball(left, DIGITS), relation, to_ball(right, DIGITS)
    return Finding(where, comparison.label, holds, *sides, ratio, margin, equality)


def examine(sweep: Sweep, grid: Grid) -> Outcome:
    """The sweep's comparisons on one grid. A budget that runs out gives an undecided outcome."""
    where = describe([grid])[0] if grid else ""

    def attempt() -> Outcome:
        findings, met = [], []
        for item in sweep.compare(*map(node_set, grid)):
            if isinstance(item, Comparison):
                findings.append(_finding(item, where))
            elif isinstance(item, Exemption):
                return Outcome(grid, excluded=f"{item.reason}, so there is no counterexample")
            elif item.holds:
                met.append(item.label)
            else:
                return Outcome(grid, excluded=f"the hypothesis {item.label} fails")
        return Outcome(grid, tuple(findings), tuple(dict.fromkeys(met)))

    try:
        return refine(attempt, bits_for(DIGITS), _DOUBLINGS)
    except _ContradictionError as failure:
        return Outcome(grid, undecided=str(failure), contradictory=True)
    except (UndecidedError, InputError) as failure:
        # The input was checked, so an InputError here is a limit on memory: a budget too.
        return Outcome(
            grid, undecided=str(failure).removeprefix("undecided: ").removeprefix("undecided ")
        )
