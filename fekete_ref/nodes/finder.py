"""The approximate Fekete points to any precision. Nothing here is certified."""

from collections.abc import Sequence

import numpy as np
from flint import arb, arb_mat, arb_poly, fmpq

from fekete_ref.balls.linear import column
from fekete_ref.balls.precision import current_bits, precision
from fekete_ref.balls.reals import Real, largest, magnitude, power_of_two, simplest_between, total
from fekete_ref.balls.unproved import approximate_solve
from fekete_ref.nodes.certificate import Problem
from fekete_ref.nodes.energy import gradient, hessian_row, partial_derivative, reciprocal_sums
from fekete_ref.nodes.first_guess import Floats, Frame, Indices, float_points

_DOUBLE_BITS = 53  # The precision of binary64, and so of the first guess.

# The rest are rules of thumb. They affect only speed: the certificate proves whatever is found.
_BLOCK = 24  # Roots of one polynomial in `_block_sums`, which allows two guard bits for each.
_FEWEST_BLOCKS = 6  # With fewer, the plain sums are used.
# True Newton steps need a solve in high precision, whose cost grows with the unknowns. They are
# taken for a target past these bits, and only once doubling gains more than a binary64 step.
_NEWTON_TARGET_BITS, _NEWTON_BITS_PER_UNKNOWN = 400, 8
_NEWTON_START_BITS = 150
_FLOAT_STEP_GAIN = 56  # The bits that a binary64 step is taken to gain, before cancellation.
_SPARE_STEPS, _LEAST_GAIN = 20, 20  # The budget: some steps, and one for each so many bits.
_STEP_GUARD_BITS = 8  # Beyond the bits that a step should reach.
_SOLVE_GUARD_BITS = 32  # Beyond half of those, which is all that a Newton step's solve needs.

# A point that is rational is sought within 2^−bits: these, and more for each bit of the inputs.
# A miss leaves the point as a ball.
_RATIONAL_BITS, _RATIONAL_BITS_PER_INPUT_BIT = 100, 4


def _block_sums(points: Sequence[arb]) -> list[arb]:
    """`reciprocal_sums` as q′/q for blocks of roots, so that a matrix product does the work.

    The blocks interleave, which keeps each polynomial q well conditioned.
    """
    count = -(-len(points) // _BLOCK)
    if count < _FEWEST_BLOCKS:
        return reciprocal_sums(points)
    with precision(current_bits() + 2 * _BLOCK):
        middle, radius = (points[0] + points[-1]) / 2, (points[-1] - points[0]) / 2
        t = [((x - middle) / radius).mid() for x in points]
        blocks = [arb_poly.from_roots(t[k::count]) for k in range(count)]
        blocks += [q.derivative() for q in blocks]
        powers = [[arb(1)] * len(t)]
        for _ in range(_BLOCK):
            powers.append(list(map(arb.__mul__, powers[-1], t)))
        factors = arb_mat([[q[j] for j in range(_BLOCK + 1)] for q in blocks])
        values = (factors.mid() * arb_mat(powers).mid()).tolist()
        terms = [list(map(arb.__truediv__, values[count + k], values[k])) for k in range(count)]
        for k in range(count):
            terms[k][k::count] = reciprocal_sums(t[k::count])
        return [total(entries) / radius for entries in zip(*terms, strict=True)]


def _float_step(frame: Frame, t: Floats, free: Indices, slopes: list[arb]) -> list[arb]:
    """A Newton step with the binary64 Hessian: it gains a fixed number of bits."""
    unit = power_of_two(magnitude(largest(abs(slope.mid()) for slope in slopes)))
    right = np.array([float(slope / unit) for slope in slopes])
    factor = unit * frame.scale**2
    return [factor * float(x) for x in np.linalg.solve(frame.derivatives(t, free)[1], right)]


def _newton_step(
    problem: Problem, frame: Frame, points: Sequence[fmpq], free: Indices, slopes: list[arb]
) -> list[arb]:
    """A true Newton step: it doubles the number of correct bits."""
    balls = [arb(x) for x in points]
    rows = [hessian_row(balls, int(k), problem.weight) for k in free]
    matrix = [[row[j] - row[-1 - j] if frame.symmetric else row[j] for j in free] for row in rows]
    return approximate_solve(arb_mat(matrix), column(slopes)).entries()


def _held(problem: Problem, points: Sequence[fmpq]) -> tuple[bool, bool]:
    balls = [arb(x) for x in points]
    first, last = (partial_derivative(balls, k, problem.weight) for k in (0, problem.n - 1))
    return points[0] == problem.a and not first < 0, points[-1] == problem.b and not last > 0


def find(problem: Problem) -> tuple[list[fmpq], int]:
    """A guess, and the precision at which the certificate proves the working precision from it."""
    frame = Frame.of(problem)
    t = float_points(frame)
    walls = {frame.low: problem.a, frame.high: problem.b}
    points = [
        walls[x] if x in walls else frame.origin + frame.scale * arb(x).fmpq() for x in t.tolist()
    ]
    offset = max(0, magnitude(frame.origin / frame.scale))
    # The Hessian's condition number is taken to grow as n².
    cancelled = 2 * problem.n.bit_length()
    # The certificate divides a residual by the least curvature, and so loses these bits.
    target = current_bits() + offset + cancelled + cancelled // 2
    doubling = target > _NEWTON_TARGET_BITS + _NEWTON_BITS_PER_UNKNOWN * len(frame.unknowns)
    correct = _DOUBLE_BITS
    for _ in range(_SPARE_STEPS + target // _LEAST_GAIN):
        with precision(target + offset + cancelled):
            free = frame.free(_held(problem, points))
        if not len(free):
            break
        newton = doubling and correct > _NEWTON_START_BITS
        bits = min(target, 2 * correct if newton else correct + _DOUBLE_BITS) + _STEP_GUARD_BITS
        with precision(bits + offset + cancelled):
            everywhere = gradient(points, problem.weight, _block_sums)
            slopes = [everywhere[k] for k in free]
            if newton:
                with precision(bits // 2 + _SOLVE_GUARD_BITS + offset + cancelled):
                    steps = _newton_step(problem, frame, points, free, slopes)
            else:
                steps = _float_step(frame, t, free, slopes)
            for k, step in zip(free.tolist(), steps, strict=True):
                points[k] = min(max((points[k] - step).mid().fmpq(), problem.a), problem.b)
                if frame.symmetric:
                    points[-1 - k] = -points[k]
            error = largest(abs(step.mid()) for step in steps) / frame.scale
            before = bits if error.is_zero() else -magnitude(error)
            after = 2 * before if newton else before + _FLOAT_STEP_GAIN
            correct = max(_DOUBLE_BITS, min(bits, after - cancelled))
            if correct >= target and np.array_equal(free, frame.free(_held(problem, points))):
                break
    return points, target + offset + cancelled


def rational_guess(problem: Problem, points: Sequence[Real]) -> list[fmpq]:
    """Simple rationals very near the points, in case these are the points."""
    inputs = (problem.a, problem.b, problem.weight)
    height = sum(x.height_bits() for x in inputs if isinstance(x, fmpq))
    bits = _RATIONAL_BITS + _RATIONAL_BITS_PER_INPUT_BIT * height
    guess = []
    for x in points:
        ball = arb(x)
        middle, radius = ball.mid().fmpq(), ball.rad().fmpq() + fmpq(1, 2**bits)
        guess.append(
            x if isinstance(x, fmpq) else simplest_between(middle - radius, middle + radius)
        )
    return guess
