"""Files that could be read as another question than the one that their author asked."""

import re

import numpy
import pandas
import pytest
import scipy.io
from flint import fmpq
from support.files import FORMULA, NO_VALUE, edited, mat, rows_of, workbook, written
from support.paths import FIXTURES

from fekete_ref.errors import InputError
from fekete_ref.io.files import read_data, read_points, read_results
from fekete_ref.io.selection import Selection

AWKWARD = FIXTURES / "inputs" / "awkward"
TABLE = [(0, 1), (1, 5), (2, 2)]


@pytest.fixture
def run(command, monkeypatch):
    monkeypatch.chdir(AWKWARD)
    return command


@pytest.mark.parametrize(
    ("line", "means"),
    [
        ("east-north.csv --at-file north-east.csv --eps 1", [5, 2]),
        ("wells.csv --columns x,z --lengthscale 1 --at 1", [5]),
        ("sample-number.csv --columns x,z --eps 1 --at 1", [5]),
        ("remark.xlsx --columns x,y,z --eps 1 --at 1350,3410.5", [1022.25]),
        ("thousands.csv --lengthscale 100 --at 1350,3410.5 --at 1190,3600", [1022.25, 12]),
    ],
)
def test_samples_that_are_read(run, line, means):
    found = run(f"interpolate {line} --format json").json["mean"]
    assert [float(ball["double"]) for ball in found] == means


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ("validate answers three.csv three-answers.csv --eps 1", 1, "2 of 3 values pass"),
        ("interpolate no-data.csv --lengthscale 100 --at 1300,3500", 0, "--missing-value -999 "),
        ("interpolate no-data.csv --eps 1 --missing-value -999", 2, "line 7: column 3 is -999"),
        ("interpolate no-data.csv --eps 1 --missing-value NA", 2, "--missing-value must be a"),
        ("points -n 2 --eps 1 --missing-value 1", 2, "file of --nodes"),
        ("interpolate grid.asc --eps 1", 2, "is an ESRI ASCII grid"),
        ("interpolate months.csv --eps 1", 2, "a date or a time has no unit"),
        ("power --nodes one-site.csv --eps 1 --digits 3", 0, "n = 1, dimension = 2"),
        ("interpolate uncalculated.xlsx --eps 1 --at 2", 2, "line 1: column 2 is a formula"),
    ],
)
def test_samples_and_what_is_said_of_them(run, line, status, words):
    done = run(line)
    assert done.status == status
    assert words in done.out + done.err


def test_the_geo_eas_sample(run):
    line = "interpolate geo-eas.dat --columns 1,2,4 --missing-value -999.9999 --skip-missing"
    done = run(f"{line} --kernel spherical(radius=70) --degree 0 --at 50,30 --digits 25")
    assert "0.6258146487227356415178687" in done.out


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        ("well,x,z\nWell #1,0,1\nWell #2,1,5\nWell #3,2,2\n", "x,z"),
        ("Plot 1 #1,0,1\nPlot 1 #2,1,5 # checked, twice\nPlot 2 #1,2,2\n", "2,3"),
        ("x;tag;z\n0;a;1\n1;about 5 % clay;5\n2;b;2\n", "x,z"),
        ("x\ttag\tz\n0\t#1\t1\n1\t#2\t5\n2\t#3\t2\n", "x,z"),
        ("x tag z\n0 #1 1\n1 #2 5\n2 #3 2\n", "x,z"),
        ("x, tag, z\n0, a, 1\n1, #2, 5\n2, b, 2\n", "x,z"),
        ("name,x,z\n#1,0,1\n#2,1,5\n#3,2,2\n", None),
        ("name x z\nA 0 1\n%B 1 5\nC 2 2\n", None),
        ('"name","x","z"\n"#1",0,1\n"B",1,5\n"C",2,2\n', None),
        (workbook(a=[["#", "east", "zinc"], [7, 0, 1], [3, 1, 5], [9, 2, 2]]), None),
        (workbook(a=[["name", "x", "z"], ["A", 0, 1], ["#2", 1, 5], ["B", 2, 2]]), None),
        ("#,east,zinc\n7,0,1\n3,1,5\n9,2,2\n", None),
        ("Sample #,x,z\n7,0,1\n3,1,5\n9,2,2\n", None),
        ("% clay,east,zinc\n0,7,1\n1,7,5\n2,7,2\n", "% clay,zinc"),
        ("Cu % dry,x,Zn % dry\n7,0,1\n7,1,5\n7,2,2\n", "x,Zn % dry"),
        ("x %Cu z\n0 7 1\n1 7 5\n2 7 2\n", "x,z"),
        ("# east zinc\n0 1\n1 5\n2 2\n", "east,zinc"),
        ("east,zinc # ppm, dry\n0,1 # was 3, 4\n1,5 % ok\n2,2 # 7\n", "east,zinc"),
        ("Run #3\n0 1 #old 3\n1 5\n2 2 # a b\n", None),
        ("x,z,remark\n0,1 # a, b\n1,5,see #4\n2,2,fine\n", "x,z"),
    ],
)
def test_a_mark_in_the_table_starts_no_comment(save, content, columns):
    assert rows_of(save(content), columns) == TABLE


@pytest.mark.parametrize(
    ("content", "notice"),
    [
        ("x,z\n0,1\n#0.5,9\n1,5\n2,2\n", "skipped 1 row that is commented out: line 3"),
        ("% 7 7\n0 1\n1 5\n2 2\n! 3 NA\n", "skipped 2 rows that are commented out: lines 1, 5"),
        ("name,x,z\nA,0,1\nB,1,5\nC,2,2\n# Total,3,8\n", "commented out: line 5"),
        ("[[0, 1],\n// [3, 3],\n[1, 5], [2, 2]]", "commented out: line 2"),
        ("T\n2\nx\nz\n0 1\n# 3 3\n1 5\n2 2\n", "commented out: line 6"),
        ("0 1\n**** ****\n1 5\n2 2\n", "skipped the stars between the rows: line 2"),
        ("x,z\n0,1\n1,5,checked\n2,2\n", "right of column 2 is taken as remarks, and left out"),
        ("x,z,,mean,2.7\n0,1\n1,5,,by,Bob\n2,2\n,,,done\n", "left out: lines 1, 3, 5"),
    ],
)
def test_what_is_left_out_is_counted(save, caplog, content, notice):
    assert rows_of(save(content)) == TABLE
    assert notice in caplog.text


def test_a_result_that_is_commented_out_is_counted(save, caplog):
    path = save("id,value\na/1,0.5\n#a/2,0.5\na/3,1\n")
    assert [result.id for result in read_results(path, re.compile("a/."))] == ["a/1", "a/3"]
    assert "commented out: line 3" in caplog.text


@pytest.mark.parametrize(
    "content", ["x,z,remark\n0,5,1,ok\n1,5,fine\n2,2,fine\n", "x,z\n0,1\n1,5,7\n2,2\n"]
)
def test_a_row_whose_cells_have_shifted_has_no_remark(save, content):
    with pytest.raises(InputError, match="too many cells"):
        rows_of(save(content), "x,z")


@pytest.mark.parametrize(
    "content",
    [
        *(f"{name},x,z\n7,0,1\n3,1,5\n9,2,2\n" for name in ("OBJECTID", "fid", "...1", "level_0")),
        "x,z,station_id\n0,1,7\n1,5,3\n2,2,9\n",
        "station_id,x,z\nS1,0,1\nS1,1,5\nS2,2,2\n",
        '"east" "zinc"\n"7" 0 1\n"3" 1 5\n"9" 2 2\n',
        '"east","zinc"\n"Oslo",0,1\n"Bern",1,5\n"Rome",2,2\n',
    ],
)
def test_a_column_of_ids_is_left_out(save, caplog, content):
    assert rows_of(save(content)) == TABLE
    assert "is taken as row labels" in caplog.text


FRAME = pandas.DataFrame({"east": [0.5, 1.5, 2.5], "zinc": [1, 5, 2]}, index=[17, 4, 9])


@pytest.mark.parametrize(
    "content",
    [
        FRAME.rename_axis("bore").to_json(orient="table"),
        FRAME.rename_axis("station").to_csv(),
        FRAME.set_axis([1, 2, 0]).to_csv(header=False),
        FRAME.set_axis([3, 8, 9]).to_csv(header=False),
        "east zinc\n7 0 1\n3 1 5\n9 2 2\n",
        "# x z\n7 0 1\n3 1 5\n9 2 2\n",
        "east,bore,zinc\n0.5,101,1\n1.5,102,5\n2.5,103,2\n",
        "X,east,zinc\n1,0.5,1\n2,1.5,5\n3,2.5,2\n",
        "task_id,x,z\n1,0,1\n1,1,5\n2,2,2\n",
        "id,x,z\n7.0,0,1\n3.0,1,5\n9.0,2,2\n",
        written(numpy.save, [[0, 0.5, 1], [1, 1.5, 5], [2, 2.5, 2]]),
    ],
)
def test_a_column_that_may_number_the_rows_is_no_coordinate_in_silence(save, caplog, content):
    assert len(read_data(save(content)).coordinates[0]) == 2
    assert re.search("(counts|numbers?) the rows", caplog.text)


@pytest.mark.parametrize(
    "content",
    [
        "x,y,z\n0,0.5,1\n1,0.25,5\n2,3,2\n",
        "t,z\n1,1\n2,5\n3,2\n",
        "# rows: 3\n# made on 2 May\n0.5,1\n1.5,5\n",
        "x,z\n1,999\n2,870\n3,-99\n",
        "x,z\n1,2e30\n2,1e30\n",
        "x,z\n1/2048,1\n1/2,5\n2001/2,2\n",
        written(numpy.save, [[1010.5, 1], [505.25, 5]]),
    ],
)
def test_a_plain_file_gets_no_notice(save, caplog, content):
    read_data(save(content))
    assert caplog.text == ""


@pytest.mark.parametrize("code", ["-9999", "-999.25", "-99.99", "9999", "-32768", "-1e+21"])
def test_a_code_for_no_data_gets_a_notice_whose_advice_works(save, caplog, code):
    path = save(f"0,1\n1,5\n1.5,{code}\n2,2\n")
    read_data(path)
    assert f"give --missing-value {code} --skip-missing" in caplog.text
    chosen = Selection(skip_missing=True, missing_values=(fmpq(7), *read_points(save(code))[0]))
    assert read_data(save(f"0,1\n1,5\n1.5,{code}\n2,2\n"), chosen).values == [1, 5, 2]


GAPPED = [[0, 1], [-999.9, 3], [1, 5], [2, 2]]


@pytest.mark.parametrize(
    "content",
    [
        "0;1\n-999,90;3\n1;5\n2;2\n",
        str(GAPPED),
        written(numpy.savetxt, GAPPED),
        written(numpy.save, numpy.float32(GAPPED)),
        mat(a=GAPPED),
        workbook(a=GAPPED),
    ],
    ids=["text", "json", "savetxt", "single", "mat", "xlsx"],
)
def test_a_missing_value_in_every_format(save, content):
    chosen = Selection(skip_missing=True, missing_values=(fmpq(-9999, 10),))
    assert read_data(save(content), chosen).values == [1, 5, 2]


def test_a_number_near_a_missing_value_is_data(save):
    chosen = Selection(skip_missing=True, missing_values=(fmpq(-999), fmpq(1, 10**400)))
    assert len(read_points(save("-999.00000000000000000001\n0\n-999\n"), 1, chosen)) == 2


@pytest.mark.parametrize(
    "line",
    [
        "points --nodes FILE",
        "points -n 2 --family greedy --candidates-file FILE --eps 1",
        "validate points FILE --family lobatto",
    ],
)
@pytest.mark.parametrize("gap", ["\n", " "], ids=["column", "row"])
def test_a_missing_value_among_nodes(save, command, line, gap):
    line = line.replace("FILE", save(gap.join(["-1", "-999", "7", "1"])))
    done = command(f"{line} --skip-missing --missing-value -999 --missing-value 7")
    assert done.status == 0
    assert "skipped 2 of 4 rows" in done.err


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        ("[Run 3], 2 wells\r\n2\r\nXlocation\r\nPrimary\r\n 0. 1.\r\n 1. 5.\r\n 2. 2.\r\n", None),
        ("\n3\nBore\nEasting   feet\nAu g/t\n7,0,1\n\n7,1,5\n7,2,2\n", "easting,Au g/t"),
        ("# title\n 2  3 1 1 0.5 0.5 0.5 1.0 1.0 1.0 1\nX\n% Cu\n0 1\n1 5\n2 2\n", None),
        ("Title\n2 variables\nvalue\n2D distance\n1 0\n5 1\n2 2\n", None),
    ],
)
def test_geo_eas(save, content, columns):
    assert rows_of(save(content), columns) == TABLE


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("T\n2\nx\nz\n0 1\n1 5 7\n", "line 6: too many cells"),
        ("KT3D\n2 2 1 1\nEstimate\nEstimationVariance\n1 0.5\n2 0.5\n", "a GSLIB grid"),
        ("x\n1\nabc\n2\n", "line 3: column 1 is 'abc'"),
        ("NCOLS 2\nNROWS 1\nXLLCENTER 0\nYLLCENTER 0\nCELLSIZE 1\n1 2\n", "ESRI ASCII grid"),
        ("north: 1\nsouth: 0\neast: 2\nwest: 0\nrows: 1\ncols: 2\n1 2\n", "GRASS"),
        ("DSAA\n2 2\n0 1\n0 1\n1 4\n1 2\n3 4\n", "Surfer"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 1 0.5\n", "Matrix Market"),
        ('{"type": "FeatureCollection", "features": []}', "GeoJSON"),
        (written(scipy.io.savemat, {"x": [[0.5, 1]]}, format="4"), "version 4 .mat"),
        (b"\0\0\3\xe8\0\0\0\1\0\0\0\1\0\0\0\0\0\0\0\2x\0" + bytes(8), "version 4 .mat"),
        (b"\x89HDF\r\n\x1a\n\0", "HDF5"),
        (b"PAR1\x15\4", "Parquet"),
        ("t,z\n2020/10,1\n2020/11,5\n", "line 2: column 1 is 2020/10: a date"),
        ("t,z\n11/2020,1\n12/2020,5\n", "a date"),
        ("t,z\n2019/20,1\n2020/21,5\n", "a date"),
        ('{"t": ["03/15", "03/16"], "z": [1, 5]}', "a date"),
    ],
)
def test_what_is_refused_by_its_name(save, content, cause):
    with pytest.raises(InputError, match=cause):
        read_points(save(content))


@pytest.mark.parametrize(
    ("content", "notice"),
    [
        ("2020/10,1\n2021/10,5\n", "looks like dates, but 2020/10 is read as a fraction"),
        ("1/2000,1\n3/2000,5\n", "read as a fraction"),
        ("202012,1\n202101,5\n", "YYYYMM"),
    ],
)
def test_numbers_that_may_be_dates(save, caplog, content, notice):
    read_data(save(content))
    assert notice in caplog.text


@pytest.mark.parametrize(
    "content", ["1.200,5;1\n1.350;5\n", "1,200,000\t1\n1,350\t5\n", "1.200.000;1\n1.350;5\n"]
)
def test_one_number_shows_which_mark_groups_thousands(save, content):
    assert read_data(save(content)).coordinates[1] == (1350,)


def test_three_integers_are_not_one(save):
    assert read_points(save("1,234,567\n2,345,678\n")) == [(1, 234, 567), (2, 345, 678)]


@pytest.mark.parametrize(
    ("content", "dimension", "count"),
    [
        ("x1,x2\n0.25,0.5\n", None, 1),
        ("lon lat\n0.25 0.5\n", None, 1),
        ('{"x": 0.25, "y": 0.5}', None, 1),
        ("V1,V2\n0.25,0.5\n", None, 2),
        ("x_1,x_2\n0.25,0.5\n", 1, 2),
        ("Fekete points\n0.25 0.5\n", 1, 2),
    ],
)
def test_a_header_tells_one_site_from_a_row_of_points(save, content, dimension, count):
    assert len(read_points(save(content), dimension)) == count


ZERO = edited(FORMULA, NO_VALUE, b"<v>0</v>")
ON_LOAD = rb'fullCalcOnLoad="1"'


@pytest.mark.parametrize(
    "content",
    [
        edited(ZERO, ON_LOAD, b'calcMode="manual"'),
        edited(ZERO, rb"<calcPr[^>]*>", b""),
        edited(workbook(a=[["=A9:B9", 0], [1, 2]]), rb"<f>", b'<f t="array" ref="A1:B1">'),
    ],
    ids=["manual", "unstated", "array"],
)
def test_a_formula_that_was_never_calculated(save, content):
    with pytest.raises(InputError, match="column 2 is a formula"):
        read_points(save(content), 1, Selection(("2",)))


def test_a_formula_that_gave_zero(save, caplog):
    assert read_data(save(edited(ZERO, ON_LOAD, b""))).values[-1] == 0
    assert "every formula is saved as 0" in caplog.text


def test_an_uncalculated_result_is_not_scored(save):
    with pytest.raises(InputError, match="line 2: column 2 is a formula"):
        read_results(save(workbook(a=[["id", "value"], ["a/1", "=1+1"]])), re.compile("a/."))


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_accents_in_an_ascii_locale(save, command, encoding):
    def argument(text):
        return text.encode(encoding).decode("ascii", errors="surrogateescape")

    path = save(workbook(Größen=[["Zoe\N{COMBINING DIAERESIS}", "Höhe"], [1, 0]], b=[[1]]))
    names = ("--columns", argument("HÖHE,Zoë"), "--table", argument("Größen"))
    assert command(f"interpolate {path} --eps 1", *names).status == 0


@pytest.mark.parametrize("form", ["text", "json", "csv"])
def test_leave_one_out_says_that_it_shares_the_scale(run, form):
    done = run(f"interpolate three.csv --eps 1 --loo --normalize --format {form}")
    assert "--normalize took from all rows" in (done.out if form == "text" else done.err)
    assert "all rows" not in run("interpolate three.csv --eps 1 --loo").out
