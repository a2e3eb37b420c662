"""The record of a validation case: what its inputs mean, and the values that it holds."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from fekete_ref.api.interpolate import interpolate
from fekete_ref.api.results.interpolant import refiner_of
from fekete_ref.certified.arithmetic.exact import exact
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.arithmetic.rounding import to_ball
from fekete_ref.certified.error_analysis.true_answers import ModelAtPoints, TrueAnswers, few_digits
from fekete_ref.certified.systems.fit import Fit
from fekete_ref.certified.systems.refiner import Fitting

INTERPOLATION_QUANTITIES = ("mean", "std", "lebesgue", "log_det")
MODEL_QUANTITIES = ("mean", "std", "covariance", "log_likelihood", "gradient")

Inputs = Mapping[str, Any]


def kernel_parameters(inputs: Inputs) -> Inputs:
    """The numbers of a record's kernel. A record that names no kernel has the Gaussian of `eps`."""
    parameters: Inputs = inputs.get("parameters") or {"eps": inputs["eps"]}
    return parameters


def kernel_text(inputs: Inputs) -> str:
    """The expression of a record's kernel, without its variance."""
    given = sorted(kernel_parameters(inputs).items())
    words = ", ".join(f"{key}={value}".replace("'", "") for key, value in given)
    return f"{inputs.get('kernel', 'gaussian')}({words})"


def asked_by(inputs: Inputs) -> ModelAtPoints:
    """The model and the points that the inputs of a record describe."""
    options = {key: inputs[key] for key in ("variance", "nugget", "degree") if key in inputs}
    fit = interpolate(inputs["nodes"], inputs["data"], kernel=kernel_text(inputs), **options)
    fitting = refiner_of(fit)
    # A variance that no library is given is no input, and its last bit moves nothing.
    model = fitting.model if "variance" in inputs else replace(fitting.model, variance=None)
    return ModelAtPoints(model, fitting.data, [tuple(map(exact, x)) for x in inputs["at"]])


def model_values(inputs: Inputs, digits: int) -> dict[str, Any]:
    """Each quantity as a flat list, with its allowances and sensitivities, and the condition."""
    asked = asked_by(inputs)

    def attempt(fit: Fit) -> dict[str, Any]:
        truth, found = TrueAnswers(asked, fit), dict[str, list[Ball]]()
        for name in MODEL_QUANTITIES:
            found[name] = truth.rounded(name, digits)
            found[f"{name}_allowance"] = truth.rounded_allowances(name)
            found[f"{name}_sensitivity"] = list(map(few_digits, truth.sensitivities(name)))
        return found | {"condition": few_digits(truth.condition())}

    return Fitting(asked.model, asked.data, digits).run(attempt)


def interpolation_values(inputs: Inputs, digits: int) -> dict[str, Any]:
    """The same in the form of the oldest table: all digits, no allowances, log det in no list."""
    asked = asked_by(inputs)

    def attempt(fit: Fit) -> dict[str, Any]:
        truth, found = TrueAnswers(asked, fit), dict[str, list[Ball]]()
        for name in INTERPOLATION_QUANTITIES:
            found[name] = truth.rounded(name, digits)
            found[f"{name}_sensitivity"] = [to_ball(s, digits) for s in truth.sensitivities(name)]
        single = {key: found[key][0] for key in ("log_det", "log_det_sensitivity")}
        return found | single | {"condition": to_ball(truth.condition(), digits)}

    return Fitting(asked.model, asked.data, digits).run(attempt)
