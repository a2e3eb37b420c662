"""Steering a small model to any route, and telling which one it took."""

from fekete_ref.certified.arithmetic import residual_matrix as residual
from fekete_ref.certified.systems import low_rank
from fekete_ref.heuristics.estimates import routes


def steer(rng, monkeypatch, route):
    """Makes a small model take a route for large ones, in several blocks."""
    centres = rng.choice([20, 60]) if route == "LowRank" else 0
    monkeypatch.setattr(routes, "FEW_NODES", 10**9 if route == "Dense" else 0)
    monkeypatch.setattr(routes, "_most_centres", lambda *_: centres)
    monkeypatch.setattr(residual, "_BLOCK", rng.choice([1, 2, 3, 250]))
    monkeypatch.setattr(low_rank, "_PANEL", rng.choice([1, 3, 2000]))


def route_of(system):
    """A route that handed over to another one is named for that."""
    handed_over = type(vars(system).get("_factored")).__name__ == "PositiveMatrix"
    return "Dense" if handed_over else type(system).__name__
