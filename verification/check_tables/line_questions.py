"""The kinds of record about a family of nodes on an interval, or a tensor grid of them: §6."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from .arithmetic import Enclosure, ball, ball_around, largest, product, sqrt
from .axes import Axis, read_axes
from .families import FAMILIES
from .fields import Fields, integer, known_word, list_of, or_null, read_flag, read_text, spelled
from .line import LocatedAxis, located
from .maxima import WHOLE_INTERVAL, Domain, Grid
from .question import Layout, Question, TrueValues
from .stored import read_stored_number
from .verdicts import Unknown

MOST_GRID_POINTS = 10**6
MOST_M = 1000

CARDINALS = {
    "kernel": LocatedAxis.kernel_cardinals,
    "polynomial": LocatedAxis.polynomial_cardinals,
    "basis": LocatedAxis.basis_cardinals,
}
BOUNDS = {"sharper": LocatedAxis.sharper_bound, "theorem-4.4": LocatedAxis.bound_of_theorem_4_4}

_ORDER_IN_AN_ID = ("n", "eps", "interval", "candidates", "center", "grid", "kind", "m", "name")


@dataclass(frozen=True)
class AxesQuestion(Question):
    """What the kinds below share. Some allow only one axis."""

    axes: tuple[Axis, ...]

    @staticmethod
    def id_pattern(quantity: str, inputs: Mapping[str, object]) -> str:
        """The id spells out every input, as in power/fekete/n=5,5/eps=1,2/interval=-1:1,0:3."""
        parts = [quantity, spelled(inputs.get("family"))]
        for key in _ORDER_IN_AN_ID:
            if key in inputs:
                parts.append(f"{key}={_spelled_input(key, inputs[key])}")
        return re.escape("/".join(parts))

    def cancelled_bits(self) -> int:
        return max(map(_cancelled_bits, self.axes))


@dataclass(frozen=True)
class PointsQuestion(AxesQuestion):
    """The nodes themselves, their energy, and log det for the first n functions of the basis."""

    @classmethod
    def read(cls, inputs: Fields) -> Question:
        return cls(_single(read_axes(inputs)))

    def layout(self) -> Layout:
        return {
            "points": list_of(read_stored_number, self.axes[0].n),
            "pinned": list_of(read_flag, 2),
            "energy": or_null(read_stored_number),
            "log_det": or_null(read_stored_number),
            "optimum": or_null(read_text),
        }

    def true_values(self) -> TrueValues:
        (axis,) = self.axes
        line = located(axis)
        # At ε = 0, every function of the basis but the first vanishes.
        has_log_det = axis.has_eps and (axis.eps > 0 or axis.n == 1)
        return {
            "points": line.nodes,
            "pinned": line.pinned(),
            "energy": line.energy() if axis.has_eps else None,
            "log_det": line.log_det_of_basis() if has_log_det else None,
            "optimum": FAMILIES[axis.family].optimum,
        }


@dataclass(frozen=True)
class PowerQuestion(AxesQuestion):
    """The maximum of the power function P."""

    domain: Domain

    @classmethod
    def read(cls, inputs: Fields) -> Question:
        axes = read_axes(inputs)
        _require_kernel(axes, "the power function")
        return cls(axes, _read_domain(inputs))

    def layout(self) -> Layout:
        return {_name_of_maximum(self.domain): read_stored_number}

    def true_values(self) -> TrueValues:
        """Lemma: on a tensor grid 1 − P² = ∏(1 − P_i²). Each factor is at least 0, and has a
        variable of its own."""
        factors = [ball(1) - located(axis).largest_power_squared(self.domain) for axis in self.axes]
        return {_name_of_maximum(self.domain): sqrt(ball(1) - product(factors))}


@dataclass(frozen=True)
class LebesgueQuestion(AxesQuestion):
    """The Lebesgue constant of one kind of interpolant."""

    kind: str

    @classmethod
    def read(cls, inputs: Fields) -> Question:
        axes = read_axes(inputs)
        kind = inputs.required("kind", known_word(*CARDINALS))
        if kind != "polynomial":
            _require_kernel(axes, f"the kind {kind}")
        return cls(axes, kind)

    def layout(self) -> Layout:
        return {"maximum": read_stored_number}

    def true_values(self) -> TrueValues:
        """Lemma: on a tensor grid the Lebesgue function is the product of the axes' ones."""
        constants = []
        for line in map(located, self.axes):
            cardinals = CARDINALS[self.kind](line)
            constants.append(line.lebesgue_constant(cardinals))
        return {"maximum": product(constants)}


@dataclass(frozen=True)
class ErrorQuestion(AxesQuestion):
    """The largest error of the kernel's interpolant of xᵐ·exp(x − ε²x²)."""

    m: int
    domain: Domain

    @classmethod
    def read(cls, inputs: Fields) -> Question:
        axes = _single(read_axes(inputs))
        _require_kernel(axes, "the error")
        return cls(axes, inputs.required("m", integer(0, MOST_M)), _read_domain(inputs))

    def layout(self) -> Layout:
        return {_name_of_maximum(self.domain): read_stored_number}

    def true_values(self) -> TrueValues:
        error = located(self.axes[0]).largest_error(self.m, self.domain)
        return {_name_of_maximum(self.domain): error}


@dataclass(frozen=True)
class BoundQuestion(AxesQuestion):
    """The value of a formula that bounds P."""

    name: str

    @classmethod
    def read(cls, inputs: Fields) -> Question:
        axes = _single(read_axes(inputs))
        _require_kernel(axes, "a bound")
        return cls(axes, inputs.required("name", known_word(*BOUNDS)))

    def layout(self) -> Layout:
        return {"bound": read_stored_number}

    def true_values(self) -> TrueValues:
        return {"bound": BOUNDS[self.name](located(self.axes[0]))}


@dataclass(frozen=True)
class DistanceQuestion(AxesQuestion):
    """The largest distance from a node to the Fekete node of its rank, and log det K for both."""

    @classmethod
    def read(cls, inputs: Fields) -> Question:
        axes = _single(read_axes(inputs))
        _require_kernel(axes, "log det K")
        if axes[0].family != "true-fekete":
            raise Unknown(f"the distance for the family {axes[0].family}")
        return cls(axes)

    def layout(self) -> Layout:
        names = ("distance", "log_det_true", "log_det_approximate")
        return dict.fromkeys(names, read_stored_number)

    def true_values(self) -> TrueValues:
        true = located(self.axes[0])
        approximate = located(replace(self.axes[0], family="fekete"))
        distances = []
        for x, y in zip(true.nodes, approximate.nodes, strict=True):
            difference = Enclosure(x.low - y.high, x.high - y.low)
            distances.append(abs(ball_around(difference)))
        return {
            "distance": largest(distances),
            "log_det_true": true.log_det_of_kernel(),
            "log_det_approximate": approximate.log_det_of_kernel(),
        }


def _single(axes: tuple[Axis, ...]) -> tuple[Axis, ...]:
    if len(axes) > 1:
        raise Unknown("this quantity on a tensor grid")
    return axes


def _require_kernel(axes: tuple[Axis, ...], user: str) -> None:
    for axis in axes:
        axis.require_kernel(user)


def _read_domain(inputs: Fields) -> Domain:
    count = inputs.optional("grid", integer(2, MOST_GRID_POINTS))
    return WHOLE_INTERVAL if count is None else Grid(count)


def _name_of_maximum(domain: Domain) -> str:
    return "grid_maximum" if isinstance(domain, Grid) else "maximum"


def _spelled_input(key: str, value: object) -> str:
    """An input as an id has it: a comma between axes, a colon between the ends of an interval."""
    if not isinstance(value, list):
        return spelled(value)
    if key != "interval":
        return ",".join(map(spelled, value))
    is_tensor_grid = all(isinstance(entry, list) for entry in value)
    intervals = value if is_tensor_grid else [value]
    return ",".join(":".join(map(spelled, ends)) for ends in intervals)


def _cancelled_bits(axis: Axis) -> int:
    """A flat kernel cancels in the Gram matrix, and a narrow one in its Taylor series."""
    gamma = (axis.eps * (axis.b - axis.a) / 2) ** 2
    flatness = int(axis.n / gamma).bit_length() if gamma else 0
    narrowness = min(int(4 * gamma), 1024)
    return axis.n * (4 + flatness) + narrowness
