"""Formats that are recognised and not read. Some of them would pass for a table."""

import re
import struct

from fekete_ref.errors import InputError

_EXPORT = "export its table as CSV"
_EXPORT_CELLS = "export it with a row x, y, value for each cell, as `gdal_translate -of XYZ` does"
_SIGNATURES = {
    rb"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook: save it as plain .xlsx, or as CSV",
    rb"\x1f\x8b": "compressed twice: unpack it",
    rb"BZh[1-9]1AY": "compressed with bzip2: unpack it",
    rb"\xfd7zXZ\x00": "compressed with xz: unpack it",
    rb"\x28\xb5\x2f\xfd": "compressed with Zstandard: unpack it",
    rb"MATLAB 7\.3": "a MATLAB 7.3 workspace: save it with -v7",
    rb"Octave-1-[LB]": "in Octave's binary format: save it with -v7",
    rb"\x89HDF\r\n": f"an HDF5 or NetCDF-4 file: {_EXPORT}",
    rb"CDF[\x01\x02\x05]": f"a NetCDF file: {_EXPORT}",
    rb"PAR1\x15": f"a Parquet file: {_EXPORT}",
    rb"ARROW1\x00": f"an Arrow or Feather file: {_EXPORT}",
    rb"SQLite format 3\x00": f"an SQLite database or a GeoPackage: {_EXPORT}",
    rb"RD[XA][23]\n|X\n\x00\x00\x00[\x02\x03]": "an R data file: save it with write.csv",
    rb"\x80[\x04\x05]\x95": "a Python pickle, which could run code: save it as CSV or .npy",
    rb"\x00\x00\x27\x0a\x00{20}": f"an ESRI shapefile: {_EXPORT}",
    rb"II\*\x00|MM\x00\*": f"a TIFF raster: {_EXPORT_CELLS}",
    rb"DS[BR]B.{0,3}\x00": f"a Surfer grid: {_EXPORT_CELLS}",
    rb"%PDF-[12]\.": f"a PDF document: {_EXPORT}",
}
_OPENINGS = {
    r"(?=(?s:.*)^\W*ncols\W+\d)(?=(?s:.*)^\W*nrows\W+\d)(?=(?s:.*)^\W*xllc)": (
        f"an ESRI ASCII grid: {_EXPORT_CELLS}"
    ),
    r"\s*north:.*\n\s*south:.*\n\s*east:.*\n\s*west:": f"a GRASS ASCII grid: {_EXPORT_CELLS}",
    r"\s*DSAA\s+\d+\s+\d+\s": f"a Surfer grid: {_EXPORT_CELLS}",
    r"%%MatrixMarket ": "a Matrix Market file: save the matrix as CSV or .npy",
    r"\s*<(?:\?xml|!doctype|html)": f"XML or HTML: {_EXPORT}",
    r'\s*\{(?s:.*)"type"\s*:\s*"Feature(?:Collection)?"': f"GeoJSON: {_EXPORT}",
}
_OPENING_LENGTH = 1000
# A matrix of version 4 begins with its type, rows, columns, whether it is complex, and the length
# of its name. The type's digits give the byte order, 0, the kind of number and the kind of matrix.
_MAT4_HEADERS = (struct.Struct("<5I"), struct.Struct(">5I"))
_MAT4_TYPE = re.compile(r"[0-4]0[0-5][0-2]")
_MAT4_NAME = re.compile(rb"[A-Za-z_]\w*\x00")


def _is_mat4(content: bytes) -> bool:
    for header in _MAT4_HEADERS:
        if len(content) > header.size:
            kind, _, _, imaginary, length = header.unpack_from(content)
            variable = content[header.size : header.size + length]
            if _MAT4_TYPE.fullmatch(f"{kind:04}") and imaginary < 2:
                return _MAT4_NAME.fullmatch(variable) is not None
    return False


def refuse_foreign_bytes(content: bytes, name: str) -> None:
    """Raise InputError if this is a binary format that has a name here."""
    if _is_mat4(content):
        raise InputError(f"{name} is a MATLAB version 4 .mat file: save it with -v7")
    for signature, kind in _SIGNATURES.items():
        if re.match(signature, content, re.DOTALL):
            raise InputError(f"{name} is {kind}")


def refuse_foreign_text(text: str, name: str) -> None:
    """Raise InputError if this is a text format that has a name here."""
    for opening, kind in _OPENINGS.items():
        if re.match(opening, text[:_OPENING_LENGTH], re.IGNORECASE | re.MULTILINE):
            raise InputError(f"{name} is {kind}")
