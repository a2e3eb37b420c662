"""The errors of a list of nodes, bounded closely enough to tell each from a tolerance."""

from collections.abc import Sequence

from flint import fmpq

from fekete_ref.certified.arithmetic.precision import Imprecise, bits_for, refine
from fekete_ref.certified.arithmetic.reals import bounds
from fekete_ref.certified.nodes.on_interval import IntervalNodes


def node_errors(
    axis: IntervalNodes, ascending: Sequence[fmpq], rtol: fmpq, digits: int
) -> list[tuple[fmpq, bool]]:
    """For each node an upper bound of its error, and whether the error itself is within `rtol`.

    Both are relative to the interval's largest |x|.
    """
    scale = max(abs(axis.a), abs(axis.b))

    def attempt() -> list[tuple[fmpq, bool]]:
        errors = []
        for x, node in zip(ascending, axis.locate().points, strict=True):
            low, high = bounds(node)
            least, most = max(low - x, x - high) / scale, max(x - low, high - x) / scale
            if least <= rtol < most:
                raise Imprecise("a node's error cannot be told from the tolerance")
            errors.append((most, most <= rtol))
        return errors

    return refine(attempt, bits_for(digits))
