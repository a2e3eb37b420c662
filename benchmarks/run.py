"""Prints the tables of docs/performance.md. Run `make bench` on an idle machine.

Name parts to run only those: large, sizes, many_points, functionals, targets, commands,
best_nodes, growth, scaling, boxes.
"""

import os
import random
import sys
import tempfile
from fractions import Fraction

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import baselines
import mpmath
import numpy as np
from boxes import boxes
from functionals import functionals
from large import large, many_points, sizes
from measuring import compare, fresh, head, row, seconds, timed

import fekete_ref as fr


def targets():
    if mpmath.libmp.BACKEND != "gmpy":
        raise SystemExit("install gmpy2, so that mpmath runs at its best")
    head("job", "time", "against", "time", "measured", "target", "")
    job, (ours, nodes) = (
        "points, n = 100, ε = 2, 50 digits",
        timed(lambda: fr.points(100, eps=2, digits=50)),
    )
    theirs, found = timed(lambda: baselines.slsqp(100, 2))
    error = np.abs(found - np.asarray(nodes)).max()
    compare(job, ours, f"SciPy SLSQP (error {error:.0e})", theirs, faster=10)
    theirs, found = timed(lambda: baselines.mpmath_newton(100, 2, 50))
    assert abs(found[30] - nodes[30].to_mpf()) < 1e-49
    compare(job, ours, "Newton in mpmath", theirs, faster=500)
    for n, digits, slower in ((1000, 50, 3), (100, 1000, 30)):
        ours, _ = timed(lambda: fr.points(n, eps=2, digits=digits))  # noqa: B023
        theirs, _ = timed(lambda: baselines.legendre_roots(n, digits))  # noqa: B023
        job = f"points, n = {n:,}, ε = 2, {digits:,} digits"
        compare(job, ours, "`legendre_p_root`", theirs, slower=slower)
    # The baseline's digits leave it a few correct ones, since P² is 1e-60 and 1e-188.
    for n, digits, faster in ((40, 70, 10), (100, 200, 30)):
        ours, true = timed(lambda: fr.power_maximum(fr.points(n, eps=1)))  # noqa: B023
        nodes = [x.mid for x in fr.points(n, eps=1)]
        theirs, found = timed(lambda: baselines.mpmath_grid(nodes, 1, digits))  # noqa: B023
        assert 0.98 < found / true.to_mpf() < 1.001
        compare(f"sup P, n = {n}, ε = 1", ours, "mpmath on 1,000 points", theirs, faster=faster)
    for name, maximum in (("sup P", fr.power_maximum), ("Λ_φ", fr.lebesgue_constant)):
        large, small = (timed(lambda: maximum(fr.points(n, eps=1)))[0] for n in (1000, 100))  # noqa: B023
        compare(f"{name}, n = 1,000, ε = 1", large, "itself at n = 100", small, slower=100)


def scattered(count, dimension):
    rng = random.Random(0)
    return "\n".join(
        ",".join(f"{rng.random():.6f}" for _ in range(dimension + 1)) for _ in range(count)
    )


def measure(commands):
    head("`fekete-ref` …", "time", "memory")
    for arguments, text, note in (c if isinstance(c, tuple) else (c, "", "") for c in commands):
        wall, memory = fresh(arguments, text)
        row(f"`{arguments}`{note}", seconds(wall), f"{memory:.0f} MiB")


def commands():
    flat = "\n".join(f"{Fraction(2 * k, 99) - 1},{k % 7}" for k in range(100))
    measure(
        [
            "points -n 100 --eps 2",
            "power -n 40 --eps 1",
            "power -n 200 --eps 2",
            ("interpolate - --eps 2 --at 0.3", flat, ", 100 equispaced nodes"),
            "points -n 40 --eps 1 --family greedy",
            "points -n 40 --eps 1 --family greedy --candidates all",
            "verify",
        ]
    )


def best_nodes():
    families = ("true-fekete", "minimax")
    cases = ("40 --eps 1", "100 --eps 1", "200 --eps 1", "200 --eps 1000")
    measure(f"points -n {case} --family {name}" for name in families for case in cases)


def growth():
    counts = (1000, 10_000, 100_000, "1000 --interval -1 2", "10000 --interval -1 2")
    measure(f"points --eps 2 -n {n}" for n in counts)
    measure(f"power -n {n} --eps 1" for n in (100, 300, 1000))
    rough = "--family chebyshev --kernel matern(nu=5/2,lengthscale=1)"
    measure(f"power -n {case} {rough}" for case in (25, 50, 100, "100 --gap"))
    measure(f"points -n 100 --eps 2 --digits {digits}" for digits in (100, 1000, 10_000))
    measure(f"power -n 40 --eps 1 --digits {digits}" for digits in (30, 100, 300, 1000))
    measure(f"power -n 100 --eps {eps}" for eps in ("1e-30", "0.1", 2, 4, 8, 64))
    measure(f"power -n {','.join(['20'] * d)} --eps 1" for d in (2, 4, 8))
    measure(
        (f"interpolate - --eps 1 --at {','.join(['0.5'] * d)}", scattered(300, d), ", 300 nodes")
        for d in (2, 3, 10)
    )


def scaling():
    times = []
    for jobs in (1, 2):
        with tempfile.TemporaryDirectory() as folder:
            times.append(fresh(f"tables generate --jobs {jobs} --out {folder}")[0])
            fresh(f"tables compare {folder}")
    head("full tables, 1 process", "2 processes", "measured", "target", "")
    ratio = times[0] / times[1]
    row(
        *map(seconds, times),
        f"{ratio:.2f}× faster",
        "1.7× faster",
        "met" if ratio >= 1.7 else "**missed**",
    )


if __name__ == "__main__":
    parts = {
        part.__name__: part
        for part in (
            large,
            sizes,
            many_points,
            functionals,
            targets,
            commands,
            best_nodes,
            growth,
            scaling,
            boxes,
        )
    }
    for name in sys.argv[1:] or parts:
        parts[name]()
