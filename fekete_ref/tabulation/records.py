"""A table's questions and records, and their canonical JSON."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.io.output import plain

_DECIMAL = re.compile(r"-?[0-9]+(\.[0-9]+)?(e-?[0-9]+)?")
_LEADING_INPUTS = ("n", "eps", "interval")


def canonical(value: Any) -> str:
    """JSON with sorted keys and no spaces, so that tables can be compared byte by byte."""
    return json.dumps(plain(value), sort_keys=True, separators=(",", ":"))


def _spelled(key: str, value: Any) -> str:
    if not isinstance(value, list):
        return str(value)
    if key == "interval" and not isinstance(value[0], list):
        return ":".join(value)
    return ",".join(_spelled(key, entry) for entry in value)


@dataclass(frozen=True)
class Question:
    """A quantity at exact inputs. Questions with one `group` share work, and run as one job."""

    id: str
    quantity: str
    inputs: Mapping[str, Any]
    group: str

    @staticmethod
    def on_nodes(quantity: str, nodes: Mapping[str, Any], **settings: Any) -> "Question":
        """The question whose id spells out the node set, then the settings."""
        keys = [*_LEADING_INPUTS, *sorted(set(nodes) - {"family", *_LEADING_INPUTS})]
        group = "/".join([nodes["family"], *(f"{k}={_spelled(k, nodes[k])}" for k in keys)])
        name = "/".join([quantity, group, *(f"{k}={settings[k]}" for k in sorted(settings))])
        return Question(name, quantity, {**nodes, **settings}, group)


@dataclass(frozen=True)
class Record:
    """A question with its answer. `values` holds balls, and lists of them."""

    id: str
    quantity: str
    inputs: Mapping[str, Any]
    values: Mapping[str, Any]

    def line(self) -> str:
        """The record as a table holds it: one line of canonical JSON, without a comma."""
        return canonical(vars(self))

    @staticmethod
    def from_json(data: Any) -> "Record":
        """Raises ValueError, with the cause, unless `data` has the form of a record."""
        types = {"id": str, "quantity": str, "inputs": dict, "values": dict}
        if not isinstance(data, dict) or set(data) != set(types):
            raise ValueError("a record has exactly the keys id, quantity, inputs and values")
        for key, expected in types.items():
            if not isinstance(data[key], expected):
                raise ValueError(f"its {key} has the wrong type")
        # Exported CSV starts each row with these, so they must not read as formulas.
        if not re.fullmatch(r"[a-z][\w./=:,+-]*", data["id"], re.ASCII):
            raise ValueError("its id is not a path of parameters")
        values = {key: _balls(value) for key, value in data["values"].items()}
        return Record(data["id"], data["quantity"], data["inputs"], values)


Record.__module__ = "fekete_ref"  # The name by which a pickle finds it.


def _balls(value: Any) -> Any:
    if isinstance(value, list):
        return [_balls(entry) for entry in value]
    if not isinstance(value, dict):
        return value
    if not {"mid", "rad", "double"} & set(value):
        return {key: _balls(entry) for key, entry in value.items()}
    if set(value) != {"mid", "rad", "double"} or not all(
        isinstance(v, str) for v in value.values()
    ):
        raise ValueError("a ball has exactly the strings mid, rad and double")
    if not (_DECIMAL.fullmatch(value["mid"]) and _DECIMAL.fullmatch(value["rad"])):
        raise ValueError("a ball's mid and rad must be decimals")
    return Ball(value["mid"], value["rad"], float(value["double"]))
