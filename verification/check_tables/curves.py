"""Functions on [−1, 1] as polynomials with an error: §3. Each bound uses |tᵏ| ≤ 1."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, zip_longest
from operator import mul

from .arithmetic import NEGLIGIBLE, Ball, ball, exp, from_squared_units
from .verdicts import Undecided

MOST_TERMS = 2_000
LEFT, RIGHT = -1, 1


@dataclass(frozen=True)
class Curve:
    """A function that is within `error` of Σ terms[k]·tᵏ on [−1, 1]. All are in units."""

    terms: list[int]
    error: int

    def size(self) -> int:
        """An upper bound of the function's absolute value."""
        return sum(map(abs, self.terms)) + self.error

    def upper_bound(self) -> int:
        """An upper bound of the function itself."""
        return self.terms[0] + sum(map(abs, self.terms[1:])) + self.error

    def trimmed(self, tolerance: int) -> "Curve":
        """The same function, with last terms that sum to at most `tolerance` moved to the error."""
        terms = list(self.terms)
        dropped = 0
        while len(terms) > 1 and dropped + abs(terms[-1]) <= tolerance:
            dropped += abs(terms.pop())
        return Curve(terms, self.error + dropped)

    def half(self, side: int) -> "Curve":
        """t ↦ f((t + side)/2): the function on the LEFT or the RIGHT half of the interval.

        With q(s) = 2^degree·p(side·s/2), that is q(side·t + 1)/2^degree. Only the last division
        rounds, by less than a unit in each term.
        """
        degree = len(self.terms) - 1
        q = [(c * side**k) << (degree - k) for k, c in enumerate(self.terms)]
        terms = [(c * side**k) >> degree for k, c in enumerate(_shifted_by_one(q))]
        return Curve(terms, self.error + len(terms))


def _shifted_by_one(terms: list[int]) -> list[int]:
    """The coefficients of q(s + 1), which are the remainders of dividing q by s − 1 repeatedly."""
    quotient = terms[::-1]
    remainders = []
    while quotient:
        quotient = list(accumulate(quotient))  # Horner's rule at 1 is a running sum.
        remainders.append(quotient.pop())
    return remainders


def polynomial(*terms: Ball) -> Curve:
    """The polynomial with these coefficients, from the constant one on."""
    return Curve([c.mid for c in terms], sum(c.rad for c in terms))


def _rounded(terms: list[int], error: int) -> Curve:
    """The curve whose terms and error are given in squared units. Each term loses under a unit."""
    error = from_squared_units(0, error).rad + len(terms)
    curve = Curve([c >> Ball.bits for c in terms], error)
    return curve.trimmed(error // NEGLIGIBLE)


def combination(weights: Sequence[Ball], curves: Sequence[Curve]) -> Curve:
    """Σ weights[j]·curves[j]. Each product has the error of a product of balls."""
    error = 0
    for weight, f in zip(weights, curves, strict=True):
        error += abs(weight.mid) * f.error + weight.rad * f.size()
    mids = [weight.mid for weight in weights]
    terms_by_degree = zip_longest(*(f.terms for f in curves), fillvalue=0)
    return _rounded([sum(map(mul, mids, terms)) for terms in terms_by_degree], error)


def times(f: Curve, g: Curve) -> Curve:
    """f·g. Term k is the sum of f.terms[i]·g.terms[k − i]."""
    g_degree = len(g.terms) - 1
    g_backwards = g.terms[::-1]
    terms = []
    for k in range(len(f.terms) + g_degree):
        rising = f.terms[max(0, k - g_degree) :]
        falling = g_backwards[max(0, g_degree - k) :]
        terms.append(sum(map(mul, rising, falling)))
    return _rounded(terms, f.size() * g.error + g.size() * f.error)


def with_roots(roots: Iterable[Ball]) -> Curve:
    """∏ (t − root)."""
    result = polynomial(ball(1))
    for root in roots:
        result = times(result, polynomial(-root, ball(1)))
    return result


def gaussian(constant: Ball, slope: Ball, gamma: Fraction) -> Curve:
    """exp(constant + slope·t − γt²), for γ ≥ 0, by its Taylor series.

    Lemma: the coefficients obey k·c_k = slope·c_(k−1) − 2γ·c_(k−2). Once k ≥ 2(|slope| + 2γ),
    c_k and all that follow sum to at most twice the larger of |c_(k−1)| and |c_(k−2)|.
    """
    shrinking_from = 2 * (abs(slope) + 2 * gamma).ends().high
    if shrinking_from < MOST_TERMS:
        before_last, last = Ball(0), exp(constant)
        terms = [last]
        for k in range(1, MOST_TERMS):
            larger = max(before_last.size(), last.size())
            if larger <= NEGLIGIBLE and k >= shrinking_from:
                head = polynomial(*terms)
                return Curve(head.terms, head.error + 2 * larger)
            before_last, last = last, (last * slope - before_last * (2 * gamma)) / k
            terms.append(last)
    raise Undecided(f"a Gaussian needs more than {MOST_TERMS} terms")
