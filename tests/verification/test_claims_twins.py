"""Every check can fail: twins lose their verdicts, and a broken claim breaks what rests on it."""

from dataclasses import replace
from inspect import signature

import pytest
from flint import arb, fmpq

import fekete_ref as fr
from fekete_ref import paper
from fekete_ref.certified.arithmetic.precision import precision
from fekete_ref.certified.quantities.paper import formulas
from fekete_ref.certified.quantities.paper.formulas import formula
from fekete_ref.jobs.workers import Workers
from fekete_ref.verification.chain import chained, concluded, foundations
from fekete_ref.verification.claim import Bound, Claim, Comparison, Derivation, Step, Sweep, Twin
from fekete_ref.verification.claims import CLAIMS, remark_4_6
from fekete_ref.verification.judge import judge, supplied
from fekete_ref.verification.measured import THRESHOLD, node_set
from fekete_ref.verification.numeric import examine
from fekete_ref.verification.scope import Instance, Scope, scope_of
from fekete_ref.verification.symbolic import decide, expression

pytestmark = pytest.mark.xdist_group("claims")

DEFAULT = scope_of(None, (None,) * 3, None, False)
ONE_GRID = Scope((Instance(3, fmpq(1)),))
TWINS = [
    pytest.param(claim, twin, id=f"{claim.id}: {twin.description}")
    for claim in CLAIMS.values()
    for twin in claim.twins
]
BOUNDS = [claim for claim in CLAIMS.values() if claim.bound and claim.recorded == "proved"]


def has_a_false_step(claim, known=CLAIMS):
    return any(decide(step) is False for step in supplied(claim.check.steps, claim, known)())


def sides(bound):
    return bound.left, bound.right


def with_bound(claim, bound):
    return claim.changed(Twin("", bound=bound))


def changes_the_margins(claim, twin):
    """Numbers cannot show that a proof needs a hypothesis."""
    read = twin.changes.keys() & signature(claim.margins.compare).parameters
    return any(key != "bound" or sides(twin.changes[key]) != sides(claim.bound) for key in read)


def test_no_claim_lacks_a_twin():
    assert [claim.id for claim in CLAIMS.values() if claim.check and not claim.twins] == []
    for claim in CLAIMS.values():
        bounds = [twin.changes.get("bound") for twin in claim.twins]
        assert not claim.bound or any(b and sides(b) != sides(claim.bound) for b in bounds), (
            claim.id
        )


@pytest.mark.parametrize("claim, twin", TWINS)
def test_a_twin_loses_the_verdict(claim, twin):
    changed = claim.changed(twin)
    if isinstance(claim.check, Derivation):
        assert has_a_false_step(changed)
        if claim.bound and sides(changed.bound) != sides(claim.bound):
            # It must fall to the mathematics, and not to the shape of its formula.
            steps = supplied(claim.check.steps, changed, CLAIMS)()
            assert any(isinstance(step, Step) and decide(step) is False for step in steps)
    if claim.sweep is None or (claim.margins and not changes_the_margins(claim, twin)):
        return
    sweep = replace(claim.sweep, compare=supplied(claim.sweep.compare, changed, CLAIMS))
    grids = sweep.grids(DEFAULT)
    if claim.recorded != "refuted":
        assert any(not f.holds for grid in grids for f in examine(sweep, grid).findings)
        return
    # Each comparison alone, since one between equal balls is undecided, and would hide the rest.
    with precision(100):
        items = [item for grid in grids for item in sweep.compare(*map(node_set, grid))]
        gaps = [(c.relation, arb(c.right - c.left)) for c in items if isinstance(c, Comparison)]
    assert gaps
    for relation, gap in gaps:
        assert gap.contains(0) and gap.rad() < 1e-20 if relation == "=" else gap >= 0


@pytest.mark.parametrize(
    "name, used",
    [
        (claim.id, used)
        for claim in CLAIMS.values()
        for used in claim.uses
        if CLAIMS[used].bound and "used" in signature(claim.check.steps).parameters
    ],
)
def test_a_join_takes_the_bound_that_was_proved(name, used):
    bound = CLAIMS[used].bound
    # A limit of 0 survives any constant factor.
    weaker = bound.times("1/eps2" if name == "remark-4.2" else "1000")
    others = [weaker, replace(bound, needs=("another",))]
    if any(side.kind == "variable" for side in sides(bound)):
        others.append(Bound(bound.right, bound.left, bound.needs))
    for other in others:
        assert has_a_false_step(CLAIMS[name], CLAIMS | {used: replace(CLAIMS[used], bound=other)})


@pytest.mark.parametrize("claim", BOUNDS, ids=lambda claim: claim.id)
@pytest.mark.parametrize(
    "falsified",
    [
        pytest.param(lambda left, right: (right, left), id="reversed"),
        pytest.param(lambda left, right: (left, -right), id="negated"),
        pytest.param(lambda left, right: (-left, -right), id="both sides negated"),
    ],
)
def test_a_bound_has_a_direction_and_a_sign(claim, falsified):
    bound = Bound(*falsified(*sides(claim.bound)), claim.bound.needs)
    assert has_a_false_step(with_bound(claim, bound))


@pytest.mark.parametrize("name, need", [(c.id, need) for c in BOUNDS for need in c.bound.needs])
def test_a_bound_cannot_drop_what_it_needs(name, need):
    claim = CLAIMS[name]
    fewer = replace(claim.bound, needs=tuple(set(claim.bound.needs) - {need}))
    needless = (name, need) == ("lemma-4.3", THRESHOLD)
    assert has_a_false_step(with_bound(claim, fewer)) != needless


@pytest.mark.parametrize(
    "name, left, right",
    [
        ("proposition-3.1", "Lambda/2", "1"),
        ("lebesgue-lemma", "E/2", "R"),
        ("weighted-tail", "T_alpha/2", "T/alpha"),
    ],
)
def test_an_induction_assumes_only_the_bound_itself(name, left, right):
    bound = Bound(formula(left), formula(right), CLAIMS[name].bound.needs)
    assert has_a_false_step(with_bound(CLAIMS[name], bound))


@pytest.mark.parametrize(
    "left, right, estimate, holds",
    [
        ("x", "2", "at_most", True),
        ("x", "2", "at_least", False),
        ("1/2", "x", "at_least", True),
        ("1/2", "x", "at_most", False),
        ("1/x", "2", "at_most", False),
        ("x", "x^2", "at_most", False),
    ],
)
def test_an_estimate_is_used_in_its_own_direction(left, right, estimate, holds):
    steps = concluded("", Bound(formula(left), formula(right)), **{estimate: {"x": 1}})
    assert all(map(decide, steps)) == holds


def test_each_theorem_with_a_threshold_is_also_proved_without():
    limited = [claim for claim in BOUNDS if THRESHOLD in claim.bound.needs]
    assert len(limited) == 4
    for claim in limited:
        bound = CLAIMS[f"{claim.id}-any-n"].bound
        assert sides(bound) == sides(claim.bound)
        assert set(bound.needs) == set(claim.bound.needs) - {THRESHOLD}


def test_the_upper_bound_of_the_exact_order_is_for_chebyshev_nodes_only():
    claim = CLAIMS["exact-order"]
    sweep = replace(claim.margins, compare=supplied(claim.margins.compare, claim, CLAIMS))
    assert "Chebyshev" in examine(sweep, (Instance(10, fmpq(1), family="equispaced"),)).excluded


@pytest.mark.parametrize("rho, false", [(1, ["and ρ_1", "for k = 0"]), (3, ["P ≥ |f|"])])
def test_the_lower_bound_is_built_from_what_its_steps_bound(rho, false):
    claim = CLAIMS["exact-order-below"]
    labels = [s.label for s in claim.check.steps(claim.bound, rho) if decide(s) is False]
    assert len(labels) == len(false) and all(map(str.startswith, labels, false))


def test_the_induction_on_the_axes_has_a_base():
    steps = supplied(CLAIMS["theorem-4.7"].check.steps, CLAIMS["theorem-4.7"], CLAIMS)()
    base = [step for step in steps if step.label.startswith("for one axis")]
    assert base and not any("earlier" in str(step) for step in base)


def test_the_damping_must_be_even_in_each_variable(monkeypatch):
    monkeypatch.setattr(remark_4_6, "_damping", lambda x, own: x * own)
    assert [decide(step) for step in remark_4_6._constants()][:3] == [False, False, True]


@pytest.mark.parametrize("frequency", [1, 3])
def test_the_means_on_the_range_are_computed(frequency):
    eigenfunction, found = CLAIMS["slip-range-norm"].check.compare(frequency=frequency)
    inverse = 1 + frequency**2
    assert eigenfunction.holds
    assert (found.left, found.right) == (fmpq(inverse, 2), fmpq(inverse**2, 2))


@pytest.mark.parametrize(
    "stated, links, holds",
    [
        (("x", "2*z"), [("x", "2*y"), ("y", "z")], True),
        (("x", "z"), [("x", "2*y"), ("y", "z")], False),
        (("x", "1/z"), [("x", "1/y"), ("y", "z")], False),
        (("x", "y"), [("x", "y"), ("u", "z")], False),
        (("-x*y", "-z"), [("x*y", "z")], False),
        (("x*y - 1", "z - z/(x*y)"), [("x*y", "z")], False),
        (("x*y", "-x*z"), [("-y", "z")], False),
        (("-x*y", "z"), [("x*y", "z")], False),
        (("-x", "-2*x"), [], False),
    ],
)
def test_a_join_is_monotone(stated, links, holds):
    used = {str(link): Bound(*map(formula, link)) for link in links}
    steps = chained(Bound(*map(formula, stated)), used)
    assert all(map(decide, steps)) == holds


def toy(name, check, *uses, **fields):
    return Claim(name, "", "", "proved", check, "", uses=uses, **fields)


def verdicts(*claims, asked=1):
    known = {claim.id: claim for claim in claims}
    return judge(claims[:asked], known, ONE_GRID, Workers())


TRUE = Derivation(lambda: [Step("true", 0, "<", 1)])
HOLDS, FAILS = (Sweep(lambda _, k=k: [Comparison("x", fmpq(k), "<", fmpq(2))]) for k in (1, 3))


@pytest.mark.parametrize(
    "base, verdict",
    [
        (toy("c", Derivation(lambda: [Step("false", 1, "<", 0)])), "undecided"),
        (toy("c", HOLDS), "certified"),
        (toy("c", FAILS), "refuted"),
        (toy("c", replace(TRUE, disproves=True)), "refuted"),
        (toy("c", None), "cited"),
    ],
)
@pytest.mark.parametrize("check", [TRUE, HOLDS, FAILS])
def test_nothing_stands_on_a_claim_that_is_not_proved(base, verdict, check):
    (result,) = verdicts(toy("a", check, "b"), toy("b", TRUE, "c"), base)
    assert result.verdict == "undecided"
    assert result.unsettled[0] == f"it rests on c, which is {verdict}"


def test_a_sound_chain_is_proved_and_lists_its_facts():
    base = toy("c", TRUE, margins=HOLDS, given="A fact.")
    (result,) = verdicts(toy("a", TRUE, "b", "c"), toy("b", TRUE, "c"), base)
    assert (result.verdict, result.rests_on) == ("proved", ("c", "b"))
    assert result.given_below == ("c: A fact.",)


def test_a_counterexample_outweighs_a_proof_and_all_that_rests_on_it():
    found = verdicts(toy("a", TRUE, "b"), toy("b", TRUE, margins=FAILS), asked=2)
    assert [result.verdict for result in found] == ["undecided", "refuted"]


def test_a_step_that_is_left_open_is_a_gap():
    steps = [Step("true", 0, "<", 1), Step("rounded", 0.5, "<", 1)]
    assert verdicts(toy("a", Derivation(lambda: steps)))[0].verdict == "undecided"


def test_a_search_that_finds_no_counterexample_certifies_nothing():
    assert verdicts(toy("a", replace(HOLDS, witness=True)))[0].verdict == "undecided"


def test_a_join_needs_the_hypotheses_of_what_it_uses():
    link = Bound(formula("x"), formula("y"), ("p", "q"))
    for needs, holds in ((("p",), False), (("p", "q"), True), (("p", "q", "r"), True)):
        assert all(map(decide, chained(replace(link, needs=needs), {"link": link}))) == holds


def test_the_prover_is_not_handed_what_it_takes_on_trust():
    """It expands a factorial by Stirling's series, which would make that bound circular."""
    for name in ("stirling-bound", "stirling-chain"):
        steps = supplied(CLAIMS[name].check.steps, CLAIMS[name], CLAIMS)()
        handed = [str(step.right - step.left) for step in steps if step.by_prover]
        assert handed and not any("factorial" in text or "gamma" in text for text in handed)


def test_margins_do_not_make_up_for_a_broken_proof():
    assert verdicts(toy("a", Derivation(tuple), margins=HOLDS))[0].verdict == "undecided"


@pytest.mark.parametrize(
    "uses, message", [("a", "circular argument: a uses b uses a"), ("z", "z, which is no claim")]
)
def test_a_bad_chain_is_refused(uses, message):
    with pytest.raises(ValueError, match=message):
        verdicts(toy("a", TRUE, "b"), toy("b", TRUE, uses))


def test_a_false_lemma_breaks_the_theorems():
    lemma = CLAIMS["lemma-4.3-any-n"]
    known = CLAIMS | {lemma.id: lemma.changed(lemma.twins[0])}
    (result,) = judge([CLAIMS["theorem-4.7"]], known, ONE_GRID, Workers())
    assert result.verdict == "undecided" and lemma.id in result.unsettled[0]
    assert {"proposition-3.1", "stirling-bound", "equation-4.4"} <= {
        claim.id for claim in foundations(CLAIMS["theorem-4.5-repaired"], CLAIMS)
    }


@pytest.mark.parametrize(
    "name, claim",
    [
        *((name, name) for name in ("proposition-3.1", "theorem-3.3", "corollary-3.4")),
        *((name, name) for name in ("lemma-4.3", "theorem-4.4", "theorem-4.7")),
        ("sharper", "sharper-bound-supremum"),
    ],
)
def test_the_public_bound_is_the_one_that_was_proved(name, claim):
    nodes, measured = (
        fr.points(5, eps=1, interval=(0, 2)),
        node_set(Instance(5, fmpq(1), fmpq(0), fmpq(2))),
    )
    right = CLAIMS[claim].bound.right
    values = {x: float(arb(measured.value(formula(x), earlier=fmpq(0)))) for x in right.variables()}
    expected = float(expression(right, **values))
    assert float(paper.bound(name, nodes)) == pytest.approx(expected, rel=1e-9)


def test_the_repairs_halve_the_printed_bounds():
    for name, printed in (("3.5", formulas.THEOREM_3_5), ("4.5", formulas.THEOREM_4_5)):
        assert CLAIMS[f"theorem-{name}"].bound.right == printed
        assert 2 * expression(CLAIMS[f"theorem-{name}-repaired"].bound.right) == expression(printed)
