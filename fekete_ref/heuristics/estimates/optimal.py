"""The precisions for the true Fekete points and the minimax nodes."""

from flint import arb

from fekete_ref.certified.arithmetic.reals import magnitude, power_of_two
from fekete_ref.certified.nodes.on_interval import equispaced
from fekete_ref.certified.nodes.optimal_problem import ONE, OptimalProblem
from fekete_ref.heuristics.estimates.cancellation import gram_cancelled_bits

LEAST_BITS = 192  # Cancellation sets the cost, so one enclosure should serve most questions.
_SPARE_BITS = 32  # A margin for what the estimates miss.
# A certificate cancels as much as this many solves. P² itself is as small as one solve cancels.
_TRUE_FEKETE_SOLVES, _MINIMAX_SOLVES = 1.5, 2


def aim(bits: int) -> int:
    """At least `bits`, and one of a few values, so that questions share their nodes."""
    return LEAST_BITS << ((bits - 1) // LEAST_BITS).bit_length()


def tilt(problem: OptimalProblem) -> arb:
    """How far the finder misses its equations on purpose. It adds up over the nodes."""
    return power_of_two(-problem.bits - 2 * problem.n.bit_length())


def point_bits(problem: OptimalProblem) -> int:
    """What resolves the tilt. A narrow kernel magnifies an error of a place by about γ²."""
    return 2 * max(magnitude(problem.gamma), 0) - magnitude(tilt(problem)) + _SPARE_BITS


def working_bits(problem: OptimalProblem, solves: float) -> int:
    """A precision that allows for the cancellation of this many solves."""
    cancelled = gram_cancelled_bits(equispaced(problem.n + 1, -ONE, ONE), problem.gamma)
    return point_bits(problem) + int(solves * max(cancelled, 0)) + _SPARE_BITS


def certificate_bits(problem: OptimalProblem) -> int:
    """The precision at which the certificate should succeed."""
    return working_bits(problem, _MINIMAX_SOLVES if problem.minimax else _TRUE_FEKETE_SOLVES)
