"""Quantities of the nodes alone: the energy's derivatives, determinants and distances."""

from dataclasses import dataclass

from flint import arb, fmpq

from fekete_ref import limits
from fekete_ref.certified.arithmetic.precision import bits_for
from fekete_ref.certified.arithmetic.reals import Real, largest, product
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.nodes import energy, pairwise
from fekete_ref.certified.nodes.on_interval import EnclosedNodes, IntervalNodes
from fekete_ref.certified.quantities.greedy.families import GridGreedy, IntervalGreedy, ListedGreedy
from fekete_ref.certified.quantities.paper import bounds
from fekete_ref.certified.quantities.paper.rounded import ONE, as_rows, rounded_list, rounded_one
from fekete_ref.errors import InputError


def _centred(axis: IntervalNodes, enclosed: EnclosedNodes) -> list[Real]:
    return [x - axis.gaussian.centre for x in enclosed.points]


def gradient(axis: IntervalNodes, digits: int) -> list[Ball]:
    """∇I at the nodes."""

    def compute(enclosed: EnclosedNodes) -> list[arb]:
        return energy.gradient(_centred(axis, enclosed), axis.gaussian.weight())

    return rounded_list(axis, digits, compute, 1 / (axis.b - axis.a))


def hessian(axis: IntervalNodes, digits: int) -> list[list[Ball]]:
    """∇²I at the nodes, row by row."""
    limits.require_room(axis.n**2, bits_for(digits), "the Hessian")

    def compute(enclosed: EnclosedNodes) -> list[arb]:
        return energy.hessian(enclosed.balls(), axis.gaussian.weight()).entries()

    return as_rows(rounded_list(axis, digits, compute), axis.n)


@dataclass(frozen=True)
class Factorisation:
    """Φ = diag(row_scales)·matrix·diag(column_scales), with `matrix` the Vandermonde matrix.

    `det` is det Φ, `w` is W (4.6) and `log_det` is log det K̂.
    """

    row_scales: list[Ball]
    matrix: list[list[Ball]]
    column_scales: list[Ball]
    det: Ball
    w: Ball
    log_det: Ball


def vandermonde(axis: IntervalNodes, digits: int) -> Factorisation:
    """The factorisation of Φ in Section 4.1, for the Taylor basis."""
    axis.require_kernel()
    gaussian, n = axis.gaussian, axis.n
    if gaussian.sigma is not None:
        raise InputError("the Vandermonde factorisation is that of the Taylor basis")
    limits.require_room(n * n, bits_for(digits), "the Vandermonde matrix")

    def compute(enclosed: EnclosedNodes) -> list[Real]:
        offsets = _centred(axis, enclosed)
        rows, columns = [arb(-gaussian.gamma * y * y).exp() for y in offsets], gaussian.scales(n)
        w = product(rows) * pairwise.vandermonde([arb(y) for y in offsets])
        det = w * product(columns)
        powers = [y**k if k else ONE for y in offsets for k in range(n)]
        return [det, w, 2 * det.log(), *rows, *columns, *powers]

    det, w, log_det, *rest = rounded_list(axis, digits, compute, ONE)
    row_scales, column_scales, *matrix = as_rows(rest, n)
    return Factorisation(row_scales, matrix, column_scales, det, w, log_det)


def fill_distance(axis: IntervalNodes, digits: int) -> Ball:
    """h = sup_x min_k |x − x_k| over the interval."""
    return rounded_one(digits, lambda: bounds.fill_distance(axis))


def distance(axis: IntervalNodes, other: IntervalNodes, digits: int) -> Ball:
    """max_k |x_k − y_k| between two node sets of one size."""
    if axis.n != other.n:
        raise InputError(f"the node sets have different sizes, {axis.n} and {other.n}")

    def compute() -> Real:
        pairs = zip(axis.locate().points, other.locate().points, strict=True)
        return fmpq(0) if axis == other else largest(abs(arb(x - y)) for x, y in pairs)

    return rounded_one(digits, compute, axis.b - axis.a)


def greedy_order(axis: IntervalNodes, digits: int) -> list[Ball]:
    """P-greedy points in the order in which they are chosen."""
    if not isinstance(family := axis.family, GridGreedy | IntervalGreedy | ListedGreedy):
        raise InputError("only the family greedy has an order of choice")
    return rounded_list(axis, digits, lambda _: family.sequence(axis), axis.b - axis.a)
