import json
from pathlib import Path

import pytest

import lifeboot as lb


@pytest.fixture(scope="session")
def survival_reference():
    """Values from R's survival package 3.5-3, recorded by reference.R."""
    return json.loads((Path(__file__).parent / "reference.json").read_text())


@pytest.fixture(scope="session")
def censored_sets():
    sets = {}
    for name in ("fans", "motors", "capacitor"):
        frame = lb.dataset(name)
        sets[name] = lb.Censored(frame.hours, frame.failed)
    minutes = lb.dataset("fluid").minutes
    sets["fluid"] = lb.Censored(minutes, minutes > 0)
    men = lb.dataset("channing").query("sex == 'male'")
    sets["channing_men"] = lb.Censored(men.exit, men.died)
    return sets
