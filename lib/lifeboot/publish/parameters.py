"""Read a chapter's parameters cell, and check new values against it.

The cell assigns literals, each under a comment that describes it and may declare
``Range: [low, high].`` (round brackets for open ends), ``Choices: a, b.``, ``Quick: value.``
and ``File.`` A parameter has the type of its default.
"""

import ast
import math
import os
import re
import reprlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import yaml

from lifeboot.errors import DataError, unknown_name

PROFILES = ("quick", "paper")
MAX_LIST_LENGTH = 100
MAX_TEXT_LENGTH = 4096
MAX_FILE_BYTES = 100_000
MAX_WORK_RATIO = 10_000

_CLAUSE = re.compile(r"(?:^|\s)(?:(Range|Choices|Quick):\s+(.+?)|(File))(?:\.(?=\s|$)|$)")
_RANGE = re.compile(r"[\[(]([^,]+),([^,]+)[\])]")
_WORK_NAME = re.compile(r"(^|_)(n|sizes?|replications|resamples|draws|simulations|units)($|_)")
_GRID_NAMES = ("sizes", "shapes", "levels")
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@dataclass(frozen=True)
class Range:
    """The numbers that a parameter may take."""

    low: float
    high: float
    text: str

    def __contains__(self, value: float) -> bool:
        above = value > self.low if self.text.startswith("(") else value >= self.low
        below = value < self.high if self.text.endswith(")") else value <= self.high
        return above and below


@dataclass(frozen=True)
class Parameter:
    """One entry of a parameters cell. `quick` is None where the quick profile keeps the default."""

    name: str
    default: Any
    description: str
    range: Range | None = None
    choices: tuple[str, ...] = ()
    quick: Any = None
    is_file: bool = False

    @property
    def allowed(self) -> str:
        """The values that are accepted, in words."""
        if self.is_file:
            return "a file"
        if self.range and not self.choices:
            return ("each in " if isinstance(self.default, list) else "") + self.range.text
        return "true, false" if isinstance(self.default, bool) else ", ".join(self.choices)

    def convert(self, value: Any, base: Path | None = None) -> Any:
        """Return `value`, typed or as text, in this parameter's type, or raise `DataError`.

        A file becomes an absolute path, starting from `base` or the working directory.
        """
        if self.is_file:
            return self._file(value, base or Path.cwd())
        if self.default is None:  # in a reader's own notebook: a literal if it reads as one
            with suppress(DataError):
                return _literal(self.name, str(value))
            return value
        converted = self._like(self.default, value)
        if self.name in _GRID_NAMES and _repeats(converted) and not _repeats(self.default):
            raise DataError(f"{self.name} lists a value twice: {reprlib.repr(converted)}.")
        return converted

    def _like(self, model: Any, value: Any) -> Any:
        if isinstance(model, list | tuple):
            return self._list(model, value)
        if isinstance(model, bool):
            if isinstance(value, str | int) and str(value).strip().lower() in _TRUTH:
                return _TRUTH[str(value).strip().lower()]
            raise DataError(f"{self.name} must be true or false, not {reprlib.repr(value)}.")
        if isinstance(model, str):
            return self._text(value)
        return self._number(value, whole=isinstance(model, int))

    def _list(self, model: Any, value: Any) -> list[Any]:
        # One float makes a list of floats; an empty default is a list of numbers if it has a range.
        fallback = model[0] if model else 0.0 if self.range else ""
        item_model = next((item for item in model if isinstance(item, float)), fallback)
        of_text = isinstance(item_model, str)
        items = _split_list(self.name, value, of_text) if isinstance(value, str) else value
        if not isinstance(items, list | tuple):
            items = [items]
        if model and not items:
            raise DataError(f"{self.name} needs at least one value.")
        if len(items) > (limit := max(MAX_LIST_LENGTH, len(model))):
            raise DataError(f"{self.name} has {len(items):,} values; the limit is {limit}.")
        return [self._like(item_model, item) for item in items]

    def _text(self, value: Any) -> str:
        if isinstance(value, bool) or not isinstance(value, str | int | float):
            raise DataError(f"{self.name} must be text, not {reprlib.repr(value)}.")
        if len(text := str(value)) > MAX_TEXT_LENGTH:
            raise DataError(f"{self.name} is longer than {MAX_TEXT_LENGTH:,} characters.")
        if self.choices and text not in self.choices:
            raise unknown_name(f"value of {self.name}:", text, self.choices)
        return text

    def _number(self, value: Any, whole: bool) -> float:
        try:
            number = math.nan if isinstance(value, bool) else float(value)
        except (TypeError, ValueError, OverflowError):
            number = math.nan
        if not math.isfinite(number) or (whole and not number.is_integer()):
            kind = "a whole number" if whole else "a number"
            raise DataError(f"{self.name} must be {kind}, not {reprlib.repr(value)}.")
        if whole:
            number = int(value) if str(value).isdecimal() else int(number)
        if self.range and number not in self.range:
            raise DataError(f"{self.name} must lie in {self.range.text}, not {number}.")
        if self.choices and number not in map(float, self.choices):
            raise DataError(f"{self.name} must be one of {', '.join(self.choices)}, not {number}.")
        return number

    def _file(self, value: Any, base: Path) -> str:
        if value is None or value == "":
            return ""
        # Path.expanduser would refuse a name that starts with ~ but is nobody's home.
        path = base / os.path.expanduser(self._text(value))  # noqa: PTH111
        if not path.is_file():
            fault = "is not a file" if path.exists() else "does not exist"
            raise DataError(f"{self.name}: {str(path)!r} {fault}.")
        return str(path.absolute())


Parameters = Mapping[str, Parameter]


def parse_parameters(source: str, strict: bool = True) -> dict[str, Parameter]:
    """Return the parameters that a cell declares. If `strict`, each needs a comment and a range."""
    parameters = {}
    for comments, statement in commented_statements(source):
        if not (assignment := literal_assignment(statement)):
            raise DataError(
                f"line {statement.lineno} is not of the form name = literal: a number, string, "
                "boolean or list."
            )
        comment = " ".join(line.lstrip("# ") for line in comments).strip()
        parameters[assignment[0]] = _declare(*assignment, comment, strict)
    return parameters


def commented_statements(source: str) -> Iterator[tuple[list[str], ast.stmt]]:
    """Yield each statement of a cell, after the lines of comment above it."""
    try:
        statements = ast.parse(source).body
    except SyntaxError as error:
        raise DataError(f"{error.msg} on line {error.lineno}.") from None
    lines, start = source.splitlines(), 0
    for statement in statements:
        yield list(filter(str.strip, lines[start : statement.lineno - 1])), statement
        start = statement.end_lineno or statement.lineno


def literal_assignment(statement: ast.stmt) -> tuple[str, Any] | None:
    """Return the name and the value, if the statement could declare a parameter."""
    match statement:
        case (
            ast.Assign(targets=[ast.Name(id=name)], value=value)
            | ast.AnnAssign(target=ast.Name(id=name), value=ast.expr() as value)
        ):
            with suppress(DataError):
                return name, None if ast.unparse(value) == "None" else _literal(name, value)
    return None


def resolve(
    parameters: Parameters, overrides: Mapping[str, Any] | None = None, profile: str = "paper"
) -> dict[str, Any]:
    """Return the value of every parameter: the profile's, or the override once it is checked."""
    if profile not in PROFILES:
        raise unknown_name("profile", profile, PROFILES)
    values = {
        name: p.quick if profile == "quick" and p.quick is not None else p.default
        for name, p in parameters.items()
    }
    for name, value in (overrides or {}).items():
        values[name] = _find(parameters, name).convert(value)
    _check_work(parameters, values)
    return values


def collect_overrides(
    parameters: Parameters, pairs: Iterable[Any] = (), file: Path | None = None
) -> dict[str, Any]:
    """Join a YAML or JSON file of values with ``(name, value)`` pairs, which take precedence.

    A relative path in the file starts from the file's folder.
    """
    overrides = dict(pairs)
    if file is not None:
        for name, value in _read_mapping(file).items():
            if name not in overrides:
                overrides[name] = _find(parameters, name).convert(value, file.absolute().parent)
    return overrides


def as_source(values: Mapping[str, Any], parameters: Parameters) -> str:
    """Return Python source that assigns `values`, each under its description."""
    comments = {name: f"# {p.description}\n" for name, p in parameters.items() if p.description}
    return "\n".join(f"{comments.get(name, '')}{name} = {v!r}" for name, v in values.items())


def as_text(value: Any) -> str:
    """Return a value as it is typed after ``-p NAME``."""
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(as_text, value)) + "]"
    return str(value).lower() if isinstance(value, bool) else str(value)


def _find(parameters: Parameters, name: str) -> Parameter:
    if not parameters:
        raise DataError(f"Unknown parameter {name!r}: no cell tagged 'parameters' assigns any.")
    if name not in parameters:
        raise unknown_name("parameter", name, parameters)
    return parameters[name]


def _literal(name: str, source: str | ast.expr) -> Any:
    try:
        value = ast.literal_eval(source)
    except (ValueError, SyntaxError, TypeError):
        value = None
    if not isinstance(value, int | float | str | list | tuple):
        raise DataError(f"{name} must be a literal number, string, boolean or list.")
    return list(value) if isinstance(value, tuple) else value


def _declare(name: str, default: Any, comment: str, strict: bool) -> Parameter:
    clauses = {key or file: text for key, text, file in _CLAUSE.findall(comment)}
    description = _CLAUSE.sub("", comment).strip()
    if strict and not description:
        raise DataError(f"{name} needs a comment above it.")
    bounds = _parse_range(name, clauses["Range"]) if "Range" in clauses else None
    listed = clauses["Choices"].split(",") if "Choices" in clauses else []
    choices = tuple(choice.strip(" \"'") for choice in listed)
    first = default[0] if isinstance(default, list) and default else default
    if strict and type(first) in (int, float) and not (bounds or choices):
        raise DataError(f"{name} needs 'Range: [low, high].' in its comment.")
    parameter = Parameter(name, default, description, bounds, choices, is_file="File" in clauses)
    quick = parameter.convert(clauses["Quick"].strip("\"'")) if "Quick" in clauses else None
    default = parameter.convert(default) if strict else default
    return replace(parameter, default=default, quick=quick)


def _parse_range(name: str, text: str) -> Range:
    if match := _RANGE.fullmatch(text):
        with suppress(ValueError):
            return Range(float(match[1]), float(match[2]), text)
    raise DataError(f"the range of {name} must look like [0, 1] or (0, 1), not {text!r}.")


def _split_list(name: str, text: str, of_text: bool) -> Any:
    """Read ``[1, 2]`` or ``1,2``, leaving the items as text. Spaces separate numbers, not words."""
    text = text.strip().replace("(", "[").replace(")", "]")
    if len(text) > MAX_TEXT_LENGTH:
        raise DataError(f"{name} is too long: a list has at most {MAX_LIST_LENGTH} values.")
    if not text.startswith("["):
        separator = "," if "," in text or (of_text and text) else None
        return [item.strip() for item in text.split(separator)]
    try:
        return yaml.load(text, yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError):
        raise DataError(
            f"{name} must be a list such as [10, 30], not {reprlib.repr(text)}."
        ) from None


def _read_mapping(file: Path) -> dict[str, Any]:
    with file.open("rb") as stream:
        content = stream.read(MAX_FILE_BYTES + 1)
    if len(content) > MAX_FILE_BYTES:
        raise DataError(f"{file} is over {MAX_FILE_BYTES:,} bytes: too large for a parameter file.")
    try:
        # Every value stays text until its parameter says what it is: YAML would read 010 as 8.
        mapping = yaml.load(content, yaml.BaseLoader) or {}
    except (yaml.YAMLError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        where = f" (line {mark.line + 1})" if mark else ""
        raise DataError(f"{file} is not valid YAML{where}.") from None
    if not isinstance(mapping, dict):
        raise DataError(f"{file} must hold lines of the form 'name: value'.")
    return mapping


def _check_work(parameters: Parameters, values: Mapping[str, Any]) -> None:
    """Refuse values that are each in range but together would run for weeks."""
    factors = {
        name: _work(name, values[name]) / _work(name, parameter.default)
        for name, parameter in parameters.items()
    }
    if (ratio := math.prod(factors.values())) > MAX_WORK_RATIO:
        raised = ", ".join(name for name, factor in factors.items() if factor > 1)
        raise DataError(
            f"These values ask for about {ratio:,.0f} times the work of the defaults; "
            f"the limit is {MAX_WORK_RATIO:,} times. Lower one of: {raised}."
        )


def _work(name: str, value: Any) -> float:
    items = value if isinstance(value, list) else [value]
    if _WORK_NAME.search(name) and all(type(item) is int for item in items):
        return max(sum(items), 1)
    return max(len(items), 1)


def _repeats(value: Any) -> bool:
    return isinstance(value, list) and len(set(map(repr, value))) < len(value)
