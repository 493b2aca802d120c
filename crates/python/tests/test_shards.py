"""Shard sets, in memory and as files."""

import hashlib
import io
import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from helpers import Command

import weftcode as wc

SHARDS = wc.Shards(layout="backblaze", data=10, parity=4)
FLAGS = "--layout backblaze --data 10 --parity 4"


@pytest.fixture
def original(rng: np.random.Generator) -> bytes:
    return rng.bytes(12_345)


def contents(folder: Path) -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def test_parity_is_that_of_backblazes_example() -> None:
    pieces = wc.Shards(layout="backblaze", data=5, parity=5).encode([0, 1, 4, 5, 2, 3, 6, 7, 8, 9])
    assert b"".join(pieces[5:]) == bytes([12, 13, 10, 11, 14, 15, 90, 91, 94, 95])


def test_three_bad_shards_are_found_and_the_input_is_left_alone(
    original: bytes, rng: np.random.Generator
) -> None:
    good = SHARDS.encode(original)
    assert SHARDS.verify(np.array([list(shard) for shard in good]))
    pieces = [bytearray(shard) for shard in good]
    for shard in (1, 6, 12):
        pieces[shard][100:300] = rng.bytes(200)
    before = [bytes(piece) for piece in pieces]
    findings = SHARDS.verify(pieces)
    assert (bool(findings), findings.repairable, findings.damaged) == (False, True, [1, 6, 12])
    assert findings.damage[6] == [range(100, 300)]
    assert SHARDS.repair(pieces) == good
    assert pickle.loads(pickle.dumps(SHARDS)).join(pieces, length=len(original)) == original
    assert pieces == before


def test_a_fourth_needs_to_be_named(original: bytes, rng: np.random.Generator) -> None:
    good = SHARDS.encode(original)
    pieces = [rng.bytes(len(shard)) if index < 4 else shard for index, shard in enumerate(good)]
    assert not SHARDS.verify(pieces).repairable
    with pytest.raises(wc.ShardsError, match="cannot decode bytes"):
        SHARDS.join(pieces)
    with pytest.warns(wc.DataWarning, match="no spare shard"):
        assert SHARDS.repair(pieces, bad=range(4)) == good
    checksums = [hashlib.sha256(shard).hexdigest() for shard in good]
    assert SHARDS.repair(pieces, checksums=checksums) == good


def test_two_versions_are_shown_and_neither_is_guessed() -> None:
    shards = wc.Shards(layout="backblaze", data=4, parity=3)
    old = shards.encode(b"balance: 100 coins; owner: nobody at all")
    new = shards.encode(b"BALANCE: 100 coins; owner: nobody at all")
    with pytest.raises(wc.DecodeError) as caught:
        shards.repair(new[:5] + old[5:])
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.reason, sorted(error.findings.rivals)) == ("ambiguous", [[0, 4], [5, 6]])
    assert "bad=[5, 6]" in str(error)
    assert shards.repair(new[:5] + old[5:], bad=[5, 6]) == new


def test_files_are_the_commands(original: bytes, command: Command, tmp_path: Path) -> None:
    (tmp_path / "photo").write_bytes(original)
    command(f"shards encode {FLAGS}", tmp_path / "photo", "-o", tmp_path / "theirs")
    paths = SHARDS.encode_file(tmp_path / "photo", tmp_path / "ours")
    assert contents(tmp_path / "ours") == contents(tmp_path / "theirs")
    with pytest.raises(OSError, match="exists already"):
        SHARDS.encode_file(tmp_path / "photo", tmp_path / "ours")

    paths[3].unlink()
    paths[11].write_bytes(paths[11].read_bytes()[::-1])
    expected = json.loads(command(f"shards verify {FLAGS} --json", *paths).stdout)
    findings = SHARDS.verify_files((tmp_path / "ours").iterdir())
    for name in ("damaged", "missing", "certainty", "refusal", "rivals"):
        assert getattr(findings, name) == expected[name]
    assert (findings.damaged, findings.missing, findings.files) == ([11], [3], paths)

    SHARDS.join_files(paths, tmp_path / "copy", length=len(original))
    assert (tmp_path / "copy").read_bytes() == original
    SHARDS.repair_files(paths, output=tmp_path / "good")
    assert not paths[3].exists()
    (kept,) = SHARDS.repair_files(paths).kept
    assert (
        contents(tmp_path / "ours") == contents(tmp_path / "good") == contents(tmp_path / "theirs")
    )
    assert kept.read_bytes() == paths[11].read_bytes()[::-1]


def test_zfec_files_tell_their_shape_and_length(original: bytes, tmp_path: Path) -> None:
    source = io.BytesIO(b"read before" + original)
    source.seek(11)
    paths = wc.Shards(layout="zfec", data=3, parity=2).encode_file(source, tmp_path, name="photo")
    (tmp_path / "notes.txt").write_text("a stray")
    copy = io.BytesIO()
    with pytest.warns(wc.DataWarning, match=r"notes\.txt is not part of the set"):
        wc.Shards(layout="zfec").join_files([*paths[1:], tmp_path / "notes.txt"], copy)
    assert copy.getvalue() == original


def test_nothing_is_written_over_what_cannot_be_replaced(
    original: bytes, rng: np.random.Generator, tmp_path: Path
) -> None:
    paths = SHARDS.encode_file(io.BytesIO(original), tmp_path)
    with pytest.raises(ValueError, match="would destroy the data"):
        SHARDS.join_files(paths, paths[0])
    with pytest.raises(ValueError, match='try layout="backblaze", data=10, parity=4'):
        wc.Shards(layout="cauchy", data=10, parity=4).repair_files(paths)
    for path in paths[:5]:
        path.write_bytes(rng.bytes(path.stat().st_size))
    (tmp_path / "copy").write_text("precious")
    before = contents(tmp_path)
    with pytest.raises(wc.ShardsError, match="Nothing was changed"):
        SHARDS.repair_files(paths)
    with pytest.raises(wc.ShardsError):
        SHARDS.join_files(paths, tmp_path / "copy")
    assert contents(tmp_path) == before
