"""Expansions Σ c·m of a formula in gauges m, which hold exactly for all 0 < t ≤ δ.

A coefficient c is a form, or else an interval that holds it for every t: that is a remainder.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache

from flint import arb, fmpq

from fekete_ref.certified.arithmetic.powers import whole_power
from fekete_ref.certified.arithmetic.precision import Imprecise
from fekete_ref.certified.formulas.formula import Formula, call, number
from fekete_ref.certified.formulas.intervals import Interval
from fekete_ref.certified.prover.algebra.forms import ONE, Form, NoForm
from fekete_ref.certified.prover.algebra.identities import derivative, form_of
from fekete_ref.certified.prover.analysis import jets
from fekete_ref.certified.prover.analysis.gauges import (
    LOG,
    UNIT,
    ZERO,
    Exponent,
    Gauge,
    Near,
    Terms,
    as_fmpq,
)
from fekete_ref.progress import check_time

Coefficient = Form | Interval
Z = Formula("variable", name="z")
_ROOT_OF_LOG = 8  # For L ≥ 1, log L lies between 0 and 3·L^(1/8).


class Expander(Near):
    """Arithmetic on expansions of at most `length` terms and a remainder, the largest first."""

    length = 6

    def collected(self, pairs: Iterable[tuple[Gauge, Coefficient]]) -> Terms:
        """The sum of the terms."""
        check_time()
        sums: dict[Gauge, Coefficient] = {}
        for m, c in pairs:
            if (d := sums.get(m)) is not None:
                exact = isinstance(c, Form) and isinstance(d, Form)
                c = c + d if exact else self.values(c) + self.values(d)  # type: ignore[operator]
            sums[m] = c
        order = self.descending(m for m, c in sums.items() if c not in (Form(), ZERO))
        terms = {m: sums[m] for m in order[: self.length]}
        if rest := {m: sums[m] for m in order[self.length :]}:
            terms[order[self.length]] = self.ratio(rest, order[self.length])
        return terms

    def plus(self, u: Terms, v: Terms) -> Terms:
        """u + v."""
        return self.collected([*u.items(), *v.items()])

    def times(self, u: Terms, v: Terms) -> Terms:
        """u·v."""
        return self.collected(
            (
                m * n,
                c * d
                if isinstance(c, Form) and isinstance(d, Form)
                else self.values(c) * self.values(d),
            )
            for m, c in u.items()
            for n, d in v.items()
        )

    def polynomial(self, coefficients: Sequence[Coefficient], u: Terms) -> Terms:
        """Σ c_k·uᵏ."""
        result: Terms = {}
        for c in reversed(coefficients):
            result = self.plus(self.times(result, u), {UNIT: c})
        return result

    def sign(self, u: Terms) -> int:
        """1 or −1 if u is proved to be positive or negative, and otherwise 0."""
        values = self.ratio(u, next(iter(u), UNIT))
        return 1 if values.low > 0 else -1 if values.high < 0 else 0

    def taylor(self, f: Formula, u: Terms) -> Terms:
        """f(u) for a formula in z, about the constant term of u, with Lagrange's remainder."""
        centre, step = u.get(UNIT, Form()), {m: c for m, c in u.items() if m != UNIT}
        at, moves, order = self.values(centre), self.ratio(step, UNIT), self.length if step else 1
        between = at + Interval.hull(fmpq(0), moves.low, moves.high)
        if not between.is_bounded():
            raise Imprecise("an argument is not bounded")
        remainder = jets.along(f, {"z": between.ball()}, {"z": arb(1)}, order)[order]
        enclosed = jets.along(f, {"z": at.ball()}, {"z": arb(1)}, order)[:order]
        terms: list[Coefficient] = [*map(Interval.point, [*enclosed, remainder])]
        with suppress(NoForm):
            for k in range(order) if isinstance(centre, Form) else ():
                terms[k] = _exact_term(f, k, centre)
        return self.polynomial(terms, step)

    def power(self, u: Terms, q: Exponent) -> Terms:
        """u^q. Unless q is a natural number, the leading gauge m is taken out: m^q·(u/m)^q."""
        if q == 0:
            return {UNIT: ONE}
        if q > 0 and q.denominator == 1:
            return whole_power(u, int(q), self.times)
        lead = next(iter(u), UNIT)
        rest = self.taylor(Z ** number(as_fmpq(q)), {m / lead: c for m, c in u.items()})
        return {m * lead**q: c for m, c in rest.items()}

    def log(self, u: Terms) -> Terms:
        """log u = log m + log(u/m), for the leading gauge m."""
        lead = next(iter(u), UNIT)
        if lead != UNIT:
            self.least_log()  # L enters here, and a gauge must be positive.
        terms = [
            *lead.logarithm().items(),
            *self.taylor(call("log", Z), {m / lead: c for m, c in u.items()}).items(),
        ]
        if lead.b:
            root = Gauge(b=Fraction(1, _ROOT_OF_LOG))
            terms.append((root, Interval.hull(fmpq(0), 3 * as_fmpq(lead.b))))
        return self.collected(terms)

    def exp(self, u: Terms) -> Terms:
        """The large terms of u, which must be exact, become a gauge."""
        large = {m: c for m, c in u.items() if isinstance(c, Form) and self.is_below(UNIT, m)}
        rest = self.taylor(call("exp", Z), {m: c for m, c in u.items() if m not in large})
        q = large.get(LOG, Form()).terms.get((), fmpq(0))  # exp(qL) is a power of t.
        factor = Gauge(-Fraction(int(q.p), int(q.q)), 0, frozenset([(LOG, Form.constant(-q))]))
        factor *= Gauge(growth=frozenset(large.items()))
        return {m * factor: c for m, c in rest.items()}


@lru_cache(maxsize=4096)
def _exact_term(f: Formula, order: int, centre: Form) -> Form:
    form = form_of(f)
    for k in range(1, order + 1):
        form = derivative(form, "z").scaled(fmpq(1, k))
    return form_of(form.formula.with_formulas({"z": centre.formula}))
