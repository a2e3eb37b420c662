"""The problem that `make peers` gives to other programs, and the verdict on their answers."""

import numpy

import fekete_ref as fr

AGREEMENT = 1e-9
DISAGREEMENT = 1e-3

random = numpy.random.default_rng(2019)
# One node in each cell of a grid keeps the nodes apart, and so the matrices well-conditioned.
CELLS = numpy.array([(i, j) for i in range(4) for j in range(3)])
NODES = 2 * CELLS + random.uniform(0, 1.5, CELLS.shape)
VALUES = random.normal(1, 1, len(NODES))
NEW_POINTS = random.uniform(0, 6, (4, 2))
# At a node, a nugget effect and noise give different means.
POINTS = numpy.vstack([NEW_POINTS, NODES[:2]])


def floats(balls):
    return numpy.array([float(ball) for ball in balls])


def certified(nodes=NODES, values=VALUES, at=POINTS, **model):
    """Our means in one row, and our variances in another."""
    fit = fr.interpolate(nodes, values, digits=16, **model)
    return numpy.array([floats(fit.mean(at)), floats(fit.std(at)) ** 2])


def distance(theirs, ours):
    assert numpy.shape(theirs) == numpy.shape(ours)
    return numpy.abs(numpy.subtract(theirs, ours)).max()


def assert_convention(theirs, *, right, wrong, agreement=AGREEMENT):
    """Their answer is ours under the right reading of their model, and not under the wrong one."""
    assert distance(theirs, right) < agreement
    assert distance(theirs, wrong) > DISAGREEMENT
