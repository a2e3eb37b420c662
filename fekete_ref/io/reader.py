"""The one reader of users' files. docs/files.md lists what it accepts."""

import re

from fekete_ref.errors import InputError
from fekete_ref.io.arrays import read_mat, read_npy, read_npz
from fekete_ref.io.comments import notice_commented_rows
from fekete_ref.io.delimited import read_delimited
from fekete_ref.io.expectation import Expected
from fekete_ref.io.foreign import refuse_foreign_bytes, refuse_foreign_text
from fekete_ref.io.geo_eas import is_geo_eas, read_geo_eas
from fekete_ref.io.sheet import Sheet
from fekete_ref.io.source import decode, display_name, gunzipped, opened_zip, read_bytes
from fekete_ref.io.structured import read_json
from fekete_ref.io.workbook import WORKBOOK_PART, read_workbook

# A title such as "[Run 3]" is no JSON.
_JSON = re.compile(r'\s*(?:\{|\[\s*(?:[-0-9"\[\]{]|NaN|null|Infinity|$))')
_COMMENT_OR_FENCE = re.compile(r"^[ \t]*(?:#|//|```).*", re.MULTILINE)
_COMMENTED_JSON = re.compile(r'\s*(?:#|//)\s*(?:[\[{"].*[0-9].*|[-0-9.eE+]*[0-9],?\s*)')
_OCTAVE_VARIABLE = re.compile(r"^# name: \w+\n# type: ", re.MULTILINE)


def _read_zip(content: bytes, name: str, expected: Expected) -> Sheet:
    with opened_zip(content, name) as archive:
        if WORKBOOK_PART in archive.namelist():
            return read_workbook(content, archive, name, expected)
        if all(member.endswith(".npy") for member in archive.namelist()):
            return read_npz(archive, name, expected)
    raise InputError(
        f"{name} is a zip archive, but neither an .xlsx workbook nor .npz: "
        "unpack it, or save it as .xlsx or CSV"
    )


def _read_text(text: str, name: str, expected: Expected) -> Sheet:
    refuse_foreign_text(text, name)
    if expected.table is not None:
        raise InputError(f"{name} is text, which has no tables to name: leave out --table")
    # Their names are comments, so the variables would run together as one table.
    if len(_OCTAVE_VARIABLE.findall(text)) > 1:
        raise InputError(f"{name} holds several of Octave's variables: save it with -v7")
    if is_geo_eas(text) and not expected.label:
        return read_geo_eas(text, name, expected)
    bare = _COMMENT_OR_FENCE.sub("", text)
    if _JSON.match(bare):
        lines = enumerate(text.split("\n"), 1)
        notice_commented_rows(name, [k for k, line in lines if _COMMENTED_JSON.fullmatch(line)])
        return read_json(bare, name, expected)
    return read_delimited(text, name, expected)


def read_sheet(path: str, expected: Expected) -> Sheet:
    """The rows of a file, or of standard input for "-". The content decides the format."""
    name, content = display_name(path), read_bytes(path)
    if content.startswith(b"\x1f\x8b"):
        content = gunzipped(content, name)
    if content.startswith(b"\x93NUMPY"):
        return read_npy(content, name, expected)
    if content.startswith(b"PK\x03\x04"):
        return _read_zip(content, name, expected)
    if content.startswith(b"MATLAB 5.0"):
        return read_mat(content, name, expected)
    refuse_foreign_bytes(content, name)
    return _read_text(decode(content, name), name, expected)
