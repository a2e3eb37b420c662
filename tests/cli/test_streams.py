"""Output that is cut short is never a success, and closed streams change no verdict."""

import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import fekete_ref as fr
from fekete_ref.cli import main
from fekete_ref.io.writing import write_all, write_whole


@pytest.fixture
def shell(tmp_path):
    """Runs a line of the shell, in which `fekete-ref` is written `f`."""

    def call(line):
        script = f'f() {{ {shlex.quote(sys.executable)} -m fekete_ref "$@"; }}; {line}'.encode()
        return subprocess.run(
            ["sh", "-c", script], cwd=tmp_path, capture_output=True, encoding="utf-8"
        )

    return call


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_output_past_a_limit_on_file_size(shell, unbuffered):
    settings = f"export PYTHONDONTWRITEBYTECODE=1 PYTHONUNBUFFERED={unbuffered}; ulimit -f 1"
    done = shell(f"{settings}; f points -n 60 --family equispaced > out")
    assert done.returncode == 2
    assert done.stderr == "fekete-ref: standard output: File too large\n"


@pytest.mark.parametrize(
    "line, status, message",
    [
        ("f prove '1 < 2' <&- >&- 2>&-", 0, ""),
        ("f points -n 2 --eps 1 >&-", 2, "standard output is closed, so the answer is lost"),
        ("f interpolate - --eps 1 <&-", 2, "standard input cannot be read: it is closed"),
        # This stderr is open, but only for reading.
        ("f points -n 2 2</dev/null", 2, ""),
    ],
)
def test_closed_streams(shell, line, status, message):
    done = shell(line)
    assert done.returncode == status
    assert done.stderr.removeprefix("fekete-ref: ").strip() == message


@pytest.mark.parametrize(
    "line, lost",
    [
        ("tables export", True),
        ("tables export --out=file", False),
        ("tables sweep", False),
        ("power --plot file.png", False),
        ("validate template", True),
        ("validate points file", False),
    ],
)
def test_which_answers_a_closed_stdout_loses(line, lost):
    assert main._has_only_its_output(line.split()) == lost


def test_accents_in_an_ascii_locale(shell):
    locale = "export LC_ALL=C PYTHONUTF8=0 PYTHONCOERCECLOCALE=0"
    printed = "f interpolate données.csv --eps 1"
    done = shell(f"{locale}; printf '0,1\\n1,ε\\n' > données.csv; {printed}")
    assert "données.csv, line 2" in done.stderr
    assert "ε" in done.stderr


def test_short_writes_to_a_pipe_that_does_not_block():
    (source, sink), content = os.pipe(), bytes(range(256)) * 4096
    os.set_blocking(sink, False)
    with open(source, "rb") as reader, ThreadPoolExecutor(1) as pool:
        received = pool.submit(reader.read)
        try:
            write_all(sink, content)
        finally:
            os.close(sink)
        assert len(received.result()) == len(content)


def test_a_pipe_is_not_replaced_by_a_file(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(fr.InputError, match="not a regular file"):
        write_whole({tmp_path / "pipe": b"content"})
    assert (tmp_path / "pipe").is_fifo()
