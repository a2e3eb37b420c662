"""The approximate Fekete points to any precision. Nothing here is certified."""

from collections.abc import Sequence

import numpy as np
from flint import arb, arb_mat, fmpq

from fekete_ref.certified.arithmetic.linear import Floats, column
from fekete_ref.certified.arithmetic.precision import current_bits, precision
from fekete_ref.certified.arithmetic.reals import (
    Real,
    largest,
    magnitude,
    power_of_two,
    simplest_between,
)
from fekete_ref.certified.nodes.certificate import EnergyProblem
from fekete_ref.certified.nodes.energy import energy_slope, gradient, hessian_row
from fekete_ref.heuristics.finders.first_guess import Frame, Indices, Solve, float_points
from fekete_ref.heuristics.finders.linear_algebra import approximate_solve
from fekete_ref.heuristics.finders.marching import march

_DOUBLE_BITS = 53  # The precision of binary64, and so of the first guess.

# The rest are rules of thumb. They affect only speed: the certificate proves whatever is found.
_FEWEST_MARCHED = 200  # For fewer points, Newton steps cost no more than a march.
_SOLVE_TOLERANCE = 1e-15  # About all that an iterative solve can reach in binary64.
# True Newton steps need a solve in high precision, whose cost grows with the unknowns. They are
# taken for a target past these bits, and only once doubling gains more than a binary64 step.
_NEWTON_TARGET_BITS, _NEWTON_BITS_PER_UNKNOWN = 400, 8
_NEWTON_START_BITS = 150
_MOST_GAIN = 46  # The bits that a binary64 step can be relied on to gain.
_SPARE_STEPS, _LEAST_GAIN = 20, 20  # The budget: some steps, and one for each so many bits.
_STEP_GUARD_BITS = 8  # Beyond the bits that a step should reach.
_SOLVE_GUARD_BITS = 32  # Beyond half of those, which is all that a Newton step's solve needs.

# A point that is rational is sought within 2^−bits: these, and more for each bit of the inputs.
# A miss leaves the point as a ball.
_RATIONAL_BITS, _RATIONAL_BITS_PER_INPUT_BIT = 100, 4


class _FloatHessian:
    """Newton steps with the binary64 Hessian near t: each gains a fixed number of bits."""

    def __init__(self, frame: Frame, t: Floats) -> None:
        self.frame, self.t, self.steps = frame, t, 0
        self.known: tuple[Indices, Solve] | None = None

    def step(self, points: Sequence[fmpq], free: Indices, slopes: list[arb]) -> list[arb]:
        """What to subtract from the points `free`, at which the gradient is `slopes`."""
        frame, self.steps = self.frame, self.steps + 1
        # After one step the gaps are known to all of binary64, and the Hessian can stay.
        if self.known is None or self.steps == 2 or not np.array_equal(free, self.known[0]):
            exact = (arb((x - frame.origin) / frame.scale) for x in points)
            rest = np.array(list(map(float, map(arb.__sub__, exact, self.t.tolist()))))
            self.known = None  # So that two matrices are never held at once.
            self.known = free, frame.solver(self.t, rest, free)
        unit = power_of_two(magnitude(largest(abs(slope.mid()) for slope in slopes)))
        right = np.array([float(slope / unit) for slope in slopes])
        solution = self.known[1](right, _SOLVE_TOLERANCE)
        return list(map((unit * frame.scale**2).__mul__, solution.tolist()))


def _newton_step(
    problem: EnergyProblem, frame: Frame, points: Sequence[fmpq], free: Indices, slopes: list[arb]
) -> list[arb]:
    """A true Newton step: it doubles the number of correct bits."""
    balls = [arb(x) for x in points]
    rows = [hessian_row(balls, int(k), problem.weight) for k in free]
    matrix = [[row[j] - row[-1 - j] if frame.symmetric else row[j] for j in free] for row in rows]
    return approximate_solve(arb_mat(matrix), column(slopes)).entries()


def _held(problem: EnergyProblem, points: Sequence[fmpq]) -> tuple[bool, bool]:
    balls = [arb(x) for x in points]
    first, last = (energy_slope(balls, k, problem.weight) for k in (0, problem.n - 1))
    return points[0] == problem.a and not first < 0, points[-1] == problem.b and not last > 0


def find(problem: EnergyProblem) -> tuple[list[fmpq], int]:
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
    if frame.symmetric and problem.n >= _FEWEST_MARCHED and not doubling:
        with precision(target + cancelled):
            pinned = _held(problem, points)[1]
            # Where an end is about to be pinned, the rough points can be wrong about it.
            marched = march(problem, points, pinned)
            if marched and marched[-1] <= problem.b and _held(problem, marched)[1] == pinned:
                return marched, target + cancelled
    correct, before, hessian = _DOUBLE_BITS, 0, _FloatHessian(frame, t)
    for _ in range(_SPARE_STEPS + target // _LEAST_GAIN):
        with precision(target + offset + cancelled):
            free = frame.free(_held(problem, points))
        if not len(free):
            break
        newton = doubling and correct > _NEWTON_START_BITS
        wanted = 2 * correct + cancelled if newton else correct + _DOUBLE_BITS
        bits = min(target + cancelled, wanted) + _STEP_GUARD_BITS
        with precision(bits + offset):
            everywhere = gradient(points, problem.weight)
            slopes = [everywhere[k] for k in free]
            if newton:
                with precision(bits // 2 + _SOLVE_GUARD_BITS + offset + cancelled):
                    steps = _newton_step(problem, frame, points, free, slopes)
            else:
                steps = hessian.step(points, free, slopes)
            for k, step in zip(free.tolist(), steps, strict=True):
                points[k] = min(max((points[k] - step).mid().fmpq(), problem.a), problem.b)
                if frame.symmetric:
                    points[-1 - k] = -points[k]
            error = largest(abs(step.mid()) for step in steps) / frame.scale
            earlier, before = before, bits if error.is_zero() else -magnitude(error)
            # A binary64 step is taken to gain as much as the last one did.
            after = 2 * before - cancelled if newton else before + min(before - earlier, _MOST_GAIN)
            correct = max(_DOUBLE_BITS, min(bits, after))
            if correct >= target and np.array_equal(free, frame.free(_held(problem, points))):
                break
    return points, target + offset + cancelled


def rational_guess(problem: EnergyProblem, points: Sequence[Real]) -> list[fmpq]:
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
