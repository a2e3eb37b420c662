"""What each kind of record provides. `records.KINDS` lists the kinds."""

from abc import ABC, abstractmethod
from collections.abc import Mapping

from .fields import Fields, Reader
from .stored import StoredValue, TrueValue

Layout = Mapping[str, Reader[StoredValue]]
TrueValues = Mapping[str, TrueValue]

MOST_NODES = 200  # On one axis, or of one model.
MOST_DIMENSIONS = 100


class Question(ABC):
    """The exact inputs of a record. It never sees the stored values."""

    @classmethod
    @abstractmethod
    def read(cls, inputs: Fields) -> "Question":
        """Read the inputs, and require each hypothesis under which the values are defined."""

    @staticmethod
    @abstractmethod
    def id_pattern(quantity: str, inputs: Mapping[str, object]) -> str:
        """A regular expression for the id, from the inputs as JSON has them, however malformed."""

    @abstractmethod
    def layout(self) -> Layout:
        """A reader for each value that the record must store."""

    @abstractmethod
    def true_values(self) -> TrueValues:
        """Enclosures of those values at the working precision. It may raise Undecided."""

    @abstractmethod
    def cancelled_bits(self) -> int:
        """A guess at the bits that `true_values` loses. No proof rests on it."""
