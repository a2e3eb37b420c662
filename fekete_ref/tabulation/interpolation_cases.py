"""The cases of the suite `interpolation`, whose table is called `validation`.

Each input is the double nearest to a rational or to a certified node, on any machine.
"""

from collections.abc import Iterator

from flint import fmpq

from fekete_ref.api.points import points
from fekete_ref.certified.arithmetic.exact import exact, exact_text
from fekete_ref.certified.arithmetic.rounding import nearest_double
from fekete_ref.certified.kernels.places import Point
from fekete_ref.tabulation.records import Question

# Widths other than 1 tell ε from 1/ε and from ε².
_SERIES = (
    ("fekete", "1", (3, 5, 8, 10, 12, 15, 20, 30, 40)),
    ("fekete", "4", (3, 5, 8, 10, 15, 20, 25, 30, 40)),
    ("equispaced", "2", (3, 5, 10, 15, 20, 30, 40, 55, 70)),
    ("halton", "3", (3, 5, 10, 20, 40, 60, 80)),
    ("halton", "0.5", (3, 5, 10, 20, 40, 60, 80)),
)
# In 64ths. No point is a node or the mirror image of another, and one is near the boundary.
_AT = {
    1: ((-63,), (-37,), (3,), (27,), (57,)),
    2: ((-61, 59), (-37, -11), (3, 5), (27, -45), (57, 19)),
}


def _double(value: fmpq) -> fmpq:
    return exact(nearest_double(value))


def radical_inverse(index: int, base: int) -> fmpq:
    """The digits of `index` mirrored at the point: a coordinate of a Halton point."""
    places = range(index.bit_length())
    return sum((fmpq(index // base**k % base, base ** (k + 1)) for k in places), fmpq())


def _nodes(family: str, n: int, eps: str) -> list[Point]:
    if family == "halton":
        return [
            tuple(_double(2 * radical_inverse(k, base) - 1) for base in (2, 3))
            for k in range(1, n + 1)
        ]
    return [(exact(node.double),) for node in points(n, eps=eps, family=family)]


def _datum(x: Point) -> fmpq:
    """Smooth, without symmetry, and far from zero, so that relative errors mean something."""
    return _double((3 + x[0] - sum(x[1:], fmpq()) / 2) / (4 + sum(t * t for t in x)))


def validation_questions() -> Iterator[Question]:
    """A question for each n of each series, with its nodes, data and points spelled exactly."""
    for family, eps, sizes in _SERIES:
        for n in sizes:
            nodes = _nodes(family, n, eps)
            inputs = {
                "family": family,
                "eps": eps,
                "n": n,
                "nodes": [[exact_text(t) for t in x] for x in nodes],
                "data": [exact_text(_datum(x)) for x in nodes],
                "at": [[exact_text(fmpq(t, 64)) for t in x] for x in _AT[len(nodes[0])]],
            }
            name = f"validation/{family}/n={n}/eps={eps}"
            yield Question(name, "validation", inputs, group=name)
