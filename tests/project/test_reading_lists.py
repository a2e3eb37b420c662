"""The totals in docs/trust.md are those of today's code."""

import shutil
import subprocess
import sys
from pathlib import Path

from support.paths import ROOT

PAGE = ROOT / "docs/trust.md"


def reading_list(*words):
    line = [sys.executable, ROOT / "scripts/reading_list.py", *words]
    return subprocess.run(line, capture_output=True, text=True)


def test_the_totals_are_true(tmp_path):
    page = shutil.copy(PAGE, tmp_path)
    done = reading_list("--update", page)
    assert done.returncode == 0, done.stderr
    assert Path(page).read_text() == PAGE.read_text(), "run `make docs`"


def test_a_list_names_the_certificate_before_the_rounding():
    listed = reading_list("mean").stdout
    assert 0 < listed.index("PositiveMatrix.__init__") < listed.index("to_ball")
    assert "heuristics" not in listed


def test_an_unknown_kind_is_refused():
    done = reading_list("median")
    assert done.returncode == 2
    assert "choose from points, mean" in done.stderr
