"""The second checker as a program: its report, its exit status, and its independence."""

import ast
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support.checker_records import OLD_TABLES, shipped, with_inputs, with_values

from fekete_ref.verification.check_tables import command, streams

FOLDER = Path(command.__file__).parent
SOURCES = sorted(FOLDER.glob("*.py"))


def points(n):
    return shipped(f"points/fekete/n={n}/eps=0/@")


def record_that_is(verdict):
    if verdict == "failed":
        return with_values(points(5), energy=points(2)["values"]["energy"])
    if verdict == "skipped":
        return with_inputs(points(4), family="leja")
    if verdict == "undecided":
        record = points(3)
        record["values"]["energy"]["mid"] += "0" * 5000  # They need more bits than the budget.
        return record
    return points(2)


def table(folder, *records):
    content = {"format": 1, "table": records[0]["quantity"], "records": records}
    (folder / "table.json").write_text(json.dumps(content))
    return folder


@pytest.fixture
def run(capfd):
    def call(path, *options):
        status = command.main([str(path), "--jobs", "1", *options])
        return status, *capfd.readouterr()

    return call


def test_the_report_names_each_record_that_is_not_confirmed(run, tmp_path):
    records = map(record_that_is, ("confirmed", "failed", "undecided", "skipped"))
    _, out, _ = run(table(tmp_path, *records))
    assert out.splitlines() == [
        "SKIPPED points/leja/n=4/eps=0/interval=-1:1: "
        "this checker does not handle the family 'leja'",
        "UNDECIDED points/fekete/n=3/eps=0/interval=-1:1: it needs more than 16000 bits",
        "FAILED points/fekete/n=5/eps=0/interval=-1:1: mid or rad of energy is wrong",
        "1 confirmed, 1 failed, 1 undecided, 1 skipped, 0 not sampled",
    ]


@pytest.mark.parametrize(
    "verdicts, options, status",
    [
        ("confirmed", "", 0),
        ("confirmed failed", "", 1),
        ("confirmed undecided", "", 1),
        ("confirmed skipped", "", 0),
        ("skipped", "", 1),
        ("confirmed skipped", "--max-skipped 0", 1),
        ("confirmed skipped", "--max-skipped 1", 0),
        ("confirmed", "--sample 0", 2),
    ],
)
def test_exit_status(verdicts, options, status, run, tmp_path):
    folder = table(tmp_path, *map(record_that_is, verdicts.split()))
    assert run(folder, *options.split())[0] == status


def test_an_id_cannot_forge_a_line_of_the_report(run, tmp_path):
    _, out, _ = run(table(tmp_path, points(2) | {"id": "x\n1 confirmed, 0 failed"}))
    assert len(out.splitlines()) == 2


def test_a_sample_can_be_drawn_again(run, tmp_path):
    folder = table(tmp_path, *(points(n) | {"values": {}} for n in range(2, 20)))
    _, out, _ = run(folder, "--sample", "3")
    assert out.endswith("3 failed, 0 undecided, 0 skipped, 15 not sampled\n")
    seed = out.splitlines()[0].removeprefix("sampling with --seed ")
    assert run(folder, "--sample", "3", "--seed", seed) == (1, out, "")


def test_a_terminal_sees_a_counter(run, tmp_path, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert run(table(tmp_path, points(2), points(3)))[2] == "1 of 2\r2 of 2\r"


def test_what_would_go_unread_is_refused(run, tmp_path):
    def refusal(path):
        status, _, err = run(path)
        assert status == 2
        return err

    assert "holds no records" in refusal(tmp_path)
    assert "does not exist" in refusal(tmp_path / "missing")
    assert "give its folder" in refusal(OLD_TABLES / "manifest.json")
    right, file = points(2), tmp_path / "table.json"
    assert f"{right['id']!r} is repeated" in refusal(table(tmp_path, right, right))
    table(tmp_path, right)
    file.write_text(file.read_text().replace('"mid"', '"mid": "7", "mid"', 1))
    assert "'mid' is repeated" in refusal(tmp_path)
    (tmp_path / "more").symlink_to(OLD_TABLES, target_is_directory=True)
    assert "more is a link to a folder" in refusal(table(tmp_path, right))
    os.mkfifo(tmp_path / "a.json")
    assert "not a regular file" in refusal(tmp_path)


@pytest.mark.parametrize(
    "changes",
    [
        {"format": 2},
        {"format": True},
        {"table": "power"},
        {"records": {}},
        {"records": [[]]},
        {"records": [{"id": "x", "quantity": "points"}]},
        {"note": ""},
    ],
    ids=str,
)
def test_a_malformed_table_is_bad_input(changes, run, tmp_path):
    content = {"format": 1, "table": "points", "records": [points(2)]} | changes
    (tmp_path / "points.json").write_text(json.dumps(content))
    assert run(tmp_path)[0] == 2


@pytest.mark.parametrize("content", [b"", b"[]", b"\xff", b"[" * 10**5], ids=range(4))
def test_an_unreadable_table_is_bad_input(content, run, tmp_path):
    (tmp_path / "power.json").write_bytes(content)
    status, _, err = run(tmp_path)
    assert status == 2
    assert err.count("\n") == 1


@pytest.fixture
def shell(tmp_path):
    """Runs a line of the shell, in which `check` is the program, beside one right table."""

    def call(line):
        program = shlex.join([sys.executable, "-I", "-S", "-B", "-u", str(FOLDER), "--jobs", "1"])
        script = f'check() {{ {program} "$@"; }}; {line}'
        folder = table(tmp_path, points(2))
        return subprocess.run(["sh", "-c", script], cwd=folder, capture_output=True, text=True)

    return call


NEEDS_FULL_DISK = pytest.mark.skipif(not Path("/dev/full").exists(), reason="it needs /dev/full")
NO_SPACE = "error: standard output: No space left on device\n"


@pytest.mark.parametrize(
    "line, status, message",
    [
        ("check . >&-", 1, "error: standard output is closed\n"),
        pytest.param("check . >/dev/full", 1, NO_SPACE, marks=NEEDS_FULL_DISK),
        pytest.param("check --help >/dev/full", 1, NO_SPACE, marks=NEEDS_FULL_DISK),
        # The limit is 512 bytes, so it falls within the last line.
        (
            "printf %500s >out; ulimit -f 1; check . >>out",
            1,
            "error: standard output: File too large\n",
        ),
        ("check . <&- 2>&-", 0, ""),
        # This stderr is open, but only for reading.
        ("check missing 2</dev/null", 2, ""),
    ],
)
def test_only_a_whole_report_is_a_success(line, status, message, shell):
    done = shell(line)
    assert done.returncode == status
    assert done.stderr == message


def test_short_writes_are_completed(capfd, monkeypatch):
    write = os.write
    monkeypatch.setattr(os, "write", lambda descriptor, content: write(descriptor, content[:2]))
    streams.report("a whole line")
    assert capfd.readouterr().out == "a whole line\n"


def syntax_nodes(kind):
    trees = [ast.parse(path.read_text(encoding="utf-8")) for path in SOURCES]
    return [node for tree in trees for node in ast.walk(tree) if isinstance(node, kind)]


def test_it_imports_only_itself_and_the_standard_library():
    modules = {alias.name for node in syntax_nodes(ast.Import) for alias in node.names}
    for node in syntax_nodes(ast.ImportFrom):
        assert node.level <= 1
        if node.level == 0:
            modules.add(node.module)
    assert {name.partition(".")[0] for name in modules} <= sys.stdlib_module_names


def test_it_has_no_float_constant():
    assert [node for node in syntax_nodes(ast.Constant) if isinstance(node.value, float)] == []


def test_the_reading_order_lists_every_file_once():
    page = (FOLDER / "PROOFS.md").read_text(encoding="utf-8")
    listed = re.findall(r"\| `(\w+\.py)` \|", page)
    assert sorted(listed) == [path.name for path in SOURCES if not path.name.startswith("__")]


def test_a_copy_runs_on_the_standard_library_alone_with_workers(tmp_path):
    shutil.copytree(FOLDER, tmp_path / "check_tables")
    line = [sys.executable, "-I", "-S", "check_tables", str(OLD_TABLES), "--jobs", "2"]
    done = subprocess.run(line, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "8 confirmed, 0 failed" in done.stdout
