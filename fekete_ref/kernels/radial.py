"""The radial kernels. In each, s is the distance after the axes are scaled by the width."""

from dataclasses import dataclass
from functools import cached_property

from flint import arb_series

from fekete_ref.kernels.base import BaseKernel
from fekete_ref.kernels.named import Enclosure, PerAxis, Radial, each_axis
from fekete_ref.kernels.pairs import Scalar

# Past this exponent the 30 bits to which flint takes exp of a wide ball are too few.
_LARGE_EXPONENT = 1024


def exp_minus(exponent: Enclosure) -> Enclosure:
    """exp(−exponent), which stays tight for a large exponent on a wide ball."""
    if isinstance(exponent, arb_series) and (head := exponent[0].mid()) > _LARGE_EXPONENT:
        return (head - exponent).exp() * (-head).exp()
    return (-exponent).exp()


@dataclass(frozen=True)
class Gaussian(Radial):
    """exp(−ε²r²), with one of `eps`, `lengthscale` (ε² = 1/(2L²)) and `gamma` (ε² = γ)."""

    eps: PerAxis = ()
    lengthscale: PerAxis = ()
    gamma: PerAxis = ()

    @cached_property
    def weights(self) -> list[Scalar]:
        from_lengths = [1 / (2 * length * length) for length in self.lengthscale]
        return [*self.gamma, *from_lengths, *(eps * eps for eps in self.eps)]

    def profile(self, square: Enclosure) -> Enclosure:
        return exp_minus(square)

    def along_axes(self, dimension: int) -> list[BaseKernel]:
        return [Gaussian(gamma=(gamma,)) for gamma in each_axis(self.weights, dimension)]
