"""The results of a verification."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from fekete_ref.errors import InputError
from fekete_ref.io.output import aligned, plain
from fekete_ref.verification.claim import GROUPS, MAIN
from fekete_ref.verification.numeric import Finding

VERDICTS = ("proved", "certified", "refuted", "cited", "inapplicable", "undecided")
_SHOWN_COUNTEREXAMPLES = 6
_SHOWN_IDS = 3
_LEGEND = (
    "“The points” are the paper's approximate Fekete points. Proved means for all parameters, and\n"
    "certified on a range. A misprint or loose wording is listed with its correction.\n"
    "The third column is what a machine checked: so many steps of a written proof, comparisons\n"
    "on a range, or a counterexample. The argument around them, and the facts that it cites, are\n"
    "on paper only. `fekete-ref verify ID` lists both, with a claim's statement and margins.\n"
    "Two theorems of docs/best-nodes.md are proved on paper only, and are not listed: that the\n"
    "minimax nodes are the best of all, and the bound for the mean of P²."
)
_MEANING_OF_PROVED = " “Proved” is a written proof, of which a machine checked the formulas."


@dataclass(frozen=True, repr=False)
class ClaimResult:
    """A claim's computed `verdict`, beside the `recorded` one, with the evidence.

    `range` is where every comparison was decided. `tightest` has the smallest margin among those
    that are no exact `equalities`, and `loosest` the largest. `excluded` is where a hypothesis
    fails, and `unsettled` is what could not be decided. `rests_on` is all that the claim `uses`,
    directly or not, and `given_below` the textbook facts that those claims take as given.
    `slip` is "misprint" or "loose wording" for a false statement that affects no result.
    `machine_checked` and `not_machine_checked` divide all that the verdict rests on.
    """

    id: str
    verdict: str
    recorded: str
    statement: str
    hypotheses: str
    method: str
    given: str
    correction: str
    repair: str
    steps: tuple[str, ...] = ()
    range: tuple[str, ...] = ()
    tightest: Finding | None = None
    loosest: Finding | None = None
    equalities: tuple[Finding, ...] = ()
    counterexamples: tuple[Finding, ...] = ()
    hypotheses_met: tuple[str, ...] = ()
    excluded: tuple[str, ...] = ()
    unsettled: tuple[str, ...] = ()
    uses: tuple[str, ...] = ()
    rests_on: tuple[str, ...] = ()
    given_below: tuple[str, ...] = ()
    group: str = ""
    title: str = ""
    slip: str = ""

    @property
    def unexpected(self) -> bool:
        """Whether the computation reached a verdict, and it is not the recorded one."""
        return self.verdict not in (self.recorded, "inapplicable", "undecided")

    @property
    def label(self) -> str:
        """The verdict in a list of claims, where a slip must not read like a false theorem."""
        return self.slip if self.slip and self.verdict == "refuted" else self.verdict

    @property
    def machine_checked(self) -> tuple[str, ...]:
        """What SymPy, the prover, or ball or exact arithmetic established in this run."""
        found = []
        if self.steps:
            steps = _counted(len(self.steps), "step")
            found.append(f"{steps} of the written proof: {'; '.join(self.steps)}")
        if self.rests_on and self.verdict != "undecided":
            found.append(f"the steps of {', '.join(self.rests_on)}")
        if self.counterexamples:
            examples = _counted(len(self.counterexamples), "counterexample")
            found.append(f"{examples}, in ball or exact arithmetic")
        if self.range:
            found.append(f"comparisons in ball or exact arithmetic, at {'; '.join(self.range)}")
        if self.verdict == "inapplicable":
            found.append("that the claim does not apply on this range")
        return tuple(found)

    @property
    def not_machine_checked(self) -> tuple[str, ...]:
        """What rests on the written argument, or on cited facts."""
        if self.verdict == "cited":
            return ("all of it, since the paper only quotes or reports it",)
        found = []
        if self.steps:
            found.append(
                "the written proof: that the formula of each step means what its label says, "
                "and that the steps together settle the statement"
            )
        else:
            found.append("the written method: that what was computed bears on the statement")
        if self.given:
            found.append(f"cited facts: {self.given}")
        if self.rests_on:
            found.append(f"the argument between the steps of {', '.join(self.rests_on)}")
        return (*found, *(f"cited facts of {facts}" for facts in self.given_below))

    def coverage(self) -> str:
        """`machine_checked` in a word or two, for a list of claims."""
        if self.counterexamples:
            return "example"
        if self.steps:
            return _counted(len(self.steps), "step")
        return "range" if self.range or self.verdict == "inapplicable" else "nothing"

    def ratios(self) -> str:
        """From the smallest to the largest ratio right/left, as text. It may be empty."""
        ends = filter(None, (self.tightest, self.loosest))
        return " to ".join(dict.fromkeys(str(finding.ratio) for finding in ends))

    def warning(self) -> str:
        """What a reader must be told beside the verdict. It may be empty."""
        if self.unexpected:
            return f"DIFFERS from the recorded verdict, {self.recorded}"
        if self.verdict == "inapplicable":
            return self.excluded[0]
        if self.verdict == "undecided":
            return self.unsettled[0]
        return f"not settled: {self.unsettled[0]}" if self.unsettled else ""

    def summary(self) -> str:
        """The warning, or else the repair or the margins. It may be empty."""
        if warning := self.warning():
            return warning
        if self.verdict == "refuted":
            return f"see {self.repair}" if self.repair else ""
        if self.tightest is None or self.loosest is None:
            return "an exact equality" if self.equalities else ""
        notes = ["some exact equalities"] * bool(self.equalities)
        proved = self.verdict == "proved"
        notes += ["only where its hypotheses hold"] * (bool(self.excluded) and not proved)
        ratios = f"{'as measured, ' * proved}right side {self.ratios()} times the left"
        return "; ".join([ratios, *notes])

    def details(self) -> Iterator[tuple[str, str]]:
        """The statement and the evidence, as labelled lines."""
        found = [str(finding) for finding in self.counterexamples]
        if len(found) > _SHOWN_COUNTEREXAMPLES + 1:
            found[_SHOWN_COUNTEREXAMPLES:] = [f"{len(found) - _SHOWN_COUNTEREXAMPLES} more"]
        tight, loose = self.tightest, self.loosest
        lines = {
            "statement": [self.statement],
            "kind": [f"{self.slip}, which affects no result"] if self.slip else [],
            "hypotheses": [self.hypotheses],
            "method": [self.method],
            "uses": [", ".join(self.uses)],
            "and through them": [
                ", ".join(name for name in self.rests_on if name not in self.uses)
            ],
            "checked by machine": self.machine_checked,
            "not checked by machine": self.not_machine_checked,
            "measured on" if self.steps else "range": ["; ".join(self.range)],
            "smallest margin": [f"{tight.margin}, for {tight}"] if tight else [],
            "loosest": [f"{loose.ratio} times, for {loose}"] if loose and loose != tight else [],
            "equality": [str(finding) for finding in self.equalities],
            "hypotheses met": ["; ".join(self.hypotheses_met)],
            "counterexample": found,
            "not covered": self.excluded,
            "undecided": self.unsettled,
            "correction": [self.correction],
            "checked as": [self.repair],
        }
        return ((label, text) for label, texts in lines.items() for text in texts if text)

    def to_json(self) -> dict[str, Any]:
        """Every field, and what a machine did and did not check, in types for `json.dumps`."""

        def entry(value: Any) -> Any:
            if isinstance(value, tuple):
                return [entry(item) for item in value]
            return plain(vars(value)) if isinstance(value, Finding) else value

        names = (*vars(self), "machine_checked", "not_machine_checked")
        return {name: entry(getattr(self, name)) for name in names}

    def __repr__(self) -> str:
        return f"ClaimResult({self.id}: {self.verdict})"

    def __str__(self) -> str:
        differs = f", but recorded as {self.recorded}" if self.unexpected else ""
        lines = (f"  {label}: {text}" for label, text in self.details())
        return "\n".join([f"{self.id}: {self.verdict}{differs}", *lines])


ClaimResult.__module__ = "fekete_ref"  # The name by which a pickle finds it.


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def _listed(results: Iterable[ClaimResult]) -> str:
    """`a, b and c`, or the first ids of a longer list."""
    names = [result.id for result in results]
    if len(names) > _SHOWN_IDS + 1:
        names[_SHOWN_IDS:] = [f"{len(names) - _SHOWN_IDS} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


@dataclass(frozen=True, repr=False)
class Verification:
    """A `ClaimResult` for each claim, in `claims` and by id.

    It is true if every claim has its recorded verdict. `status` is the command's exit status.
    """

    claims: tuple[ClaimResult, ...]
    problem: dict[str, Any]

    def __getitem__(self, claim: str) -> ClaimResult:
        for result in self.claims:
            if result.id == claim:
                return result
        raise InputError(f"the claim {claim!r} is not part of this verification")

    def __iter__(self) -> Iterator[ClaimResult]:
        return iter(self.claims)

    @property
    def status(self) -> int:
        """1 if a verdict is unexpected, 3 if one is undecided or named but inapplicable, or 0."""
        if any(result.unexpected for result in self):
            return 1
        # Whoever names a claim wants it decided, and must not read "inapplicable" as success.
        open_ = ("undecided", "inapplicable") if self.problem["claims"] != "all" else ("undecided",)
        return 3 if any(result.verdict in open_ for result in self) else 0

    def __bool__(self) -> bool:
        return self.status == 0

    def counts(self) -> str:
        """How many claims have each verdict, as text: `1 proved, 1 refuted`."""
        counts = Counter(result.verdict for result in self)
        return ", ".join(f"{counts[verdict]} {verdict}" for verdict in VERDICTS if counts[verdict])

    def tally(self) -> str:
        """The counts as a sentence, with the slips apart from what else is refuted."""
        counts = Counter(result.verdict for result in self if result.label == result.verdict)
        parts = [f"{counts[verdict]} {verdict}" for verdict in VERDICTS if counts[verdict]]
        if slips := len(self.claims) - counts.total():
            parts.append(f"{_counted(slips, 'slip')} (misprints or loose wording)")
        return f"In all: {', '.join(parts)}."

    def groups(self) -> dict[str, list[ClaimResult]]:
        """The results by heading: the main ones first, and in each group the slips last."""
        ordered = sorted(self, key=lambda result: bool(result.slip))
        # The results in an old pickle have no group.
        groups = {name: [r for r in ordered if r.group == name] for name in (*GROUPS, "")}
        return {name or "Claims": results for name, results in groups.items() if results}

    def conclusion(self) -> str:
        """What a reader should take from the verdicts, in one line."""
        if doubtful := [r for r in self if r.unexpected or r.verdict == "undecided"]:
            return (
                f"Do not rely on {_listed(doubtful)}: this run did not reach the expected verdict."
            )
        main = [result for result in self if result.group == MAIN] or list(self)
        false = [result for result in main if result.verdict == "refuted"]
        repairs = [result for result in self if result.id in {r.repair for r in false}]
        # A theorem and its repair count as one.
        counts = Counter(r.verdict for r in main if r.id not in {other.repair for other in main})
        words = {"proved": "proved for all n", "certified": "certified on this range"}
        parts = [
            f"{count} {'is' if count == 1 else 'are'} {words.get(verdict, verdict)}"
            for verdict in VERDICTS
            if (count := counts[verdict]) and verdict != "refuted"
        ]
        if false:
            mended = " or ".join(sorted({result.verdict for result in repairs}))
            state = f"{_listed(false)} {'are' if false[1:] else 'is'} false as stated"
            parts.append(state + f", and {mended} once repaired" * (len(repairs) == len(false)))
        slips = sum(result.label != result.verdict for result in self)
        aside = f" The {slips} slips affect no result." * (slips > 1)
        meaning = _MEANING_OF_PROVED if any(r.verdict == "proved" for r in self) else ""
        return f"Of {counts.total()} main results, {'; '.join(parts)}.{meaning}{aside}"

    def to_json(self) -> dict[str, Any]:
        """`problem` and `claims`, as `fekete-ref verify --format json` prints them."""
        return {"problem": self.problem, "claims": [result.to_json() for result in self]}

    def __repr__(self) -> str:
        return f"Verification({self.counts()})"

    def __str__(self) -> str:
        """Named claims in full, and otherwise a line for each, in groups, and the conclusion."""
        if self.problem["claims"] != "all":
            return "\n\n".join(map(str, self))
        # A user's own parameters are given for the sake of the margins.
        remark = ClaimResult.summary if "n" in self.problem else ClaimResult.warning
        groups = self.groups()
        rows = [
            (r.id, r.label, r.coverage(), "; ".join(filter(None, [r.title, remark(r)])))
            for results in groups.values()
            for r in results
        ]
        lines = iter(aligned(rows).splitlines())
        blocks = [
            "\n".join([name, *(f"  {next(lines)}" for _ in results)])
            for name, results in groups.items()
        ]
        return "\n\n".join([*blocks, _LEGEND, f"{self.tally()}\n{self.conclusion()}"])


Verification.__module__ = "fekete_ref"  # The name by which a pickle finds it.
