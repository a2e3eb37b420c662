"""Our own quantities for all eps of an interval at once: docs/rules.md, "Our own quantities"."""

from collections.abc import Callable
from functools import lru_cache
from typing import cast

from flint import arb, fmpq

from fekete_ref.certified.arithmetic.precision import Imprecise, precision
from fekete_ref.certified.arithmetic.reals import largest, product, total, zero_plus_minus
from fekete_ref.certified.nodes.certificate import EnergyProblem, certify
from fekete_ref.certified.nodes.on_interval import EnclosedNodes
from fekete_ref.certified.prover.quantities.at_one_eps import fekete_axis
from fekete_ref.certified.quantities.curves.lebesgue import Lagrange

_BITS = 128
_PIECES_PER_NODE = 8


def over_interval(kind: str, n: int, low: fmpq, high: fmpq, value: Callable[[fmpq], arb]) -> arb:
    """Encloses the quantity on [low, high], from its `value` at the ends or at the middle."""
    if kind == "energy":  # The least of functions that all grow with eps.
        return value(low).union(value(high))
    if n == 1 and kind != "power_max":
        return arb(1)
    try:
        factor, shift = _perturbation(kind, n, low, high)
    except Imprecise:
        return arb.nan()
    return factor * (value((low + high) / 2) + shift)


@lru_cache(maxsize=1024)
def _perturbation(kind: str, n: int, low: fmpq, high: fmpq) -> tuple[arb, arb]:
    """NamedBalls for a and b, with which the quantity is a·(its value at the middle + b)."""
    middle, ends = (low + high) / 2, (fmpq(-1), fmpq(1))
    with precision(_BITS + 4 * n):
        nodes = moved = fekete_axis(n, middle).locate()
        weights = arb(low**2).union(high**2)
        if n > 1:
            guess = [x if isinstance(x, fmpq) else x.mid().fmpq() for x in nodes.points]
            moved = certify(EnergyProblem(n, *ends, weights), guess)
        if kind == "power_max":
            return _of_power(nodes, moved, middle, (high - low) / 2)
        weight, change = (
            (middle**2, weights - middle**2) if kind == "lebesgue" else (fmpq(0), arb(0))
        )
        lagrange = Lagrange(nodes, fmpq(0), weight)
        # `cardinals` turns its point into a ball, so it takes one as well.
        defect = largest(
            total(
                abs(u - int(j == k)).abs_upper()
                for k, u in enumerate(lagrange.cardinals(cast(fmpq, x)))
            )
            for j, x in enumerate(moved.points)
        )
        if not defect < 1:
            raise Imprecise("the nodes move too far")
        return zero_plus_minus(change).exp() / (1 + zero_plus_minus(defect)), arb(0)


def _of_power(nodes: EnclosedNodes, moved: EnclosedNodes, eps: fmpq, step: fmpq) -> tuple[arb, arb]:
    points, n, root = nodes.balls(), len(nodes.points), arb(2).sqrt()
    radii = [(x - y).abs_upper() for x, y in zip(points, moved.balls(), strict=True)]
    spread = product(1 + root * (2 * step + (eps + step) * r) for r in radii)
    # By how much the polynomial with these zeros changes, on each piece of the interval.
    count, changes = _PIECES_PER_NODE * n, []
    for j in range(count):
        distances = [abs(x - fmpq(2 * j + 1 - count, count)) + fmpq(1, count) for x in points]
        changes.append(product(map(arb.__add__, distances, radii)) - product(distances))
    shift = largest(changes) * (root * eps) ** n / arb.fac_ui(n).sqrt()
    factor = (spread * (1 + step / eps) ** n).union((1 - step / eps) ** n / spread)
    return factor, zero_plus_minus(shift)
