"""Quantities of the nodes alone: the energy's derivatives, determinants and distances."""

from fekete_ref.api.results.nodes import Nodes, single_axis
from fekete_ref.certified.arithmetic.exact import Number
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.quantities.paper import geometry
from fekete_ref.certified.quantities.paper.geometry import Factorisation


def gradient(nodes: Nodes, *, digits: Number | None = None) -> list[Ball]:
    """∇I at the nodes. The energy I itself is `nodes.energy`.

    >>> from fekete_ref import custom_nodes, paper
    >>> [str(g) for g in paper.gradient(custom_nodes([0, 1], eps=1), digits=3)]
    ['1.00', '1.00']
    """
    return geometry.gradient(*single_axis(nodes, digits))


def hessian(nodes: Nodes, *, digits: Number | None = None) -> list[list[Ball]]:
    """∇²I at the nodes, row by row."""
    return geometry.hessian(*single_axis(nodes, digits))


def vandermonde(nodes: Nodes, *, digits: Number | None = None) -> Factorisation:
    """The factorisation of Φ in Section 4.1, for the Taylor basis.

    >>> from fekete_ref import points, paper
    >>> print(paper.vandermonde(points(3, eps=1), digits=10).det)
    0.5797091611
    """
    return geometry.vandermonde(*single_axis(nodes, digits))


def fill_distance(nodes: Nodes, *, digits: Number | None = None) -> Ball:
    """h = sup_x min_k |x − x_k| over the interval."""
    return geometry.fill_distance(*single_axis(nodes, digits))


def distance(nodes: Nodes, others: Nodes, *, digits: Number | None = None) -> Ball:
    """max_k |x_k − y_k| between two node sets of one size."""
    axis, checked = single_axis(nodes, digits)
    return geometry.distance(axis, single_axis(others)[0], checked)


def greedy_order(nodes: Nodes, *, digits: Number | None = None) -> list[Ball]:
    """P-greedy points in the order in which they are chosen."""
    return geometry.greedy_order(*single_axis(nodes, digits))
