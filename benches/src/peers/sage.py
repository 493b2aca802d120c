"""Decodes words with SageMath. Each input line is a JSON request, and gets a JSON answer."""

# SageMath is set up by these star imports, in this order, and is too large to install for a check.
# ruff: noqa: F403, F405, I001
# mypy: disable-error-code="import-not-found, name-defined"

import json
import sys
import time
from collections.abc import Callable
from typing import Any

from passagemath_modules import *
from passagemath_pari import *
from passagemath_flint import *
from passagemath_ntl import *
from passagemath_singular import *
from passagemath_schemes import *

# A word, and what decodes it to a list of codewords.
Task = tuple[Any, Callable[[Any], list[Any]]]


def list_decoding(q: int, points: list[int], k: int, radius: int, received: list[int]) -> Task:
    field = GF(q)
    code = codes.GeneralizedReedSolomonCode([field(x) for x in points], k)
    decoder = codes.decoders.GRSGuruswamiSudanDecoder(code, tau=radius)
    return vector(field, received), decoder.decode_to_code


def hermitian(q: int, m: int, points: list[list[int]], received: list[int]) -> Task:
    field = GF(q * q, "a")
    x, y = PolynomialRing(field, "x,y").gens()
    curve = Curve(y**q + y - x ** (q + 1))
    places = [curve([field.from_integer(c) for c in point]).place() for point in points]
    code = codes.EvaluationAGCode(places, curve.places_at_infinity()[0].divisor(m))
    decoder = code.decoder("K")
    word = vector(field, [field.from_integer(symbol) for symbol in received])
    return word, lambda word: [decoder.decode_to_code(word)]


def gabidulin(m: int, k: int, modulus: list[int], received: list[int]) -> Task:
    field = GF(2**m, "a", modulus=PolynomialRing(GF(2), "x")(modulus))
    points = [field.gen() ** i for i in range(m)]
    decoder = codes.GabidulinCode(field, m, k, GF(2), evaluation_points=points).decoder("Gao")
    word = vector(field, [field.from_integer(symbol) for symbol in received])
    return word, lambda word: [decoder.decode_to_code(word)]


def number(element: Any) -> int:
    return int(element) if element.parent().is_prime_field() else int(element.to_integer())


def main() -> None:
    families: dict[str, Callable[..., Task]] = {
        "list": list_decoding,
        "hermitian": hermitian,
        "gabidulin": gabidulin,
    }
    request = json.loads(sys.stdin.readline())
    start = time.perf_counter()
    word, decode = families[request.pop("family")](**request)
    print(json.dumps({"seconds": time.perf_counter() - start, "codewords": []}), flush=True)
    for _ in sys.stdin:
        start = time.perf_counter()
        found = decode(word)
        seconds = time.perf_counter() - start
        codewords = [[number(symbol) for symbol in codeword] for codeword in found]
        print(json.dumps({"seconds": seconds, "codewords": codewords}), flush=True)


main()
