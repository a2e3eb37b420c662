"""Section 5.1: the power function of the points, against Chebyshev and P-greedy points.

The paper's words are qualitative. Each statement here is one exact reading of them.
"""

from collections.abc import Iterator, Mapping

from flint import arb, fmpq

from fekete_ref.certified.arithmetic.reals import largest
from fekete_ref.certified.quantities.paper import bounds
from fekete_ref.verification.claim import (
    MISPRINT,
    Claim,
    Comparison,
    Derivation,
    Step,
    Symbolic,
    Twin,
    counterexample,
    experiment,
)
from fekete_ref.verification.claims.equation_4_6 import node_term, pair_term
from fekete_ref.verification.measured import NodeSet, node_set
from fekete_ref.verification.scope import Instance, section_5
from fekete_ref.verification.symbolic import variable

_SETTING = (
    "[−1, 1]. P-greedy chooses among 1,000 equispaced points, and takes the leftmost of a tie, "
    "so it starts at −1."
)
_SUPREMA = "Each sup P is enclosed over the whole interval."
_RIVALS = ("chebyshev", "greedy")
_GRID = 1000
_PEAKS = {1: 34, 4: 38}  # By ε².


def _grid_step(step: str = "1/999") -> Iterator[Comparison]:
    yield Comparison("the number of points, and 1,000", 2 / fmpq(step) + 1, "=", fmpq(_GRID))


def _outperform(nodes: NodeSet, *, own: str = "fekete") -> Iterator[Comparison]:
    for family in _RIVALS:
        yield Comparison(
            f"sup P against {family}", nodes.rival(own).power(), "<", nodes.rival(family).power()
        )


def _exceptions(nodes: NodeSet, *, greedy: tuple[int, ...] = (3, 5, 6, 9)) -> Iterator[Comparison]:
    greedy_wins = nodes.gamma == 4 and nodes.n in greedy
    for family in ["chebyshev"] * (nodes.n < 9) + ["greedy"] * greedy_wins:
        yield Comparison(f"{family}'s sup P", nodes.rival(family).power(), "<", nodes.power())


def _coincide(eps: int = 1) -> Iterator[Step]:
    from sympy import cos, diff, pi, symbols

    x = symbols("x1:4", real=True)
    pairs: Symbolic = sum(pair_term(x[j] - x[i]) for j in range(3) for i in range(j))
    energy = (pairs + sum(map(node_term, x))).subs(variable("eps"), eps)
    chebyshev = {x[3 - k]: cos((2 * k - 1) * pi / 6) for k in (1, 2, 3)}
    for k, y in enumerate(x, 1):
        yield Step(
            f"∂I/∂x_{k} = 0 at the Chebyshev points", diff(energy, y).subs(chebyshev), "=", 0
        )


def _peak(nodes: NodeSet, *, peaks: Mapping[int, int] = _PEAKS) -> Iterator[Comparison]:
    def ratio(of: NodeSet) -> arb:
        return of.rival("greedy").power(_GRID) / of.power(_GRID)

    peak = node_set(Instance(peaks[int(nodes.gamma)], nodes.gamma))
    if nodes.n != peak.n:
        yield Comparison("the ratio against the peak", ratio(nodes), "<", ratio(peak))
    else:
        yield Comparison("8 against the peak", fmpq(8), "<", ratio(peak))
        yield Comparison("the peak against 10", ratio(peak), "<", fmpq(10))


def _chebyshev_gain(nodes: NodeSet, *, rival: str = "chebyshev") -> Iterator[Comparison]:
    ratio = nodes.rival(rival).power() / nodes.power()
    if nodes.gamma == 1:
        yield Comparison("the ratio", ratio, "<", fmpq(6, 5))
    else:
        yield Comparison("2 against the ratio", fmpq(2), "<", ratio)


def _close(nodes: NodeSet, *, rival: str = "chebyshev") -> Iterator[Comparison]:
    pairs = zip(nodes.axis.locate().balls(), nodes.rival(rival).axis.locate().balls(), strict=True)
    distance = largest(abs(x - y) for x, y in pairs)
    yield Comparison("0.001 against the distance", fmpq(1, 1000), "<", distance)
    yield Comparison("the distance", distance, "<", fmpq(1, 200))


def _uniform(nodes: NodeSet, *, rival: str = "greedy") -> Iterator[Comparison]:
    own, other = (bounds.fill_distance(side.axis) for side in (nodes, nodes.rival(rival)))
    yield Comparison("the fill distance", own, "<", other)


CLAIMS = (
    Claim(
        "slip-grid-step",
        title="The grid's step is 2/999, not 1/999",
        slip=MISPRINT,
        statement="(5.1): the step h = 1/999 gives 1,000 points of [−1, 1].",
        hypotheses="None.",
        recorded="refuted",
        check=counterexample(_grid_step),
        method="By counting.",
        correction="h = 2/999.",
        twins=(Twin("h = 2/999", step="2/999"),),
    ),
    Claim(
        "section-5.1-exceptions",
        title="With few nodes, a rival can have a smaller worst case",
        statement="Beyond the paper: for small n a rival can have the smaller sup P. Chebyshev "
        "does at n = 2, 4, 5 (ε = 1) and n = 2..6 (ε = 2), and P-greedy at n = 3, 5, 6, 9 (ε = 2).",
        hypotheses=_SETTING,
        recorded="certified",
        check=experiment(_exceptions, *section_5(1, [2, 4, 5]), *section_5(2, [2, 3, 4, 5, 6, 9])),
        method=_SUPREMA,
        twins=(Twin("P-greedy at n = 4 too", greedy=(3, 4, 5, 6, 9)),),
    ),
    Claim(
        "section-5.1-outperform",
        title="From ten nodes on, the points beat both rivals",
        statement="The points have a smaller sup P than both rivals, from n = 6 at ε = 1 and "
        "from n = 10 at ε = 2. The paper sets no such limits: see section-5.1-exceptions.",
        hypotheses=_SETTING,
        recorded="certified",
        check=experiment(_outperform, *section_5(1, range(6, 41)), *section_5(2, range(10, 41))),
        method=_SUPREMA,
        twins=(Twin("the same of equispaced points", own="equispaced"),),
    ),
    Claim(
        "section-5.1-tie",
        title="The points are Chebyshev's for n = 3 and ε = 1",
        statement="Beyond the paper: for n = 3 and ε = 1 the points are exactly the Chebyshev "
        "points, so neither is better.",
        hypotheses="[−1, 1].",
        recorded="proved",
        check=Derivation(_coincide),
        method="The gradient of the energy vanishes there, in exact arithmetic with √3.",
        given="A point at which the gradient of a convex function vanishes minimises it.",
        uses=("proposition-4.1",),
        twins=(Twin("ε = 2", eps=2),),
    ),
    Claim(
        "section-5.1-greedy-peak",
        title="P-greedy can be almost ten times worse",
        statement="Figure 1: P-greedy's maximum of P can be almost ten times that of the points. "
        "Over n ≤ 40 the ratio peaks between 8 and 10, at n = 34 for ε = 1 and at n = 38 for ε = "
        "2.",
        hypotheses=_SETTING,
        recorded="certified",
        check=experiment(_peak, *section_5(1, range(1, 41)), *section_5(2, range(1, 41))),
        method="These are maxima over the paper's 1,000 points, not suprema.",
        twins=(Twin("a peak at n = 2", peaks={1: 2, 4: 2}),),
    ),
    Claim(
        "section-5.1-chebyshev",
        title="The gain over Chebyshev is clear only at ε = 2",
        statement="The gain over the Chebyshev points is marginal at ε = 1 and clear at ε = 2: "
        "the ratio of sup P is below 1.2 in the first case, and above 2 from n = 12 in the "
        "second.",
        hypotheses="[−1, 1].",
        recorded="certified",
        check=experiment(
            _chebyshev_gain, *section_5(1, range(1, 41)), *section_5(2, range(12, 41))
        ),
        method=f"{_SUPREMA} The text has “better than the Fekete points” where, as the caption "
        "shows, it means the Chebyshev points.",
        twins=(Twin("the same of equispaced points", rival="equispaced"),),
    ),
    Claim(
        "section-5.1-close",
        title="At ε = 1 the points are close to Chebyshev's",
        statement="Figure 2: at ε = 1 the points are very close to the Chebyshev points, but "
        "differ. The largest distance is between 0.001 and 0.005.",
        hypotheses="n = 40, on [−1, 1].",
        recorded="certified",
        check=experiment(_close, *section_5(1, [40])),
        method="Both node sets are enclosed.",
        twins=(Twin("the same of equispaced points", rival="equispaced"),),
    ),
    Claim(
        "section-5.1-uniform",
        title="The points are spread more evenly than P-greedy's",
        statement="Figure 2: the points cover the interval more uniformly than P-greedy's, in "
        "that their fill distance is smaller.",
        hypotheses=f"n = 40, on {_SETTING}",
        recorded="certified",
        check=experiment(_uniform, *section_5(1, [40]), *section_5(2, [40])),
        method="Both fill distances are enclosed.",
        twins=(Twin("more uniformly than equispaced points", rival="equispaced"),),
    ),
    Claim(
        "section-5.1-cost",
        title="The points are cheaper to compute than P-greedy's",
        statement="The points were cheaper to compute than P-greedy's, which needed arbitrary "
        "precision.",
        hypotheses="The authors' implementation.",
        recorded="cited",
        check=None,
        method="Not checked: it is a report on their programs.",
    ),
)
