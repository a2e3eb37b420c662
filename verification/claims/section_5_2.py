"""Section 5.2: the ratios (5.3) of the errors for the test functions (5.2), with m = 5, 10, 15.

The paper's words are qualitative. Each statement here is one exact reading of them.
"""

from collections.abc import Iterator

from flint import arb, fmpq

from fekete_ref.certified.quantities.error import paper_function
from fekete_ref.verification.claim import Claim, Comparison, Sweep, Twin, experiment
from fekete_ref.verification.measured import NodeSet
from fekete_ref.verification.scope import Grid, Scope, section_5

_SETTING = "[−1, 1], and m = 5, 10, 15. P-greedy is as in Section 5.1."
_SUPREMA = "Each error is enclosed as a supremum over the whole interval."
_ORDERS = (5, 10, 15)
# The paper has n ≥ 15 for ε = 2 only. For ε = 1 the points win from this n on.
_FIRST_WIN = 11


def _last(scope: Scope) -> int:
    return 40 if scope.full else 20


def _at_1(scope: Scope) -> list[Grid]:
    return section_5(1, range(1, _last(scope) + 1))


def _at_2(scope: Scope) -> list[Grid]:
    return section_5(2, range(15, _last(scope) + 1))


def _ratio(nodes: NodeSet, family: str, m: int) -> arb:
    f = paper_function(m, nodes.gamma)
    return nodes.rival(family).error(f) / nodes.error(f)


def _median(nodes: NodeSet, family: str) -> arb:
    first, second, third = (_ratio(nodes, family, m) for m in _ORDERS)
    return first.min(second).max(first.max(second).min(third))


def _outperform(nodes: NodeSet, *, own: str = "fekete") -> Iterator[Comparison]:
    points = nodes.rival(own)
    for m in _ORDERS:
        yield Comparison(
            f"1 against chebyshev's ratio for m = {m}", fmpq(1), "<", _ratio(points, "chebyshev", m)
        )
    yield Comparison("1 against greedy's median ratio", fmpq(1), "<", _median(points, "greedy"))


def _marginal(nodes: NodeSet, *, first_win: int = _FIRST_WIN) -> Iterator[Comparison]:
    median = _median(nodes, "chebyshev")
    if nodes.n >= first_win:
        yield Comparison("1 against the median ratio", fmpq(1), "<", median)
    yield Comparison("the median ratio", median, "<", fmpq(5, 4))


def _few_nodes(nodes: NodeSet, *, rival: str = "chebyshev") -> Iterator[Comparison]:
    median = _median(nodes, rival)
    yield Comparison("0.73 against the median ratio", fmpq(73, 100), "<", median)
    yield Comparison("the median ratio", median, "<", fmpq(1) if nodes.n == 2 else fmpq(9, 10))


def _exceptions(nodes: NodeSet, *, m: int = 5) -> Iterator[Comparison]:
    if nodes.gamma == 1:
        yield Comparison("2 against chebyshev's ratio", fmpq(2), "<", _ratio(nodes, "chebyshev", m))
    else:
        yield Comparison("greedy's ratio", _ratio(nodes, "greedy", m), "<", fmpq(1, 2))


CLAIMS = (
    Claim(
        "section-5.2-outperform",
        title="At ε = 2 the points mostly win on the test functions",
        statement="At ε = 2, on the stated range of n, the points fairly consistently give the "
        "smallest error: they beat the Chebyshev points for all three m, and P-greedy for at "
        "least two.",
        hypotheses=_SETTING,
        recorded="certified",
        check=Sweep(_outperform, _at_2, fixed=True),
        method=_SUPREMA,
        twins=(Twin("the same of equispaced points", own="equispaced"),),
    ),
    Claim(
        "section-5.2-marginal",
        title="At ε = 1 they gain at most a little over Chebyshev",
        statement="At ε = 1 the gain over the Chebyshev points is at most marginal: the median of "
        "the three ratios is below 1.25. It is above 1 from n = 11. The paper sets no "
        "such limit: see section-5.2-few-nodes.",
        hypotheses=_SETTING,
        recorded="certified",
        check=Sweep(_marginal, _at_1, fixed=True),
        method=_SUPREMA,
        twins=(Twin("a gain from n = 4", first_win=4),),
    ),
    Claim(
        "section-5.2-few-nodes",
        title="At ε = 1 Chebyshev mostly wins up to n = 10",
        statement="Beyond the paper: at ε = 1 the Chebyshev points win for n = 2 and n = 4..10. "
        "The median of the three ratios is between 0.73 and 0.90 for n = 4..10.",
        hypotheses="[−1, 1], and m = 5, 10, 15.",
        recorded="certified",
        check=experiment(_few_nodes, *section_5(1, [2, *range(4, _FIRST_WIN)])),
        method=_SUPREMA,
        twins=(Twin("the same of equispaced points", rival="equispaced"),),
    ),
    Claim(
        "section-5.2-exceptions",
        title="Single test functions break both trends",
        statement="Beyond the paper: both trends have exceptions. For m = 5, the Chebyshev error "
        "is more than twice that of the points at ε = 1, n = 30, and P-greedy's is less than "
        "half of it at ε = 2, n = 28.",
        hypotheses="[−1, 1]. P-greedy is as in Section 5.1.",
        recorded="certified",
        check=experiment(_exceptions, *section_5(1, [30]), *section_5(2, [28])),
        method=_SUPREMA,
        twins=(Twin("m = 10", m=10),),
    ),
)
