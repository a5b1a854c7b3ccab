"""Keep the imports of released chapters working, since readers have saved those notebooks."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

#: For each module that is gone, its names and the full paths at which they now stand.
MOVED: dict[str, dict[str, str]] = {
    "lifeboot.analysis.checks": {"parse_known": "lifeboot.analysis.validation.parse_known"},
    "lifeboot.analysis.choice": {"Choice": "lifeboot.analysis.Choice"},
    "lifeboot.analysis.formats": {
        "family_sentence": "lifeboot.report.findings.family_sentence",
        "goodness_sentence": "lifeboot.report.sections.goodness_sentence",
    },
    "lifeboot.analysis.life_stress": {"LifeStress": "lifeboot.analysis.accelerated.LifeStress"},
    "lifeboot.analysis.relations": {"Relation": "lifeboot.analysis.accelerated.Relation"},
    "lifeboot.analysis.stress_tests": {
        name: f"lifeboot.analysis.accelerated.{name}"
        for name in ("common_shape_test", "relation_test")
    },
    "lifeboot.data.options": {
        "OPTIONS": "lifeboot.reader.options.FIRST_OPTIONS",
        "from_parameters": "lifeboot.reader.options.from_parameters",
    },
    "lifeboot.data.text": {"counted": "lifeboot.text.counted"},
    "lifeboot.display.report": {
        name: f"lifeboot.report.notebook._{name}"
        for name in ("summary", "account", "stress", "families", "goodness", "estimates", "checks")
    }
    | {"as_parameters": "lifeboot.report.notebook._as_parameters"},
}


class _Importer:
    """Finds and loads the modules of `MOVED`."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        for name, path in MOVED[module.__name__].items():
            home, _, attribute = path.rpartition(".")
            setattr(module, name, getattr(import_module(home), attribute))


def install() -> None:
    """Let Python import the modules of `MOVED`."""
    sys.meta_path.append(_Importer())
