"""The exception for too much damage, and the warning for doubtful results."""

from __future__ import annotations

import inspect
import os
import warnings
from collections.abc import Callable
from typing import Any


class DecodeError(Exception):
    """The input is well formed, but damaged beyond repair.

    Malformed input raises `ValueError` or `TypeError` instead.

    Attributes:
        reason: "errors" or "erasures" if there are too many of those, "ambiguous" if several
            answers fit equally well, or "format" if no format of frames fits.
    """

    def __init__(self, message: str = "", reason: str = "errors") -> None:
        super().__init__(message)
        self.reason = reason
        # The full text may take other decoders to write, so it waits until it is read.
        self._explain: Callable[[], list[str]] | None = None

    def _complete(self) -> None:
        if self._explain is not None:
            self.args = ("; ".join(self._explain()),)
            self._explain = None

    def __str__(self) -> str:
        self._complete()
        return super().__str__()

    def __reduce__(self) -> tuple[Any, ...]:
        self._complete()
        return type(self), self.args, self.__dict__


class DataWarning(UserWarning):
    """Bytes were returned or written, but some are missing or deserve doubt."""


def warn(text: str) -> None:
    """Issues a `DataWarning` in the name of the first caller outside the package."""
    package = os.path.dirname(__file__)
    frame, level = inspect.currentframe(), 1
    while frame is not None and os.path.dirname(frame.f_code.co_filename) == package:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, DataWarning, stacklevel=level)
