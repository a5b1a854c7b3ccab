"""What an assignment folder records about itself, so that later releases can grade it."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from lifeboot.course.roster import Gradebook
from lifeboot.errors import DataError

FORMAT = 1
MANIFEST = "instructor/assignment.json"
BUNDLE = "instructor/autograder.zip"
SOLUTION = "instructor/solution.ipynb"


@dataclass(frozen=True)
class Handout:
    """A student, the stem of their notebook's name, and a digest of the data in it."""

    id: str
    name: str
    stem: str
    digest: str


@dataclass(frozen=True)
class Marking:
    """How a question is marked. `guide` is the model answer of a written one."""

    name: str
    title: str
    points: float
    written: bool
    guide: str


@dataclass(frozen=True)
class Manifest:
    """The contents of ``assignment.json``. The first handout, with ID "", is the solution's."""

    part: str
    seed: str
    parameters: dict[str, Any]
    questions: list[Marking]
    handouts: list[Handout]
    gradebook: Gradebook | None = None

    @property
    def roster(self) -> list[Handout]:
        """The students; empty when the whole class shares one notebook."""
        return self.handouts[1:]

    @property
    def points(self) -> float:
        """What the whole assignment is worth."""
        return sum(question.points for question in self.questions)

    def to_json(self) -> str:
        """Return the text of the file."""
        return json.dumps({"format": FORMAT, **asdict(self)}, indent=1) + "\n"


def read_manifest(folder: Path) -> Manifest:
    """Read the manifest of a folder that ``lifeboot assign`` wrote."""
    path = folder / MANIFEST
    if not path.is_file():
        raise DataError(f"{folder} was not made by 'lifeboot assign': it has no {MANIFEST}.")
    try:
        record = json.loads(path.read_bytes())
        if record["format"] <= FORMAT:
            return Manifest(
                record["part"],
                record["seed"],
                record["parameters"],
                [Marking(**question) for question in record["questions"]],
                [Handout(**handout) for handout in record["handouts"]],
                Gradebook(**record["gradebook"]) if record.get("gradebook") else None,
            )
    except (ValueError, KeyError, TypeError):
        raise DataError(f"{path} is damaged. Restore it, or assign again with its seed.") from None
    raise DataError(f"{path} comes from a later release of lifeboot. Upgrade to open it.")
