"""Read an assignment: a jupytext notebook whose cell tags say what each cell is for."""

import ast
import hashlib
import json
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import jupytext
import numpy as np
from nbformat import NotebookNode

from lifeboot.errors import DataError, unknown_name
from lifeboot.publish.book import find_root
from lifeboot.publish.parameters import Parameter, parse_parameters

# The arguments of a test that do not come from the student's notebook, beside ``key``.
HELPERS = ("expect", "expect_same", "expect_estimate", "expect_rates")


@dataclass
class Question:
    """A heading and the cells below it. It is marked by hand if it has no hidden tests."""

    name: str
    title: str
    points: float
    text: str
    cells: list[NotebookNode] = field(default_factory=list)
    public: list[ast.FunctionDef] = field(default_factory=list)
    hidden: list[ast.FunctionDef] = field(default_factory=list)

    @property
    def written(self) -> bool:
        """Whether the instructor marks it."""
        return not self.hidden

    @property
    def guide(self) -> str:
        """The model answer, if the instructor marks it."""
        prose = [cell.source for cell in self.cells if cell.cell_type == "markdown"]
        return "\n\n".join(prose) if self.written else ""


@dataclass
class Assignment:
    """One part's assignment, as it stands in its source file."""

    name: str
    opening: list[NotebookNode] = field(default_factory=list)
    parameters: dict[str, Parameter] = field(default_factory=dict)
    sampler: str = ""
    questions: list[Question] = field(default_factory=list)
    closing: list[NotebookNode] = field(default_factory=list)

    @property
    def reference(self) -> str:
        """The code that hidden tests compare with: the set-up and the autograded solutions."""
        cells = self.opening + [c for q in self.questions if not q.written for c in q.cells]
        return "\n\n".join(cell.source for cell in cells if cell.cell_type == "code")

    def draw(self, values: dict[str, Any], seed: str, student: str) -> dict[str, Any]:
        """Return a student's data as plain numbers and lists.

        The stream comes from a hash, so data and ID together do not reveal a strong seed.
        """
        digest = hashlib.sha256(json.dumps([seed, self.name, student.casefold()]).encode()).digest()
        names = dict(values)
        try:
            exec(compile(self.sampler, f"<{self.name}: data>", "exec"), names)
            data = names["draw"](np.random.default_rng(int.from_bytes(digest)))
            plain = {name: np.asarray(value).tolist() for name, value in data.items()}
            json.dumps(plain, allow_nan=False)
        except Exception as error:  # the author's own code
            raise DataError(
                f"The data cell of {self.name} must define draw(rng), which returns a dict of "
                f"finite numbers and arrays. It gave {type(error).__name__}: {error}"
            ) from None
        return plain


def assignment_paths() -> dict[str, Path]:
    """Return the source of each assignment of the book, by part."""
    return {path.stem: path for path in sorted((find_root() / "assignments").glob("*.py"))}


def load_assignment(part: str) -> Assignment:
    """Read the assignment of a part of the book, or the ``.py`` file of one's own."""
    if part.endswith(".py"):
        path = Path(part)
    elif (name := part.lower().replace("_", "-")) in (paths := assignment_paths()):
        path = paths[name]
    else:
        raise unknown_name("part", part, paths)
    try:
        return _parse(path)
    except (DataError, SyntaxError, UnicodeError) as error:
        raise DataError(f"{path} is not an assignment: {error}") from None


def _parse(path: Path) -> Assignment:
    assignment = Assignment(path.stem)
    questions = assignment.questions
    for cell in jupytext.reads(path.read_text(encoding="utf-8"), "py:percent").cells:
        tags = set(cell.metadata.get("tags", ()))
        if "parameters" in tags:
            assignment.parameters = parse_parameters(cell.source)
        elif "data" in tags:
            assignment.sampler = cell.source
        elif "question" in tags:
            questions.append(_start_question(cell, len(questions) + 1))
        elif "closing" in tags:
            assignment.closing.append(cell)
        elif not questions:
            if tags & {"solution", "public", "hidden"}:
                raise DataError("a solution or a test comes before the first question.")
            assignment.opening.append(cell)
        elif tags & {"public", "hidden"}:
            tests = questions[-1].hidden if "hidden" in tags else questions[-1].public
            tests.extend(_test_functions(cell.source))
        else:
            _check_marks(cell, "solution" in tags, questions[-1].name)
            questions[-1].cells.append(cell)
    if not (assignment.opening and assignment.sampler and any(q.hidden for q in questions)):
        raise DataError("it needs an opening, a data cell and a question with hidden tests.")
    for question in questions:
        if question.written and question.public:
            raise DataError(f"{question.name} has public tests but no hidden ones.")
        for test in question.public:
            if {argument.arg for argument in test.args.args} & ({"key", *HELPERS} - {"expect"}):
                raise DataError(f"{test.name} is public, so it may use only the helper 'expect'.")
    return assignment


def _check_marks(cell: NotebookNode, tagged: bool, question: str) -> None:
    """Refuse a cell whose solution Otter would leave in the students' notebook."""
    if not tagged and "SOLUTION" in cell.source:
        raise DataError(f"a solution in {question} lacks the tag 'solution'.")
    if tagged and cell.cell_type == "code":
        marks = re.findall(r"# (BEGIN |END |)SOLUTION(?: NO PROMPT)? *$", cell.source, re.MULTILINE)
        if not marks or len(marks) < cell.source.count("SOLUTION"):
            raise DataError(
                f"a solution in {question} needs '# SOLUTION' at the end of a line, or "
                "'# BEGIN SOLUTION' and '# END SOLUTION', to say what to remove."
            )
        if not re.fullmatch("(BEGIN END )*", "".join(marks)):
            raise DataError(
                f"'# BEGIN SOLUTION' and '# END SOLUTION' do not pair up in {question}."
            )


def _start_question(cell: NotebookNode, number: int) -> Question:
    heading, _, text = cell.source.partition("\n")
    points = cell.metadata.get("points")
    if not (heading.startswith("## ") and isinstance(points, int | float) and points > 0):
        raise DataError(f"question {number} needs a '## ' heading and positive points.")
    return Question(f"q{number}", heading.removeprefix("## "), points, text.strip())


def _test_functions(source: str) -> list[ast.FunctionDef]:
    statements = ast.parse(source).body
    functions = [node for node in statements if isinstance(node, ast.FunctionDef)]
    if len(functions) < len(statements):
        raise DataError("a cell of tests may hold only functions.")
    return functions
