"""Hermitian, Gabidulin and Chinese remainder codes."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from . import _native
from ._code import Code
from ._fields import modulus_for, plain_order
from ._settings import MOST_U32, flag, listed, maybe_whole, one_or_each, text, whole
from ._symbols import Alphabet, Elements

if TYPE_CHECKING:
    from ._symbols import Symbols


def elements(name: str, values: Any, alphabet: Callable[[], Alphabet], axes: int = 1) -> Any:
    """A keyword that holds a list of elements, or with no `axes` one, as plain integers."""
    if values is None:
        return None
    array = alphabet().convert(values, name)
    if array.ndim != axes:
        wanted = "a list of elements" if axes else "one element"
        raise ValueError(f"`{name}` must be {wanted}, but has the shape {array.shape}")
    return array.tolist()


def extension_field(q: int | str, m: int, modulus: int | None) -> Elements:
    """The elements of GF(q^m)."""
    prime, degree = _native.Field.split_order(str(q))
    return Elements(_native.Field(f"{prime}^{degree * m}", modulus))


class Hermitian(Code):
    """A one-point Hermitian code on the curve y^q + y = x^(q+1), over GF(q^2).

    A word has q rows of q^2 symbols. Row i of a message holds the coefficients of y^i, so the rows
    differ in length, and `k` has them all.

    >>> code = Hermitian(q=2, m=4)
    >>> code.k, code.encode([[1, 2, 3], [1]]).shape
    ((3, 1), (2, 4))

    Args:
        q: A prime power up to 64.
        m: The highest pole order of a message, below q^3.
        portable: Use no vector instructions. The results are the same.
    """

    _FAMILY = "hermitian"

    def __init__(self, *, q: int | str, m: int, portable: bool = False) -> None:
        size = plain_order(q)
        self._configure(q=size, m=whole("m", m), portable=flag("portable", portable))


class Gabidulin(Code):
    """An interleaved Gabidulin code, which corrects errors of low rank over GF(q).

    >>> code = Gabidulin(q=2, m=8, n=7, k=2)
    >>> found = code.decode(code.encode([104, 120]) ^ 1)
    >>> found.message.tolist(), found.error_rank
    ([104, 120], 1)

    Args:
        q: The order of the subfield, over which ranks are taken.
        m: The symbols lie in the field of q^m elements.
        n: The number of columns, at most m.
        k: The dimension of every row, or of each row.
        rows: The number of rows. The default is the number of dimensions.
        modulus: The modulus of the large field over its prime field, as for `ReedSolomon`.
        points: The evaluation points, independent over GF(q). The default is 1, x, ..., x^(n-1).
        interleaving: "horizontal" if the rows' errors share their field elements, or "vertical" if
            they share their vectors over GF(q).
        systematic: A message is the first k symbols of its row.
        portable: Use no vector instructions. The results are the same.
    """

    _FAMILY = "gabidulin"

    def __init__(
        self,
        *,
        q: int | str,
        m: int,
        n: int,
        k: int | Iterable[int],
        rows: int | None = None,
        modulus: Any = None,
        points: Symbols | None = None,
        interleaving: str = "horizontal",
        systematic: bool = False,
        portable: bool = False,
    ) -> None:
        size, degree = plain_order(q), whole("m", m, 1, MOST_U32)
        modulus = modulus_for(size, modulus)
        if text("interleaving", interleaving) not in ("horizontal", "vertical"):
            raise ValueError(f"`interleaving` is {interleaving!r}; there are horizontal, vertical")

        self._configure(
            q=size,
            m=degree,
            n=whole("n", n),
            k=one_or_each("k", k),
            rows=maybe_whole("rows", rows),
            modulus=modulus,
            points=elements("points", points, lambda: extension_field(size, degree, modulus)),
            interleaving=None if interleaving == "horizontal" else interleaving,
            systematic=flag("systematic", systematic),
            portable=flag("portable", portable),
        )


class Crt(Code):
    """An interleaved Chinese remainder code. A message is an integer, and a row its residues.

    >>> code = Crt(moduli=[3, 5, 7, 11, 13], k=2)
    >>> code.encode(14).tolist(), code.decode([1, 4, 0, 3, 1]).message
    ([2, 4, 0, 3, 1], 14)

    Args:
        moduli: Pairwise coprime moduli below 2^64, in any order.
        primes_from: In place of `moduli`: `n` consecutive primes from this number on.
        n: The number of moduli.
        k: Messages lie below the product of the k least moduli; for every row, or for each.
        bound: In place of `k`: messages lie below this integer; for every row, or for each.
        rows: The number of rows. The default is the number of dimensions or bounds.
    """

    _FAMILY = "crt"

    def __init__(
        self,
        *,
        moduli: Iterable[int] | None = None,
        primes_from: int | None = None,
        n: int | None = None,
        k: int | Iterable[int] | None = None,
        bound: int | Iterable[int] | None = None,
        rows: int | None = None,
    ) -> None:
        if moduli is not None:
            moduli = [whole("moduli", modulus) for modulus in listed("moduli", moduli)]
        self._configure(
            moduli=moduli,
            primes_from=maybe_whole("primes_from", primes_from),
            n=maybe_whole("n", n),
            k=None if k is None else one_or_each("k", k),
            bound=None if bound is None else one_or_each("bound", bound, most=None),
            rows=maybe_whole("rows", rows),
        )

    def _describe(self) -> dict[str, Any]:
        described = super()._describe()
        # `Decimal` has no limit on the digits of a text, unlike `int`.
        if "bound" in described:
            described["bound"] = [str(Decimal(b)) for b in listed("bound", described["bound"])]
        return described

    @property
    def moduli(self) -> list[int]:
        """The modulus of each column."""
        return list(json.loads(self._code.summary())["moduli"])

    @property
    def bounds(self) -> list[int]:
        """For each row, the integer that its messages lie below."""
        bounds = [int(Decimal(bound)) for bound in json.loads(self._code.summary())["bounds"]]
        return bounds * (self.rows // len(bounds))
