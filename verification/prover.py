"""The released path to `prove`, which stays."""

from fekete_ref.api.prove import Proof, prove

__all__ = ["Proof", "prove"]
