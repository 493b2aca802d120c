"""Inputs, and outputs that leave an existing file alone until there is a result."""

from __future__ import annotations

import contextlib
import io
import os
import stat
from collections.abc import Iterable, Iterator
from types import TracebackType
from typing import IO, TYPE_CHECKING, Any

if TYPE_CHECKING:
    from typing import TypeAlias

    PathName: TypeAlias = str | os.PathLike[str]
    File: TypeAlias = PathName | IO[bytes] | io.BufferedIOBase

# They may lead to a regular file, which a rename would take from under its owner.
_STREAMS = ("/dev/stdout", "/dev/stderr", "/dev/fd/", "/proc/")


def is_path(file: Any) -> bool:
    return isinstance(file, str | os.PathLike)


def _check_binary(file: Any, method: str, name: str) -> None:
    if isinstance(file, io.TextIOBase) or not hasattr(file, method):
        kind = type(file).__name__
        raise TypeError(f"`{name}` must be a path or a file in binary mode, not {kind}")


@contextlib.contextmanager
def reading(source: Any, name: str = "source") -> Iterator[IO[bytes]]:
    """Opens a path. An open file is used as it is, and stays open."""
    if is_path(source):
        with open(source, "rb") as file:
            yield file
    else:
        _check_binary(source, "read", name)
        yield source


def _status(file: Any) -> os.stat_result | None:
    try:
        return os.stat(file) if is_path(file) else os.fstat(file.fileno())
    except (AttributeError, OSError):
        return None


def is_same(first: Any, second: Any) -> bool:
    """Whether two paths or open files are one regular file, or would become one."""
    ours, theirs = _status(first), _status(second)
    if ours is not None and theirs is not None:
        return stat.S_ISREG(ours.st_mode) and os.path.samestat(ours, theirs)
    if is_path(first) and is_path(second):
        return bool(os.path.realpath(first) == os.path.realpath(second))
    return first is second


class Output:
    """Writes a hidden file, which replaces the target if the `with` block ends without an error.

    A link stays a link, and the owner and permissions are kept. A pipe, a device or an open file is
    written directly.
    """

    def __init__(self, target: Any, inputs: Iterable[Any] = (), name: str = "target") -> None:
        if any(is_same(target, source) for source in inputs):
            raise ValueError(f"`{name}` is also an input; writing it would destroy the data")
        self._owns_file = is_path(target)
        self._hidden: str | None = None
        self._is_wanted = True
        self.file: IO[bytes]
        if not self._owns_file:
            _check_binary(target, "write", name)
            self.file = target
            return
        self._path = os.path.realpath(target)
        old = _status(target)
        is_stream = os.path.abspath(target).startswith(_STREAMS)
        if is_stream or (old is not None and not stat.S_ISREG(old.st_mode)):
            self.file = open(target, "wb")  # noqa: SIM115
        else:
            self.file = self._open_beside(old)

    def _open_beside(self, old: os.stat_result | None) -> IO[bytes]:
        if old is not None:
            # A rename would get round the file's write protection.
            os.close(os.open(self._path, os.O_WRONLY))
        hidden = os.path.join(os.path.dirname(self._path), f".weftcode-{os.urandom(6).hex()}")
        try:
            file = open(hidden, "xb")  # noqa: SIM115
        except OSError as error:
            raise OSError(error.errno, error.strerror, self._path) from None
        self._hidden = hidden
        if old is not None:
            # Only root may give a file away, and some file systems have no permissions.
            with contextlib.suppress(AttributeError, OSError):
                os.chown(hidden, old.st_uid, old.st_gid)
            with contextlib.suppress(OSError):
                os.chmod(hidden, stat.S_IMODE(old.st_mode))
        return file

    def discard(self) -> None:
        """Leaves the target as it was, if it is a regular file."""
        self._is_wanted = False

    def __enter__(self) -> Output:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        if not self._owns_file:
            return
        is_result = self._hidden is not None and self._is_wanted and error is None
        try:
            with self.file:
                if is_result:
                    self.file.flush()
                    os.fsync(self.file.fileno())
            if is_result and self._hidden is not None:
                os.replace(self._hidden, self._path)
                _sync_folder(os.path.dirname(self._path))
        finally:
            if self._hidden is not None:
                with contextlib.suppress(FileNotFoundError):
                    os.remove(self._hidden)


def _sync_folder(folder: str) -> None:
    # Not every system can sync a folder, and the file itself is safe by then.
    with contextlib.suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def write_text(target: File, content: str) -> None:
    """Creates or replaces a file in one step, so that a kill never leaves half of it."""
    with Output(target, name="path") as output:
        output.file.write(content.encode())
