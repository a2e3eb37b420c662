"""Folders and tables. What is inside a record is left to records.py."""

import json
from pathlib import Path
from typing import Any

from .fields import quoted

FORMAT = 1
MOST_BYTES = 2**30

_NOT_TABLES = ("manifest.json", "schema.json")  # A checksum proves no digit, so none is read.
_KEYS = {"format", "table", "records"}

# A record as JSON has it. So far only its `id` is known to be a string.
TableEntry = dict[str, Any]


class BadInput(Exception):
    """An argument or a file is not what it must be, so no record gets a verdict."""


def read_tables(path: Path) -> list[TableEntry]:
    """One table, or all tables in and under a folder. Raises BadInput if any would go unread."""
    try:
        if not path.exists():
            raise BadInput(f"{path} does not exist")
        if path.name in _NOT_TABLES:
            raise BadInput(f"{path} only describes tables: give its folder")
        entries = _read_folder(path) if path.is_dir() else _read_table(path)
    except OSError as cause:
        raise BadInput(f"{cause.filename or path} cannot be read: {cause.strerror}") from None
    if not entries:
        raise BadInput(f"{path} holds no records")
    _require_distinct_ids(entries)
    return entries


def _read_folder(folder: Path) -> list[TableEntry]:
    entries = []
    for path in sorted(folder.iterdir()):
        if path.is_dir() and path.is_symlink():
            raise BadInput(f"{path} is a link to a folder, and such links are not followed")
        if path.is_dir():
            entries += _read_folder(path)
        elif path.suffix.lower() == ".json" and path.name not in _NOT_TABLES:
            entries += _read_table(path)
    return entries


def _require_distinct_ids(entries: list[TableEntry]) -> None:
    seen = set()
    for entry in entries:
        if entry["id"] in seen:
            raise BadInput(f"{entry['id']!a} is repeated")
        seen.add(entry["id"])


def _read_table(path: Path) -> list[TableEntry]:
    try:
        return _entries_of(_read_json(path))
    except BadInput as cause:
        raise BadInput(f"{path} cannot be read as a table of format {FORMAT}: {cause}") from None


def _read_json(path: Path) -> object:
    if not path.is_file():  # Reading a pipe could wait for ever.
        raise BadInput("it is not a regular file")
    if path.stat().st_size > MOST_BYTES:
        raise BadInput(f"it is larger than {MOST_BYTES >> 20} MiB")
    try:
        return json.loads(path.read_text(encoding="utf-8"), object_pairs_hook=_without_repeats)
    except (RecursionError, ValueError) as cause:
        raise BadInput(str(cause)) from None


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    """Readers of JSON differ in which of two equal keys they keep."""
    found = {}
    for key, value in pairs:
        if key in found:
            raise BadInput(f"{quoted(key)} is repeated")
        found[key] = value
    return found


def _entries_of(table: object) -> list[TableEntry]:
    if not isinstance(table, dict) or set(table) != _KEYS:
        raise BadInput("it must be an object with exactly the keys format, table and records")
    # To Python, true and 1.0 equal 1.
    if type(table["format"]) is not int or table["format"] != FORMAT:
        raise BadInput(f"its format is not the integer {FORMAT}")
    if not isinstance(table["table"], str) or not isinstance(table["records"], list):
        raise BadInput("table must be a string, and records a list")
    for number, entry in enumerate(table["records"], 1):
        if not isinstance(entry, dict) or not isinstance(entry.get("id"), str):
            raise BadInput(f"record {number} has no id")
        if not isinstance(entry.get("inputs"), dict):
            raise BadInput(f"record {number} has no inputs")
        if entry.get("quantity") != table["table"]:
            raise BadInput(f"record {number} does not have the table's quantity")
    return table["records"]
