"""Files as they are distributed: other formats, other columns, and gaps."""

import datetime
import gzip
import re
from contextlib import suppress

import numpy
import pandas
import pytest
import scipy.io
from flint import fmpq
from support.files import FORMULA, NO_VALUE, ROWS, edited, mat, rows_of, workbook, written

from fekete_ref import limits
from fekete_ref.errors import InputError
from fekete_ref.io.files import read_data, read_points, read_results
from fekete_ref.io.selection import Selection

EXACT = [(fmpq(1, 2), fmpq(3, 2)), (fmpq(1, 4), -2), (3, 7)]
X, Y = numpy.array(ROWS).T
FIELD = (
    '"","east","soil","zinc","om","seen"\n"1",0.5,"Ah",1.5,NA,2020-01-02\n'
    '"2",9,"Fw",NA,1,2020-01-02\n"3",0.25,"W",-2,,2020-01-03\n"4",3,"Ah",7,2,2020-01-04\n'
)
SHORT_HEADER = "Month,Decimal Year,Mean\n2001-03,0.5,1.5,-01\n2001-04,0.25,-2,-01\n2001-05,3,7,12\n"


TWO_ARRAYS = written(numpy.save, X) + written(numpy.save, Y)
READ = {
    "by name": (FIELD, {"columns": "East, zinc", "skip": True}),
    "by number": (FIELD, {"columns": "2,4", "skip": True}),
    "short header": (SHORT_HEADER, {"columns": "2,3"}),
    "order": ("x2,x1\n0.5,1.5\n0.25,-2\n3,7\n", {"columns": "x2,x1"}),
    "units": ("T (K),depth (m)\n1.5,0.5\n-2,0.25\n7,3\n", {"columns": "depth (m),T"}),
    "margins count": (",0.5,,1.5\n,0.25,,-2\n,3,,7\n", {"columns": "2,4"}),
    "times": ("2020-01-02 10:00,0.5,1.5\n2020-01-02 11:00,0.25,-2\n,3,7", {"columns": "2,3"}),
    "places": ("site,a,b\nNew York,0.5,1.5\nLe Mans,0.25,-2\nSan Jose,3,7", {"columns": "a,b"}),
    "mostly gaps": ("0.5,1.5\n4.5,\n5,\n6,\n8,\n0.25,-2\n3,7\n", {"skip": True}),
    "null": ("[[0.5, 1.5], [1, null], [0.25, -2], [3, 7]]", {"skip": True}),
    "nan": (written(numpy.save, [[numpy.nan, 1], *ROWS]), {"skip": True}),
    "gzip": (gzip.compress(b"x,y\n0.5,1.5\n0.25,-2\n3,7\n"), {}),
    "npz": (written(numpy.savez_compressed, ROWS), {}),
    "npz, named": (written(numpy.savez, a=X, b=ROWS), {"table": "b"}),
    "npz, joined": (written(numpy.savez, y=Y, x=X), {"table": "x,y"}),
    "npy, joined": (TWO_ARRAYS, {"table": "1,2"}),
    "mat": (mat(a=ROWS), {}),
    "mat, plain": (written(scipy.io.savemat, {"a": ROWS, "b": "text"}), {"table": "a"}),
    "mat, joined": (mat(x=X, y=Y), {"table": "x,y"}),
    "xlsx": (workbook(a=[["Run 3, March"], [], [None, "x", "y"], *([None, *r] for r in ROWS)]), {}),
    "xlsx, named": (workbook(a=[[1, 2]], b=ROWS), {"table": "b"}),
    "xlsx, gaps": (workbook(a=[["x", "y"], [1, None], [2, "#N/A"], *ROWS]), {"skip": True}),
    "xlsx, formula": (edited(FORMULA, NO_VALUE, b"<v>7</v>"), {}),
    "xlsx, wrong size": (edited(workbook(a=ROWS), rb'ref="A1:B3"', b'ref="A1:A1"'), {}),
}
REFUSED = {
    "text column": (FIELD.replace("NA", "1"), {}, "no unit.*--columns"),
    "gap": (FIELD, {"columns": "east,zinc"}, "line 3: column 4 is NA.*--skip-missing"),
    "short row": ("1.5,2\n3.5,\n", {}, "line 2.*--skip-missing"),
    "month": (SHORT_HEADER, {}, "2001-03: a date.*no unit.*--columns"),
    "names do not fit": (SHORT_HEADER, {"columns": "Decimal Year,Mean"}, "by number"),
    "unknown name": (FIELD, {"columns": "east,lead"}, "no column 'lead', only east, soil"),
    "number": (FIELD, {"columns": "0,2"}, "columns 1 to 6"),
    "twice": (FIELD, {"columns": "2,east"}, "twice"),
    "one": (FIELD, {"columns": "2"}, "at least one coordinate"),
    "same name": ("x,t (C),t (F)\n1,2,3\n", {"columns": "x,t"}, "several columns"),
    "numeric header": ("x,2019,2020\n1,2.5,3\n", {"columns": "2,3"}, "may be a header"),
    "shifted": ("a b c\n1 2 3\n4 6\n7 8 9\n", {"columns": "a,b", "skip": True}, "line 3"),
    "infinity": ("1,inf\n2,3\n", {"skip": True}, "inf, not a finite"),
    "all gaps": ("x,y\n1,NA\n", {"skip": True}, "every row"),
    "no tables": ("1,2\n", {"table": "a"}, "leave out --table"),
    "two arrays": (TWO_ARRAYS, {}, r"2 tables \(1, 2\).*--table"),
    "npy dates": (written(numpy.save, numpy.array([["2020"] * 2], "M8[Y]")), {}, "no unit"),
    "npz": (written(numpy.savez, x=X, y=Y), {}, r"\(x, y\).*--table"),
    "npz lengths": (written(numpy.savez, x=X, y=Y[:2]), {"table": "x,y"}, r"rows \(3, 2\)"),
    "npz objects": (written(numpy.savez, numpy.array([None])), {}, "Python objects"),
    "mat": (mat(x=X, y=Y), {"table": "z"}, "no table 'z', only x, y"),
    "mat struct": (mat(s={"x": X}), {}, "class struct"),
    "mat logical": (mat(s=numpy.eye(2, dtype=bool)), {}, "class logical"),
    "mat 7.3": (b"MATLAB 7.3 MAT-file", {}, "-v7"),
    "octave": ("# name: x\n# type: matrix\n1 2\n# name: y\n# type: matrix\n3 4\n", {}, "several"),
    "sheets": (workbook(a=ROWS, b=ROWS), {}, r"\(a, b\).*--table"),
    "formula": (FORMULA, {"skip": True}, "line 4: column 2 is a formula"),
    "formula saved as 0": (edited(FORMULA, NO_VALUE, b"<v>0</v>"), {}, "is a formula"),
    "date": (workbook(a=[["day", "y"], [datetime.date(2020, 1, 2), 1]]), {}, "no unit"),
    "boolean": (workbook(a=[["x", "y"], [1, 2], [2, True]]), {}, "'True', which is not"),
    "error": (workbook(a=[*ROWS, ["#DIV/0!", 1]]), {"skip": True}, "#DIV/0!"),
}


@pytest.mark.parametrize("case", READ)
def test_what_is_read(save, case):
    content, options = READ[case]
    assert rows_of(save(content), **options) == EXACT


@pytest.mark.parametrize("case", REFUSED)
def test_what_is_refused(save, case):
    content, options, message = REFUSED[case]
    with pytest.raises(InputError, match=message):
        rows_of(save(content), **options)


@pytest.mark.parametrize("case", ["gzip", "npz", "mat", "xlsx"])
def test_a_file_that_is_cut_short(save, case):
    with pytest.raises(InputError, match="damaged"):
        rows_of(save(READ[case][0][:-9]))


def test_the_size_limit_holds_once_unpacked(save, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 30_000)
    zeros = numpy.zeros((2000, 2))
    packed = gzip.compress(b"0,0\n" * 9000), written(numpy.savez_compressed, zeros), mat(a=zeros)
    for content in (*packed, workbook(a=zeros[:900].tolist()), workbook(a=[{5000: 1}])):
        with pytest.raises(InputError, match="unpacked, is larger than the limit"):
            rows_of(save(content))


def test_a_cell_is_the_decimal_that_was_typed_and_an_array_holds_binary_values(save):
    content = edited(workbook(a=[[0.1, 2]]), rb"<v>0.1</v>", b"<v>0.10000000000000001</v>")
    assert rows_of(save(content)) == [(fmpq(1, 10), 2)]
    assert rows_of(save(mat(a=[[0.1, 2]]))) == [(fmpq(*(0.1).as_integer_ratio()), 2)]


@pytest.mark.parametrize("orient", ["columns", "index", "records", "split", "table", "values", ""])
@pytest.mark.parametrize("names", [["x", "y"], ["t", "data"], None])
@pytest.mark.parametrize("index", [None, [7, 3, 5], ["p", "q", "r"]])
def test_every_orient_of_pandas(save, orient, names, index):
    frame = pandas.DataFrame(ROWS, columns=names, index=index)
    path = save(frame.to_json(orient=orient or "records", lines=not orient))
    words_for_rows = index is not None and index[0] == "p"
    telling = names == ["x", "y"] or (names and not words_for_rows)
    if orient in ("columns", "index") and not telling:
        with pytest.raises(InputError, match="which are the rows"):
            rows_of(path)
        assert not names or rows_of(path, "t,data") == EXACT
    else:
        assert rows_of(path) == EXACT


def test_a_series_is_one_column_and_results_may_be_keyed_by_row(save):
    path = save(pandas.Series(X).to_json())
    assert read_points(path) == [row[:1] for row in EXACT]
    with pytest.raises(InputError, match="at least one coordinate"):
        read_data(path)
    path = save(pandas.DataFrame({"id": ["a", "b"], "value": [1.5, 2]}).to_json(orient="index"))
    assert [(r.id, r.value) for r in read_results(path, re.compile("a"))] == [("a", 1.5), ("b", 2)]


def test_notices(save, caplog):
    assert rows_of(save("day,y\n20011231,1\n20020101,\n"), skip=True) == [(20011231, 1)]
    assert "YYYYMMDD" in caplog.text and "1 of 2 rows for a missing cell: line 3" in caplog.text
    chosen = Selection(("a", "b"), skip_missing=True)
    assert read_data(save("a,nugget,b\n1,2,3\n4,,5\n"), chosen).nuggets == [2]
    assert "column 2 gives each node its nugget" in caplog.text


def test_a_row_of_totals_is_not_read_in_silence(save, caplog):
    chosen = Selection(("x", "zinc"))
    read_data(save("kind,x,zinc\ntotal,1,5\nfree,2,3\ntotal,4,6\n"), chosen)
    assert not caplog.text
    assert read_data(save("site,x,zinc\nA,1,5\nB,2,3\nTotal,3,8\n"), chosen).values == [5, 3, 8]
    assert "line 4 is labelled Total but is read as a point" in caplog.text


def test_the_options_apply_to_data_and_nodes_only(save, command, tmp_path):
    path, at = save(FIELD), tmp_path / "at"
    at.write_text("0.25\n")
    line = f"interpolate {path} --eps 1 --columns east,zinc --skip-missing --at-file {at}"
    assert command(f"{line} --format json").json["mean"][0]["double"] == "-2.0"
    at.write_text("0.25\nNA\n")
    assert (done := command(line)).status == 2 and "--skip-missing" not in done.err
    nodes = command(f"points --nodes {path} --columns om --skip-missing --format json").json
    assert nodes["problem"]["nodes"] == ["1", "2"]
    checked = f"validate points {path} --columns om --skip-missing --family lobatto --interval 1 2"
    assert command(checked).status == 0
    assert "file of --nodes" in command("points -n 3 --eps 1 --columns 1").err
    assert read_points(save("1.5,2\n3,NA\n"), None, Selection(skip_missing=True)) == [
        (fmpq(3, 2), 2)
    ]


def test_other_libraries_words(save, command):
    done = command("validate results", save("x1,x2,mean,std\n0,0.5,1,0.1\n"))
    assert done.status == 2 and "'x1,x2,mean,std' has no id" in done.err
    for option in ("--noise 1", "--alpha=1"):
        assert "use --nugget" in command(f"interpolate data --eps 1 {option}").err


@pytest.mark.parametrize("case", ["by name", "short header", "margins count", "mostly gaps"])
def test_any_part_of_a_text_is_read_or_refused(save, case):
    content, options = READ[case]
    for end in range(len(content)):
        with suppress(InputError):
            rows_of(save(content[:end]), **options)
