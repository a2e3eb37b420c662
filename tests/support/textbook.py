"""Every named kernel, and the saddle-point formula, in plain mpmath. It shares no product code."""

from itertools import product

import mpmath as mp

from support.oracle import number


def scaled(x, y, lengths):
    lengths = lengths * len(x) if len(lengths) == 1 else lengths
    return mp.sqrt(mp.fsum(((a - b) / c) ** 2 for a, b, c in zip(x, y, lengths, strict=True)))


def matern(nu, s):
    t = mp.sqrt(2 * nu) * s
    return 2 ** (1 - nu) / mp.gamma(nu) * t**nu * mp.besselk(nu, t) if t else mp.mpf(1)


def periodic(x, y, period, length):
    return mp.fprod(
        mp.exp(-2 * mp.sinpi((a - b) / period) ** 2 / length**2) for a, b in zip(x, y, strict=True)
    )


def by_length(profile):
    return lambda x, y, *lengths: profile(scaled(x, y, list(lengths)))


def by_eps(profile):
    return lambda x, y, *eps: profile(scaled(x, y, [1 / e for e in eps]))


def polyharmonic(k, sign):
    def kernel(x, y):
        r = scaled(x, y, [1])
        return sign * r**k * (1 if k % 2 or not r else mp.log(r))

    return kernel


def compact(profile):
    return by_length(lambda s: profile(s) if s < 1 else mp.mpf(0))


def rotated(formula):
    """The formula with one more number, the angle of its first axis in degrees."""

    def kernel(x, y, *numbers):
        turned = mp.mpc(x[0] - y[0], x[1] - y[1]) * mp.expjpi(-numbers[-1] / 180)
        return formula([turned.real, turned.imag], [0, 0], *numbers[:-1])

    return kernel


def transformed(formula, rows):
    """The formula with more numbers, the entries of a matrix row by row."""

    def kernel(x, y, *numbers):
        cut, offsets = len(numbers) - rows * len(x), [a - b for a, b in zip(x, y, strict=True)]
        starts = range(cut, len(numbers), len(x))
        image = [mp.fdot(numbers[k : k + len(x)], offsets) for k in starts]
        return formula(image, [0] * rows, *numbers[:cut])

    return kernel


def on_axes(formula, axes):
    return lambda x, y, *numbers: formula(*([z[k - 1] for k in axes] for z in (x, y)), *numbers)


def in_space(x):
    longitude, latitude = (mp.mpf(t) / 180 for t in x)
    ring = mp.cospi(latitude)
    return mp.matrix([ring * mp.cospi(longitude), ring * mp.sinpi(longitude), mp.sinpi(latitude)])


def on_sphere(formula, keyword):
    """The formula with one more number, the radius. The distance is from vectors in space."""

    def kernel(x, y, *numbers):
        chord, across = (mp.norm(in_space(x) + sign * in_space(y)) for sign in (-1, 1))
        chord = chord if chord > 1000 * mp.eps else 0
        distance = chord if keyword == "chord" else 2 * mp.atan2(chord, across)
        return formula([distance * numbers[-1]], [0], *numbers[:-1])

    return kernel


def stable(x, y, alpha, *lengths):
    return mp.exp(-(scaled(x, y, lengths) ** alpha))


def cosine(x, y, *periods):
    periods = periods * len(x) if len(periods) == 1 else periods
    return mp.cospi(2 * mp.fsum((a - b) / p for a, b, p in zip(x, y, periods, strict=True)))


def delta(x, y):
    return mp.mpf(list(x) == list(y))


def two_tasks(x, y, first, between, second):
    return [first, between, second][int(x[0] + y[0]) - 2]


def power_variogram(k):
    return lambda x, y: (-1) ** int(mp.ceil(number(k) / 2)) * scaled(x, y, [1]) ** number(k)


def mixture(x, y, a, length, period, width, b, offset):
    radial = mp.exp(-(scaled(x, y, [length]) ** 2) / 2)
    return a * radial * periodic(x, y, period, width) + b + (offset + mp.fdot(x, y)) ** 2


# The expression: (formula of x, y and the parameters; their values; least degree; smoothness).
KERNELS = {
    "gaussian(eps=[1, 0.7])": (by_eps(lambda s: mp.exp(-s * s)), [1, "0.7"], -1, 9),
    "gaussian(gamma=2)": (lambda x, y, g: mp.exp(-g * scaled(x, y, [1]) ** 2), [2], -1, 9),
    "matern(nu=1/2, lengthscale=2)": (by_length(lambda s: mp.exp(-s)), [2], -1, 0),
    "matern(nu=3/2, lengthscale=[2, 3])": (
        by_length(lambda s: matern(mp.mpf(1.5), s)), [2, 3], -1, 1),
    "matern(nu=7/2, lengthscale=1)": (by_length(lambda s: matern(mp.mpf(3.5), s)), [1], -1, 3),
    "matern(nu=0.3, lengthscale=1)": (by_length(lambda s: matern(number("0.3"), s)), [1], -1, 0),
    "matern(nu=7/3, lengthscale=1)": (by_length(lambda s: matern(number("7/3"), s)), [1], -1, 2),
    "rational_quadratic(alpha=0.8, lengthscale=1.1)": (
        lambda x, y, a, length: (1 + scaled(x, y, [length]) ** 2 / (2 * a)) ** -a,
        ["0.8", "1.1"], -1, 9),
    "periodic(period=1.3, lengthscale=0.9)": (periodic, ["1.3", "0.9"], -1, 9),
    "inverse_quadratic(eps=2)": (by_eps(lambda s: 1 / (1 + s * s)), [2], -1, 9),
    "inverse_multiquadric(eps=[1, 2])": (by_eps(lambda s: (1 + s * s) ** -0.5), [1, 2], -1, 9),
    "multiquadric(eps=0.01)": (by_eps(lambda s: -mp.sqrt(1 + s * s)), ["0.01"], 0, 9),
    "polyharmonic(k=1)": (polyharmonic(1, -1), [], 0, 0),
    "polyharmonic(k=2)": (polyharmonic(2, 1), [], 1, 0),
    "polyharmonic(k=3)": (polyharmonic(3, 1), [], 1, 1),
    "polyharmonic(k=4)": (polyharmonic(4, -1), [], 2, 1),
    "polyharmonic(k=5)": (polyharmonic(5, -1), [], 2, 2),
    "wendland(k=0, radius=1.5)": (compact(lambda s: (1 - s) ** 2), ["1.5"], -1, 0),
    "wendland(k=1, radius=1.5)": (compact(lambda s: (1 - s) ** 4 * (4 * s + 1)), ["1.5"], -1, 1),
    "wendland(k=2, radius=[1, 2])": (
        compact(lambda s: (1 - s) ** 6 * (35 * s * s + 18 * s + 3) / 3), [1, 2], -1, 2),
    "wendland(k=3, radius=1.5)": (
        compact(lambda s: (1 - s) ** 8 * (32 * s**3 + 25 * s * s + 8 * s + 1)), ["1.5"], -1, 3),
    "spherical(radius=1.5)": (compact(lambda s: 1 - 3 * s / 2 + s**3 / 2), ["1.5"], -1, 0),
    "exponential(lengthscale=2)": (by_length(lambda s: mp.exp(-s)), [2], -1, 0),
    "stable(alpha=0.7, lengthscale=1.5)": (stable, ["0.7", "1.5"], -1, 0),
    "polyharmonic(k=0.5)": (power_variogram("0.5"), [], 0, 0),
    "polyharmonic(k=2.5)": (power_variogram("2.5"), [], 1, 1),
    "3*gaussian(lengthscale=2)*periodic(period=1, lengthscale=1.25) + 0.5 + dot(offset=2)^2": (
        mixture, [3, 2, 1, "1.25", "0.5", 2], -1, 9),
}  # fmt: skip


def inverted(matrix):
    """Raises ZeroDivisionError for a matrix that is singular as far as the digits can tell."""
    try:
        inverse = mp.inverse(matrix)
    except TypeError:
        raise ZeroDivisionError from None
    if mp.mnorm(inverse, 1) * mp.mnorm(matrix, 1) > mp.eps**-0.8:
        raise ZeroDivisionError
    return inverse


class SaddlePoint:
    """[A P; Pᵀ 0] for the kernel variance·K, and the monomials up to a total degree."""

    def __init__(self, kernel, nodes, values, degree=-1, variance=1, nuggets=None):
        self.kernel = lambda x, y: variance * kernel(x, y)
        self.nodes, self.values, self.n = nodes, values, len(nodes)
        self.nuggets = nuggets or [0] * self.n
        powers = product(range(degree + 1), repeat=len(nodes[0]))
        self.powers = [p for p in powers if sum(p) <= degree]
        rows = [self.right_side(x) for x in nodes]
        zeros = [0] * len(self.powers)
        self.matrix = mp.matrix(
            rows + [[row[self.n + k] for row in rows] + zeros for k in range(len(zeros))]
        )
        for k, nugget in enumerate(self.nuggets):
            self.matrix[k, k] += nugget
        self.inverse = inverted(self.matrix)
        self.weights = self.inverse * mp.matrix([*values, *zeros])

    def right_side(self, x):
        monomials = [mp.fprod(map(pow, x, p)) for p in self.powers]
        return [self.kernel(x, y) for y in self.nodes] + monomials

    def mean(self, x):
        return mp.fdot(self.right_side(x), self.weights)

    def cardinals(self, x):
        return list(self.inverse * mp.matrix(self.right_side(x)))[: self.n]

    def covariance(self, x, y):
        return self.kernel(x, y) - mp.fdot(
            self.right_side(x), self.inverse * mp.matrix(self.right_side(y))
        )

    def log_det(self):
        """Of QᵀAQ, from an orthonormal Q."""
        gram, m = self.matrix[: self.n, : self.n], len(self.powers)
        if m == self.n:
            return mp.mpf(0)
        q = mp.qr(self.matrix[: self.n, self.n :])[0][:, m:] if m > 1 else self._complement(m)
        return mp.log(mp.det(q.T * gram * q))

    def _complement(self, m):
        """The identity, or Helmert's contrasts."""
        columns = [[1] * k + [-k] + [0] * (self.n - k - 1) for k in range(1, self.n)]
        return mp.matrix([[t / mp.norm(c) for t in c] for c in columns]).T if m else mp.eye(self.n)

    def log_likelihood(self):
        misfit = mp.fdot(self.values, list(self.weights)[: self.n])
        return -(misfit + self.log_det() + (self.n - len(self.powers)) * mp.log(2 * mp.pi)) / 2

    def condition(self):
        gram = self.matrix[: self.n, : self.n]
        return mp.mnorm(gram, "inf") * mp.mnorm(inverted(gram), "inf")
