"""The true nodes of each family, enclosed on [0, 1], where K(u, v) = exp(−γ(u − v)²): §5."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from . import equations
from .arithmetic import Ball, Enclosure, ball, cos, exp, largest, pi
from .brackets import enclose_solution
from .matrices import Cholesky
from .verdicts import Undecided

MIDDLE = Fraction(1, 2)


@dataclass(frozen=True)
class NodeRequest:
    """What the nodes depend on, once the interval is mapped to [0, 1]."""

    n: int
    gamma: Fraction
    centre: Fraction  # Of the basis.
    candidates: int = 0  # For the P-greedy nodes only.


def _chebyshev_extrema(degree: int) -> list[Ball]:
    """The degree + 1 extrema of the Chebyshev polynomial, both ends included."""
    inner = [(ball(1) - cos(pi() * k / degree)) / 2 for k in range(1, degree)]
    return [ball(0), *inner, ball(1)]


def _symmetric_about(centre: Fraction, nodes: list[Enclosure]) -> list[Enclosure]:
    """The middle one of an odd number of symmetric nodes is exact, which no enclosure can show."""
    if len(nodes) % 2 == 0:
        return nodes
    middle = len(nodes) // 2
    return [*nodes[:middle], Enclosure.exactly(centre), *nodes[middle + 1 :]]


def _single_node(request: NodeRequest) -> list[Enclosure]:
    """The point of [0, 1] that is nearest to the centre."""
    return [Enclosure.exactly(min(max(request.centre, Fraction(0)), Fraction(1)))]


def fekete(request: NodeRequest) -> list[Enclosure]:
    """The minimiser of the energy γ Σ(u_k − centre)² − Σ_(i<j) log(u_j − u_i).

    Lemma: it is unique, so it has each symmetry of the problem. If neither end of the interval is
    a node, it is also the minimiser on the whole line, which is symmetric about the centre.
    """
    if request.n == 1:
        return _single_node(request)
    gradient = partial(equations.fekete, request.gamma, request.centre)
    nodes = enclose_solution(gradient, _chebyshev_extrema(request.n - 1))
    problem_is_symmetric = request.gamma == 0 or request.centre == MIDDLE
    if problem_is_symmetric:
        return _symmetric_about(MIDDLE, nodes)
    both_ends_are_free = nodes[0].low > 0 and nodes[-1].high < 1
    if both_ends_are_free:
        return _symmetric_about(request.centre, nodes)
    return nodes


def lobatto(request: NodeRequest) -> list[Enclosure]:
    """The Gauss–Lobatto nodes are the Fekete nodes for γ = 0."""
    return fekete(NodeRequest(request.n, gamma=Fraction(0), centre=MIDDLE))


def true_fekete(request: NodeRequest) -> list[Enclosure]:
    """The maximiser of det K. It is unique, and so symmetric."""
    if request.n == 1:
        return _single_node(request)
    gradient = partial(equations.true_fekete, request.gamma)
    nodes = enclose_solution(gradient, _chebyshev_extrema(request.n - 1))
    return _symmetric_about(MIDDLE, nodes)


def minimax(request: NodeRequest) -> list[Enclosure]:
    """The nodes at which all peaks of the power function are equal. They too are unique."""
    start = _chebyshev_extrema(2 * request.n)[1:-1]
    nodes_and_peaks = enclose_solution(partial(equations.minimax, request.gamma), start)
    return _symmetric_about(MIDDLE, nodes_and_peaks[::2])


def chebyshev(request: NodeRequest) -> list[Enclosure]:
    """The zeros of T_n, which are every second extremum of T_2n."""
    zeros = _chebyshev_extrema(2 * request.n)[1::2]
    return _symmetric_about(MIDDLE, [u.ends() for u in zeros])


def equispaced(request: NodeRequest) -> list[Enclosure]:
    if request.n == 1:
        return [Enclosure.exactly(MIDDLE)]
    return [Enclosure.exactly(Fraction(k, request.n - 1)) for k in range(request.n)]


def greedy(request: NodeRequest) -> list[Enclosure]:
    """The P-greedy nodes among equally spaced candidates: each is where P was largest before it.

    Lemma: once Cholesky's method has taken some candidates as pivots, the diagonal of the Schur
    complement is P² for those nodes, at the other candidates.
    """
    steps = request.candidates - 1
    by_distance = [exp(ball(-request.gamma * Fraction(k, steps) ** 2)) for k in range(steps + 1)]
    factor = Cholesky(lambda j, k: by_distance[abs(j - k)], request.candidates)
    factor.eliminate(0)  # Without nodes P is 1 everywhere, and ties go to the left.
    for _ in range(request.n - 1):
        factor.eliminate(_greedy_choice(factor, steps))
    return [Enclosure.exactly(Fraction(k, steps)) for k in sorted(factor.order)]


def _greedy_choice(factor: Cholesky, steps: int) -> int:
    """The candidate whose P² is proved to exceed that of all its rivals."""
    rivals = dict(factor.remaining)
    chosen = set(factor.order)
    if chosen == {steps - k for k in chosen}:
        # P is symmetric, so each candidate ties with its mirror image, and the left one wins.
        rivals = {k: power for k, power in rivals.items() if 2 * k <= steps}
    best = max(rivals, key=lambda k: rivals[k].mid)
    best_power = rivals.pop(best)
    second_power = largest([Ball(0), *rivals.values()])
    if best_power.ends().low <= second_power.ends().high:
        raise Undecided("a P-greedy choice is not proved")
    return best


@dataclass(frozen=True)
class Family:
    locate: Callable[[NodeRequest], list[Enclosure]]
    needs_eps: bool = False  # Whether its nodes depend on ε.
    needs_kernel: bool = False  # Whether they are also undefined at ε = 0.
    optimum: str | None = None  # The label that format 1 gives them. It is only compared.


FAMILIES = {
    "fekete": Family(fekete, needs_eps=True, optimum="global"),
    "true-fekete": Family(true_fekete, needs_eps=True, needs_kernel=True, optimum="local"),
    "minimax": Family(minimax, needs_eps=True, needs_kernel=True, optimum="global"),
    "greedy": Family(greedy, needs_eps=True, needs_kernel=True),
    "chebyshev": Family(chebyshev),
    "lobatto": Family(lobatto),
    "equispaced": Family(equispaced),
}
