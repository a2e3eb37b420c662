"""A periodic kernel's phase is rounded before its sine is taken, which adds to its error."""

from collections.abc import Sequence
from dataclasses import replace
from operator import mul, truediv
from typing import cast

from flint import fmpq

from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.kernels.anisotropy import Mapped
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.combinations import Combination, Constant
from fekete_ref.certified.kernels.named import each_axis
from fekete_ref.certified.kernels.nonradial import Cosine, Periodic
from fekete_ref.certified.kernels.projected import Projected
from fekete_ref.certified.kernels.with_constants import WithConstants
from fekete_ref.certified.kernels.wrapper import innermost

# A periodic kernel's slope is at most this over period·lengthscale: 2π/√e, rounded up.
_PERIODIC_SLOPE = 4
_COSINE_SLOPE = 7  # The cosine's is at most this over the period: 2π, rounded up.


def with_phase_errors(kernel: KernelFunction, spans: Sequence[Real]) -> KernelFunction:
    """The kernel with a number for each periodic part, which also counts its rounded phase."""
    if isinstance(kernel, Combination):
        return replace(kernel, parts=tuple(with_phase_errors(k, spans) for k in kernel.parts))
    if isinstance(kernel, WithConstants):
        return with_phase_errors(kernel.in_balls(), spans)
    if not isinstance(innermost(kernel), Periodic | Cosine):
        return kernel
    if isinstance(kernel, Projected):
        return with_phase_errors(kernel.kernel, kernel.own(spans))
    if isinstance(kernel, Mapped):
        rows = cast(Sequence[Sequence[Real]], kernel.matrix())
        images = [sum(map(mul, map(abs, row), spans), fmpq(0)) for row in rows]
        return with_phase_errors(kernel.kernel, images)
    if isinstance(kernel, Cosine):
        cycles = map(truediv, spans, each_axis(kernel.period, len(spans)))
        return Constant(1 + _COSINE_SLOPE * sum(cycles, fmpq(0)))
    assert isinstance(kernel, Periodic), "no other wrapper takes it"
    periods, lengths = (
        each_axis(given, len(spans)) for given in (kernel.period, kernel.lengthscale)
    )
    turns = (s / (p * length) for s, p, length in zip(spans, periods, lengths, strict=True))
    return Constant(1 + _PERIODIC_SLOPE * sum(turns, fmpq(0)))
