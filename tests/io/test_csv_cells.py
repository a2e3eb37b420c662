"""No cell of exported CSV is a formula, and numbers stay numbers."""

import csv
import io
import math
import re
from pathlib import Path

import pytest
from support.paths import ROOT

from fekete_ref.io.output import to_csv

FORMULAS = ["=1+1", "+1+1", "-2/7", "@SUM(1)", "-1+1", "-x", "-1e", "＝1", "-٣", "-1\n+1"]
DISGUISES = ["{}", " {}", "\t{}", "\r{}", "\n{}", "a;{}", "a; {}", "a\t{}", "a\r{}", 'a;"{}']


def cells(text, delimiter=","):
    rows = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)
    return [cell for row in rows for cell in row]


def is_formula(cell):
    if not cell.lstrip().startswith(tuple("=+-@＝")):
        return False
    try:
        float(cell)
    except ValueError:
        return True
    return "inf" in cell or not cell.isascii()


@pytest.mark.parametrize("delimiter", ",;\t")
def test_no_spreadsheet_finds_a_formula(delimiter):
    rows = [["id", disguise.format(formula)] for formula in FORMULAS for disguise in DISGUISES]
    assert list(filter(is_formula, cells(to_csv(rows), delimiter))) == []


@pytest.mark.parametrize("cell", ["-1", "-0.0", "-.5", "-1.5e-300", "-2E+5", "2/7", "a-b", "a,b"])
def test_numbers_and_harmless_text_stay_as_they_are(cell):
    assert cells(to_csv([[cell]])) == [cell]


def test_minus_infinity_is_a_number_for_programs_and_spreadsheets():
    (cell,) = cells(to_csv([[-math.inf]]))
    assert float(cell) == -math.inf
    assert not is_formula(cell)


def test_a_witness(command):
    done = command("prove x>=-1/4 --format csv --for", "x in [-2/7, 0]")
    assert "witness/x,'-2/7" in done.out.splitlines()


@pytest.mark.parametrize(
    "line",
    [
        "points -n 3 --eps 1e-401 --interval -1e400 1",
        "power -n 3 --eps 1 --at -1/3",
        "interpolate data.csv --eps 1 --at -1/3 --gradient --loo",
        "prove -x<=1 --for x∈[-1/3,1] --given -x<1",
        "verify --list",
        "tables export --match points/fekete/n=3/*",
        "validate template --suite rbf --max-n 12",
        "validate points nodes.txt --eps 1",
        "validate results results.csv --max-n 3",
    ],
)
def test_no_command_writes_a_formula(line, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("data.csv").write_text("=x,@value\n-1/3,-1\n1,-2\n")
    Path("nodes.txt").write_text("-1/3\n0\n1\n")
    case = cells(command("validate template --max-n 3").out.splitlines()[-1])[0]
    Path("results.csv").write_text(f"id,value\n{case},-inf\n=1+1,-1/3\n")
    done = command("", *(word.replace("∈", " in ") for word in line.split()), "--format", "csv")
    assert cells(done.out), done.err
    assert list(filter(is_formula, cells(done.out))) == []


def test_there_is_one_writer_of_csv():
    root, writes = ROOT, re.compile(r"csv\.(writer|DictWriter)|\.to_csv\(")
    paths = [*(root / "fekete_ref").rglob("*.py"), *(root / "verification").rglob("*.py")]
    assert [p.name for p in paths if writes.search(p.read_text(encoding="utf-8"))] == ["output.py"]
