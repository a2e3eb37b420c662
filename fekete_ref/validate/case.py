"""The cases of the validation suites, and their certified answers."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from typing import Any

import numpy
from numpy.typing import NDArray

from fekete_ref import limits
from fekete_ref.api.arguments.inputs import one_of
from fekete_ref.api.arguments.kernel_choice import chosen_kernel
from fekete_ref.api.results.kernel import function_of
from fekete_ref.certified.arithmetic.exact import Number, whole_number
from fekete_ref.certified.arithmetic.reals import power_of_two
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.error_analysis.true_answers import (
    YARDSTICK_DIGITS,
    Problem,
    Solved,
    few_digits,
    kernel_text,
    problem_of,
)
from fekete_ref.certified.systems.fit import Fit
from fekete_ref.certified.systems.refiner import Fitting
from fekete_ref.errors import InputError, input_name
from fekete_ref.tabulation.model_cases import MODEL_QUANTITIES
from fekete_ref.tabulation.store import load_tables

Array = NDArray[numpy.float64]

QUANTITIES = ("mean", "std", "lebesgue", "log_det")
EVERY_QUANTITY = tuple(dict.fromkeys((*QUANTITIES, *MODEL_QUANTITIES)))
# Rounding to a double can lose this much, however small the number is.
_UNDERFLOW = Fraction(1, 2**1075)
_NEGLIGIBLE_EXPONENT = -1080

DEFAULT_SUITE = "interpolation"
OWN_MODEL = "own"  # In place of a suite's name, for a user's own model.
# What each suite asks for.
SUITES = {DEFAULT_SUITE: QUANTITIES, "regression": MODEL_QUANTITIES, "rbf": MODEL_QUANTITIES}
ONE_A_CASE = ("log_det", "log_likelihood")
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
        given = self._inputs.get("parameters") or {"eps": self._inputs["eps"]}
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

    @cached_property
    def _problem(self) -> Problem:
        """That of the record. A user's own model brings it along."""
        problem: Problem = self._inputs.get("problem") or problem_of(self._inputs)
        return problem

    @cached_property
    def _allowances(self) -> dict[str, list[Ball]]:
        """The first table holds none, and never changes, so there they are computed."""
        names = [name for name in EVERY_QUANTITY if name in self._answers]
        if self.suite != DEFAULT_SUITE:
            return {name: self._answers[f"{name}_allowance"] for name in names}

        def attempt(fit: Fit) -> dict[str, list[Ball]]:
            solved = Solved(self._problem, fit)
            return {name: list(map(few_digits, solved.allowances(name))) for name in names}

        return Fitting(self._problem.model, self._problem.data, YARDSTICK_DIGITS).run(attempt)

    def __getstate__(self) -> dict[str, Any]:
        """Without the problem, whose classes are internal. A record's inputs give it again."""
        state = {key: value for key, value in vars(self).items() if key != "_problem"}
        return state | {"_inputs": {k: v for k, v in self._inputs.items() if k != "problem"}}

    def __repr__(self) -> str:
        return f"Case({self.id})"


Case.__module__ = "fekete_ref.validate"  # The name by which a pickle finds it.


def _bounds(ball: Ball) -> tuple[Fraction, Fraction]:
    """Exact bounds. Far below every double they are widened, since e^(−10⁸) is no fraction."""
    size = abs(ball.to_arb())
    if not size.is_zero() and size < power_of_two(_NEGLIGIBLE_EXPONENT):
        return -(Fraction(2) ** _NEGLIGIBLE_EXPONENT), Fraction(2) ** _NEGLIGIBLE_EXPONENT
    return ball.bounds()


@dataclass(frozen=True)
class Reference:
    """One value that a case asks for: entry `index` of `quantity`, whose matrix goes by rows.

    For a user's own model, `sensitivity` is None where it was not computed.
    """

    id: str
    case: Case
    quantity: str
    index: int
    answer: Ball
    sensitivity: Ball | None

    @property
    def series(self) -> str:
        """The id that cases which differ only in n share, such as `halton-eps3`."""
        return self.case.id.rpartition("-n")[0]

    @cached_property
    def bounds(self) -> tuple[Fraction, Fraction]:
        """Exact bounds of the true value."""
        return _bounds(self.answer)

    @cached_property
    def size(self) -> Fraction:
        """What errors are relative to: |true value|, or for a zero the largest of its quantity."""
        low, high = self.bounds
        if low > 0 or high < 0:
            return min(abs(low), abs(high))
        others = (ball for ball in self.case._answers[self.quantity] if ball.rounded)
        return Fraction(max((abs(float(ball)) for ball in others), default=0) or 1)

    @cached_property
    def unavoidable(self) -> Fraction:
        """The relative error that rounding the inputs, and then the answer, can cause."""
        assert self.sensitivity is not None
        size = max(self.size, *map(abs, self.bounds))
        moved = max(_bounds(self.sensitivity)[0], Fraction(0))
        return (moved + _UNDERFLOW) / size + Fraction(1, 2**53)

    @cached_property
    def allowance(self) -> Fraction:
        """A lower bound of the error that a sound solver may make; for a std, in its square."""
        low = _bounds(self.case._allowances[self.quantity][self.index])[0]
        return max(low, Fraction(0)) + _UNDERFLOW


def _suffix(case: Case, quantity: str, index: int) -> str:
    if quantity == "covariance":
        return "/{}/{}".format(*(k + 1 for k in divmod(index, len(case._inputs["at"]))))
    return "" if quantity in ONE_A_CASE else f"/{index + 1}"


def references(case: Case, quantities: Collection[str]) -> Iterator[Reference]:
    """Each value of these quantities that the case asks for. Other names are ignored."""
    for name in (name for name in EVERY_QUANTITY if name in quantities and name in case._answers):
        answers, sensitivities = case._answers[name], case._answers[f"{name}_sensitivity"]
        if isinstance(answers, Ball):
            answers, sensitivities = [answers], [sensitivities]
        for k, balls in enumerate(zip(answers, sensitivities, strict=True)):
            label = f"{case.id}/{name}{_suffix(case, name, k)}".removeprefix("/")
            yield Reference(label, case, name, k, *balls)


def checked_quantities(suite: str, asked: Collection[str]) -> tuple[str, ...]:
    """Those that are asked for, or else all of the suite. InputError if it lacks one."""
    for name in asked:
        one_of(name, SUITES[suite], f"a quantity of the suite {suite}")
    return tuple(asked) or SUITES[suite]


@cache
def _every_case(suite: str) -> tuple[Case, ...]:
    if suite == DEFAULT_SUITE:
        records = load_tables(quantity="validation").values()
        # These ids are typed, and go through spreadsheets and pytest's -k: no commas or equals.
        name = "{family}-eps{eps}-n{n}".format_map
        return tuple(
            Case(name(r.inputs), float(r.inputs["eps"]), r.inputs, r.values) for r in records
        )
    found = []
    for record in load_tables(quantity=suite).values():
        eps = record.inputs["parameters"].get("eps")
        width = float(eps) if isinstance(eps, str) else math.nan
        found.append(Case(record.id.partition("/")[2], width, record.inputs, record.values, suite))
    return tuple(found)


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
    every = _every_case(one_of(suite, list(SUITES), "the suite"))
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
