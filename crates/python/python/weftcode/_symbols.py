"""From whatever holds integers to arrays of symbols. Nothing is rounded, wrapped or changed."""

from __future__ import annotations

import mmap
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeGuard

import numpy as np

from . import _native
from ._fields import galois_modulus, is_galois_field
from ._settings import MOST_U64, brief, exact_below, integer

if TYPE_CHECKING:
    from typing import TypeAlias

    from numpy.typing import ArrayLike, NDArray

    Array: TypeAlias = NDArray[Any]
    # NumPy's own type has no room for None, or for integers of any size in nested lists.
    Symbols: TypeAlias = ArrayLike | bytes | Sequence[Any]


def place(name: str, shape: tuple[int, ...], flat_index: Any) -> str:
    """An entry as it is indexed, such as `word[2, 17]`."""
    if not shape:
        return name
    return f"{name}[{', '.join(str(index) for index in np.unravel_index(flat_index, shape))}]"


def _is_sequence(item: Any) -> bool:
    return bool(item.ndim) if hasattr(item, "ndim") else hasattr(item, "__len__")


def is_masked(value: Any) -> bool:
    """Whether it is an array of `numpy.ma`, which is slow to import."""
    return isinstance(value, np.ndarray) and hasattr(value, "mask")


class Alphabet:
    """The integers from 0 to `highest`, or without that all from 0."""

    def __init__(self, description: str, highest: int | None) -> None:
        self.description = description
        self.highest = highest
        self.dtype = np.dtype(object) if highest is None else np.min_scalar_type(highest)
        if self.dtype.kind == "u":
            # uint64 has two names in C, and the module knows arrays by one.
            self.dtype = np.dtype(f"u{self.dtype.itemsize}")
        self._fills_dtype = self.dtype.kind == "u" and highest == 256**self.dtype.itemsize - 1

    def admit_field(self, field: Any, name: str) -> None:
        """Raises unless the elements of this field of galois are symbols."""
        raise ValueError(f"{name} is over {field.name}, but must hold {self.description}")

    def is_ready(self, value: Any) -> TypeGuard[Array]:
        """Whether it can be seen at once that `convert` would return the value as it is."""
        if not self._fills_dtype or type(value) is not np.ndarray or value.dtype != self.dtype:
            return False
        flags = value.flags
        return flags.c_contiguous and flags.aligned

    def convert(self, value: Any, name: str) -> Array:
        if type(value) in (bytes, bytearray):
            value = np.frombuffer(bytes(value), np.uint8)
        if self.is_ready(value):
            return value
        return self.check(self.read(value, name), name)

    def read(self, value: Any, name: str) -> Array:
        """An array with the same values, which are not checked yet. Masked ones become None."""
        if isinstance(value, list | tuple | range):
            return self._read_items(value, name)
        if isinstance(value, bytes):
            return np.frombuffer(value, np.uint8)
        if is_galois_field(type(value)):
            self.admit_field(type(value), name)
        array = np.asarray(value)
        kind = array.dtype.kind
        if kind not in "uibfO" or (kind == "O" and array.ndim == 0 and not isinstance(value, int)):
            given = f"{array.dtype}" if isinstance(value, np.ndarray) else type(value).__name__
            raise TypeError(f"{name} must hold integers, not {given}")
        if is_masked(value):
            return (
                self._read_items(value.tolist(), name) if array.ndim else np.array(value.tolist())
            )
        if kind == "O" and array.ndim and not set(map(type, array.flat)) <= {int}:
            return self._read_items(list(array), name)
        return array

    def _read_items(self, items: Sequence[Any], name: str) -> Array:
        # Left to itself, NumPy makes floats of a list with a large and a negative integer.
        if set(map(type, items)) <= {int}:
            try:
                return np.array(items, np.int64)
            except OverflowError:
                return np.array(items, object)
        if not any(map(_is_sequence, items)):
            scalars = np.empty(len(items), object)
            for index, item in enumerate(items):
                is_array = isinstance(item, np.ndarray)
                scalars[index] = self.read(item, f"{name}[{index}]")[()] if is_array else item
            return scalars
        rows = [self.read(item, f"{name}[{index}]") for index, item in enumerate(items)]
        for index, row in enumerate(rows):
            if row.shape != rows[0].shape:
                raise ValueError(
                    f"{name}[{index}] has the shape {row.shape}, but {name}[0] has {rows[0].shape}"
                )
        is_mixed = len({row.dtype for row in rows}) > 1
        return np.stack([_exact_objects(row) for row in rows] if is_mixed else rows)

    def check(self, array: Array, name: str, dtype: np.dtype[Any] | None = None) -> Array:
        """The array, or a copy, as aligned and contiguous symbols of `dtype` or the narrowest."""
        if array.dtype.kind == "O":
            array = _from_objects(array, name)
        elif array.dtype.kind == "f":
            array = _from_floats(array, name)
        elif array.dtype.kind == "b":
            array = array.astype(np.uint8)
        if array.size:
            self._check_range(array, name)
        symbols = np.asarray(array, self.dtype if dtype is None else dtype, order="C")
        return symbols if symbols.flags.aligned else symbols.copy()

    def _check_range(self, array: Array, name: str) -> None:
        is_unsigned = array.dtype.kind == "u"
        if not is_unsigned and array.min() < 0:
            raise self._outside(array, name, array.argmin())
        if self.highest is None or (is_unsigned and 256**array.itemsize - 1 <= self.highest):
            return
        if int(array.max()) > self.highest:
            raise self._outside(array, name, array.argmax())

    def _outside(self, array: Array, name: str, index: Any) -> ValueError:
        entry, value = place(name, array.shape, index), brief(int(array.flat[index]))
        limits = "not negative" if self.highest is None else f"0 to {self.highest}"
        return ValueError(f"{entry} is {value}, but {self.description} are {limits}")


def _exact_objects(array: Array) -> Array:
    """Unlike `astype`, it keeps the type of narrow floats, which tells how far they are exact."""
    objects = np.empty(array.size, object)
    objects[:] = list(array.flat)
    return objects.reshape(array.shape)


def _from_objects(array: Array, name: str) -> Array:
    integers = np.empty(array.size, object)
    for index, item in enumerate(array.flat):
        if type(item) is int:
            integers[index] = item
        elif isinstance(item, np.integer):
            integers[index] = int(item)
        else:
            integers[index] = int(integer(place(name, array.shape, index), item))
    return integers.reshape(array.shape)


def _from_floats(array: Array, name: str) -> Array:
    is_exact = (np.abs(array) < exact_below(array.dtype)) & (array == np.trunc(array))
    if not is_exact.all():
        index = is_exact.argmin()
        integer(place(name, array.shape, index), array.flat[index])
    return array.astype(np.int64)


class Elements(Alphabet):
    """The elements of a field."""

    def __init__(self, field: _native.Field) -> None:
        super().__init__(f"the elements of {field}", field.highest)
        self._name, self._order, self._modulus = str(field), field.highest + 1, field.modulus

    def admit_field(self, field: Any, name: str) -> None:
        if field.order != self._order:
            raise ValueError(f"{name} is over {field.name}, but must be over {self._name}")
        modulus = galois_modulus(field)
        if modulus != self._modulus:
            raise ValueError(
                f"{name} is over {field.name} with the modulus {modulus} "
                f"({field.irreducible_poly}), but the modulus here is {self._modulus}; "
                "give its field as `q`"
            )


class Residues(Alphabet):
    """Integers below the modulus of their column."""

    def __init__(self, moduli: Sequence[int]) -> None:
        super().__init__("residues", MOST_U64)
        self._moduli = np.array(moduli, np.uint64)
        self._fills_dtype = False

    def check(self, array: Array, name: str, dtype: np.dtype[Any] | None = None) -> Array:
        residues = super().check(array, name, dtype)
        is_high = residues >= self._moduli
        if is_high.any():
            index = is_high.argmax()
            raise ValueError(
                f"{place(name, array.shape, index)} is {residues.flat[index]}, "
                f"but must be below its modulus {self._moduli[index % len(self._moduli)]}"
            )
        return residues


class _Bytes(Alphabet):
    def admit_field(self, field: Any, name: str) -> None:
        """Bytes belong to no one field."""


BYTES = _Bytes("bytes", 255)
NATURALS = Alphabet("integers", None)


def as_bytes(value: Any, name: str) -> bytes:
    """Bytes, or integers from 0 to 255 in an array of any shape, row after row."""
    if isinstance(value, bytes | bytearray | mmap.mmap):
        return bytes(value)
    array = BYTES.read(value, name)
    if array.ndim == 0:
        raise TypeError(f"{name} must be bytes, not {type(value).__name__}")
    return BYTES.check(array, name).tobytes()
