import gc
import json
import os
from dataclasses import dataclass

import mpmath
import pytest
from support import soak

from fekete_ref.cli.main import run

# `make peers` installs the programs that these tests need, and names their folder.
collect_ignore = ["peers"]


def pytest_configure(config):
    # Or each of the many processes that the tests start would compile the package again.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    config.addinivalue_line("markers", "soak: a property that `make soak` runs at length")
    config.addinivalue_line("markers", "every_claim: needs a whole `verify`; `make claims` runs it")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.match("test_*properties*.py"):
            item.add_marker("soak")
        if item.path.name == "test_claims.py" and "everything" in item.fixturenames:
            item.add_marker("every_claim")


def pytest_collection_finish():
    gc.freeze()  # Or every full collection would walk through all the imported libraries.


def pytest_terminal_summary(terminalreporter):
    if soak.PERCENT:
        terminalreporter.section("cases that were run")
        reports = [*terminalreporter.getreports("passed"), *terminalreporter.getreports("failed")]
        for line in soak.summary(reports):
            terminalreporter.line(line)


@pytest.fixture
def mp():
    with mpmath.workdps(150):
        yield mpmath


@pytest.fixture
def save(tmp_path):
    def write(content):
        path = tmp_path / "file"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return str(path)

    return write


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def command(capsys):
    """Runs a command line in this process. Text is split at spaces; further words are whole."""

    def call(line, *words):
        status = run([*line.split(), *map(str, words)])
        return Outcome(status, *capsys.readouterr())

    return call
