"""Data files and point files, as people save them."""

import io
import json
import sys

import numpy
import pytest
from flint import fmpq
from support.paths import FIXTURES
from support.soak import cases

from fekete_ref import limits
from fekete_ref.errors import InputError
from fekete_ref.io.files import read_data, read_points

INPUTS = FIXTURES / "inputs"
COORDINATES = [(fmpq(-4, 5),), (fmpq(1, 10),), (fmpq(2),)]
VALUES = [fmpq(31, 100), fmpq(-6, 5), fmpq(3)]
ROWS = "-0.8,0.31\n0.1,-1.2\n2,3\n"
SPACED = ROWS.replace(",", " ")
GERMAN = "-0,8;0,31\n0,1;-1,2\n2;3\n"


def npy(array):
    buffer = io.BytesIO()
    numpy.save(buffer, array)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        ROWS,
        "X,Y\r" + ROWS.replace("\n", "\r"),
        "x, y\n" + ROWS.replace(",", ", "),
        "x ,y\n" + ROWS.replace(",", " , "),
        ROWS.replace(",", ",\t"),
        ROWS.replace("\n", ",\n"),
        ROWS.replace("\n", ";\n"),
        ROWS.replace("-", "\N{MINUS SIGN}"),
        ROWS.replace("-", "\N{EN DASH}").encode("cp1252"),
        *(("x,y\n" + ROWS).encode(code) for code in ("utf-8-sig", "utf-16", "utf-32", "utf-16-be")),
        ("Größe;Wert\n" + GERMAN).encode("cp1252"),
        ("位置,値\n" + ROWS).encode("shift_jis"),
        "sep=;\nx;y\n" + GERMAN,
        GERMAN.replace(";", "\t"),
        GERMAN.replace(";", "  "),
        '"-0,8","0,31"\n"0,1","-1,2"\n2,3\n',
        "-0.8\t\t0.31\n0.1\t-1.2\n2 \t 3\n",
        "x [m]   f(x) [V]\n" + SPACED,
        "Run 3, March 2024\n\nx,y\nm,V\n" + ROWS,
        "3 nodes\nx y\n" + SPACED,
        "2024-03-01\nx,y\n" + ROWS,
        "Run 3\n" + ROWS,
        "# a, b; c\n% more\n" + ROWS.replace("\n", "  # note\n\n,\n"),
        "| x | y |\n|---|---|\n| -0.8 | 0.31 |\n| 0.1 | -1.2 |\n| 2 | 3 |\n",
        ",x,y\n,-0.8,0.31\n,0.1,-1.2\n,2,3\n",
        "x,y\n-0.8,0.31\nx,y\n0.1,-1.2\n2,3\n",
        "-8.0D-01 3.1d-1\n1/10 -6/5\n+2. .3E1\n",
        ",x,y\n0,-0.8,0.31\n4,0.1,-1.2\n7,2,3\n",
        ",0,1\n0,-0.8,0.31\n1,0.1,-1.2\n2,2,3\n",
        "Unnamed: 0,x,y\n0,-0.8,0.31\n1,0.1,-1.2\n2,2,3\n",
        '"","x","y"\n"a",-0.8,0.31\n"b",0.1,-1.2\n"c",2,3\n',
        '"x" "y"\n"1" -0.8 0.31\n"2" 0.1 -1.2\n"3" 2 3\n',
        '"depth" "heat"\n"1" -0.8 0.31\n"2" 0.1 -1.2\n"3" 2 3\n',
        "name,x,y\nA,-0.8,0.31\nB,0.1,-1.2\nC,2,3\n",
        ",y\n" + ROWS,
        "x,y,remark\n-0.8,0.31,checked\n0.1,-1.2\n2,3,see notes\n",
        "```csv\nx,y\n-,[V]\n" + ROWS.replace("-0.8", "－０．８") + "```",
        "t,x\n" + ROWS,
        "y,x\n0.31,-0.8\n-1.2,0.1\n3,2\n",
        '[[-0.8, 0.31], ["1/10", -1.2], [2, 3]]',
        '{"x": [-0.8, 0.1, 2], "y": [0.31, -1.2, 3]}',
        '{"x": {"0": -0.8, "1": 0.1, "2": 2}, "y": {"0": 0.31, "1": -1.2, "2": 3}}',
        '{"x": -0.8, "y": 0.31}\n{"y": -1.2, "x": 0.1}\n{"x": 2, "y": 3}\n',
    ],
)
def test_every_spelling_gives_the_same_data(save, content):
    data = read_data(save(content))
    assert (data.coordinates, data.values, data.nuggets) == (COORDINATES, VALUES, None)


@pytest.mark.parametrize("name", ["spreadsheet.csv", "fortran.dat"])
def test_fixtures_equal_the_clean_file(name):
    clean, other = read_data(str(INPUTS / "clean.csv")), read_data(str(INPUTS / name))
    assert (other.coordinates, other.values) == (clean.coordinates, clean.values)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no rows"),
        ("x,y\n", "no rows"),
        ("x,y\n1.5,\n2,3\n", "line 2: column 2 is empty"),
        ("1.5,2\n3.5\n", "line 2: a cell is empty or missing"),
        ("x,y\n2,3\n,1.5\n", "line 3: column 1 is empty"),
        ("1\t\t3\n4\t5\t6\n", "line 1: column 2 is empty"),
        ("NaN,NaN\n" + ROWS, "line 1: column 1 is NaN"),
        ("#####,1\n" + ROWS, "line 1: column 1 is '#####'"),
        ("1, 0,5\n2, 0,25\n", "line 1: .* decimal commas"),
        ("#N/A,1\n" + ROWS, "line 1: column 1 is #N/A"),
        ("O.5,l.2\n" + ROWS, "line 1: column 1 is 'O.5'"),
        ("0.5,abc\n" + ROWS, "line 1: column 2 is 'abc'"),
        ("abc 0.5\n" + SPACED, "line 1: .* put # in front"),
        ("0.5;0.6\n" + ROWS, "line 1"),
        ("x,y\n" + ROWS + "Total,2.11\n", "line 5: column 1 is 'Total'"),
        ("x,y\n1,5,2,5\n", "line 2: too many cells"),
        ("-0,8,0,31\n0,1,1,2\n", "line 1: .* decimal commas"),
        ("1.234;0,5\n2;0,25\n", "line 1: .* may group thousands"),
        ("1,234\t0.5\n2\t0.25\n", "line 1: .* may group thousands"),
        ("x1,x2,y\n1,2,high\n", "line 2: column 3 is 'high'"),
        ("1\n2\n", "line 1: a row needs"),
        ("z,y,x\n1,2,3\n", "seems to be a coordinate"),
        ("# made without nugget\n1 2 3\n", "line 1: this comment may be a header"),
        ("1,1e99999\n", "line 1: column 2.* past the limit"),
        ("1,1/0\n", "line 1: column 2.* divides by zero"),
        ("[[1, 2],\n[3, 4]", "line 2: this is not valid JSON"),
        ("[[1, 2], [3, null]]", "row 2: column 2 is null"),
        ('{"x": [1, 2], "y": [3]}', "do not have the same rows"),
        pytest.param("[" * 100_000, "nested too deeply", id="deep"),
        (b"PK\x03\x04....", "workbook"),
        ("1,2\n".encode("utf-16")[:-1], "cut short"),
        (npy([[1.0, numpy.nan]]), "row 1: column 2 is nan"),
        (npy([[1.0, 2.0]])[:-3], "damaged"),
        (npy(numpy.array([None])), "Python objects"),
        (npy(numpy.zeros((2, 2, 2))), "3 axes"),
    ],
)
def test_bad_data_names_the_place_and_the_cause(save, content, message):
    path = save(content)
    with pytest.raises(InputError, match=message) as refusal:
        read_data(path)
    assert path in str(refusal.value)


@pytest.mark.parametrize("header", ["x,NUGGET,y", "# x nugget y", "# x,nugget,y", "x,Nugget (V),y"])
def test_nugget_column(save, header):
    data = read_data(save(header + "\n\n1,0.01,2\n"))
    assert (data.coordinates, data.values) == ([(1,)], [2])
    assert (data.nuggets, data.lines) == ([fmpq(1, 100)], [3])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Run 3\n" + ROWS, "line 1: 'Run 3' is taken as a title"),
        ("1.500;2\n", "taken as decimal"),
        (",x,y\n0,1,2\n", "column 1 is taken as row labels"),
        ("1,0.5,2\n2,0.6,3\n3,0.7,4\n", "column 1 counts the rows"),
        ("0,1\n0.5,2.0\n0.7,3.0\n", "pandas' header"),
    ],
)
def test_what_is_skipped_or_doubtful_is_reported(save, caplog, content, message):
    read_data(save(content))
    assert message in caplog.text


def test_grouped_thousands(save):
    assert read_data(save("1.234,5;1'000\n")).coordinates == [(fmpq(2469, 2),)]
    assert read_data(save('"1,234.5",2\n')).coordinates == [(fmpq(2469, 2),)]


@pytest.mark.parametrize(
    "content",
    [
        "-0.8\n0.1\n2\n",
        "Fekete points, eps = 1\nx\n-0.8\n0.1\n2",
        "-0.8 0.1 2",
        "nodes\n-0.8,0.1,2",
        "-0,8\n0,1\n2\n",
        "-0,8\n0,1\n2,0\n",
        "-0,8 0,1 2",
        "-0,8;0,1;2",
        ",0\n0,-0.8\n1,0.1\n2,2\n",
        "[-0.8, 0.1, 2]",
        "[[-0.8, 0.1, 2]]",
        "// my nodes\n[-0.8, 0.1, 2]",
        "Nodes\neps = 1\n-0.8\n0.1\n2",
        '{"n": 3, "points": [{"mid": "-0.8"}, {"mid": "0.1"}, {"mid": "2"}]}',
        "id,mid,rad,double\npoints[0],-0.8,0,\npoints[1],0.1,0,\npoints[2],2,0,\nlog_det,,,\n",
    ],
)
def test_one_row_or_one_column_of_points(save, content):
    assert read_points(save(content)) == COORDINATES


@pytest.mark.parametrize(
    "content",
    [
        "1, 2\n3, 4\n",
        "x,y\n1,2\n3,4\n",
        "x2,x1\n2,1\n4,3\n",
        json.dumps({"points": [[{"mid": "1"}, {"mid": "2"}], [{"mid": "3"}, {"mid": "4"}]]}),
        "id,mid\npoints[0][0],1\npoints[0][1],2\npoints[1][0],3\npoints[1][1],4\nenergy,9\n",
        npy([[1, 2], [3, 4]]),
    ],
)
def test_points_in_two_dimensions(save, content):
    assert read_points(save(content)) == [(1, 2), (3, 4)]


def test_dimension_settles_what_the_text_leaves_open(save):
    path = save("1,5\n2,5\n")
    assert read_points(path, 1) == [(fmpq(3, 2),), (fmpq(5, 2),)]
    assert read_points(path, 2) == [(1, 5), (2, 5)]
    with pytest.raises(InputError, match=r"line 1: .* decimal comma or two numbers"):
        read_points(path)
    assert read_points(save("1 5"), 2) == read_points(save("[1, 5]"), 2) == [(1, 5)]
    with pytest.raises(InputError, match="3-dimensional ones are needed"):
        read_points(save("1 5\n2 5"), 3)


@pytest.mark.parametrize("first", ["O.5", "-l", "0.5x", "nan", "pi/2", "1..2"])
def test_a_mistyped_first_point_is_no_header(save, first):
    with pytest.raises(InputError, match="line 1"):
        read_points(save(first + "\n0.1\n0.2\n"))


@pytest.mark.parametrize("cell", ['""', "about -1"])
def test_a_bad_point_below_the_header_is_no_title(save, cell):
    with pytest.raises(InputError, match="line 2"):
        read_points(save(f"x\n{cell}\n0.1\n0.2\n"))


def test_no_digit_passes_through_a_float(save):
    digits = "0." + "1234567890" * 6
    expected = [(fmpq(int(digits[2:]), 10**60),)]
    assert read_points(save(digits)) == read_points(save(f"[{digits}]")) == expected
    assert read_points(save(npy([0.1]))) == [(fmpq(*(0.1).as_integer_ratio()),)]


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(ROWS.encode("utf-16"))))
    assert read_data("-").values == VALUES


def test_unreadable_and_oversized_files(save, tmp_path, monkeypatch):
    for path in (tmp_path, tmp_path / "absent"):
        with pytest.raises(InputError, match="cannot be read"):
            read_data(str(path))
    monkeypatch.setattr(limits, "FILE_BYTES", 10)
    with pytest.raises(InputError, match="larger than the limit"):
        read_data(save(ROWS))


PIECES = [*'01,;.\t \n\n"#-/[]{}:|', "0.5", "x", "nugget", "id", "mid", "NaN", "points[0]"]


@cases(300, 10_000, {"accepted": 0.1, "refused": 0.1})
def test_any_text_is_read_or_refused_by_name(rng, tmp_path):
    path, outcome = tmp_path / "fuzz", "refused"
    # Pieces at random seldom make a table, so half of the texts start as one.
    pieces = rng.choice([[], ["x,y\n", "0", ",", "1", "\n", "0.5", ",", "0", "\n"]])
    for piece in rng.choices(PIECES, k=rng.randint(0, 3 if pieces else 20)):
        pieces.insert(rng.randint(0, len(pieces)), piece)
    path.write_text("".join(pieces))
    for read in (lambda name: read_data(name).coordinates, read_points):
        try:
            assert len({len(point) for point in read(str(path))}) == 1
            outcome = "accepted"
        except InputError as refusal:
            assert str(path) in str(refusal)
    return outcome
