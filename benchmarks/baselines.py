"""What one would write without fekete-ref, on [−1, 1]. Only the last of them is certified."""

import mpmath as mp
import numpy as np
from flint import arb, ctx
from scipy.optimize import minimize


def lobatto_like(n):
    return -np.cos(np.pi * np.arange(n) / (n - 1))


def slsqp(n, eps):
    """A general constrained optimiser with the gradient, standing in for the paper's fmincon."""

    def energy_and_gradient(x):
        distances = np.subtract.outer(x, x) + np.eye(n)
        with np.errstate(all="ignore"):
            energy = eps**2 * x @ x - np.log(np.abs(distances)).sum() / 2
            return energy, 2 * eps**2 * x - (1 / distances).sum(axis=1) + 1

    # Constraints on the order would make it several times slower, and it does not need them.
    options = {"bounds": [(-1, 1)] * n, "options": {"maxiter": 1000}}
    found = minimize(energy_and_gradient, lobatto_like(n), jac=True, method="SLSQP", **options)
    return np.sort(found.x)


def mpmath_newton(n, eps, digits):
    """Damped Newton with a dense LU, told beforehand that both ends are pinned."""
    with mp.workdps(digits + 10):
        x, inner = [mp.mpf(s) for s in lobatto_like(n)], range(1, n - 1)
        for _ in range(100):
            pulls = [[1 / (x[k] - s) if j != k else 0 for j, s in enumerate(x)] for k in inner]
            slopes = mp.matrix([2 * eps**2 * x[k] - mp.fsum(pulls[k - 1]) for k in inner])
            hessian = mp.matrix([[-p * p for p in row[1:-1]] for row in pulls])
            for k, row in enumerate(pulls):
                hessian[k, k] = 2 * eps**2 + mp.fdot(row, row)
            step = mp.lu_solve(hessian, slopes)
            decrement = mp.sqrt(mp.fdot(slopes, step))
            for k in inner:
                x[k] -= step[k - 1] / (1 + decrement if decrement > 0.5 else 1)
            if decrement**2 < mp.mpf(10) ** -digits:
                break
        return x


def mpmath_grid(nodes, eps, digits):
    """The paper's method: P on 1,000 points, from one Cholesky factor. The nodes are free."""
    with mp.workdps(digits):
        x, largest = [mp.mpf(s) for s in nodes], 0
        gram = mp.matrix([[mp.exp(-((eps * (s - t)) ** 2)) for t in x] for s in x])
        rows = mp.cholesky(gram).tolist()
        for point in mp.linspace(-1, 1, 1000):
            white = []
            for s, row in zip(x, rows, strict=True):
                kernel = mp.exp(-((eps * (point - s)) ** 2))
                white.append((kernel - mp.fdot(row[: len(white)], white)) / row[len(white)])
            largest = max(largest, 1 - mp.fdot(white, white))
        return mp.sqrt(largest)


def legendre_roots(n, digits):
    with ctx.workdps(digits):
        return [arb.legendre_p_root(n, k) for k in range(n)]
