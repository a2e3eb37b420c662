"""What the caller of the reader knows about a file."""

import re
from dataclasses import dataclass

from fekete_ref.io.selection import Selection


@dataclass(frozen=True)
class Expected:
    """What the caller knows about a file, which settles what its text leaves open."""

    columns: int | None = None
    several_columns: bool = False
    label: re.Pattern[str] | None = None  # Found in each row of an `id,value` file.
    selection: Selection | None = None  # None for a file to which the user's options do not apply.
    table: str | None = None
    values_only: bool = False  # The coordinates are in another file.

    @property
    def nameable(self) -> bool:
        """Whether --table applies to this file."""
        return (self.selection is not None and not self.values_only) or self.label is not None
