"""Runs an adapter on the cases. Whatever the library does wrong is a finding."""

import contextlib
import importlib
import math
import os
import sys
import warnings
from collections.abc import Callable, Mapping, Sequence
from importlib.metadata import version
from typing import Any

import numpy

from fekete_ref.balls.exact import abbreviated
from fekete_ref.errors import InputError, require_extra
from fekete_ref.validate import adapters
from fekete_ref.validate.report import Report
from fekete_ref.validate.scoring import Answer, Tolerance, score
from fekete_ref.validate.vectors import QUANTITIES, Array, Case, references

Adapter = Callable[[Array, Array, float, Array], Any]

_BUILT_IN = {"scipy": (adapters.scipy, "scipy"), "sklearn": (adapters.sklearn, "scikit-learn")}
KEYS = (*QUANTITIES, "variance")


def _describe(error: BaseException) -> str:
    return " ".join(f"{type(error).__name__}: {error}".split()).removesuffix(":")


def load_adapter(name: str) -> tuple[Adapter, str]:
    """The adapter called scipy, sklearn, `module:object` or `file.py:object`, and its title."""
    if name in _BUILT_IN:
        require_extra(name, "validate")
        adapter, distribution = _BUILT_IN[name]
        return adapter, f"{distribution} {version(distribution)}"
    module, _, path = name.rpartition(":")
    if not (module and path):
        raise InputError(
            f"the library must be scipy, sklearn or module:object, not {abbreviated(name)}"
        )
    # An installed command, unlike `python -m`, does not look in the current folder.
    script = module.endswith(".py")
    sys.path.insert(0, os.path.abspath(os.path.dirname(module) if script else ""))
    try:
        with contextlib.redirect_stdout(sys.stderr):
            stem = os.path.basename(module).removesuffix(".py") if script else module
            found: Any = importlib.import_module(stem)
        for attribute in path.split("."):
            found = getattr(found, attribute)
    except (Exception, SystemExit) as error:
        raise InputError(f"the adapter {name} cannot be loaded: {_describe(error)}") from None
    if not callable(found):
        raise InputError(f"the adapter {name} must be a function of nodes, values, eps and at")
    return found, name


def _numbers(key: str, given: Any, count: int) -> list[Answer]:
    try:
        array = numpy.asarray(given)
        if numpy.iscomplexobj(array):
            return [f"{key} is complex"] * count
        numbers = [float(entry) for entry in array.ravel()]
    except Exception as error:  # Converting a library's own array type runs its code.
        return [f"{key} holds no numbers ({_describe(error)})"] * count
    if len(numbers) != count:
        return [f"{key} has {len(numbers)} entries, not {count}"] * count
    if key == "variance":
        return [math.copysign(math.sqrt(abs(number)), number) for number in numbers]
    return list(numbers)


def answers_of(case: Case, results: Any) -> dict[str, list[Answer]]:
    """A library's results for one case, by quantity. A variance becomes a signed std."""
    if not isinstance(results, Mapping) or not results or not set(results) <= set(KEYS):
        shown = list(results) if isinstance(results, Mapping) else type(results).__name__
        raise InputError(
            f"the results must be a dict with some of the keys {', '.join(KEYS)}, "
            f"not {abbreviated(shown)}"
        )
    if "std" in results and "variance" in results:
        raise InputError("the results must have std or variance, not both")
    return {
        "std" if key == "variance" else key: _numbers(
            key, given, 1 if key == "log_det" else len(case.at)
        )
        for key, given in results.items()
    }


def _call(adapter: Adapter, case: Case, warned: dict[str, list[str]]) -> dict[str, Any] | str:
    # What the library prints must not end up in a JSON or CSV report.
    with warnings.catch_warnings(record=True) as caught, contextlib.redirect_stdout(sys.stderr):
        warnings.simplefilter("always")
        try:
            results = adapter(case.nodes, case.values, case.eps, case.at)
        except (Exception, SystemExit) as error:
            return _describe(error)
    for message in dict.fromkeys(" ".join(str(warning.message).split()) for warning in caught):
        warned.setdefault(message, []).append(case.id)
    return answers_of(case, results)


def score_library(
    name: str, cases: Sequence[Case], quantities: Sequence[str], tolerance: Tolerance
) -> Report:
    """Scores `quantities`, or if there are none, all that the adapter ever returns."""
    adapter, title = load_adapter(name)
    warned: dict[str, list[str]] = {}
    outcomes = [_call(adapter, case, warned) for case in cases]
    offered = {key for outcome in outcomes if isinstance(outcome, dict) for key in outcome}
    scores = []
    for case, outcome in zip(cases, outcomes, strict=True):
        for reference in references(case, quantities or offered or QUANTITIES):
            if isinstance(outcome, str):
                answer: Answer = outcome
            else:
                given = outcome.get(reference.quantity)
                answer = given[reference.index] if given else None
            scores.append(score(reference, answer, tolerance))
    return Report(title, tolerance, scores, warnings=warned)
