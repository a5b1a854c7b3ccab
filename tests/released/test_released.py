"""What each release offered still works. Additions pass; removals fail."""

import json
import math
import runpy
import shutil
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import nbformat
import numpy as np
import pandas as pd
import pytest

import lifeboot as lb
from lifeboot.cli import main
from lifeboot.course.source import load_assignment
from lifeboot.publish import notebooks
from lifeboot.publish.book import Book, Run
from lifeboot.publish.parameters import collect_overrides, resolve

HERE = Path(__file__).parent
RELEASES = ("ccd329a", "5808349")
offered = SimpleNamespace(**runpy.run_path(str(HERE / "offered.py")))


def recorded(path):
    return json.loads(path.read_bytes())


def each(*files):
    cases = [
        pytest.param(name, then, id=f"{release}-{path.stem}-{name}")
        for release in RELEASES
        for file in files
        if (path := HERE / release / file).exists()
        for name, then in recorded(path).items()
    ]
    return pytest.mark.parametrize(("name", "then"), cases)


@pytest.fixture(params=RELEASES)
def stored(request):
    return HERE / request.param / "stored"


@cache
def numbers_now(group):
    computations = dict(offered.number_groups()[group]())
    return cache(lambda label: offered.evaluate(computations[label]))


def broken_calls(then, now):
    """Return how a call written for the arguments `then` could fail against `now`."""

    def names(words):
        return [word.lstrip("*").partition("=")[0] for word in words]

    positional = [word for word in then if not word.startswith("*")]
    in_place = names(word for word in now if not word.startswith("*"))[: len(positional)]
    faults = [] if in_place == names(positional) else ["the order changed"]
    by_name = dict(zip(names(now), now, strict=True))
    for name, word in zip(names(then), then, strict=True):
        new = by_name.pop(name, None)
        if new is None and not word.startswith("**"):
            faults.append(f"{name} is gone")
        elif "=" in word and word.partition("=")[2] != new.partition("=")[2]:
            faults.append(f"the default of {name} changed")
    return faults + [f"{w} is required" for w in by_name.values() if "=" not in w and "**" not in w]


@pytest.mark.parametrize(
    ("now", "broken"),
    [
        (["x", "level=0.95", "*rng=None", "*new=1"], False),
        (["x", "level=0.95", "rng=None"], False),
        (["x", "new=1", "level=0.95", "*rng=None"], True),
        (["x", "*level=0.95", "*rng=None"], True),
        (["x", "level=0.9", "*rng=None"], True),
        (["x", "level=0.95"], True),
        (["x", "level=0.95", "*rng=None", "*new"], True),
    ],
)
def test_the_comparison_tells_additions_from_breaks(now, broken):
    assert bool(broken_calls(["x", "level=0.95", "*rng=None"], now)) == broken


@each("names.json", "imports.json")
def test_names_and_arguments(name, then):
    now = offered.describe(name)
    assert set(then) <= set(now)
    for member, arguments in then.items():
        if arguments is not None:
            assert not broken_calls(arguments, now[member]), (member, arguments, now[member])


@each("commands.json")
def test_commands_and_options(name, then):
    now = offered.commands()[name]
    assert set(then) <= set(now)
    for flag, option in now.items():
        before = then.get(flag, {**option, "required": False})
        assert option["values"] == before["values"], flag
        assert option["required"] <= before["required"], flag
        if option["choices"]:
            assert before["choices"] and set(before["choices"]) <= set(option["choices"]), flag


def kind(value):
    return [{type(item) for item in value}] if isinstance(value, list) else type(value)


def assert_accepts_as_much(then, parameters):
    assert set(then) <= set(parameters)
    for name, (default, span, choices, is_file) in then.items():
        now = parameters[name]
        assert (kind(now.default), now.is_file) == (kind(default), is_file), name
        assert not now.choices or (choices and set(choices) <= set(now.choices)), name
        if span and now.range:
            low, high = map(float, span[1:-1].split(","))
            assert (low if span[0] == "[" else math.nextafter(low, high)) in now.range, name
            assert (high if span[-1] == "]" else math.nextafter(high, low)) in now.range, name
    defaults = {name: declared[0] for name, declared in then.items()}
    assert resolve(parameters, defaults).items() >= defaults.items()


@each("chapters.json")
def test_chapter_numbers_and_parameters(name, then):
    number, label = name.split()
    page = Book().chapter(number)
    assert page.name == label
    assert_accepts_as_much(then, page.parameters)


@each("assignments.json")
def test_assignment_parameters(name, then):
    assert_accepts_as_much(then, load_assignment(name).parameters)


@each("answers.json")
def test_a_seed_gives_the_same_data_and_answers(name, then):
    now = offered.answers(name)
    assert {key: now.get(key) for key in then} == pytest.approx(then, rel=1e-5)


@each("numbers.json")
def test_named_methods_keep_their_numbers(name, then):
    changed = {}
    for label, before in then.items():
        now = numbers_now(name)(label)
        # A limit near zero is judged by the size of its fellow.
        size = max((abs(value) for value in before if math.isfinite(value)), default=0)
        slack = 1e-5 * min(size, 1)
        if "wald" in label:  # Second differences round differently on each processor.
            slack = 1e-5 * size
        if "modified" in label and name.endswith(("burr_xii", "h_burr", "tev")):
            slack = 1e-4 * size  # On these ridges the release itself moved so far with the unit.
        if "modified" in label and (plain := then.get(label.replace("modified", "likelihood"))):
            # Where the release lost r* and gave the likelihood ratio's limit, that was a fault.
            now = np.where(np.equal(before, plain), before, now)
        if not np.allclose(now, before, rtol=1e-5, atol=slack, equal_nan=True):
            changed[label] = (before, now.tolist())
    assert not changed


def assert_holds(now, then, place="record"):
    """Every key is still there, with its kind of value."""
    if isinstance(then, dict):
        assert set(then) <= set(now), place
        for key in then:
            assert_holds(now[key], then[key], f"{place}.{key}")
    elif isinstance(then, list):
        assert isinstance(now, list), place
        for new, old in zip(now, then, strict=False):
            assert_holds(new, old, place)
    elif then is not None:
        assert type(now) is type(then), place


def test_fit_json_keeps_its_keys_and_numbers(stored, capsys):
    assert main(["fit", str(lb.data.dataset_path("fans")), *offered.FIT_COMMAND]) == 0
    now, then = json.loads(capsys.readouterr().out), recorded(stored / "fit.json")
    assert_holds(now, then)

    def numbers(record):
        entries = [*record["parameters"].values(), record["mean"]]
        entries += record["b_life"] + record["reliability"]
        limits = [entry[key] for entry in entries for key in ("estimate", "low", "high")]
        return limits + [record[key] for key in ("format", "n", "failures", "loglik", "aic")]

    assert numbers(now) == pytest.approx(numbers(then), rel=1e-5)
    assert now["data"]["kind"] == then["data"]["kind"]


def test_a_stored_parameter_file_opens(stored):
    parameters = Book().chapter("burr-x-study").parameters
    values = resolve(parameters, collect_overrides(parameters, file=stored / "parameters.yml"))
    expected = {"level": 0.9, "sizes": [20, 40], "shapes": [0.5, 2.0], "replications": 200}
    assert {name: values[name] for name in expected} == expected


def test_a_stored_report_can_be_made_again(stored):
    then = nbformat.read(stored / "report.ipynb", 4).metadata.lifeboot
    page = Book().chapter(then.chapter)
    values = resolve(page.parameters, then.parameters, then.profile)
    now = notebooks.for_download(Run(page, values, then.profile), nbformat.v4.new_notebook())
    assert_holds(now.metadata.lifeboot, then)
    assert now.metadata.lifeboot.parameters.items() >= then.parameters.items()


def test_build_json_keeps_its_keys(stored, tmp_path, monkeypatch):
    monkeypatch.setattr("lifeboot.publish.build.render_book", lambda *_, **__: {})  # the slow part
    assert main([*offered.BUILD_COMMAND, str(tmp_path)]) == 0
    now, then = json.loads((tmp_path / "build.json").read_bytes()), recorded(stored / "build.json")
    assert_holds(now, then)
    assert now["format"] == then["format"]


def test_a_stored_assignment_gives_the_same_scores(stored, tmp_path):
    pytest.importorskip("otter")
    course = shutil.copytree(stored / "assignment", tmp_path / "course")
    notebook = nbformat.read(course / "student/burr-x-007.ipynb", 4)
    solution = nbformat.read(course / "instructor/solution.ipynb", 4)
    setup = next(cell for cell in notebook.cells if cell.metadata.get("lifeboot") == "setup")
    marks = [cell.metadata.get("lifeboot") for cell in solution.cells]
    solution.cells[marks.index("setup")] = setup
    last = [mark for mark in marks if mark and mark.startswith("q")][-1]
    solution.cells = solution.cells[: marks.index(last)]  # a slow study, marked by hand
    (tmp_path / "in").mkdir()
    nbformat.write(solution, tmp_path / "in/burr-x-007.ipynb")
    assert main(["grade", str(course), str(tmp_path / "in")]) == 0
    (row,) = pd.read_csv(course / "grades/scores.csv", dtype={"student": str}).to_dict("records")
    questions = recorded(stored / "assignment/instructor/assignment.json")["questions"]
    points = {q["name"]: q["points"] for q in questions if not q["written"]}
    assert {name: row[name] for name in points} == points
    assert (row["student"], row["status"]) == ("007", "graded")
    assert row["automatic"] == row["out_of"] == sum(points.values())
    assert {"name", "file", "note"} <= set(row)
