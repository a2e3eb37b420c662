"""A program's answers for a user's own model: means and stds, or the weights of one rule."""

from dataclasses import dataclass, replace
from functools import cached_property

from fekete_ref.certified.arithmetic.exact import abbreviated
from fekete_ref.certified.kernels.places import Point
from fekete_ref.errors import InputError
from fekete_ref.io import cells
from fekete_ref.io.columns import without_labels
from fekete_ref.io.doubts import checked_numbers, doubt_row_numbers
from fekete_ref.io.expectation import Expected
from fekete_ref.io.files import filled_sheet, result_in
from fekete_ref.io.pairing import NodeColumns, paired_columns
from fekete_ref.io.selection import operator_column, operators_in
from fekete_ref.io.sheet import Sheet

_OF_TARGETS = ("mean", "std", "variance")


@dataclass(frozen=True)
class AnswerRows:
    """The point of each row, its operator if there is such a column, and where the row stands."""

    points: list[Point]
    operators: list[str] | None
    places: list[str]


class AnswerFile:
    """A file with a header. `columns` has the cells of each quantity, as in a `ResultRow`."""

    def __init__(self, path: str) -> None:
        sheet = filled_sheet(path, Expected(several_columns=True))
        self._sheet = sheet = replace(sheet, header=list(sheet.names))
        self.name, self.row_count = sheet.name, len(sheet.rows)
        named = {name: k for name in _OF_TARGETS if (k := sheet.find(name)) is not None}
        # Beside means, a column of this name may be a coordinate.
        if not named and (weights := sheet.find("weight", "weights")) is not None:
            named = {"weight": weights}
        if not named:
            found = f"has {abbreviated(', '.join(sheet.header))}" if sheet.header else "has none"
            raise InputError(
                f"{sheet.name} needs a header that names a column mean, std or variance, "
                f"or else weight, and {found}"
            )
        self.columns = {
            name: [result_in(sheet, row, k) for row in sheet.rows] for name, k in named.items()
        }
        # A column of another name, such as sd, may hold answers that would go unscored.
        self._others = [k for k in range(sheet.width) if k not in named.values()]

    @cached_property
    def other_columns(self) -> list[str]:
        """The names of those that hold neither answers nor labels."""
        unexplained = without_labels(self._sheet, self._others, needed=0, least=0)
        return [self._sheet.header[k] for k in unexplained]

    def dimension(self, operators: str | None) -> int:
        """The number of columns that may hold coordinates."""
        operator = operator_column(self._sheet, operators, required=False)
        name = None if operator is None else self._sheet.header[operator]
        return sum(other != name for other in self.other_columns)

    def rows(
        self, nodes: NodeColumns, operators: str | None, count: int | None = None
    ) -> AnswerRows:
        """Where the answers are taken. Rows past `count` belong to no point, and must name none."""
        sheet = (
            self._sheet if count is None else replace(self._sheet, rows=self._sheet.rows[:count])
        )
        operator = operator_column(sheet, operators, required=False)
        columns = self._coordinates(sheet, [k for k in self._others if k != operator], nodes)
        for row in self._sheet.rows[len(sheet.rows) :]:
            if any(cells.is_number(row.cells[k]) for k in columns):
                raise InputError(
                    f"{sheet.place(row)}: the {count} nodes have their weights, so this row is a "
                    "multiplier, and must have no coordinates"
                )
        points = checked_numbers(sheet, columns)
        doubt_row_numbers(sheet, columns)
        return AnswerRows(points, operators_in(sheet, operator), list(map(sheet.place, sheet.rows)))

    def _coordinates(self, sheet: Sheet, others: list[int], nodes: NodeColumns) -> list[int]:
        columns = paired_columns(sheet, others, nodes, may_ignore=lambda _: False)
        if len(columns) != nodes.dimension:
            found = abbreviated(", ".join(sheet.header[k] for k in columns)) if columns else "none"
            raise InputError(
                f"{sheet.name} needs {nodes.dimension} column(s) of coordinates, as the data have, "
                f"beside {' and '.join(self.columns)}; its other columns are {found}"
            )
        return columns
