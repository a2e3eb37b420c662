"""Norms in H_K and in the subspaces H_K^α of Section 3.3, and the kernel K^α."""

from collections.abc import Sequence
from math import factorial

from flint import arb, fmpq

from fekete_ref.certified.arithmetic.reals import monotone_image, sqrt_nonnegative, total
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.functionals.block import kernel_at
from fekete_ref.certified.kernels.places import Point
from fekete_ref.certified.kernels.subspace import Subspace
from fekete_ref.certified.nodes.on_interval import IntervalNodes
from fekete_ref.certified.quantities.paper.rounded import ONE, rounded_one
from fekete_ref.errors import InputError


def expansion_norm(coefficients: Sequence[fmpq], space: Subspace | None, digits: int) -> Ball:
    """The norm of Σ f_ℓ φ_ℓ in the subspace, or without one in H_K (3.8)."""
    terms = [f**2 for f in coefficients]
    if space is not None:
        terms = [term * space.alpha_squared(degree) for degree, term in enumerate(terms)]
    return rounded_one(digits, lambda: sqrt_nonnegative(total(map(arb, terms))))


def function_norm(axis: IntervalNodes, m: int, subspace: Subspace | None, digits: int) -> Ball:
    """The norm of x^m·exp(x − ε²x²) (5.2): ‖f‖² = m!·z^m·₁F₁(m + 1; 1; z), with z = 1/(2ε²).

    The weights of a subspace multiply z by their ratio, and add an upper parameter m + 1 for
    each power of ℓ!.
    """
    axis.require_kernel()
    space = subspace or Subspace(axis.gaussian, ONE, ONE, 0)
    z = space.ratio / (2 * space.gaussian.gamma)
    if subspace is not None and space.gaussian.centre != 0:
        raise InputError("the test function's norm in a subspace needs the basis centred at 0")
    if space.power > 1 or (space.power == 1 and z >= 1):
        raise InputError("the test function is not in this subspace: its norm is infinite")

    def compute() -> arb:
        series = monotone_image(lambda t: t.hypgeom([m + 1] * (space.power + 1), [1]), z)
        leading = arb(factorial(m)) ** (space.power + 1) * arb(z) ** m
        return sqrt_nonnegative(series * leading * space.first)

    return rounded_one(digits, compute)


def alpha_kernel(space: Subspace, x: Point, y: Point, digits: int) -> Ball:
    """K^α(x, y)."""
    return rounded_one(digits, lambda: kernel_at(space, x, [y])[0], ONE)
