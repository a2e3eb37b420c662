"""The two ways in which a call can end without an answer, and how a message names an input."""

import importlib.util
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# The options of the command that is running, such as "--eps", or None in a call from Python.
COMMAND_OPTIONS: ContextVar[frozenset[str] | None] = ContextVar("options", default=None)


class InputError(ValueError):
    """The input is malformed, contradictory or past a documented limit."""


class NoDerivative(InputError):
    """A derivative that the question needs does not exist, or cannot be proved to."""


class UndecidedError(ArithmeticError):
    """A budget ran out before the answer was proved. This says nothing about the answer."""


@contextmanager
def naming_options(options: frozenset[str] | None) -> Iterator[None]:
    """Messages that are made in this block are for the user of a command with these options."""
    token = COMMAND_OPTIONS.set(options)
    try:
        yield
    finally:
        COMMAND_OPTIONS.reset(token)


def input_name(keyword: str) -> str:
    """What a message calls an input: `max_n` in Python, and `--max-n` in a command that has it."""
    spellings = (f"--{keyword.replace('_', '-')}", f"-{keyword}")
    return next((name for name in spellings if name in (COMMAND_OPTIONS.get() or ())), keyword)


def has_input(keyword: str) -> bool:
    """Whether advice may name this input: always in Python, and in a command that has it."""
    return COMMAND_OPTIONS.get() is None or input_name(keyword) != keyword


def width_names(conjunction: str = "and") -> str:
    """The three inputs that each give the Gaussian's width."""
    return f"{input_name('eps')}, {input_name('lengthscale')} {conjunction} {input_name('gamma')}"


def worded(*, python: str, command: str) -> str:
    """The words for whoever is calling, where more differs than the name of an input."""
    return python if COMMAND_OPTIONS.get() is None else command


def require_extra(module: str, extra: str) -> None:
    """Name the extra that provides `module`, if it is not installed."""
    if importlib.util.find_spec(module) is None:
        raise InputError(
            f"this needs {module}, from the `{extra}` extra: "
            f'run pip install ".[{extra}]" in a clone of fekete-ref'
        )
