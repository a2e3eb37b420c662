"""Names the cause of errors that a sound solver does not make.

A cause *fits* if an imitation with that habit gives the library's values. Rounding errors cannot
always be repeated, so a cause is *likely* if it gives errors of their size. No other cause is
named, and no verdict changes.
"""

import math
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product

import numpy

from fekete_ref.certified.error_analysis.yardsticks import SOLVER
from fekete_ref.errors import InputError
from fekete_ref.validate.case import Case, Reference
from fekete_ref.validate.causes.evidence import NOTABLE, Evidence
from fekete_ref.validate.causes.habits import (
    ANY_LIBRARY,
    BINARY32,
    FROZEN_HABITS,
    Habit,
    misreports,
    repeatable_habits,
)
from fekete_ref.validate.causes.imitation import Manner
from fekete_ref.validate.scores import Score, has_frozen_report
from fekete_ref.validate.suites import EVERY_QUANTITY

_BINARY32_DIGITS = 9  # So many decimal digits name any number of binary32.
_MOST_CASES = 8  # Of a suite, so many failing cases are examined.
_MOST_NODES = 1500
# A frozen report examines its smallest cases, and of those the well-conditioned ones if it can.
_FROZEN_NODES, _FROZEN_CONDITION = 5, 1e3
_ROUNDING_DIGITS = 12  # Rounding errors can fail a strict tolerance, but leave so many digits.


def _fitting_habit(evidence: Evidence) -> str | None:
    """The first habit that explains every quantity, or else the first that explains the worst."""
    partly = None
    for habit in repeatable_habits(evidence):
        left = evidence.left_by(habit.manner)
        if left == []:
            return habit.words
        if left and partly is None:
            partly = f"{habit.words}. That does not explain those of {' and '.join(left)}"
    return partly


def _cause(case: Case, scores: Sequence[Score], suspects: Collection[Habit]) -> str | None:
    """The end of a sentence about the errors of one case, if their cause is found."""
    evidence = Evidence(case, scores)
    if len(evidence.values) > 1 and len(set(evidence.values)) == 1:
        return None  # Any habit that is gross enough gives a constant.
    can_imitate = case._asked.is_plain
    if can_imitate and evidence.fits_binary32():
        return f"fit {BINARY32.words}"
    if (digits := evidence.printed_digits()) is not None:
        return f"fit values that were rounded to {digits} digits: print 17"
    if not can_imitate:
        return None
    if (words := _fitting_habit(evidence)) is not None:
        return f"fit {words}"
    if evidence.has_no_digit():
        return None
    if evidence.digits <= _BINARY32_DIGITS:
        suspects = [*suspects, BINARY32]
    gaps = {habit: evidence.unlikeness(habit.manner) for habit in suspects}
    closest = min(gaps, key=gaps.__getitem__)
    return f"are of the size that comes from {closest.words}" if gaps[closest] <= 1 else None


def _is_examined(reference: Reference) -> bool:
    """The covariance's diagonal is left out: noise may be counted there or in the std alone."""
    if reference.quantity == "covariance":
        return reference.index % (reference.case._point_count + 1) != 0
    return reference.quantity in ("mean", "std", "weight")


def _is_notable(each: Score) -> bool:
    return (
        each.value is not None
        and not each.passed
        and SOLVER.excess(each.reference, each.value) > NOTABLE
    )


def _measured_by_case(scores: Iterable[Score]) -> dict[Case, list[Score]]:
    by_case: dict[Case, list[Score]] = {}
    for each in scores:
        if each.value is not None:
            by_case.setdefault(each.reference.case, []).append(each)
    return by_case


def causes(
    scores: Sequence[Score],
    suspects: Collection[Habit] = ANY_LIBRARY,
    most: int | None = _MOST_CASES,
) -> dict[str, list[str]]:
    """For each cause that is found, the ids of its cases. At most `most` cases are examined."""
    by_case = _measured_by_case(each for each in scores if _is_examined(each.reference))
    failing = [c for c in by_case if c.n <= _MOST_NODES and any(map(_is_notable, by_case[c]))]
    found: dict[str, list[str]] = {}
    for case in failing[:: math.ceil(len(failing) / most) if most and failing else 1]:
        # Nobody asked for a diagnosis, so a limit in its way is no reason to fail.
        with numpy.errstate(all="ignore"), suppress(ArithmeticError, InputError):
            if (cause := _cause(case, by_case[case], suspects)) is not None:
                found.setdefault(cause, []).append(case.id)
    return dict(sorted(found.items(), key=lambda item: -len(item[1])))


def _common_habits(quantity: str, scores: Sequence[Score]) -> Sequence[Habit]:
    """The one or two habits that fit this quantity in all small cases, if a quarter are wrong."""
    probes = [
        each
        for each in scores
        if each.reference.quantity == quantity and each.reference.case.n <= _FROZEN_NODES
    ]
    wrong = [
        each
        for each in probes
        if each.value is not None and not each.passed and each.digits < _ROUNDING_DIGITS
    ]
    if not wrong or 4 * len(wrong) < len(probes):
        return []
    by_case = _measured_by_case(wrong)
    examined = [case for case in by_case if case.condition < _FROZEN_CONDITION] or list(by_case)
    evidence = [Evidence(case, by_case[case]) for case in examined]
    for habit, misreport in product((None, *FROZEN_HABITS), (None, *misreports(quantity))):
        manner = Manner() if habit is None else habit.manner
        if misreport is not None:
            manner = replace(manner, misreport=misreport.manner.misreport)
        if all(each.left_by(manner) is not None for each in evidence):
            return [each for each in (habit, misreport) if each is not None]
    return []


def _sentences_by_quantity(scores: Sequence[Score]) -> list[str]:
    named: dict[str, list[str]] = {}
    for quantity in EVERY_QUANTITY:
        with numpy.errstate(all="ignore"):
            for habit in _common_habits(quantity, scores):
                named.setdefault(habit.words, []).append(quantity)
    return [f"The values of {', '.join(names)} fit {words}." for words, names in named.items()]


def explain(scores: Sequence[Score], suspects: Collection[Habit] = ANY_LIBRARY) -> list[str]:
    """A sentence for each cause that explains failures among these scores."""
    if has_frozen_report(scores):
        return _sentences_by_quantity(scores)
    sentences = []
    for cause, (first, *others) in causes(scores, suspects).items():
        where = f" of {first}" * bool(first) + f" and {len(others)} more" * bool(others)
        sentences.append(f"The errors{where} {cause}.")
    return sentences
