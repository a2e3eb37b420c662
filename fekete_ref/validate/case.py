"""The cases of the validation suites, and their certified answers."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, fields
from functools import cache, cached_property, partial
from typing import Any

import numpy
from numpy.typing import NDArray

from fekete_ref import limits
from fekete_ref.api.arguments.inputs import one_of
from fekete_ref.api.arguments.kernel_choice import chosen_kernel
from fekete_ref.api.results.kernel import function_of
from fekete_ref.certified.arithmetic.exact import Number, whole_number
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.error_analysis.true_answers import (
    YARDSTICK_DIGITS,
    ModelAtPoints,
    TrueAnswers,
)
from fekete_ref.certified.error_analysis.true_value import TrueValue
from fekete_ref.certified.systems.fit import Fit
from fekete_ref.certified.systems.refiner import Fitting
from fekete_ref.errors import InputError, input_name
from fekete_ref.tabulation.case_records import asked_by, kernel_parameters, kernel_text
from fekete_ref.tabulation.records import Record
from fekete_ref.tabulation.store import load_tables
from fekete_ref.validate.suites import (
    CASE_SUITES,
    DEFAULT_SUITE,
    EVERY_QUANTITY,
    ONE_A_CASE,
    OWN_MODEL,
    SCORED_QUANTITIES,
    Suite,
)

Array = NDArray[numpy.float64]

GRADES = ("easy", "moderate", "hard", "severe", "hopeless")
# The condition numbers at which the first three grades end.
_CONDITIONS = (1e3, 1e8, 1e16)


@dataclass(frozen=True, eq=False, repr=False)
class Case:
    """Fit `values` (n) at `nodes` (n × d), and evaluate at `at` (m × d).

    The model is `variance` times `kernel`, with a `nugget` and a tail of `degree`. In the suite
    `interpolation` it is just exp(−eps²r²). `eps` is NaN for a kernel without a single eps.
    The arrays are copies, which a library may overwrite.
    """

    id: str
    eps: float
    _inputs: Mapping[str, Any]
    _answers: Mapping[str, Any]
    suite: str = DEFAULT_SUITE

    @property
    def nodes(self) -> Array:
        """A new n × d array with a row for each node."""
        return numpy.array(self._inputs["nodes"], dtype=float)

    @property
    def values(self) -> Array:
        """A new array of the n data, in the order of the nodes."""
        return numpy.array(self._inputs["data"], dtype=float)

    @property
    def at(self) -> Array:
        """A new m × d array with a row for each evaluation point."""
        return numpy.array(self._inputs["at"], dtype=float)

    @property
    def n(self) -> int:
        """The number of nodes."""
        return len(self._inputs["nodes"])

    @property
    def dimension(self) -> int:
        """d, the number of coordinates of a node."""
        return len(self._inputs["nodes"][0])

    @property
    def kernel(self) -> str:
        """The kernel's name, such as `matern`. Its formula is in docs/kernels.md."""
        return str(self._inputs.get("kernel", "gaussian"))

    @property
    def parameters(self) -> dict[str, Any]:
        """The kernel's numbers by keyword: a float, or a new array with one for each axis."""
        given = kernel_parameters(self._inputs)
        return {
            key: numpy.array(value, dtype=float) if isinstance(value, list) else float(value)
            for key, value in sorted(given.items())
        }

    @property
    def expression(self) -> str:
        """The kernel with its exact numbers, as `interpolate` takes it."""
        return kernel_text(self._inputs)

    @property
    def variance(self) -> float:
        """The factor of the kernel."""
        return float(self._inputs.get("variance", 1))

    @property
    def nugget(self) -> float:
        """What is added to the diagonal of the Gram matrix. It is no part of `std`."""
        return float(self._inputs.get("nugget", 0))

    @property
    def degree(self) -> int:
        """The total degree of the polynomial tail, and −1 for none."""
        return int(self._inputs.get("degree", -1))

    @property
    def gradient_names(self) -> list[str]:
        """The numbers by whose logarithms `gradient` differentiates the log likelihood."""
        kernel = function_of(chosen_kernel(None, None, None, self.expression))
        names = [parameter.name for parameter in kernel.parameters()]
        return [*names, "variance", *(["nugget"] if self.nugget else [])]

    @property
    def condition(self) -> float:
        """The condition number of the Gram matrix, in the maximum norm."""
        return float(self._answers["condition"])

    @cached_property
    def grade(self) -> str:
        """easy, moderate, hard or severe by `condition`; hopeless if a value has no sure digit."""
        if any(10 * reference.unavoidable > 1 for reference in references(self, EVERY_QUANTITY)):
            return "hopeless"
        return GRADES[sum(self.condition >= limit for limit in _CONDITIONS)]

    @property
    def _suite(self) -> Suite:
        return CASE_SUITES.get(self.suite, OWN_MODEL)

    @property
    def _point_count(self) -> int:
        return len(self._inputs["at"])

    @cached_property
    def _asked(self) -> ModelAtPoints:
        """That of the record. `own_case` sets it for a user's own model."""
        return asked_by(self._inputs)

    @cached_property
    def _computed_allowances(self) -> dict[str, list[Ball]]:
        def attempt(fit: Fit) -> dict[str, list[Ball]]:
            truth = TrueAnswers(self._asked, fit)
            return {name: truth.rounded_allowances(name) for name in self._suite.quantities}

        return Fitting(self._asked.model, self._asked.data, YARDSTICK_DIGITS).run(attempt)

    def _allowance(self, quantity: str, index: int) -> Ball:
        """A released table never changes, so allowances that it lacks are computed."""
        stored: list[Ball] | None = self._answers.get(f"{quantity}_allowance")
        return (stored or self._computed_allowances[quantity])[index]

    def __getstate__(self) -> dict[str, Any]:
        """Only the fields, which hold nothing but plain data and balls."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """An older pickle may have caches, which are dropped, and may lack `suite`."""
        names = {field.name for field in fields(self)}
        vars(self).update({name: value for name, value in state.items() if name in names})

    def __repr__(self) -> str:
        return f"Case({self.id})"


Case.__module__ = "fekete_ref.validate"  # The name by which a pickle finds it.


def own_case(name: str, asked: ModelAtPoints, nodes: Any, answers: Mapping[str, Any]) -> Case:
    """A user's own model as a case. `answers` has the keys of a record's values."""
    case = Case(name, math.nan, {"nodes": nodes, "at": asked.at}, answers, OWN_MODEL.name)
    vars(case)["_asked"] = asked
    return case


@dataclass(frozen=True, eq=False)
class Reference(TrueValue):
    """One value that a case asks for: entry `index` of its quantity, whose matrix goes by rows."""

    id: str
    case: Case
    index: int

    @property
    def series(self) -> str:
        """The id that cases which differ only in n share, such as `halton-eps3`."""
        return self.case.id.rpartition("-n")[0]


def _id(case: Case, quantity: str, index: int) -> str:
    if quantity == "covariance":
        entry = [k + 1 for k in divmod(index, case._point_count)]
    else:
        entry = [] if quantity in ONE_A_CASE else [index + 1]
    return "/".join([case.id, quantity, *map(str, entry)]).removeprefix("/")


def references(case: Case, quantities: Collection[str]) -> Iterator[Reference]:
    """Each value of these quantities that the case asks for. Other names are ignored."""
    for name in (
        name for name in SCORED_QUANTITIES if name in quantities and name in case._answers
    ):
        answers, sensitivities = case._answers[name], case._answers[f"{name}_sensitivity"]
        if isinstance(answers, Ball):
            answers, sensitivities = [answers], [sensitivities]
        for k, (answer, sensitivity) in enumerate(zip(answers, sensitivities, strict=True)):
            yield Reference(
                quantity=name,
                answer=answer,
                siblings=answers,
                sensitivity=sensitivity,
                condition=case._answers.get("condition"),
                find_allowance=partial(case._allowance, name, k),
                id=_id(case, name, k),
                case=case,
                index=k,
            )


def _case_of(record: Record, suite: Suite) -> Case:
    name = suite.id_format.format(**record.inputs, record_name=record.id.partition("/")[2])
    eps = kernel_parameters(record.inputs).get("eps")
    width = float(eps) if isinstance(eps, str) else math.nan
    return Case(name, width, record.inputs, record.values, suite.name)


@cache
def _every_case(suite: Suite) -> tuple[Case, ...]:
    return tuple(_case_of(record, suite) for record in load_tables(quantity=suite.table).values())


def cases(
    *,
    max_n: Number | None = None,
    dimension: Number | None = None,
    grade: str | None = None,
    suite: str = DEFAULT_SUITE,
) -> list[Case]:
    """The cases of a suite with at most `max_n` nodes, in one `dimension`, no harder than `grade`.

    The suites are interpolation, regression and rbf.

    >>> from fekete_ref import validate
    >>> validate.cases(max_n=3, dimension=2)
    [Case(halton-eps3-n3), Case(halton-eps0.5-n3)]
    """
    every = _every_case(CASE_SUITES[one_of(suite, list(CASE_SUITES), "the suite")])
    chosen = list(every)
    if max_n is not None:
        most = whole_number(max_n, input_name("max_n"), 1, limits.NODES)
        chosen = [case for case in chosen if case.n <= most]
    if dimension is not None:
        wanted = whole_number(
            dimension, input_name("dimension"), 1, max(case.dimension for case in every)
        )
        chosen = [case for case in chosen if case.dimension == wanted]
    if grade is not None:
        hardest = GRADES.index(one_of(grade, GRADES, input_name("grade")))
        chosen = [case for case in chosen if GRADES.index(case.grade) <= hardest]
    if not chosen:  # An empty selection would pass any test.
        fewest = min(case.n for case in every if dimension is None or case.dimension == wanted)
        raise InputError(f"no case is selected: the smallest ones have {fewest} nodes")
    return chosen
