"""The verdicts on the paper, and how checks are decided."""

import pickle
from dataclasses import replace
from fractions import Fraction

import mpmath
import pytest
import sympy
from flint import arb, fmpq
from support.paths import ROOT

from fekete_ref.api.prove import Proof
from fekete_ref.certified.quantities.paper.formulas import formula
from fekete_ref.jobs.workers import Workers
from fekete_ref.verification import numeric, symbolic
from fekete_ref.verification.claim import (
    BEYOND,
    MAIN,
    REPAIRS,
    Comparison,
    Derivation,
    Hypothesis,
    Step,
    Sweep,
    Twin,
)
from fekete_ref.verification.claims import CLAIMS
from fekete_ref.verification.judge import judge, supplied
from fekete_ref.verification.measured import QUANTITIES, NodeSet
from fekete_ref.verification.page import page
from fekete_ref.verification.results import Verification
from fekete_ref.verification.scope import Instance, Scope, scope_of
from fekete_ref.verification.symbolic import decide
from fekete_ref.verification.verify import verify

pytestmark = pytest.mark.xdist_group("claims")

DOCS = ROOT / "docs"
DEFAULT_WITHOUT_RANGE = Scope(())
SMALL = scope_of("6..7", (1, None, None), None, False)


def ids(kind, recorded=None):
    chosen = (c for c in CLAIMS.values() if isinstance(c.check, kind))
    return [c.id for c in chosen if recorded in (None, c.recorded)]


def judged(name, scope=SMALL, **changes):
    """The result of a claim's own check, with changes, and without what it uses."""
    claim = CLAIMS[name].on(scope)
    alone = replace(claim, check=replace(claim.check, **changes), uses=())
    return judge([alone], CLAIMS, scope, Workers())[0]


def altered(name, alter, scope=SMALL, **changes):
    """The result when each of the claim's comparisons is altered."""

    def compare(*nodes):
        for item in supplied(CLAIMS[name].sweep.compare, CLAIMS[name], CLAIMS)(*nodes):
            yield alter(item) if isinstance(item, Comparison) else item

    return judged(name, scope, compare=compare, **changes)


@pytest.fixture(scope="module")
def everything():
    return verify()


def test_every_claim_has_its_recorded_verdict(everything):
    assert {r.id: r.verdict for r in everything} == {c.id: c.recorded for c in CLAIMS.values()}
    assert everything.status == 0


def test_the_page_is_current(everything):
    assert (DOCS / "verification.md").read_text(encoding="utf-8") == page(everything)


def test_each_verdict_says_what_a_machine_checked_and_what_it_did_not(everything):
    for result in everything:
        checked, unchecked = " ".join(result.machine_checked), " ".join(result.not_machine_checked)
        assert bool(checked) == (result.verdict != "cited")
        assert all(step in checked for step in (*result.steps, *result.range, *result.rests_on))
        assert all(facts in unchecked for facts in (result.given, *result.given_below))
        assert ("the written proof:" in unchecked) == bool(result.steps)


def test_the_list_does_not_pass_for_a_formal_proof(everything):
    text = str(everything)
    lines = {line.split()[0]: line.split() for line in text.splitlines() if line.startswith("  ")}
    assert lines["lemma-3.2"][1:4] == ["proved", "4", "steps"]
    assert lines["theorem-3.5"][1:3] == ["refuted", "example"]
    assert lines["equation-4.10"][1:3] == ["cited", "nothing"]
    assert "“Proved” is a written proof" in text.splitlines()[-1]
    assert "proved on paper only" in text


def test_a_step_that_failed_is_not_said_to_be_checked():
    result = judged("lemma-3.2", steps=lambda: [Step("right", 0, "<", 1), Step("wrong", 1, "<", 0)])
    assert result.machine_checked == ("1 step of the written proof: right",)


def test_the_default_range(everything):
    settings = ("ε = 0.5, [-1, 1]", "ε = 1, [-1, 1]", "ε = 2, [-1, 1]", "ε = 1, [0, 2]")
    for name in ("proposition-3.1", "theorem-3.3", "corollary-3.4", "theorem-3.5-repaired"):
        assert {f"n = 1..40, {setting}" for setting in settings} <= set(everything[name].range)
    for d in (2, 3):
        assert f"n = 8..40, ε = 2, [-1, 1], d = {d}" in everything["theorem-4.7"].range


def test_refutations_have_corrections_and_errata(everything):
    errata = (DOCS / "errata.md").read_text(encoding="utf-8")
    for result in everything:
        if result.verdict == "refuted":
            assert result.correction and f"`{result.id}`" in errata
            assert not result.repair or everything[result.repair].verdict in ("proved", "certified")


def test_results_and_claims_pickle(everything):
    assert pickle.loads(pickle.dumps(everything)) == everything
    checks = [(claim.check, claim.margins, claim.bound) for claim in CLAIMS.values()]
    assert pickle.loads(pickle.dumps(checks)) == checks


def test_only_a_derivation_can_be_proved():
    assert ids(object, "proved") == ids(Derivation, "proved")
    assert ids(object, "cited") == ids(type(None))


@pytest.mark.parametrize("name", [c.id for c in CLAIMS.values() if c.sweep and not c.sweep.witness])
def test_a_bound_is_refuted_once_tightened_past_the_truth(name):
    first = list(CLAIMS[name].sweep.grids(SMALL))[:1]
    honest = judged(name, grids=lambda _: first)
    assert honest.verdict == "certified"
    low, high = (fmpq(*end.as_integer_ratio()) for end in honest.tightest.ratio.bounds())
    for factor, verdict in (
        (low * fmpq(999, 1000), "certified"),
        (high * fmpq(1001, 1000), "refuted"),
    ):
        result = altered(
            name, lambda c, f=factor: replace(c, right=c.right / f), grids=lambda _: first
        )
        assert result.verdict == verdict


@pytest.mark.parametrize("name", ids(Derivation))
def test_a_derivation_fails_when_any_step_is_altered(name):
    every = supplied(CLAIMS[name].check.steps, CLAIMS[name], CLAIMS)()
    wrong = [
        replace(step, right=step.right + sympy.Rational(1, 1000))
        if step.relation == "="
        else replace(step, left=step.right + sympy.Rational(1, 1000), right=step.left)
        for step in every
        if isinstance(step, Step)
    ]
    assert wrong and [decide(step) for step in wrong] == [False] * len(wrong)
    result = judged(name, DEFAULT_WITHOUT_RANGE, steps=lambda: [Step("true", 0, "<", 1), wrong[-1]])
    assert result.verdict == "undecided" and "is false" in result.unsettled[0]


@pytest.mark.parametrize("name", ["theorem-3.5", "theorem-4.5"])
def test_a_counterexample_that_misses_a_hypothesis_refutes_nothing(name):
    def compare(nodes):
        yield from CLAIMS[name].check.compare(nodes, bound=CLAIMS[name].bound)
        yield Hypothesis("another", False)

    assert judged(name, compare=compare).verdict == "inapplicable"


def test_the_counterexample_agrees_with_its_closed_form(everything):
    tail = mpmath.sqrt(1 - 3 * mpmath.exp(-2))
    rate = (128 / mpmath.pi) ** 0.25 * 2**0.75 * mpmath.e
    for name, allowed in (("theorem-3.5", 6 * tail / 10**4), ("theorem-4.5", rate / 10**4)):
        finding = everything[name].counterexamples[0]
        assert float(finding.left) == pytest.approx(float(1 - mpmath.sech(0.5)), rel=1e-14)
        assert float(finding.right) == pytest.approx(float(allowed), rel=1e-14)


def test_the_counterexample_with_a_node_at_0_agrees_with_its_closed_form():
    """For n = 3 and ε = 1 the nodes are 0 and ±√3/2, and f = φ_1 is odd."""
    finding = verify("theorem-3.5", n=3, eps=1)["theorem-3.5"].counterexamples[0]
    x, node = float(Fraction(finding.label.split("(")[1].split(")")[0])), mpmath.sqrt(3) / 2
    odd = node * mpmath.sinh(2 * node * x) / mpmath.sinh(2 * node**2)
    error = mpmath.sqrt(2) * mpmath.exp(-(x**2)) * abs(x - odd)
    assert float(finding.left) == pytest.approx(float(error), rel=1e-12)


@pytest.mark.parametrize("side", ["nan", "1 +/- 2", "1 +/- 0.01"])
def test_a_tie_needs_a_sharp_value(side):
    def compare(_):
        yield Comparison("x", arb(side), "≤", fmpq(1), tied=True)

    assert judged("theorem-4.4", compare=compare).verdict == "undecided"


def test_equalities_are_exact(everything):
    assert [f.where[:6] for f in everything["proposition-3.1"].equalities] == ["n = 1,"] * 4
    assert [f.where for f in everything["remark-4.6"].equalities] == ["n = 2, ε = 0.5, [-1, 1]"]


@pytest.mark.parametrize("name, n", [("proposition-3.1", 1), ("remark-4.6", 2)])
@pytest.mark.parametrize("factor, verdict", [("1.000001", "refuted"), ("0.999999", "undecided")])
def test_an_equality_must_agree_with_the_computed_value(monkeypatch, name, n, factor, verdict):
    lebesgue = NodeSet.lebesgue

    def wrong(nodes, kind="basis"):
        return lebesgue(nodes, kind) * arb(factor if kind == "basis" else 1)

    monkeypatch.setattr(NodeSet, "lebesgue", wrong)
    monkeypatch.setitem(QUANTITIES, "Lambda", ("Λ_φ", wrong))
    assert verify(name, n=n, eps="1/2")[name].verdict == verdict
    # And where the margins only accompany the proof.
    margins = replace(CLAIMS[name].margins, grids=lambda _: [(Instance(n, fmpq(1, 4)),)])
    (result,) = judge([replace(CLAIMS[name], margins=margins)], CLAIMS, Scope(()), Workers())
    assert result.steps and result.verdict == verdict


def test_a_margin_that_is_left_open_shows_beside_the_proof():
    margins = Sweep(lambda _: [Comparison("x", arb(0, 9), "≤", fmpq(1))])
    claim = replace(CLAIMS["lemma-3.2"], margins=margins)
    found = judge([claim], CLAIMS, Scope((Instance(1, fmpq(1)),)), Workers())
    line = str(Verification(found, {"claims": "all"})).splitlines()[1]
    assert line.split()[:2] == ["lemma-3.2", "proved"] and "not settled: " in line


@pytest.mark.parametrize(
    "name, n, changes",
    [
        ("proposition-3.1", 1, {"bound": CLAIMS["proposition-3.1"].bound.times("1 - 1e-90")}),
        ("remark-4.6", 2, {"upper": formula("eps2*c^2 - 1e-90")}),
    ],
)
def test_an_equality_has_no_room(name, n, changes):
    tightened = CLAIMS[name].changed(Twin("", **changes))
    scope = scope_of(n, ("1/2", None, None), None, False)
    assert judge([tightened], CLAIMS, scope, Workers())[0].verdict == "refuted"


@pytest.mark.parametrize("kind", [Step, Comparison])
@pytest.mark.parametrize("relation", ["≥", ">", "<=", "≠", ""])
def test_an_unknown_relation_is_refused(kind, relation):
    with pytest.raises(ValueError, match="a relation is"):
        kind("x", fmpq(0), relation, fmpq(1))


@pytest.mark.parametrize("by_prover", [False, True])
def test_a_strict_step_is_strict(by_prover):
    p, q = sympy.Symbol("p", positive=True), sympy.Symbol("q", nonnegative=True)
    assert decide(Step("", p, "<", p, by_prover)) is False
    assert decide(Step("", 1, "<", 1, by_prover)) is False
    assert decide(Step("", p, "<", 2 * p, by_prover)) is True
    assert decide(Step("", q, "≤", 2 * q, by_prover)) is True
    assert not decide(Step("", q, "<", 2 * q, by_prover))


def test_the_prover_gets_every_value_of_a_symbol():
    n, k = sympy.Symbol("n", integer=True, positive=True), sympy.Symbol("k", integer=True)
    x, j = sympy.Symbol("x", real=True), sympy.Symbol("j", integer=True, nonnegative=True)
    assert decide(Step("", 1 + n, "≤", 2**n, True)) is True
    for left, right in ((n, 1000), (1, j), (0, k), (-9, x), (0, (n - 1) * 2 - n)):
        assert decide(Step("", left, "≤", right, True)) is False
    # Undefined at 0; an equation; a symbol that need not be real; a rounded number.
    assert decide(Step("", 0, "≤", 1 / x**2, True)) is None
    assert decide(Step("", x, "=", x, True)) is None
    assert decide(Step("", 0, "≤", sympy.Symbol("z") ** 2, True)) is None
    assert decide(Step("", 0.1 * n, "≤", n)) is None


def test_what_the_prover_leaves_open_is_no_proof(monkeypatch):
    monkeypatch.setattr(symbolic, "prove", lambda *_, **__: Proof("", (), "undecided"))
    assert verify("stirling-chain")["stirling-chain"].verdict == "undecided"


def test_the_bounds_for_all_n_keep_their_margins(everything):
    for result in everything.groups()[MAIN] + everything.groups()[REPAIRS]:
        assert result.verdict == ("refuted" if result.repair else "proved")
        if CLAIMS[result.id].margins:
            assert result.steps and result.range and float(result.tightest.margin) > 0
    assert "Cramer's rule" in " ".join(everything["theorem-4.7"].given_below)


def test_the_text_leads_with_the_main_results_and_ends_with_a_conclusion(everything):
    lines = str(everything).splitlines()
    assert lines[0] == MAIN and lines[1].split()[:2] == ["proposition-3.1", "proved"]
    assert sorted(line.split()[0] for line in lines if line.startswith("  ")) == sorted(CLAIMS)
    assert "theorem-3.5 and theorem-4.5 are false as stated, and proved once repaired" in lines[-1]
    for verdict in ("undecided", "refuted", "certified"):
        lost = replace(everything["lemma-4.3"], verdict=verdict, unsettled=("a gap",))
        claims = [lost if r.id == lost.id else r for r in everything]
        last = str(replace(everything, claims=tuple(claims))).splitlines()[-1]
        assert last.startswith("Do not rely on lemma-4.3:")


def test_the_text_has_titles_and_tells_slips_from_false_theorems(everything):
    text = str(everything)
    lines = {line.split()[0]: line for line in text.splitlines() if line.startswith("  ")}
    for claim in CLAIMS.values():
        assert claim.title and lines[claim.id].endswith(claim.title) and len(lines[claim.id]) <= 110
        assert bool(claim.slip) == claim.id.startswith("slip-") and claim.slip in lines[claim.id]
        assert (claim.group == BEYOND) == claim.statement.startswith(BEYOND)
    assert [name for name, line in lines.items() if " refuted " in line] == [
        "theorem-3.5",
        "theorem-4.5",
    ]
    assert f"Of {len(everything.groups()[MAIN])} main results" in text
    assert "2 refuted, 4 cited, 14 slips" in text and text.endswith("14 slips affect no result.")
    assert everything["slip-grid-step"].to_json()["verdict"] == "refuted"
    assert replace(everything["slip-grid-step"], verdict="undecided").label == "undecided"


@pytest.mark.parametrize("relation", ["≤", "<", "="])
def test_overlapping_balls_decide_nothing(relation):
    def compare(_):
        yield Comparison("√2·√2", arb(2).sqrt() * arb(2).sqrt(), relation, fmpq(2))

    assert judged("theorem-4.4", compare=compare).verdict == "undecided"


def test_a_ball_that_is_not_a_number_decides_nothing():
    result = altered("corollary-3.4", lambda c: replace(c, right=arb.nan()))
    assert result.verdict == "undecided"


def test_one_open_case_keeps_a_claim_undecided():
    def compare(nodes):
        yield Comparison("x", arb(0, nodes.n % 2 * 9) + 1, "≤", fmpq(2))

    result = judged("corollary-3.4", compare=compare)
    assert (result.verdict, result.range) == ("undecided", ("n = 6, ε = 1, [-1, 1]",))


def test_an_empty_check_establishes_nothing():
    assert judged("corollary-3.4", compare=lambda _: ()).verdict == "undecided"
    assert judged("lemma-3.2", steps=tuple).verdict == "undecided"


def test_agreement_at_the_samples_is_no_proof():
    x, n = sympy.Symbol("x", positive=True), sympy.Symbol("n", integer=True, positive=True)
    assert decide(Step("true for n ≤ 6", sympy.prod(n - k for k in range(1, 7)), "=", 0)) is None
    assert decide(Step("true for x ≤ 9", x, "≤", 9)) is None


def test_numbers_that_balls_cannot_tell_apart_decide_no_step():
    zero = sympy.log(6) - sympy.log(2) - sympy.log(3)
    assert decide(Step("", sympy.Rational(1, 10**200), "≤", zero)) is None


def test_the_margin_is_the_ratio_less_1():
    def compare(nodes):
        yield Comparison("x", fmpq(4), "≤", fmpq(nodes.n))

    result = judged("corollary-3.4", compare=compare)
    assert Fraction(result.tightest.margin.mid) == Fraction(1, 2)
    assert Fraction(result.loosest.ratio.mid) == Fraction(7, 4)
    assert len(result.loosest.ratio.mid.replace(".", "")) == numeric.DIGITS
