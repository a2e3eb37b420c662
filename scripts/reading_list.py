"""Prints the certified functions that one kind of answer runs, in the order of their first call.

Each list comes from one small example, so another kernel or input may run other functions. Lines
include docstrings and comments. Constants, the fields of classes, and what runs only while a module
is imported are left out.
"""

import argparse
import ast
import contextlib
import importlib.util
import inspect
import io
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path
from types import FrameType
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from reading_examples import Example

CERTIFIED = "fekete_ref/certified"
START, END = "<!-- reading lists: start -->", "<!-- reading lists: end -->"
MOST_SECONDS = 600

Call = tuple[str, int]  # The file and the first line of the code that was called.


class Function(NamedTuple):
    """A function or a method with all that is nested in it, or a lambda outside any function."""

    path: Path
    name: str
    lines: range


def examples() -> dict[str, "Example"]:
    """Imported late, so that `trace` can stop the clock before the package is loaded."""
    from reading_examples import EXAMPLES

    return EXAMPLES


def trace(kind: str) -> list[Call]:
    """Runs the example in this process. It leaves the clock stopped."""
    # The prover shares out time among its rules, so a slow machine would run other ones.
    for clock in ("monotonic", "perf_counter", "process_time", "thread_time"):
        setattr(time, clock, lambda: 0.0)
    example, calls, importing = examples()[kind], dict[Call, None](), 0

    def note(frame: FrameType, event: str, _: object) -> None:
        nonlocal importing
        code = frame.f_code
        if code.co_name == "<module>":
            importing += {"call": 1, "return": -1}.get(event, 0)
        elif event == "call" and not importing:
            calls.setdefault((code.co_filename, code.co_firstlineno))

    with contextlib.redirect_stdout(io.StringIO()):
        sys.setprofile(note)
        try:
            example.compute()
        finally:
            sys.setprofile(None)
    return list(calls)


def calls_of(kind: str) -> list[Call]:
    """Traced in a new process, where no cache holds the work of an earlier example."""
    command = [sys.executable, str(Path(__file__).resolve()), "--trace", kind]
    environment = {**os.environ, "PYTHONHASHSEED": "0"}
    with tempfile.TemporaryDirectory() as folder:
        done = subprocess.run(
            command, cwd=folder, env=environment, stdout=subprocess.PIPE, timeout=MOST_SECONDS
        )
    if done.returncode:
        raise SystemExit(f"the example {kind} failed")
    return [(file, line) for file, line in json.loads(done.stdout)]


def _outermost(node: ast.AST, path: Path, scope: tuple[str, ...] = ()) -> Iterator[Function]:
    if isinstance(node, ast.FunctionDef):
        first = min([node.lineno, *(decorator.lineno for decorator in node.decorator_list)])
        name = node.name
    elif isinstance(node, ast.Lambda):
        first, name = node.lineno, "lambda"
    else:
        inner = (*scope, node.name) if isinstance(node, ast.ClassDef) else scope
        for child in ast.iter_child_nodes(node):
            yield from _outermost(child, path, inner)
        return
    yield Function(path, ".".join([*scope, name]), range(first, (node.end_lineno or first) + 1))


@cache
def functions_in(path: Path) -> list[Function]:
    return list(_outermost(ast.parse(path.read_bytes()), path))


def root() -> Path:
    """The folder that holds the package which this Python imports."""
    return Path(inspect.getfile(importlib.import_module("fekete_ref"))).resolve().parents[1]


def certified_files() -> set[Path]:
    files = set((root() / CERTIFIED).rglob("*.py"))
    if not files:
        raise SystemExit(f"there is no code in {root() / CERTIFIED}")
    return files


def functions_of(calls: Iterable[Call], files: set[Path]) -> list[Function]:
    """The functions of these files that were called, once each and in order."""
    found = dict[Function, None]()
    for file, line in calls:
        if (path := Path(file).resolve()) in files:
            found |= {function: None for function in functions_in(path) if line in function.lines}
    return list(found)


def reading_list(kind: str) -> list[Function]:
    files, route = certified_files(), examples()[kind].route
    functions = functions_of(calls_of(kind), files)
    if not any(route in str(function.path.relative_to(root())) for function in functions):
        raise SystemExit(f"the example {kind} ran no certified file with {route!r} in its path")
    return functions


def count_lines(functions: Sequence[Function]) -> int:
    """A line that holds two lambdas counts once."""
    return len({(function.path, line) for function in functions for line in function.lines})


def count_files(functions: Sequence[Function]) -> int:
    return len({function.path for function in functions})


def listing(kind: str) -> str:
    example, functions, folder = examples()[kind], reading_list(kind), root()
    places = [f"{f.path.relative_to(folder).as_posix()}:{f.lines[0]}" for f in functions]
    width = max(map(len, places))
    rows = [
        f"{len(function.lines):5}  {place:{width}}  {function.name}"
        for function, place in zip(functions, places, strict=True)
    ]
    return "\n".join(
        [
            f"The reading list of {example.answer}, from this example:\n",
            inspect.getsource(example.compute),
            f"lines  {'where':{width}}  function",
            *rows,
            f"\n{len(functions)} functions, {count_lines(functions):,} lines, "
            f"{count_files(functions)} files",
        ]
    )


def roughly(count: int) -> str:
    """To two significant digits, so that a small change leaves the page alone."""
    return f"{float(f'{count:.2g}'):,.0f}"


def totals() -> str:
    """A table in Markdown, with a row for each kind of answer and one for the whole folder."""
    rows = ["| answer | its name | lines | files |", "| --- | --- | --- | --- |"]
    for kind, example in examples().items():
        functions = reading_list(kind)
        lines, files = roughly(count_lines(functions)), count_files(functions)
        rows.append(f"| {example.answer} | `{kind}` | {lines} | {files} |")
    paths = certified_files()
    lines = roughly(sum(len(path.read_bytes().splitlines()) for path in paths))
    return "\n".join([*rows, f"| all of `{CERTIFIED}` | | {lines} | {len(paths)} |"])


def update(page: Path) -> None:
    try:
        text = page.read_text(encoding="utf-8")
    except OSError as failure:
        raise SystemExit(f"{page} cannot be read: {failure.strerror}") from None
    before, _, rest = text.partition(START)
    _, end, after = rest.partition(END)
    if not end:
        raise SystemExit(f"{page} needs a line {START}, and after it a line {END}")
    page.write_text(f"{before}{START}\n\n{totals()}\n\n{END}{after}", encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    task = parser.add_mutually_exclusive_group()
    task.add_argument("kind", nargs="?", help="such as mean; without it, the totals of all kinds")
    task.add_argument("--update", type=Path, metavar="PAGE", help="write the totals into this page")
    task.add_argument("--trace", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.trace is not None:
        print(json.dumps(trace(arguments.trace)))
        return
    if importlib.util.find_spec("fekete_ref") is None:
        raise SystemExit("fekete_ref is not installed: run `pip install .` in the clone first")
    if arguments.update is not None:
        update(arguments.update)
    elif arguments.kind is None:
        print(totals())
    elif arguments.kind in examples():
        print(listing(arguments.kind))
    else:
        parser.error(f"there is no kind {arguments.kind!r}: choose from {', '.join(examples())}")


if __name__ == "__main__":
    main()
