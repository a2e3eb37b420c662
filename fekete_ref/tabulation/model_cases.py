"""The cases of the suites `regression` and `rbf`: models whose inputs are doubles.

Every input is made in exact arithmetic, so it is the same on any machine.
"""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import isqrt
from typing import Any

from flint import fmpq

from fekete_ref.certified.arithmetic.exact import exact, exact_text
from fekete_ref.certified.arithmetic.rounding import nearest_double
from fekete_ref.tabulation.interpolation_cases import radical_inverse
from fekete_ref.tabulation.records import Question

_BASES = (2, 3, 5, 7, 11)
# Nodes and data are multiples of these, which keeps their exact decimals short.
_NODE_STEP, _DATA_STEP = fmpq(1, 2**20), fmpq(1, 2**30)
_TWIN_GAP = fmpq(1, 2**17)  # Between near-duplicate nodes, in the unit cube.
# In 1024ths of the unit cube. The first two are close, and the last lies outside.
_AT = (
    (301, 617, 433, 821, 155),
    (333, 589, 471, 797, 187),
    (859, 141, 707, 263, 555),
    (1059, 943, 91, 499, 877),
)
# The corner and the side of the cube that holds the nodes.
_PLACES = {
    "unit": ((0,) * len(_BASES), 1),
    "years": ((1990,), 30),
    "metres": ((330_000, 5_400_000), 300),
    "seconds": ((1_700_000_000,), 86_400),
}


@dataclass(frozen=True)
class _Series:
    """Cases that differ in n and in the nugget, which is the variance times 10^−power, or 0."""

    name: str
    kernel: str
    parameters: Mapping[str, Any]
    dimension: int
    powers: tuple[int | None, ...]
    sizes: tuple[int, ...] = (24,)
    degree: int = -1
    variance: str = "1"
    place: str = "unit"
    twins: bool = False


def _gaussian(name: str, length: Any, *others: Any, **options: Any) -> _Series:
    return _Series(name, "gaussian", {"lengthscale": length}, *others, **options)


def _matern(name: str, nu: str, length: Any, *others: Any, **options: Any) -> _Series:
    return _Series(name, "matern", {"nu": nu, "lengthscale": length}, *others, **options)


_REGRESSION = (
    _gaussian("gaussian-1d", "0.1875", 1, (2, 6, 10), (8, 24)),
    _gaussian("gaussian-2d", "0.375", 2, (2, 4, 6, 8, 10, 12), (40,), variance="2.25"),
    _gaussian("gaussian-large", "0.375", 2, (4,), (128,)),
    _gaussian("gaussian-axes-3d", ["0.375", "0.75", "1.25"], 3, (2, 8)),
    _gaussian("gaussian-axes-5d", ["0.75", "1.25", "1.5", "2.5", "3"], 5, (6,)),
    _gaussian("gaussian-twins", "0.375", 2, (4, 12), twins=True),
    _gaussian("gaussian-years", "3.5", 1, (2, 6), place="years", variance="400"),
    _gaussian("gaussian-metres", ["90", "70"], 2, (2, 6), place="metres"),
    _gaussian("gaussian-seconds", "10000", 1, (2, 6), place="seconds"),
    _gaussian("gaussian-constant", "0.375", 2, (2, 6, 10), degree=0),
    _gaussian("gaussian-linear", "0.375", 2, (4, 8), degree=1, variance="2.25"),
    _matern("matern12-1d", "0.5", "0.375", 1, (2, 12), (16,)),
    _matern("matern12-constant", "0.5", "0.375", 2, (2, 8), degree=0),
    _matern("matern12-metres", "0.5", "90", 2, (4,), degree=0, place="metres"),
    _matern("matern32-2d", "1.5", "0.75", 2, (2, 8), variance="2.25"),
    _matern("matern32-twins", "1.5", "0.75", 2, (6, 10), twins=True),
    _matern("matern32-seconds", "1.5", "10000", 1, (4,), place="seconds"),
    _matern("matern52-axes-4d", "2.5", ["0.75", "1.25", "1.5", "2.5"], 4, (4,)),
    _matern("matern52-2d", "2.5", "0.75", 2, (2, 10)),
    _matern("matern52-constant", "2.5", "0.75", 2, (6,), degree=0),
    _matern("matern1-2d", "1", "0.75", 2, (4,), (12,)),
    _Series(
        "rational-2d", "rational_quadratic", {"alpha": "1.5", "lengthscale": "0.375"}, 2, (2, 8)
    ),
    _Series("periodic-1d", "periodic", {"period": "0.4375", "lengthscale": "1.25"}, 1, (2, 8)),
    _Series(
        "periodic-years", "periodic", {"period": "1", "lengthscale": "1.25"}, 1, (4,), place="years"
    ),
    _Series("dot-3d", "dot", {"offset": "2.25"}, 3, (2, 6)),
    _Series("spherical-2d", "spherical", {"radius": "0.875"}, 2, (2, 8), degree=0),
)
_RBF = (
    _Series("gaussian-1d", "gaussian", {"eps": "7"}, 1, (None,), (8, 16)),
    _Series("gaussian-2d", "gaussian", {"eps": "3"}, 2, (None, 8), (12, 40)),
    _Series("gaussian-constant", "gaussian", {"eps": "3"}, 2, (None,), degree=0),
    _Series("gaussian-axes-3d", "gaussian", {"eps": ["3", "1.5", "0.75"]}, 3, (None,)),
    _Series("gaussian-seconds", "gaussian", {"eps": "0.0001"}, 1, (None,), (12,), place="seconds"),
    _Series("inverse-quadratic-2d", "inverse_quadratic", {"eps": "1.5"}, 2, (None, 6)),
    _Series("inverse-multiquadric-4d", "inverse_multiquadric", {"eps": "0.75"}, 4, (None, 12)),
    _Series("multiquadric-2d", "multiquadric", {"eps": "3"}, 2, (None, 4), degree=0),
    _Series("multiquadric-5d", "multiquadric", {"eps": "0.75"}, 5, (None,), degree=1),
    _Series(
        "multiquadric-metres",
        "multiquadric",
        {"eps": "0.03"},
        2,
        (None,),
        (24,),
        0,
        place="metres",
    ),
    _Series("linear-3d", "polyharmonic", {"k": "1"}, 3, (None, 2), degree=0),
    _Series("thin-plate-2d", "polyharmonic", {"k": "2"}, 2, (None, 4), (12, 40), degree=1),
    _Series("thin-plate-large", "polyharmonic", {"k": "2"}, 2, (None,), (128,), degree=1),
    _Series("thin-plate-twins", "polyharmonic", {"k": "2"}, 2, (None, 10), degree=1, twins=True),
    _Series("thin-plate-metres", "polyharmonic", {"k": "2"}, 2, (None,), degree=1, place="metres"),
    _Series("cubic-2d", "polyharmonic", {"k": "3"}, 2, (None, 6), degree=1),
    _Series("cubic-years", "polyharmonic", {"k": "3"}, 1, (None, 2), degree=1, place="years"),
    _Series("quintic-2d", "polyharmonic", {"k": "5"}, 2, (None, 8), degree=2),
    _Series("wendland1-2d", "wendland", {"k": "1", "radius": "0.875"}, 2, (None, 4)),
    _Series("wendland2-3d", "wendland", {"k": "2", "radius": "1.5"}, 3, (None,)),
)


def _double(value: Any) -> Any:
    """The exact text of the nearest double, or a list of such texts."""
    if isinstance(value, list):
        return [_double(entry) for entry in value]
    return exact_text(exact(nearest_double(exact(value))))


def _multiple(value: fmpq, step: fmpq) -> fmpq:
    return (value / step).floor() * step


def _unit_nodes(series: _Series, n: int) -> list[list[fmpq]]:
    """Halton points. The twins of a series are its last four nodes, each next to an earlier one."""
    # Any shift does that is no short binary fraction, so that no node is a point of `_AT`.
    nodes = [
        [_multiple(radical_inverse(k, base) + fmpq(1, 193), _NODE_STEP) for base in _BASES]
        for k in range(1, n + 1)
    ]
    if series.twins:
        nodes[-4:] = [[t + _TWIN_GAP for t in x] for x in nodes[:4]]
    return [x[: series.dimension] for x in nodes]


def _datum(x: list[fmpq], index: int, nugget: fmpq) -> fmpq:
    """A smooth function that stays away from zero, plus noise of about the nugget's variance."""
    slant = sum((t / (axis + 1) for axis, t in enumerate(x)), fmpq(0))
    smooth = (3 + 2 * slant) / (2 + sum(((3 * t - 1) ** 2 for t in x), fmpq(0)) / len(x))
    # A byte, centred and divided by its standard deviation.
    uniform = fmpq(hashlib.sha256(str(index).encode()).digest()[0] - 128, 74)
    deviation = isqrt(int((nugget / (_DATA_STEP * _DATA_STEP)).floor())) * _DATA_STEP
    return _multiple(smooth + uniform * deviation, _DATA_STEP)


def _question(suite: str, series: _Series, power: int | None, n: int) -> Question:
    corner, side = _PLACES[series.place]

    def placed(x: list[fmpq]) -> Any:
        return _double([start + side * t for start, t in zip(corner, x, strict=False)])

    nodes = _unit_nodes(series, n)
    nugget = fmpq(0) if power is None else exact(series.variance) / fmpq(10) ** power
    inputs = {
        "n": n,
        "kernel": series.kernel,
        "parameters": {key: _double(value) for key, value in series.parameters.items()},
        "variance": series.variance,
        "nugget": _double(nugget),
        "degree": series.degree,
        "nodes": [placed(x) for x in nodes],
        "data": [_double(_datum(x, k, nugget)) for k, x in enumerate(nodes)],
        "at": [placed([fmpq(t, 1024) for t in x[: series.dimension]]) for x in _AT],
    }
    name = f"{suite}/{series.name}{'' if power is None else f'-nugget{power}'}-n{n}"
    return Question(name, suite, inputs, group=name)


def _questions(suite: str, listed: tuple[_Series, ...]) -> Iterator[Question]:
    return (_question(suite, s, power, n) for s in listed for power in s.powers for n in s.sizes)


def regression_questions() -> Iterator[Question]:
    """Gaussian process regression and kriging: every case has a nugget."""
    return _questions("regression", _REGRESSION)


def rbf_questions() -> Iterator[Question]:
    """Interpolation and smoothing by radial basis functions."""
    return _questions("rbf", _RBF)
