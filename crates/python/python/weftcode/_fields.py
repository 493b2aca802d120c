"""The keywords `q` and `modulus`, and the fields of the package galois."""

from __future__ import annotations

import re
from typing import Any

from . import _native
from ._settings import whole

_MOST_DEGREE = 128
_TERM = re.compile(r"([+-]?)(?:(\d+)\*?)?(x(?:\^(\d+))?)?")


def is_galois_field(candidate: Any) -> bool:
    """Whether it is a class that `galois.GF` made. galois itself takes seconds to import."""
    return isinstance(candidate, type) and hasattr(type(candidate), "irreducible_poly")


def is_galois_polynomial(candidate: Any) -> bool:
    return hasattr(candidate, "coeffs") and is_galois_field(getattr(candidate, "field", None))


def galois_modulus(field: Any) -> int | None:
    return int(field.irreducible_poly) if field.degree > 1 else None


def order(q: Any) -> int | str:
    """The keyword `q`: a number, a text such as "2^61-1", or a field of galois."""
    return plain_order(q.order if is_galois_field(q) else q)


def plain_order(q: Any) -> int | str:
    """The same where no modulus can be given, so that a field of galois would lose its own."""
    size = q if isinstance(q, str) else whole("q", q, most=2**_MOST_DEGREE)
    _native.Field.split_order(str(size))
    return size


def modulus_for(q: int | str, modulus: Any) -> int | None:
    """The keyword `modulus`: an integer, a polynomial in x as text, or a `galois.Poly`."""
    if modulus is None:
        return None
    if isinstance(modulus, str):
        modulus = _parse(modulus, _native.Field.split_order(str(q))[0])
    elif is_galois_polynomial(modulus):
        prime = _native.Field.split_order(str(q))[0]
        if modulus.field.order != prime:
            raise ValueError(f"`modulus` is over {modulus.field.name}, not over GF({prime})")
        modulus = int(modulus)
    return whole("modulus", modulus, most=2 ** (_MOST_DEGREE + 1) - 1)


def order_and_modulus(q: Any, modulus: Any) -> tuple[int | str, int | None]:
    """Both keywords. A field of galois brings its own modulus."""
    size = order(q)
    given = modulus_for(size, modulus)
    if not is_galois_field(q):
        return size, given
    own = galois_modulus(q)
    if given is not None and given != own:
        raise ValueError(f"`modulus` is {given}, but the field given as `q` has {own}")
    return size, own


def _parse(text: str, prime: int) -> int:
    """The integer whose digits to the base `prime` are a polynomial's coefficients."""
    compact = "".join(text.lower().split()).replace("**", "^")
    if re.fullmatch(r"0x[0-9a-f]+|0b[01]+|[1-9]\d*", compact):
        return int(compact, 0)
    coefficients: dict[int, int] = {}
    for term in re.split(r"(?<=.)(?=[+-])", compact):
        match = _TERM.fullmatch(term)
        if match is None or not (match[2] or match[3]):
            raise ValueError(f"`modulus`: {text!r} is no polynomial such as 'x^4 + x + 1'")
        sign, factor, power, exponent = match.groups()
        degree = int(exponent or 1) if power else 0
        if degree > _MOST_DEGREE:
            raise ValueError(f"`modulus` has the degree {degree}, but the most is {_MOST_DEGREE}")
        coefficients[degree] = coefficients.get(degree, 0) + int(sign + (factor or "1"))
    return sum(value % prime * int(prime**degree) for degree, value in coefficients.items())
