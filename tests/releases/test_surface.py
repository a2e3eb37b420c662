"""The public surface. It may grow, and what is pinned here never changes or goes."""

import dataclasses
import inspect

import click
import pytest
from support.paths import FIXTURES

import fekete_ref
from fekete_ref import paper, validate
from fekete_ref.cli.main import cli

PINNED = FIXTURES / "surface.txt"


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    bare = [parameter.replace(annotation=parameter.empty) for parameter in parameters]
    return str(inspect.Signature(bare))


def members(cls):
    fields = (
        [field.name for field in dataclasses.fields(cls)] if dataclasses.is_dataclass(cls) else []
    )
    own = [name for base in cls.__mro__ if "fekete_ref" in base.__module__ for name in vars(base)]
    for name in sorted(name for name in {*fields, *own} if not name.startswith("_")):
        member = getattr(cls, name, None)
        yield name + (signature(member) if inspect.isfunction(member) else "")


def python_surface():
    for module in (fekete_ref, fekete_ref.kernel, fekete_ref.functional, paper, validate):
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            yield path + (signature(value) if inspect.isfunction(value) else "")
            if inspect.isclass(value):
                yield from (f"{path}.{member}" for member in members(value))


def command_surface(group, path):
    for name in group.list_commands(None):
        command = group.get_command(None, name)
        if isinstance(command, click.Group):
            yield from command_surface(command, f"{path} {name}")
        for parameter in command.params:
            choices = getattr(parameter.type, "choices", [""])
            yield from (f"{path} {name} {parameter.opts[0]} {choice}".strip() for choice in choices)


def surface():
    return [*python_surface(), *command_surface(cli, "fekete-ref")]


def test_names_signatures_and_flags():
    assert surface() == PINNED.read_text().splitlines()


def test_attributes_set_by_constructors():
    nodes, fit = fekete_ref.points(2, eps=1), fekete_ref.interpolate([0, 0], [1, 1], eps=1)
    assert (nodes.digits, len(nodes.axes), fit.digits, fit.dropped) == (30, 1, 30, ((1, 0),))
    assert issubclass(fekete_ref.InputError, ValueError)


@pytest.mark.parametrize(
    "line, keys",
    [
        ("points -n 2 --eps 1", "problem points pinned energy log_det optimum"),
        ("power -n 2 --eps 1", "problem maximum argmax"),
        ("lebesgue -n 2 --eps 1 --at 0", "problem values"),
        ("error -n 2 --eps 1 --m 1", "problem maximum argmax norm"),
        ("interpolate DATA --eps 1 --at 0", "problem mean std log_det log_likelihood"),
        ("verify lemma-4.3 -n 4 --eps 1", "problem claims"),
        ("prove x<=1 --for RANGE", "problem verdict"),
    ],
)
def test_json_keys(command, line, keys):
    words = {"DATA": PINNED.parent / "inputs" / "clean.csv", "RANGE": "x in [0, 1]"}
    answer = command("", *(words.get(word, word) for word in line.split()), "--format", "json").json
    assert set(keys.split()) <= set(answer)


def test_the_keys_of_a_problem(command):
    problem = command("points -n 2 --eps 1 --format json").json["problem"]
    assert list(problem) == ["n", "eps", "gamma", "interval", "family", "basis", "center", "digits"]
