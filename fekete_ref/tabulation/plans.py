"""A plan says which records a folder of tables must hold: a named suite, or a user's sweep."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product
from math import prod
from typing import Any

from fekete_ref import limits
from fekete_ref.api.arguments import inputs
from fekete_ref.api.points import FAMILIES, KERNEL_FREE_FAMILIES
from fekete_ref.api.quantities import LEBESGUE_KINDS
from fekete_ref.certified.arithmetic.exact import Number, exact, exact_text, whole_number
from fekete_ref.errors import InputError, input_name
from fekete_ref.tabulation.records import Question
from fekete_ref.tabulation.suites import DIGITS, SUITES, node_inputs

Plan = Mapping[str, Any]
TableJob = tuple[Sequence[Question], int]

SWEEP_QUANTITIES = ("points", "power", *(f"lebesgue-{kind}" for kind in LEBESGUE_KINDS))
_KERNEL_FREE_QUANTITIES = ("points", "lebesgue-polynomial")
# A tensor grid is queued as if it were this many nodes on a line. It affects only speed.
_TENSOR_SIZE = 100


def suite_plan(name: str) -> Plan:
    """The plan of a named suite. InputError if there is no such suite."""
    return {"suite": inputs.one_of(name, list(SUITES), "the suite")}


def _counts(entry: Number) -> range:
    """One n, or those of a range such as "1..40"."""
    ends = re.split(r"\.\.", entry, maxsplit=1) if isinstance(entry, str) else [entry]
    first, last = (
        whole_number(end, input_name("n"), 1, limits.NODES) for end in (ends[0], ends[-1])
    )
    if first > last:
        raise InputError(f"the range {first}..{last} is empty")
    return range(first, last + 1)


def _require_no_kernel(sweep: Mapping[str, Any], center: Number | None) -> None:
    needing = [
        *(f"the family {f}" for f in sweep["family"] if f not in KERNEL_FREE_FAMILIES),
        *(f"the quantity {q}" for q in sweep["quantity"] if q not in _KERNEL_FREE_QUANTITIES),
        *([] if center is None else [input_name("center")]),
    ]
    if needing:
        raise InputError(
            f"{needing[0]} needs a kernel: give {input_name('eps')}, or sweep without it"
        )


def _without_width(question: Question) -> Question:
    """The question of a sweep without eps, whose id and inputs then name none."""
    name, group = (text.replace("/eps=None", "") for text in (question.id, question.group))
    given = {key: value for key, value in question.inputs.items() if key != "eps"}
    return replace(question, id=name, group=group, inputs=given)


def sweep_plan(
    n: Any,
    eps: Any,
    interval: Any,
    family: Any,
    quantity: Any,
    center: Number | None,
    digits: Number,
) -> Plan:
    """The sweep with its inputs checked, spelled canonically, and freed of repeats."""
    given = [] if eps is None else inputs.listed(eps)
    widths = sorted({inputs.positive(entry, input_name("eps"), or_zero=True) for entry in given})
    ends = sorted(set(inputs.intervals(interval)))
    for width, (a, b) in product(widths, ends):
        inputs.require_width(width**2, a, b)
    sweep: dict[str, Any] = {
        "n": sorted({count for entry in inputs.listed(n) for count in _counts(entry)}),
        "eps": None if eps is None else [exact_text(width) for width in widths],
        "interval": [[exact_text(a), exact_text(b)] for a, b in ends],
        "family": sorted({inputs.one_of(f, FAMILIES, "family") for f in inputs.listed(family)}),
        "quantity": sorted(
            {inputs.one_of(q, SWEEP_QUANTITIES, "quantity") for q in inputs.listed(quantity)}
        ),
    }
    if eps is None:
        _require_no_kernel(sweep, center)
    if (
        not 0
        < prod(len(values) for values in sweep.values() if values is not None)
        <= limits.RECORDS
    ):
        raise InputError(f"a sweep must have between 1 and {limits.RECORDS} records")
    if center is not None:
        center = center if center == "mid" else exact_text(exact(center, input_name("center")))
    return {"sweep": sweep | {"center": center, "digits": inputs.checked_digits(digits)}}


def _sweep_questions(sweep: Mapping[str, Any]) -> Iterator[Question]:
    ranges = (sweep[key] or [None] for key in ("family", "interval", "eps", "n", "quantity"))
    for family, interval, eps, n, name in product(*ranges):
        quantity, _, kind = name.partition("-")
        # At ε = 0 there is no kernel, so a sweep through 0 keeps what needs none.
        flat = family == "fekete" or family in KERNEL_FREE_FAMILIES
        if eps != "0" or (flat and name in _KERNEL_FREE_QUANTITIES):
            nodes = node_inputs(n, eps, family, interval=interval)
            if sweep["center"] is not None:
                middle = exact_text((exact(interval[0]) + exact(interval[1])) / 2)
                nodes["center"] = middle if sweep["center"] == "mid" else sweep["center"]
            question = Question.on_nodes(quantity, nodes, **({"kind": kind} if kind else {}))
            yield _without_width(question) if eps is None else question


def questions_of(plan: Any) -> tuple[list[Question], int]:
    """The questions in table order, and their digits. InputError for a malformed plan.

    The plan may come from an untrusted manifest.
    """
    try:
        if set(plan) == {"suite"}:
            return list(SUITES[suite_plan(plan["suite"])["suite"]]()), DIGITS
        sweep = sweep_plan(**plan["sweep"])["sweep"]
    except (KeyError, TypeError):
        raise InputError("the manifest's plan is neither a suite nor a sweep") from None
    return list(_sweep_questions(sweep)), sweep["digits"]


def jobs_of(questions: Sequence[Question], digits: int) -> list[TableJob]:
    """A job for each node set. Large ones go first, so that the workers end together."""
    groups: dict[str, list[Question]] = {}
    for question in questions:
        groups.setdefault(question.group, []).append(question)

    def size(group: list[Question]) -> int:
        n = group[0].inputs.get("n")
        return n * len(group) if isinstance(n, int) else _TENSOR_SIZE

    return [(group, digits) for group in sorted(groups.values(), key=size, reverse=True)]
