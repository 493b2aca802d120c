"""Progress bars for terminals and notebooks."""

from __future__ import annotations

import shutil
import sys
import threading
import time
from typing import Any, NamedTuple

_REDRAW_SECONDS = 0.2

# Unless it was asked for, a bar appears only when a run has taken this long.
_QUIET_SECONDS = 0.5

_BAR_WIDTH = 20
_LONGEST_ESTIMATE = 10**9


class Progress(NamedTuple):
    """How far a simulation has come.

    Attributes:
        point: The decoder and the noise of the point that is running, in words.
        trials: That point's trials so far.
        lost: Its failures and miscorrections so far.
        done: The share of the whole simulation that is done, from 0 to 1.
        seconds_left: An estimate of the time that the rest will take.
    """

    point: str
    trials: int
    lost: int
    done: float
    seconds_left: float | None

    def __str__(self) -> str:
        text = f"{self.done:4.0%} {self.point}: {self.lost} lost of {self.trials}"
        if self.seconds_left is None:
            return text
        minutes, seconds = divmod(round(min(self.seconds_left, _LONGEST_ESTIMATE)), 60)
        return f"{text}, {minutes // 60}:{minutes % 60:02}:{seconds:02} left"


class Bar:
    """A line on standard error, which is cleared at the end."""

    def __init__(self, delay: float) -> None:
        self._due = time.monotonic() + delay
        self._width = 0

    def __call__(self, progress: Progress) -> None:
        if time.monotonic() >= self._due:
            self._draw(progress)
            self._due = time.monotonic() + _REDRAW_SECONDS

    def _draw(self, progress: Progress) -> None:
        filled = "#" * int(progress.done * _BAR_WIDTH)
        line = f"[{filled:<{_BAR_WIDTH}}] {progress}"[: shutil.get_terminal_size().columns - 1]
        print(f"\r{line:<{self._width}}", end="", file=sys.stderr, flush=True)
        self._width = len(line)

    def close(self) -> None:
        if self._width:
            print(f"\r{'':<{self._width}}\r", end="", file=sys.stderr, flush=True)


class _NotebookBar(Bar):
    """An output of the cell that is updated in place. It needs no widgets."""

    _handle: Any = None

    def _draw(self, progress: Progress) -> None:
        html = f'<progress value="{progress.done:.3f}" max="1"></progress> {progress}'
        bundle = {"text/html": html, "text/plain": str(progress)}
        if self._handle is None:
            from IPython.display import display

            self._handle = display(bundle, raw=True, display_id=True)
        else:
            self._handle.update(bundle, raw=True)

    def close(self) -> None:
        if self._handle is not None:
            self._handle.update({"text/html": "", "text/plain": ""}, raw=True)


def _is_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and getattr(ipython.get_ipython(), "kernel", None) is not None


def open_bar(is_asked_for: bool) -> Bar | None:
    """A bar, if it is asked for or someone is watching. The workers of a pool draw none."""
    delay = 0 if is_asked_for else _QUIET_SECONDS
    if not is_asked_for and not _is_main():
        return None
    if _is_notebook():
        return _NotebookBar(delay)
    is_terminal = sys.stderr is not None and sys.stderr.isatty()
    return Bar(delay) if is_asked_for or is_terminal else None


def _is_main() -> bool:
    processes = sys.modules.get("multiprocessing")
    is_child = processes is not None and processes.parent_process() is not None
    return threading.current_thread() is threading.main_thread() and not is_child
