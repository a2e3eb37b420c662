"""The node families that have a formula or solve the convex problem."""

from dataclasses import dataclass

from flint import arb, fmpq

from fekete_ref.certified import guesses
from fekete_ref.certified.arithmetic.precision import precision
from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.nodes.certificate import EnergyProblem, certify, certify_exact
from fekete_ref.certified.nodes.on_interval import EnclosedNodes, IntervalNodes, equispaced, exactly

# Up to this n the points are tried as rationals, which settles zero multipliers and exact ties.
_LARGEST_RATIONAL_CASE = 8


def _minimiser(axis: IntervalNodes, centre: fmpq, weight: Real) -> EnclosedNodes:
    if axis.n == 1:
        return exactly([min(max(centre, axis.a), axis.b)], axis.a, axis.b)
    problem = EnergyProblem(axis.n, axis.a - centre, axis.b - centre, weight)
    guess, bits = guesses.fekete_points(problem)
    with precision(bits):
        found = certify(problem, guess)
        if axis.n <= _LARGEST_RATIONAL_CASE:
            rationals = guesses.rational_points(problem, found.points)
            found = certify_exact(problem, rationals) or found
        mirror = None if found.mirror is None else found.mirror + centre
        return EnclosedNodes(tuple(x + centre for x in found.points), found.pinned, mirror)


@dataclass(frozen=True)
class Fekete:
    """The approximate Fekete points (4.7) of the Gaussian kernel."""

    name = "fekete"

    def locate(self, axis: IntervalNodes) -> EnclosedNodes:
        gaussian = axis.gaussian
        # Without a field the centre plays no part, and the middle makes the problem symmetric.
        flat = gaussian.gamma == 0 and axis.n > 1
        return _minimiser(axis, axis.middle if flat else gaussian.centre, gaussian.weight())


@dataclass(frozen=True)
class Lobatto:
    """The Gauss–Lobatto nodes, which are the Fekete points of polynomial interpolation."""

    name = "lobatto"

    def locate(self, axis: IntervalNodes) -> EnclosedNodes:
        return _minimiser(axis, axis.middle, fmpq(0))


@dataclass(frozen=True)
class Chebyshev:
    """The zeros of T_n, mapped to the interval."""

    name = "chebyshev"

    def locate(self, axis: IntervalNodes) -> EnclosedNodes:
        angles = [fmpq(2 * k + 1 - axis.n, 2 * axis.n) for k in range(axis.n)]
        radius = (axis.b - axis.a) / 2
        points = (
            axis.middle if angle == 0 else arb.sin_pi_fmpq(angle) * radius + axis.middle
            for angle in angles
        )
        return EnclosedNodes(tuple(points), (False, False), axis.middle)


@dataclass(frozen=True)
class Equispaced:
    """Equally spaced nodes that include both ends. A single node is the middle."""

    name = "equispaced"

    def locate(self, axis: IntervalNodes) -> EnclosedNodes:
        return exactly(equispaced(axis.n, axis.a, axis.b), axis.a, axis.b)


@dataclass(frozen=True)
class Custom:
    """A user's own nodes: exact, distinct and ascending."""

    points: tuple[fmpq, ...]
    name = "custom"

    def locate(self, axis: IntervalNodes) -> EnclosedNodes:
        return exactly(list(self.points), axis.a, axis.b)
