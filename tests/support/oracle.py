"""The textbook formulas in plain mpmath. They share no code with the product."""

from fractions import Fraction
from itertools import pairwise, product

import mpmath as mp


def number(value):
    if isinstance(value, str | Fraction | int):
        value = Fraction(value)
        return mp.mpf(value.numerator) / value.denominator
    return value


def agrees(ball, value, digits=30):
    """The ball contains the value, and is as tight as `digits` correctly rounded digits."""
    with mp.workdps(digits + 40):
        mid, rad, value = mp.mpf(ball.mid), mp.mpf(ball.rad), number(value)
        inside = abs(value - mid) <= rad * (1 + mp.mpf(10) ** -10)
        return ball.rounded and inside and rad <= 5 * abs(mid) * mp.mpf(10) ** -digits * 1.000001


def gradient(x, c):
    return [2 * c * s - mp.fsum(1 / (s - t) for t in x if t != s) for s in x]


def energy(x, c):
    pairs = mp.fsum(mp.log(abs(s - t)) for k, s in enumerate(x) for t in x[:k])
    return c * mp.fsum(s * s for s in x) - pairs


def newton(x, c, free):
    x = list(x)
    for _ in range(500 if free else 0):
        slopes = mp.matrix([gradient(x, c)[k] for k in free])
        matrix = mp.matrix([[-1 / (x[k] - x[j]) ** 2 if j != k else 0 for j in free] for k in free])
        for i, k in enumerate(free):
            matrix[i, i] = 2 * c + mp.fsum(1 / (x[k] - t) ** 2 for t in x if t != x[k])
        step = mp.lu_solve(matrix, slopes)
        decrement = mp.sqrt(abs((slopes.T * step)[0]))
        for i, k in enumerate(free):
            x[k] -= step[i] / (1 + decrement if decrement > 0.5 else 1)
        if decrement < mp.sqrt(mp.eps):
            break
    return x


def optimal(x, c, a, b, pinned):
    slopes, slack = gradient(x, c), mp.eps**0.8
    feasible = a <= x[0] and x[-1] <= b and all(s < t for s, t in pairwise(x))
    return (
        feasible and (not pinned[0] or slopes[0] > -slack) and (not pinned[1] or slopes[-1] < slack)
    )


def free_indices(n, pinned):
    return list(range(pinned[0], n - pinned[1]))


def fekete(n, c, a, b):
    """The points and their pinned ends, by trying all four cases."""
    c, a, b = map(number, (c, a, b))
    for pinned in product((True, False), repeat=2):
        x = newton([*mp.linspace(a, b, n)[:-1], b], c, free_indices(n, pinned))
        if optimal(x, c, a, b, pinned):
            return x, pinned
    raise AssertionError("no case is optimal")


def gaussian(gamma):
    gamma = number(gamma)
    return lambda x, y: mp.exp(-gamma * (x - y) ** 2)


def gram(kernel, x):
    return mp.matrix([[kernel(s, t) for t in x] for s in x])


def cardinals(kernel, x, at):
    return mp.lu_solve(gram(kernel, x), mp.matrix([kernel(at, s) for s in x]))


def power(kernel, x, at):
    weights = cardinals(kernel, x, at)
    return mp.sqrt(
        kernel(at, at) - mp.fsum(u * kernel(at, s) for u, s in zip(weights, x, strict=True))
    )


def taylor_basis(gamma, centre=0):
    gamma = number(gamma)

    def phi(k, x):
        y = x - centre
        return mp.sqrt((2 * gamma) ** k / mp.factorial(k)) * y**k * mp.exp(-gamma * y * y)

    return phi


def basis_cardinals(phi, x, at):
    degrees = range(len(x))
    matrix = mp.matrix([[phi(k, s) for s in x] for k in degrees])
    return mp.lu_solve(matrix, mp.matrix([phi(k, at) for k in degrees]))


def exact_nodes(nodes, digits=150):
    return [mp.mpf(x.mid) for x in nodes.refine(digits)]


def is_supremum(found, function, a, b, digits=30, samples=60):
    """The value is attained at each place, and no sample exceeds it."""
    places = [mp.mpf(x.mid) for x in found.argmax]
    grid = [number(a) + (number(b) - number(a)) * (k + mp.pi / 4) / samples for k in range(samples)]
    attained = all(abs(function(x) / mp.mpf(found.mid) - 1) < 10.0 ** (2 - digits) for x in places)
    return attained and all(function(x) <= mp.mpf(found.mid) + mp.mpf(found.rad) for x in grid)


def encloses(ball, value, slack=0):
    """For an arb or a rational. `slack` is for the error of `value`, relative to 1 + |value|."""
    if not hasattr(ball, "rad"):
        mid, rad = mp.mpf(int(ball.p)) / int(ball.q), 0
    elif ball.is_finite():
        mid, rad = (mp.ldexp(*map(int, part.man_exp())) for part in (ball.mid(), ball.rad()))
    else:
        return True
    return abs(value - mid) <= rad + slack * (1 + abs(value))
