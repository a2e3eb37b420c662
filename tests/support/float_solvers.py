"""Textbook solvers in NumPy for the cases of the suites, sound or with one fault each.

They share no code with the product, so they can calibrate its yardstick.
"""

import itertools
from functools import partial

import numpy as np
from scipy import linalg, special

WENDLAND = {1: [1, 4], 2: [1, 6, 35 / 3]}


def matern(s, nu):
    t = np.sqrt(2 * nu) * s
    closed = {0.5: 1, 1.5: 1 + t, 2.5: 1 + t + t * t / 3}
    if nu in closed:
        return closed[nu] * np.exp(-t)
    safe = np.where(t > 0, t, 1)
    return np.where(t > 0, 2 ** (1 - nu) / special.gamma(nu) * safe**nu * special.kv(nu, safe), 1)


def profile(name, p, square):
    s = np.sqrt(square)
    if name == "polyharmonic":
        k = int(p["k"])
        return (-1) ** (k // 2 + 1) * s**k * (1 if k % 2 else np.log(np.where(s > 0, s, 1)))
    return {
        "gaussian": lambda: np.exp(-square if "eps" in p else -square / 2),
        "matern": lambda: matern(s, p["nu"]),
        "rational_quadratic": lambda: (1 + square / (2 * p["alpha"])) ** -p["alpha"],
        "inverse_quadratic": lambda: 1 / (1 + square),
        "inverse_multiquadric": lambda: 1 / np.sqrt(1 + square),
        "multiquadric": lambda: -np.sqrt(1 + square),
        "spherical": lambda: np.where(s.real < 1, 1 - 1.5 * s + s**3 / 2, 0),
        "wendland": lambda: (
            np.where(s.real < 1, 1 - s, 0) ** int(2 * p["k"] + 2)
            * np.polyval(WENDLAND[p["k"]][::-1], s)
        ),
    }[name]()


def kernel(name, p, x, y, distances):
    if name == "dot":
        return p["offset"] + x @ y.T
    if name == "periodic":
        sines = np.sin(np.pi * (x[:, None] - y) / p["period"]) / p["lengthscale"]
        return np.exp(-2 * (sines**2).sum(axis=2))
    length = 1 / p["eps"] if "eps" in p else p.get("lengthscale", p.get("radius", 1))
    if distances == "subtracted":
        return profile(name, p, (((x[:, None] - y) / length) ** 2).sum(axis=2))
    x, y = x / length, y / length
    if distances == "scaled":
        return profile(name, p, ((x[:, None] - y) ** 2).sum(axis=2))
    square = (x * x).sum(axis=1)[:, None] - 2 * x @ y.T + (y * y).sum(axis=1)
    return profile(name, p, np.maximum(square, 0))


def directions(case, gram):
    """p ∂A/∂p by complex steps, which lose nothing. Bessel functions have their own formula."""
    x, given = case.nodes, case.parameters
    for name in case.gradient_names:
        key, _, axis = name.rstrip("]").partition("[")
        if key in ("variance", "nugget"):
            yield gram if key == "variance" else case.nugget * np.eye(case.n)
        elif given.get("nu", 0.5) % 1 != 0.5:
            nu = given["nu"]
            t = np.sqrt(2 * nu * (((x[:, None] - x) / given[key]) ** 2).sum(axis=2)) + np.eye(
                case.n
            )
            slope = 2 ** (1 - nu) / special.gamma(nu) * t ** (nu + 1) * special.kv(nu - 1, t)
            yield case.variance * slope * (1 - np.eye(case.n))
        else:
            step = 2.0**-80 * (np.eye(case.dimension)[int(axis)] if axis else 1)
            moved = given | {key: given[key] * (1 + 1j * step)}
            yield case.variance * kernel(case.kernel, moved, x, x, "subtracted").imag * 2.0**80


def monomials(nodes, x, degree):
    low, high = nodes.min(axis=0), nodes.max(axis=0)
    boxed = (x - (low + high) / 2) / ((high - low) / 2)
    choose = partial(itertools.combinations_with_replacement, range(x.shape[1]))
    columns = [boxed[:, list(p)].prod(axis=1) for k in range(degree + 1) for p in choose(k)]
    return np.array(columns).reshape(len(columns), len(x)).T


def by_cholesky(gram, tail):
    """In the null space of the tail. Returns a solver of the bordered system, and log det QᵀAQ."""
    n, m = tail.shape
    full, r = np.linalg.qr(tail, mode="complete")
    span, null = full[:, :m], full[:, m:]
    factor = linalg.cho_factor(null.T @ gram @ null, lower=True)

    def solve(right):
        start = span @ np.linalg.solve(r[:m].T, right[n:])
        weights = start + null @ linalg.cho_solve(factor, null.T @ (right[:n] - gram @ start))
        return np.vstack([weights, np.linalg.solve(r[:m], span.T @ (right[:n] - gram @ weights))])

    return solve, 2 * np.log(np.diag(factor[0])).sum()


def by_lu(gram, tail, invert=False):
    system = np.block([[gram, tail], [tail.T, np.zeros((tail.shape[1],) * 2, gram.dtype)]])
    log_det = np.linalg.slogdet(system)[1] - np.linalg.slogdet(tail.T @ tail)[1]
    if invert:
        return partial(np.matmul, np.linalg.inv(system)), log_det
    return partial(linalg.lu_solve, linalg.lu_factor(system)), log_det


def solver(
    case,
    method=by_cholesky,
    distances="subtracted",
    dtype=float,
    jitter=0,
    widen=1,
    degree=None,
    normalize=False,
    noisy=False,
):
    x, at, n, y = case.nodes, case.at, case.n, case.values
    centre, sd = (y.mean(), y.std()) if normalize else (0, 1)
    given = {k: v * widen if k == "lengthscale" else v for k, v in case.parameters.items()}
    degree = case.degree if degree is None else degree
    gram, between, prior = (
        (case.variance * kernel(case.kernel, given, a, b, distances)).astype(dtype)
        for a, b in ((x, x), (x, at), (at, at))
    )
    tail, y = monomials(x, x, degree).astype(dtype), ((y - centre) / sd).astype(dtype)
    solve, log_det = method(gram + ((case.nugget + jitter) * np.eye(n)).astype(dtype), tail)
    right = np.vstack([between, monomials(x, at, degree).T]).astype(dtype)
    padding = ((0, tail.shape[1]), (0, 0))
    weights, inverse = (solve(np.pad(b, padding)) for b in (y[:, None], np.eye(n, dtype=dtype)))
    covariance = (prior - right.T @ solve(right)) * sd**2
    slopes = (weights[:n] @ weights[:n].T - inverse[:n]) / 2
    constant = (n - tail.shape[1]) * np.log(2 * np.pi)
    return {
        "mean": centre + sd * (right.T @ weights),
        "variance": np.diag(covariance) + noisy * case.nugget,
        "covariance": covariance,
        "log_likelihood": -(y @ weights[:n, 0] + log_det + constant) / 2,
        "gradient": [(slopes * matrix).sum() for matrix in directions(case, gram)],
    }


SOUND = {"Cholesky": solver, "pivoted LU": partial(solver, method=by_lu)}
# Each fault, and words of the sentence that names it.
FAULTY = {
    "a jitter of 1e-10": (partial(solver, jitter=1e-10), "hidden jitter of 1e-10"),
    "a jitter of 1.25e-12": (partial(solver, jitter=1.25e-12), "hidden jitter of 1.25e-12"),
    "binary32": (partial(solver, method=by_lu, dtype=np.float32), "binary32"),
    "an explicit inverse": (
        partial(solver, method=partial(by_lu, invert=True)),
        "explicit inverse",
    ),
    "expanded distances": (partial(solver, distances="expanded"), "2x·y"),
    "coordinates scaled first": (partial(solver, distances="scaled"), "scaled before"),
    "exp(−r²/L²) for exp(−r²/(2L²))": (partial(solver, widen=0.5**0.5), "L/√2 in place of L"),
    "an unasked constant tail": (
        lambda case: solver(case, degree=max(case.degree, 0)),
        "tail of degree 0",
    ),
    "unasked normalisation": (partial(solver, normalize=True), "normalised values"),
    "noise in the std": (partial(solver, noisy=True), "noise counted in the std"),
}
