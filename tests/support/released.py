"""What a result or a command shows, as plain data, and how that may differ from a release's.

The release itself runs this module to make its fixtures, so it uses only what that release has.
"""

import contextlib
import io
import json
import math
import os
import shlex
import shutil
import sys
import tempfile
from collections.abc import Mapping
from decimal import Decimal
from pathlib import Path

import numpy

import fekete_ref as fr
from fekete_ref import paper, validate
from fekete_ref.cli.main import run
from support.paths import FIXTURES

FOLDER = FIXTURES / "release-ec92d04"
PUBLIC_CLASSES = (
    *(fr.Ball, fr.Maximum, fr.Nodes, fr.Interpolant, fr.Kernel, paper.Alpha),
    *(validate.Audit, validate.Case, fr.InputError, fr.UndecidedError),
)
# The keys of sentences, which a later release may correct. Only their type is a promise.
PROSE = {"causes", "conventions", "finding", "prose", "reason", "sentence", "subject", "warnings"}
PROSE_OF_A_CLAIM = {
    *("correction", "given", "given_below", "hypotheses", "method", "statement", "steps", "title"),
}


def shown(result):
    """The result's public classes, text and attributes, and what can be computed from it."""
    if isinstance(result, Mapping):
        return {str(key): shown(value) for key, value in result.items()}
    if isinstance(result, list | tuple | numpy.ndarray):
        return [shown(entry) for entry in result]
    if isinstance(result, float):
        return float(result) if math.isfinite(result) else str(result)
    if result is None or isinstance(result, str | int):
        return result
    if type(result) is fr.Ball:
        return result.to_json()
    names = [name for name in dir(result) if not name.startswith("_")]
    attributes = {name: _outcome(getattr, result, name) for name in names}
    return {
        "is a": [kind.__name__ for kind in PUBLIC_CLASSES if isinstance(result, kind)],
        "truth": bool(result),
        "prose" if _prints_sentences(result) else "text": [repr(result), str(result)],
        "attributes": {name: shown(x) for name, x in attributes.items() if not callable(x)},
        "uses": shown(_uses(result)),
    }


def _prints_sentences(result):
    is_verdict = hasattr(result, "recorded") or hasattr(result, "claims")
    return is_verdict or isinstance(result, validate.Audit)


def _outcome(function, *arguments, **keywords):
    try:
        return function(*arguments, **keywords)
    except fr.InputError:
        return "refused"


def _uses(result):
    """Numbers that only a result with its whole state can give."""
    if isinstance(result, fr.Nodes):
        x = ["0.3"] * len(result.axes)
        return [list(result), list(result.refine(12))[-1], _outcome(fr.power, result, x)]
    if isinstance(result, fr.Interpolant):
        n = result.problem["n"]
        x = ["0.3"] * result.problem.get("dimension", len(n) if isinstance(n, list) else 1)
        return [result(x), result.std(x), result.lebesgue(x), result.cardinals(x)]
    if isinstance(result, type(fr.kernel.dot(offset=1))):
        rows = [[0, 0], [1, 0], [0, 1]] if "[" in repr(result) else [[0], ["1/2"]]
        x = ["0.3"] * len(rows[0])
        return _outcome(fr.power, rows, x, kernel=result, digits=8)
    if isinstance(result, paper.Alpha):
        return paper.alpha_kernel(fr.points(2, eps=1), result, 0, "1/2", digits=8)
    return result.to_json() if hasattr(result, "to_json") else None


@contextlib.contextmanager
def among_inputs():
    """Works in a copy of the folder of inputs."""
    before = os.getcwd()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(shutil.copytree(FOLDER / "inputs", Path(folder) / "inputs"))
        try:
            yield
        finally:
            os.chdir(before)
            sys.modules.pop("adapter", None)  # Other tests load another file of that name.


def answer(line):
    """The status of a command line, its JSON, and the manifest of the tables that it wrote."""
    words, out = shlex.split(line, comments=True), io.StringIO()
    with among_inputs(), contextlib.redirect_stdout(out):
        found = {"status": run(words)}
        if (manifest := Path("out/manifest.json")).exists():
            found["manifest"] = json.loads(manifest.read_text())
    if "json" in words and out.getvalue():
        document = json.loads(out.getvalue())
        found["json"] = _keys(document) if line.endswith("# keys only") else document
    return found


def _keys(document):
    """The keys at the top, and those of the first result."""
    rows = document.get("results") or [{}]
    return dict.fromkeys(document) | {"results": dict.fromkeys(rows[0])}


def _is_ball(value):
    return isinstance(value, dict) and {"mid", "rad"} <= value.keys()


def _overlap(one, other):
    distance = abs(Decimal(one["mid"]) - Decimal(other["mid"]))
    return distance <= Decimal(one["rad"]) + Decimal(other["rad"])


def lost(old, new, where=""):
    """A line for each released key that is gone, or has another value. New keys are allowed.

    A ball that was not correctly rounded depends on the algorithm, and need only meet the new one.
    """
    if _is_ball(old) and old.get("rounded") is False and _is_ball(new) and _overlap(old, new):
        return
    if isinstance(old, dict) and isinstance(new, dict):
        prose = PROSE_OF_A_CLAIM if "recorded" in old else PROSE
        for key, value in old.items():
            if key not in new:
                yield f"{where}/{key} is gone"
            elif key not in prose or type(value) is not type(new[key]):
                yield from lost(value, new[key], f"{where}/{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for k, pair in enumerate(zip(old, new, strict=True)):
            yield from lost(*pair, f"{where}/{k}")
    elif isinstance(old, float) and isinstance(new, float):
        # A count of digits is a logarithm, whose last bits depend on the C library.
        if not math.isclose(old, new, rel_tol=1e-12):
            yield f"{where} was {old!r}, and is {new!r}"
    elif type(old) is not type(new) or old != new:
        yield f"{where} was {old!r}, and is {new!r}"
