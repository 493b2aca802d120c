"""Key equations, against brute force."""

import itertools
from collections.abc import Iterator

import numpy as np
import pytest
from helpers import plain

import weftcode as wc

P = 3


def monic(degree: int) -> Iterator[list[int]]:
    return ([*lower, 1] for lower in itertools.product(range(P), repeat=degree))


def test_a_register_is_the_shortest_that_a_search_finds(rng: np.random.Generator) -> None:
    for _ in range(30):
        sequences = [rng.integers(0, P, length).tolist() for length in rng.integers(0, 7, 2)]
        for length in itertools.count():
            found = [
                c
                for c in monic(length)
                if all(
                    np.dot(c, s[j : j + length + 1]) % P == 0
                    for s in sequences
                    for j in range(len(s) - length)
                )
            ]
            if found:
                break
        register = wc.shortest_register(sequences, q=P)
        assert (register.length, P**register.freedom) == (length, len(found))
        assert plain(register.characteristic) in found


def remainder_length(product: list[int], modulus: list[int]) -> int:
    rest = list(product)
    while len(rest) >= len(modulus):
        top = rest.pop()
        for index, term in enumerate(modulus[:-1], len(rest) - len(modulus) + 1):
            rest[index] -= top * term
    return len(np.trim_zeros(np.array(rest) % P, "b"))


def test_a_partial_inverse_is_the_least_that_a_search_finds(rng: np.random.Generator) -> None:
    for _ in range(20):
        factors, bounds = rng.integers(0, P, (2, 4)), rng.integers(1, 5, 2)
        moduli = [[*rng.integers(0, P, 4).tolist(), 1] for _ in range(2)]
        expected = next(
            c
            for degree in itertools.count()
            for c in monic(degree)
            if all(
                remainder_length(np.convolve(b, c).tolist(), m) <= tau
                for b, m, tau in zip(factors, moduli, bounds, strict=True)
            )
        )
        assert plain(wc.partial_inverse(factors, moduli, bounds, q=P)) == expected


def test_a_connection_polynomial_can_be_shorter_than_its_register() -> None:
    register = wc.shortest_register(b"\1\0\0\0", q=256)
    assert (register.length, plain(register.connection)) == (1, [1])


def test_wide_fields_take_and_give_python_integers() -> None:
    register = wc.shortest_register([1, 2**63, 2**126], q=2**128)
    assert plain(register.characteristic) == [2**63, 1]


def test_problems_that_make_no_sense_are_refused() -> None:
    with pytest.raises(TypeError, match="`q`"):
        wc.shortest_register([1, 2])
    with pytest.raises(ValueError, match=r"sequences\[1\]\[0\] is 7, but the elements of GF\(7\)"):
        wc.shortest_register([[1], [7]], q=7)
    with pytest.raises(ValueError, match="modulus 0 is zero"):
        wc.partial_inverse([1], [0], 0, q=7)
    with pytest.raises(ValueError, match="3 `bounds` for 2 `factors`"):
        wc.partial_inverse([[1], [2]], [1, 1], [1, 1, 1], q=7)
