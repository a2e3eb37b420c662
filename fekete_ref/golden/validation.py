"""The validation table: problems whose inputs are doubles, with certified answers for those.

Each input is the double nearest to a rational or to a certified node, on any machine.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from flint import fmpq

from fekete_ref.api.points import points
from fekete_ref.approximation.fit import Data, Fit, Point, Scattered
from fekete_ref.balls.exact import exact, spell
from fekete_ref.balls.precision import bits_for, refine
from fekete_ref.balls.rounding import nearest_double, to_ball
from fekete_ref.golden.records import Case
from fekete_ref.golden.sensitivity import Sensitivity

# Widths other than 1 tell ε from 1/ε and from ε².
_SERIES = (
    ("fekete", "1", (3, 5, 8, 10, 12, 15, 20, 30, 40)),
    ("fekete", "4", (3, 5, 8, 10, 15, 20, 25, 30, 40)),
    ("equispaced", "2", (3, 5, 10, 15, 20, 30, 40, 55, 70)),
    ("halton", "3", (3, 5, 10, 20, 40, 60, 80)),
    ("halton", "0.5", (3, 5, 10, 20, 40, 60, 80)),
)
# In 64ths. No point is a node or the mirror image of another, and one is near the boundary.
_AT = {
    1: ((-63,), (-37,), (3,), (27,), (57,)),
    2: ((-61, 59), (-37, -11), (3, 5), (27, -45), (57, 19)),
}


def _double(value: fmpq) -> fmpq:
    return exact(nearest_double(value))


def _radical_inverse(index: int, base: int) -> fmpq:
    places = range(index.bit_length())
    return sum((fmpq(index // base**k % base, base ** (k + 1)) for k in places), fmpq())


def _nodes(family: str, n: int, eps: str) -> list[Point]:
    if family == "halton":
        return [
            tuple(_double(2 * _radical_inverse(k, base) - 1) for base in (2, 3))
            for k in range(1, n + 1)
        ]
    return [(exact(node.double),) for node in points(n, eps=eps, family=family)]


def _datum(x: Point) -> fmpq:
    """Smooth, without symmetry, and far from zero, so that relative errors mean something."""
    return _double((3 + x[0] - sum(x[1:], fmpq()) / 2) / (4 + sum(t * t for t in x)))


def validation_cases() -> Iterator[Case]:
    for family, eps, sizes in _SERIES:
        for n in sizes:
            nodes = _nodes(family, n, eps)
            inputs = {
                "family": family,
                "eps": eps,
                "n": n,
                "nodes": [[spell(t) for t in x] for x in nodes],
                "data": [spell(_datum(x)) for x in nodes],
                "at": [[spell(fmpq(t, 64)) for t in x] for x in _AT[len(nodes[0])]],
            }
            name = f"validation/{family}/n={n}/eps={eps}"
            yield Case(name, "validation", inputs, group=name)


def validation_values(inputs: Mapping[str, Any], digits: int) -> dict[str, Any]:
    """The answers, the sensitivity of each, and the condition number of the Gram matrix."""
    nodes, at = ([tuple(map(exact, x)) for x in inputs[key]] for key in ("nodes", "at"))
    eps, values = exact(inputs["eps"]), tuple(map(exact, inputs["data"]))
    data = Data((Scattered(tuple(nodes), (eps * eps,) * len(nodes[0])),), values, fmpq(1))

    def attempt() -> dict[str, Any]:
        fit, sensitivity = Fit(data), Sensitivity(nodes, values, eps)
        changes = [sensitivity.at(x) for x in at]
        found: dict[str, Any] = {}
        for name, function in (("mean", fit.mean), ("std", fit.std), ("lebesgue", fit.lebesgue)):
            found[name] = [to_ball(function(x), digits) for x in at]
            found[f"{name}_sensitivity"] = [to_ball(change[name], digits) for change in changes]
        return found | {
            "log_det": to_ball(fit.log_det(), digits),
            "log_det_sensitivity": to_ball(sensitivity.of_log_det(), digits),
            "condition": to_ball(sensitivity.condition(), digits),
        }

    return refine(attempt, 2 * bits_for(digits) + data.loss())
