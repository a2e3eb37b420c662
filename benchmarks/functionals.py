"""Stencils and derivative data."""

import numpy as np
from measuring import compare, head, timed

import fekete_ref as fr
from fekete_ref.functional import at


def numpy_stencil(nodes):
    """The Laplacian at the first node, by r³ with the polynomials of degree 2."""
    x, y = (nodes - nodes[0]).T
    tail = np.column_stack([np.ones_like(x), x, y, x * x, x * y, y * y])
    gram = np.hypot(x[:, None] - x, y[:, None] - y) ** 3
    system = np.block([[gram, tail], [tail.T, np.zeros((6, 6))]])
    right = np.concatenate([9 * np.hypot(x, y), [0, 0, 0, 2, 0, 2]])
    return np.linalg.solve(system, right)[: len(nodes)]


def certified_stencil(nodes):
    model = {"kernel": "polyharmonic(k=3)", "degree": 2, "digits": 16}
    return fr.weights(nodes, nodes[0], operator="laplacian", **model).weights


def functionals():
    rng = np.random.default_rng(0)
    head("job", "time", "against", "time", "measured", "target", "")
    stencils = rng.random((20, 30, 2))
    ours, true = timed(lambda: list(map(certified_stencil, stencils)))
    theirs, found = timed(lambda: list(map(numpy_stencil, stencils)))
    np.testing.assert_allclose(np.array(true, dtype=float), found, rtol=1e-6, atol=1e-6)
    count = len(stencils)
    compare("a stencil of 30 nodes, 16 digits", ours / count, "NumPy", theirs / count, slower=20)

    points, values = rng.random((400, 3)).tolist(), rng.random(400).tolist()
    gradients = [at(x, operator) for x in points[:100] for operator in ("1", "d1", "d2", "d3")]
    for nugget in ("1e-4", "0"):

        def answer(nodes, nugget=nugget):
            kernel = "matern(nu=5/2, lengthscale=1)"
            fit = fr.interpolate(nodes, values, kernel=kernel, nugget=nugget)
            return fit.std([0.5] * 3), fit.mean([0.5] * 3)

        ours, plain = (timed(lambda nodes=nodes: answer(nodes))[0] for nodes in (gradients, points))
        job = f"100 nodes with gradients in 3 dimensions, nugget {nugget}"
        compare(job, ours, "400 plain values", plain, slower=2)
