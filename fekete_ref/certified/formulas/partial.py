"""Functions that have a domain: how one is described, and how it refuses what lies outside."""

from collections.abc import Callable
from dataclasses import dataclass

from flint import arb_series

from fekete_ref.certified.arithmetic.precision import Imprecise
from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.formulas.intervals import INFINITY, Interval, is_infinite, tidy
from fekete_ref.certified.suprema.taylor import NotSmooth

LINE = Interval(-INFINITY, INFINITY)


class MaybeUndefined(Imprecise):
    """The formula is not proved to be defined on all of the box."""


class Undefined(ArithmeticError):
    """The formula is proved to be undefined at every point of the box."""


def require(holds: object, fails: object, reason: str) -> None:
    """Raise Undefined if a condition `fails`, and MaybeUndefined unless it `holds`."""
    if fails:
        raise Undefined(reason)
    if not holds:
        raise MaybeUndefined(reason)


def smooth_if(holds: object) -> None:
    """Raise NotSmooth unless a condition holds."""
    if not holds:
        raise NotSmooth("a formula may not be smooth here")


@dataclass(frozen=True)
class Function:
    """`on_interval` proves the function defined, or raises (Maybe)Undefined.

    `at_edge` encloses the values at those points of an interval at which there are any.
    """

    on_interval: Callable[[Interval], Interval]
    on_series: Callable[[arb_series], arb_series]
    at_edge: Callable[[Interval], Interval] = lambda x: LINE

    def where_defined(self, x: Interval) -> Interval:
        """Encloses the values, without proving that the interval lies in the domain."""
        try:
            return self.on_interval(x)
        except MaybeUndefined:
            return self.at_edge(x)


def monotone(
    value: Callable[[Real], Real],
    on_series: Callable[[arb_series], arb_series],
    limits: Callable[[], tuple[Real, Real]] = lambda: (-INFINITY, INFINITY),
    domain: Interval = LINE,
    outside: str = "",
) -> Function:
    """A function that runs monotonically between its `limits` at the ends of its domain.

    A finite end belongs to the domain if the limit there is finite.
    """

    def at(end: Real, side: int) -> Real:
        inside = end < domain.high if side else end > domain.low
        beyond = end <= domain.low if side else end >= domain.high
        return limits()[1 - side] if beyond else tidy(value(end)) if inside else limits()[side]

    def image(x: Interval) -> Interval:
        first = at(x.low, 0)
        if x.low is x.high and domain.low < x.low < domain.high:
            return Interval(first, first)
        start, stop = limits()
        return Interval(first, at(x.high, 1)) if start < stop else Interval(at(x.high, 1), first)

    def on_interval(x: Interval) -> Interval:
        if outside:
            start, stop = limits()
            for y, edge, limit in ((x, domain.low, start), (-x, -domain.high, stop)):
                if is_infinite(limit) and not is_infinite(edge):
                    require(y.low > edge, y.high <= edge, outside)
                elif not is_infinite(edge):
                    require(y.low >= edge, y.high < edge, outside)
        return image(x)

    return Function(on_interval, on_series, image)
