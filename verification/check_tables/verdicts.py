"""The four verdicts on a record. Each one but "confirmed" is raised as an exception."""

from dataclasses import dataclass
from enum import Enum


class Verdict(Enum):
    CONFIRMED = "confirmed"
    FAILED = "failed"
    UNDECIDED = "undecided"
    SKIPPED = "skipped"


@dataclass(frozen=True)
class Finding:
    """A verdict, with its reason unless the record is confirmed."""

    verdict: Verdict
    reason: str = ""


class NotConfirmed(Exception):
    """The base of the three ways in which a record is not confirmed."""

    verdict: Verdict

    def finding(self) -> Finding:
        return Finding(self.verdict, str(self))


class Wrong(NotConfirmed):
    """The record is malformed, breaks a hypothesis, or has a value that is proved wrong."""

    verdict = Verdict.FAILED


class Undecided(NotConfirmed):
    """The enclosures are too wide to tell. More bits may help."""

    verdict = Verdict.UNDECIDED


class Unknown(NotConfirmed):
    """The record asks for something that this checker does not do. The message names it."""

    verdict = Verdict.SKIPPED

    def finding(self) -> Finding:
        return Finding(self.verdict, f"this checker does not handle {self}")
