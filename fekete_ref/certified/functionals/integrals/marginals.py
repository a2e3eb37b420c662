"""What a functional does along one axis."""

from dataclasses import dataclass
from math import comb, perm, prod
from typing import NamedTuple

from flint import fmpq

from fekete_ref.certified.arithmetic.powers import whole_power
from fekete_ref.certified.arithmetic.reals import Real


class Signed(NamedTuple):
    """A coordinate, and the sign with which the value there counts."""

    sign: int
    place: Real


@dataclass(frozen=True)
class Marginal:
    """f ↦ Σ sign·E f_order(place + √variance·Z), for a standard normal Z.

    f_1 is a primitive of f, f_0 is f, and f_−j is its jth derivative.
    """

    ends: tuple[Signed, ...]
    order: int
    variance: fmpq

    @staticmethod
    def over(low: fmpq, high: fmpq) -> "Marginal":
        """The integral."""
        return Marginal((Signed(1, high), Signed(-1, low)), 1, fmpq(0))

    @staticmethod
    def normal(mean: fmpq, sd: fmpq) -> "Marginal":
        """The expectation."""
        return Marginal((Signed(1, mean),), 0, sd * sd)

    @staticmethod
    def at(place: Real, derivative: int) -> "Marginal":
        """The derivative of this order."""
        return Marginal((Signed(1, place),), -derivative, fmpq(0))

    def moment(self, power: int, origin: fmpq | int = 0) -> Real:
        """The functional of (x − origin)^power. It is exact at exact places."""
        if (degree := power + self.order) < 0:
            return fmpq(0)
        factor = fmpq(1, degree) if self.order == 1 else fmpq(perm(power, -self.order))
        means = (self._power_mean(place - origin, degree) * sign for sign, place in self.ends)
        return sum(means, fmpq(0)) * factor

    def _power_mean(self, mean: Real, degree: int) -> Real:
        """E (mean + √variance·Z)^degree."""

        def term(even: int) -> Real:
            of_noise = self.variance ** (even // 2) * prod(range(1, even, 2)) * comb(degree, even)
            return of_noise * whole_power(mean, degree - even) if even < degree else of_noise

        return sum(map(term, range(0, degree + 1 if self.variance else 1, 2)), fmpq(0))


def differences(first: Marginal, second: Marginal) -> Marginal:
    """The functional of k that is `first` in x and `second` in y of k(x − y)."""
    flip = -1 if second.order % 2 else 1
    ends = (Signed(s * t * flip, x - y) for s, x in first.ends for t, y in second.ends)
    return Marginal(tuple(ends), first.order + second.order, first.variance + second.variance)
