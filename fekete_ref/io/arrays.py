"""NumPy's and MATLAB's arrays as rows of cells. A float stands for its exact binary value."""

import io
import struct
import zipfile
import zlib
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy

from fekete_ref import limits
from fekete_ref.certified.arithmetic.exact import exact
from fekete_ref.errors import InputError, require_extra
from fekete_ref.io.expectation import Expected
from fekete_ref.io.selection import chosen_table
from fekete_ref.io.sheet import Sheet, sheet_of
from fekete_ref.io.source import refusing_damage, require_size

_MAT_HEADER_BYTES = 128
_MAT_COMPRESSED = 15
_MAT_NUMBERS = ("double", "single", "int", "uint")


def _cell(value: Any) -> str:
    if isinstance(value, numpy.datetime64):  # A year alone would pass for a number.
        return str(value.astype("datetime64[s]"))
    finite = isinstance(value, numpy.floating) and numpy.isfinite(value)
    return str(exact(value)) if finite else str(value)


def _sheet(name: str, array: Any) -> Sheet:
    array = numpy.atleast_1d(array)
    header = list(array.dtype.names or ())
    if array.ndim > (1 if header else 2):
        raise InputError(f"{name} has {array.ndim} axes, where a table has one or two")
    if array.nbytes == 0:
        return sheet_of(name, header, [])
    rows = array if header else array.reshape(len(array), -1)
    sheet = sheet_of(name, header, [[_cell(value) for value in row] for row in rows])
    return replace(sheet, binary=array.dtype.kind != "U")


def _chosen(
    name: str, tables: Sequence[str], load: Callable[[str], Any], expected: Expected
) -> Sheet:
    """The array that --table names, or several of them side by side, as in `--table x,y`."""
    asked = expected.table
    if asked is None or asked in tables or "," not in asked:
        return _sheet(name, load(chosen_table(name, tables, asked, expected.nameable)))
    arrays = [load(chosen_table(name, tables, word.strip(), True)) for word in asked.split(",")]
    # MATLAB's vectors are rows by default.
    arrays = [array.T if array.ndim == 2 and len(array) == 1 else array for array in arrays]
    parts = [_sheet(name, array).rows for array in arrays]
    if len(set(map(len, parts))) > 1:
        counts = ", ".join(str(len(part)) for part in parts)
        raise InputError(f"{name}: the tables {asked} have different numbers of rows ({counts})")
    joined = zip(*parts, strict=True)
    table = [[cell for row in rows for cell in row.cells] for rows in joined]
    return replace(sheet_of(name, [], table), binary=True)


def _next_array(file: io.BytesIO, name: str) -> Any:
    with refusing_damage(name, "is damaged, or holds Python objects and not numbers"):
        return numpy.lib.format.read_array(file, allow_pickle=False)


def read_npy(content: bytes, name: str, expected: Expected) -> Sheet:
    """An array of a .npy file. Those that were saved one after another are named 1, 2, …"""
    file, arrays = io.BytesIO(content), dict[str, Any]()
    while file.tell() < len(content):
        arrays[str(len(arrays) + 1)] = _next_array(file, name)
    return _chosen(name, list(arrays), arrays.__getitem__, expected)


def read_npz(archive: zipfile.ZipFile, name: str, expected: Expected) -> Sheet:
    """An array of a .npz file."""

    def load(table: str) -> Any:
        with refusing_damage(name), archive.open(f"{table}.npy") as member:
            return _next_array(io.BytesIO(member.read(limits.FILE_BYTES)), name)

    tables = [member.removesuffix(".npy") for member in archive.namelist()]
    return _chosen(name, tables, load, expected)


def _require_mat_size(content: bytes, name: str) -> None:
    """SciPy unpacks without a limit, so measure each variable first."""
    tag = struct.Struct("<II" if content[126:_MAT_HEADER_BYTES] == b"IM" else ">II")
    start, total = _MAT_HEADER_BYTES, 0
    while start < len(content):
        kind, size = tag.unpack_from(content, start)
        body = content[start + tag.size : (start := start + tag.size + size)]
        if kind == _MAT_COMPRESSED:
            body = zlib.decompressobj().decompress(body, limits.FILE_BYTES + 1 - total)
        total += len(body)
        require_size(total, f"{name}, unpacked,")


def read_mat(content: bytes, name: str, expected: Expected) -> Sheet:
    """A variable of a MATLAB workspace in the formats -v6 and -v7."""
    require_extra("scipy", "matlab")
    from scipy.io import loadmat, whosmat

    cause = "is damaged, or holds a MATLAB object such as a table: save plain matrices"
    with refusing_damage(name, cause):
        _require_mat_size(content, name)
        kinds = {key: kind for key, _, kind in whosmat(io.BytesIO(content)) if key[:1] != "_"}

    def load(table: str) -> Any:
        if not kinds[table].startswith(_MAT_NUMBERS):
            raise InputError(f"{name}: {table} is of class {kinds[table]}, not a matrix of numbers")
        with refusing_damage(name, cause):
            return numpy.asarray(loadmat(io.BytesIO(content), variable_names=[table])[table])

    return _chosen(name, list(kinds), load, expected)
