"""What the codes of all families do."""

from __future__ import annotations

import json
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from . import _erasures, _native
from ._decoded import Batch, Decoded, FailureProbability, Radius
from ._messages import form_of, match_shape, with_empty_shape
from ._settings import Configured, maybe_whole, text, tuning, whole
from ._symbols import Alphabet, Elements, Residues

if TYPE_CHECKING:
    from ._erasures import Erasures
    from ._symbols import Array, Symbols

# The keywords `decoder`, `radius`, `multiplicity`, `powers` and `solver`, not yet checked.
_Choice = tuple[str, int | None, int | None, int | None, str]
_DEFAULT_CHOICE: _Choice = ("auto", None, None, None, "auto")

_MOST_KEPT_DECODERS = 64
_MOST_THREADS = 1024
_NO_MASKS = np.zeros(0, np.uint8)


class Code(Configured):
    """A code of any family. Build one as a `ReedSolomon`, `Hermitian` and so on.

    A word has `rows` rows of `n` symbols, whose errors are expected in the same columns. With one
    row, that axis may be left out, and is then left out of the results too.

    A symbol is the integer whose base-p digits are its coefficients, as in galois. Input is
    whatever holds integers: arrays of any type and order, lists, bytes, or galois's arrays over the
    same field. It is never changed. Results are arrays of `dtype`.

    A code can be shared between threads, and pickles as its keywords.
    """

    _FAMILY: ClassVar[str]
    # The keywords that take one value for all rows, or one for each.
    _PER_ROW: ClassVar[tuple[str, ...]] = ("k",)

    def _describe(self) -> dict[str, Any]:
        """The settings, as the library reads them."""
        described = {name: v for name, v in self._settings.items() if name != "portable"}
        for name in described.keys() & {"q", "modulus"}:
            described[name] = str(described[name])
        for name in self._PER_ROW:
            if isinstance(described.get(name), int):
                described[name] = [described[name]]
        return described

    def _is_systematic(self) -> bool:
        return "systematic" in self._settings

    def _build(self) -> None:
        description = json.dumps({self._FAMILY: self._describe()})
        self._code = _native.Code(description, "portable" in self._settings)
        self._decoders: dict[tuple[_Choice, int], _native.Decoder] = {}
        self._dimensions, self._length = self._code.dimensions, self._code.length
        self._rows = len(self._dimensions)
        self._shape = (self._length,) if self._rows == 1 else (self._rows, self._length)
        field = self._code.field
        self._alphabet: Alphabet
        if field is None:
            self._alphabet = Residues(json.loads(self._code.summary())["moduli"])
        else:
            self._alphabet = Elements(field)
        self._messages = form_of(None if field is None else self._alphabet, self._dimensions)

    def _identity(self) -> Hashable:
        return self._code.summary(), self._is_systematic()

    def __str__(self) -> str:
        return str(self._code)

    @property
    def n(self) -> int:
        """The number of columns of a word."""
        return self._length

    @property
    def k(self) -> Any:
        """The dimension of every row, or a tuple with each row's if they differ."""
        first = self._dimensions[0]
        return first if set(self._dimensions) == {first} else tuple(self._dimensions)

    @property
    def rows(self) -> int:
        """The number of rows of a word."""
        return self._rows

    @property
    def order(self) -> int | None:
        """The number of elements of the symbols' field; None if symbols are residues."""
        field = self._code.field
        return None if field is None else field.highest + 1

    @property
    def modulus(self) -> int | None:
        """The modulus of the symbols' field, as an integer; None unless that is an extension."""
        field = self._code.field
        return None if field is None else field.modulus

    @property
    def dtype(self) -> np.dtype[Any]:
        """The type of returned symbols: the narrowest unsigned one, or past 64 bits `object`."""
        return self._alphabet.dtype

    @property
    def decoders(self) -> list[str]:
        """The values that the keyword `decoder` can have."""
        return self._code.decoders

    @property
    def distance(self) -> int:
        """The fewest columns in which two codewords differ, or the least rank of a difference.

        For a BCH or Goppa code it is the designed distance, and the true one may be greater.
        """
        return self._code.distance

    def _decoder(self, choice: _Choice, erased: int = 0) -> _native.Decoder:
        try:
            return self._decoders[choice, erased]
        except (KeyError, TypeError):
            pass
        kind, checked = text("decoder", choice[0]), tuning(*choice[1:])
        decoder = self._code.decoder(kind, checked, erased)
        if len(self._decoders) >= _MOST_KEPT_DECODERS:
            self._decoders.clear()
        self._decoders[(kind, *checked), erased] = decoder
        return decoder

    def encode(self, messages: Symbols) -> Array:
        """The codeword that carries a message in each row: (rows, k) -> (rows, n).

        If the rows differ in k, give a list of them. A Chinese remainder code takes an integer for
        each row.
        """
        rows, is_bare = self._messages.read(messages, is_batch=False)
        word = self._code.encode([row[0] for row in rows])
        return word if is_bare else word.reshape(self._rows, self._length)

    def encode_batch(self, messages: Symbols, *, threads: int | None = None) -> Array:
        """Encodes independent words: (count, rows, k) -> (count, rows, n).

        `threads` limits the threads; the default is one per core.
        """
        threads = maybe_whole("threads", threads, 1, _MOST_THREADS)
        rows, is_bare = self._messages.read(messages, is_batch=True)
        decoder = self._decoder(_DEFAULT_CHOICE)
        words = np.zeros((len(rows[0]), self._rows, self._length), self._working_type(decoder))
        if decoder.flat_width is None:
            for index, word in enumerate(words):
                word.flat = self._code.encode([row[index] for row in rows])
        else:
            for index, row in enumerate(rows):
                words[:, index, : row.shape[1]] = row
            decoder.encode_flat(words, threads)
        return (words[:, 0] if is_bare else words).astype(self.dtype, copy=False)

    def decode(
        self,
        word: Symbols,
        erasures: Erasures = None,
        *,
        decoder: str = "auto",
        radius: int | None = None,
        multiplicity: int | None = None,
        powers: int | None = None,
        solver: str = "auto",
        row_erasures: Sequence[Any] | None = None,
        column_erasures: Sequence[Any] | None = None,
    ) -> Decoded:
        """Finds the codeword near one word of the shape (rows, n).

        Args:
            word: The received symbols. None, or a masked entry, is an erasure.
            erasures: A boolean mask of the shape (rows, n) or (n,), or a list of columns. What the
                word holds there is ignored.
            decoder: One of `decoders`. "auto" corrects bursts and scattered errors, "rows" each row
                alone, "joint" all rows with one error locator; "power" and "list" reach further,
                and are slower.
            radius: Answers with more errors are refused. For "power" and "list" it is also the
                radius to reach.
            multiplicity: The multiplicity s of those two. The default is chosen for the radius.
            powers: Their highest power l. The default is chosen for the radius.
            solver: "auto", "spi", "bma", "geea" or "hgeea". The result does not depend on it.
            row_erasures: In the rank metric, known field elements of the error: a list for all
                rows, or one for each.
            column_erasures: Likewise, known vectors of n scalars from the subfield.

        Raises:
            DecodeError: The word is damaged beyond repair.
            ValueError: A shape, symbol or keyword does not fit the code.
            TypeError: The input holds no integers.
        """
        choice = (decoder, radius, multiplicity, powers, solver)
        # For a short word, the general checks take longer than decoding.
        if type(word) is bytes:
            word = np.frombuffer(word, np.uint8)
        is_whole = erasures is None and row_erasures is None and column_erasures is None
        if is_whole and self._alphabet.is_ready(word) and word.shape == self._shape:
            return Decoded(self._decoder(choice).decode(word, None), self._rows == 1)
        symbols, losses, erased = self._receive(
            word, erasures, decoder, row_erasures, column_erasures
        )
        return Decoded(self._decoder(choice, erased).decode(symbols, losses), symbols.ndim == 1)

    def decode_list(
        self,
        word: Symbols,
        erasures: Erasures = None,
        *,
        radius: int | None = None,
        multiplicity: int | None = None,
        powers: int | None = None,
    ) -> list[Decoded]:
        """Every codeword within `radius` bad columns of a word, nearest first. There may be none.

        It needs the decoder "list". The arguments are those of `decode`.

        Raises:
            DecodeError: The erasures are too many.
        """
        symbols, losses, erased = self._receive(word, erasures, "list", None, None)
        decoder = self._decoder(("list", radius, multiplicity, powers, "auto"), erased)
        return [Decoded(entry, symbols.ndim == 1) for entry in decoder.decode_list(symbols, losses)]

    def _receive(
        self,
        word: Symbols,
        erasures: Erasures,
        decoder: str,
        row_erasures: Sequence[Any] | None,
        column_erasures: Sequence[Any] | None,
    ) -> tuple[Array, _native._Losses | None, int]:
        """The checked symbols, what is lost, and the erased columns to plan for."""
        array, gaps = _erasures.read_with_gaps(self._alphabet, word, "word")
        match_shape(array, "word", self._rows, (self._length,), is_batch=False)
        array, mask = _erasures.erase(array, gaps, erasures)
        symbols = self._alphabet.check(array, "word")
        if mask is None and row_erasures is None and column_erasures is None:
            return symbols, None, 0
        masks = np.zeros((1, self._rows, self._length), np.uint8)
        if mask is not None:
            masks[:] = mask
        elements = _erasures.row_erasures(row_erasures, self._rows, self._alphabet)
        vectors = _erasures.column_erasures(column_erasures, self._rows)
        return symbols, (masks, elements, vectors), int(_erasures.planned(decoder, masks)[0])

    def decode_batch(
        self,
        words: Symbols,
        erasures: Erasures = None,
        *,
        decoder: str = "auto",
        radius: int | None = None,
        multiplicity: int | None = None,
        powers: int | None = None,
        solver: str = "auto",
        threads: int | None = None,
    ) -> Batch:
        """Decodes independent words of the shape (count, rows, n), or with one row (count, n).

        It is many times faster than a loop, releases the GIL, and stops on Ctrl-C. A word that is
        beyond repair only clears its `ok`.

        Args:
            erasures: A boolean mask that broadcasts to the words, or a list of columns. Words that
                share their erasures are decoded fastest.
            threads: The most threads to use. The default is one per core.

        The other arguments, and the errors for malformed input, are those of `decode`.
        """
        choice = (decoder, radius, multiplicity, powers, solver)
        threads = maybe_whole("threads", threads, 1, _MOST_THREADS)
        array, gaps = _erasures.read_with_gaps(self._alphabet, words, "words")
        array = with_empty_shape(array, self._rows, (self._length,))
        is_bare = match_shape(array, "words", self._rows, (self._length,), is_batch=True)
        array, mask = _erasures.erase(array, gaps, erasures)
        working_type = self._working_type(self._decoder(_DEFAULT_CHOICE))
        shape = (-1, self._rows, self._length)
        symbols = self._alphabet.check(array, "words", working_type).reshape(shape)
        if mask is None:
            parts = self._decode_words(self._decoder(choice), symbols, _NO_MASKS, threads)
        else:
            covered = array.shape if mask.ndim == array.ndim else array.shape[1:]
            masks = np.broadcast_to(mask, covered).astype(np.uint8, order="C").reshape(shape)
            parts = self._decode_erased(choice, symbols, masks, threads)
        if is_bare:
            parts[:2] = parts[0][:, 0], parts[1][:, 0]
        return Batch(*parts)

    def _working_type(self, decoder: _native.Decoder) -> np.dtype[Any]:
        width = decoder.flat_width
        return self.dtype if width is None else np.dtype(f"u{width}")

    def _decode_erased(
        self, choice: _Choice, words: Array, masks: Array, threads: int | None
    ) -> list[Array]:
        """Gives each word the decoder that `decode` would choose for its erasures."""
        planned = _erasures.planned(choice[0], masks)
        if planned.min() == planned.max():
            return self._decode_words(self._decoder(choice, int(planned[0])), words, masks, threads)
        groups = {int(erased): np.flatnonzero(planned == erased) for erased in np.unique(planned)}
        results = [
            self._decode_words(self._decoder(choice, erased), words[group], masks[group], threads)
            for erased, group in groups.items()
        ]
        order = np.concatenate(list(groups.values())).argsort()
        return [np.concatenate(pieces)[order] for pieces in zip(*results, strict=True)]

    def _decode_words(
        self, decoder: _native.Decoder, words: Array, masks: Array, threads: int | None
    ) -> list[Array]:
        """The arguments of a `Batch`, for checked words of the shape (count, rows, n)."""
        if decoder.flat_width is None:
            symbols, found, columns = decoder.decode_plain(words, masks, threads)
            return [self._messages.from_each(found), symbols.reshape(words.shape), *columns]
        corrected = np.empty_like(words)
        columns = decoder.decode_flat(words, masks, corrected, threads)
        codewords = starts = corrected.astype(self.dtype, copy=False)
        if not self._is_systematic():
            starts = corrected.copy()
            starts[columns[0] == 0] = 0
            decoder.messages_flat(starts, threads)
        messages = self._messages.from_words(starts.astype(self.dtype, copy=False))
        return [messages, codewords, *columns]

    def radius(
        self,
        decoder: str = "auto",
        *,
        erasures: int = 0,
        radius: int | None = None,
        multiplicity: int | None = None,
        powers: int | None = None,
    ) -> Radius | None:
        """How many errors a decoder corrects beside a number of erased columns.

        It is None if those are too many. The other arguments are those of `decode`.
        """
        erased = whole("erasures", erasures)
        found = self._decoder((decoder, radius, multiplicity, powers, "auto"), erased).radius(
            erased
        )
        return None if found is None else Radius(*found)

    def failure_probability(
        self,
        errors: int,
        decoder: str = "auto",
        *,
        erasures: int = 0,
        radius: int | None = None,
        multiplicity: int | None = None,
        powers: int | None = None,
    ) -> FailureProbability | None:
        """The chance of failing on a uniformly random error of one weight, in the unit of `radius`.

        It is None where theory gives none; `simulate` measures it.
        """
        most = self._rows * self._length
        weight, erased = whole("errors", errors, most=most), whole("erasures", erasures, most=most)
        chosen = self._decoder((decoder, radius, multiplicity, powers, "auto"), erased)
        found = chosen.failure_probability(weight, erased)
        if found is None:
            return None
        log10, is_bound = found
        return FailureProbability(10**log10, log10, "bound" if is_bound else "estimate")

    def info(
        self,
        *,
        radius: int | None = None,
        multiplicity: int | None = None,
        powers: int | None = None,
    ) -> dict[str, Any]:
        """The distance, and each decoder's radii and failure probabilities: `weftcode info --json`.

        "offers" lists the radii that power and list decoding can reach. If the keywords do not suit
        a decoder, it is left out and "refusals" says why.
        """
        facts, refusals = self._code.info(tuning(radius, multiplicity, powers, "auto"))
        return {**json.loads(facts), **({"refusals": refusals} if refusals else {})}
