"""The shipped tables, their format, and the checker's eye for faults."""

import csv
import hashlib
import json
import shutil
from pathlib import Path

import jsonschema
import pytest
from support.paths import FIXTURES, ROOT

import fekete_ref as fr
from fekete_ref.tabulation.figures import Figures
from fekete_ref.tabulation.plans import questions_of
from fekete_ref.tabulation.quantities import compute_lines

SHIPPED = ROOT / "tables"
FORMAT_1 = FIXTURES / "format-1"
RECORD = "points/fekete/n=3/eps=1/interval=-1:1"


@pytest.fixture(scope="module")
def shipped():
    return fr.load_tables()


def test_a_sample_of_the_shipped_records_recomputes(shipped):
    result = fr.check_tables(sample=24)
    assert result.faults == () and result.recomputed == 24 and result.records == len(shipped)


def test_the_later_suites_are_shipped_and_checked(shipped):
    assert {"regression", "rbf"} < {record.quantity for record in shipped.values()}
    name = "rbf/thin-plate-2d-n12"
    (question,) = (each for each in questions_of({"suite": "rbf"})[0] if each.id == name)
    assert compute_lines(([question], 50)) == ({name: shipped[name].line()}, {})


def test_the_quick_suite_equals_the_shipped_records(command, tmp_path):
    assert command("tables generate --suite quick --jobs 1 --out", tmp_path).status == 0
    done = command("tables compare", tmp_path)
    assert (done.status, done.out) == (0, "112 of 112 records equal the shipped ones\n")


@pytest.mark.parametrize(
    "suite, digest",
    [
        ("quick", "2d33e3af2cb6"),
        ("full", "9d69cde9c6e9"),
        ("regression", "c09f7f6dac84"),
        ("rbf", "717ea7ad6f43"),
        ("minimax", "4d06f8aee40e"),
    ],
)
def test_released_suites_never_change(suite, digest):
    ids = "\n".join(case.id for case in questions_of({"suite": suite})[0])
    assert hashlib.sha256(ids.encode()).hexdigest()[:12] == digest


def test_the_schema_holds_and_can_fail():
    validator = jsonschema.Draft202012Validator(json.loads((SHIPPED / "schema.json").read_text()))
    for path in [*SHIPPED.rglob("*.json"), *FORMAT_1.glob("*.json")]:
        content = json.loads(path.read_text())
        if "records" in content:
            content["records"] = content["records"][:: 1 + len(content["records"]) // 40]
        assert validator.is_valid(content) == (path.name != "schema.json"), path
    table = json.loads((FORMAT_1 / "power.json").read_text())
    table["records"][0]["values"]["maximum"]["mid"] = 0.5
    assert not validator.is_valid(table)
    assert sum(path.stat().st_size for path in SHIPPED.rglob("*.json")) < 5 * 10**6


def test_a_table_of_format_1_opens_whole():
    records = fr.load_tables(FORMAT_1)
    assert len(records) == 8 and fr.check_tables(FORMAT_1)
    assert records[RECORD].values["points"][2].mid == "0.86602540378443864676"
    assert records[RECORD].inputs == {
        "family": "fekete",
        "n": 3,
        "eps": "1",
        "interval": ["-1", "1"],
    }


def test_section_5_in_numbers(shipped):
    figures = Figures(shipped, on_grid=True)

    def ratios(family, eps):
        return dict(enumerate(figures.ratios("power", family, eps), 1))

    def better(family, eps):
        return [n for n, ratio in ratios(family, eps).items() if ratio < 1]

    for eps, n, peak in (("1", 34, 9.008), ("2", 38, 8.478)):
        greedy = ratios("greedy", eps)
        assert max(greedy, key=greedy.get) == n and round(greedy[n], 3) == peak
    assert round(ratios("chebyshev", "1")[40], 2) == 1.17
    assert round(ratios("chebyshev", "2")[40], 2) == 4.81
    assert better("chebyshev", "1") == [2, 4, 5] and better("chebyshev", "2") == [2, 3, 4, 5, 6]
    assert better("greedy", "2") == [3, 5, 6, 9] and ratios("chebyshev", "1")[3] == 1


def test_no_grid_maximum_exceeds_its_supremum(shipped):
    on_grid = [record for record in shipped.values() if "grid" in record.inputs]
    for record in on_grid:
        true = shipped[record.id.replace("/grid=1000", "")].values["maximum"]
        assert 0.9 * float(true) < float(record.values["grid_maximum"]) <= float(true)
    assert len(on_grid) == 960


def test_figures(command, tmp_path):
    assert command("figures --out", tmp_path).status == 0
    assert [path.read_bytes()[:4] for path in tmp_path.iterdir()] == [b"\x89PNG"] * 4
    assert "lack" in command("figures --out", tmp_path, "--tables", FORMAT_1).err


def test_list_and_export(command):
    assert command("tables list", FORMAT_1).out.split()[2:4] == ["lebesgue", "2"]
    assert command("tables list --match points/*/n=3/eps=1/*", FORMAT_1).out == f"{RECORD}\n"
    rows = list(csv.DictReader(command("tables export --match", RECORD).out.splitlines()))
    assert rows[-1] == {
        "id": f"{RECORD}/points[2]",
        "mid": "0.86602540378443864676372317075293618347140262690519",
        "rad": "5e-51",
        "double": "0.8660254037844386",
    }


@pytest.fixture
def copy(tmp_path):
    return Path(shutil.copytree(FORMAT_1, tmp_path / "copy"))


def forge(folder, change):
    """Change the lines of points.json, and make the checksum match."""
    path = folder / "points.json"
    lines = path.read_text().split("\n")
    index = next(k for k, line in enumerate(lines) if RECORD in line)
    lines[index : index + 1] = change(lines[index])
    path.write_bytes("\n".join(lines).encode())
    manifest = json.loads((folder / "manifest.json").read_text())
    manifest["files"]["points.json"]["sha256"] = hashlib.sha256(path.read_bytes()).hexdigest()
    (folder / "manifest.json").write_text(json.dumps(manifest))


@pytest.mark.parametrize(
    "change, kind",
    [
        (
            lambda line: [line.replace('"0.86602540378443864676"', '"0.86602540378443864677"')],
            "wrong",
        ),
        (lambda line: [line.replace('"5e-21"', '"5e-22"', 1)], "wrong"),
        (lambda line: [line.replace('"0.8660254037844386"', '"0.8660254037844387"')], "wrong"),
        (lambda line: [line.replace("false", "true", 1)], "wrong"),
        (lambda line: [line.replace('"eps":"1"', '"eps":"2"')], "wrong"),
        (lambda line: [], "missing"),
        (lambda line: [line[:200]], "missing"),
        (lambda line: [line.replace('"rad":"0"', '"rad":0')], "malformed"),
        (lambda line: [line.replace('"mid":"0"', '"mid":"=1+1"')], "malformed"),
        (lambda line: [line, line], "unexpected"),
    ],
)
def test_a_forged_record_is_named(command, copy, change, kind):
    forge(copy, change)
    done = command("tables check --jobs 1", copy)
    assert done.status == 1 and f"{kind}: {RECORD}" in done.out


def test_damaged_files(command, copy):
    (copy / "power.json").unlink()
    with (copy / "points.json").open("ab") as file:
        file.write(b"\xff")
    faults = {(fault.kind, fault.where.split(",")[0]) for fault in fr.check_tables(copy).faults}
    assert faults == {
        ("missing", "power.json"),
        ("checksum", "points.json"),
        ("malformed", "points.json"),
    }
    with pytest.raises(fr.InputError, match="checksum"):
        fr.load_tables(copy, quantity="points")


@pytest.mark.parametrize(
    "change, cause",
    [
        ({"format": 2}, "format 2"),
        ({"files": {"../points.json": {"records": 1, "sha256": ""}}}, "not a manifest"),
        ({"plan": {"sweep": 3}}, "plan"),
        ({"plan": []}, "not a manifest"),
    ],
)
def test_a_bad_manifest(command, copy, change, cause):
    manifest = json.loads((copy / "manifest.json").read_text())
    (copy / "manifest.json").write_text(json.dumps(manifest | change))
    done = command("tables check", copy)
    assert done.status == 2 and cause in done.err


def test_other_files_are_never_overwritten(command, copy, tmp_path):
    (mine := tmp_path / "points.json").write_text("mine")
    for folder in (copy, tmp_path):
        assert command("tables sweep -n 2 --eps 1 --out", folder).status == 2
    assert mine.read_text() == "mine" and fr.check_tables(copy)
