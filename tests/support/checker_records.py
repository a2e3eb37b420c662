"""Records for the tests of the second checker, and what fekete-ref itself makes of them."""

import copy
import json
from functools import cache
from pathlib import Path

import fekete_ref as fr
from fekete_ref.tabulation.quantities import QUANTITIES
from fekete_ref.tabulation.records import Record, canonical
from fekete_ref.verification.check_points import SHIPPED_TABLE
from fekete_ref.verification.check_tables.confirmation import check
from fekete_ref.verification.check_tables.files import read_tables
from fekete_ref.verification.check_tables.records import read_record
from fekete_ref.verification.check_tables.verdicts import NotConfirmed

OLD_TABLES = Path(__file__).parents[1] / "fixtures" / "format-1"
CONFIRMED = ("confirmed", "")
ABSENT = object()


@cache
def all_shipped():
    return {record["id"]: record for record in read_tables(SHIPPED_TABLE.parent)}


def shipped(name):
    """A copy of the record with this id, in which @ stands for the interval [−1, 1]."""
    return copy.deepcopy(all_shipped()[name.replace("@", "interval=-1:1")])


def verdict(entry):
    """The checker's verdict as a word, and its reason."""
    try:
        finding = check(read_record(entry))
    except NotConfirmed as cause:
        finding = cause.finding()
    return finding.verdict.value, finding.reason


def _spelled(value, separator=","):
    if not isinstance(value, list):
        return str(value)
    if any(isinstance(entry, list) for entry in value):
        return ",".join(_spelled(entry, separator) for entry in value)
    return separator.join(map(str, value))


def id_for(quantity, inputs):
    """The id that agrees with these inputs, however malformed they are."""
    if quantity in ("regression", "rbf"):
        return f"{quantity}/model-n{inputs.get('n')}"
    parts = [quantity, str(inputs.get("family"))]
    for key in ("n", "eps", "interval", "candidates", "center", "grid", "kind", "m", "name"):
        if key in inputs:
            parts.append(f"{key}={_spelled(inputs[key], ':' if key == 'interval' else ',')}")
    return "/".join(parts)


def with_inputs(record, **changes):
    """The record with these inputs, of which ABSENT removes one, and with an id that agrees."""
    inputs = {key: x for key, x in (record["inputs"] | changes).items() if x is not ABSENT}
    return record | {"id": id_for(record["quantity"], inputs), "inputs": inputs}


def with_values(record, **changes):
    values = {key: x for key, x in (record["values"] | changes).items() if x is not ABSENT}
    return record | {"values": values}


def cut_down(record, n):
    """A model's record with only its first n nodes and one point. Its values no longer fit."""
    given = record["inputs"]
    return with_inputs(
        record, n=n, nodes=given["nodes"][:n], data=given["data"][:n], at=given["at"][2:3]
    )


def answered(record, digits=20):
    """The record with fekete-ref's own values. UndecidedError if it would not tabulate them."""
    values = canonical(QUANTITIES[record["quantity"]](record["inputs"], digits))
    if '"rounded":false' in values:
        raise fr.UndecidedError("a value cannot be told from zero")
    return record | {"values": json.loads(values)}


def require_product_reads(record):
    """Raise ValueError unless fekete-ref takes the shape of this record."""
    Record.from_json(record)
