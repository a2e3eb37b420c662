"""The tail of the expansion, and the worst-case error of the basis interpolant s_f^φ."""

from collections.abc import Sequence
from functools import partial

from flint import arb, arb_poly, arb_series, fmpq

from fekete_ref.certified import guesses
from fekete_ref.certified.arithmetic.precision import current_bits, series_length
from fekete_ref.certified.arithmetic.reals import (
    Real,
    magnitude,
    monotone_image,
    power_of_two,
    sqrt_nonnegative,
)
from fekete_ref.certified.functionals.taylor_terms import TaylorTerms
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.expansion import GaussianExpansion
from fekete_ref.certified.kernels.subspace import Subspace
from fekete_ref.certified.nodes.on_interval import IntervalNodes
from fekete_ref.certified.quantities.curves.curve import Curve, nodes_with_guard, symmetry
from fekete_ref.certified.quantities.curves.direct import line_system, squared_curve, variance_jet
from fekete_ref.certified.quantities.curves.products import factored_curve
from fekete_ref.certified.suprema.line import Branch
from fekete_ref.certified.suprema.taylor import DiscPolynomial, coefficients, variable
from fekete_ref.errors import UndecidedError

TERMS = 3000  # The budget of the factored route's series, past which the answer is undecided.
_DISC_MARGIN = fmpq(17, 16)  # Cauchy's estimate needs a disc that reaches past every point.


def taylor_tail(gaussian: GaussianExpansion, n: int, x: fmpq) -> Real:
    """(Σ_(ℓ≥n) φ_ℓ(x)²)^½. The sum is a Poisson tail, so it increases with |x − centre|."""
    mean = 2 * gaussian.gamma * (x - gaussian.centre) ** 2
    tail = partial(arb.gamma_lower, s=n, regularized=1)
    return fmpq(0) if mean == 0 else sqrt_nonnegative(monotone_image(tail, mean))


def _basis_mirror(axis: IntervalNodes) -> fmpq | None:
    return axis.middle if axis.is_gaussian and axis.gaussian.centre == axis.middle else None


def taylor_tail_curve(axis: IntervalNodes) -> Curve:
    """The tail of the Taylor basis, which is largest at an end of the interval."""
    with nodes_with_guard(axis, 0):
        value = partial(taylor_tail, axis.gaussian, axis.n)
        ends = [Branch(end, end, value, lambda *_: arb_poly()) for end in (axis.a, axis.b)]
        return Curve(axis, value, lambda: ends)


def general_tail(axis: IntervalNodes) -> Curve:
    """The tail of any basis, as K(x, x) − Σ_(ℓ<n) φ_ℓ(x)²."""

    def jet(x: arb) -> arb_series:
        head = sum((phi * phi for phi in axis.kernel.basis(variable(x), axis.n)), arb_series([]))
        return TaylorTerms(x).prior(axis.kernel) - head

    with nodes_with_guard(axis, guesses.axis_solve_bits(axis)) as nodes:
        mirror = symmetry(axis, nodes, _basis_mirror(axis))
        return squared_curve(axis, nodes, jet, mirror, zero_at_nodes=False)


def direct_worst_case(axis: IntervalNodes, kernel: KernelFunction) -> Curve:
    """The worst case as K(x, x) − 2uᵀk + uᵀKu, for the cardinal functions u of any basis."""
    with line_system(axis, kernel, "basis") as (nodes, system):
        mirror = symmetry(axis, nodes, _basis_mirror(axis))
        return squared_curve(axis, nodes, partial(variance_jet, system), mirror)


def reach_of(axis: IntervalNodes, at: Sequence[fmpq]) -> fmpq:
    """The radius about the centre that holds the interval, the nodes and the points."""
    return max(abs(x - axis.gaussian.centre) for x in (axis.a, axis.b, *at, *axis.locate().hull()))


def _truncation(space: Subspace, n: int, reach: fmpq) -> tuple[int, arb, int]:
    """How many terms of Σ a_(n+j) h_j² to keep, a bound for the others, and the cancelled bits.

    h_j is a sum of C(n + j, j) products of j numbers, none larger than `reach`.
    """
    term = first = space.coefficient(n)
    cancelled = 0
    for j in range(TERMS):
        ratio = space.decay(n + j) * (reach * fmpq(n + j + 1, j + 1)) ** 2  # It falls with j.
        if 2 * ratio < 1 and term < first * power_of_two(-current_bits()):
            return j, 2 * term, cancelled
        term *= ratio
        cancelled = max(cancelled, magnitude(term / first))
    raise UndecidedError(f"undecided: the worst-case error needs more than {TERMS} terms")


def taylor_worst_case(axis: IntervalNodes, space: Subspace, at: Sequence[fmpq] = ()) -> Curve:
    """The error of φ_(n+j) is its leading coefficient times exp(−γy²)·w·h_j(nodes, y), where h_j
    is the complete symmetric polynomial of degree j. The worst case sums their squares.
    """
    centre, reach = space.gaussian.centre, reach_of(axis, at) * _DISC_MARGIN
    terms, remainder, cancelled = _truncation(space, axis.n, reach)
    with nodes_with_guard(axis, cancelled) as nodes:
        w = arb_poly.from_roots([x - centre for x in nodes.balls()])
        with series_length(terms):
            of_nodes = coefficients(arb_series(w.coeffs()[::-1], prec=terms).inv(), terms)
        complete, smooth = arb_poly(), arb_poly()
        for j, constant in enumerate(of_nodes):
            complete = complete.left_shift(1) + constant
            smooth += complete * complete * space.coefficient(axis.n + j)
        bounded = DiscPolynomial(smooth, arb(reach), remainder)
        return factored_curve(axis, nodes, centre, space.gaussian.gamma, bounded)
