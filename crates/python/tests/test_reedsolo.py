"""`weftcode.reedsolo`, against reedsolo itself."""

import pickle
from typing import Any

import numpy as np
import pytest
import reedsolo

from weftcode.reedsolo import ReedSolomonError, RSCodec

SETTINGS: list[dict[str, Any]] = [
    {},
    {"nsym": 12},
    {"nsym": 1, "nsize": 9},
    {"nsym": 7, "nsize": 40, "fcr": 120, "prim": 0x187},
    {"nsym": 6, "fcr": 1, "prim": 0x11B, "generator": 3},
    {"nsym": 4, "fcr": -2, "nsize": 30},
    {"nsym": 4, "c_exp": 4},
    {"nsym": 4, "c_exp": 6, "nsize": 20, "prim": 0x43},
    {"nsym": 6, "nsize": 300},
    {"nsym": 6, "nsize": 256},
    {"nsym": 4, "nsize": 60, "c_exp": 12},
]


def attempt(codec: Any, *arguments: Any, **keywords: Any) -> Any:
    try:
        return codec.decode(*arguments, **keywords)
    except (ReedSolomonError, reedsolo.ReedSolomonError):
        return None


def assert_same(ours: Any, theirs: Any) -> None:
    assert repr(ours) == repr(theirs)


@pytest.mark.parametrize("settings", SETTINGS, ids=str)
def test_results_and_their_types_are_reedsolos(settings: Any, rng: np.random.Generator) -> None:
    ours, theirs = RSCodec(**settings), reedsolo.RSCodec(**settings)
    for name in ("nsym", "nsize", "fcr", "prim", "generator", "c_exp", "field_charac"):
        assert getattr(ours, name) == getattr(theirs, name)
    order, checks, size = 2**ours.c_exp, ours.nsym, ours.nsize
    for length in (0, 1, 5, size - checks, size - checks + 1, 2 * size + 3):
        message = rng.integers(0, order, length).tolist()
        word = theirs.encode(message)
        assert_same(ours.encode(message), word)
        assert_same(ours.decode(word), theirs.decode(word))

        erased: list[int] = []
        for start in range(0, len(word), size):
            erasures = int(rng.integers(0, checks + 1))
            places = start + rng.permutation(min(size, len(word) - start))
            erased = places[:erasures].tolist() + erased
            for place in places[: erasures + (checks - erasures) // 2]:
                word[place] ^= int(rng.integers(1, order))
        before = word[:]
        assert_same(ours.decode(word, erase_pos=erased), theirs.decode(word, erase_pos=erased))
        assert list(ours.decode(word, erase_pos=erased)[0]) == message
        assert ours.check(word) == theirs.check(word)
        assert word == before


def test_noise_fails_or_is_miscorrected_alike(rng: np.random.Generator) -> None:
    ours, theirs = RSCodec(2), reedsolo.RSCodec(2)
    outcomes = set()
    for length in [*range(1, 5), *[100] * 30]:
        word = rng.bytes(length)
        assert_same(attempt(ours, word), attempt(theirs, word))
        outcomes.add(attempt(ours, word) is None)
    assert outcomes == {True, False}


def test_only_erasures_corrects_no_error() -> None:
    ours, theirs = RSCodec(6), reedsolo.RSCodec(6)
    word = ours.encode(b"hello world")
    word[1:3] = b"??"
    for erased in ([1, 2], [2, 1, 9], [1], range(7)):
        keywords = {"erase_pos": list(erased), "only_erasures": True}
        assert_same(attempt(ours, word, **keywords), attempt(theirs, word, **keywords))


def test_another_nsym_for_one_call() -> None:
    ours, theirs = RSCodec(10, nsize=40), reedsolo.RSCodec(10, nsize=40, single_gen=False)
    for nsym in (4, 20):
        for message in (b"hello", bytes(range(70))):
            assert_same(ours.encode(message, nsym), theirs.encode(message, nsym))
        word = ours.encode(b"hello", nsym=nsym)
        word[0] = 0
        assert_same(ours.decode(word, nsym), theirs.decode(word, nsym))


def test_maxerrata_is_reedsolos() -> None:
    ours, theirs = RSCodec(11), reedsolo.RSCodec(11)
    for given in ({}, {"errors": 0}, {"errors": 5}, {"erasures": 4}, {"errors": 1, "erasures": 11}):
        assert ours.maxerrata(**given) == theirs.maxerrata(**given)
    for given in ({"errors": 6}, {"erasures": 12}):
        with pytest.raises(ReedSolomonError):
            ours.maxerrata(**given)


def test_malformed_input_is_no_decoding_failure() -> None:
    codec = RSCodec(4)
    with pytest.raises(ValueError, match=r"data\[1\] is 256"):
        codec.encode([1, 256])
    with pytest.raises(TypeError):
        codec.encode("text")
    with pytest.raises(ValueError, match="`erase_pos` is 9"):
        codec.decode(bytes(9), erase_pos=[9])
    with pytest.raises(ValueError, match="`nsym` is 255"):
        RSCodec(255)
    with pytest.raises(ValueError, match="does not generate"):
        RSCodec(prim=0x11B)


def test_a_codec_and_its_error_pickle() -> None:
    codec = pickle.loads(pickle.dumps(RSCodec(4, nsize=20)))
    with pytest.raises(ReedSolomonError, match="chunk 1") as caught:
        codec.decode(bytes(20) + b"far from any codeword"[:20])
    twin = pickle.loads(pickle.dumps(caught.value))
    assert (type(twin), str(twin)) == (ReedSolomonError, str(caught.value))
