"""The two ways in which a call can end without an answer."""

import importlib.util


class InputError(ValueError):
    """The input is malformed, contradictory or past a documented limit."""


class UndecidedError(ArithmeticError):
    """A budget ran out before the answer was proved. This says nothing about the answer."""


def require_extra(module: str, extra: str) -> None:
    """Name the extra that provides `module`, if it is not installed."""
    if importlib.util.find_spec(module) is None:
        raise InputError(
            f"this needs {module}, from the `{extra}` extra: "
            f'run pip install ".[{extra}]" in a clone of fekete-ref'
        )
