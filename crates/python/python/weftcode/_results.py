"""The results of simulations. Their files are those of the command."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from . import _native
from ._files import is_path, reading, write_text
from ._settings import flag

if TYPE_CHECKING:
    from ._files import File

_MOST_FILE_BYTES = 256 << 20


class Plot:
    """A drawing of failure rates. A notebook shows it as the value of a cell.

    Attributes:
        svg: The image, as text.
    """

    def __init__(self, svg: str) -> None:
        self.svg = svg

    def save(self, path: File) -> None:
        """Writes the SVG image."""
        if isinstance(path, str | os.PathLike):
            suffix = os.path.splitext(path)[1].lower()
            if suffix in (".eps", ".jpeg", ".jpg", ".pdf", ".png"):
                raise ValueError(f"a plot is an SVG image, so its file cannot end in {suffix}")
        write_text(path, self.svg)

    def _repr_svg_(self) -> str:
        return self.svg

    def __repr__(self) -> str:
        return f"<Plot: an SVG image of {len(self.svg)} characters>"


class Results:
    """The counts of a simulation, or of one part of it. `print` shows them as a table.

    They come from `simulate`, `merge` and `load`.
    """

    def __init__(self, results: _native.Results) -> None:
        self._results = results

    @property
    def points(self) -> list[dict[str, Any]]:
        """A dict for each decoder and level of noise, as in the JSON; `pandas.DataFrame` takes it.

        "failures" counts the words that were given up, and "miscorrections" the wrong answers.
        "rate" is their share of the "trials", and "interval" its exact 95% interval.
        """
        return list(self.to_dict()["points"])

    @property
    def complete(self) -> bool:
        """Whether every point has reached its limit on trials or on failures."""
        return bool(self.to_dict()["complete"])

    def to_dict(self) -> dict[str, Any]:
        """All that is stored: the code, the decoders, the channel, the seed and the points."""
        return dict(json.loads(self.to_json()))

    def to_json(self) -> str:
        """The stored form, on one line."""
        return self._results.to_json()

    def to_csv(self) -> str:
        """Comma-separated values, with a line for each point under one header."""
        return self._results.to_csv()

    def save(self, path: File) -> None:
        """Writes the JSON in one step. `load` and the command's `merge` and `plot` read it."""
        write_text(path, self.to_json() + "\n")

    def plot(self, path: File | None = None) -> Plot:
        """Draws the rates on a logarithmic scale, and writes the SVG image if given a path."""
        return plot([self], path)

    def __eq__(self, other: object) -> bool:
        return self.to_json() == other.to_json() if isinstance(other, Results) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.to_json())

    def __getstate__(self) -> str:
        return self.to_json()

    def __setstate__(self, stored: str) -> None:
        self._results = _native.Results(stored)

    def __repr__(self) -> str:
        return self._results.to_table().rstrip("\n")


def load(path: File) -> Results:
    """Reads results that `Results.save` or the command wrote, in any release."""
    with reading(path, "path") as file:
        stored = file.read(_MOST_FILE_BYTES + 1)
    try:
        if len(stored) > _MOST_FILE_BYTES:
            raise ValueError(f"it is larger than {_MOST_FILE_BYTES >> 20} MiB")
        return Results(_native.Results(stored.decode(json.detect_encoding(stored))))
    except ValueError as error:
        raise ValueError(f"cannot read {path}: {error}") from None


def _named(name: str, given: Any) -> list[tuple[str, _native.Results]]:
    """Results or their files, each with the name that stands for it in errors."""
    named = []
    for index, item in enumerate(
        [given] if isinstance(given, Results) or is_path(given) else given
    ):
        if isinstance(item, Results):
            named.append((f"{name}[{index}]", item._results))
        elif is_path(item):
            named.append((os.fspath(item), load(item)._results))
        else:
            raise TypeError(f"{name}[{index}] must be Results or a path, not {type(item).__name__}")
    return named


def merge(
    parts: Iterable[Results | str | os.PathLike[str]], *, allow_missing: bool = False
) -> Results:
    """Adds up the parts of one simulation, given as results or files, in any order.

    Raises:
        ValueError: The parts are of different runs, one is repeated, or one is missing and
            `allow_missing` is not set.
    """
    is_allowed = flag("allow_missing", allow_missing)
    return Results(_native.Results.merge(_named("parts", parts), is_allowed))


def plot(runs: Iterable[Results | str | os.PathLike[str]], path: File | None = None) -> Plot:
    """Draws several simulations together, and writes the SVG image if given a path."""
    drawing = Plot(_native.Results.plot([results for _, results in _named("runs", runs)]))
    if path is not None:
        drawing.save(path)
    return drawing
