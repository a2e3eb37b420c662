"""Results as text, JSON and CSV."""

import csv
import io
import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from fekete_ref.certified.arithmetic.result import Ball

FORMATS = ("text", "json", "csv")

_NEGATIVE_NUMBER = re.compile(r"-(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
# Where a spreadsheet would start a formula. One that splits at semicolons or tabs does not see
# the quotes of our cells, so for it a cell also starts after those, and after a line break.
_FORMULA_START = re.compile(r'(?:^|(?<=[;\t\n]))(?=[^\S\t\n]*(?:"[^\S\t\n]*)*[-=+@－＝＋＠])')


def plain(value: Any) -> Any:
    """The JSON form of nested lists, dictionaries and balls."""
    if isinstance(value, Ball):
        return value.to_json()
    if isinstance(value, Mapping):
        return {key: plain(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [plain(entry) for entry in value]
    return value


def to_json(value: Any) -> str:
    """Indented JSON text of nested lists, dictionaries and balls."""
    return json.dumps(plain(value), indent=2)


def named_balls(value: Any, name: str = "") -> Iterator[tuple[str, Ball]]:
    """Every ball in a result, under names such as `energy` and `points[3][1]`."""
    if isinstance(value, Ball):
        yield name, value
    elif isinstance(value, Mapping):
        for key, entry in value.items():
            yield from named_balls(entry, f"{name}/{key}" if name else key)
    elif isinstance(value, list | tuple):
        for index, entry in enumerate(value):
            yield from named_balls(entry, f"{name}[{index}]")


def _inert(cell: object) -> str:
    """The cell's text, with an apostrophe wherever a spreadsheet would start a formula."""
    text = "" if cell is None else str(cell)
    if text == "-inf":
        return "-1e999"  # A program reads the same double, and a spreadsheet no formula.
    if _NEGATIVE_NUMBER.fullmatch(text):
        return text
    # The writer may leave a lone carriage return unquoted, where it ends the row.
    return _FORMULA_START.sub("'", re.sub(r"\r\n?", "\n", text))


def to_csv(rows: Iterable[Iterable[object]]) -> str:
    """CSV text in which no cell is a formula. None is an empty cell. All our CSV is made here."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_inert, row) for row in rows)
    return text.getvalue().removesuffix("\n")


def balls_csv(balls: Iterable[tuple[str, Ball]]) -> str:
    """The columns id, mid, rad, double. The last is empty for a mere enclosure."""
    rows = [(name, ball.mid, ball.rad, ball.double) for name, ball in balls]
    return to_csv([("id", "mid", "rad", "double"), *rows])


def aligned(rows: Sequence[Sequence[object]]) -> str:
    """The rows as lines of left-aligned columns. The first row sets the number of columns."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(len(row[k]) for row in cells) for k in range(len(cells[0]))] if cells else []
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)


def heading(problem: Mapping[str, Any]) -> str:
    """The problem on one line, without long lists and the defaults that it implies."""
    implied = {"basis": "taylor", "center": "0", "variance": "1", "nugget": "0"}
    shown = []
    for key, value in problem.items():
        entries = value if isinstance(value, list) else [value]
        is_by_target = key == "operator" and isinstance(value, list)
        if key in ("nodes", "at") or is_by_target or (key == "gamma" and "eps" in problem):
            continue
        if not all(entry == implied.get(key) for entry in entries):
            many = key == "nugget" and isinstance(value, list)
            shown.append(f"{key} = {'one per node' if many else value}".replace("'", ""))
    return "# " + ", ".join(shown)
