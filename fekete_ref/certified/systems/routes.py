"""The one way from a model to its system. A guess names the route, which checks its hypotheses."""

from contextlib import suppress

from fekete_ref.certified import guesses
from fekete_ref.certified.arithmetic.precision import Imprecise, precision
from fekete_ref.certified.plans import Route, SystemPlan, Use
from fekete_ref.certified.systems.base import System
from fekete_ref.certified.systems.bordered import Bordered
from fekete_ref.certified.systems.dense import Dense
from fekete_ref.certified.systems.low_rank import LowRank
from fekete_ref.certified.systems.model import Model
from fekete_ref.certified.systems.residual import Residual
from fekete_ref.certified.systems.tensor import Tensor


def system_for(model: Model, use: Use = Use.ANSWERS) -> System:
    """The model's system, for answers of the working precision. Its own precision is higher."""
    model.nodes_by_part()  # If they cannot be enclosed, that is no fault of a guess.
    if (
        use is Use.ANSWERS
        and model.is_definite
        and (plan := guesses.low_rank_plan(model)) is not None
    ):
        with suppress(Imprecise):
            return _built(model, plan)
    return _built(model, guesses.system_plan(model, use))


def _built(model: Model, plan: SystemPlan) -> System:
    kernel, tail, nuggets = model.scaled_kernel, model.tail, model.nuggets
    with precision(plan.bits):  # Enclosed nodes are located anew, at this precision.
        if not model.is_definite:  # No other route solves its system.
            nodes = model.nodes()
            centres = model.centres() if model.unsymmetric else nodes
            return Bordered(kernel, nodes, centres, tail, nuggets)
        match plan.route:
            case Route.DENSE:
                return Dense(kernel, model.nodes(), tail, nuggets)
            case Route.TENSOR:
                if not model.factors:
                    raise Imprecise("the model does not split into its axes")
                return Tensor(kernel, model.factors, model.nodes_by_part())
            case Route.RESIDUAL:
                return Residual(kernel, model.nodes(), tail, nuggets, plan.aim)
            case Route.LOW_RANK:
                return LowRank(kernel, model.nodes(), tail, nuggets, plan.centres, plan.aim)
