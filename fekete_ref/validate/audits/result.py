"""The result of `audit`."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy

from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.validate.audits import summary
from fekete_ref.validate.reports.report import Report
from fekete_ref.validate.suites import ONE_A_CASE


def _described(found: summary.QuantitySummary) -> dict[str, Any]:
    """What an audit shows of one quantity, as plain data and balls."""
    outputs = len({each.reference.case for each in found.scores})
    points = found.worst.reference.case._point_count
    axes = 0 if found.name in ONE_A_CASE else 2 if found.name == "covariance" else 1
    return {
        "true": [each.reference.answer for each in found.scores],
        "shape": (outputs, *[points] * axes),
        "digits": found.worst.digits,
        "sound": found.worst.sound,
        "attainable": found.attainable,
        "fault": found.fault,
    }


def _nested(balls: Sequence[Ball], shape: tuple[int, ...]) -> Any:
    """The outputs go from the first axis to the last, which is dropped if there is only one."""
    flat = numpy.empty(len(balls), dtype=object)
    for k, ball in enumerate(balls):
        flat[k] = ball
    table = numpy.moveaxis(flat.reshape(shape), 0, -1)
    return (table if shape[0] > 1 else table.reshape(shape[1:])).tolist()


class Audit:
    """What `audit` found. It is true if every value passes, and prints as a short table.

    Each property but `causes` is a dict by quantity. `digits`, `sound` and `attainable` are about
    the value with the fewest correct digits.
    """

    def __init__(self, report: Report) -> None:
        self._report = report
        self._passed = report.passed
        self._quantities = {each.name: _described(each) for each in summary.by_quantity(report)}

    def _each(self, key: str) -> dict[str, Any]:
        return {name: described[key] for name, described in self._quantities.items()}

    @cached_property
    def _causes(self) -> list[str]:
        return self._report.causes

    @cached_property
    def _text(self) -> str:
        return summary.as_text(self._report)

    def __getstate__(self) -> dict[str, Any]:
        """What the audit shows, in place of the report, whose classes are internal."""
        return {key: getattr(self, key) for key in ("_passed", "_quantities", "_causes", "_text")}

    def __bool__(self) -> bool:
        return self._passed

    @property
    def reference(self) -> dict[str, Any]:
        """The certified values, as balls in lists of the shape that the library returns.

        Several outputs make the last axis, on which complex values have two entries each.
        """
        shapes = self._each("shape")
        return {name: _nested(balls, shapes[name]) for name, balls in self._each("true").items()}

    @property
    def digits(self) -> dict[str, float]:
        """The correct digits of the worst value, from 0 to 16."""
        return self._each("digits")

    @property
    def sound(self) -> dict[str, float]:
        """The digits that a sound solver can be held to. It usually gets one or two more."""
        return self._each("sound")

    @property
    def attainable(self) -> dict[str, float | None]:
        """The digits that the last bits of the inputs allow, or None if they were not computed."""
        return self._each("attainable")

    @property
    def fault(self) -> dict[str, str]:
        """What is at fault: "library", "conditioning" or "nothing"."""
        return self._each("fault")

    @property
    def causes(self) -> list[str]:
        """A sentence for each habit of the library that explains its errors."""
        return list(self._causes)

    def __str__(self) -> str:
        return self._text

    __repr__ = __str__


Audit.__module__ = "fekete_ref.validate"  # The name by which a pickle finds it.
