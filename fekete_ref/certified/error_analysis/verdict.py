"""Whether one answer passes, decided in exact arithmetic."""

import math
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq

from fekete_ref.certified.arithmetic.exact import as_fraction
from fekete_ref.certified.error_analysis.answer import Answer, error_of, is_negative_variance
from fekete_ref.certified.error_analysis.true_value import TrueValue
from fekete_ref.certified.error_analysis.yardsticks import SOLVER, Yardstick

# Rounding errors differ between processors and BLAS libraries, so an error may grow to this
# multiple of the one that a baseline has recorded.
BASELINE_ROOM = 10
_LARGEST_EXCESS = Fraction(10) ** 308  # A report and a baseline hold it as a double.
_NO_RTOL = fmpq(0)


@dataclass(frozen=True)
class Tolerance:
    """A value passes within 10^slack times its yardstick, or within `rtol`."""

    yardstick: Yardstick
    slack: int
    rtol: fmpq = _NO_RTOL

    def allows(self, excess: Fraction | float) -> bool:
        """Whether this multiple of the yardstick is within the slack."""
        return bool(excess <= 10**self.slack)


SOUND_SOLVER = Tolerance(SOLVER, SOLVER.default_slack)


@dataclass(frozen=True)
class Judgement:
    """An answer passes if its error is proved to be within the tolerance, or if it is `excused`.

    `excess` is the error as a multiple of the yardstick, and None where there is no such multiple.
    """

    passed: bool
    excused: bool = False
    excess: Fraction | None = None


def judge(true: TrueValue, answer: Answer, tolerance: Tolerance) -> Judgement:
    """A missing answer always fails. So do a message, NaN and ±inf, unless they are excused."""
    if answer is None:
        return Judgement(passed=False)
    excused = tolerance.yardstick.excuses(true)
    if isinstance(answer, str) or not math.isfinite(answer):
        return Judgement(passed=excused, excused=excused)
    excess = tolerance.yardstick.excess(true, answer)
    if excess is None:
        return Judgement(passed=excused, excused=excused)
    recordable = min(excess, _LARGEST_EXCESS)
    if tolerance.allows(excess):
        return Judgement(passed=True, excess=recordable)
    is_within_rtol = error_of(true, answer) <= as_fraction(tolerance.rtol) * true.size
    return Judgement(passed=excused or is_within_rtol, excused=excused, excess=recordable)


def is_no_worse(
    true: TrueValue, answer: Answer, tolerance: Tolerance, recorded: float | None, case_failed: bool
) -> bool:
    """Whether an answer that fails is no worse than in the run that a baseline has recorded.

    `recorded` is that run's worst excess, or None if it gave no number. In a case that failed then,
    any result of a sound solver is no worse.
    """
    if answer is None:
        return False
    if recorded is None:
        return True
    excess = judge(true, answer, tolerance).excess
    if excess is not None and excess <= BASELINE_ROOM * Fraction(recorded):
        return True
    if excess is None and is_negative_variance(true, answer) and answer != -math.inf:
        answer = 0.0  # A sound solver gives a negative variance where it may give 0.
    return case_failed and judge(true, answer, SOUND_SOLVER).passed
