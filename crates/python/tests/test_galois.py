"""galois as an oracle, and its objects as input."""

from typing import Any

import galois
import numpy as np
import pytest
from helpers import damaged, plain

import weftcode as wc


def field(order: int, **more: Any) -> Any:
    return galois.GF(order, compile="python-calculate", **more)


@pytest.mark.parametrize(
    ("n", "k", "order", "first_root"),
    [(15, 9, 16, 1), (15, 9, 16, 3), (5, 1, 16, 0), (16, 8, 17, 1), (9, 3, 19, 2)],
)
def test_codewords_and_decodings_are_those_of_galois(
    n: int, k: int, order: int, first_root: int, rng: np.random.Generator
) -> None:
    theirs = galois.ReedSolomon(n, k, field=field(order), c=first_root)
    ours = wc.ReedSolomon.from_galois(theirs)
    messages = theirs.field.Random((12, k), seed=1)
    sent = theirs.encode(messages)
    assert plain(ours.encode_batch(messages)) == plain(sent)

    # From no damage to more than the code can bear.
    received, masks = np.array(sent), np.zeros(sent.shape, bool)
    for index in range(len(sent)):
        errors, erasures = index // 3, index % 3
        columns = rng.permutation(n)[: errors + erasures]
        received[index] = damaged(sent[index], order, columns, rng)
        masks[index, columns[:erasures]] = True
    words = theirs.field(received)
    expected, counts = theirs.decode(words, erasures=masks, errors=True)
    batch = ours.decode_batch(words, masks)
    is_within = 2 * (np.arange(12) // 3) + np.arange(12) % 3 <= n - k
    assert batch.ok[is_within].all()
    assert plain(batch.messages[is_within]) == plain(messages[is_within])
    assert plain(batch.messages[batch.ok]) == plain(expected[batch.ok])
    assert plain(batch.errors[batch.ok]) == plain(counts[batch.ok])


@pytest.mark.parametrize("m", [3, 6, 7, 8])
def test_the_matlab_preset_is_the_default_code_of_galois(m: int) -> None:
    n = 2**m - 1
    theirs = galois.ReedSolomon(n, n - 4)
    message = theirs.field.Random(n - 4, seed=m)
    assert plain(wc.ReedSolomon.matlab(n, n - 4).encode(message)) == plain(theirs.encode(message))
    short = wc.ReedSolomon.matlab(6, 2, m=m)
    assert plain(short.encode(message[:2])) == plain(theirs.encode(message[:2]))


@pytest.mark.parametrize("order", [16, 31, 2**61 - 1, 2**100])
def test_a_default_codeword_holds_the_values_of_its_message(order: int) -> None:
    gf = field(order)
    points, message = gf([0, 1, 2, 3, 5, 8, 13]), gf.Random(3, seed=4)
    values = message[0] + message[1] * points + message[2] * points * points
    code = wc.ReedSolomon(q=gf, n=7, k=3, points=points)
    assert plain(code.encode(message)) == plain(values)
    values[4] += gf(1)
    assert plain(code.decode(values).message) == plain(message)


def test_arrays_of_another_field_or_modulus_are_refused() -> None:
    code, aes = wc.ReedSolomon(q=256, n=4, k=2), field(256, irreducible_poly=0x11B)
    scalars = [aes(1), aes(2)]
    for messages in (aes([1, 2]), [aes([1, 2])], scalars):
        with pytest.raises(ValueError, match=r"messages.* modulus 283 .* modulus here is 285"):
            code.encode(messages)
    with pytest.raises(ValueError, match=r"words is over GF\(2\^4\), but must be over GF\(2\^8\)"):
        code.decode_batch(field(16)([[1, 2, 3, 4]]))
    with pytest.raises(ValueError, match=r"points is over GF\(2\^8\) with the modulus 283"):
        wc.ReedSolomon(q=256, n=2, k=1, points=aes([1, 2]))
    with pytest.raises(ValueError, match=r"word is over GF\(17\), but must hold residues"):
        wc.Crt(moduli=[3, 5, 7], k=1).decode(field(17)([1, 1, 1]))
    with pytest.raises(ValueError, match="`modulus` is 285, but the field given as `q` has 283"):
        wc.ReedSolomon(q=aes, n=4, k=2, modulus=285)


def test_every_spelling_of_a_modulus_gives_one_code() -> None:
    spellings = [0x11B, "0x11b", "x^8 + x^4 + x^3 + x + 1", galois.Poly.Int(0x11B)]
    codes = {wc.ReedSolomon(q=256, n=9, k=3, modulus=modulus) for modulus in spellings}
    assert codes == {wc.ReedSolomon(q=field(256, irreducible_poly=0x11B), n=9, k=3)}
    assert wc.ReedSolomon(q=9, n=4, k=2, modulus="x**2 - x - 1").modulus == 9 + 2 * 3 + 2
    assert (wc.Bch(n=63, t=2).modulus, wc.Goppa(n=32, t=2).modulus) == (0x43, 0x25)


def test_a_codeword_of_galois_in_the_default_code_is_recognized() -> None:
    theirs = galois.ReedSolomon(15, 7, field=field(16))
    word = theirs.encode(theirs.field([1, 2, 3, 4, 5, 6, 7]))
    with pytest.raises(wc.DecodeError, match="decode it with first_root=1"):
        wc.ReedSolomon(q=16, n=15, k=7).decode(word)


@pytest.mark.parametrize("solver", ["auto", "spi", "bma", "geea", "hgeea"])
@pytest.mark.parametrize("order", [2, 16, 31])
def test_shortest_registers_are_those_of_galois(order: int, solver: str) -> None:
    gf = field(order)
    characteristic = galois.Poly([1, 0, 0, 1, 0, 1], field=gf)
    sequence = galois.FLFSR(characteristic.reverse(), state=[1, 0, 1, 1, 0]).step(14)
    register = wc.shortest_register(sequence, solver=solver)
    assert plain(register.characteristic[::-1]) == plain(galois.berlekamp_massey(sequence).coeffs)
    assert register.unique


def test_a_partial_inverse_with_the_bound_one_is_the_inverse_of_galois() -> None:
    gf = field(16)
    factor, modulus = galois.Poly([3, 0, 7, 1], field=gf), galois.Poly([1, 0, 0, 9, 0, 4], field=gf)
    divisor, inverse, _ = galois.egcd(factor, modulus)
    assert divisor == 1
    monic = inverse.coeffs / inverse.coeffs[0]
    assert plain(wc.partial_inverse(factor, modulus, 1)) == plain(monic[::-1])
