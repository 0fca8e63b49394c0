"""Icons, examples and the manual, read through importlib.resources."""

from __future__ import annotations

from importlib import resources
from pathlib import Path
from typing import NamedTuple


class Example(NamedTuple):
    name: str
    title: str
    summary: str


EXAMPLES = (
    Example("naval-sensor", "Naval sensor system", "210 components on twelve ships"),
    Example("radar", "Two-component radar", "Follow each iteration by hand"),
    Example("regional-trains", "Regional trains", "Three types, overhauls and testers"),
    Example("airports", "Airport spares pool", "A pooling study of 30 items"),
    Example("city-trams", "City trams", "Five years of removals to fit"),
    Example("wind-farms", "Wind farms", "A decision for each failure mode"),
)

_FOLDER = Path(str(resources.files(__name__)))


def example_path(name: str) -> Path:
    return _FOLDER / "examples" / f"{name}.lorasp"


def example_history(title: str | None) -> Path | None:
    """The file of removals that comes with the example of this title, if any."""
    paths = (example_path(example.name).with_suffix(".csv") for example in EXAMPLES if example.title == title)
    return next(filter(Path.exists, paths), None)


def icon_path() -> Path:
    return _FOLDER / "icons" / "lorasp.svg"


def symbols_path() -> Path:
    return _FOLDER / "icons" / "symbols.svg"


def manual_folder() -> Path:
    """Return the manual's folder. A wheel carries a copy of docs/, and a checkout has the original."""
    packed = _FOLDER / "manual"
    return packed if packed.is_dir() else _FOLDER.parents[1] / "docs"
