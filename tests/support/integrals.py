"""Kernels on a line in mpmath, and their integrals by its numerical quadrature."""

from typing import NamedTuple

import mpmath as mp
from flint import arb, fmpq

from fekete_ref.api.arguments.kernel_choice import chosen_kernel
from fekete_ref.api.results.kernel import function_of
from fekete_ref.certified.arithmetic.precision import precision
from fekete_ref.certified.functionals.block import Entries, block
from fekete_ref.certified.functionals.measures import Expectation, Integral
from fekete_ref.certified.functionals.partials import Partial

ORACLE_DIGITS, BITS = 22, 64


class Profile(NamedTuple):
    """The kernel at a distance r ≥ 0, and the distances other than 0 at which it has kinks."""

    at: object
    kinks: tuple = ()


def matern(nu, r):
    t = mp.sqrt(2 * nu) * r
    return 2 ** (1 - nu) / mp.gamma(nu) * t**nu * mp.besselk(nu, t) if t else mp.mpf(1)


def spherical(s):
    return 1 - 1.5 * s + s**3 / 2 if s < 1 else mp.mpf(0)


PROFILES = {
    "gaussian(lengthscale=3/4)": Profile(lambda r: mp.exp(-8 * r * r / 9)),
    "gaussian(eps=1)^2*gaussian(gamma=pi)": Profile(lambda r: mp.exp(-(2 + mp.pi) * r * r)),
    "exponential(lengthscale=2)": Profile(lambda r: mp.exp(-r / 2)),
    "matern(nu=3/2, lengthscale=sqrt(3))": Profile(lambda r: (1 + r) * mp.exp(-r)),
    "polyharmonic(k=3)": Profile(lambda r: r**3),
    "polyharmonic(k=2)": Profile(lambda r: r * r * mp.log(r) if r else r),
    "polyharmonic(k=1/2)": Profile(lambda r: -mp.sqrt(r)),
    "wendland(k=1, radius=2)": Profile(lambda r: max(1 - r / 2, 0) ** 4 * (2 * r + 1), (2,)),
    "spherical(radius=3/2)": Profile(lambda r: spherical(r / 1.5), (1.5,)),
    "stable(alpha=3/2, lengthscale=2)": Profile(lambda r: mp.exp(-((r / 2) ** 1.5))),
    "rational_quadratic(alpha=2, lengthscale=1)": Profile(lambda r: (1 + r * r / 4) ** -2),
    "inverse_quadratic(eps=2)": Profile(lambda r: 1 / (1 + 4 * r * r)),
    "inverse_multiquadric(eps=1)": Profile(lambda r: 1 / mp.sqrt(1 + r * r)),
    "multiquadric(eps=3)": Profile(lambda r: -mp.sqrt(1 + 9 * r * r)),
    "periodic(period=8, lengthscale=2)": Profile(lambda r: mp.exp(-(mp.sinpi(r / 8) ** 2) / 2)),
    "(2 + cosine(period=7))*spherical(radius=3/2)": Profile(
        lambda r: (2 + mp.cospi(2 * r / 7)) * spherical(r / 1.5), (1.5,)
    ),
}


def kernel(text):
    return function_of(chosen_kernel(None, None, None, text))


def over(*ends):
    numbers = list(map(fmpq, ends))
    return Integral(tuple(zip(numbers[::2], numbers[1::2], strict=True)))


def normal(*numbers):
    return Expectation(tuple(map(fmpq, numbers[::2])), tuple(map(fmpq, numbers[1::2])))


def at(x, order=0):
    return Partial((fmpq(x),), (order,))


def entry(function, first, second, bits=BITS):
    """The kernel between two terms."""
    rows, columns = (type(term).listed([term]) for term in (first, second))
    with precision(bits):
        return block(function, rows, columns, Entries.whole)[0][0]


def real(x):
    return mp.mpf(int(x.p)) / int(x.q)


def _density(measure, other):
    """That of x − y, and the points at which a quadrature should cut. They include its ends."""
    if isinstance(measure, Integral):
        a, b = map(real, measure.box[0])
        if isinstance(other, Partial):
            return (lambda t: 1), [a - real(other.point[0]), b - real(other.point[0])]
        c, d = map(real, other.box[0])
        return (lambda t: min(b, d + t) - max(a, c + t)), [a - d, a - c, b - d, b - c]
    mean, sd = real(measure.mean[0]), real(measure.sd[0])
    if isinstance(other, Integral):
        c, d = map(real, other.box[0])
        cuts = [mean - end + k * sd for end in (c, d) for k in (-12, 0, 12)]
        return (lambda t: mp.ncdf(d + t, mean, sd) - mp.ncdf(c + t, mean, sd)), cuts
    mean -= real(other.site[0])
    if isinstance(other, Expectation):
        sd = mp.hypot(sd, real(other.sd[0]))
    return (lambda t: mp.npdf(t, mean, sd)), [mean + k * sd for k in (-12, -4, 0, 4, 12)]


def numerical(profile, measure, other):
    """The entry for a measure and a value or a measure. An expectation comes before an integral."""
    with mp.workdps(ORACLE_DIGITS):
        density, cuts = _density(measure, other)
        kinks = [side * r for r in (0, *profile.kinks) for side in (1, -1)]
        cuts = sorted({*cuts, *(t for t in kinks if min(cuts) < t < max(cuts))})
        return mp.quad(lambda t: profile.at(abs(t)) * density(t), cuts)


def holds(ball, truth):
    """Whether the ball holds the oracle's value, which is right to about 20 digits."""
    with precision(200):
        return arb(ball).overlaps(arb(truth, (1 + abs(truth)) * 1e-20))


def is_tight(ball, radius=1e-14):
    return arb(ball).rad() < radius * (1 + abs(arb(ball)))
