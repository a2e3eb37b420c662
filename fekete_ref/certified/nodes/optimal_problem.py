"""What the true Fekete points and the minimax nodes solve: the Gaussian on [−1, 1]."""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import mul

from flint import arb, arb_mat, fmpq

from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.functionals.block import block
from fekete_ref.certified.kernels.expansion import GaussianExpansion

ONE = fmpq(1)


@dataclass(frozen=True)
class OptimalProblem:
    """n nodes on [−1, 1] for the Gaussian with ε² = `gamma`, to `bits` bits."""

    minimax: bool
    n: int
    gamma: fmpq
    bits: int


def bumps(gamma: fmpq, nodes: Sequence[fmpq], places: Sequence[fmpq], order: int) -> list[arb_mat]:
    """K(x, z) and its derivatives in z up to `order`, with a row for each node x."""
    rate, xs, zs = arb(2 * gamma), [(arb(x),) for x in nodes], [(arb(z),) for z in places]
    rows = AtPlaces(xs)
    found = [block(GaussianExpansion(gamma), rows, rows if nodes == places else AtPlaces(zs))]
    pulls = [rate * (x - z) for (x,) in xs for (z,) in zs]
    for k in range(order):  # K′ = pull·K, so K⁽ᵏ⁺¹⁾ = pull·K⁽ᵏ⁾ − k·rate·K⁽ᵏ⁻¹⁾.
        entries = list(map(mul, pulls, found[k].entries()))
        found.append(arb_mat(len(xs), len(zs), entries) - k * rate * found[k - 1])
    return found
