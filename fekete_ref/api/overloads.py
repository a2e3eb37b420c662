"""Types for the functions that give one ball for one point, and a list for many.

A flat list is several points on a line but one point in the plane, so its result has no one type.
"""

from collections.abc import Callable, Sequence
from typing import Any, Concatenate, ParamSpec, Protocol, cast, overload

from fekete_ref.certified.arithmetic.exact import Number
from fekete_ref.certified.arithmetic.result import Ball

P = ParamSpec("P")
Rows = Sequence[list[Any] | tuple[Any, ...]]


class _Method(Protocol[P]):
    @overload
    def __call__(self, at: Rows, *args: P.args, **kwargs: P.kwargs) -> list[Ball]: ...
    @overload
    def __call__(self, at: Number, *args: P.args, **kwargs: P.kwargs) -> Ball: ...
    @overload
    def __call__(self, at: Any, *args: P.args, **kwargs: P.kwargs) -> Any: ...


class _Function(Protocol[P]):
    @overload
    def __call__(self, nodes: Any, at: Rows, *args: P.args, **kwargs: P.kwargs) -> list[Ball]: ...
    @overload
    def __call__(self, nodes: Any, at: Number, *args: P.args, **kwargs: P.kwargs) -> Ball: ...
    @overload
    def __call__(self, nodes: Any, at: Any, *args: P.args, **kwargs: P.kwargs) -> Any: ...

    def __get__(self, instance: Any, owner: Any = None) -> _Method[P]: ...


def one_or_many(function: Callable[Concatenate[Any, Any, P], Any]) -> _Function[P]:
    """Marks a function or a method whose second argument is `at`. It changes only the type."""
    return cast(_Function[P], function)
