"""Stands in for the package reedsolo: `from weftcode.reedsolo import RSCodec, ReedSolomonError`.

>>> codec = RSCodec(4)
>>> word = codec.encode(b"hello")
>>> word[1] = 0
>>> message, codeword, errata = codec.decode(word)
>>> message, list(errata)
(bytearray(b'hello'), [1])

Codewords and results are those of reedsolo 1.7. Its module-level functions and its tables (`gen`,
`gf_log`, `gf_exp`) are not provided.
"""

from __future__ import annotations

import math
from array import array
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from ._decoded import Batch
from ._errors import DecodeError
from ._families import extension_field
from ._reed_solomon import ReedSolomon
from ._settings import integer, whole

if TYPE_CHECKING:
    from ._symbols import Alphabet, Array, Symbols

__all__ = ["RSCodec", "ReedSolomonError"]

_DEFAULT_MODULUS = 0x11D

# Results are arrays of C ints, and no code is longer than 2^24.
_MOST_BITS = 24


class ReedSolomonError(DecodeError):
    """A chunk has too many errors or erasures."""


class RSCodec:
    """Adds `nsym` check symbols to each chunk of a message, and corrects errors with them.

    Args:
        nsym: The check symbols of a chunk. They correct nsym / 2 errors, or nsym erasures.
        nsize: The length of a chunk with its checks. Above 255 it enlarges the field, and results
            are `array('i')` in place of `bytearray`.
        fcr: The exponent of the first consecutive root.
        prim: The field's modulus. If it is left alone for another field, one is searched.
        generator: The element whose powers are the roots.
        c_exp: The bits of a symbol.
        single_gen: Ignored: every method takes any `nsym`.
    """

    def __init__(
        self,
        nsym: int = 10,
        nsize: int = 255,
        fcr: int = 0,
        prim: int = _DEFAULT_MODULUS,
        generator: int = 2,
        c_exp: int = 8,
        single_gen: bool = True,
    ) -> None:
        self.nsym = whole("nsym", nsym)
        self.nsize = whole("nsize", nsize, 1, 2**_MOST_BITS - 1)
        self.fcr = integer("`fcr`", fcr)
        self.prim = whole("prim", prim)
        self.generator = whole("generator", generator)
        self.c_exp = whole("c_exp", c_exp, 2, _MOST_BITS)
        if self.nsize > 255 and self.c_exp <= 8:
            self.c_exp = self.nsize.bit_length()
        self.field_charac: int = 2**self.c_exp - 1
        if self.c_exp != 8 and self.prim == _DEFAULT_MODULUS:
            self.prim = _find_modulus(self.generator, self.c_exp)
            if self.nsize == 255:
                self.nsize = self.field_charac
        if self.nsym >= self.nsize:
            raise ValueError(f"`nsym` is {self.nsym}, but must be below `nsize`, {self.nsize}")
        if self.prim.bit_length() != self.c_exp + 1 or not _generates(self.generator, self.prim):
            raise ValueError(
                f"`generator` {self.generator} does not generate a field of {self.c_exp} bits "
                f"modulo `prim` {self.prim:#x}"
            )

    def __repr__(self) -> str:
        return (
            f"RSCodec(nsym={self.nsym}, nsize={self.nsize}, fcr={self.fcr}, prim={self.prim:#x}, "
            f"generator={self.generator}, c_exp={self.c_exp})"
        )

    def chunk(self, data: Any, chunksize: int) -> Iterator[Any]:
        """The pieces of `data`, of which the last may be shorter."""
        return (data[start : start + chunksize] for start in range(0, len(data), chunksize))

    def encode(self, data: Symbols, nsym: int | None = None) -> Any:
        """Each chunk of `data` followed by its checks. The last chunk is shortened to fit."""
        checks = self._checks(nsym)
        pieces = []
        for chunks in _cut(self._symbols(data), self.nsize - self.nsym):
            length = chunks.shape[1] + checks
            code = self._code(length, checks)
            pieces.append(code.encode_batch(_padded(chunks, code.k))[:, -length:])
        return self._joined(pieces)

    def decode(
        self,
        data: Symbols,
        nsym: int | None = None,
        erase_pos: Iterable[int] | None = None,
        only_erasures: bool = False,
    ) -> tuple[Any, Any, Any]:
        """The message, the corrected input, and the places of the erasures and errors.

        `erase_pos` counts through the whole input, but the places that are returned count within
        their chunks. `only_erasures` looks for no errors.

        Raises:
            ReedSolomonError: A chunk is beyond repair.
        """
        checks, symbols = self._checks(nsym), self._symbols(data)
        if erase_pos is None and checks < len(symbols) <= self.nsize:
            return self._decode_chunk(symbols, checks, only_erasures)
        given = () if erase_pos is None else erase_pos
        erased = list(dict.fromkeys(whole("erase_pos", p, most=len(symbols) - 1) for p in given))
        mask = np.zeros(len(symbols), bool)
        mask[erased] = True
        codewords: list[Array] = []
        for chunks, masks in zip(_cut(symbols, self.nsize), _cut(mask, self.nsize), strict=True):
            batch = self._correct(chunks, checks, masks if erased else None, only_erasures)
            if not batch.ok.all():
                index = int(batch.ok.argmin())
                raise _failure(sum(map(len, codewords)) + index, int(masks[index].sum()), checks)
            codewords.append(batch.codewords)
        corrected = np.concatenate([symbols[:0], *(words.ravel() for words in codewords)])
        messages = [words[:, : max(0, words.shape[1] - checks)] for words in codewords]
        wrong = np.flatnonzero((corrected != symbols) & ~mask)
        # Within a chunk come the erasures as they were given, and then the errors from the end.
        places = np.concatenate([np.array(erased, int), wrong[::-1]])
        errata = places[np.argsort(places // self.nsize, kind="stable")] % self.nsize
        return self._joined(messages), self._joined([corrected]), self._joined([errata])

    def _decode_chunk(self, chunk: Array, checks: int, only_erasures: bool) -> tuple[Any, Any, Any]:
        """The usual call, for which setting up a batch would take ten times as long."""
        code = self._code(len(chunk), checks)
        padding = code.n - len(chunk)
        try:
            found = code.decode(
                _padded(chunk[None], code.n)[0], radius=0 if only_erasures else None
            )
        except DecodeError:
            raise _failure(0, 0, checks) from None
        errata = [position - padding for position in reversed(found.error_positions)]
        if errata and errata[-1] < 0:
            raise _failure(0, 0, checks)
        codeword = self._joined([found.codeword[padding:]])
        places = bytearray(errata) if self.c_exp <= 8 else array("i", errata)
        return codeword[: len(chunk) - checks], codeword, places

    def check(self, data: Symbols, nsym: int | None = None) -> list[bool]:
        """For each chunk, whether it has no error."""
        checks, groups = self._checks(nsym), _cut(self._symbols(data), self.nsize)
        batches = [self._correct(chunks, checks, None, only_erasures=True) for chunks in groups]
        return [is_clean for batch in batches for is_clean in batch.ok.tolist()]

    def maxerrata(
        self, errors: int | None = None, erasures: int | None = None, verbose: bool = False
    ) -> tuple[int, int]:
        """The most errors, and the most erasures, that a chunk can have.

        Given the number of either, it returns that with the most of the other beside it.

        Raises:
            ReedSolomonError: That number alone is too high.
        """
        how = "together"
        if erasures is not None and erasures >= 0:
            errors = (self.nsym - erasures) // 2
        elif errors is not None and errors >= 0:
            erasures = self.nsym - 2 * errors
        else:
            errors, erasures, how = self.nsym // 2, self.nsym, "each alone"
        if min(errors, erasures) < 0:
            raise ReedSolomonError(f"that is more than {self.nsym} check symbols can correct")
        if verbose:
            print(f"This codec can correct up to {errors} errors and {erasures} erasures, {how}")
        return errors, erasures

    def _checks(self, nsym: int | None) -> int:
        return whole("nsym", nsym, most=self.field_charac - 1) if nsym else self.nsym

    def _code(self, length: int, checks: int) -> ReedSolomon:
        """A code of at least this length. Short chunks share a few, which saves building more."""
        if length > self.field_charac:
            raise ValueError(f"a chunk has {length} symbols, but the most is {self.field_charac}")
        if length != self.nsize or length <= checks:
            length = min(self.field_charac, 2 ** max(length, checks + 1, 255).bit_length() - 1)
        first_root = self.fcr % self.field_charac
        return _build(self.c_exp, self.prim, self.generator, first_root, length, checks)

    def _symbols(self, data: Any) -> Array:
        if isinstance(data, str) and self.c_exp > 8:
            data = data.encode("latin-1")
        symbols = _alphabet(self.c_exp, self.prim).convert(data, "data")
        if symbols.ndim != 1:
            raise ValueError(f"data must have one axis, but has the shape {symbols.shape}")
        return symbols

    def _correct(
        self, chunks: Array, checks: int, masks: Array | None, only_erasures: bool
    ) -> Batch:
        """Decodes chunks of one length, as words whose first symbols are known to be zero."""
        length = chunks.shape[1]
        code = self._code(length, checks)
        erasures = None if masks is None else _padded(masks, code.n)
        radius = 0 if only_erasures else None
        batch = code.decode_batch(_padded(chunks, code.n), erasures, radius=radius)
        if length < code.n:
            batch.ok &= ~batch.codewords[:, :-length].any(axis=1)
            batch.codewords = batch.codewords[:, -length:]
        return batch

    def _joined(self, pieces: list[Array]) -> Any:
        dtype = np.uint8 if self.c_exp <= 8 else np.intc
        content = b"".join(piece.astype(dtype, copy=False).tobytes() for piece in pieces)
        return bytearray(content) if self.c_exp <= 8 else array("i", content)


@lru_cache(maxsize=64)
def _build(
    bits: int, modulus: int, alpha: int, first: int, length: int, checks: int
) -> ReedSolomon:
    return ReedSolomon(
        q=2**bits, n=length, k=length - checks, modulus=modulus, first_root=first, alpha=alpha
    )


@lru_cache(maxsize=64)
def _alphabet(bits: int, modulus: int) -> Alphabet:
    return extension_field(2, bits, modulus)


def _cut(symbols: Array, size: int) -> list[Array]:
    """The whole chunks as one matrix and the short last one as another, if there are any."""
    end = len(symbols) - len(symbols) % size
    groups = [symbols[:end].reshape(-1, size), symbols[None, end:]]
    return [group for group in groups if group.size]


def _padded(rows: Array, length: int) -> Array:
    if rows.shape[1] == length:
        return rows
    padded = np.zeros((len(rows), length), rows.dtype)
    padded[:, -rows.shape[1] :] = rows
    return padded


def _failure(chunk: int, erasures: int, checks: int) -> ReedSolomonError:
    if erasures > checks:
        cause = f"chunk {chunk} has {erasures}, but only {checks} check symbols"
        return ReedSolomonError(f"Too many erasures to correct: {cause}", "erasures")
    return ReedSolomonError(f"Too many errors to correct in chunk {chunk}")


def _prime_factors(number: int) -> set[int]:
    for factor in range(2, math.isqrt(number) + 1):
        if number % factor == 0:
            return {factor} | _prime_factors(number // factor)
    return {number}


@lru_cache(maxsize=64)
def _generates(element: int, modulus: int) -> bool:
    """Whether the powers of a binary polynomial are all the nonzero residues of another."""
    top = 1 << (modulus.bit_length() - 1)

    def times(a: int, b: int) -> int:
        product = 0
        for bit in f"{b:b}":
            product <<= 1
            product ^= (modulus if product & top else 0) ^ (a if bit == "1" else 0)
        return product

    def power(exponent: int) -> int:
        result = 1
        for bit in f"{exponent:b}":
            result = times(times(result, result), element if bit == "1" else 1)
        return result

    units = top - 1
    if element > units or power(units) != 1:
        return False
    return all(power(units // prime) != 1 for prime in _prime_factors(units))


def _find_modulus(generator: int, bits: int) -> int:
    """reedsolo takes the least modulus that suits the generator and is also a prime integer."""
    for modulus in range(2**bits + 1, 2 ** (bits + 1), 2):
        if _prime_factors(modulus) == {modulus} and _generates(generator, modulus):
            return modulus
    raise ValueError(f"no modulus of {bits} bits suits `generator` {generator}; give `prim`")
