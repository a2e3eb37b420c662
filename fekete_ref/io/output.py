"""Results as text, JSON and CSV."""

import csv
import io
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from fekete_ref.balls.result import Ball

FORMATS = ("text", "json", "csv")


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


def balls_csv(balls: Iterable[tuple[str, Ball]]) -> str:
    """The columns id, mid, rad, double. The last is empty for a mere enclosure."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["id", "mid", "rad", "double"])
    for name, ball in balls:
        writer.writerow([name, ball.mid, ball.rad, ball.to_json()["double"]])
    return text.getvalue().removesuffix("\n")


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
        if key == "nodes" or key == "at" or (key == "gamma" and "eps" in problem):
            continue
        if not all(entry == implied.get(key) for entry in entries):
            many = key == "nugget" and isinstance(value, list)
            shown.append(f"{key} = {'one per node' if many else value}".replace("'", ""))
    return "# " + ", ".join(shown)
