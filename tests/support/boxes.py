"""Shared by the tests of boxes."""

from flint import fmpq

from fekete_ref.certified.arithmetic.reals import zero_plus_minus

SQUARE = ((fmpq(-1), fmpq(1)),) * 2


def at(models, t, column=0):
    """The ball that a model gives at the point t of [−1, 1]^d."""
    for axis, x in enumerate(t):
        models = models.restricted(axis, x, x)
    return models.terms[0, column] + zero_plus_minus(models.errors[column])
