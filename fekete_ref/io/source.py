"""The bytes and the text of a user's file."""

import codecs
import gzip
import io
import sys
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from fekete_ref import limits
from fekete_ref.errors import InputError

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Byte-order marks of joined files, zero-width spaces, direction marks and DOS's end of file.
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))


def display_name(path: str) -> str:
    """What messages call the file: its path, or "standard input" for `-`."""
    return "standard input" if path == "-" else path


def as_typed(argument: str) -> str:
    """A name from the command line. In an ASCII locale Python leaves its accents as bytes."""
    try:
        argument.encode("utf-8")
    except UnicodeEncodeError:
        return _decoded_utf8(argument.encode("utf-8", errors="surrogateescape"))
    return argument


def read_bytes(path: str) -> bytes:
    """The content of a file, or of stdin for `-`. InputError if it is unreadable or too large."""
    name = display_name(path)
    try:
        if path == "-":
            content = sys.stdin.buffer.read(limits.FILE_BYTES + 1)
        else:
            with open(path, "rb") as file:
                content = file.read(limits.FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise InputError(f"{name} cannot be read: {cause.lower()}") from None
    require_size(len(content), name)
    return content


def require_size(size: int, name: str) -> None:
    """Raise InputError if `size` bytes are past the limit for a user's file."""
    if size > limits.FILE_BYTES:
        raise InputError(f"{name} is larger than the limit of {limits.FILE_BYTES >> 20} MiB")


@contextmanager
def refusing_damage(name: str, cause: str = "is cut short or damaged") -> Iterator[None]:
    """Around another library's parser, which may raise anything on a damaged file, and warn."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except InputError:
        raise
    except MemoryError:  # A damaged header may ask for it too.
        raise InputError(f"{name} needs more memory than there is, or is damaged") from None
    except Exception:
        raise InputError(f"{name} {cause}") from None


def gunzipped(content: bytes, name: str) -> bytes:
    """The content of a gzip file, of which no more than the limit is ever unpacked."""
    with refusing_damage(name), gzip.open(io.BytesIO(content)) as file:
        content = file.read(limits.FILE_BYTES + 1)
    require_size(len(content), f"{name}, unpacked,")
    return content


def opened_zip(content: bytes, name: str) -> zipfile.ZipFile:
    """The archive, if its members are within the limit. None is read past its stated size."""
    with refusing_damage(name, "is a workbook or a zip archive that is cut short or damaged"):
        archive = zipfile.ZipFile(io.BytesIO(content))
    require_size(sum(member.file_size for member in archive.infolist()), f"{name}, unpacked,")
    return archive


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Digits in UTF-16 have a zero in every other byte.
    even, odd = content[0::2].count(0), content[1::2].count(0)
    if 4 * abs(even - odd) > len(content):
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def _decoded_utf8(content: bytes) -> str:
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        # Code pages agree on ASCII, so a wrong guess can garble a title but not a number.
        return content.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")


def decode(content: bytes, name: str) -> str:
    """The text, with plain line ends and no invisible marks. InputError if it is not text."""
    encoding = _encoding(content)
    try:
        text = _decoded_utf8(content) if encoding == "utf-8" else content.decode(encoding)
    except UnicodeDecodeError:
        raise InputError(f"{name} is cut short or damaged: it is not {encoding}") from None
    if "\0" in text:
        raise InputError(f"{name} is not a text file: save it as CSV, JSON or .npy")
    return text.translate(_INVISIBLE).replace("\r\n", "\n").replace("\r", "\n")
