"""The gate between heuristics and certificates.

No other certified file imports `heuristics`, so the functions below list every guess that is made.
A finder may fail, or return anything. What passes here is exact, and has the shape that was asked
for; whether it is any good is for the certificate to prove. All else is Imprecise.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from typing import TypeVar

import numpy as np
from flint import arb, arb_mat, fmpq

from fekete_ref.certified.arithmetic.exact import are_rationals
from fekete_ref.certified.arithmetic.linear import Floats, identity
from fekete_ref.certified.arithmetic.precision import Imprecise
from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.subspace import Subspace
from fekete_ref.certified.nodes.certificate import EnergyProblem
from fekete_ref.certified.nodes.determinants import Objective
from fekete_ref.certified.nodes.on_interval import IntervalNodes
from fekete_ref.certified.nodes.optimal_problem import OptimalProblem
from fekete_ref.certified.plans import DeflationPlan, GreedyPlan, Route, SystemPlan, Use
from fekete_ref.certified.systems.model import Model
from fekete_ref.errors import InputError, UndecidedError
from fekete_ref.heuristics.estimates import cancellation, greedy, optimal, routes
from fekete_ref.heuristics.finders import fekete, float_factor, linear_algebra, local, nugget
from fekete_ref.heuristics.finders.optimal import find_optimal

T = TypeVar("T")


@contextmanager
def guessing() -> Iterator[None]:
    """Run a finder. If it breaks down, on a NaN or a singular matrix say, that is Imprecise."""
    try:
        with np.errstate(all="ignore"):
            yield
    except (Imprecise, InputError, UndecidedError):
        raise
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as failure:
        raise Imprecise(f"the search for a guess broke down ({failure})") from failure


def _bits(estimate: Callable[..., int | None], *arguments: object) -> int:
    """An estimate in bits, or 0 if it breaks down or is no whole number. More are tried anyway."""
    with suppress(Imprecise), guessing():
        if isinstance(found := estimate(*arguments), int):
            return found
    return 0


def _bits_at_nodes(estimate: Callable[..., int], axis: IntervalNodes, *arguments: object) -> int:
    axis.locate()  # If this fails, it is no fault of the estimate.
    return _bits(estimate, axis, *arguments)


def _rationals(guess: list[fmpq], count: int) -> list[fmpq]:
    if not are_rationals(guess, count):
        raise Imprecise(f"the guess for the points is not {count} exact numbers")
    return guess


def guessed_matrix(finder: Callable[..., arb_mat], *arguments: arb_mat) -> arb_mat:
    """The finder's answer as an exact, finite matrix, of the shape of the last argument.

    The finder gets the midpoints of the arguments, so it cannot alter what is to be certified.
    """
    with guessing():
        found = finder(*(matrix.mid() for matrix in arguments))
    shape = (found.nrows(), found.ncols()) if isinstance(found, arb_mat) else None
    if shape != (arguments[-1].nrows(), arguments[-1].ncols()):
        raise Imprecise("a guessed matrix has the wrong shape")
    if not all(entry.is_finite() for entry in found.entries()):
        raise Imprecise("a guessed matrix is not finite")
    return found.mid()


def guessed_floats(finder: Callable[[T, Floats], Floats], state: T, given: Floats) -> Floats:
    """The finder's answer as finite doubles, in an array of the shape of `given`."""
    with guessing():
        found = np.array(finder(state, given), dtype=np.float64)
    if found.shape != given.shape or not np.isfinite(found).all():
        raise Imprecise("guessed doubles have the wrong shape, or are not finite")
    return found


# Linear algebra


def inverse_factor(matrix: arb_mat) -> arb_mat:
    """R with R·matrix·Rᵀ near I."""
    return guessed_matrix(linear_algebra.inverse_cholesky, matrix)


def inverse(matrix: arb_mat) -> arb_mat:
    """Nearly the inverse."""
    return guessed_matrix(linear_algebra.approximate_solve, matrix, identity(matrix.nrows()))


def lowest_direction(matrix: arb_mat) -> arb_mat:
    """A column v for which vᵀ·matrix·v may not be positive."""
    return guessed_matrix(linear_algebra.lowest_direction, matrix, arb_mat(matrix.nrows(), 1))


def least_eigenvalue(matrix: arb_mat) -> arb:
    """An exact number that should lie below the eigenvalues of a positive definite matrix."""
    with guessing():
        return arb(linear_algebra.least_eigenvalue(matrix.mid())).mid()


class Corrections:
    """What binary64 suggests for one positive definite matrix A, whose entries are at most 1."""

    def __init__(self, matrix: Floats) -> None:
        self._square = np.broadcast_to(0.0, matrix.shape)
        with guessing():
            self._factor = float_factor.float_factor(matrix)

    def of_solution(self, residual: Floats) -> Floats:
        """Nearly A⁻¹·residual."""
        return guessed_floats(float_factor.solve_step, self._factor, residual)

    def first_factor(self) -> Floats:
        """L with LLᵀ near A."""
        return guessed_floats(lambda factor, _: factor.lower, self._factor, self._square)

    def of_factor(self) -> Callable[[int, Floats], Floats]:
        """Gives the next correction of L, from an exponent and A − LLᵀ over 2 to that power."""
        with guessing():
            return partial(guessed_floats, float_factor.FactorSteps(self._factor).step)


# Nodes


def fekete_points(problem: EnergyProblem) -> tuple[list[fmpq], int]:
    """Points near the minimiser of the energy, and a precision for their certificate."""
    with guessing():
        guess, bits = fekete.find(problem)
    return _rationals(guess, problem.n), bits


def rational_points(problem: EnergyProblem, points: Sequence[Real]) -> list[fmpq]:
    """Simple rationals that may be the enclosed points themselves."""
    with guessing():
        guess = fekete.rational_guess(problem, points)
    return _rationals(guess, problem.n)


def local_maximum(
    objective: Objective, starts: Sequence[list[fmpq]], axis: IntervalNodes
) -> list[fmpq]:
    """The axis's number of points, near a local maximum that lies uphill of one of the starts."""
    with guessing():
        guess = local.climb(objective, local.highest(objective, starts), axis.a, axis.b)
    # The objective takes any number of points, so the certificate cannot know how many are meant.
    return _rationals(guess, axis.n)


def optimal_points(problem: OptimalProblem) -> list[fmpq]:
    """Points just to the left of the optimal ones. The certificate checks their number."""
    with guessing():
        guess = list(find_optimal(problem))
    return _rationals(guess, len(guess))


def gap_nugget(
    axis: IntervalNodes, probes: int, first_bound: arb, bound: Callable[[fmpq], arb]
) -> fmpq | None:
    """A nugget that makes `bound` large, or None if that would cost too much."""
    with guessing():
        found = nugget.good_nugget(axis, probes, first_bound, bound)
    return found if isinstance(found, fmpq) and found > 0 else None


# Routes


def low_rank_plan(model: Model) -> SystemPlan | None:
    """A plan with exact centres of the model's dimension, if a low rank seems to pay."""
    with suppress(Imprecise), guessing():
        plan = routes.low_rank_plan(model)
        if plan is not None and all(are_rationals(x, model.dimension) for x in plan.centres):
            return replace(plan, centres=tuple(plan.centres))
    return None


def system_plan(model: Model, use: Use) -> SystemPlan:
    """Any route but the low rank, and its precision."""
    with guessing():
        plan = routes.system_plan(model, use)
        return SystemPlan(Route(plan.route), plan.bits, plan.aim)


def deflation_plan(axis: IntervalNodes, at: Sequence[fmpq]) -> DeflationPlan | None:
    """A plan for the Gaussian's P at these points, or everywhere, if that beats a solve."""
    with guessing():
        if (plan := routes.deflation_plan(axis, at)) is None:
            return None
        if not (are_rationals([plan.centre, plan.reach], 2) and plan.reach > 0 and plan.size > 0):
            raise Imprecise("the plan for the deflated route has no exact disc, or no function")
        return plan


def prefers_series(space: Subspace, n: int, reach: fmpq) -> bool:
    """Whether the worst-case error on a disc costs less from its series than from a solve."""
    with guessing():
        return bool(routes.prefers_series(space, n, reach))


def greedy_plan(axis: IntervalNodes) -> GreedyPlan:
    """The precisions of the steps of P-greedy, with an exact disc."""
    with guessing():
        plan = greedy.greedy_plan(axis)
        if not (isinstance(plan.reach, fmpq) and len(plan.widening) == axis.n):
            raise Imprecise("the plan for P-greedy has no exact disc, or misses a step")
        return plan


def greedy_series(axis: IntervalNodes, reach: fmpq, answer_bits: int) -> tuple[int, int]:
    """The precision and the length of the updated series."""
    with guessing():
        bits, length = greedy.series_plan(axis, reach, answer_bits)
        return int(bits), max(int(length), 1)


def stretch(kernel: KernelFunction, dimension: int) -> list[arb]:
    """For each axis, about the reciprocal of the kernel's shortest length."""
    with guessing():
        found = cancellation.stretch_of(kernel, dimension)
        return [arb(found[axis]) for axis in range(dimension)]


# Precisions


def solve_bits(kernel: KernelFunction, points: Sequence[Real]) -> int:
    """What a solve at ascending points cancels, or 0 if that is not known."""
    return _bits(cancellation.solve_bits, kernel, points)


def axis_solve_bits(axis: IntervalNodes) -> int:
    """What a solve at the axis's nodes cancels."""
    return _bits_at_nodes(cancellation.axis_solve_bits, axis, axis.kernel)


def curve_guard_bits(axis: IntervalNodes, cancelled: int) -> int:
    """The extra precision for work at the axis's nodes that cancels so many bits."""
    return _bits_at_nodes(cancellation.curve_guard_bits, axis, cancelled)


def exponent_bits(axis: IntervalNodes, centre: fmpq, weight: Real) -> int:
    """What exp(weight·(x − centre)²) loses on the axis."""
    return _bits_at_nodes(cancellation.exponent_bits, axis, centre, weight)


def local_guard_bits(axis: IntervalNodes) -> int:
    """The extra precision for a local maximum."""
    return _bits(cancellation.local_guard_bits, axis)


def optimal_aim(bits: int) -> int:
    """The accuracy, of at least `bits`, to which optimal nodes are found."""
    return max(bits, _bits(optimal.aim, bits))


def optimal_bits(problem: OptimalProblem) -> int:
    """The precision for the certificate of optimal nodes."""
    return max(problem.bits, _bits(optimal.certificate_bits, problem))
