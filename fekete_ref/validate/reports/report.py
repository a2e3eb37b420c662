"""The scores of one run, and what they add up to."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from fekete_ref.certified.error_analysis.verdict import Tolerance
from fekete_ref.validate.causes.habits import ANY_LIBRARY, Habit
from fekete_ref.validate.causes.search import explain
from fekete_ref.validate.scores import Score, has_frozen_report
from fekete_ref.validate.suites import Suite


@dataclass(frozen=True)
class Breakdown:
    """Where one quantity gives out along one series. None means at no n that was tried."""

    series: str
    quantity: str
    unstable: int | None  # The first n with a value that does not pass.
    lost: int | None  # The first n with a value that has no correct digit, or with no value.


@dataclass(frozen=True)
class Report:
    """The scores of a library or file, `subject`, and the ids that were repeated or unknown."""

    subject: str
    tolerance: Tolerance
    scores: list[Score]
    repeated: list[str] = field(default_factory=list)
    unknown: list[str] = field(default_factory=list)
    warnings: dict[str, list[str]] = field(default_factory=dict)  # The cases that gave each.
    # The values that the library does not claim to give. They are neither passed nor failed.
    not_offered: list[Score] = field(default_factory=list)
    suspects: tuple[Habit, ...] = ANY_LIBRARY  # The causes of rounding errors that are considered.

    @classmethod
    def of(cls, subject: str, tolerance: Tolerance, scores: list[Score], **others: Any) -> "Report":
        """The report of these scores, with those that are not offered set apart."""
        offered = [score for score in scores if score.verdict != "not offered"]
        apart = [score for score in scores if score.verdict == "not offered"]
        return cls(subject, tolerance, offered, not_offered=apart, **others)

    @property
    def suite(self) -> Suite:
        """The suite of the cases."""
        return (self.scores or self.not_offered)[0].reference.case._suite

    @property
    def is_frozen(self) -> bool:
        """Whether it keeps the keys and the words that it first had."""
        return has_frozen_report([*self.scores, *self.not_offered])

    @property
    def passed(self) -> bool:
        """Whether there are scores, all of them pass, and no id is repeated or unknown."""
        sound = bool(self.scores) and not self.repeated and not self.unknown
        return sound and all(score.passed for score in self.scores)

    @property
    def missing(self) -> list[str]:
        """The ids that were asked for and got no answer."""
        return [score.reference.id for score in self.scores if score.verdict == "missing"]

    @cached_property
    def causes(self) -> list[str]:
        """A sentence for each cause that explains the errors."""
        return explain(self.scores, self.suspects)

    def curves(self) -> dict[tuple[str, str], list[list[Score]]]:
        """For each series and quantity, the answered values of each case, by ascending n."""
        groups: dict[tuple[str, str], dict[int, list[Score]]] = {}
        for score in self.scores:
            if score.verdict != "missing":
                case = score.reference.case
                by_size = groups.setdefault((score.reference.series, score.reference.quantity), {})
                by_size.setdefault(case.n, []).append(score)
        return {key: [by_size[n] for n in sorted(by_size)] for key, by_size in groups.items()}

    def worst_of_each_case(self) -> list[Score]:
        """The worst value of each case and quantity, the worst of those first."""
        cases = (scores for curve in self.curves().values() for scores in curve)
        return sorted((min(scores, key=Score.severity) for scores in cases), key=Score.severity)

    def breakdowns(self) -> list[Breakdown]:
        """Where each quantity gives out, for each series in which it has answers."""

        def first(scores: Iterable[Score]) -> int | None:
            return min((score.reference.case.n for score in scores), default=None)

        found = []
        for (series, quantity), curve in self.curves().items():
            scores = [score for case in curve for score in case]
            unstable = first(score for score in scores if not score.passed)
            lost = first(score for score in scores if score.digits < 1)
            found.append(Breakdown(series, quantity, unstable, lost))
        return found
