"""JSON files as rows of cells."""

import json
import re
from dataclasses import replace
from typing import Any

from fekete_ref import limits
from fekete_ref.errors import InputError
from fekete_ref.io import cells
from fekete_ref.io.expectation import Expected
from fekete_ref.io.sheet import Sheet, notice, sheet_of

# Keys under which an object holds its rows. Its other keys describe them.
_CONTAINERS = ("points", "nodes", "results", "data")
_MOST_KEYS = 2 * limits.DIMENSION
_COLUMN_NAME = re.compile(r"[xyz]|x_?[0-9]+|f\(x\)|values?|nuggets?|id")


class _Object(tuple[tuple[str, Any], ...]):
    """The members of a JSON object. A dict would drop a repeated key."""

    def every(self, key: str) -> list[Any]:
        """The values of all members whose name, in lower case, is `key`."""
        return [value for name, value in self if name.casefold() == key]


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
    return sheet_of(name, header, table)


def _list(name: str, entries: list[Any], header: list[str]) -> Sheet:
    if entries and all(isinstance(entry, _Object) and not _is_ball(entry) for entry in entries):
        return _records(name, entries)
    table = [_cells(entry) for entry in entries]
    if table and not header and [cell.casefold() for cell in table[0]] == ["id", "value"]:
        header = table.pop(0)
    return sheet_of(name, header, table)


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
    return sheet_of(name, header, table)


def _keys(members: _Object) -> list[str]:
    return [cells.folded(key) for key, _ in members]


def _label_rows(keys: list[str]) -> bool:
    """Whether these keys are numbers or dates, as the labels of pandas' rows usually are."""
    return all(cells.is_number(key) or cells.is_date(key.upper()) for key in keys)


def _is_frame(document: _Object) -> bool:
    """Whether this is an object of objects, which pandas writes by column or by row."""
    members = [value for _, value in document]
    if not members or not all(isinstance(m, _Object) and m and not _is_ball(m) for m in members):
        return False
    if any(isinstance(x, list | _Object) and not _is_ball(x) for m in members for _, x in m):
        return False
    alike = len(members) > 1 and len({frozenset(_keys(m)) for m in members}) == 1
    return alike or not any(document.every(key) for key in _CONTAINERS)


def _frame(name: str, document: _Object, asked: tuple[str, ...]) -> Sheet:
    """The table in an object of objects. Only the keys can show which level has the columns."""
    outer, inner = _keys(document), _keys(document[0][1])
    names = {cells.folded(word) for word in asked if not cells.is_whole(word.strip())}

    def evidence(keys: list[str], others: list[str]) -> tuple[bool, ...]:
        """That `keys` name the columns, the strongest first."""
        usual = any(map(_COLUMN_NAME.fullmatch, keys))
        # Words may also label the rows of unnamed columns, as they do in a wide table.
        words = not _label_rows(keys) and _label_rows(others) and not len(keys) > len(others) > 1
        return bool(names) and names <= set(keys), usual, words

    for_outer, for_inner = evidence(outer, inner), evidence(inner, outer)
    if for_outer == for_inner and len(outer) > 1:
        raise InputError(
            f"{name}: its keys do not show which are the rows and which the columns: "
            'write it with orient="split" or "records"'
        )
    by_row = for_inner > for_outer
    if not all(map(cells.is_whole, outer if by_row else inner)):
        notice(f"{name}: the keys of its rows are taken as labels, and left out")
    return _records(name, [row for _, row in document]) if by_row else _columns(name, document)


def _index_names(document: _Object) -> tuple[str, ...]:
    """The columns that pandas' orient "table" lists as the index."""
    schemas = [schema for schema in document.every("schema") if isinstance(schema, _Object)]
    keys = [key for schema in schemas for key in schema.every("primarykey")]
    return tuple(cells.folded(name) for key in keys for name in _cells(key))


def _document(name: str, document: Any, expected: Expected) -> Sheet:
    if not isinstance(document, _Object):
        return _list(name, document if isinstance(document, list) else [document], [])
    labelled = expected.label is not None
    if _is_frame(document) and (not labelled or document[0][1].every("id")):
        return _frame(name, document, (expected.selection and expected.selection.columns) or ())
    if not any(document.every(key) for key in ("value", "values", "y")):
        for key in _CONTAINERS:
            held = document.every(key)
            if len(held) > 1:
                raise InputError(f"{name}: the key {key} is repeated")
            if held and isinstance(held[0], list):
                sheet = _list(name, held[0], _cells((document.every("columns") or [[]])[0]))
                return replace(sheet, index_names=_index_names(document))
            if held and isinstance(held[0], _Object):
                document = held[0]
                if _is_frame(document):
                    return _document(name, document, expected)
                break
    if labelled and not document.every("id"):
        return sheet_of(name, ["id", "value"], [[key, _cell(value)] for key, value in document])
    if all(isinstance(value, list | _Object) for _, value in document):
        return _columns(name, document)
    if _label_rows(_keys(document)):  # A pandas Series is one column, not one row.
        return _list(name, [value for _, value in document], [])
    return _records(name, [document])


def read_json(text: str, name: str, expected: Expected) -> Sheet:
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
    return _document(name, document, expected)
