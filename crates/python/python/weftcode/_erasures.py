"""The ways to say that symbols are lost."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from ._settings import is_many, whole
from ._symbols import Alphabet, is_masked

if TYPE_CHECKING:
    from typing import TypeAlias

    from ._symbols import Array, Symbols

    Erasures: TypeAlias = Symbols | Iterable[int] | None

_Entry = TypeVar("_Entry")


def read_with_gaps(alphabet: Alphabet, value: Any, name: str) -> tuple[Array, Array | None]:
    """The values, not yet checked, and where they are masked or None."""
    if is_masked(value):
        return alphabet.read(value.data, name), np.ma.getmaskarray(value)
    array = alphabet.read(value, name)
    if array.dtype.kind != "O":
        return array, None
    gaps = np.array([item is None for item in array.flat], bool).reshape(array.shape)
    return array, gaps if gaps.any() else None


def erase(array: Array, gaps: Array | None, erasures: Erasures) -> tuple[Array, Array | None]:
    """The values with 0 for what is lost, and a mask that broadcasts to them, if anything is."""
    mask = gaps
    if erasures is not None:
        named = _mask(erasures, array.shape)
        mask = named if gaps is None else named | gaps
    if mask is None or not mask.any():
        return array, None
    return np.where(mask, np.zeros((), array.dtype), array), mask


def _mask(erasures: Any, shape: tuple[int, ...]) -> Array:
    if not is_many(erasures):
        kind = type(erasures).__name__
        raise TypeError(f"`erasures` must be a boolean mask or a list of columns, not {kind}")
    items = np.asarray(erasures) if hasattr(erasures, "__array__") else list(erasures)
    try:
        given = np.asarray(items)
    except ValueError:
        raise ValueError("the rows of `erasures` have different lengths") from None
    if given.dtype.kind == "b":
        pairs = zip(reversed(given.shape), reversed(shape), strict=False)
        fits = given.ndim <= len(shape) and all(own in (1, other) for own, other in pairs)
        if not fits or given.shape[-1] != shape[-1]:
            raise ValueError(f"`erasures` has the shape {given.shape}, but the input has {shape}")
        return given
    if given.ndim > 1:
        raise TypeError(f"a mask of `erasures` must be boolean, not {given.dtype}")
    columns = [whole("erasures", column, most=shape[-1] - 1) for column in items]
    if len(columns) == shape[-1] and max(columns) <= 1:
        raise TypeError("`erasures` could be a mask or a list of columns; a mask must be boolean")
    mask = np.zeros(shape[-1], bool)
    mask[columns] = True
    return mask


def planned(decoder: str, masks: Array) -> Array:
    """The erased columns for which a decoder's parameters are chosen, for each (rows, n) mask."""
    if decoder == "list":
        return np.asarray(masks.sum(axis=2).max(axis=1))
    if decoder == "power":
        return np.asarray(masks.any(axis=1).sum(axis=1))
    return np.zeros(1, int)


def row_erasures(
    elements: Sequence[Any] | None, rows: int, alphabet: Alphabet
) -> list[tuple[int | None, int]]:
    """Known field elements of an error in the rank metric, each with its row or with None."""

    def element(value: Any) -> int:
        return int(alphabet.convert(value, "an element of `row_erasures`").item())

    return _by_row("row_erasures", elements, rows, 0, element)


def column_erasures(vectors: Sequence[Any] | None, rows: int) -> list[tuple[int | None, list[int]]]:
    """Known vectors over the subfield, each with its row or with None."""

    def vector(scalars: Any) -> list[int]:
        if not is_many(scalars):
            raise TypeError("`column_erasures` must hold vectors; erased columns are `erasures`")
        return [whole("column_erasures", scalar) for scalar in scalars]

    return _by_row("column_erasures", vectors, rows, 1, vector)


def _depth(value: Any) -> int:
    return 1 + max(map(_depth, value), default=0) if is_many(value) else 0


def _by_row(
    name: str, given: Sequence[Any] | None, rows: int, depth: int, read: Callable[[Any], _Entry]
) -> list[tuple[int | None, _Entry]]:
    """Takes a list of entries of this `depth` for all rows, or such a list for each row."""
    if given is None:
        return []
    if not is_many(given):
        raise TypeError(f"`{name}` must be a list, not {type(given).__name__}")
    items = list(given)
    if not any(_depth(item) > depth or (is_many(item) and len(item) == 0) for item in items):
        return [(None, read(entry)) for entry in items]
    if len(items) != rows or not all(map(is_many, items)):
        raise ValueError(f"`{name}` must be one list for all rows, or one for each of {rows}")
    return [(row, read(entry)) for row, entries in enumerate(items) for entry in entries]
