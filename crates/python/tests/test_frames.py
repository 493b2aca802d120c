"""Frames, on bytes and on files."""

import io
import json
import pickle
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import reedsolo
from helpers import Command

import weftcode as wc

LINK = wc.Frames(standard="ccsds", depth=5, marker=True, randomized=True)
DECODE = "frames decode --standard ccsds --depth 5 --marker --randomized"
TEXT = b"".join(b"line %d\n" % line for line in range(2000))[: 4 * LINK.payload_length]


@pytest.fixture
def sample(repository: Path) -> Path:
    return repository / "docs/samples/pass.bits"


def test_the_readmes_frames_are_recovered_as_by_the_command(
    sample: Path, command: Command, tmp_path: Path
) -> None:
    printed = command(DECODE, sample, "--json", "--log", tmp_path / "theirs.jsonl")
    expected = json.loads(printed.stderr)
    found = LINK.decode(sample.read_bytes())
    assert (found.ok, found.corrected, found.corrected_bytes, found.inverted) == (True, 4, 415, 2)
    assert bytes(found) == b"".join(found.payloads) == printed.stdout
    assert pickle.loads(pickle.dumps(found)).log == found.log

    totals = LINK.decode_file(sample, tmp_path / "payloads", log=tmp_path / "ours.jsonl")
    for name in expected.keys() - {"advice"}:
        assert getattr(found, name) == getattr(totals, name) == expected[name]
    assert (tmp_path / "payloads").read_bytes() == printed.stdout
    assert (tmp_path / "ours.jsonl").read_text() == (tmp_path / "theirs.jsonl").read_text()


def test_a_live_stream_yields_each_frame_before_its_end(sample: Path) -> None:
    stream = sample.read_bytes()
    pieces = iter([stream[start : start + 100] for start in range(0, len(stream), 100)])
    frames = LINK.decode_stream(pieces)
    first = next(frames)
    assert pieces.__length_hint__() > 0
    assert [first, *frames] == LINK.decode(stream).log == list(LINK.decode_stream(sample))


def test_bits_and_soft_bits_come_in_any_type(sample: Path, rng: np.random.Generator) -> None:
    stream = sample.read_bytes()
    bits = np.unpackbits(np.frombuffer(stream, np.uint8))
    soft = (2.0 * bits - 1) * 10 ** rng.uniform(-60, 60, bits.shape)
    levels = (400 * bits.astype(int) - 200, (2 * bits.astype("i1") - 1).tobytes())
    forms = {"bits": (bits, bits == 1, bits.tolist()), "float32": (soft,), "int8": levels}
    for form, inputs in forms.items():
        frames = wc.Frames(**LINK.settings, input=form)
        assert {frames.decode(given).data for given in inputs} == {LINK.decode(stream).data}
    assert wc.Frames.detect(soft) == wc.Frames(**LINK.settings, input="float32")
    with pytest.raises(ValueError, match=r"data\[1\] is 256, but bytes are 0 to 255"):
        LINK.decode(np.array([0, 256]))


def test_the_format_is_detected_or_advised(sample: Path) -> None:
    assert wc.Frames.detect(sample) == wc.Frames.detect(sample.read_bytes()) == LINK
    assert pickle.loads(pickle.dumps(LINK)) == eval(repr(LINK), vars(wc)) == LINK
    with pytest.raises(wc.DecodeError, match="no common format"):
        wc.Frames.detect(TEXT[:500])
    with pytest.warns(wc.DataWarning) as warnings:
        found = wc.Frames(standard="ccsds", depth=4, marker=True).decode(LINK.encode(TEXT))
    assert not found.ok
    assert [str(warning.message) for warning in warnings] == found.warnings
    advice = found.warnings[-1].partition("the input decodes with ")[2]
    assert eval(advice, vars(wc)) == LINK
    assert warnings[0].filename == __file__


def test_the_blocks_of_reedsolo_are_frames() -> None:
    frames = wc.Frames(gfpoly=0x11D, fcr=0, prim=1, nroots=10, short_last=True)
    stream = reedsolo.RSCodec(10).encode(TEXT[:1000])
    assert frames.encode(TEXT[:1000]) == stream
    stream[-20] = 0
    assert frames.decode(stream).data == TEXT[:1000]


def test_a_lost_frame_is_never_silent(rng: np.random.Generator) -> None:
    stream = bytearray(LINK.encode(TEXT))
    start, size = LINK.frame_length + 200, LINK.payload_length
    stream[start : start + 600] = rng.bytes(600)
    with pytest.warns(
        wc.DataWarning, match="1 of 4 frames failed, and their payloads are left out"
    ):
        found = LINK.decode(stream)
    assert (found.ok, found.data) == (False, TEXT[:size] + TEXT[2 * size :])
    assert found.log[1] == (8 * LINK.frame_length, "normal", "failed", 0, "errors", b"")
    with pytest.warns(wc.DataWarning, match="uncorrected"):
        assert len(LINK.decode(stream, keep_failed=True).data) == len(TEXT)
    with pytest.warns(wc.DataWarning, match="partial frame"):
        assert not LINK.decode(LINK.encode(TEXT)[:-9]).ok


def test_an_existing_file_stays_until_there_is_a_result(tmp_path: Path) -> None:
    source, target, link = tmp_path / "source", tmp_path / "target", tmp_path / "link"
    source.write_bytes(TEXT + b"!")
    target.write_bytes(b"precious")
    target.chmod(0o640)
    link.symlink_to(target)
    with pytest.raises(ValueError, match="pad=True"):
        LINK.encode_file(source, link)
    with pytest.warns(wc.DataWarning):
        assert not LINK.decode_file(source, link).ok
    for method in (LINK.encode_file, LINK.decode_file):
        with pytest.raises(ValueError, match="would destroy the data"):
            method(link, target)
    with pytest.raises(ValueError, match="a file of its own"):
        LINK.decode_file(source, link, log=target)
    with pytest.raises(FileNotFoundError):
        LINK.decode_file(tmp_path / "absent", link)
    assert target.read_bytes() == b"precious"

    assert LINK.encode_file(source, link, pad=True) == 5
    assert target.read_bytes() == LINK.encode(TEXT + b"!", pad=True)
    assert (link.is_symlink(), target.stat().st_mode & 0o777) == (True, 0o640)
    assert sorted(tmp_path.iterdir()) == [link, source, target]


def test_the_error_of_a_python_file_comes_through() -> None:
    class Full(io.BytesIO):
        def write(self, _: Any) -> int:
            raise MemoryError("full")

    with pytest.raises(MemoryError, match="full"):
        LINK.encode_file(io.BytesIO(TEXT), Full())
    text: Any = io.StringIO()
    with pytest.raises(TypeError, match="binary mode"):
        LINK.encode_file(text, io.BytesIO())
    with pytest.raises(TypeError, match="decode_file takes a path"):
        LINK.decode("pass.cadu")
