"""The smooth radial kernels. In each, s is the distance after the axes are scaled by the width."""

from dataclasses import dataclass
from functools import cached_property

from flint import arb

from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.named import PerAxis, Radial, each_axis
from fekete_ref.certified.kernels.scalars import Inexact, Scalar, exp_minus, positive, reciprocal
from fekete_ref.errors import InputError


@dataclass(frozen=True)
class Gaussian(Radial):
    """exp(−ε²r²), with one of `eps`, `lengthscale` (ε² = 1/(2L²)) and `gamma` (ε² = γ)."""

    eps: PerAxis = ()
    lengthscale: PerAxis = ()
    gamma: PerAxis = ()

    def __post_init__(self) -> None:
        if sum(map(bool, (self.eps, self.lengthscale, self.gamma))) != 1:
            raise InputError("gaussian takes exactly one of eps, lengthscale and gamma")

    @cached_property
    def weights(self) -> list[Scalar]:
        from_lengths = [reciprocal(2 * length * length) for length in self.lengthscale]
        return [*self.gamma, *from_lengths, *(eps * eps for eps in self.eps)]

    def profile(self, square: Inexact) -> Inexact:
        # This is the innermost loop of most large jobs, so a ball saves a call.
        return (-square).exp() if type(square) is arb else exp_minus(square)

    def along_axes(self, dimension: int) -> list[KernelFunction]:
        return [Gaussian(gamma=(gamma,)) for gamma in each_axis(self.weights, dimension)]


@dataclass(frozen=True)
class RationalQuadratic(Radial):
    """(1 + s²/(2α))^(−α), with s = r/lengthscale."""

    alpha: Scalar
    lengthscale: PerAxis

    @cached_property
    def _rate(self) -> Scalar:
        return reciprocal(2 * self.alpha)

    def profile(self, square: Inexact) -> Inexact:
        return exp_minus(positive(square * self._rate + 1).log() * self.alpha)


@dataclass(frozen=True)
class InverseQuadratic(Radial):
    """1/(1 + s²), with s = eps·r."""

    eps: PerAxis

    def profile(self, square: Inexact) -> Scalar:
        return reciprocal(1 + square)


@dataclass(frozen=True)
class InverseMultiquadric(Radial):
    """1/√(1 + s²), with s = eps·r."""

    eps: PerAxis

    def profile(self, square: Inexact) -> Inexact:
        return positive(1 + square).rsqrt()


@dataclass(frozen=True)
class Multiquadric(Radial):
    """−√(1 + s²), with s = eps·r. It needs a constant tail."""

    eps: PerAxis
    least_degree = 0

    def profile(self, square: Inexact) -> Inexact:
        return -positive(1 + square).sqrt()
