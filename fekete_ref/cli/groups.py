"""Options that several commands share, declared once as the fields of a dataclass.

A field's type is `Annotated[its type, click.option(...)]`, or the dataclass of another group.
A group's `topic`, if it has one, heads its options in the help.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import fields, is_dataclass
from functools import reduce, wraps
from typing import Any

import click

Decorator = Callable[[Any], Any]

_NO_TOPIC = "Options"


def together(*options: Decorator) -> Decorator:
    """All of these options, which the help lists in this order."""
    return lambda command: reduce(lambda inner, option: option(inner), reversed(options), command)


def _under(topic: str, option: Decorator) -> Decorator:
    def decorate(command: Any) -> Any:
        decorated = option(command)
        vars(decorated.__click_params__[-1])["topic"] = topic
        return decorated

    return decorate


def _options_of(group: Any, outer_topic: str = _NO_TOPIC) -> Iterator[Decorator]:
    topic = getattr(group, "topic", outer_topic)
    for field in fields(group):
        if is_dataclass(field.type):
            yield from _options_of(field.type, topic)
        else:
            (option,) = vars(field.type)["__metadata__"]
            yield _under(topic, option)


class ByTopic(click.Command):
    """A command whose help lists its options under their topics."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        topics = defaultdict[str, list[tuple[str, str]]](list)
        for parameter in self.get_params(ctx):
            record = parameter.get_help_record(ctx)
            if record is not None and isinstance(parameter, click.Option):
                topics[getattr(parameter, "topic", _NO_TOPIC)].append(record)
        for topic, records in topics.items():
            with formatter.section(topic):
                formatter.write_dl(records)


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
