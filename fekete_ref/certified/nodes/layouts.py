"""The two ways in which a node set is laid out, as exact descriptions."""

from dataclasses import dataclass

from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.kernels.places import Point
from fekete_ref.certified.nodes.on_interval import IntervalNodes
from fekete_ref.certified.suprema.models import Box


@dataclass(frozen=True)
class OnAxes:
    """A family of nodes on an interval, or the tensor grid of one on each axis."""

    axes: tuple[IntervalNodes, ...]

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(axis.n for axis in self.axes)

    @property
    def box(self) -> Box:
        return tuple((axis.a, axis.b) for axis in self.axes)

    @property
    def parts(self) -> tuple[IntervalNodes, ...]:
        """The nodes, as a model takes them."""
        return self.axes

    def indices(self, position: int) -> list[int]:
        """For the node at this position in row-major order, its index on each axis."""
        found: list[int] = []
        for n in reversed(self.shape):
            position, index = divmod(position, n)
            found.insert(0, index)
        return found


@dataclass(frozen=True)
class Scattered:
    """Distinct exact points in several dimensions, with the box that they are meant for."""

    rows: tuple[Point, ...]
    box: Box

    @property
    def shape(self) -> tuple[int, ...]:
        return (len(self.rows),)

    @property
    def parts(self) -> tuple[AtPlaces]:
        """The nodes, as a model takes them."""
        return (AtPlaces(self.rows),)

    def indices(self, position: int) -> list[int]:
        """For the node at this position, its index in each column of coordinates."""
        return [position] * len(self.box)


Layout = OnAxes | Scattered
