"""The verdicts of `validate answers` and of `audit` on random models, against the textbook."""

import json
import math
import re
import warnings
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import mpmath as mp
import numpy as np
from scipy.interpolate import RBFInterpolator
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process import kernels as theirs
from support import textbook
from support.model_checks import NOISE, ORACLE_DIGITS, allowances, is_right, refusal
from support.random_models import Answers, amount, half_integer_matern, random_case, random_places
from support.soak import cases
from support.textbook import SaddlePoint, by_eps, by_length

import fekete_ref as fr
from fekete_ref.validate import audit

MOSTLY = {"checked": 0.7}
# The product rounds a yardstick to four digits, so a verdict that is closer may go either way.
CLOSE = 0.002
FIXED = "fixed"  # Or scikit-learn passes each number through its logarithm, which changes it.


def as_doubles(value):
    return tuple(map(as_doubles, value)) if isinstance(value, tuple) else Fraction(float(value))


def case_in_doubles(rng):
    """Its text spells the exact numbers, which the command must round as the case does."""
    case = random_case(rng, most=4)
    # The textbook keeps its ν exact, and does not merge nodes that round to one.
    merged = len(set(as_doubles(case.nodes))) < len(set(case.nodes))
    if merged or re.search(r"nu=(?!\d+/2,)", case.kernel.text):
        return case_in_doubles(rng)
    fields = ("numbers", "nodes", "values", "nuggets")
    x = as_doubles(rng.choice(case.at))
    return replace(case, at=(x, x), **{name: as_doubles(vars(case)[name]) for name in fields})


def write(path, header, rows):
    lines = [header, *([repr(float(t)) for t in row] for row in rows)]
    path.write_text("\n".join(map(",".join, lines)))
    return path


def signed_root(square):
    return mp.sign(square) * mp.sqrt(abs(square))


def answers_near_the_limit(rng, case, column):
    """For the mean and for `column`: the truth, an answer, and its error in allowances."""
    found, textbook_answers = [], Answers(case)
    truths = textbook_answers.mean(case.at[0]), textbook_answers.covariance(*case.at)
    for name, truth, allowed in zip(
        ("mean", column), truths, allowances(textbook_answers), strict=False
    ):
        moved = truth + rng.choice([-1, 1]) * rng.choice([0, 9.9, 9.9, 10.1, 10.1, 1e6]) * allowed
        given = float(signed_root(moved) if name == "std" else moved)
        error = abs((mp.mpf(given) * abs(given) if name == "std" else given) - truth)
        excess = error / (allowed + mp.mpf(2) ** -1075)
        found.append((truth if name == "mean" else mp.sqrt(abs(truth)), given, excess))
    return found


@cases(10, 1000, MOSTLY)
def test_answers_just_within_and_just_past_the_allowance(rng, command, tmp_path):
    case, column = case_in_doubles(rng), rng.choice(["std", "variance"])
    axes, expected = [f"x{k + 1}" for k in range(len(case.at[0]))], [(0, 0, 0)] * 2
    for digits in ORACLE_DIGITS[1:]:
        with mp.workdps(digits), suppress(ZeroDivisionError):
            expected = answers_near_the_limit(rng, case, column)
            break
    rows = [(*x, y, s) for x, y, s in zip(case.nodes, case.values, case.nuggets, strict=True)]
    given = [*case.at[0], *(answer for _, answer, _ in expected)]
    done = command(
        f"validate answers --format json --degree {case.degree} --variance {case.numbers[-1]}",
        *("--kernel", case.kernel.text, *["--normalize"] * case.normalize),
        write(tmp_path / "data.csv", [*axes, "value", "nugget"], rows),
        write(tmp_path / "answers.csv", [*axes, "mean", column], [given]),
    )
    if done.status == 2:
        return refusal(case, allowances)
    if done.status == 3:
        return "undecided"
    results = sorted(json.loads(done.out)["results"], key=lambda row: row["id"])
    with mp.workdps(60):
        for row, (truth, _, excess) in zip(results, expected, strict=True):
            assert abs(mp.mpf(row["true"]) - truth) <= abs(truth) * 1e-29 + NOISE, (row, case)
            assert abs(row["excess"] - excess) <= CLOSE * (excess + 1), (row, excess, case)
            if abs(excess / 10 - 1) > CLOSE:
                assert (row["verdict"] == "unstable") == (excess > 10), (row, excess, case)
    assert done.status == any(row["verdict"] == "unstable" for row in results)


def size(rng):
    return float(amount(rng)) * rng.choice([1, 1, 1, 0.1, 100])


def their_leaf(rng, dimension):
    """A kernel of scikit-learn, and its formula. `same` is true on the diagonal of one matrix."""
    a, b = size(rng), size(rng)
    lengths = [size(rng) for _ in range(rng.choice([1, dimension]))]
    scale = lengths if lengths[1:] else lengths[0]

    def radial(profile):
        return lambda x, y, same: by_length(profile)(x, y, *map(mp.mpf, lengths))

    match rng.randrange(7):
        case 0:
            return theirs.ConstantKernel(a, FIXED), lambda x, y, same: mp.mpf(a)
        case 1:
            return theirs.WhiteKernel(a, FIXED), lambda x, y, same: mp.mpf(a) * same
        case 2:
            return theirs.DotProduct(a, FIXED), lambda x, y, same: mp.mpf(a) ** 2 + mp.fdot(x, y)
        case 3:
            nu = Fraction(rng.choice([1, 3, 5, 7]), 2)
            return theirs.Matern(scale, FIXED, nu=float(nu)), radial(half_integer_matern(nu))
        case 4:
            lengths = [b]
            quadratic = theirs.RationalQuadratic(b, a, FIXED, FIXED)
            return quadratic, radial(lambda s: (1 + s * s / (2 * a)) ** -a)
        case 5 if dimension == 1:
            periodic = theirs.ExpSineSquared(b, a, FIXED, FIXED)
            return periodic, lambda x, y, same: textbook.periodic(x, y, mp.mpf(a), mp.mpf(b))
    gaussian = rng.choice([theirs.RBF(scale, FIXED), theirs.Matern(scale, FIXED, nu=math.inf)])
    return gaussian, radial(lambda s: mp.exp(-s * s / 2))


def their_kernel(rng, dimension, depth=2):
    if not depth or rng.random() < 0.2:
        return their_leaf(rng, dimension)
    (first, f), (second, g) = (their_kernel(rng, dimension, depth - 1) for _ in range(2))
    return rng.choice(
        [
            *[(first + second, lambda *given: f(*given) + g(*given))] * 2,
            *[(first * second, lambda *given: f(*given) * g(*given))] * 2,
            (first**2, lambda *given: f(*given) ** 2),
        ]
    )


def their_data(rng, n, dimension):
    """Nodes, values and two points. The second point is often a node."""
    places = np.array(random_places(rng, n + 2, dimension), dtype=float)
    places += rng.choice([0, 0, 0, 1e6, 1.7e9])
    places[-1] = places[rng.choice([0, -1])]
    values = np.array([rng.randint(-99, 99) / 10 for _ in range(n)]) + rng.choice([0, 0, 1e9])
    return places[:n], values, places[n:]


def exactly(array):
    return np.vectorize(mp.mpf, otypes=[object])(array).tolist()


def audited(fit, at, answers_of, quantities):
    """The audit's references are the textbook's, and its digits are those of the library."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            model = fit()
            report = audit(model, at, quantities=quantities, attainable=False)
    except np.linalg.LinAlgError:
        return "the library failed"
    except fr.InputError as refused:
        with suppress(ZeroDivisionError):
            assert "white noise alone" in str(refused) or not answers_of(model), refused
        return "refused"
    for name, (truths, given) in answers_of(model).items():
        balls = np.ravel(np.array(report.reference[name], dtype=object))
        assert all(is_right(*pair) for pair in zip(balls, truths, strict=True)), (name, model)
        if all(abs(truth) > NOISE for truth in truths):
            worst = max(abs(x / truth - 1) for x, truth in zip(given, truths, strict=True))
            digits = min(max(-mp.log10(worst), 0), 15.9)  # The nearest double counts as 16.
            assert abs(min(report.digits[name], 15.9) - digits) < 0.01, (name, digits, report)
    return "checked"


@cases(8, 1000, MOSTLY)
@mp.workdps(ORACLE_DIGITS[1])
def test_audits_of_scikit_learn(rng):
    n, dimension = rng.randint(1, 5), rng.choice([1, 1, 2, 3])
    (kernel, formula), (x, y, at) = their_kernel(rng, dimension), their_data(rng, n, dimension)
    alphas = np.array([size(rng) for _ in x]) * rng.choice([0, 1e-10, 1e-10, 1e-3])
    options = {"alpha": rng.choice([alphas, alphas[0]]), "normalize_y": rng.random() < 0.4}

    def white(z):
        return formula(z, z, True) - formula(z, z, False)

    def answers_of(model):
        nodes, points = exactly(x), exactly(at)
        alpha = exactly(np.broadcast_to(options["alpha"], n))
        nuggets = [s + white(z) for s, z in zip(alpha, nodes, strict=True)]
        book = SaddlePoint(
            lambda s, t: formula(s, t, False), nodes, exactly(model.y_train_), nuggets=nuggets
        )
        centre, sd = (exactly(np.ravel(t))[0] for t in (model._y_train_mean, model._y_train_std))
        covariances = [
            sd**2 * (book.covariance(s, t) + white(s) * (s is t)) for s in points for t in points
        ]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            mean, std = model.predict(at, return_std=True)
        return {
            "mean": ([centre + sd * book.mean(z) for z in points], exactly(mean)),
            "std": ([mp.sqrt(abs(c)) for c in covariances[::3]], exactly(std)),
            "covariance": (covariances, exactly(model.predict(at, return_cov=True)[1].ravel())),
            "log_likelihood": ([book.log_likelihood()], exactly([model.log_marginal_likelihood()])),
        }

    regressor = GaussianProcessRegressor(kernel, optimizer=None, **options)
    quantities = ["mean", "std", "covariance", "log_likelihood"]
    return audited(lambda: regressor.fit(x, y), at, answers_of, quantities)


# SciPy's kernels as its manual has them, and the least degree of each one's tail.
PROFILES = {
    "linear": (lambda r: -r, 0),
    "thin_plate_spline": (lambda r: r * r * mp.log(r or 1), 1),
    "cubic": (lambda r: r**3, 1),
    "quintic": (lambda r: -(r**5), 2),
    "multiquadric": (lambda r: -mp.hypot(1, r), 0),
    "inverse_multiquadric": (lambda r: 1 / mp.hypot(1, r), -1),
    "inverse_quadratic": (lambda r: 1 / (1 + r * r), -1),
    "gaussian": (lambda r: mp.exp(-r * r), -1),
}


@cases(8, 1000, MOSTLY)
@mp.workdps(ORACLE_DIGITS[1])
def test_audits_of_scipy(rng):
    name, dimension, eps = rng.choice(list(PROFILES)), rng.choice([1, 2]), size(rng)
    profile, least = PROFILES[name]
    degree = max(least, rng.randint(-1, 1))
    n = max(math.comb(degree + dimension, dimension), 1) + rng.randrange(4)
    x, y, at = their_data(rng, n, dimension)
    smoothing = np.array([size(rng) for _ in x]) * rng.choice([0, 0, 1e-10, 1])

    def answers_of(model):
        def kernel(s, t):
            return by_eps(profile)(s, t, mp.mpf(eps))

        book = SaddlePoint(kernel, exactly(x), exactly(y), degree, nuggets=exactly(smoothing))
        return {"mean": (list(map(book.mean, exactly(at))), exactly(model(at)))}

    options = {"kernel": name, "epsilon": eps, "degree": degree, "smoothing": smoothing}
    return audited(lambda: RBFInterpolator(x, y, **options), at, answers_of, ["mean"])
