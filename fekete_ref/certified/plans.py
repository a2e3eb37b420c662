"""The forms in which a choice of route comes through `guesses`. Any plan gives true enclosures."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

from flint import fmpq

from fekete_ref.certified.kernels.places import Point


class Use(Enum):
    """What a system is wanted for. Its route and its precision depend on that."""

    ANSWERS = auto()  # Means, variances, determinants and the like.
    CURVE = auto()  # Taylor models on a line.
    INVERSE = auto()  # All entries of the inverse.


class Route(Enum):
    """A way to solve a system: docs/limits.md."""

    DENSE = auto()
    TENSOR = auto()
    RESIDUAL = auto()
    LOW_RANK = auto()


@dataclass(frozen=True)
class SystemPlan:
    """A route and its precision. The large routes keep their remainders below `aim` bits."""

    route: Route
    bits: int
    aim: int = 0
    centres: Sequence[Point] = ()


@dataclass(frozen=True)
class DeflationPlan:
    """For the deflated route: a disc, the number of basis functions, and the bits that cancel."""

    centre: fmpq
    reach: fmpq
    size: int
    cancelled: int


@dataclass(frozen=True)
class GreedyPlan:
    """For P-greedy on a whole interval: by how many bits each step widens the earlier points.

    A step that widens them by `by_series` takes the updated series, on a disc of radius `reach`.
    """

    reach: fmpq
    by_series: int
    widening: Sequence[int]
