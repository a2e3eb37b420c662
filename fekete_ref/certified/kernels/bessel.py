"""The Matérn kernel of any order ν, as a function of z = t².

With f_μ(z) = t^μ K_μ(t), the kernel is f_ν/f_ν(0), and f_μ′ = −f_(μ−1)/2. Every f_μ is positive,
so each decreases, and its values at the exact ends of a ball enclose it.
"""

from functools import lru_cache, partial

from flint import arb, arb_series, fmpq

from fekete_ref.certified.arithmetic.precision import current_bits, current_length, precision
from fekete_ref.certified.arithmetic.reals import magnitude
from fekete_ref.certified.formulas.gamma import gamma_range
from fekete_ref.certified.kernels.scalars import Inexact, head, polynomial
from fekete_ref.certified.suprema.taylor import NotSmooth, composed


@lru_cache(maxsize=16)
def _at_zero(nu: fmpq, bits: int) -> arb:
    """f_ν(0) = 2^(ν−1) Γ(ν), at `bits` bits."""
    with precision(bits):
        return gamma_range(arb(nu)).ball() * arb(2) ** arb(nu - 1)


def _terms_at(nu: fmpq, t: arb, count: int) -> list[arb]:
    """The first Taylor coefficients of the kernel in z, at an exact t > 0."""
    bits = current_bits()
    # Until its asymptotic series takes over, FLINT cancels about 3t bits. This affects only speed.
    cancelled = min(3 << max(0, min(magnitude(t), 30)), 2 * bits)
    # It takes over at half the precision, and extra bits would put that off, at a cost of seconds.
    with precision(bits + 16 + (0 if t > bits // 2 + 16 and t > nu * nu else cancelled)):
        found = [t.bessel_k(arb(nu - j)) * t ** arb(nu - j) for j in range(min(count, 2))]
        for j in range(1, count - 1):
            found.append((found[-2] - 2 * (nu - j) * found[-1]) / (t * t))
    factor, terms = 1 / _at_zero(nu, bits), []
    for j, value in enumerate(found):
        terms.append(value * factor)
        factor /= -2 * (j + 1)
    return terms


def _jet(nu: fmpq, z: arb) -> arb_series:
    if not (t := z.sqrt()).lower() > 0:
        raise NotSmooth("the kernel is not smooth where two points meet")
    low, high = (_terms_at(nu, end, current_length()) for end in (t.lower(), t.upper()))
    return arb_series(list(map(arb.union, low, high)))


def matern_of_square(nu: fmpq, z: Inexact) -> Inexact:
    """The kernel at z ≥ 0. For a series that starts at 0, only its terms below z^ν are right."""
    if isinstance(z, arb):
        t = z.nonnegative_part().sqrt()
        if not t.is_finite():
            return t
        low, high = (_terms_at(nu, x, 1)[0] if x > 0 else arb(1) for x in (t.lower(), t.upper()))
        return low.union(high)
    if not head(z).is_zero():
        return composed(partial(_jet, nu), z)
    terms = [fmpq(1)]
    for j in range(1, min(int(nu.ceil()), current_length())):
        terms.append(terms[-1] / (-4 * j * (nu - j)))
    return polynomial(terms, z)
