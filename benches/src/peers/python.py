"""Decodes RS(255,223) from Python. Each input line is a JSON request, and gets a JSON answer.

The first names the program and the words, and is answered with the time from the first import to
the first decoded word. Each later one is answered with the time for all words.
"""

import json
import sys
import time
from collections.abc import Callable
from typing import Any

N, K = 255, 223

# Turns words into the program's own type; and decodes those to their messages.
Program = tuple[Callable[[list[bytes]], Any], Callable[[Any], Any]]


def matrix(words: list[bytes]) -> Any:
    import numpy

    return numpy.frombuffer(b"".join(words), numpy.uint8).reshape(-1, N).copy()


def weftcode_words() -> Program:
    import weftcode

    code = weftcode.ReedSolomon(q=256, n=N, k=K, first_root=1)
    return lambda words: list(matrix(words)), lambda words: [code.decode(w).message for w in words]


def weftcode_batch() -> Program:
    import weftcode

    code = weftcode.ReedSolomon(q=256, n=N, k=K, first_root=1)
    return matrix, lambda words: code.decode_batch(words, threads=1).messages


def codec_words(codec: Any) -> Program:
    return list, lambda words: [codec.decode(word)[0] for word in words]


def weftcode_reedsolo() -> Program:
    from weftcode.reedsolo import RSCodec

    return codec_words(RSCodec(N - K, fcr=1))


def reedsolo_words() -> Program:
    from reedsolo import RSCodec

    return codec_words(RSCodec(N - K, fcr=1))


def galois_batch() -> Program:
    import galois

    code = galois.ReedSolomon(N, K)
    return lambda words: code.field(matrix(words)), code.decode


PROGRAMS = {
    "weftcode": weftcode_words,
    "weftcode, batch": weftcode_batch,
    "weftcode.reedsolo": weftcode_reedsolo,
    "reedsolo": reedsolo_words,
    "galois": galois_batch,
}


def answer(start: float, messages: Any, expected: list[bytes]) -> None:
    seconds = time.perf_counter() - start
    is_right = [bytes(message) for message in messages] == expected
    print(json.dumps({"seconds": seconds, "is_right": is_right}), flush=True)


def main() -> None:
    request = json.loads(sys.stdin.readline())
    words = [bytes(word) for word in request["words"]]
    expected = [bytes(message) for message in request["messages"]]

    start = time.perf_counter()
    convert, decode = PROGRAMS[request["program"]]()
    answer(start, decode(convert(words[:1])), expected[:1])

    converted = convert(words)
    for _ in sys.stdin:
        start = time.perf_counter()
        answer(start, decode(converted), expected)


main()
