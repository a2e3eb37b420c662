"""Comparing answers with the textbook's, and the textbook's allowances."""

import math
from contextlib import suppress

import mpmath as mp

from support.random_models import (
    Answers,
    place,
)

# The textbook cancels many digits. It gets more of them before a disagreement counts.
ORACLE_DIGITS = (150, 500, 1500)

NOISE, TINY = 1e-60, 1e-200


def is_right(ball, value):
    """The ball holds the value, and has the correctly rounded digits unless it says otherwise."""
    mid, rad = mp.mpf(ball.mid), mp.mpf(ball.rad)
    if not abs(value - mid) <= rad + NOISE * (abs(mid) if abs(mid) > TINY else 1):
        return False
    if not ball.rounded:  # A zero or a tie.
        return rad < 1e-50 if mid == 0 else rad <= abs(mid) / 2
    if not 1e-300 < abs(mid) < 1e300:
        return True
    return abs(value - ball.double) <= math.ulp(ball.double) / 2 + NOISE * abs(mid)


def refusal(case, truth):
    """Only a problem that has no answer may be refused."""
    with mp.workdps(ORACLE_DIGITS[1]), suppress(ZeroDivisionError):
        Answers(case).book.log_det()  # A part of a singular model may still have an answer.
        truth(Answers(case))
        raise AssertionError(f"refused: {case}")
    return "refused"


def allowances(a):
    """Those of a mean, a covariance and the likelihood, by the formulas of docs/yardstick.md."""
    case, book, n, sd = a.case, a.book, len(a.case.nodes), mp.sqrt(a.spread)
    x, y = map(place, case.at)
    box = [(min(line), max(line)) for line in zip(*book.nodes, strict=True)]

    def size(z):
        spans = [max(high, t) - min(low, t) for t, (low, high) in zip(z, box, strict=True)]
        values = (case.kernel.size(spans, z, t, *a.numbers[:-1]) for t in [z, *book.nodes])
        return a.numbers[-1] * max(map(abs, values))

    def monomials(z):
        boxed = [
            (2 * t - low - high) / (high - low or 2) for t, (low, high) in zip(z, box, strict=True)
        ]
        return [mp.fprod(map(pow, boxed, powers)) for powers in book.powers]

    matrix, v, noises = book.matrix.copy(), max(map(size, book.nodes)), book.nuggets
    for j, node in enumerate(book.nodes):
        for k, value in enumerate(monomials(node)):
            matrix[j, n + k] = matrix[n + k, j] = value
    inverse = mp.inverse(matrix)

    def solution(right, z=None):
        """Its weights, its tail, and the sizes of its right side."""
        found = list(inverse * mp.matrix(right))
        sizes = (max(v, size(z)), max(map(abs, monomials(z)), default=0)) if z else (0, 0)
        return found[:n], found[n:], *sizes

    def norm(entries):
        return mp.fsum(entries, absolute=True)

    def between(first, second):
        change = v * norm(first[0]) * norm(second[0])
        change += norm(map(mp.fprod, zip(noises, first[0], second[0], strict=True)))
        for (u, _, kernel, reach), (weights, tail, _, _) in ((first, second), (second, first)):
            change += kernel * norm(weights) + (norm(u) + reach) * norm(tail)
        return change

    data = solution([*(t * sd for t in book.values), *[0] * len(book.powers)])
    at_x, at_y = (solution(book.right_side(z)[:n] + monomials(z), z) for z in (x, y))
    mean = between(at_x, data) + abs(a.centre) * (1 + norm(at_x[0])) + abs(a.mean(case.at[0]))
    prior = max(at_x[2], at_y[2], abs(book.kernel(x, y)))
    covariance = a.spread * (between(at_x, at_y) + prior) + abs(a.covariance(*case.at))
    alpha = mp.matrix(data[0])
    by_gram = (alpha * alpha.T / a.spread - inverse[:n, :n]) / 2
    likelihood = v * norm(by_gram) + norm(by_gram[j, j] * noises[j] for j in range(n))
    if book.powers:
        tail = matrix[:n, n:]
        volume = tail * mp.inverse(tail.T * tail) - inverse[:n, n:]
        likelihood += norm(alpha * mp.matrix(data[1]).T / a.spread + volume)
    sizes = (abs(t * sd) + abs(a.centre) for t in book.values)
    likelihood += norm(map(mp.fmul, alpha, sizes)) / a.spread
    pivots = abs(book.log_det()) + 2 * n * mp.log(max(1, v + max(noises)))
    likelihood += (pivots + n * mp.log(2 * mp.pi)) / 2
    return [value / 2**53 for value in (mean, covariance, likelihood)]
