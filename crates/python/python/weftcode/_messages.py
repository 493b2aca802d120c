"""The forms of messages, which depend on the family and on the rows' dimensions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ._settings import is_many
from ._symbols import NATURALS, Alphabet

if TYPE_CHECKING:
    from ._symbols import Array


def match_shape(array: Array, name: str, rows: int, rest: tuple[int, ...], is_batch: bool) -> bool:
    """Checks for the shape (rows, *rest), after a count in a batch.

    Returns whether the axis of the rows is left out, as it may be if there is only one.
    """
    own = array.shape[1:] if is_batch else array.shape
    if own == (rows, *rest):
        return False
    if rows == 1 and own == rest and array.ndim >= is_batch:
        return True
    axes = ["count"] * is_batch + [str(size) for size in (rest if rows == 1 else (rows, *rest))]
    wanted = f"({', '.join(axes)}{',' * (len(axes) == 1)})"
    hint = ""
    if not is_batch and array.ndim > len(rest) and array.shape[array.ndim - len(rest) :] == rest:
        hint = (
            f"; the code has rows={rows}, which make one interleaved word. "
            "Independent words go to encode_batch and decode_batch"
        )
    raise ValueError(f"{name} has the shape {array.shape}, but must have {wanted}{hint}")


def with_empty_shape(array: Array, rows: int, rest: tuple[int, ...]) -> Array:
    """An empty list is a batch of no words, whatever their shape."""
    if array.shape != (0,):
        return array
    return array.reshape((0, *rest) if rows == 1 else (0, rows, *rest))


class Uniform:
    """Messages that make one array: the same number of symbols in each row, or one integer."""

    def __init__(self, alphabet: Alphabet, rows: int, per_row: tuple[int, ...]) -> None:
        self._alphabet, self._rows, self._per_row = alphabet, rows, per_row

    def read(self, messages: Any, is_batch: bool) -> tuple[list[Array], bool]:
        """An array for each row, with an entry for each word; and whether the one row was bare."""
        array = self._alphabet.read(messages, "messages")
        if is_batch:
            array = with_empty_shape(array, self._rows, self._per_row)
        is_bare = match_shape(array, "messages", self._rows, self._per_row, is_batch)
        words = self._alphabet.check(array, "messages").reshape(-1, self._rows, *self._per_row)
        return [words[:, row] for row in range(self._rows)], is_bare

    def from_words(self, words: Array) -> Array:
        """The messages with which the rows of (count, rows, n) start."""
        return words[..., : self._per_row[0]]

    def from_each(self, found: Sequence[Any]) -> Array:
        """Joins the messages of each word, with zeros for None."""
        messages = np.zeros((len(found), self._rows, *self._per_row), self._alphabet.dtype)
        for index, message in enumerate(found):
            if message is not None:
                messages[index] = message
        return messages


class Ragged:
    """Messages whose rows differ in length: a list of arrays, or in a batch an array of them."""

    def __init__(self, alphabet: Alphabet, dimensions: Sequence[int]) -> None:
        self._alphabet, self._dimensions = alphabet, list(dimensions)

    def read(self, messages: Any, is_batch: bool) -> tuple[list[Array], bool]:
        """As for `Uniform`."""
        if not is_many(messages):
            raise TypeError(f"messages must be a list, not {type(messages).__name__}")
        words = [
            self._read_word(word, f"messages[{index}]" if is_batch else "messages")
            for index, word in enumerate(messages if is_batch else [messages])
        ]
        return [
            np.array([word[row] for word in words], self._alphabet.dtype).reshape(len(words), k)
            for row, k in enumerate(self._dimensions)
        ], False

    def _read_word(self, word: Any, name: str) -> list[Array]:
        given = enumerate(word if is_many(word) else [word])
        rows = [self._alphabet.convert(row, f"{name}[{index}]") for index, row in given]
        if [row.shape for row in rows] != [(k,) for k in self._dimensions]:
            found = [row.shape[0] if row.ndim == 1 else row.shape for row in rows]
            raise ValueError(
                f"{name} must be {len(self._dimensions)} rows with {self._dimensions} symbols, "
                f"but has {found if any(found) else f'{len(found)} numbers'}"
            )
        return rows

    def from_words(self, words: Array) -> Array:
        return self.from_each(
            [[row[:k] for row, k in zip(word, self._dimensions, strict=True)] for word in words]
        )

    def from_each(self, found: Sequence[Any]) -> Array:
        messages = np.empty((len(found), len(self._dimensions)), object)
        for index, rows in enumerate(found):
            for row, k in enumerate(self._dimensions):
                is_lost = rows is None
                messages[index, row] = np.zeros(k, self._alphabet.dtype) if is_lost else rows[row]
        return messages


def form_of(alphabet: Alphabet | None, dimensions: Sequence[int]) -> Uniform | Ragged:
    """The form of messages over an alphabet, or without one of integers."""
    if alphabet is None:
        return Uniform(NATURALS, len(dimensions), ())
    if len(set(dimensions)) == 1:
        return Uniform(alphabet, len(dimensions), (dimensions[0],))
    return Ragged(alphabet, dimensions)
