"""The inputs that name a family of nodes on an interval, or a tensor grid, and their hypotheses."""

from dataclasses import dataclass
from fractions import Fraction

from .families import FAMILIES, NodeRequest
from .fields import (
    Fields,
    Reader,
    Typed,
    integer,
    known_word,
    list_of,
    read_nonnegative,
    read_number,
)
from .question import MOST_DIMENSIONS, MOST_NODES
from .verdicts import Unknown, Wrong

MOST_CANDIDATES = 100_000
MOST_WIDTH = 10**6  # Of ε(b − a).


@dataclass(frozen=True)
class Axis:
    """n nodes of a family on [a, b], for the kernel exp(−ε²(x − y)²)."""

    family: str
    n: int
    a: Fraction
    b: Fraction
    eps: Fraction  # It is 0 if the record gives none.
    has_eps: bool
    centre: Fraction  # Of the basis.
    candidates: int  # It is 0 unless the family is greedy.

    def on_unit_interval(self) -> NodeRequest:
        length = self.b - self.a
        gamma = (self.eps * length) ** 2
        return NodeRequest(self.n, gamma, (self.centre - self.a) / length, self.candidates)

    def require_kernel(self, user: str) -> None:
        """At ε = 0 the kernel is constant, and interpolates nothing."""
        if not self.has_eps:
            raise Wrong(f"the input eps is missing, and {user} needs it")
        if self.eps == 0:
            raise Wrong(f"eps must be positive for {user}")


def read_axes(inputs: Fields) -> tuple[Axis, ...]:
    """One axis if n is an integer. For a tensor grid, n, interval and eps have an entry an axis."""
    family = inputs.required("family", known_word(*FAMILIES))
    counts = inputs.required("n", _read_counts)
    dimension = len(counts)
    intervals = inputs.required("interval", _each_axis(_read_interval, dimension))
    widths = inputs.optional("eps", _each_axis(read_nonnegative, dimension))
    centre = inputs.optional("center", read_number)
    if centre is not None and widths is None:
        raise Wrong("the input eps is missing, and center needs it")
    candidates = 0
    if family == "greedy":
        candidates = inputs.required("candidates", integer(max(2, *counts), MOST_CANDIDATES))

    axes = []
    for k, (a, b) in enumerate(intervals):
        axis = Axis(
            family=family,
            n=counts[k],
            a=a,
            b=b,
            eps=Fraction(0) if widths is None else widths[k],
            has_eps=widths is not None,
            centre=Fraction(0) if centre is None else centre,
            candidates=candidates,
        )
        _require_nodes_defined(axis)
        axes.append(axis)
    return tuple(axes)


def _read_counts(value: object, name: str) -> list[int]:
    read_count = integer(1, MOST_NODES)
    if not isinstance(value, list):
        return [read_count(value, name)]
    if len(value) < 2:
        raise Wrong(f"{name} must be an integer, or a list for at least two axes")
    if len(value) > MOST_DIMENSIONS:
        raise Unknown(f"more than {MOST_DIMENSIONS} axes")
    return list_of(read_count)(value, name)


def _each_axis(read_entry: Reader[Typed], dimension: int) -> Reader[list[Typed]]:
    """A reader of one entry for a single axis, and of a list of them for a tensor grid."""
    if dimension > 1:
        return list_of(read_entry, dimension)
    return lambda value, name: [read_entry(value, name)]


def _read_interval(value: object, name: str) -> tuple[Fraction, Fraction]:
    a, b = list_of(read_number, 2)(value, name)
    if a >= b:
        raise Wrong(f"{name} is empty or reversed")
    return a, b


def _require_nodes_defined(axis: Axis) -> None:
    family = FAMILIES[axis.family]
    if family.needs_eps and not axis.has_eps:
        raise Wrong(f"the input eps is missing, and the family {axis.family} needs it")
    if family.needs_kernel:
        axis.require_kernel(f"the family {axis.family}")
    if axis.eps * (axis.b - axis.a) > MOST_WIDTH:
        raise Unknown(f"eps times the length of the interval above {MOST_WIDTH}")
