"""Whatever holds integers is taken as it is, or refused with its name."""

import array
import inspect
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd
import pytest
from helpers import plain

import weftcode as wc

CODE = wc.ReedSolomon(q=101, n=6, k=2, rows=2, points=range(6))
MESSAGES = [[1, 2], [3, 4]]
SENT = [[1, 3, 5, 7, 9, 11], [3, 7, 11, 15, 19, 23]]
RECEIVED = [[1, 3, 0, 7, 9, 11], [3, 7, 99, 15, 19, 23]]


def read_only(rows: Any) -> Any:
    frozen = np.array(rows, np.uint8)
    frozen.flags.writeable = False
    return frozen


def unaligned(rows: Any) -> Any:
    content = np.array(rows, np.uint32)
    return np.frombuffer(b"\0" + content.tobytes(), np.uint32, offset=1).reshape(content.shape)


FORMS: dict[str, Callable[[Any], Any]] = {
    **{
        dtype: lambda rows, dtype=dtype: np.array(rows, dtype)
        for dtype in ["i1", "u1", "i2", ">u2", "u4", ">i8", "u8", "Q", "f2", "f4", "f8", "g", "O"]
    },
    "lists": lambda rows: [list(row) for row in rows],
    "tuples": lambda rows: tuple(map(tuple, rows)),
    "floats": lambda rows: [[float(x) for x in row] for row in rows],
    "scalars": lambda rows: [[np.int16(x) for x in row] for row in rows],
    "bytes": lambda rows: [bytes(row) for row in rows],
    "mixed rows": lambda rows: [bytearray(rows[0]), np.array(rows[1], np.float32)],
    "array module": lambda rows: [array.array("i", row) for row in rows],
    "memoryview": lambda rows: memoryview(np.array(rows, np.uint16)),
    "fortran": lambda rows: np.asfortranarray(np.array(rows, np.uint8)),
    "strided": lambda rows: np.array(rows, np.uint8)[::-1].repeat(2, axis=1)[::-1, ::2],
    "masked": lambda rows: np.ma.array(rows),
    "pandas": pd.DataFrame,
    "read-only": read_only,
    "unaligned": unaligned,
}


@pytest.mark.parametrize("form", FORMS.values(), ids=list(FORMS))
def test_every_form_gives_the_same_and_is_left_alone(form: Callable[[Any], Any]) -> None:
    assert plain(CODE.encode(form(MESSAGES))) == SENT
    assert plain(CODE.encode_batch([form(MESSAGES)])) == [SENT]
    word = form(RECEIVED)
    assert plain(CODE.decode(word).message) == MESSAGES
    assert plain(CODE.decode(word, [2, 4]).message) == MESSAGES
    assert plain(CODE.decode_batch([word, word]).messages) == [MESSAGES] * 2
    if isinstance(word, np.ndarray):
        assert plain(CODE.decode_batch(word[None]).codewords) == [SENT]
        assert plain(CODE.decode_batch(word[None], [0]).codewords) == [SENT]
    rows = np.asarray(word) if isinstance(word, memoryview | pd.DataFrame) else word
    assert [list(row) for row in rows] == RECEIVED


def test_arrays_that_need_no_conversion_are_still_checked() -> None:
    code = wc.ReedSolomon(q=2**16, n=4, k=1)
    word = np.array([7, 9, 7, 9, 7, 9, 0, 9], np.uint16)
    shifted = np.frombuffer(b"\0" + word[::2].tobytes(), np.uint16, offset=1)
    for form in (word[::2], word[::2].copy(), shifted, word[::2].astype(">u2"), b"\7\7\7\0"):
        assert plain(code.decode(form).message) == [7]
    with pytest.raises(ValueError, match=r"the shape \(2, 2\)"):
        code.decode(word[:4].reshape(2, 2))


def test_one_row_keeps_the_axes_that_it_came_with() -> None:
    code = wc.ReedSolomon(q=256, n=6, k=2, systematic=True)
    word = code.encode(b"hi")
    assert (word.shape, code.encode([b"hi"]).shape) == ((6,), (1, 6))
    assert bytes(code.decode(bytes(word)).message) == b"hi"
    assert code.decode([word]).message.shape == (1, 2)
    assert code.decode_batch([word] * 3).messages.shape == (3, 2)
    assert code.decode_batch([[word]] * 3).messages.shape == (3, 1, 2)
    assert code.encode_batch([[b"hi"]] * 3).shape == (3, 1, 6)
    assert plain(wc.ReedSolomon(q=2, n=2, k=1).encode(np.array([True]))) == [1, 1]


@pytest.mark.parametrize(
    ("value", "dtype", "error", "text"),
    [
        (101, "u1", ValueError, r"is 101, but the elements of GF\(101\) are 0 to 100"),
        (256 + 5, "u2", ValueError, "is 261"),
        (2**32 + 5, "i8", ValueError, "is 4294967301"),
        (-1, "i1", ValueError, "is -1"),
        (2**64 + 5, "O", ValueError, "is 18446744073709551621"),
        (10**5000, "O", ValueError, "is <integer of 16610 bits>"),
        (2.5, "f8", ValueError, "is 2.5, which is not a whole number"),
        (2.5, "O", ValueError, "is 2.5, which is not a whole number"),
        (Fraction(1, 2), "O", ValueError, "is 1/2"),
        (np.nan, "f4", ValueError, "is nan"),
        (np.inf, "f2", ValueError, "is inf"),
        (1e30, "f8", ValueError, "is 1e\\+30, a float so large"),
        (1j, "O", TypeError, "must be an integer, not complex"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_bad_value_is_named_with_its_place_unless_it_is_erased(
    value: Any, dtype: str, error: type[Exception], text: str
) -> None:
    word = np.array(RECEIVED, dtype)
    word[1, 4] = value
    for form in (word, word.tolist()):
        with pytest.raises(error, match=r"word\[1, 4\] " + text):
            CODE.decode(form)
        with pytest.raises(error, match=r"words\[0, 1, 4\] " + text):
            CODE.decode_batch([form])
        assert plain(CODE.decode(form, [4]).codeword) == SENT
        assert plain(CODE.decode_batch([form], [4]).codewords) == [SENT]
    with pytest.raises(error, match=r"messages\[1, 0\] " + text):
        CODE.encode(word[:, 4:])


def test_large_integers_never_pass_through_floats() -> None:
    code = wc.ReedSolomon(q=2**64, n=4, k=2, systematic=True)
    large = 2**63 + 1
    for message in ([large, 1], [large, 1.0], [np.uint64(large), np.int64(1)]):
        assert plain(code.encode(message))[:2] == [large, 1]
    rows = [np.array([large, 1], np.uint64), np.array([2, 3], np.int64)]
    assert plain(code.encode_batch(rows)[:, :2]) == [[large, 1], [2, 3]]
    for message in (np.array([2**53, 1], float), np.array([2**24, 1], np.float32)):
        with pytest.raises(ValueError, match="may have been rounded"):
            code.encode(message)
    with pytest.raises(ValueError, match=r"words\[0, 1\] is 5, but must be below its modulus 5"):
        wc.Crt(moduli=[3, 5, 7], k=1).decode_batch([[0, 5, 0]])


@pytest.mark.parametrize(
    "word",
    ["123456", None, {1: 2}, object(), iter(SENT), np.ones((2, 6), complex), [["1"] * 6] * 2],
)
def test_what_holds_no_integers_is_a_type_error(word: Any) -> None:
    for method in (CODE.encode, CODE.decode, CODE.encode_batch, CODE.decode_batch):
        with pytest.raises(TypeError, match="must hold integers"):
            method(word)


def test_a_wrong_shape_is_named_with_the_right_one() -> None:
    with pytest.raises(ValueError, match=r"word has the shape \(2, 5\), but must have \(2, 6\)$"):
        CODE.decode(np.zeros((2, 5), int))
    with pytest.raises(ValueError, match=r"\(2, 6\), but must have \(count, 2, 6\)"):
        CODE.decode_batch(SENT)
    with pytest.raises(
        ValueError, match=r"word\[1\] has the shape \(5,\), but word\[0\] has \(6,\)"
    ):
        CODE.decode([SENT[0], SENT[1][:5]])
    with pytest.raises(ValueError, match=r"the shape \(\)"):
        CODE.encode(5)
    with pytest.raises(ValueError, match="Independent words go to encode_batch and decode_batch"):
        wc.ReedSolomon(q=101, n=6, k=2).decode(SENT)
    with pytest.raises(ValueError, match=r"2 rows with \[3, 1\] symbols, but has \[3, 3\]"):
        wc.Hermitian(q=2, m=4).encode(np.zeros((2, 3), int))


def test_every_way_to_name_erasures() -> None:
    mask = np.arange(6) < 4
    word = np.where(mask, 100, SENT)
    ways = [mask, mask.tolist(), [mask, mask], [3, 0, 1, 2, 2], range(4), {0, 1, 2, 3}, b"\0\1\2\3"]
    for erasures in [*ways, np.flatnonzero(mask), pd.Series(mask)]:
        found = CODE.decode(word, erasures)
        assert (plain(found.codeword), found.erasure_positions) == (SENT, [0, 1, 2, 3])
        assert found.certainty == "unverified"
        assert plain(CODE.decode_batch([word] * 2, erasures).codewords) == [SENT] * 2
    masked = np.ma.array(word, mask=[mask, mask])
    for gappy in (masked, masked.tolist(), list(masked), [list(row) for row in masked]):
        assert plain(CODE.decode(gappy).codeword) == SENT
    assert plain(CODE.decode_batch(masked[None]).codewords) == [SENT]
    assert CODE.decode(SENT, []).erasure_positions == []
    with pytest.raises(TypeError, match=r"messages\[0, 0\] must be an integer, not NoneType"):
        CODE.encode(masked[:, 3:5])


@pytest.mark.parametrize(
    ("erasures", "error", "text"),
    [
        ([6], ValueError, "is 6, but must be at most 5"),
        ([-1], ValueError, "is -1"),
        ([0.5], ValueError, "not a whole number"),
        ([1, 0, 0, 0, 0, 0], TypeError, "a mask must be boolean"),
        (np.zeros((2, 6), int), TypeError, "must be boolean"),
        (np.zeros(5, bool), ValueError, r"has the shape \(5,\)"),
        (np.zeros((3, 6), bool), ValueError, r"has the shape \(3, 6\)"),
        (3, TypeError, "a boolean mask or a list of columns"),
    ],
)
def test_erasures_that_are_unclear_are_refused(erasures: Any, error: type, text: str) -> None:
    with pytest.raises(error, match=text):
        CODE.decode(SENT, erasures)


VALID: dict[Callable[..., Any], dict[str, Any]] = {
    wc.ReedSolomon: {"q": 16, "n": 9, "k": 3},
    wc.Hermitian: {"q": 2, "m": 4},
    wc.Gabidulin: {"q": 2, "m": 4, "n": 4, "k": 2},
    wc.Crt: {"primes_from": 11, "n": 5, "k": 2},
    wc.Bch: {"n": 15, "t": 2},
    wc.Goppa: {"n": 16, "t": 2},
    wc.PackedBch: {"m": 6, "t": 2},
    wc.Frames: {"gfpoly": 0x11D, "fcr": 0, "prim": 1, "nroots": 4},
    wc.Shards: {"layout": "cauchy", "data": 2, "parity": 2},
    CODE.decode: {"word": SENT, "decoder": "power"},
    CODE.decode_list: {"word": SENT},
    CODE.decode_batch: {"words": [SENT]},
    CODE.radius: {"decoder": "list"},
    CODE.failure_probability: {"errors": 2},
    CODE.info: {},
    wc.replay: {"code": CODE, "trial": 0, "errors": 1},
    wc.partial_inverse: {"factors": [1, 1], "moduli": [1, 0, 1], "bounds": 1, "q": 7},
}
ODD = [0, 1, -1, 2.5, 2**32, 2**64 - 1, 2**64, 2**200, "", "x", b"x", [], [0], [[1]], None, np.nan]


@pytest.mark.parametrize("call", VALID, ids=lambda call: call.__name__)
def test_no_keyword_causes_anything_but_a_clear_error(call: Callable[..., Any]) -> None:
    call(**VALID[call])
    refusals = []
    for name in inspect.signature(call).parameters:
        for value in ODD:
            try:
                call(**{**VALID[call], name: value})
            except (ValueError, TypeError, wc.DecodeError) as error:
                refusals.append(str(error))
    assert refusals
    # Such a text would be the JSON parser's, which names no keyword.
    assert not [text for text in refusals if " at line " in text]
