"""Files in each format, written for a test."""

import io
import re
import zipfile

import openpyxl
import scipy.io

from fekete_ref.io.files import read_data
from fekete_ref.io.selection import Selection

ROWS = [[0.5, 1.5], [0.25, -2.0], [3.0, 7.0]]


def rows_of(path, columns=None, skip=False, table=None):
    data = read_data(path, Selection(columns and tuple(columns.split(",")), skip, table))
    return [(*x, y) for x, y in zip(data.coordinates, data.values, strict=True)]


def written(writer, *arguments, **keywords):
    buffer = io.BytesIO()
    writer(buffer, *arguments, **keywords)
    return buffer.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()  # Its first sheet stays empty.
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return written(book.save)


def edited(content, old, new):
    """A zip archive with a replacement in its members."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(buffer, "w") as target:
        for name in source.namelist():
            target.writestr(name, re.sub(old, new, source.read(name)))
    return buffer.getvalue()


def mat(**variables):
    return written(scipy.io.savemat, variables, do_compression=True)


FORMULA = workbook(a=[["x", "y"], *ROWS[:2], [3, "=3+4"]])

NO_VALUE = rb"<v ?/>|<v></v>"
