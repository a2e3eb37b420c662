"""A binary tree over ascending points, and a split of all their pairs into near and far ones."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

from flint import arb

# Two clusters are far apart if their radii sum to at most this share of the distance between their
# middles. Equal ones with a third between them have ½. It affects only speed.
SEPARATION = 0.55


@dataclass(frozen=True, eq=False)
class Cluster:
    """The points from index `first` to `last`, both included. A leaf has no `halves`."""

    first: int
    last: int
    halves: tuple["Cluster", ...]

    @staticmethod
    def of(first: int, last: int, leaf: int) -> "Cluster":
        """The tree whose leaves have at most `leaf` ≥ 1 points."""
        if last - first < leaf:
            return Cluster(first, last, ())
        cut = (first + last) // 2
        return Cluster(first, last, (Cluster.of(first, cut, leaf), Cluster.of(cut + 1, last, leaf)))

    @property
    def span(self) -> slice:
        """The indices of its points."""
        return slice(self.first, self.last + 1)

    @property
    def size(self) -> int:
        """The number of its points."""
        return self.last + 1 - self.first

    def walk(self) -> Iterator["Cluster"]:
        """This cluster and all below it, each before its halves."""
        yield self
        for half in self.halves:
            yield from half.walk()


Pair = tuple[Cluster, Cluster]
Position = TypeVar("Position", float, arb)


def split_pairs(root: Cluster, places: Sequence[Position]) -> tuple[list[Pair], list[Pair]]:
    """The near and the far pairs of clusters, each with its left cluster first.

    Two points of different leaves lie in exactly one of these pairs, whatever the `places` are.
    Those are the positions of the points, and decide only which pairs count as far.
    """
    near, far = list[Pair](), list[Pair]()
    waiting = [(parent.halves[0], parent.halves[1]) for parent in root.walk() if parent.halves]
    while waiting:
        left, right = waiting.pop()
        a, b, c, d = (places[k] for k in (left.first, left.last, right.first, right.last))
        if (b - a) + (d - c) < SEPARATION * ((c - a) + (d - b)):
            far.append((left, right))
        elif left.halves and (b - a > d - c or not right.halves):
            waiting += [(half, right) for half in left.halves]
        elif right.halves:
            waiting += [(left, half) for half in right.halves]
        else:
            near.append((left, right))
    return near, far
