"""Rounding a computation on a node set."""

from collections.abc import Callable, Sequence

from flint import fmpq

from fekete_ref.certified.arithmetic.precision import bits_for, refine
from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.arithmetic.rounding import to_ball
from fekete_ref.certified.nodes.on_interval import EnclosedNodes, IntervalNodes
from fekete_ref.certified.quantities.curves.curve import nodes_with_guard

ONE = fmpq(1)


def rounded_list(
    axis: IntervalNodes,
    digits: int,
    compute: Callable[[EnclosedNodes], Sequence[Real]],
    scale: Real | None = None,
) -> list[Ball]:
    """Give a `scale`, as for `to_ball`, if a value can be zero."""

    def attempt() -> list[Ball]:
        with nodes_with_guard(axis, 0) as enclosed:
            return [to_ball(value, digits, scale) for value in compute(enclosed)]

    return refine(attempt, bits_for(digits))


def rounded_one(digits: int, compute: Callable[[], Real], scale: Real | None = None) -> Ball:
    """`compute()` as `to_ball` rounds it, at rising precision. UndecidedError if none suffices."""
    return refine(lambda: to_ball(compute(), digits, scale), bits_for(digits))


def as_rows(entries: list[Ball], width: int) -> list[list[Ball]]:
    """A matrix that is listed row by row, cut into rows of `width` entries."""
    return [entries[start : start + width] for start in range(0, len(entries), width)]
