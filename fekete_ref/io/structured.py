"""JSON and .npy files as rows of cells."""

import io
import json
import tokenize
from typing import Any

from fekete_ref import limits
from fekete_ref.balls.exact import exact
from fekete_ref.errors import InputError
from fekete_ref.io.sheet import Row, Sheet, require_width

NPY_SIGNATURE = b"\x93NUMPY"

# Keys under which an object holds its rows. Its other keys describe them.
_CONTAINERS = ("points", "nodes", "results", "data")
_MOST_KEYS = 2 * limits.DIMENSION


class _Object(tuple[tuple[str, Any], ...]):
    """The members of a JSON object. A dict would drop a repeated key."""

    def every(self, key: str) -> list[Any]:
        return [value for name, value in self if name.casefold() == key]


def _sheet(name: str, header: list[str], table: list[list[str]]) -> Sheet:
    rows = [Row(number, entries) for number, entries in enumerate(table, 1)]
    if rows:
        width, model = (len(header), "the header") if header else (len(table[0]), "row 1")
        require_width(name, "row", rows, width, model)
    return Sheet(name, [key.strip().casefold() for key in header], rows, unit="row")


def _is_ball(value: Any) -> bool:
    return isinstance(value, _Object) and bool(value.every("mid"))


def _cell(value: Any) -> str:
    if _is_ball(value):
        value = value.every("mid")[0]
    if isinstance(value, list) and len(value) == 1:  # R's jsonlite boxes its scalars.
        value = value[0]
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, list | _Object):
        return "[...]" if isinstance(value, list) else "{...}"
    return json.dumps(value)


def _cells(value: Any) -> list[str]:
    return [_cell(entry) for entry in value] if isinstance(value, list) else [_cell(value)]


def _records(name: str, records: list[_Object]) -> Sheet:
    keys = [[key.casefold() for key, _ in record] for record in records]
    header = list(dict.fromkeys(key for names in keys for key in names))
    if len(header) > _MOST_KEYS:
        raise InputError(f"{name} has more than the limit of {_MOST_KEYS} different keys")
    for number, names in enumerate(keys, 1):
        if len(set(names)) < len(names):
            raise InputError(f"{name}, row {number}: a key is repeated")
    table = [[_cell((record.every(key) or [""])[0]) for key in header] for record in records]
    return _sheet(name, header, table)


def _list(name: str, entries: list[Any], header: list[str]) -> Sheet:
    if entries and all(isinstance(entry, _Object) and not _is_ball(entry) for entry in entries):
        return _records(name, entries)
    table = [_cells(entry) for entry in entries]
    if table and not header and [cell.casefold() for cell in table[0]] == ["id", "value"]:
        header = table.pop(0)
    return _sheet(name, header, table)


def _columns(name: str, members: _Object) -> Sheet:
    """An object of columns, each a list or, as pandas writes it, an object keyed by row."""
    header: list[str] = []
    blocks, labels = [], set()
    for key, column in members:
        if isinstance(column, _Object):
            labels.add(tuple(label for label, _ in column))
            column = [entry for _, entry in column]
        blocks.append([_cells(entry) for entry in column])
        header += [key] * (len(blocks[-1][0]) if column else 1)
    if len({len(block) for block in blocks}) > 1 or len(labels) > 1:
        raise InputError(f"{name}: its columns do not have the same rows")
    table = [[cell for part in parts for cell in part] for parts in zip(*blocks, strict=True)]
    return _sheet(name, header, table)


def _document(name: str, document: Any, labelled: bool) -> Sheet:
    if not isinstance(document, _Object):
        return _list(name, document if isinstance(document, list) else [document], [])
    if not any(document.every(key) for key in ("value", "values", "y")):
        for key in _CONTAINERS:
            held = document.every(key)
            if len(held) > 1:
                raise InputError(f"{name}: the key {key} is repeated")
            if held and isinstance(held[0], list):
                return _list(name, held[0], _cells((document.every("columns") or [[]])[0]))
            if held and isinstance(held[0], _Object):
                document = held[0]
                break
    if labelled and not document.every("id"):
        return _sheet(name, ["id", "value"], [[key, _cell(value)] for key, value in document])
    if all(isinstance(value, list | _Object) for _, value in document):
        return _columns(name, document)
    return _records(name, [document])


def read_json(text: str, name: str, labelled: bool) -> Sheet:
    """One JSON value, or one a line. Numbers stay text, so that no digit is lost."""
    decoder = json.JSONDecoder(
        parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_Object
    )
    try:
        try:
            document = decoder.decode(text)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
            try:
                document = [decoder.decode(line) for line in text.split("\n") if line.strip()]
            except json.JSONDecodeError:
                raise error from None
    except json.JSONDecodeError as error:
        cause = error.msg[0].lower() + error.msg[1:].removesuffix(" at")
        raise InputError(f"{name}, line {error.lineno}: this is not valid JSON ({cause})") from None
    except RecursionError:
        raise InputError(f"{name} is nested too deeply to be a table") from None
    return _document(name, document, labelled)


def read_npy(content: bytes, name: str) -> Sheet:
    """A NumPy array. Each float stands for its exact binary value."""
    import numpy

    def cell(value: Any) -> str:
        finite = isinstance(value, numpy.floating) and numpy.isfinite(value)
        return str(exact(value)) if finite else str(value)

    try:
        array = numpy.atleast_1d(numpy.load(io.BytesIO(content), allow_pickle=False))
    except (ValueError, EOFError, MemoryError, OverflowError, SyntaxError, tokenize.TokenError):
        raise InputError(f"{name} is damaged, or holds Python objects and not numbers") from None
    header = list(array.dtype.names or ())
    if array.ndim > (1 if header else 2):
        raise InputError(f"{name} has {array.ndim} axes, where a table has one or two")
    if array.nbytes == 0:
        return _sheet(name, header, [])
    rows = array if header else array.reshape(len(array), -1)
    return _sheet(name, header, [[cell(value) for value in row] for row in rows])
