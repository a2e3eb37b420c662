"""The suites of cases. All that differs between them is a field of `Suite`."""

from collections.abc import Collection
from dataclasses import dataclass

from fekete_ref.api.arguments.inputs import one_of
from fekete_ref.certified.error_analysis.yardsticks import INPUTS, SOLVER, Yardstick
from fekete_ref.tabulation.case_records import INTERPOLATION_QUANTITIES, MODEL_QUANTITIES

EVERY_QUANTITY = tuple(dict.fromkeys((*INTERPOLATION_QUANTITIES, *MODEL_QUANTITIES)))
# A user's own model can also be asked for a rule.
SCORED_QUANTITIES = (*EVERY_QUANTITY, "weight", "multiplier")
ONE_A_CASE = ("log_det", "log_likelihood")


@dataclass(frozen=True)
class TemplateLayout:
    """The fields that a suite's template shows, of those that `templates.py` makes."""

    columns: tuple[str, ...]  # Of the CSV.
    input_kinds: tuple[str, ...]  # The kinds of CSV rows that describe a case.
    model_keys: tuple[str, ...]  # The JSON keys that describe a case's model.
    address_keys: tuple[str, ...]  # What tells the values of one quantity apart.


_ONE_WIDTH = TemplateLayout(
    columns=("id", "case", "kind", "dimension", "eps", "x1", "x2", "f", "value"),
    input_kinds=("node",),
    model_keys=("eps",),
    address_keys=("x",),
)
_ANY_MODEL = TemplateLayout(
    columns=("id", "case", "kind", "name", "i", "j", "x1", "x2", "x3", "x4", "x5", "f", "value"),
    input_kinds=("kernel", "parameter", "node", "at"),
    model_keys=("kernel", "parameters", "variance", "nugget", "degree"),
    address_keys=("name", "i", "j"),
)


@dataclass(frozen=True)
class Suite:
    """The cases in one shipped `table`, and how a library is asked and scored on them."""

    name: str
    table: str
    quantities: tuple[str, ...] = MODEL_QUANTITIES
    yardstick: Yardstick = SOLVER  # Unless the user names the other.
    template: TemplateLayout = _ANY_MODEL
    # The attributes of a case that a user's adapter takes. Without any it takes the case.
    adapter_arguments: tuple[str, ...] = ()
    # The id of a case, from its record. Ids are typed, and go through spreadsheets and pytest's
    # -k, so they have no commas or equals signs.
    id_format: str = "{record_name}"
    # Whether the models differ, so that a library may leave out what it does not offer.
    has_many_models: bool = True
    # Whether each series grows until doubles give out, so that results are shown against n.
    grows_in_n: bool = False
    # Whether its report by its own yardstick keeps the keys and the words that it first had.
    has_frozen_report: bool = False

    def checked_quantities(self, asked: Collection[str]) -> tuple[str, ...]:
        """Those that are asked for, or else all. InputError if the suite lacks one."""
        for name in asked:
            one_of(name, self.quantities, f"a quantity of the suite {self.name}")
        return tuple(asked) or self.quantities


INTERPOLATION = Suite(
    "interpolation",
    table="validation",
    quantities=INTERPOLATION_QUANTITIES,
    yardstick=INPUTS,
    template=_ONE_WIDTH,
    adapter_arguments=("nodes", "values", "eps", "at"),
    id_format="{family}-eps{eps}-n{n}",
    has_many_models=False,
    grows_in_n=True,
    has_frozen_report=True,
)
CASE_SUITES = {
    suite.name: suite
    for suite in (INTERPOLATION, Suite("regression", "regression"), Suite("rbf", "rbf"))
}
DEFAULT_SUITE = INTERPOLATION.name
# The cases that are made of a user's own model. No table holds them.
OWN_MODEL = Suite("own", table="")
