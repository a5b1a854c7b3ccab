"""The bundled data sets, and the reader of users' files."""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lifeboot.errors import unknown_name

if TYPE_CHECKING:
    import pandas as pd

    from lifeboot.reader.interpret import Reading, read

__all__ = ["Reading", "dataset", "dataset_path", "read"]

_FOLDER = Path(__file__).parent / "sets"


def dataset_path(name: str) -> Path:
    """Return the CSV file that holds the bundled data set `name`."""
    names = sorted(path.stem for path in _FOLDER.glob("*.csv"))
    if name not in names:
        raise unknown_name("data set", name, names)
    return _FOLDER / f"{name}.csv"


def dataset(name: str) -> "pd.DataFrame":
    """Return one of the real data sets that the book uses.

    Parameters
    ----------
    name : str
        The set's name. Its columns and its source are:

        - ``aircondit``, ``aircondit7``: hours (Proschan 1963)
        - ``athletes``: sex, sport, body_fat (Cook and Weisberg 1994)
        - ``ball_bearings``: revolutions, in millions (Lieblein and Zelen 1956)
        - ``capacitor``: temperature, voltage, hours, failed (Meeker and Escobar 1998)
        - ``channing``: sex, entry, exit, months, died (Hyde 1980)
        - ``cracks``: days, failures, survivors (Nelson 1982)
        - ``fans``: hours, failed (Nelson 1982)
        - ``fluid``: voltage, minutes (Nelson 1982)
        - ``law_schools``, ``law_schools_all``: lsat, gpa (Efron and Tibshirani 1993)
        - ``melanoma``: days, outcome (Andersen et al. 1993)
        - ``motors``: temperature, hours, failed (Meeker and Escobar 1998)
        - ``turbine``: hours (in hundreds), inspected, failed (Nelson 1982)
        - ``valve_seats``: engine, days, replaced (Meeker and Escobar 1998)

    Returns
    -------
    pandas.DataFrame
        A fresh copy, which you may change.

    Examples
    --------
    >>> import lifeboot as lb
    >>> fans = lb.dataset("fans")
    >>> lb.Censored(fans.hours, fans.failed)
    <Censored: 70 units, 12 failed>
    """
    import pandas as pd

    return pd.read_csv(dataset_path(name))


def __getattr__(name: str) -> Any:
    # A chapter that takes a bundled data set should not wait for the reader.
    if name not in __all__:
        raise AttributeError(f"module 'lifeboot.data' has no attribute {name!r}")
    return getattr(import_module("lifeboot.reader.interpret"), name)
