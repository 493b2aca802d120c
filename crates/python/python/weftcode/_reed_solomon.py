"""Reed-Solomon codes, and those of other programs."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from ._code import Code
from ._families import elements, extension_field
from ._fields import galois_modulus, order_and_modulus
from ._settings import flag, maybe_whole, one_or_each, whole

if TYPE_CHECKING:
    from ._symbols import Alphabet, Symbols

# MATLAB's default moduli, by degree, where they are not Conway's.
_MATLAB_MODULI = {6: 67, 7: 137, 10: 1033, 12: 4179, 14: 17475, 15: 32771, 16: 69643}


class ReedSolomon(Code):
    """An interleaved generalized Reed-Solomon code.

    >>> code = ReedSolomon(q=11, n=10, k=3)
    >>> code.decode([6, None, 2, 0, 0, 2, 9, 8, 1, 7]).message
    array([1, 2, 3], dtype=uint8)

    By default a message holds a polynomial's coefficients, lowest first, and a row its values. The
    codes of galois, MATLAB and reedsolo need `first_root`; see also `from_galois` and `matlab`.

    Args:
        q: The order of the field: 256, 2**61 - 1, "2^8", or a field of galois.
        n: The number of columns.
        k: The dimension of every row, or of each row.
        rows: The number of rows. The default is the number of dimensions.
        modulus: The field's modulus: 0x11d, "x^8 + x^4 + x^3 + x^2 + 1" or a `galois.Poly`. The
            default is Conway's up to 65536 elements, and beyond that the least primitive one.
        points: The evaluation points. The default is the powers of alpha, with 0 last when n = q.
        multipliers: The nonzero column multipliers. The default is 1.
        systematic: A message is the first k symbols of its row.
        first_root: Selects the cyclic, systematic code whose roots are alpha^B, alpha^(B+1) and so
            on, highest power first. B is 1 for MATLAB and galois, and 0 for reedsolo and QR codes.
        root_step: With P for this, the roots are alpha^(P B), alpha^(P (B+1)) and so on.
        alpha: The alpha of those roots. The default is the least primitive element.
        portable: Use no vector instructions. The results are the same.
    """

    _FAMILY = "rs"

    def __init__(
        self,
        *,
        q: int | str | type,
        n: int,
        k: int | Iterable[int],
        rows: int | None = None,
        modulus: Any = None,
        points: Symbols | None = None,
        multipliers: Symbols | None = None,
        systematic: bool = False,
        first_root: int | None = None,
        root_step: int | None = None,
        alpha: Any = None,
        portable: bool = False,
    ) -> None:
        size, modulus = order_and_modulus(q, modulus)

        def field() -> Alphabet:
            return extension_field(size, 1, modulus)

        self._configure(
            q=size,
            n=whole("n", n),
            k=one_or_each("k", k),
            rows=maybe_whole("rows", rows),
            modulus=modulus,
            points=elements("points", points, field),
            multipliers=elements("multipliers", multipliers, field),
            systematic=flag("systematic", systematic),
            first_root=maybe_whole("first_root", first_root),
            root_step=maybe_whole("root_step", root_step),
            alpha=elements("alpha", alpha, field, axes=0),
            portable=flag("portable", portable),
        )

    def _is_systematic(self) -> bool:
        return super()._is_systematic() or "first_root" in self._settings

    @classmethod
    def matlab(
        cls, n: int, k: int, *, m: int | None = None, rows: int | None = None
    ) -> ReedSolomon:
        """The code of MATLAB's `rsenc` and of `galois.ReedSolomon(n, k)`, over GF(2^m).

        A smaller n than 2^m - 1 shortens it. The default m is the least that fits, from 2 on.
        """
        degree = max(2, whole("n", n).bit_length()) if m is None else whole("m", m, 2, 16)
        modulus = _MATLAB_MODULI.get(degree)
        return cls(q=2**degree, n=n, k=k, rows=rows, modulus=modulus, first_root=1)

    @classmethod
    def ccsds(cls, n: int = 255, k: int = 223, *, rows: int | None = None) -> ReedSolomon:
        """A CCSDS code, with 32 or 16 checks, in the conventional basis: libfec's `encode_rs_8`.

        The bytes on a link are in the dual basis; `Frames` decodes those.
        """
        checks = whole("n", n) - whole("k", k)
        if checks not in (16, 32):
            raise ValueError(f"a CCSDS code has 32 or 16 checks, but `n` - `k` is {checks}")
        first_root = 128 - checks // 2
        return cls(q=256, n=n, k=k, rows=rows, modulus=0x187, first_root=first_root, root_step=11)

    @classmethod
    def from_galois(cls, code: Any, *, rows: int | None = None) -> ReedSolomon:
        """The code of a systematic `galois.ReedSolomon`, with the same messages and codewords."""
        if not all(hasattr(code, name) for name in ("field", "alpha", "c")):
            raise TypeError(f"expected a galois.ReedSolomon, not {type(code).__name__}")
        if hasattr(code, "extension_field"):
            raise TypeError("expected a galois.ReedSolomon, not a galois.BCH")
        if not code.is_systematic:
            raise ValueError("only a systematic code of galois has the same messages here")
        return cls(
            q=code.field.order,
            n=code.n,
            k=code.k,
            rows=rows,
            modulus=galois_modulus(code.field),
            first_root=code.c,
            alpha=int(code.alpha),
        )
