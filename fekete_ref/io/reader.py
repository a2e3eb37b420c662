"""The one reader of users' files. docs/files.md lists what it accepts."""

import re

from fekete_ref.io.delimited import Expectation, read_delimited
from fekete_ref.io.sheet import Sheet
from fekete_ref.io.source import decode, display_name, read_bytes
from fekete_ref.io.structured import NPY_SIGNATURE, read_json, read_npy

# A title such as "[Run 3]" is no JSON.
_JSON = re.compile(r'\s*(?:\{|\[\s*(?:[-0-9"\[\]{]|NaN|null|Infinity|$))')
_COMMENT_OR_FENCE = re.compile(r"^[ \t]*(?:#|//|```).*", re.MULTILINE)


def read_sheet(path: str, expected: Expectation) -> Sheet:
    """The rows of a file, or of standard input for "-". The content decides the format."""
    name, content = display_name(path), read_bytes(path)
    if content.startswith(NPY_SIGNATURE):
        return read_npy(content, name)
    text = decode(content, name)
    bare = _COMMENT_OR_FENCE.sub("", text)
    if _JSON.match(bare):
        return read_json(bare, name, labelled=expected.label is not None)
    return read_delimited(text, name, expected)
