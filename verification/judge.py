"""From checks to verdicts. The recorded verdict plays no part in them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from fekete_ref.jobs.workers import Workers
from fekete_ref.verification.claim import Claim, Derivation, Sweep
from fekete_ref.verification.numeric import Finding, Outcome, examine
from fekete_ref.verification.report import Result
from fekete_ref.verification.scope import Grid, Scope, describe
from fekete_ref.verification.symbolic import decide

# Each step's label, and whether it holds.
Decisions = list[tuple[str, bool | None]]


@dataclass(frozen=True)
class _Task:
    claim: str
    check: Derivation | Sweep
    grid: Grid = ()


def _perform(job: Sequence[_Task]) -> list[tuple[str, Grid, Decisions | Outcome]]:
    def answer(check: Derivation | Sweep, grid: Grid) -> Decisions | Outcome:
        if isinstance(check, Sweep):
            return examine(check, grid)
        return [(step.label, decide(step)) for step in check.steps()]

    return [(task.claim, task.grid, answer(task.check, task.grid)) for task in job]


def _jobs(tasks: Sequence[_Task]) -> list[list[_Task]]:
    """Tasks that share nodes, or SymPy, share a job. The longest jobs come first."""
    groups: dict[Any, list[_Task]] = {}
    for task in tasks:
        nodes = replace(task.grid[0], family="fekete") if task.grid else None
        groups.setdefault(nodes, []).append(task)
    return [groups[key] for key in sorted(groups, key=lambda key: -key.n if key else -(10**9))]


def _result(claim: Claim, verdict: str, **evidence: Any) -> Result:
    texts = claim.statement, claim.hypotheses, claim.method, claim.given
    return Result(
        claim.id, verdict, claim.recorded, *texts, claim.correction, claim.repair, **evidence
    )


def _derived(claim: Claim, check: Derivation, decisions: Decisions) -> Result:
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


def _swept(claim: Claim, check: Sweep, outcomes: Sequence[Outcome]) -> Result:
    findings = [finding for outcome in outcomes for finding in outcome.findings]
    unmet, undecided = _by_reason(outcomes, "unmet"), _by_reason(outcomes, "undecided")
    evidence: dict[str, Any] = {
        "excluded": tuple(f"the hypothesis {text} fails at {at}" for text, at in unmet.items()),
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


def judge(claims: Sequence[Claim], scope: Scope, workers: Workers) -> tuple[Result, ...]:
    """The results do not depend on the order in which the jobs finish."""
    grids = {
        claim.id: list(claim.check.grids(scope)) if isinstance(claim.check, Sweep) else [()]
        for claim in claims
    }
    tasks = [_Task(c.id, c.check, grid) for c in claims if c.check for grid in grids[c.id]]
    answers: dict[tuple[str, Grid], Any] = {
        (claim, grid): answer
        for done in workers.run(_perform, _jobs(tasks))
        for claim, grid, answer in done
    }

    def result(claim: Claim) -> Result:
        if isinstance(claim.check, Sweep):
            return _swept(claim, claim.check, [answers[claim.id, grid] for grid in grids[claim.id]])
        if isinstance(claim.check, Derivation):
            return _derived(claim, claim.check, answers[claim.id, ()])
        return _result(claim, "cited")

    return tuple(map(result, claims))
