"""The answers of `interpolate`, as text."""

from collections.abc import Mapping, Sequence
from typing import Any

from fekete_ref.io.output import aligned


def fit_text(result: Mapping[str, Any], places: Sequence[str], lines: Sequence[int]) -> str:
    """`places` name the targets, and `lines` are those of the rows that were fitted."""
    names = [name for name in ("mean", "std", "attainable") if name in result]
    columns = (["none" if entry is None else entry for entry in result[name]] for name in names)
    rows = zip(places, *columns, strict=True)
    numbers = ("log_det", "log_likelihood", "profile_log_likelihood", "condition")
    totals = {name: result[name] for name in numbers if result.get(name) is not None}
    if "loo" in result:
        totals["leave-one-out log density"] = result["loo"]["log_density"]
    first = [aligned([("x", *names), *rows])] if places else []
    first += [aligned([(k.replace("_", " "), v) for k, v in totals.items()])] if totals else []
    tables = ["\n".join(first)] if first else []
    if "covariance" in result:
        labelled = ([x, *row] for x, row in zip(places, result["covariance"], strict=True))
        tables.append(aligned([("covariance", *places), *labelled]))
    if "variance_gradient" in result:
        slopes = [[x, *row] for x, row in zip(places, result["variance_gradient"], strict=True)]
        axes = (f"by x{k}" for k in range(1, len(slopes[0])))
        tables.append(aligned([("variance's gradient at", *axes), *slopes]))
    if "trend_coefficients" in result:
        estimates = (list(entry.values()) for entry in result["trend_coefficients"])
        tables.append(aligned([("trend", "coefficient"), *estimates]))
    if "gradient" in result:
        entries = (list(entry.values()) for entry in result["gradient"])
        tables.append(aligned([("gradient by", "the parameter", "its logarithm"), *entries]))
    if "loo" in result:
        left_out = zip(lines, result["loo"]["mean"], result["loo"]["std"], strict=True)
        tables.append(aligned([("without line", "mean", "std"), *left_out]))
    return "\n\n".join(tables)
