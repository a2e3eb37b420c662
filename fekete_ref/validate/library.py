"""Runs an adapter on the cases. What the library does wrong is a finding.

What goes wrong in one of our own adapters is none: it ends the run with an InputError.
"""

import contextlib
import importlib
import inspect
import os
import re
import sys
import warnings
from collections.abc import Callable, Mapping, Sequence
from importlib.metadata import PackageNotFoundError, version
from typing import Any

import numpy

from fekete_ref.certified.arithmetic.exact import abbreviated
from fekete_ref.certified.error_analysis.answer import Answer, Root
from fekete_ref.certified.error_analysis.verdict import Tolerance
from fekete_ref.errors import InputError, require_extra
from fekete_ref.validate import adapters, peers
from fekete_ref.validate.case import Case, references
from fekete_ref.validate.reports.report import Report
from fekete_ref.validate.scores import NotOffered, score
from fekete_ref.validate.suites import CASE_SUITES, DEFAULT_SUITE, ONE_A_CASE

# It takes a case, or in the first suite that case's nodes, values, eps and points.
Adapter = Callable[..., Any]

_BUILT_IN = {"scipy": adapters.scipy, "sklearn": adapters.sklearn}
# How the libraries say that their arithmetic broke down. The last two are GPyTorch's.
_BREAKDOWNS = {"LinAlgError", "FloatingPointError", "NotPSDError", "NanError"}


def _describe(error: BaseException) -> str:
    return " ".join(f"{type(error).__name__}: {error}".split()).removesuffix(":")


def _release(text: str) -> list[int]:
    """The leading numbers of a version: 1.16.0rc1 gives 1, 16, 0."""
    return [int(part) for part in re.split(r"[^0-9.]", text)[0].split(".") if part]


def _installed_title(name: str) -> str:
    """The library's name and version. InputError unless our adapter supports what is installed."""
    peer = peers.PEERS[name]
    install = f'run pip install "{peer.distribution}>={peer.oldest}"'
    if name in _BUILT_IN:
        require_extra(name, "validate")
    try:
        installed = version(peer.distribution)
    except PackageNotFoundError:
        raise InputError(f"{peer.distribution} is not installed: {install}") from None
    if _release(installed) < _release(peer.oldest):
        raise InputError(
            f"the adapter {name} supports {peer.distribution} from {peer.oldest} on, and "
            f"{installed} is installed: {install}"
        )
    return f"{peer.distribution} {installed}"


def _is_ours(adapter: Adapter) -> bool:
    return adapter in (*_BUILT_IN.values(), *(peer.adapter for peer in peers.PEERS.values()))


def _is_breakdown(error: BaseException) -> bool:
    return any(kind.__name__ in _BREAKDOWNS for kind in type(error).__mro__)


def _our_fault(title: str, case: Case, what: str) -> InputError:
    return InputError(
        f"our adapter could not run {title} on {case.id}, which says nothing of that library's "
        f"accuracy: {what}. Install a release that the adapter supports (docs/scoreboard.md), "
        "or give an adapter of your own"
    )


def _takes(adapter: Any, count: int) -> bool:
    try:
        inspect.signature(adapter).bind(*[None] * count)
    except TypeError:
        return False
    except ValueError:  # A compiled function may have no signature to read.
        pass
    return True


def load_adapter(name: str, suite: str = DEFAULT_SUITE) -> tuple[Adapter, str]:
    """The adapter that is built in, or is `module:object` or `file.py:object`, and its title."""
    if name in peers.PEERS:
        if suite != DEFAULT_SUITE:
            return peers.PEERS[name].adapter, _installed_title(name)
        if name not in _BUILT_IN:
            raise InputError(f"the adapter {name} is for --suite regression and --suite rbf")
        return _BUILT_IN[name], _installed_title(name)
    module, _, path = name.rpartition(":")
    if not (module and path):
        known = ", ".join(_BUILT_IN if suite == DEFAULT_SUITE else peers.PEERS)
        raise InputError(f"the library must be {known} or module:object, not {abbreviated(name)}")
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
    if suite != DEFAULT_SUITE and not _takes(found, 1):
        raise InputError(f"in the suite {suite}, the adapter {name} must be a function of one case")
    if suite == DEFAULT_SUITE and not _takes(found, 4):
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
        return list(map(Root.of, numbers))
    return list(numbers)


def _gradient(case: Case, given: Any) -> list[Answer]:
    """From a list in the order of `gradient_names`, or a dict with some of those names."""
    names = case.gradient_names
    if not isinstance(given, Mapping):
        return _numbers("gradient", given, len(names))
    if not given or not set(given) <= set(names):
        raise InputError(
            f"the gradient of {case.id} must have some of the keys {', '.join(names)}, "
            f"not {abbreviated(list(given))}"
        )
    absent = NotOffered("a part of the gradient")
    return [_numbers("gradient", given[name], 1)[0] if name in given else absent for name in names]


def answers_of(case: Case, results: Any) -> dict[str, list[Answer]]:
    """A library's results for one case, by quantity. A variance becomes a signed std."""
    keys, points = (*case._suite.quantities, "variance"), len(case.at)
    if not isinstance(results, Mapping) or not results or not set(results) <= set(keys):
        shown = list(results) if isinstance(results, Mapping) else type(results).__name__
        raise InputError(
            f"the results must be a dict with some of the keys {', '.join(keys)}, "
            f"not {abbreviated(shown)}"
        )
    if "std" in results and "variance" in results:
        raise InputError("the results must have std or variance, not both")
    counts = {"covariance": points**2, **dict.fromkeys(ONE_A_CASE, 1)}
    return {
        "std" if key == "variance" else key: (
            _gradient(case, given)
            if key == "gradient"
            else _numbers(key, given, counts.get(key, points))
        )
        for key, given in results.items()
    }


def _call(
    adapter: Adapter, title: str, case: Case, warned: dict[str, list[str]]
) -> dict[str, Any] | str:
    first_suite = case.suite == DEFAULT_SUITE
    # What the library prints must not end up in a JSON or CSV report.
    with warnings.catch_warnings(record=True) as caught, contextlib.redirect_stdout(sys.stderr):
        warnings.simplefilter("always")
        try:
            arguments = (case.nodes, case.values, case.eps, case.at) if first_suite else (case,)
            results = adapter(*arguments)
        except (Exception, SystemExit) as error:
            if isinstance(error, NotImplementedError) and not first_suite:
                return NotOffered(str(error) or "this model")
            if _is_ours(adapter) and not _is_breakdown(error):
                raise _our_fault(title, case, _describe(error)) from error
            return _describe(error)
    for message in dict.fromkeys(" ".join(str(warning.message).split()) for warning in caught):
        warned.setdefault(message, []).append(case.id)
    answers = answers_of(case, results)
    # Text in place of a number says that the results had the wrong shape or type.
    misread = [each for listed in answers.values() for each in listed if type(each) is str]
    if misread and _is_ours(adapter):
        raise _our_fault(title, case, misread[0])
    return answers


def score_adapter(
    adapter: Adapter,
    title: str,
    cases: Sequence[Case],
    quantities: Sequence[str],
    tolerance: Tolerance,
) -> Report:
    """Scores `quantities`, or if there are none, all that the adapter ever returns.

    In the later suites, a value that is left out without being asked for is not offered.
    """
    suite, warned = cases[0].suite, dict[str, list[str]]()
    outcomes = [_call(adapter, title, case, warned) for case in cases]
    returned = {key for outcome in outcomes if isinstance(outcome, dict) for key in outcome}
    scored, lenient = (
        quantities or returned or CASE_SUITES[suite].quantities,
        suite != DEFAULT_SUITE and not quantities,
    )
    scores = []
    for case, outcome in zip(cases, outcomes, strict=True):
        for reference in references(case, CASE_SUITES[suite].quantities if lenient else scored):
            quantity = reference.quantity
            answer: Answer = NotOffered(quantity) if lenient else None
            if not isinstance(outcome, str):
                answer = outcome[quantity][reference.index] if quantity in outcome else answer
            elif quantity in scored:
                answer = outcome
            scores.append(score(reference, answer, tolerance))
    return Report.of(title, tolerance, scores, warnings=warned)


def score_library(
    name: str, cases: Sequence[Case], quantities: Sequence[str], tolerance: Tolerance
) -> Report:
    """`score_adapter` for the adapter of this name."""
    return score_adapter(*load_adapter(name, cases[0].suite), cases, quantities, tolerance)
