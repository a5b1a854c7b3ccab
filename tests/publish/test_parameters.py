import pytest
from hypothesis import given
from hypothesis import strategies as st

from lifeboot.errors import DataError
from lifeboot.publish.parameters import (
    as_source,
    as_text,
    collect_overrides,
    parse_parameters,
    resolve,
)

PARAMETERS = parse_parameters("""
# Seed. Range: [0, 4294967295].
seed = 1
# Confidence level,
# on two lines. Range: (0.5, 0.999].
level = 0.95
# Sizes. Range: [3, 2000]. Quick: [5].
sizes = [10, 30]
# Shapes. Range: [0.05, 1e9].
shapes = [1, 2.5]
# Samples. Range: [20, 1000000]. Quick: 50.
replications = 1000
# Resamples. Range: [20, 100000].
resamples = 100
# Design. Choices: equal_times, equal_probabilities.
design = "equal_times"
# Models. Choices: wear-out, early failures.
models = ["wear-out"]
# Whether to draw.
plot = True
# Your lifetimes. File.
data = ""
""")


def test_comments_give_description_and_profile():
    assert PARAMETERS["level"].description == "Confidence level, on two lines."
    quick = resolve(PARAMETERS, {"replications": 70}, "quick")
    assert (quick["sizes"], quick["replications"], quick["level"]) == ([5], 70, 0.95)


@pytest.mark.parametrize(
    ("name", "given", "expected"),
    [
        ("replications", "1e4", 10_000),
        ("replications", "10_000", 10_000),
        ("seed", "010", 10),
        ("level", ".9", 0.9),
        ("sizes", "[20,40]", [20, 40]),
        ("sizes", "20, 40", [20, 40]),
        ("sizes", "20 40", [20, 40]),
        ("sizes", "(20, 40)", [20, 40]),
        ("sizes", "20", [20]),
        ("sizes", 20, [20]),
        ("shapes", "[1, 1e3]", [1.0, 1000.0]),
        ("models", "early failures", ["early failures"]),
        ("models", "early failures, wear-out", ["early failures", "wear-out"]),
        ("plot", "false", False),
        ("plot", "Yes", True),
    ],
)
def test_values_take_the_type_of_the_default(name, given, expected):
    assert repr(resolve(PARAMETERS, {name: given})[name]) == repr(expected)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"levle": "0.8"}, "Did you mean 'level'"),
        ({"level": "95"}, r"must lie in \(0.5, 0.999\]"),
        ({"level": "0.5"}, "must lie in"),
        ({"level": "nan"}, "must be a number"),
        ({"level": "[0.9]"}, "must be a number"),
        ({"seed": "1.5"}, "whole number"),
        ({"seed": True}, "whole number"),
        ({"seed": "9" * 400}, "whole number"),
        ({"sizes": "[10, 2]"}, "must lie in"),
        ({"sizes": "[]"}, "at least one"),
        ({"sizes": "[10, 30"}, "must be a list"),
        ({"sizes": "[[10]]"}, "whole number"),
        ({"sizes": "10,10"}, "twice"),
        ({"sizes": list(range(3, 200))}, "the limit is 100"),
        ({"plot": "maybe"}, "true or false"),
        ({"design": "equal_time"}, "Did you mean 'equal_times'"),
        ({"data": "absent.csv"}, "does not exist"),
        ({"data": "."}, "is not a file"),
        ({"replications": "1e6", "resamples": "1e5"}, "Lower one of: replications, resamples"),
    ],
)
def test_bad_values_are_refused(overrides, message):
    with pytest.raises(DataError, match=message):
        resolve(PARAMETERS, overrides)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("n = 3", "needs a comment"),
        ("# Size.\nn = 3", "needs 'Range"),
        ("# Size. Range: [5, 9].\nn = 3", "must lie in"),
        ("# Size. Range: [1, 9]. Quick: 0.\nn = 3", "must lie in"),
        ("# Size. Range: 1 to 9.\nn = 3", "must look like"),
        ("# Size. Range: [1, 9].\nn = len('abc')", "literal"),
        ("import os", "name = literal"),
    ],
)
def test_a_faulty_cell_is_refused(source, message):
    with pytest.raises(DataError, match=message):
        parse_parameters(source)


def test_a_file_of_values_yields_to_pairs_and_anchors_its_paths(tmp_path, monkeypatch):
    (tmp_path / "runs").mkdir()
    (tmp_path / "runs" / "x.csv").write_text("1\n")
    file = tmp_path / "runs" / "values.yml"
    file.write_text("level: 0.8\nseed: 010\nsizes:\n  - 4\n  - 1e2\nplot: no\ndata: x.csv\n")
    monkeypatch.chdir(tmp_path)
    values = resolve(PARAMETERS, collect_overrides(PARAMETERS, [("level", "0.9")], file))
    assert [values[name] for name in ("level", "seed", "sizes", "plot")] == [
        0.9,
        10,
        [4, 100],
        False,
    ]
    assert values["data"] == resolve(PARAMETERS, {"data": "runs/x.csv"})["data"]
    assert values["data"] == str(tmp_path / "runs" / "x.csv")


@pytest.mark.parametrize("content", [b"- 1\n", b"level: [\n", b"\xff\x00\x01", b"#" * 200_000])
def test_a_bad_file_of_values_is_refused(tmp_path, content):
    (tmp_path / "values.yml").write_bytes(content)
    with pytest.raises(DataError, match=r"values\.yml"):
        collect_overrides(PARAMETERS, file=tmp_path / "values.yml")


@given(st.lists(st.floats(0.05, 1e9), min_size=1, max_size=5, unique=True), st.booleans())
def test_printed_values_read_back(shapes, plot):
    values = resolve(PARAMETERS, {"shapes": shapes, "plot": plot})
    assert resolve(PARAMETERS, {name: as_text(v) for name, v in values.items()}) == values
    namespace = {}
    exec(as_source(values, PARAMETERS), {}, namespace)
    assert namespace == values
