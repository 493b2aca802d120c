"""BCH and Goppa codes: the words of a Reed-Solomon code whose symbols lie in a subfield."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any

from . import _native
from ._code import Code
from ._families import elements, extension_field
from ._fields import (
    galois_modulus,
    is_galois_field,
    is_galois_polynomial,
    modulus_for,
    order,
    plain_order,
)
from ._settings import MOST_U32, flag, maybe_whole, one_or_each, whole
from ._symbols import NATURALS

if TYPE_CHECKING:
    from collections.abc import Sequence

    from ._symbols import Symbols


class _SubfieldCode(Code):
    @property
    def modulus(self) -> int | None:
        """The modulus of the field of q^m elements, as an integer; None for a prime field."""
        modulus: int | None = json.loads(self._code.summary())["modulus"]
        return modulus


class Bch(_SubfieldCode):
    """An interleaved BCH code: systematic, with the highest power first and the parity last.

    >>> code = Bch(n=15, t=2)
    >>> code.k, code.encode([0, 0, 0, 0, 0, 0, 1]).tolist()
    (7, [0, 0, 0, 0, 0, 0, 1, 1, 1, 0, 1, 0, 0, 0, 1])

    A binary word has one bit in each entry; `PackedBch` works on bytes. Give exactly one of `t`,
    `distance` and `k`: one value for all rows, or a list with one for each.

    Args:
        n: The number of columns. A code below its full length is shortened.
        t: The number of errors that a row is designed to correct.
        distance: The designed distance: one more than the number of consecutive roots.
        k: The dimension of a row.
        q: The order of the field of the symbols.
        m: The roots lie in the field of q^m elements. The default is the least that fits.
        modulus: The modulus of that field over its prime field. For a prime q the default is that
            of MATLAB and galois.
        first_root: The exponent of the first root. The default is 1.
        full_length: The length before shortening, which divides q^m - 1. The default is that.
        rows: The number of rows. The default is the number of values in `t`, `distance` or `k`.
        portable: Use no vector instructions. The results are the same.
    """

    _FAMILY = "bch"
    _PER_ROW = ("t", "distance", "k")

    def __init__(
        self,
        *,
        n: int,
        t: int | Sequence[int] | None = None,
        distance: int | Sequence[int] | None = None,
        k: int | Sequence[int] | None = None,
        q: int | str | type = 2,
        m: int | None = None,
        modulus: Any = None,
        first_root: int | None = None,
        full_length: int | None = None,
        rows: int | None = None,
        portable: bool = False,
    ) -> None:
        size = order(q)
        self._configure(
            n=whole("n", n),
            t=None if t is None else one_or_each("t", t),
            distance=None if distance is None else one_or_each("distance", distance),
            k=None if k is None else one_or_each("k", k),
            q=None if size == 2 else size,
            m=maybe_whole("m", m, most=MOST_U32),
            modulus=modulus_for(size, modulus),
            first_root=maybe_whole("first_root", first_root),
            full_length=maybe_whole("full_length", full_length),
            rows=maybe_whole("rows", rows),
            portable=flag("portable", portable),
        )
        if is_galois_field(q):
            self._alphabet.admit_field(q, "`q`")

    def _is_systematic(self) -> bool:
        return True


class Goppa(_SubfieldCode):
    """An interleaved Goppa code.

    >>> Goppa(n=64, t=3).k
    46

    Nothing here runs in constant time: this is no implementation of McEliece's cryptosystem. Give
    exactly one of `t` and `polynomial`.

    Args:
        n: The number of columns.
        t: The number of errors that a row corrects. A polynomial is then chosen.
        polynomial: The Goppa polynomial: its coefficients, lowest degree first, or a `galois.Poly`.
        q: The order of the field of the symbols.
        m: Polynomial and points lie in the field of q^m elements. The default is the least that
            fits, or the field of those that come from galois.
        modulus: The modulus of that field over its prime field, as for `ReedSolomon`.
        points: The default is the n elements of least number that are no roots of `polynomial`.
        rows: The number of rows. The default is 1.
        portable: Use no vector instructions. The results are the same.
    """

    _FAMILY = "goppa"

    def __init__(
        self,
        *,
        n: int,
        t: int | None = None,
        polynomial: Any = None,
        q: int | str = 2,
        m: int | None = None,
        modulus: Any = None,
        points: Symbols | None = None,
        rows: int | None = None,
        portable: bool = False,
    ) -> None:
        size = plain_order(q)
        degree, modulus = maybe_whole("m", m, most=MOST_U32), modulus_for(size, modulus)
        if is_galois_polynomial(polynomial):
            polynomial = polynomial.coeffs[::-1]
        own = next(filter(is_galois_field, (type(polynomial), type(points))), None)
        if own is not None and degree is None:
            degree = _degree_over(own, size)
            modulus = galois_modulus(own) if modulus is None else modulus

        def large(name: str, values: Any) -> Any:
            # Without m, the field is the least that holds whatever is given.
            if degree is None:
                return elements(name, values, lambda: NATURALS)
            return elements(name, values, lambda: extension_field(size, degree, modulus))

        self._configure(
            n=whole("n", n),
            t=maybe_whole("t", t),
            polynomial=large("polynomial", polynomial),
            q=None if size == 2 else size,
            m=degree,
            modulus=modulus,
            points=large("points", points),
            rows=maybe_whole("rows", rows),
            portable=flag("portable", portable),
        )


def _degree_over(field: Any, q: int | str) -> int:
    """The m for which a field of galois has q^m elements, if there is one."""
    return max(1, int(field.degree) // _native.Field.split_order(str(q))[1])
