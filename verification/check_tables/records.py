"""The one reader of a record. What it returns is typed, complete, and meets its hypotheses."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from . import line_questions, model_questions
from .fields import Fields, known_word, read_text
from .question import Question
from .stored import StoredValue
from .verdicts import Unknown, Wrong

# A new kind of record is a subclass of Question, and an entry here under its `quantity`.
KINDS: dict[str, type[Question]] = {
    "points": line_questions.PointsQuestion,
    "power": line_questions.PowerQuestion,
    "lebesgue": line_questions.LebesgueQuestion,
    "error": line_questions.ErrorQuestion,
    "bound": line_questions.BoundQuestion,
    "distance": line_questions.DistanceQuestion,
    "validation": model_questions.ValidationQuestion,
    "regression": model_questions.RegressionQuestion,
    "rbf": model_questions.RegressionQuestion,
}

WELL_FORMED_ID = re.compile(r"[a-z][A-Za-z0-9_./=:,+-]*")
_KEYS = {"id", "quantity", "inputs", "values"}


@dataclass(frozen=True)
class Record:
    """A question, with exactly the values that its layout names."""

    id: str
    question: Question
    values: Mapping[str, StoredValue]


def read_record(entry: object) -> Record:
    """The record that an entry of a table states. Raises Wrong or Unknown, with the cause."""
    if not isinstance(entry, dict) or set(entry) != _KEYS:
        raise Wrong("a record must have exactly the keys id, quantity, inputs and values")
    record_id = read_text(entry["id"], "id")
    if not WELL_FORMED_ID.fullmatch(record_id):
        raise Wrong("its id is not a path of parameters")
    quantity = known_word(*KINDS)(entry["quantity"], "quantity")

    inputs = Fields(entry["inputs"], "inputs", noun="input")
    try:
        question = KINDS[quantity].read(inputs)
    except Unknown:
        # A damaged name of a family is a fault, and must not pass for a new family.
        _require_id_agrees(record_id, quantity, entry["inputs"])
        raise
    inputs.require_all_read()
    _require_id_agrees(record_id, quantity, entry["inputs"])

    stored = Fields(entry["values"], "values", noun="value")
    values = {name: stored.required(name, read) for name, read in question.layout().items()}
    stored.require_all_read()
    return Record(record_id, question, values)


def _require_id_agrees(record_id: str, quantity: str, inputs: Mapping[str, object]) -> None:
    """People look a record up by its id, so the id must name the question that is checked."""
    if not re.fullmatch(KINDS[quantity].id_pattern(quantity, inputs), record_id):
        raise Wrong("its id does not agree with its inputs")
