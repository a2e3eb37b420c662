"""Runs an adapter on the cases. What the library does wrong is a finding.

What goes wrong in one of our own adapters is none: it ends the run with an InputError.
"""

import contextlib
import sys
import warnings
from collections.abc import Sequence

from fekete_ref.certified.error_analysis.answer import Answer
from fekete_ref.certified.error_analysis.verdict import Tolerance
from fekete_ref.errors import InputError
from fekete_ref.validate.adapter import Adapter, load_adapter
from fekete_ref.validate.case import Case, Reference, references
from fekete_ref.validate.libraries.base import Library
from fekete_ref.validate.library_results import answers_of, describe
from fekete_ref.validate.reports.report import Report
from fekete_ref.validate.scores import NotOffered, score

# How any library may say that its arithmetic broke down.
_BREAKDOWNS = ("LinAlgError", "FloatingPointError")


def _is_breakdown(error: BaseException, library: Library) -> bool:
    names = (*_BREAKDOWNS, *library.breakdowns)
    return any(kind.__name__ in names for kind in type(error).__mro__)


def _our_fault(title: str, case: Case, what: str) -> InputError:
    return InputError(
        f"our adapter could not run {title} on {case.id}, which says nothing of that library's "
        f"accuracy: {what}. Install a release that the adapter supports (docs/scoreboard.md), "
        "or give an adapter of your own"
    )


def _outcome(
    adapter: Adapter, case: Case, warned: dict[str, list[str]]
) -> dict[str, list[Answer]] | str:
    """The answers by quantity, or why there are none. Warnings are added to `warned`."""
    # What the library prints must not end up in a JSON or CSV report.
    with warnings.catch_warnings(record=True) as caught, contextlib.redirect_stdout(sys.stderr):
        warnings.simplefilter("always")
        try:
            results = adapter.solve(case)
        except (Exception, SystemExit) as error:
            finding = describe(error)
            if isinstance(error, NotImplementedError) and case._suite.has_many_models:
                return NotOffered(str(error) or "this model")
            if adapter.library is not None and not _is_breakdown(error, adapter.library):
                raise _our_fault(adapter.title, case, finding) from error
            return finding
    for message in dict.fromkeys(" ".join(str(warning.message).split()) for warning in caught):
        warned.setdefault(message, []).append(case.id)
    answers = answers_of(case, results)
    # Text in place of a number says that the results had the wrong shape or type.
    misread = [each for listed in answers.values() for each in listed if type(each) is str]
    if misread and adapter.library is not None:
        raise _our_fault(adapter.title, case, misread[0])
    return answers


def score_adapter(
    adapter: Adapter, cases: Sequence[Case], quantities: Sequence[str], tolerance: Tolerance
) -> Report:
    """Scores `quantities`, or if there are none, all that the adapter ever returns.

    In a suite of many models, a value that is left out without being asked for is not offered.
    """
    suite, warned = cases[0]._suite, dict[str, list[str]]()
    outcomes = [_outcome(adapter, case, warned) for case in cases]
    returned = {key for outcome in outcomes if isinstance(outcome, dict) for key in outcome}
    scored = quantities or returned or suite.quantities
    may_leave_out = suite.has_many_models and not quantities

    def answer(reference: Reference, outcome: dict[str, list[Answer]] | str) -> Answer:
        quantity = reference.quantity
        if isinstance(outcome, str) and quantity in scored:
            return outcome
        if isinstance(outcome, dict) and quantity in outcome:
            return outcome[quantity][reference.index]
        return NotOffered(quantity) if may_leave_out else None

    scores = [
        score(reference, answer(reference, outcome), tolerance)
        for case, outcome in zip(cases, outcomes, strict=True)
        for reference in references(case, suite.quantities if may_leave_out else scored)
    ]
    return Report.of(adapter.title, tolerance, scores, warnings=warned)


def score_library(
    name: str, cases: Sequence[Case], quantities: Sequence[str], tolerance: Tolerance
) -> Report:
    """`score_adapter` for the adapter of this name."""
    return score_adapter(load_adapter(name, cases[0]._suite), cases, quantities, tolerance)
