"""Streams of CCSDS, G.709, DVB and libfec frames."""

from __future__ import annotations

import contextlib
import io
import json
import mmap
import os
from collections.abc import Iterable, Iterator
from typing import IO, TYPE_CHECKING, Any

import numpy as np

from . import _native
from ._errors import DecodeError, warn
from ._files import Output, is_path, is_same, reading
from ._frame_reports import (
    UNDETERMINED,
    DecodedFrames,
    Frame,
    FrameTotals,
    announce,
    log_lines,
    read_totals,
    split_frames,
)
from ._settings import MOST_U32, Configured, flag, maybe_text, maybe_whole, text, whole
from ._symbols import BYTES, as_bytes

if TYPE_CHECKING:
    from ._files import File
    from ._symbols import Symbols

# Ctrl-C is heard between two pieces of this many bytes.
_PIECE = 4 << 20


class Frames(Configured):
    """A format of Reed-Solomon frames, as receivers and other programs write them.

    >>> frames = Frames(standard="ccsds", depth=2, marker=True)
    >>> payload = bytes(i * i % 251 for i in range(frames.payload_length))
    >>> stream = bytearray(frames.encode(payload))
    >>> stream[100:140] = bytes(40)  # 20 columns: each codeword alone corrects 16
    >>> frames.decode(stream).data == payload
    True

    Args:
        standard: "ccsds", "ccsds-e8", "g709" or "dvb".
        gfpoly: In place of `standard`, with `fcr`, `prim` and `nroots`: a code as libfec names it.
        depth: The codewords in a block. The default is 1, and 16 for "g709".
        basis: "dual", the default for CCSDS, or "conventional".
        shorten: The leading symbols of each full codeword that are not sent; 51 for "dvb".
        marker: Each block follows 1ACFFC1D. Frames are then found at any bit, in either polarity.
        sync: Each block follows this marker of 1 to 8 bytes, given as bytes or hex digits.
        randomized: Each block is XORed with the short CCSDS sequence.
        randomizer: The same with the sequence "short" or "long".
        nrzm: The stream is differentially coded.
        short_last: The last block is shortened to fit, as reedsolo does.
        dispersed: DVB's energy dispersal.
        interleaved: DVB's convolutional interleaver.
        input: How the receiver wrote the stream: "bytes", "bits" with one in each byte, soft bits
            as "int8" or "float32" where positive is 1, or "hex" with a frame on each line.
        skip: This many uncoded bytes stand before each block, after any marker.
        decoder: "auto", "rows" or "joint".
        radius: Frames with more bad columns are refused.
        portable: Use no vector instructions. The results are the same.
    """

    def __init__(
        self,
        *,
        standard: str | None = None,
        gfpoly: int | None = None,
        fcr: int | None = None,
        prim: int | None = None,
        nroots: int | None = None,
        depth: int | None = None,
        basis: str | None = None,
        shorten: int | None = None,
        marker: bool = False,
        sync: str | bytes | None = None,
        randomized: bool = False,
        randomizer: str | None = None,
        nrzm: bool = False,
        short_last: bool = False,
        dispersed: bool = False,
        interleaved: bool = False,
        input: str = "bytes",
        skip: int = 0,
        decoder: str = "auto",
        radius: int | None = None,
        portable: bool = False,
    ) -> None:
        self._configure(
            standard=maybe_text("standard", standard),
            gfpoly=maybe_whole("gfpoly", gfpoly, most=MOST_U32),
            fcr=maybe_whole("fcr", fcr, most=MOST_U32),
            prim=maybe_whole("prim", prim, most=MOST_U32),
            nroots=maybe_whole("nroots", nroots),
            depth=maybe_whole("depth", depth),
            basis=maybe_text("basis", basis),
            shorten=maybe_whole("shorten", shorten),
            marker=flag("marker", marker),
            sync=sync.hex().upper() if isinstance(sync, bytes) else maybe_text("sync", sync),
            randomized=flag("randomized", randomized),
            randomizer=maybe_text("randomizer", randomizer),
            nrzm=flag("nrzm", nrzm),
            short_last=flag("short_last", short_last),
            dispersed=flag("dispersed", dispersed),
            interleaved=flag("interleaved", interleaved),
            input=None if text("input", input) == "bytes" else input,
            skip=whole("skip", skip) or None,
            decoder=None if text("decoder", decoder) == "auto" else decoder,
            radius=maybe_whole("radius", radius),
            portable=flag("portable", portable),
        )

    def _build(self) -> None:
        self._codec = _native.FrameCodec(json.dumps(self._settings))

    @classmethod
    def detect(cls, source: Symbols | File) -> Frames:
        """The format of an unknown stream, given as bytes, an array of bits, a path or a file.

        A `DataWarning` names each setting that the stream does not show.

        Raises:
            DecodeError: No common format fits.
        """
        if not is_path(source) and not hasattr(source, "read"):
            kind = getattr(getattr(source, "dtype", None), "char", None)
            form = {"b": "int8", "e": "float32", "f": "float32", "d": "float32"}.get(kind or "")
            source = io.BytesIO(_packed(source, form))
        with reading(source) as file:
            stored = _native.detect_frames(file)
        if stored is None:
            question = "is the stream demodulated and past its Viterbi decoder?"
            raise DecodeError(f"no common format fits more than fill; {question}", "format")
        found = json.loads(stored)
        for setting in found["undetermined"]:
            warn(UNDETERMINED[setting])
        return cls(**found["settings"])

    @property
    def payload_length(self) -> int:
        """The bytes of data in a frame."""
        return self._codec.payload_length

    @property
    def frame_length(self) -> int:
        """The bytes of a frame, with its marker."""
        return self._codec.frame_length

    def encode(self, data: Symbols, *, pad: bool = False) -> bytes:
        """Turns payloads into frames, as packed bytes. `pad` fills the last payload with zeros."""
        payloads, stream = as_bytes(data, "data"), io.BytesIO()
        self._codec.encode(io.BytesIO(payloads), stream, flag("pad", pad), len(payloads))
        return stream.getvalue()

    def encode_file(self, source: File, target: File, *, pad: bool = False) -> int:
        """`encode` between paths or binary files, in constant memory. Returns the frames' number.

        An existing file is replaced only once all is written.
        """
        with reading(source) as file, Output(target, [file]) as output:
            return self._codec.encode(file, output.file, flag("pad", pad), None)

    def decode(self, data: Symbols, *, keep_failed: bool = False) -> DecodedFrames:
        """Finds and corrects the frames in bytes, or in an array of bits or soft bits.

        A frame that fails is left out, or with `keep_failed` kept uncorrected. That raises nothing,
        but clears the result's `ok` and issues a `DataWarning`, as does a setting that seems wrong.
        """
        stream = _Stream(self._codec, keep_failed)
        batches = list(stream.decode([_packed(data, self._settings.get("input"))]))
        decoded = DecodedFrames(
            **stream.totals,
            data=b"".join(payloads for payloads, _ in batches),
            _records=[record for _, records in batches for record in records],
        )
        announce(decoded)
        return decoded

    def decode_file(
        self, source: File, target: File, *, keep_failed: bool = False, log: File | None = None
    ) -> FrameTotals:
        """`decode` between paths or binary files, in constant memory.

        An existing file is replaced only at the end, and not if nothing could be decoded. `log`
        gets the JSON lines of the command's `--log`.
        """
        if log is not None and is_same(log, target):
            raise ValueError("`log` is the target of the payloads; it needs a file of its own")
        stream = _Stream(self._codec, keep_failed)
        with contextlib.ExitStack() as files:
            file = files.enter_context(reading(source))
            output = files.enter_context(Output(target, [file]))
            lines = None if log is None else files.enter_context(Output(log, [file], "log"))
            is_empty = True
            for payloads, records in stream.decode(_pieces(file)):
                _write_all(output.file, payloads)
                is_empty = is_empty and not payloads
                if lines is not None:
                    _write_all(lines.file, log_lines(records))
            totals = FrameTotals(**stream.totals)
            if is_empty and not totals.ok:
                output.discard()
        announce(totals)
        return totals

    def decode_stream(
        self, source: Iterable[Symbols] | File, *, keep_failed: bool = False
    ) -> Iterator[Frame]:
        """Yields each frame of a live stream, failed ones included, as soon as it is settled.

        The source is a binary file or a path, or it yields pieces of the stream of any lengths. The
        warnings of `decode` are issued at its end.
        """
        if isinstance(source, bytes | bytearray | memoryview):
            source = [source]
        stream = _Stream(self._codec, keep_failed)
        with contextlib.ExitStack() as files:
            given: Any = source
            if is_path(source) or hasattr(source, "read"):
                pieces = _pieces(files.enter_context(reading(source)))
            else:
                pieces = (_packed(piece, self._settings.get("input")) for piece in given)
            for payloads, records in stream.decode(pieces):
                yield from split_frames(payloads, records)
        announce(FrameTotals(**stream.totals))


class _Stream:
    """One pass of a decoder. It has the fields of `FrameTotals` once it has ended."""

    totals: dict[str, Any]

    def __init__(self, codec: _native.FrameCodec, keep_failed: bool) -> None:
        self._keep_failed = flag("keep_failed", keep_failed)
        self._decoder = codec.stream_decoder(self._keep_failed)

    def decode(self, pieces: Iterable[bytes]) -> Iterator[_native._FrameBatch]:
        for piece in pieces:
            for start in range(0, len(piece), _PIECE):
                yield self._decoder.push(piece[start : start + _PIECE])
        last, totals = self._decoder.finish()
        self.totals = read_totals(totals, self._keep_failed)
        yield last


def _pieces(file: IO[bytes]) -> Iterator[bytes]:
    # On a pipe, a buffered `read` would wait for the whole piece.
    read = getattr(file, "read1", file.read)
    while piece := read(_PIECE):
        yield piece


def _write_all(file: IO[bytes], data: bytes) -> None:
    """An unbuffered file may take only a part, and a hand-written one may return nothing."""
    while data:
        written: int | None = file.write(data)
        data = b"" if written is None else data[written:]


def _packed(data: Any, form: str | None) -> bytes:
    """The bytes that a receiver would have written for these values."""
    if isinstance(data, str) and form == "hex":
        return data.encode()
    if isinstance(data, str | os.PathLike):
        raise TypeError("`data` must be bytes; decode_file takes a path")
    if form not in ("int8", "float32") or isinstance(data, bytes | bytearray | mmap.mmap):
        return as_bytes(data, "data")
    array = BYTES.read(data, "data")
    own_type = np.dtype("i1" if form == "int8" else "<f4")
    if array.dtype in (np.uint8, own_type):
        return array.tobytes()
    # Only the signs of soft bits count, and no conversion can overflow with those.
    return np.where(array > 0, 1, np.where(array < 0, -1, 0)).astype(own_type).tobytes()
