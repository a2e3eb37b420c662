"""Every example in the README, the docs and the docstrings runs, and prints what it shows."""

import doctest
import os
import pkgutil
import re
import shlex
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import click
import pytest
from support.paths import ROOT

import fekete_ref
from fekete_ref.cli.main import cli

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def shell_examples(block):
    """Each `$ command`, with its continuation lines, and the output shown below it."""
    for example in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
        yield re.fullmatch(r"((?:.*\\\n)*.*)\n((?s:.*))", example).groups()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    names, blocks = {}, re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(), re.M | re.S)
    for language, block in blocks:
        assert language != "python", "write Python examples as pycon, so that they run"
        if language == "pycon":
            test = doctest.DocTestParser().get_doctest(block, names, page.name, None, 0)
            assert not doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed
            names = test.globs
        for line, shown in shell_examples(block) if language == "console" else ():
            # An example succeeds at every stage of its pipes, or else it shows its status.
            shell = ["bash", "-o", "pipefail", "-c", line]
            done = subprocess.run(shell, capture_output=True, text=True)
            assert done.returncode == 0 and "Traceback" not in done.stderr, (line, done.stderr)
            if "$?" in line:
                assert done.stdout.splitlines()[-1] == shown.splitlines()[-1], line
            assert doctest.OutputChecker().check_output(shown, done.stdout, FLAGS), done.stdout


def prose(page):
    """The page without its code blocks, whose comments look like headings."""
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.M | re.S)


def anchors(page):
    """Those that GitHub makes of the page's headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    broken = []
    for name, anchor in re.findall(r"\]\(([\w./-]+\.\w+)?(?:#([^)]*))?\)", prose(page)):
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append((name, anchor))
    assert broken == []


def test_docstrings():
    found = pkgutil.walk_packages(fekete_ref.__path__, "fekete_ref.")
    verification = import_module("fekete_ref.verification")
    found = [*found, *pkgutil.walk_packages(verification.__path__, "fekete_ref.verification.")]
    names = ["fekete_ref", *(module.name for module in found)]
    results = [doctest.testmod(import_module(name), optionflags=FLAGS) for name in names]
    assert sum(r.failed for r in results) == 0 and sum(r.attempted for r in results) > 50


def help_examples(group):
    for name in group.list_commands(None):
        command = group.get_command(None, name)
        yield from re.findall(r"^ *fekete-ref (.*)", command.help, re.MULTILINE)
        if isinstance(command, click.Group):
            yield from help_examples(command)


# The others exit 0. The files that these read are incomplete or inexact.
HELP_STATUSES = {
    "validate library sklearn --plot sklearn.png": 1,
    "validate library adapter:solve --max-n 10 --rtol 1e-8": 1,
    "validate results results.csv --quantity mean": 1,
    "validate answers data.csv answers.csv --lengthscale 1 --nugget 1e-6": 1,
    "validate points nodes.txt --eps 1 --rtol 1e-28": 1,
}


@pytest.mark.parametrize("line", list(help_examples(cli)))
def test_examples_in_help_texts(command, line, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(ROOT / "examples")
    for name in ("mine.txt", "nodes.txt"):
        Path(name).write_text("0\n0.5\n")
    Path("data.csv").write_text("0,1\n2,3\n")
    Path("answers.csv").write_text("x,mean\n1,2\n")
    Path("weights.csv").write_text("weight\n0.5\n0.5\n")
    Path("results.csv").write_text("id,value\n")
    done = command("", *shlex.split(line.partition(" > ")[0]))
    assert done.status == HELP_STATUSES.get(line, 0), done.err
