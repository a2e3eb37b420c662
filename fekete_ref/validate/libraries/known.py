"""The list of libraries, and the search for the one that can read a model."""

from collections.abc import Collection
from typing import Any

from fekete_ref.validate.libraries import (
    george,
    gpy,
    gpytorch,
    gstools,
    pykrige,
    scipy,
    sklearn,
    smt,
    tinygp,
)
from fekete_ref.validate.libraries.base import ModelReading
from fekete_ref.validate.libraries.reading import refusal

# By the name that `validate library` takes, in the order of the scoreboard.
LIBRARIES = {
    "scipy": scipy.LIBRARY,
    "sklearn": sklearn.LIBRARY,
    "gpy": gpy.LIBRARY,
    "george": george.LIBRARY,
    "tinygp": tinygp.LIBRARY,
    "gpytorch": gpytorch.LIBRARY,
    "pykrige": pykrige.LIBRARY,
    "gstools": gstools.LIBRARY,
    "smt": smt.LIBRARY,
}
_READERS = {
    (reader.package, reader.class_name): reader
    for library in LIBRARIES.values()
    for reader in library.readers
}


def _require_inherited(model: Any, base: type, methods: Collection[str]) -> None:
    for name in methods:
        if getattr(type(model), name) is not getattr(base, name):
            raise refusal(type(model).__name__, f"it overrides {base.__name__}.{name}")


def read_model(model: Any, at: Any) -> ModelReading:
    """What the model is asked at these points. InputError for what has no exact translation."""
    for base in type(model).__mro__:
        if reader := _READERS.get((base.__module__.partition(".")[0], base.__name__)):
            _require_inherited(model, base, reader.methods)
            return reader.read(model, at)
    if hasattr(model, "steps"):
        raise refusal("a Pipeline", "give its last step, and the points after the earlier steps")
    if hasattr(model, "best_estimator_"):
        raise refusal(type(model).__name__, "give its best_estimator_")
    readable = " or ".join(f"{name} of {package}" for package, name in _READERS)
    raise refusal(
        f"the class {model.__name__}"
        if isinstance(model, type)
        else f"this {type(model).__name__}",
        f"give a fitted {readable}, "
        "or write the answers to a file for `fekete-ref validate answers`",
    )
