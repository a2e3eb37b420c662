"""What the file of a library provides."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from fekete_ref.certified.error_analysis.true_answers import ModelAtPoints
from fekete_ref.errors import InputError
from fekete_ref.validate.case import Case
from fekete_ref.validate.causes.habits import Habit

# A library's own numbers or arrays for one case, by quantity.
LibraryResults = dict[str, Any]


@dataclass(frozen=True)
class ModelReading:
    """A library's fitted model at some points: what each output is asked, and how to get answers.

    `ask` takes a quantity, and returns an array whose last axis is that of the outputs.
    `suspects` are the causes of rounding errors that the library's source allows. `stale` has the
    refusal to give, in place of a failure, for a stored answer that is not that of this fit.
    """

    title: str
    outputs: list[ModelAtPoints]
    offered: tuple[str, ...]
    ask: Callable[[str], Any]
    suspects: tuple[Habit, ...]
    stale: Mapping[str, InputError] = field(default_factory=dict)


@dataclass(frozen=True)
class ModelReader:
    """How `audit` reads the models of one class, which is known by its package and its name.

    `read` takes a model and the points. It refuses by name what it cannot translate exactly.
    A subclass must leave `methods` alone, since they define what is computed.
    """

    package: str
    class_name: str
    methods: tuple[str, ...]
    read: Callable[[Any, Any], ModelReading]


@dataclass(frozen=True)
class Library:
    """A distribution, from its `oldest` supported release on.

    `solve` answers a case of the `suites`. It switches off what the library adds unasked, raises
    NotImplementedError for a model that is not offered, and lets the library's exceptions pass.
    """

    distribution: str
    oldest: str
    solve: Callable[[Case], LibraryResults]
    suites: tuple[str, ...] = ("regression", "rbf")
    readers: tuple[ModelReader, ...] = ()
    # The names of its own exceptions that say that its arithmetic broke down.
    breakdowns: tuple[str, ...] = ()
    extra: str | None = None  # Our extra that installs it, if one does.
