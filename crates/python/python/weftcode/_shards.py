"""Erasure-coded shard sets, in memory and as files."""

from __future__ import annotations

import contextlib
import os
import shutil
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import warn
from ._files import Output, is_path, reading
from ._findings import Findings, read_findings, require_repairable
from ._settings import MOST_U32, Configured, flag, is_many, maybe_whole, text, whole
from ._symbols import as_bytes

if TYPE_CHECKING:
    from ._files import File, PathName
    from ._symbols import Symbols

_SHA256_BYTES = 32


class Shards(Configured):
    """A layout of data and parity shards. It finds corrupted shards without checksums.

    >>> shards = Shards(layout="backblaze", data=4, parity=3)
    >>> pieces = shards.encode(b"two of seven shards go bad, and nobody says which")
    >>> pieces[1], pieces[5] = b"overwritten!!", None
    >>> shards.verify(pieces)
    <Findings: damaged=[1], missing=[5]; the answer is unique>
    >>> shards.join(pieces, length=49)
    b'two of seven shards go bad, and nobody says which'

    With R parity shards, up to R - 1 bad ones are found, or R if `bad` or `checksums` names them.
    If two explanations of the damage fit, `ShardsError` lists both and nothing is changed. An
    answer that deserves doubt comes with a `DataWarning`.

    Args:
        layout: "backblaze" (also klauspost and reed-solomon-erasure), "cauchy" (ISA-L) or "zfec".
        data: The number of data shards. Leave it and `parity` out only to read the share files of
            the `zfec` command, which store them.
        parity: The number of parity shards.
        first_index: The number in the name of the first shard's file.
        portable: Use no vector instructions. The results are the same.
    """

    def __init__(
        self,
        *,
        layout: str,
        data: int | None = None,
        parity: int | None = None,
        first_index: int = 0,
        portable: bool = False,
    ) -> None:
        if (data is None) != (parity is None) or (data is None and layout != "zfec"):
            raise ValueError("give `data` and `parity`; only zfec's share files store them")
        self._configure(
            layout=text("layout", layout),
            data=maybe_whole("data", data),
            parity=maybe_whole("parity", parity),
            first_index=whole("first_index", first_index, most=MOST_U32) or None,
            portable=flag("portable", portable),
        )

    def _build(self) -> None:
        settings = self._settings
        layout, is_portable = settings["layout"], "portable" in settings
        shape = (settings["data"], settings["parity"]) if "data" in settings else None
        self._options = (layout, shape, settings.get("first_index", 0), is_portable)
        self._code = None if shape is None else _native.ShardCode(layout, *shape, is_portable)

    def _code_with(self, bad: Iterable[int] = (), checksums: Any = None) -> _native.ShardCode:
        if self._code is None:
            raise ValueError("shards in memory need `data` and `parity`")
        return self._code.with_hints(_numbers(bad), _digests(checksums))

    def encode(self, data: Symbols) -> list[bytes]:
        """Cuts data into contiguous shards, pads the end with zeros, and adds the parity shards."""
        return self._code_with().split(as_bytes(data, "data"))

    def verify(
        self,
        shards: Iterable[Symbols | None],
        *,
        bad: Iterable[int] = (),
        checksums: Mapping[int, str | bytes] | Iterable[str | bytes | None] | None = None,
    ) -> Findings:
        """Finds the damage in a set. Damage beyond repair is a finding, and raises nothing.

        Args:
            shards: All shards in their order, with None for a missing one.
            bad: These shards are erased, whatever they hold.
            checksums: The SHA-256 of the shards' right contents, as bytes or hex digits: a list in
                their order, or a dict by their numbers.
        """
        return read_findings(self._code_with(bad, checksums).verify(_contents(shards)))

    def repair(
        self,
        shards: Iterable[Symbols | None],
        *,
        bad: Iterable[int] = (),
        checksums: Mapping[int, str | bytes] | Iterable[str | bytes | None] | None = None,
    ) -> list[bytes]:
        """The whole good set, as a new list. The arguments are those of `verify`.

        Raises:
            ShardsError: No answer fits, or several do.
        """
        repaired, found = self._code_with(bad, checksums).repair(_contents(shards))
        require_repairable(read_findings(found))
        return repaired

    def join(
        self,
        shards: Iterable[Symbols | None],
        *,
        length: int | None = None,
        bad: Iterable[int] = (),
        checksums: Mapping[int, str | bytes] | Iterable[str | bytes | None] | None = None,
    ) -> bytes:
        """The corrected original. It ends with the padding, unless its `length` is given.

        The other arguments and the error are those of `repair`.
        """
        code = self._code_with(bad, checksums)
        data, found = code.join(_contents(shards), maybe_whole("length", length))
        require_repairable(read_findings(found))
        return data

    def encode_file(self, source: File, folder: PathName, *, name: str | None = None) -> list[Path]:
        """Writes a path or a binary file as new files in `folder`, and returns their paths.

        They are called NAME.0, NAME.1 and so on, or in the zfec layout as its command calls them.
        The default name is the source's, or "shard". No existing file is replaced.
        """
        if name is None:
            name = Path(source).name if isinstance(source, str | os.PathLike) else "shard"
        with contextlib.ExitStack() as files:
            file = files.enter_context(reading(source))
            # The length must be known before the first shard can be cut.
            if not (hasattr(file, "seekable") and file.seekable() and file.tell() == 0):
                import tempfile

                spool = files.enter_context(tempfile.TemporaryFile())
                shutil.copyfileobj(file, spool)
                file = spool
            return _native.ShardFiles.create(self._options, file, folder, text("name", name)).paths

    def _open(
        self, paths: Iterable[PathName], bad: Iterable[int], checksums: PathName | None
    ) -> _native.ShardFiles:
        if is_path(paths):
            raise TypeError(
                "`paths` must list the shards' files, as `sorted(folder.iterdir())` does"
            )
        files = _native.ShardFiles(self._options, list(paths), _numbers(bad), checksums)
        for path in files.ignored:
            warn(f"{path} is not part of the set, and is left alone")
        return files

    def verify_files(
        self,
        paths: Iterable[PathName],
        *,
        bad: Iterable[int] = (),
        checksums: PathName | None = None,
    ) -> Findings:
        """`verify` on files, in constant memory.

        Args:
            paths: A shard's number comes from its zfec header, else from the end of its name, else
                from this order. Files that are not listed or do not exist are missing shards.
            bad: These shards are erased, whatever they hold. They count from 0.
            checksums: A list as `sha256sum` writes it.
        """
        files = self._open(paths, bad, checksums)
        return read_findings(files.verify(), files.paths, files.ignored)

    def repair_files(
        self,
        paths: Iterable[PathName],
        *,
        output: PathName | None = None,
        discard: bool = False,
        bad: Iterable[int] = (),
        checksums: PathName | None = None,
    ) -> Findings:
        """Rewrites the damaged and missing files, and returns what was wrong.

        After Ctrl-C, a kill or a full disk, each file is its old or its repaired self. The other
        arguments are those of `verify_files`.

        Args:
            output: Write the whole good set into this folder, and leave the files as they are.
            discard: Do not keep the replaced files in `.weftcode-replaced`.

        Raises:
            ShardsError: No answer fits, or several do.
        """
        files = self._open(paths, bad, checksums)
        doubts = _doubts_about_places(files) if output is None else []
        kept, found = files.repair(output, flag("discard", discard))
        findings = require_repairable(read_findings(found, files.paths, files.ignored, kept))
        for doubt in doubts:
            warn(doubt)
        return findings

    def join_files(
        self,
        paths: Iterable[PathName],
        target: File,
        *,
        length: int | None = None,
        bad: Iterable[int] = (),
        checksums: PathName | None = None,
    ) -> Findings:
        """Writes the corrected original to a path or a binary file, and returns what was wrong.

        It ends with the padding, unless `length` or zfec's header says how long it is. An existing
        file is replaced only by a whole result. The rest is as for `repair_files`.
        """
        files = self._open(paths, bad, checksums)
        with Output(target, [*files.paths, checksums]) as output:
            found = files.join(output.file, maybe_whole("length", length))
            return require_repairable(read_findings(found, files.paths, files.ignored))


def _doubts_about_places(files: _native.ShardFiles) -> list[str]:
    """Warnings about where a repair puts the missing shards, to be given once it has."""
    doubts = []
    for shard, path in enumerate(files.paths):
        if shard in files.guessed:
            reason = "the paths of the others follow no pattern; move it if it belongs elsewhere"
        elif not path.parent.exists():
            reason = "its folder had to be created; check that its disk is mounted"
        else:
            continue
        doubts.append(f"shard {shard} was rebuilt as {path}, but {reason}")
    return doubts


def _contents(shards: Any) -> list[bytes | None]:
    if not is_many(shards) or isinstance(shards, bytes | bytearray | Mapping):
        raise TypeError(f"`shards` must be a list of all shards, not {type(shards).__name__}")
    contents = []
    for index, shard in enumerate(shards):
        if is_path(shard):
            raise TypeError(
                f"shards[{index}] must be bytes; the methods that end in _files take paths"
            )
        contents.append(None if shard is None else as_bytes(shard, f"shards[{index}]"))
    return contents


def _numbers(bad: Any) -> list[int]:
    return [whole("bad", shard) for shard in (bad if is_many(bad) else [bad])]


def _digests(checksums: Any) -> list[tuple[int, bytes]]:
    if checksums is None:
        return []
    if not is_many(checksums):
        raise TypeError("`checksums` must be a list or a dict; only a set of files takes a path")
    digests = []
    for shard, given in (
        checksums.items() if isinstance(checksums, Mapping) else enumerate(checksums)
    ):
        if given is None:
            continue
        digest = given
        if isinstance(given, str):
            with contextlib.suppress(ValueError):
                digest = bytes.fromhex(given)
        if not isinstance(digest, bytes) or len(digest) != _SHA256_BYTES:
            raise ValueError(f"checksums[{shard}] is no SHA-256: give 32 bytes or 64 hex digits")
        digests.append((whole("checksums", shard), digest))
    return digests
