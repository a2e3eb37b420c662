"""The two ways in which a call can end without an answer."""


class InputError(ValueError):
    """The input is malformed, contradictory or past a documented limit."""


class UndecidedError(ArithmeticError):
    """A budget ran out before the answer was proved. This says nothing about the answer."""
