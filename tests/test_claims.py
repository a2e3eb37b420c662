"""The verdicts on the paper, and that each claim's check can fail."""

import pickle
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import mpmath
import pytest
import sympy
from flint import arb, fmpq

from fekete_ref.jobs.workers import Workers
from fekete_ref.verification import numeric
from fekete_ref.verification.claim import Comparison, Derivation, Hypothesis, Step, Sweep
from fekete_ref.verification.claims import CLAIMS
from fekete_ref.verification.judge import judge
from fekete_ref.verification.page import page
from fekete_ref.verification.scope import scope_of
from fekete_ref.verification.symbolic import decide
from fekete_ref.verification.verify import verify

pytestmark = pytest.mark.xdist_group("claims")

DOCS = Path(__file__).parents[1] / "docs"
DEFAULT = scope_of(None, (None,) * 3, None, False)
SMALL = scope_of("6..7", (1, None, None), None, False)


def ids(kind, recorded=None):
    chosen = (c for c in CLAIMS.values() if isinstance(c.check, kind))
    return [c.id for c in chosen if recorded in (None, c.recorded)]


def judged(name, scope=SMALL, **changes):
    claim = CLAIMS[name]
    return judge([replace(claim, check=replace(claim.check, **changes))], scope, Workers())[0]


def altered(name, alter, scope=SMALL, **changes):
    """The result when each of the claim's comparisons is altered."""

    def compare(*nodes):
        for item in CLAIMS[name].check.compare(*nodes):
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
    assert pickle.loads(pickle.dumps(CLAIMS)) == CLAIMS


def test_only_a_derivation_can_be_proved():
    assert ids(object, "proved") == ids(Derivation, "proved")
    assert ids(object, "cited") == ids(type(None))


@pytest.mark.parametrize("name", ids(Sweep, "certified"))
def test_a_bound_is_refuted_once_tightened_past_the_truth(name):
    first = list(CLAIMS[name].check.grids(SMALL))[:1]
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
    steps = list(CLAIMS[name].check.steps())
    wrong = [
        replace(step, right=step.right + sympy.Rational(1, 1000))
        if step.relation == "="
        else replace(step, left=step.right + sympy.Rational(1, 1000), right=step.left)
        for step in steps
    ]
    assert [decide(step) for step in wrong] == [False] * len(steps)
    result = judged(name, steps=lambda: [*steps[:-1], wrong[-1]])
    assert result.verdict == "undecided" and "is false" in result.unsettled[0]


@pytest.mark.parametrize("name", ids(Sweep, "refuted"))
def test_a_refutation_needs_its_counterexample(name):
    def mended(comparison):
        if comparison.relation == "=":
            return replace(comparison, left=fmpq(1), right=fmpq(1))
        return replace(comparison, right=comparison.left + abs(comparison.right))

    assert altered(name, mended, DEFAULT).verdict == "undecided"


@pytest.mark.parametrize("name", ["theorem-3.5", "theorem-4.5"])
def test_a_counterexample_that_misses_a_hypothesis_refutes_nothing(name):
    def compare(nodes):
        yield from CLAIMS[name].check.compare(nodes)
        yield Hypothesis("another", False)

    assert judged(name, compare=compare).verdict == "inapplicable"


def test_the_counterexample_agrees_with_its_closed_form(everything):
    tail = mpmath.sqrt(1 - 3 * mpmath.exp(-2))
    rate = (128 / mpmath.pi) ** 0.25 * 2**0.75 * mpmath.e
    for name, allowed in (("theorem-3.5", 6 * tail / 10**4), ("theorem-4.5", rate / 10**4)):
        finding = everything[name].counterexamples[0]
        assert float(finding.left) == pytest.approx(float(1 - mpmath.sech(0.5)), rel=1e-14)
        assert float(finding.right) == pytest.approx(float(allowed), rel=1e-14)


def test_equalities_are_exact(everything):
    assert [f.where[:6] for f in everything["proposition-3.1"].equalities] == ["n = 1,"] * 4
    assert [f.where for f in everything["remark-4.6"].equalities] == ["n = 2, ε = 0.5, [-1, 1]"]
    tightened = altered(
        "proposition-3.1",
        lambda c: replace(c, right=c.right - fmpq(1, 10**90)),
        scope_of(1, (1, None, None), None, False),
    )
    assert tightened.verdict == "refuted"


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


def test_the_margin_is_the_ratio_less_1():
    def compare(nodes):
        yield Comparison("x", fmpq(4), "≤", fmpq(nodes.n))

    result = judged("corollary-3.4", compare=compare)
    assert Fraction(result.tightest.margin.mid) == Fraction(1, 2)
    assert Fraction(result.loosest.ratio.mid) == Fraction(7, 4)
    assert len(result.loosest.ratio.mid.replace(".", "")) == numeric.DIGITS
