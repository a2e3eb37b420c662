"""`validate answers` with operators, averages, integrals, trends and weights."""

import json

import pytest

import fekete_ref as fr
from fekete_ref.functional import at

NODES, VALUES = [(0, 1), (2, 0), (4, 3), (1, 3)], [12, 8.5, 4, 7]
DATA = "x1,x2,z\n0,1,12\n2,0,8.5\n4,3,4\n1,3,7\n"
SITES = "x1,x2\n0,1\n2,0\n4,3\n1,3\n"
HERMITE = "x,op,y\n0,1,0\n0,d1,1\n1,1,0\n"
KRIGING = "5*exponential(lengthscale=4)+0.5*delta()"
SMOOTH = "--lengthscale 2 --degree 0"


def lines(header, *rows):
    cells = ([c if isinstance(c, str) else repr(float(c)) for c in row] for row in rows)
    return "\n".join([header, *map(",".join, cells)])


@pytest.fixture
def validate(command, tmp_path):
    def call(data, answers, options, *words):
        (tmp_path / "data.csv").write_text(data)
        (tmp_path / "answers.csv").write_text(answers)
        files = tmp_path / "data.csv", tmp_path / "answers.csv"
        return command(f"validate answers {options}", *files, *words)

    return call


def fit(**keywords):
    return fr.interpolate(NODES, VALUES, **({"lengthscale": 2, "degree": 0} | keywords))


def rule(target=(1.5, 2), **keywords):
    return fr.weights(NODES, target, lengthscale=2, degree=0, **keywords)


def results(done):
    return {row["id"]: row for row in json.loads(done.out)["results"]}


def test_with_delta_kriging_reproduces_its_data(validate):
    answers = "x1,x2,mean,variance\n0,1,12,0\n2,0,8.500000000000002,-8e-16\n"
    assert validate(DATA, answers, f"--kernel {KRIGING} --degree 0").status == 0
    noisy = "--kernel 5*exponential(lengthscale=4) --nugget 0.5 --degree 0"
    assert validate(DATA, answers, noisy).status == 1


def test_a_column_of_operators(validate):
    true = fr.interpolate([0, at(0, "d1"), 1], [0, 1, 0], eps=1)
    rows = [(0.5, op, true(0.5, operator=op), true.std(0.5, operator=op)) for op in ("1", "d1")]
    done = validate(HERMITE, lines("x,op,mean,std", *rows), "--eps 1 --operator-column op")
    assert done.out.startswith("PASS")
    assert done.out.splitlines()[2].split()[3] == "-"
    assert "--yardstick" not in done.out


@pytest.mark.parametrize("option", ["--operator d2", "--derivative 0,1"])
@pytest.mark.parametrize(("sign", "status"), [(1, 0), (-1, 1)])
def test_one_operator_at_each_row(validate, option, sign, status):
    answers = lines("x1,x2,mean", (1, 1, sign * float(fit()((1, 1), operator="d2"))))
    assert validate(DATA, answers, f"{SMOOTH} {option}").status == status


@pytest.mark.parametrize(
    ("option", "target"),
    [
        ("--average --at 1,1 --at 2,1", fr.functional.average([(1, 1), (2, 1)])),
        ("--integral 0 2 --integral 1 4", fr.functional.integral([(0, 2), (1, 4)])),
        ("--expectation 1 2 --expectation 0 1", fr.functional.expectation((1, 0), (2, 1))),
    ],
)
@pytest.mark.parametrize(("factor", "status"), [(1 + 3e-16, 0), (1 + 1e-11, 1)])
def test_a_target_that_the_options_name(validate, option, target, factor, status):
    answers = lines("mean,std", (float(fit()(target)) * factor, fit().std(target)))
    assert validate(DATA, answers, f"{SMOOTH} {option}").status == status
    weights = lines("weight", *((float(w) * factor,) for w in rule(target).weights))
    assert validate(DATA, weights, f"{SMOOTH} {option}").status == status


@pytest.mark.parametrize("data", [DATA, SITES])
def test_weights_are_matched_by_their_coordinates(validate, data):
    found = rule()
    rows = [(y, x, w) for (x, y), w in zip(NODES, found.weights, strict=True)][::-1]
    answers = lines("x2,x1,weight", *rows, ("", "", found.multipliers[0]))
    scored = results(validate(data, answers, f"{SMOOTH} --at 1.5,2 --format json"))
    assert {row["digits"] for row in scored.values()} == {16}
    assert scored["weight/1"]["value"] == float(found.weights[-1])
    assert scored["multiplier/1"]["value"] == float(found.multipliers[0])


def test_weights_follow_the_rows_of_a_grid(validate):
    grid = [(1, 0), (0, 1), (0, 0), (1, 1)]
    weights = lines("weight", *zip(fr.weights(grid, (0.25, 0.125), eps=1).weights))
    assert validate(lines("x1,x2", *grid), weights, "--eps 1 --at 0.25,0.125").status == 0


def test_weights_are_matched_by_their_operators(validate):
    a, b, c = fr.weights([0, at(0, "d1"), 1], 0.5, eps=1).weights
    answers = lines("x,op,weight", (0, "d1", b), (1, "1", c), (0, "1", a))
    assert validate(HERMITE, answers, "--eps 1 --operator-column op --at 0.5").status == 0


def test_the_sign_of_a_multiplier_counts(validate):
    answers = lines("weight", *zip([*rule().weights, -float(rule().multipliers[0])]))
    done = validate(SITES, answers, f"{SMOOTH} --at 1.5,2")
    assert "multiplier: The library is at fault" in done.out
    assert "weight: Nothing is at fault" in done.out


def test_one_interval_for_all_axes_does_not_tell_whether_there_are_values(validate):
    weights = fr.weights([0, 1], fr.functional.integral([(0, 1)]), eps=1).weights
    data, options = "x,y\n0,5\n1,7\n", "--eps 1 --integral 0 1"
    assert "all columns" in validate(data, lines("weight", *zip(weights)), options).err
    assert validate(data, lines("x,weight", *enumerate(weights)), options).status == 0


@pytest.mark.parametrize(
    ("answers", "options", "reason"),
    [
        ("x1,x2,mean\n1,1,1", "--operator d1 --yardstick inputs", "targets other than values"),
        ("x1,x2,mean\n1,1,1", "--indefinite --yardstick inputs", "indefinite or unsymmetric"),
        ("x1,x2,mean\n1,1,1", "--prior-mean x1 --yardstick inputs", "prior mean that is no number"),
        ("weight\n1\n1\n1\n1", "--at 1,1 --yardstick inputs", "not defined for weights"),
        ("x1,x2,std\n1,1,1", "--indefinite", "has no std or variance"),
        ("x1,x2,variance\n1,1,1", "--unsymmetric", "has no std or variance"),
        ("x1,x2,mean\n1,1,1", "--average", "--average needs points"),
        ("x1,x2,mean\n1,1,1", "--at 1,1", "must hold only answers"),
        ("weight,std\n1,1", "--at 1,1", "has weights and other answers"),
        ("mean\n1\n2", "--at 1,1 --average", "1 target(s), and"),
        ("weight\n1\n1\n1\n1", "", "weights need a target"),
        ("weight\n1\n1\n1\n1", "--at 1,1 --at 2,2", "for one target"),
        ("weight\n1\n1\n1\n1", "--at 1", "has values, "),
        ("weight\n1\n1\n1", "--at 1,1", "one for each of the 4 nodes"),
        ("weight\n1\n1\n1\n1", "--at 1,1 --prior-mean 1", "leave out --prior-mean"),
        ("weight\n1\n1\n1\n1", "--at 1,1 --normalize", "leave out --normalize"),
        ("x1,x2,weight\n0,1,1\n2,0,1\n4,3,1\n1,2,1", "--at 1,1", "line 5: this is no node"),
        ("x1,x2,weight\n0,1,1\n2,0,1\n4,3,1\n2,0,1", "--at 1,1", "has a weight already"),
        ("x1,x2,weight\n0,1,1\n2,0,1\n4,3,1\n1,3,1\n5,5,1", "--at 1,1", "is a multiplier"),
    ],
)
def test_refusals(validate, answers, options, reason):
    done = validate(DATA, answers, f"{SMOOTH} {options}")
    assert done.status == 2
    assert reason in done.err


def test_two_sources_of_operators_are_refused(validate):
    done = validate(HERMITE, "x,op,mean\n1,d1,1", "--eps 1 --operator-column op --operator d1")
    assert "has operators: leave out --operator" in done.err


def test_a_std_that_does_not_exist_is_refused(validate):
    options = "--kernel polyharmonic(k=3) --operator laplacian"
    assert "answer 1 has no std" in validate(DATA, "x1,x2,std\n1,1,0", options).err


def test_the_std_at_a_formulas_kink_is_refused(validate):
    done = validate(DATA, "x1,x2,std\n1,1,0", "--kernel formula(exp(-r)) --operator d1")
    assert done.status == 2
    assert "its formula has a kink" in done.err


def test_a_trend_and_a_constant_prior_mean_have_a_sensitivity(validate):
    answers = lines("x1,x2,mean", (1, 1, fit(trend="sin(x1)", prior_mean=3)((1, 1))))
    options = f"{SMOOTH} --trend sin(x1) --prior-mean 3 --yardstick inputs"
    assert validate(DATA, answers, options).status == 0


def test_a_kink_at_a_node_leaves_the_solvers_yardstick(validate):
    answers = lines("x1,x2,mean", (1, 1, fit(trend="abs(x1)")((1, 1))))
    done = validate(DATA, answers, f"{SMOOTH} --trend abs(x1)")
    assert done.status == 0
    assert "--yardstick" not in done.out
    refused = validate(DATA, answers, f"{SMOOTH} --trend abs(x1) --yardstick inputs")
    assert "no derivative" in refused.err


def test_no_cause_comes_from_the_imitation_of_another_question(validate):
    """These are the answers without the trend and with a jitter: the imitation would give them."""
    points = [(1, 1), (3, 2), (2, 2), (0.5, 0)]
    answers = lines("x1,x2,mean", *((*x, fit(nugget=1e-3)(x)) for x in points))
    assert "jitter" in validate(DATA, answers, SMOOTH).out
    assert "The errors" not in validate(DATA, answers, f"{SMOOTH} --trend x1").out


def test_weights_that_were_printed_short(validate):
    answers = lines("weight", *((f"{float(w):.7g}",) for w in rule().weights))
    assert "rounded to 7 digits" in validate(SITES, answers, f"{SMOOTH} --at 1.5,2").out


def test_each_question_has_its_own_baseline(validate, tmp_path):
    mean, one, weights = "x1,x2,mean\n1,1,1", "mean\n1", "weight\n1\n1\n1\n1"
    with_operator = "x,op,y\n0,1,0\n1,{},1\n"
    questions = [
        *((DATA, mean, f"--{o}") for o in ("variance 1", "indefinite", "unsymmetric")),
        *((DATA, mean, f"--{o} {f}") for o in ("trend", "prior-mean") for f in ("x1", "x2")),
        *((DATA, mean, f"--operator {o}") for o in ("d1", "d2", "2*d1", "sin(x1)*d1", "pi*d1")),
        *((DATA, one, f"--{o} 0 {b}") for o in ("integral", "expectation") for b in (1, 2)),
        *((DATA, one, f"--average --at 1,1 --at 2,{y}") for y in (1, 2)),
        *((DATA, weights, f"--at 1,{y}") for y in (1, 2)),
        *((with_operator.format(o), "x,mean\n2,1", "--operator-column op") for o in ("d1", "d1^2")),
    ]
    digests = set()
    for k, (data, answers, options) in enumerate(questions):
        path = tmp_path / f"{k}.json"
        validate(data, answers, f"{SMOOTH} {options} --update-baseline", "--baseline", path)
        digests.add(json.loads(path.read_text())["questions"])
    assert len(digests) == len(questions)


def test_the_digest_of_a_functional_never_changes(validate, tmp_path):
    options = f"{SMOOTH} --operator pi*d1+2 --trend x1 --update-baseline"
    validate(DATA, "x1,x2,mean\n1,1,1", options, "--baseline", tmp_path / "b.json")
    assert json.loads((tmp_path / "b.json").read_text())["questions"].startswith("a891390226df6f9b")


def test_validate_points_offers_no_kernel(command, save):
    assert "kernel" not in command("validate points", save("-1 0 1")).err
