"""From checks to verdicts. The recorded verdict plays no part in them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial
from inspect import signature
from typing import Any

from fekete_ref.jobs.workers import Workers
from fekete_ref.verification.chain import foundations
from fekete_ref.verification.claim import Claim, Derivation, Step, Sweep
from fekete_ref.verification.numeric import Finding, Outcome, examine
from fekete_ref.verification.results import ClaimResult
from fekete_ref.verification.scope import Grid, Scope, describe
from fekete_ref.verification.symbolic import decide

# Each step's label, and whether it holds.
Decisions = list[tuple[str, bool | None]]
# A claim's id, and a grid of its sweep, or None for its derivation.
_WorkKey = tuple[str, Grid | None]


@dataclass(frozen=True)
class _Work:
    claim: str
    check: Derivation | Sweep
    grid: Grid | None = None


def supplied(
    function: Callable[..., Any], claim: Claim, known: Mapping[str, Claim]
) -> Callable[..., Any]:
    """A function of the claim's check, with those keywords of `Claim` that it names."""
    used = {name: known[name].bound for name in claim.uses if known[name].bound}
    offered, named = {"bound": claim.bound, "used": used, **claim.changes}, signature(function)
    return partial(function, **{k: value for k, value in offered.items() if k in named.parameters})


def _tasks(claim: Claim, known: Mapping[str, Claim], scope: Scope) -> Iterator[_Work]:
    if isinstance(check := claim.check, Derivation):
        yield _Work(claim.id, replace(check, steps=supplied(check.steps, claim, known)))
    if claim.sweep is not None:
        sweep = replace(claim.sweep, compare=supplied(claim.sweep.compare, claim, known))
        yield from (_Work(claim.id, sweep, grid) for grid in sweep.grids(scope))


def _perform(job: Sequence[_Work]) -> list[tuple[_WorkKey, Decisions | Outcome]]:
    def answer(task: _Work) -> Decisions | Outcome:
        if isinstance(task.check, Sweep):
            return examine(task.check, task.grid or ())
        return [
            (
                step.label + " (by the prover)" * (isinstance(step, Step) and step.by_prover),
                decide(step),
            )
            for step in task.check.steps()
        ]

    return [((task.claim, task.grid), answer(task)) for task in job]


def _jobs(tasks: Sequence[_Work]) -> list[list[_Work]]:
    """Tasks that share nodes, or SymPy, share a job. The longest jobs come first."""
    groups: dict[Any, list[_Work]] = {}
    for task in tasks:
        nodes = replace(task.grid[0], family="fekete") if task.grid else None
        groups.setdefault(nodes, []).append(task)
    return [groups[key] for key in sorted(groups, key=lambda key: -key.n if key else -(10**9))]


def _result(claim: Claim, verdict: str, **evidence: Any) -> ClaimResult:
    texts = claim.statement, claim.hypotheses, claim.method, claim.given
    evidence |= {"uses": claim.uses, "group": claim.group, "title": claim.title, "slip": claim.slip}
    return ClaimResult(
        claim.id, verdict, claim.recorded, *texts, claim.correction, claim.repair, **evidence
    )


def _derived(claim: Claim, check: Derivation, decisions: Decisions) -> ClaimResult:
    held, failed, open_ = (
        tuple(label for label, holds in decisions if holds is answer)
        for answer in (True, False, None)
    )
    unsettled = tuple(f"the step “{label}” could not be decided" for label in open_)
    if held and not failed and not open_:
        verdict = "refuted" if check.disproves else "proved"
    else:
        # A broken proof leaves the statement open: it is no counterexample.
        verdict = "undecided"
        unsettled += tuple(f"the step “{label}” is false" for label in failed)
    return _result(
        claim, verdict, steps=held, unsettled=unsettled or (() if held else ("no step",))
    )


def _by_reason(outcomes: Sequence[Outcome], reason: str) -> dict[str, str]:
    """Where each reason applies."""
    grids: dict[str, list[Grid]] = {}
    for outcome in outcomes:
        if text := getattr(outcome, reason):
            grids.setdefault(text, []).append(outcome.grid)
    return {text: "; ".join(describe(filter(None, found))) for text, found in grids.items()}


def _margin(finding: Finding) -> tuple[int, Decimal]:
    """Orders positive margins, whose exponents may be past what a Decimal holds."""
    mantissa, _, exponent = (finding.margin.mid if finding.margin else "0").partition("e")
    number = Decimal(mantissa)
    return int(exponent or 0) + number.adjusted(), number.scaleb(-number.adjusted())


def _swept(claim: Claim, check: Sweep, outcomes: Sequence[Outcome]) -> ClaimResult:
    findings = [finding for outcome in outcomes for finding in outcome.findings]
    unmet, undecided = _by_reason(outcomes, "excluded"), _by_reason(outcomes, "undecided")
    evidence: dict[str, Any] = {
        "excluded": tuple(f"{text} at {at}" for text, at in unmet.items()),
        "unsettled": tuple(f"{text} ({at})" if at else text for text, at in undecided.items()),
    }
    if broken := tuple(finding for finding in findings if not finding.holds):
        refuting = [o for o in outcomes if not all(finding.holds for finding in o.findings)]
        met = tuple(dict.fromkeys(label for outcome in refuting for label in outcome.met))
        return _result(claim, "refuted", counterexamples=broken, hypotheses_met=met, **evidence)
    if unmet and not findings and not undecided:
        return _result(claim, "inapplicable", **evidence)
    if check.witness or not findings:
        evidence["unsettled"] += ("no counterexample was found, which proves nothing",)
        return _result(claim, "undecided", **evidence)
    ranked = [finding for finding in findings if finding.margin is not None]
    return _result(
        claim,
        "undecided" if undecided else "certified",
        range=tuple(describe(outcome.grid for outcome in outcomes if outcome.findings)),
        tightest=min(ranked, key=_margin, default=None),
        loosest=max(ranked, key=_margin, default=None),
        equalities=tuple(finding for finding in findings if finding.equality),
        **evidence,
    )


def _with_margins(
    proof: ClaimResult, measured: ClaimResult, outcomes: Sequence[Outcome]
) -> ClaimResult:
    """A proof with the evidence of its sweep. A counterexample or a contradiction outweighs it."""
    outweighed = measured.verdict == "refuted" or any(o.contradictory for o in outcomes)
    return replace(
        measured,
        verdict=measured.verdict if outweighed else proof.verdict,
        steps=proof.steps,
        unsettled=proof.unsettled + measured.unsettled,
    )


def _resting_on(own: ClaimResult, below: Sequence[ClaimResult]) -> ClaimResult:
    """No verdict stands on a claim that is not proved, since nothing else covers all parameters."""
    gaps = tuple(
        f"it rests on {r.id}, which is {r.verdict}" for r in below if r.verdict != "proved"
    )
    return replace(
        own,
        verdict="undecided" if gaps else own.verdict,
        unsettled=gaps + own.unsettled,
        rests_on=tuple(result.id for result in below),
        given_below=tuple(f"{result.id}: {result.given}" for result in below if result.given),
    )


def judge(
    claims: Sequence[Claim], known: Mapping[str, Claim], scope: Scope, workers: Workers
) -> tuple[ClaimResult, ...]:
    """The claims' results. What they use is found in `known`, and is checked as well.

    The results do not depend on the order in which the jobs finish.
    """
    asked = [claim.on(scope) for claim in claims]
    named = {claim.id for claim in asked}
    # Margins are slow, and no part of a proof, so only those of the named claims are measured.
    below = {
        used.id: used if used.id in named else replace(used, margins=None)
        for claim in asked
        for used in foundations(claim, known)
    }
    every = (task for claim in (*below.values(), *asked) for task in _tasks(claim, known, scope))
    tasks = {(task.claim, task.grid): task for task in every}
    answers: dict[_WorkKey, Any] = dict(
        pair for done in workers.run(_perform, _jobs(list(tasks.values()))) for pair in done
    )
    results: dict[str, ClaimResult] = {}

    def alone(claim: Claim) -> ClaimResult:
        if claim.check is None:
            return _result(claim, "cited")
        grids = claim.sweep.grids(scope) if claim.sweep else ()
        outcomes = [answers[claim.id, grid] for grid in grids]
        if isinstance(claim.check, Sweep):
            return _swept(claim, claim.check, outcomes)
        proof = _derived(claim, claim.check, answers[claim.id, None])
        if claim.margins is None:
            return proof
        return _with_margins(proof, _swept(claim, claim.margins, outcomes), outcomes)

    def result(claim: Claim) -> ClaimResult:
        return _resting_on(alone(claim), [results[used.id] for used in foundations(claim, known)])

    for name, claim in below.items():
        results[name] = result(claim)
    return tuple(map(result, asked))
