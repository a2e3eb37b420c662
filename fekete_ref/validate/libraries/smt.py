"""SMT."""

from fekete_ref.validate.case import Case
from fekete_ref.validate.libraries.base import Library, LibraryResults
from fekete_ref.validate.libraries.spelling import length_of, offered


def solve(case: Case) -> LibraryResults:
    """SMT's KRG at a fixed θ, with the nugget in place of its own. It fits the variance itself."""
    from smt.surrogate_models import KRG

    kind, length = offered(case, {"gaussian": "squar_exp"}, (0, 1)), length_of(case)
    # θ applies to coordinates that are divided by their sample sd.
    theta = (case.nodes.std(axis=0, ddof=1) / length) ** 2 / 2
    model = KRG(
        corr=kind,
        poly=("constant", "linear")[case.degree],
        theta0=theta,
        hyper_opt="NoOp",
        nugget=case.nugget / case.variance,
        print_global=False,
    )
    model.set_training_values(case.nodes, case.values)
    model.train()
    variance = model.predict_variances(case.at) * (case.variance / model.optimal_par["sigma2"])
    return {"mean": model.predict_values(case.at), "variance": variance}


LIBRARY = Library("smt", oldest="2.9.2", solve=solve)
