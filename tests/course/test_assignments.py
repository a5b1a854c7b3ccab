"""Each assignment against the test files in its own autograder bundle."""

import ast
import json
import re

import numpy as np
import pytest
from scipy import stats

from lifeboot.course import checks
from lifeboot.course.source import assignment_paths
from lifeboot.publish.parameters import resolve

PARTS = [
    *("beyond", "burr-x", "decisions", "empirical-bayes", "grouped"),
    *("reliability", "resampling", "transformed"),
]
each_part = pytest.mark.parametrize("part", PARTS)

OWN_DATA = dict.fromkeys(PARTS, "q4") | {"burr-x": "q5", "beyond": "q5", "decisions": "q5"}
STUDY = dict.fromkeys(PARTS, "q5") | {"burr-x": "q6", "beyond": "q6", "decisions": "q6"}
UP, DOWN = "(1 - level) / 2, (1 + level) / 2", "(1 + level) / 2, (1 - level) / 2"


def swapped_errors(truth):
    return f"low > {truth}), np.mean(high <", f"high < {truth}), np.mean(low >"


# The part, the question, the right code, and a plausible slip.
SLIPS = [
    ("resampling", "q2", "len(p) - 1)", "len(p))"),
    ("resampling", "q2", "p.std(ddof=1)", "p.std()"),
    ("resampling", "q3", "/ 2 - z * s", "/ 2 + z * s"),
    ("resampling", "q3", "-quantiles * log", "quantiles[::-1] * log"),
    ("resampling", "q3", "/ log_cv_error(resamples)", "/ log_cv_error(x)"),
    ("resampling", "q4", "replicates.std(ddof=1)", "np.log(replicates).std(ddof=1)"),
    ("resampling", "q5", *swapped_errors("truth")),
    ("resampling", "q5", "1 / np.sqrt(shape)", "1 / shape"),
    ("burr-x", "q2", "(len(x) - 1)", "len(x)"),
    ("burr-x", "q2", "max(1 - ratio, 0.0)", "(1 - ratio)"),
    ("burr-x", "q3", UP, DOWN),
    ("burr-x", "q3", "-1 / len(x)", "-1 / (len(x) - 1)"),
    ("burr-x", "q4", "all_last(c) - level", "(1 - (1 + c) ** -len(x)) ** m - level"),
    ("burr-x", "q4", "all_last(c) - level", "all_last(c) - (1 + level) / 2"),
    ("burr-x", "q6", *swapped_errors("new")),
    ("burr-x", "q6", "new = lives[:, n]", "new = lives[:, 0]"),
    ("burr-x", "q6", "exponential(1 / shape", "exponential(shape"),
    ("transformed", "q2", " - np.log(2 * np.r_[y1, y2])", ""),
    ("transformed", "q3", "2 * len(new) - 2, 2 * len(old) - 2", "2 * len(new), 2 * len(old)"),
    ("transformed", "q3", DOWN, UP),
    ("transformed", "q3", "1 / (size - 2)", "1 / (size - 1)"),
    ("transformed", "q3", "p <= n2 / size", "p <= 0.5"),
    ("transformed", "q5", "zip(mus, sigmas,", "zip(mus, sigmas[::-1],"),
    ("transformed", "q5", "mu + sigma * rng", "mu + 1 / sigma * rng"),
    ("transformed", "q5", *swapped_errors("gain")),
    ("grouped", "q2", "(m - d) * log_sf", "m * log_sf"),
    ("grouped", "q3", "chi2.ppf(level, 1)", "chi2.ppf(level, 2)"),
    ("grouped", "q3", "ppf((1 + level) / 2)", "ppf(level)"),
    ("grouped", "q4", "1 - 0.1 **", "1 - 0.9 **"),
    ("grouped", "q5", *swapped_errors("scale")),
    ("grouped", "q5", "np.unique(counts,", "np.unique(counts[counts.any(axis=1)],"),
    ("empirical-bayes", "q2", "- a / (a + d)", "- a / (a + d - 1)"),
    ("empirical-bayes", "q3", "standard.cdf(np.outer", "standard.sf(np.outer"),
    ("empirical-bayes", "q3", "posteriors.cdf(k).prod()", "posteriors.cdf(k).min()"),
    ("empirical-bayes", "q3", "gamma(a + d, scale", "gamma(a + d - 1, scale"),
    ("empirical-bayes", "q4", "(totals, np.argmin", "(totals, np.argmax"),
    ("empirical-bayes", "q5", "lower / replications, upper", "upper / replications, lower"),
    ("empirical-bayes", "q5", "gamma(a, 1 / b, m)", "gamma(a, b, m)"),
    ("reliability", "q2", "2 * stages * len(down)", "2 * len(down)"),
    ("reliability", "q2", "len(up), 2 * stages * len(down)", "stages * len(down), 2 * len(up)"),
    ("reliability", "q2", DOWN, UP),
    ("reliability", "q3", "times >= steps", "times > steps"),
    ("reliability", "q3", "np.maximum(at_risk - d, 1)", "at_risk"),
    ("reliability", "q3", "se / (estimate * (1 - estimate))", "se / estimate"),
    ("reliability", "q5", *swapped_errors("truth")),
    ("reliability", "q5", "np.sqrt(np.pi) * special.erf(t) / (2 * t)", "np.exp(-(t**2))"),
    ("reliability", "q5", "(lives <= watched)", "(lives > watched)"),
    ("reliability", "q5", "rng.uniform(0, horizon,", "rng.uniform(horizon, horizon,"),
    ("beyond", "q2", "-law.logsf(entry)", "0 * entry"),
    ("beyond", "q2", "counts * terms", "terms"),
    ("beyond", "q3", "(r - 1) * np.log(shapes)", "(r - 2) * np.log(shapes)"),
    ("beyond", "q3", "shapes * y[failed == 1].sum()", "shapes * y[:2].sum()"),
    ("beyond", "q4", "np.sqrt(w @ x**2 /", "np.sqrt(w_top @ x**2 /"),
    ("beyond", "q4", "failures)[1] + side", "failures)[0] + side"),
    ("beyond", "q6", *swapped_errors("truth")),
    ("beyond", "q6", "np.minimum(lives, lives[:, [r - 1]])", "lives"),
    ("decisions", "q2", "2 * d_a, 2 * d_b", "2 * d_b, 2 * d_a"),
    ("decisions", "q2", "/ scale_a) ** shape_a", "/ scale_a) ** shape_b"),
    ("decisions", "q3", "count + 1, past", "count, past"),
    ("decisions", "q3", "d * np.log(shapes / past)", "(d - 1) * np.log(shapes / past)"),
    ("decisions", "q4", "(stretch**shape)", "(stretch * shape)"),
    ("decisions", "q4", "<= 1 - level", "<= (1 - level) / 2"),
    ("decisions", "q6", *swapped_errors("truth")),
    ("decisions", "q6", "(lives > 1) & (lives <= 1 + horizon)", "lives <= 1 + horizon"),
]

# Right answers that draw other random numbers, in another order, or follow another convention.
ALTERNATIVES = [
    ("resampling", "q3", f"t, [{DOWN}]", f"t, [{DOWN}], method='weibull'"),
    ("resampling", "q4", "np.random.default_rng(1)", "np.random.RandomState(99)"),
    ("resampling", "q5", "size=(replications, n))", "7, (n, replications)).T"),
    ("burr-x", "q4", "optimize.brentq", "optimize.bisect"),
    ("burr-x", "q6", "rng.exponential(1 / shape, (replications, n + 1))",
     "-np.log(rng.random((n + 1, replications)).T) / shape"),
    ("transformed", "q5", "standard_exponential((replications, n))",
     "chisquare(2, (n, replications)).T / 2"),
    ("grouped", "q5", "rng.binomial(m, np.exp(log_cdf(t, shape, scale)), size=(replications, len(t)))",  # noqa: E501
     "np.array([rng.binomial(k, np.exp(log_cdf(s, shape, scale)), replications) "
     "for k, s in zip(m, t)]).T"),
    ("empirical-bayes", "q3", "integrate.simpson", "integrate.trapezoid"),
    ("empirical-bayes", "q5", "rng.gamma(d, 1 / k)", "rng.exponential(size=(d, m)).sum(0) / k"),
    ("reliability", "q5", "rng.weibull(2.0, (replications, n))",
     "np.sqrt(-np.log(rng.random((n, replications)).T))"),
    ("beyond", "q3", "np.linspace(-12, 4, 500)", "np.linspace(-7, 3, 150)"),
    ("decisions", "q3", "np.geomspace(0.01, 40, 300)", "np.geomspace(0.05, 20, 120)"),
]  # fmt: skip

# Work that is partly right, and the points that it earns.
PARTLY_RIGHT = [
    ("resampling", "q2", "len(p) - 1)", "len(p))", 2),
    ("resampling", "q4", "replicates.std(ddof=1)", "...", 2),
    ("burr-x", "q2", "(len(x) - 1)", "len(x)", 2),
    ("burr-x", "q3", "-1 / len(x)", "-1 / (len(x) - 1)", 2),
    ("burr-x", "q4", "all_last(c) - level", "(1 - (1 + c) ** -len(x)) ** m - level", 1),
    ("burr-x", "q5", "conveyor_bound(hours, scale, belts, level)", "...", 1),
    ("burr-x", "q6", "np.mean(high < new)", "np.mean(high > new)", 2),
    ("empirical-bayes", "q2", "- a / (a + d)", "- a / (a + d + 0.1)", 1),
    ("reliability", "q2", "2 * stages * len(down)", "2 * len(down)", 2),
    ("beyond", "q2", "-law.logsf(entry)", "0 * entry", 3),
]


def test_every_part_has_an_assignment():
    assert list(assignment_paths()) == PARTS


@each_part
def test_the_solution_earns_full_marks_and_the_blank_none(course, part):
    course = course(part)
    assert len(course.points) >= 4 and len(course.manifest.questions) >= len(course.points) + 2
    solved, blank = course.run(course.solved()), course.run(course.blank())
    for question, points in course.points.items():
        right, empty = course.check(solved, question), course.check(blank, question)
        assert right.passed_all and right.score == pytest.approx(points), right.summary()
        assert sum(case.points > 0 for case in right.test_cases) > 1, "It is all or nothing."
        assert empty.score == 0 and not empty.passed_all_public
        assert "Error: " not in empty.summary().replace("AssertionError: ", "")


@each_part
def test_the_closing_study_runs(course, part, capsys):
    course = course(part)
    names = course.run(course.solved()) | {"replications": 20}
    exec(course.assignment.questions[-1].cells[0].source, names)
    printed = capsys.readouterr().out
    assert len(printed.splitlines()) >= 3 and "nan" not in printed


@pytest.mark.parametrize(("part", "question", "right", "wrong"), SLIPS)
def test_a_plausible_slip_loses_points(course, part, question, right, wrong):
    course = course(part)
    test = course.check(course.run(course.solved(), (right, wrong)), question)
    assert test.score <= 0.75 * course.points[question]


@pytest.mark.parametrize(("part", "question", "right", "wrong", "points"), PARTLY_RIGHT)
def test_work_that_is_partly_right_earns_part(course, part, question, right, wrong, points):
    course = course(part)
    test = course.check(course.run(course.solved(), (right, wrong)), question)
    assert test.score == pytest.approx(points)


@pytest.mark.parametrize(("part", "question", "ours", "theirs"), ALTERNATIVES)
def test_another_right_answer_keeps_them(course, part, question, ours, theirs):
    course = course(part)
    test = course.check(course.run(course.solved(), (ours, theirs)), question)
    assert test.passed_all, test.summary()


def test_a_public_check_names_the_slip(course):
    course = course("burr-x")
    test = course.check(course.run(course.solved(), ("(len(x) - 1)", "len(x)")), "q2")
    assert "Check the power" in test.summary(public_only=True)


@each_part
def test_one_students_numbers_do_not_pass_for_another(course, part):
    course, question = course(part), OWN_DATA[part]
    names = course.run(course.solved("007"))
    for other in ("7", "../x", "s4"):
        assert course.check(names, question, [{"sid": other}]).score == 0
        # Neither the ID nor the data in a notebook count for anything.
        relabelled = names | {"student_id": other}
        assert course.check(relabelled, question, [{"sid": other}]).score == 0
        assert course.check(relabelled, question, []).score == 0


@each_part
def test_editing_the_level_in_the_notebook_does_not_move_the_reference(course, part):
    course = course(part)
    names = course.run(course.solved(), ("\nlevel = 0.9", "\nlevel = 0.8"))
    results = course.check(names, OWN_DATA[part]).test_case_results
    assert any(not result.passed for result in results if result.test_case.hidden)


@each_part
def test_a_constant_does_not_pass_for_a_study(course, part):
    course = course(part)
    names = course.run(course.solved()) | {"tail_errors": lambda *_: (0.025, 0.025)}
    assert course.check(names, STUDY[part]).score == 0


@each_part
def test_a_students_notebook_gives_nothing_away(course, part):
    course, blank = course(part), course(part).blank()
    text = "\n".join(cell.source for cell in blank.cells)
    whole = json.dumps(blank)
    for word in ("SOLUTION", "hidden_test", "hidden=True", "load_key", "def draw", course.seed):
        assert word not in whole
    assert not any(cell.get("outputs") for cell in blank.cells)
    for question in course.assignment.questions:
        for cell in question.cells:
            blocks = re.findall(r"# BEGIN SOLUTION.*?\n(.*?)# END SOLUTION", cell.source, re.S)
            blocks += re.findall(r"= (.*)  # SOLUTION", cell.source)
            blocks += [cell.source] if cell.cell_type == "markdown" else []
            lines = [line.strip() for block in blocks for line in block.splitlines()]
            assert lines and not [line for line in lines if len(line) > 35 and line in text]
        for test in question.hidden:
            assert ast.unparse(test.body[-1]) not in text


@each_part
def test_the_text_needs_no_myst(course, part):
    for cell in course(part).solved().cells:
        if cell.cell_type == "markdown":
            assert not re.search(r"\{[a-z:]+\}`|```\{", cell.source)
            assert cell.source.count("$") % 2 == 0


@each_part
@pytest.mark.parametrize("end", ["low", "high"])
def test_every_student_has_answers_at_the_ends_of_the_ranges(course, part, end):
    assignment = course(part).assignment
    ends = {name: getattr(p.range, end) for name, p in assignment.parameters.items()}
    values = resolve(assignment.parameters, ends)
    plausible = assignment.questions[int(OWN_DATA[part][1:]) - 1].public[0]
    scope = {}
    exec(ast.unparse(plausible), scope)
    for student in range(15):
        key = vars(checks.solve(assignment.reference, assignment.draw(values, "s", str(student))))
        key["expect"] = checks.expect
        scope[plausible.name](*(key[argument.arg] for argument in plausible.args.args))


@pytest.mark.parametrize("rate", [0.0005, 0.025, 0.3])
@pytest.mark.parametrize("replications", [200, 4000])
def test_a_right_simulation_almost_never_fails(rate, replications):
    def passes(count):
        try:
            checks.expect_rates(count / replications, rate, replications, "")
        except AssertionError:
            return False
        return True

    law = stats.binom(replications, rate)
    assert passes(law.ppf(1e-5)) and passes(law.isf(1e-5))
    assert not passes(np.ceil(law.mean() + 5 * law.std() + 4))


@pytest.mark.parametrize("answer", [None, ..., "0.5", np.nan, [1.0, 1.0], {"low": 1}, np.inf])
def test_what_is_not_the_number_fails_with_a_message(answer):
    with pytest.raises(AssertionError, match=r"\w"):
        checks.expect(answer, 1.0, "Wrong.")
