"""A record of one run, so that a later run fails only where it is worse.

Rounding errors differ between processors and BLAS libraries, and a single value can be right by
luck. So the record holds the worst error of each case and quantity, and a later run gets room.
"""

import json
import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from fekete_ref.certified.arithmetic.exact import abbreviated
from fekete_ref.certified.error_analysis.true_answers import ModelAtPoints
from fekete_ref.certified.error_analysis.verdict import Tolerance, is_no_worse
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.functionals.base import Functionals
from fekete_ref.certified.functionals.sums import Sums
from fekete_ref.errors import InputError
from fekete_ref.io.source import decode, read_bytes
from fekete_ref.io.writing import write_whole
from fekete_ref.tabulation.store import checksum
from fekete_ref.validate.case import Case, Reference, references
from fekete_ref.validate.reports.report import Report
from fekete_ref.validate.scores import Score, score
from fekete_ref.validate.suites import CASE_SUITES

_FORMAT = 1
_FAILED = "failed"

# For each group of values, the worst error as a multiple of the yardstick, or `_FAILED`.
RecordedErrors = dict[str, Any]


def _group(reference: Reference) -> str:
    """The values that share an entry. Those of the gradient are offered one by one."""
    if reference.quantity == "gradient":
        return reference.id
    return f"{reference.case.id}/{reference.quantity}".removeprefix("/")


def _spelled(functionals: Functionals) -> list[Any]:
    """Each functional, by the exact numbers of its terms."""
    if isinstance(functionals, AtPlaces):
        return [(x, tuple(functionals.orders)) for x in functionals.places]
    assert isinstance(functionals, Sums), "a user's functionals are of no other kind"
    return [sorted(f"{f} {term}" for term, f in terms.items()) for terms in functionals.sums]


def _digest(asked: ModelAtPoints) -> str:
    """Stored baselines hold this digest, so the text that is digested must never change."""
    model, data = asked.model, asked.data
    settings = (str(model.kernel), model.variance, model.nuggets, model.degree, data.normalize)
    if asked.is_plain:
        nodes = tuple(tuple(part.require_points("a baseline")) for part in model.nodes_by_part())
        return checksum(repr((settings, nodes, data.values, asked.at)).encode())
    functions = [trend.text for trend in model.trends], data.prior_mean and data.prior_mean.text
    flags = model.indefinite, model.unsymmetric, bool(asked.weighed)
    functionals = _spelled(model.nodes()), _spelled(asked.targets)
    return checksum(repr((settings, functions, flags, functionals, data.values)).encode())


def _heading(report: Report, chosen: Sequence[Case]) -> dict[str, Any]:
    """What a baseline must share with the run. A user's own model is named by its digest."""
    case = chosen[0]
    questions = case.suite if case.suite in CASE_SUITES else _digest(case._asked)
    yardstick = report.tolerance.yardstick.name
    return {"format": _FORMAT, "questions": questions, "yardstick": yardstick}


def _is_error(entry: Any) -> bool:
    return entry == _FAILED or (type(entry) in (int, float) and 0 <= entry < math.inf)


def _flaw(content: Any, keys: Collection[str]) -> str | None:
    """Why this JSON is no baseline, or None."""
    for key in (*keys, "errors"):
        if not isinstance(content, dict) or key not in content:
            return f'it has no "{key}"'
    if not isinstance(content["errors"], dict):
        return 'its "errors" are not an object'
    for group, entry in content["errors"].items():
        if not _is_error(entry):
            return f'the error of {abbreviated(group)} is neither a number from 0 nor "{_FAILED}"'
    return None


def _read(path: str, heading: dict[str, Any]) -> RecordedErrors:
    text = decode(read_bytes(path), path)
    try:
        content = json.loads(text)
        flaw = _flaw(content, heading)
    except json.JSONDecodeError as failure:
        flaw = f"line {failure.lineno} is not valid JSON"
    except (RecursionError, ValueError):
        flaw = "it is nested too deeply, or has too long a number"
    if flaw:
        raise InputError(f"{path} is not a baseline, as {flaw}: correct it, or name another file")
    others = {"format": "format", "questions": "suite or model", "yardstick": "yardstick"}
    for key, word in others.items():
        if content[key] != heading[key]:
            raise InputError(
                f"{path} was recorded for another {word}, {abbreviated(content[key])}: "
                "give this run its own file"
            )
    errors: RecordedErrors = content["errors"]
    return errors


def write_baseline(
    path: str, report: Report, chosen: Sequence[Case], asked: Collection[str]
) -> None:
    """Record the run. Entries of cases and quantities that were not selected are kept."""
    heading = _heading(report, chosen)
    errors = _read(path, heading) if Path(path).exists() else {}
    for case in chosen:
        for reference in references(case, asked):
            errors.pop(_group(reference), None)
    for each in report.scores:
        group = _group(each.reference)
        if each.verdict != "missing" and errors.get(group) != _FAILED:
            found = None if each.excess is None else float(f"{each.excess:.2g}")
            errors[group] = _FAILED if found is None else max(found, errors.get(group, 0))
    content = json.dumps(heading | {"errors": dict(sorted(errors.items()))}, indent=1)
    write_whole({Path(path): f"{content}\n".encode()})


def _compared(each: Score, tolerance: Tolerance, recorded: Any, case_failed: bool) -> Score:
    if each.passed or each.verdict == "missing" or recorded is None:
        return each
    worst = None if recorded == _FAILED else recorded
    if is_no_worse(each.reference, each.answer, tolerance, worst, case_failed):
        return replace(each, passed=True, verdict="known")
    note = f"worse than the baseline, which has {recorded:.2g} times the yardstick"
    return replace(each, finding=f"{each.finding}; {note}" if each.finding else note)


def against_baseline(
    path: str, report: Report, chosen: Sequence[Case], asked: Collection[str]
) -> Report:
    """The report in which failures that are no worse than recorded have the verdict `known`.

    A value that was recorded and is no longer given is missing.
    """
    errors, tolerance = _read(path, _heading(report, chosen)), report.tolerance
    failing = {
        group.rpartition("/gradient")[0] or group.rpartition("/")[0]
        for group, entry in errors.items()
        if entry == _FAILED or not tolerance.allows(entry)
    }
    scores = [
        _compared(
            each, tolerance, errors.get(_group(each.reference)), each.reference.case.id in failing
        )
        for each in report.scores
    ]
    given = {_group(each.reference) for each in scores}
    lost = {
        reference.id: score(reference, None, tolerance)
        for case in chosen
        for reference in references(case, asked)
        if _group(reference) in errors and _group(reference) not in given
    }
    apart = [each for each in report.not_offered if each.reference.id not in lost]
    return replace(report, scores=[*scores, *lost.values()], not_offered=apart)
