"""The kinds of record about a model with given nodes and data: §7."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from .fields import Fields, Reader, list_of, read_text, spelled
from .likelihood import Likelihood
from .models import KernelModel, read_gaussian_model, read_model
from .posterior import Posterior
from .question import Layout, Question, TrueValues
from .stored import StoredValue, TrueValue, read_stored_number
from .system import SolvedSystem
from .yardsticks import Change, Yardsticks

_CANCELLED_BITS_PER_NODE = 4


@dataclass(frozen=True)
class ModelQuestion(Question):
    """What the kinds below share."""

    model: KernelModel

    def cancelled_bits(self) -> int:
        return _CANCELLED_BITS_PER_NODE * len(self.model.observations.nodes)


@dataclass(frozen=True)
class ValidationQuestion(ModelQuestion):
    """Gaussian interpolation: the table `validation`."""

    @classmethod
    def read(cls, inputs: Fields) -> Question:
        inputs.required("family", read_text)  # Only a label. The nodes are taken as given.
        return cls(read_gaussian_model(inputs))

    @staticmethod
    def id_pattern(quantity: str, inputs: Mapping[str, object]) -> str:
        family, n, eps = (spelled(inputs.get(key)) for key in ("family", "n", "eps"))
        return re.escape(f"{quantity}/{family}/n={n}/eps={eps}")

    def layout(self) -> Layout:
        at_each_point = list_of(read_stored_number, len(self.model.observations.points))
        return {
            "condition": read_stored_number,
            "log_det": read_stored_number,
            "log_det_sensitivity": read_stored_number,
            "mean": at_each_point,
            "mean_sensitivity": at_each_point,
            "std": at_each_point,
            "std_sensitivity": at_each_point,
            "lebesgue": at_each_point,
            "lebesgue_sensitivity": at_each_point,
        }

    def true_values(self) -> TrueValues:
        system = SolvedSystem(self.model)
        yardsticks = Yardsticks(system)
        posterior = Posterior(system, yardsticks)
        points = system.point_rows
        means = [posterior.mean(point) for point in points]
        stds = [posterior.std(point) for point in points]
        return {
            "condition": system.condition(),
            "log_det": system.log_det,
            # d log det M = tr(M⁻¹·dM)
            "log_det_sensitivity": yardsticks.sensitivity(Change(system.inverse)),
            "mean": [mean.value for mean in means],
            "mean_sensitivity": [mean.sensitivity for mean in means],
            "std": [std.value for std in stds],
            "std_sensitivity": [std.sensitivity for std in stds],
            "lebesgue": [posterior.lebesgue(point) for point in points],
            "lebesgue_sensitivity": [posterior.lebesgue_sensitivity(point) for point in points],
        }


@dataclass(frozen=True)
class RegressionQuestion(ModelQuestion):
    """Any kernel, with a nugget or a tail: the tables `regression` and `rbf`.

    Each quantity is a flat list, beside one of its sensitivities and one of its allowances.
    """

    @classmethod
    def read(cls, inputs: Fields) -> Question:
        return cls(read_model(inputs))

    @staticmethod
    def id_pattern(quantity: str, inputs: Mapping[str, object]) -> str:
        """Between the quantity and n is a label, which is not checked."""
        return f"{quantity}/.+-n" + re.escape(spelled(inputs.get("n")))

    def layout(self) -> Layout:
        points = len(self.model.observations.points)
        of_kernel = sum(len(values) for values in self.model.parameters.values())
        of_variance_and_nugget = 2 if self.model.nugget > 0 else 1
        lengths = {
            "mean": points,
            "covariance": points * points,
            "std": points,
            "log_likelihood": 1,
            "gradient": of_kernel + of_variance_and_nugget,
        }
        layout: dict[str, Reader[StoredValue]] = {"condition": read_stored_number}
        for name, length in lengths.items():
            for key in (name, f"{name}_sensitivity", f"{name}_allowance"):
                layout[key] = list_of(read_stored_number, length)
        return layout

    def true_values(self) -> TrueValues:
        system = SolvedSystem(self.model)
        yardsticks = Yardsticks(system)
        posterior = Posterior(system, yardsticks)
        likelihood = Likelihood(system, yardsticks)
        points = system.point_rows
        measured = {
            "mean": [posterior.mean(point) for point in points],
            "covariance": [posterior.covariance(x, y) for x in points for y in points],
            "std": [posterior.std(point) for point in points],
            "log_likelihood": [likelihood.value()],
            "gradient": likelihood.gradient(),
        }
        values: dict[str, TrueValue] = {"condition": system.condition()}
        for name, entries in measured.items():
            values[name] = [entry.value for entry in entries]
            values[f"{name}_sensitivity"] = [entry.sensitivity for entry in entries]
            values[f"{name}_allowance"] = [entry.allowance for entry in entries]
        return values
