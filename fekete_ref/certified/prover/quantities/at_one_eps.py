"""Our own quantities at one exact eps: the prover's way in to the nodes and their curves."""

from collections.abc import Callable
from dataclasses import replace

from flint import arb, arb_poly, fmpq

from fekete_ref.certified.arithmetic.precision import bits_for, refine
from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.arithmetic.rounding import to_ball
from fekete_ref.certified.kernels.expansion import GaussianExpansion
from fekete_ref.certified.nodes.energy import energy
from fekete_ref.certified.nodes.families import Fekete
from fekete_ref.certified.nodes.on_interval import IntervalNodes
from fekete_ref.certified.quantities.curves.curve import Curve, nodes_with_guard
from fekete_ref.certified.quantities.curves.routes import lebesgue_curve, power_curve
from fekete_ref.certified.suprema.line import Branch
from fekete_ref.progress import check_time

_ENERGY_GUARD_BITS = 32


def fekete_axis(n: int, eps: fmpq) -> IntervalNodes:
    """The n approximate Fekete points of [−1, 1]."""
    return IntervalNodes(n, fmpq(-1), fmpq(1), GaussianExpansion(eps**2), Fekete())


def _interruptible(branch: Branch) -> Branch:
    def value(x: fmpq) -> Real:
        check_time()
        return branch.value(x)

    def model(centre: arb, radius: arb, size: arb, tolerance: arb) -> arb_poly:
        check_time()
        return branch.model(centre, radius, size, tolerance)

    return replace(branch, value=value, model=model)


def _supremum(curve: Curve) -> Real:
    timed = replace(curve, branches=lambda: list(map(_interruptible, curve.branches())))
    return timed.maximum().value


def _energy(axis: IntervalNodes) -> Real:
    with nodes_with_guard(axis, _ENERGY_GUARD_BITS) as nodes:
        return energy(nodes.points, axis.gaussian.weight())


QUANTITIES: dict[str, Callable[[IntervalNodes], Real]] = {
    "power_max": lambda axis: _supremum(power_curve(axis)),
    "lebesgue": lambda axis: _supremum(lebesgue_curve(axis, "basis")),
    "lebesgue_polynomial": lambda axis: _supremum(lebesgue_curve(axis, "polynomial")),
    "energy": _energy,
}


def to_digits(kind: str, n: int, eps: fmpq, digits: int) -> Ball:
    """One of QUANTITIES, as the public functions give it."""
    axis, scale = fekete_axis(n, eps), fmpq(1) if kind == "energy" else None  # It may be 0.
    return refine(lambda: to_ball(QUANTITIES[kind](axis), digits, scale), bits_for(digits))
