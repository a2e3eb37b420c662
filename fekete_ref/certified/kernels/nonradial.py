"""The named kernels that are no functions of a distance. Their Gram matrices can be singular."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial, reduce
from itertools import repeat
from operator import add, mul

from flint import fmpq

from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.kernels.named import Named, PerAxis, each_axis
from fekete_ref.certified.kernels.pairs import Pairs
from fekete_ref.certified.kernels.places import moved
from fekete_ref.certified.kernels.scalars import Scalar, exp_minus, inexact, reciprocal


@dataclass(frozen=True)
class Periodic(Named):
    """The product over the axes of exp(−2 sin²(π(x − y)/period)/lengthscale²)."""

    period: PerAxis
    lengthscale: PerAxis
    stationary = True

    def _turns(self, pairs: Pairs) -> list[list[Scalar]]:
        """For each axis, the offsets in periods. Exact ones lose their whole part."""
        rates = each_axis([pairs.prepared(reciprocal(p)) for p in self.period], len(pairs.x))
        turns = (
            [gap * rate for gap in gaps] for rate, gaps in zip(rates, pairs.offsets, strict=True)
        )
        return [[t - t.floor() if isinstance(t, fmpq) else t for t in row] for row in turns]

    def row(self, pairs: Pairs) -> list[Scalar]:
        weights = each_axis([2 * reciprocal(x * x) for x in self.lengthscale], len(pairs.x))
        terms: list[Iterable[Scalar]] = []
        for turns, weight in zip(self._turns(pairs), weights, strict=True):
            sines = [inexact(t).sin_pi() for t in turns]
            terms.append(map(mul, map(mul, sines, sines), repeat(inexact(weight))))
        return [exp_minus(inexact(exponent)) for exponent in reduce(partial(map, add), terms)]

    def pattern(self, pairs: Pairs) -> list[Real]:
        # It is definite on the torus, so only whole periods make two nodes the same.
        by_pair = zip(*self._turns(pairs), strict=True)
        return [fmpq(int(all(t == 0 for t in turns))) for turns in by_pair]


@dataclass(frozen=True)
class Dot(Named):
    """offset + x·y, with offset ≥ 0."""

    offset: Scalar = field(metadata={"or_zero": True})

    def row(self, pairs: Pairs) -> list[Scalar]:
        x = moved(pairs.x, pairs.x_step)
        return [sum(map(mul, x, moved(y, pairs.y_step)), self.offset) for y in pairs.ys]
