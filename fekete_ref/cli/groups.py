"""Options that several commands share, declared once as the fields of a dataclass.

A field's type is `Annotated[its type, click.option(...)]`, or the dataclass of another group.
"""

from collections.abc import Callable, Iterator
from dataclasses import fields, is_dataclass
from functools import reduce, wraps
from typing import Any

Decorator = Callable[[Any], Any]


def together(*options: Decorator) -> Decorator:
    """All of these options, which the help lists in this order."""
    return lambda command: reduce(lambda inner, option: option(inner), reversed(options), command)


def _options_of(group: Any) -> Iterator[Decorator]:
    for field in fields(group):
        if is_dataclass(field.type):
            yield from _options_of(field.type)
        else:
            yield from vars(field.type)["__metadata__"]


def _taken_from(given: dict[str, Any], group: Any) -> Any:
    values = {
        field.name: (
            _taken_from(given, field.type) if is_dataclass(field.type) else given.pop(field.name)
        )
        for field in fields(group)
    }
    return group(**values)


def option_group(parameter: str, group: type) -> Decorator:
    """Adds the group's options to a command, which gets their values as this one parameter."""

    def decorate(command: Callable[..., None]) -> Any:
        @wraps(command)
        def call(*arguments: Any, **given: Any) -> None:
            given[parameter] = _taken_from(given, group)
            command(*arguments, **given)

        return together(*_options_of(group))(call)

    return decorate
