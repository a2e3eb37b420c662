"""A command's messages name its options, and Python's messages name keywords."""

import ast
import inspect
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import click
import pytest
from support.paths import ROOT

import fekete_ref as fr
from fekete_ref import validate
from fekete_ref.cli.main import cli
from fekete_ref.errors import input_name, naming_options
from fekete_ref.jobs.workers import Workers

# A good line for each command. Each of its numeric options is then spoilt in turn.
GOOD_LINES = {
    "points": "-n 3 --eps 1 --family greedy --basis mercer --sigma 1",
    "power": "-n 3 --eps 1",
    "lebesgue": "-n 3 --eps 1",
    "error": "-n 3 --eps 1 --m 2",
    "interpolate": "data.csv --eps 1 --at 0",
    "tables sweep": "-n 3 --eps 1 --jobs 1",
    "tables check": "--sample 1 --jobs 1",
    "validate library": "scipy --max-n 3",
    "validate points": "nodes.txt --eps 1",
    "verify": "theorem-3.5 -n 2 --eps 1 --jobs 1",
    "prove": "1<2",
}
NUMERIC = {"N", "N|A..B", "E", "L", "G", "D", "M", "M|all", "S", "C|mid", "K", "R", "V"}


def options_of(name):
    command = cli
    for word in name.split():
        command = command.get_command(click.Context(command), word)
    return [option for option in command.params if isinstance(option, click.Option)]


def bare_keywords(message, name):
    """The options that the message names without their dashes. One letter may be a symbol."""
    keywords = {option.name for option in options_of(name)}
    subjects = re.findall(r"(?<![\w-])(\w+)(?: must| is | has | =| applies)", message)
    joined = re.findall(r"(?<![\w-])(\w+_\w+|lengthscale|gamma|sigma|center|rtol)", message)
    return keywords & {*subjects, *joined} - {"kernel", "interval", "dimension", "derivative"}


@pytest.mark.parametrize("name", GOOD_LINES)
def test_a_bad_number_is_named_by_its_option(name, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("data.csv").write_text("0,1\n1,2\n")
    Path("nodes.txt").write_text("-1\n0\n1\n")
    numeric = [option.opts[0] for option in options_of(name) if option.metavar in NUMERIC]
    assert numeric
    for option in numeric:
        for value in ("x", "1e99999") if option == "--center" else ("x", "-7"):
            message = command(f"{name} {GOOD_LINES[name]} {option} {value}").err
            assert not bare_keywords(message, name), (option, message)


@pytest.mark.parametrize(
    "line, words",
    [
        ("points -n 3", "one of --eps, --lengthscale and --gamma"),
        ("points -n 3 --eps 1 --gamma 1", "not --eps and --gamma"),
        ("points -n 3 --eps 1 --kernel dot(offset=1)", "no --eps, --lengthscale or --gamma"),
        ("points -n 3 --eps 1 --sigma 1", "--sigma and the basis"),
        ("points -n 3 --eps 1 --candidates 9", "--candidates applies"),
        ("points -n 3 --family lobatto --center 1", "--basis, --sigma and --center"),
        ("points -n 3 --kernel dot(offset=1)", "needs the Gaussian: for this kernel"),
        ("power -n 3 --family lobatto", "one of --eps"),
        ("error -n 3 --eps 1", "one of --function and --m"),
        ("tables sweep -n 3", "give --eps"),
        ("validate template --max-n 0", "--max-n must be"),
        # Here eps is a keyword of the user's own expression, and max_n is the user's own word.
        ("points -n 3 --kernel gaussian(eps=-1)", ": eps "),
        ("validate template --max-n max_n", "not 'max_n'"),
    ],
)
def test_messages_of_the_command(line, words, command):
    assert words in command(line).err


def test_python_sees_keywords_after_a_command_has_run(command):
    command("points -n 3")
    with pytest.raises(fr.InputError, match="one of eps, lengthscale and gamma"):
        fr.points(3)


def test_a_worker_names_inputs_as_the_sender_of_its_job_does():
    with ThreadPoolExecutor(1) as pool, naming_options(frozenset({"--max-n"})):
        assert list(Workers(executor=pool).run(input_name, ["max_n"])) == ["--max-n"]


def texts_for_everyone(tree):
    """The strings of a module, but for docstrings and the words for Python alone."""
    exempt = [node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)]
    exempt = [node for node in exempt if isinstance(node, ast.Constant)]
    for node in ast.walk(tree):
        if isinstance(node, ast.keyword) and node.arg == "python":
            exempt += ast.walk(node)
    strings = {node for node in ast.walk(tree) if isinstance(node, ast.Constant)} - set(exempt)
    return [node.value for node in strings if isinstance(node.value, str)]


def test_no_message_sets_a_keyword_of_python():
    public = [getattr(module, name) for module in (fr, validate) for name in module.__all__]
    functions = filter(inspect.isfunction, public)
    keywords = {name for function in functions for name in inspect.signature(function).parameters}
    setting = re.compile(rf"""(?<![\w/])({"|".join(keywords)})=(True|False|None|["'\[])""")
    assert setting.search("ask for it with attainable=True")
    paths = {*(ROOT / "fekete_ref").rglob("*.py"), *(ROOT / "verification").glob("*.py")}
    paths.remove(ROOT / "verification" / "page.py")  # It writes a page of the manual.
    sources = [path.read_text(encoding="utf-8") for path in paths]
    trees = [ast.parse(source) for source in sources if setting.search(source)]
    assert [t for tree in trees for t in texts_for_everyone(tree) if setting.search(t)] == []
