"""The points of a symmetric problem in linear time, by marching. Nothing here is certified.

On [−b, b] their polynomial solves the Heine–Stieltjes equation

    w″ − 4cx·w′ + 4cn·w + λw/(b² − x²) = 0,

where λ = 0 if the ends are free. Unlike w, u = exp(−cx²)·w hardly grows from root to root, and

    u″ = (4c²x² − 4cn − 2c − λ/(b² − x²))·u.

Its Taylor series at one root reaches the next few.
"""

import math
from collections.abc import Iterator, Sequence

from flint import arb, arb_poly, fmpq

from fekete_ref.certified.arithmetic.precision import current_bits, precision
from fekete_ref.certified.arithmetic.reals import power_of_two, total
from fekete_ref.certified.nodes.certificate import EnergyProblem

# Budgets and rules of thumb. If one fails, the finder takes Newton steps instead.
_SECANT_STEPS, _NEWTON_STEPS = 30, 15
_SECANT_START = 2.0**-60  # The relative distance between the first two values of λ.
_ROUGH_BITS = 20  # A march to a free end must agree with the rough points to this.
_GUARD_BITS = 16  # For the rounding errors of a series, and for their sum along the march.
_STRIDE = 6  # Roots from one series. It then needs fewer terms for each, but they cost more.
_STRIDE_BITS = 5 * _STRIDE  # What such a series cancels: its terms grow to about exp(π) a root.
_CHECK_EVERY = 8  # Terms between two looks at whether a series has converged.


def _overshoot(n: int, field: arb, parameter: arb) -> arb:
    """The coefficient of degree n + 2 of the solution with n's parity, for b = 1 and 4c = `field`.

    The solution is a polynomial if this is 0.
    """
    w, rest = arb(1), arb(0)
    for j in range(n % 2, n + 1, 2):
        rest -= parameter * w
        w = (rest - field * (n - j) * w) / ((j + 1) * (j + 2))
    return w.mid()


def _parameter(problem: EnergyProblem, rough: Sequence[arb]) -> arb:
    """λ for pinned ends, by the secant method. Σ x_k·∂_k I gives the first value."""
    n, bits, field = problem.n, current_bits(), 4 * arb(problem.weight)
    new = (n * (n - 1) - 2 * field * total(x * x for x in rough)).mid()
    # The recurrence cancels more in a strong field.
    with precision(bits + _GUARD_BITS + int(math.sqrt(n * float(field * problem.b**2)))):
        field = 4 * arb(problem.weight) * problem.b**2
        old = (new + n * n * _SECANT_START).mid()
        before = _overshoot(n, field, old)
        for _ in range(_SECANT_STEPS):
            value = _overshoot(n, field, new)
            step = (value * (new - old) / (value - before)).mid()
            old, before, new = new, value, (new - step).mid()
            if not abs(step) > power_of_two(-bits) * n * n:
                break
    return new


class _Equation:
    """The equation of u, with a known λ."""

    def __init__(self, problem: EnergyProblem, parameter: arb) -> None:
        weight, self.wall, self.parameter = arb(problem.weight), arb(problem.b), parameter
        self.bend, self.level = 4 * weight * weight, (4 * problem.n + 2) * weight
        self.tolerance = power_of_two(_STRIDE_BITS - current_bits())
        # Their number is the budget of a series, whose terms fall faster than by halves.
        self.divisors = [arb(1) / ((k + 1) * (k + 2)) for k in range(current_bits())]

    def series(self, x: arb, value: arb, slope: arb, reach: arb) -> arb_poly:
        """The Taylor series at x of the solution with this value and slope, good up to `reach`."""
        twice, room = 2 * x, 1 / ((self.wall - x) * (self.wall + x))
        constant, linear = self.bend * x * x - self.level, self.bend * twice
        terms, small = [value, slope], self.tolerance * (abs(value) + abs(slope) * reach)
        previous = earlier = arb(0)  # The two coefficients before the current one,
        pole = earlier_pole = arb(0)  # and the last two of u/(b² − x²).
        for k, divisor in enumerate(self.divisors):
            current = terms[k]
            pole, earlier_pole = (current + twice * pole + earlier_pole) * room, pole
            field = constant * current + linear * previous + self.bend * earlier
            terms.append((field - self.parameter * pole) * divisor)
            previous, earlier = current, previous
            if k % _CHECK_EVERY == 0:
                size = (abs(terms[-2].mid()) + abs(terms[-1].mid()) * reach) * reach ** (k + 1)
                if size < small:
                    break
        return arb_poly(terms)


def _roots(u: arb_poly, guesses: Sequence[arb], bits: int) -> Iterator[arb]:
    """The root near each of the ascending positive guesses, by Newton's method."""
    # Each step triples the bits, since u″ vanishes with u.
    derivative, settled = u.derivative(), power_of_two(-(bits + _GUARD_BITS) // 3) * guesses[-1]
    for guess in guesses:
        root = guess.mid()
        for _ in range(_NEWTON_STEPS):
            step = u(root).mid() / derivative(root).mid()
            root = (root - step).mid()
            if abs(step) < settled:
                break
        yield root


def march(problem: EnergyProblem, rough: Sequence[fmpq], pinned: bool) -> list[fmpq] | None:
    """The points to about the working precision, from rough ones, or None if the march strays."""
    n, bits = problem.n, current_bits()
    with precision(bits + _GUARD_BITS + _STRIDE_BITS):
        right = [arb(x).mid() for x in rough[(n + 1) // 2 :]]
        equation = _Equation(problem, _parameter(problem, right) if pinned else arb(0))
        x, value, slope, found = arb(0), arb(1 - n % 2), arb(n % 2), list[arb]()
        for first in range(0, len(right), _STRIDE):
            steps = [guess - x for guess in right[first : first + _STRIDE]]
            u = equation.series(x, value, slope, steps[-1])
            found += [(x + root).mid() for root in _roots(u, steps, bits)]
            # The equation is linear, so the slope at a root can be taken as 1.
            x, value, slope = found[-1], arb(0), arb(1)
        # Every error ends up in the last root, and the true one is known if the ends are pinned.
        allowed = power_of_two(-(bits if pinned else _ROUGH_BITS)) * right[-1]
        if not abs(x - rough[-1]) < allowed:
            return None
    half = [x.fmpq() for x in found[:-1]] + [problem.b if pinned else x.fmpq()]
    return [-x for x in reversed(half)] + [fmpq(0)] * (n % 2) + half
