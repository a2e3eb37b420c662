"""The named kernels that are no functions of a distance. Their Gram matrices can be singular."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial, reduce
from itertools import repeat
from operator import add, mul
from typing import cast

from flint import arb, fmpq

from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.kernels.named import Named, PerAxis, each_axis
from fekete_ref.certified.kernels.pairs import Pairs
from fekete_ref.certified.kernels.places import moved
from fekete_ref.certified.kernels.scalars import Scalar, all_zero, exp_minus, inexact, reciprocal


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
        return [all_zero(list(map(_off_whole, turns))) for turns in by_pair]


def _off_whole(turns: Scalar) -> Real:
    """It is 0 just for whole turns. Exact ones have lost their whole part."""
    return turns if isinstance(turns, fmpq) else cast(arb, turns).sin_pi()


# 2 cos(2πt) at the t = p/q in [0, ½] where both are rational. Niven showed that these are all.
_RATIONAL_COSINES = {(0, 1): 2, (1, 6): 1, (1, 4): 0, (1, 3): -1, (1, 2): -2}


@dataclass(frozen=True)
class Cosine(Named):
    """cos(2π Σ (x_i − y_i)/period_i). Its rank is 2."""

    period: PerAxis
    stationary = True
    largest_rank = 2.0

    def row(self, pairs: Pairs) -> list[Scalar]:
        rates = each_axis([pairs.prepared(reciprocal(p)) for p in self.period], len(pairs.x))
        by_pair = zip(*pairs.offsets, strict=True)
        return [_cosine(reduce(add, map(mul, offsets, rates))) for offsets in by_pair]


def _cosine(turns: Scalar) -> Scalar:
    """cos(2π·turns), which is exact where it can be."""
    if isinstance(turns, fmpq):
        turns = abs(turns - (turns + fmpq(1, 2)).floor())
        if (twice := _RATIONAL_COSINES.get((int(turns.p), int(turns.q)))) is not None:
            return fmpq(twice, 2)
    return inexact(2 * turns).cos_pi()


@dataclass(frozen=True)
class Dot(Named):
    """offset + x·y, with offset ≥ 0."""

    offset: Scalar = field(metadata={"or_zero": True})

    def row(self, pairs: Pairs) -> list[Scalar]:
        x = moved(pairs.x, pairs.x_step)
        return [sum(map(mul, x, moved(y, pairs.y_step)), self.offset) for y in pairs.ys]

    def pattern(self, pairs: Pairs) -> list[Real]:
        # Every positive offset gives the same null space.
        return (self if isinstance(self.offset, fmpq) else Dot(fmpq(1))).values(pairs)
