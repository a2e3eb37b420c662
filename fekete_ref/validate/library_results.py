"""From the numbers and arrays that a library returns for a case, to the answers that are scored."""

from collections.abc import Mapping
from typing import Any

import numpy

from fekete_ref.certified.arithmetic.exact import abbreviated
from fekete_ref.certified.error_analysis.answer import Answer, Root
from fekete_ref.errors import InputError
from fekete_ref.jobs import memory
from fekete_ref.validate.case import Case
from fekete_ref.validate.scores import NotOffered
from fekete_ref.validate.suites import ONE_A_CASE


def describe(error: BaseException) -> str:
    """A library's exception in one line. Raises MemoryError if our memory ran out instead."""
    if memory.is_cause_of(error) and memory.is_short():
        raise MemoryError from error
    return " ".join(f"{type(error).__name__}: {error}".split()).removesuffix(":")


def _numbers(key: str, given: Any, count: int) -> list[Answer]:
    try:
        array = numpy.asarray(given)
        if numpy.iscomplexobj(array):
            return [f"{key} is complex"] * count
        numbers = [float(entry) for entry in array.ravel()]
    except Exception as error:  # Converting a library's own array type runs its code.
        return [f"{key} holds no numbers ({describe(error)})"] * count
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
