"""The approximate Fekete points in binary64. Nothing here is certified."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from flint import arb, fmpq
from numpy.typing import NDArray

from fekete_ref.certified.arithmetic.linear import Floats
from fekete_ref.certified.nodes.certificate import EnergyProblem
from fekete_ref.heuristics.finders.iterative import IterativeHessian, PairMatrix, reciprocal_gaps

Indices = NDArray[np.intp]
# Maps a right side, and the relative error that is allowed, to the solution.
Solve = Callable[[Floats, float], Floats]

# These shape a guess that the finder refines and the certificate proves, so no digit rests on them.
NEWTON_STEPS = 200  # A budget. The last iterate is the guess if it runs out.
_DAMPED_ABOVE = 0.5  # Past this Newton decrement a full step may leave the points out of order.
_CONVERGED = 1e-7  # The decrement is squared by a step, so one more is near binary64's limit.
_OVERSHOOT = 1e-9  # Relative to a step: far above its rounding error, and too small to matter.
_WALL_OFFSET, _FREE_OFFSET = 0.25, 0.75  # Of the outer quantile, for Lobatto and Hermite nodes.
_SAMPLES_PER_POINT, _SPARE_SAMPLES = 8, 64  # Of the measure, to invert it by interpolation.
_HOLDING_PASSES = 3  # One Newton solve, and one more for each end that turns out to be held.
_MOST_DENSE = 400  # Unknowns. Past this an iterative solve is faster than a dense one.
_SOLVE_TOLERANCE = 1e-4  # An iterative solve to this keeps up with Newton's convergence.
_NOISE_PER_SQUARE = 1e-15  # Rounding the points leaves a decrement of about n² times this.


def _support(problem: EnergyProblem) -> tuple[fmpq, fmpq]:
    """The interval that the points fill as n grows: the support of the equilibrium measure."""
    a, b = problem.a, problem.b
    if not problem.weight > 0:
        return a, b
    square = problem.n / arb(problem.weight)
    reach = square.sqrt().mid().fmpq()
    if a <= -reach and reach <= b:
        return -reach, reach

    def length_from(wall: fmpq) -> fmpq:
        return (2 * square / (wall + (wall * wall + 3 * square).sqrt())).mid().fmpq()

    if a > -reach and a != -b and a + length_from(a) < b:
        return a, a + length_from(a)
    if b < reach and a != -b and b - length_from(-b) > a:
        return b - length_from(-b), b
    return a, b


@dataclass(frozen=True)
class Frame:
    """The problem in t = (x − origin)/scale, which puts the points in about [−1, 1].

    There the field is quadratic·t² + linear·t, with coefficients of at most about n, whatever
    the size of the inputs. `unknowns` leaves out the points that symmetry determines.
    """

    n: int
    origin: fmpq
    scale: fmpq
    quadratic: float
    linear: float
    low: float
    high: float
    symmetric: bool

    @staticmethod
    def of(problem: EnergyProblem) -> "Frame":
        """The frame in which the interval that the points are expected to fill is [−1, 1]."""
        left, right = _support(problem)
        origin, scale, weight = (left + right) / 2, (right - left) / 2, arb(problem.weight)
        low, high = (float(arb((end - origin) / scale)) for end in (problem.a, problem.b))
        field = float(weight * scale**2), float(2 * weight * scale * origin)
        return Frame(problem.n, origin, scale, *field, low, high, problem.a == -problem.b)

    @property
    def unknowns(self) -> Indices:
        """The indices of all points, or with symmetry of those to the right of the middle."""
        return np.arange((self.n + 1) // 2 if self.symmetric else 0, self.n)

    def slope(self, t: Floats, free: Indices) -> Floats:
        """The gradient in the unknowns `free`."""
        rows, rest = slice(free[0], free[-1] + 1), np.zeros(self.n)
        if len(free) > _MOST_DENSE:
            sums = PairMatrix(t, rest, 1).times(np.ones(self.n))[free]
        else:
            sums = reciprocal_gaps(t, rest, rows, slice(None)).sum(axis=1)
        return 2 * self.quadratic * t[free] + self.linear - sums

    def solver(self, t: Floats, rest: Floats, free: Indices) -> Solve:
        """Solves with the Hessian at t + rest, in the consecutive unknowns `free`."""
        columns = slice(free[0], free[-1] + 1)
        if len(free) > _MOST_DENSE:
            moving = slice(self.n - columns.stop, columns.stop) if self.symmetric else columns
            hessian = IterativeHessian(t, rest, self.quadratic, moving)
            return lambda right, tolerance: hessian.solve(
                self.spread(right, free)[moving], tolerance
            )[-len(free) :]
        work = reciprocal_gaps(t, rest, columns, slice(None))
        np.negative(np.square(work, out=work), out=work)
        work[np.arange(len(free)), free] = 2 * self.quadratic - work.sum(axis=1)
        matrix = (
            work[:, columns] - work[:, ::-1][:, columns] if self.symmetric else work[:, columns]
        )
        return lambda right, _: np.linalg.solve(matrix, right).astype(np.float64)

    def free(self, held: tuple[bool, bool]) -> Indices:
        """The unknowns without the outer points that are `held` at the left and right end."""
        unknowns = self.unknowns
        return unknowns[int(held[0] and not self.symmetric) : len(unknowns) - held[1]]

    def spread(self, step: Floats, free: Indices) -> Floats:
        """A step in the free unknowns as a step in all the points."""
        full = np.zeros(self.n)
        full[free] = step
        return full - full[::-1] if self.symmetric else full


def _quantiles(frame: Frame) -> Floats:
    """Quantiles of the equilibrium measure, with the offsets of Lobatto and Hermite nodes."""
    walls = frame.low == -1, frame.high == 1
    left, right = (_WALL_OFFSET if wall else _FREE_OFFSET for wall in walls)
    levels = (np.arange(frame.n) + left) / (frame.n - 1 + left + right)
    angle = np.linspace(0, np.pi, _SAMPLES_PER_POINT * frame.n + _SPARE_SAMPLES)
    waves = frame.linear * np.sin(angle) - frame.quadratic * np.sin(2 * angle) / 2
    mass = np.maximum.accumulate((angle + waves / frame.n) / np.pi)
    t: Floats = -np.cos(np.interp(levels, mass, angle))
    if frame.low == -1:
        t[0] = -1
    if frame.high == 1:
        t[-1] = 1
    return (t - t[::-1]) / 2 if frame.symmetric else t


def _direction(frame: Frame, t: Floats) -> tuple[Floats, float]:
    """The Newton step and its decrement. An end that would leave the interval is held."""
    walls = t[0] == frame.low, t[-1] == frame.high
    field = 2 * frame.quadratic * t + frame.linear
    held = (
        bool(walls[0] and field[0] >= np.sum(1 / (t[0] - t[1:]))),
        bool(walls[1] and field[-1] <= np.sum(1 / (t[-1] - t[:-1]))),
    )
    for _ in range(_HOLDING_PASSES):
        free = frame.free(held)
        if not len(free):
            break
        slope = frame.slope(t, free)
        step = -frame.solver(t, np.zeros(frame.n), free)(slope, _SOLVE_TOLERANCE)
        full = frame.spread(step, free)
        leaving = bool(walls[0] and full[0] < 0), bool(walls[1] and full[-1] > 0)
        if not any(leaving):
            return full, float(np.sqrt(abs(slope @ step) * (1 + frame.symmetric)))
        held = held[0] or leaving[0], held[1] or leaving[1]
    return np.zeros(frame.n), 0.0


def float_points(frame: Frame) -> Floats:
    """Damped Newton. The energy is self-concordant, so the steps keep the points in order."""
    t = _quantiles(frame)
    for _ in range(NEWTON_STEPS):
        step, decrement = _direction(frame, t)
        length = 1 / (1 + decrement) if decrement > _DAMPED_ABOVE else 1.0
        for end, wall in ((0, frame.low), (-1, frame.high)):
            if (wall - t[end]) * step[end] > 0:
                # A little past the wall, so that the clip puts the point exactly on it.
                length = min(length, (wall - t[end]) / step[end] * (1 + _OVERSHOOT))
        t = np.clip(t + length * step, frame.low, frame.high)
        if decrement < max(_CONVERGED, _NOISE_PER_SQUARE * frame.n**2):
            break
    return t
