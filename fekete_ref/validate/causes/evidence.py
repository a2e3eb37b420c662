"""Whether a solver of some manner gives the errors that a library made in one case."""

import math
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cached_property

import numpy

from fekete_ref.certified.error_analysis.answer import Root
from fekete_ref.validate.case import Array, Case
from fekete_ref.validate.causes import imitation
from fekete_ref.validate.causes.imitation import Imitation, Manner
from fekete_ref.validate.scores import Score

NOTABLE = 10  # An error of fewer allowances needs no cause.
# A habit fits if it leaves this many allowances, its own rounding errors, and this share of the
# largest error.
_ROUNDING, _UNEXPLAINED = 2, 0.02
_CHANCE = 1e-6  # Few values must fit more closely, so that a fit by chance is about this rare.
# A cause explains the size of errors if its own are at most so many times smaller, or larger.
_SMALLER, _LARGER = 10, 30
_BINARY32_ROUNDOFFS = 2**29  # The roundoff of binary32, in those of a double.
# A number of fewer bits, such as 42 or 1e6, is no sign of binary32, although that holds it.
_TELLING_BITS = 16
_FEW_DIGITS = range(3, 16)  # Numbers with so many decimal digits were probably printed short.
_MOST_POINTS = 24  # Of a case, so many points are imitated.
_JITTER_POWERS, _JITTER_STEPS = range(-16, 1), 6


class Evidence:
    """The answers to one case, in units of their allowances, beside those of an imitation."""

    def __init__(self, case: Case, scores: Sequence[Score]) -> None:
        asked = case._asked
        if len(asked.at) > _MOST_POINTS:
            worst = sorted(
                (s for s in scores if s.reference.quantity != "covariance"), key=Score.severity
            )
            rows = list(dict.fromkeys(s.reference.index for s in worst))[:_MOST_POINTS]
            noise = [asked.noise[k] for k in rows if asked.noise]
            asked = replace(asked, at=[asked.at[k] for k in rows], noise=noise)
            scores = [s for s in worst if s.reference.index in rows]
            self._entries = [(s.reference.quantity, rows.index(s.reference.index)) for s in scores]
        else:
            self._entries = [(s.reference.quantity, s.reference.index) for s in scores]
        self.asked = asked
        names = numpy.array([name for name, _ in self._entries])
        self._parts = {str(name): names == name for name in dict.fromkeys(names)}
        self._is_std = names == "std"
        self._is_root = numpy.array([isinstance(s.value, Root) for s in scores])
        # The numbers that the library gave: a variance, where we took its root.
        self._raw = numpy.array(
            [s.value.variance if isinstance(s.value, Root) else s.value for s in scores]
        )
        self._decimals = [Decimal(repr(x)).normalize() for x in self._raw.tolist()]
        self.digits = max(len(number.as_tuple().digits) for number in self._decimals)
        self._units = numpy.array([float(s.reference.allowance) or math.inf for s in scores])
        self.values = numpy.array([s.value for s in scores], dtype=float)
        self._true = self._measured(numpy.array([float(s.reference.answer) for s in scores]))
        self._given = self._measured(self.values)
        self._errors = self._largest(self._given - self._true)
        self._worst = max(self._errors.values())

    @cached_property
    def imitation(self) -> Imitation:
        """It knows plain questions only."""
        return Imitation(self.asked)

    def _largest(self, gaps: Array) -> dict[str, float]:
        return {name: float(abs(gaps[part]).max()) for name, part in self._parts.items()}

    def _measured(self, values: Array) -> Array:
        return numpy.asarray(numpy.where(self._is_std, values * abs(values), values) / self._units)

    def _imitated(self, manner: Manner) -> Array:
        try:
            found = self.imitation.answers(manner, self._parts)
        except numpy.linalg.LinAlgError:
            return numpy.full(len(self._entries), math.inf)
        values = self._measured(numpy.array([found[name][k] for name, k in self._entries]))
        return numpy.where(numpy.isnan(values), math.inf, values)

    def _unexplained(self, manner: Manner) -> float:
        return float(abs(self._imitated(manner) - self._given).max())

    def left_by(self, manner: Manner) -> list[str] | None:
        """The quantities whose errors the habit leaves unexplained. None if it does not fit."""
        # The size of a jitter was chosen to fit, which uses up one value.
        witnesses = max(len(self.values) - bool(manner.jitter), 1)
        share = min(_UNEXPLAINED, _CHANCE ** (1 / witnesses))
        gaps = self._largest(self._imitated(manner) - self._given)
        if not max(gaps.values()) <= _ROUNDING + share * self._worst:
            return None
        return [
            name
            for name, error in self._errors.items()
            if min(error, gaps[name]) > NOTABLE + _UNEXPLAINED * error
        ]

    def fits_binary32(self) -> bool:
        """Whether the values are numbers of binary32, with no larger errors than it causes."""
        mantissas, _ = numpy.frexp(self._raw)
        telling = (mantissas * 2**_TELLING_BITS % 1).any()
        if not (telling and (imitation.in_binary32(self._raw) == self._raw).all()):
            return False
        rounded = self._imitated(Manner(squares=imitation.rounded_first)) - self._true
        of_coordinates = self._largest(numpy.where(numpy.isfinite(rounded), rounded, 0))
        return all(
            error <= NOTABLE * max(_BINARY32_ROUNDOFFS, of_coordinates[name])
            for name, error in self._errors.items()
        )

    def printed_digits(self) -> int | None:
        """The digits of the values, if they are sound ones that were rounded to so few."""
        numbers, digits = self._decimals, self.digits
        if digits not in _FEW_DIGITS:
            return None
        # They may have been printed with a fixed number of digits, or of decimals.
        last = min(int(number.as_tuple().exponent) for number in numbers)
        places = [max(x.adjusted() + 1 - digits, last) if x else last for x in numbers]
        half = 10.0 ** numpy.array(places) / 2
        room = numpy.where(self._is_std & ~self._is_root, (2 * abs(self._raw) + half) * half, half)
        explained = abs(self._given - self._true) <= NOTABLE + room / self._units
        return digits if explained.all() else None

    def has_no_digit(self) -> bool:
        """Whether each quantity is lost altogether. Such errors have no size that tells a cause."""
        sizes = self._largest(self._true)
        return all(10 * error > sizes[name] for name, error in self._errors.items())

    def jitter(self) -> float:
        """The jitter that comes closest: the best power of ten, refined by secants."""
        tried = (self.imitation.size * 10.0**power for power in _JITTER_POWERS)
        jitter = min(tried, key=lambda size: self._unexplained(Manner(jitter=size)))
        for _ in range(_JITTER_STEPS):
            here = self._imitated(Manner(jitter=jitter))
            slope = (
                self._imitated(Manner(jitter=2 * jitter))
                - self._imitated(Manner(jitter=jitter / 2))
            ) / math.log(4)
            step = slope @ (self._given - here) / (slope @ slope)
            jitter *= math.exp(numpy.clip(numpy.nan_to_num(step), -1, 1))
        return jitter

    def unlikeness(self, manner: Manner) -> float:
        """How far the imitation's errors are from the library's in size. Up to 1 they are alike."""
        imitated = self._largest(self._imitated(manner) - self._true)
        if max(imitated.values()) <= _ROUNDING:
            return math.inf
        ratios = [max(imitated[name], 1) / max(error, 1) for name, error in self._errors.items()]
        return max(max(ratios) / _LARGER, 1 / (min(ratios) * _SMALLER))
