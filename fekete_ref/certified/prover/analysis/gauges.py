"""Gauges: tᵃ·Lᵇ·exp(Σ cⱼmⱼ) for a small t > 0, where L = −log t and each mⱼ is a gauge.

A proof rests only on `Near.span`. The order of gauges decides where expansions are cut.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cmp_to_key

from flint import arb, fmpq

from fekete_ref.certified.arithmetic.precision import Imprecise
from fekete_ref.certified.formulas.functions import FUNCTIONS, power
from fekete_ref.certified.formulas.intervals import Interval
from fekete_ref.certified.prover.algebra.forms import Form
from fekete_ref.certified.prover.goal import Goal

Exponent = int | Fraction  # These hash much faster than fmpq.


def as_fmpq(value: Exponent) -> fmpq:
    """The same number."""
    return fmpq(value.numerator, value.denominator)


@dataclass(frozen=True)
class Gauge:
    """tᵃ·Lᵇ·exp(Σ cⱼmⱼ), with the pairs (mⱼ, cⱼ) in `growth`. It is positive."""

    a: Exponent = 0
    b: Exponent = 0
    growth: frozenset[tuple["Gauge", Form]] = frozenset()

    def __mul__(self, other: "Gauge") -> "Gauge":
        growth = dict(self.growth)
        for gauge, c in other.growth:
            growth[gauge] = growth.get(gauge, Form()) + c
        kept = frozenset(pair for pair in growth.items() if pair[1].terms)
        return Gauge(self.a + other.a, self.b + other.b, kept)

    def __pow__(self, q: Exponent) -> "Gauge":
        growth = frozenset((gauge, c.scaled(as_fmpq(q))) for gauge, c in self.growth if q)
        return Gauge(self.a * q, self.b * q, growth)

    def __truediv__(self, other: "Gauge") -> "Gauge":
        return self * other**-1

    def logarithm(self) -> dict["Gauge", Form]:
        """The terms of its logarithm, all but b·log L."""
        terms = dict(self.growth)
        terms[LOG] = terms.get(LOG, Form()) - Form.constant(as_fmpq(self.a))
        return {gauge: c for gauge, c in terms.items() if c.terms}


UNIT, LOG = Gauge(), Gauge(b=1)
ZERO = Interval.point(fmpq(0))


class Near:
    """The numbers 0 < t ≤ `reach`, with the other variables in the box of a goal."""

    def __init__(self, goal: Goal, reach: fmpq) -> None:
        self.goal, self.reach = goal, reach
        self._spans: dict[Gauge, Interval] = {UNIT: Interval.point(fmpq(1))}

    def values(self, c: Form | Interval) -> Interval:
        """Encloses a coefficient."""
        if isinstance(c, Interval):
            return c
        return self.goal.values(c.formula) if (q := c.rational()) is None else Interval.point(q)

    def descending(self, gauges: Iterable[Gauge]) -> list[Gauge]:
        """The gauges, with those first that are largest as t tends to 0."""
        return sorted(gauges, key=cmp_to_key(self._compared))

    def _compared(self, m: Gauge, n: Gauge) -> int:
        return 1 if self.is_below(m, n) else -1

    def is_below(self, m: Gauge, n: Gauge) -> bool:
        """Whether m/n seems to tend to 0."""
        if m.growth == n.growth:
            return (m.a, n.b) > (n.a, m.b)
        terms = (m / n).logarithm()
        return bool(terms) and bool(self.values(terms[self.descending(terms)[0]]).high <= 0)

    def span(self, m: Gauge) -> Interval:
        """Encloses the values of a gauge."""
        if m not in self._spans:
            self._spans[m] = self._of_exponential(m) if m.growth else self._of_powers(m)
        return self._spans[m]

    def least_log(self) -> arb:
        """The value of L at the reach, which must be at least 1."""
        least = -arb(self.reach).log()
        if not least >= 1:
            raise Imprecise("the end is too far away")
        return least

    def _of_powers(self, m: Gauge) -> Interval:
        if (m.a, -m.b) < (0, 0):
            return self.span(m**-1).reciprocal()
        a, b = as_fmpq(m.a), as_fmpq(m.b)
        if b == 0:
            return power(Interval(fmpq(0), self.reach), Interval.point(a))
        # exp(−aL)·Lᵇ rises up to L = b/a, and falls from there.
        peak = self.least_log().max(arb(b / a if a else 0))
        return Interval(fmpq(0), (peak.log() * b - peak * a).exp())

    def _of_exponential(self, m: Gauge) -> Interval:
        terms = {gauge: self.values(c) for gauge, c in m.logarithm().items()}
        if m.b and self.least_log() >= 1:  # Then 0 ≤ log L ≤ L/2.
            terms[LOG] = terms.get(LOG, ZERO) + Interval.hull(fmpq(0), as_fmpq(m.b) / 2)
        lead = self.descending([*terms, UNIT])[0]
        return FUNCTIONS["exp"].on_interval(self.span(lead) * self.ratio(terms, lead))

    def ratio(self, terms: "Terms", lead: Gauge) -> Interval:
        """Encloses Σ c·m over a gauge."""
        return sum((self.values(c) * self.span(m / lead) for m, c in terms.items()), ZERO)


Terms = Mapping[Gauge, Form | Interval]
