"""Small codes of every kind, and ways to compare their results."""

import subprocess
from collections.abc import Callable
from typing import Any

import numpy as np

import weftcode as wc

Command = Callable[..., subprocess.CompletedProcess[bytes]]

# Each family, each type of field, and each form of message.
CODES = [
    wc.ReedSolomon(q=256, n=20, k=12),
    wc.ReedSolomon(q=16, n=15, k=9, rows=3, first_root=1),
    wc.ReedSolomon(q=16, n=9, k=[3, 4]),
    wc.ReedSolomon(q=1024, n=12, k=4, rows=2, systematic=True),
    wc.ReedSolomon(q=17, n=16, k=7, rows=2),
    wc.ReedSolomon(q=27, n=9, k=3),
    wc.ReedSolomon(q=2**20, n=9, k=3),
    wc.ReedSolomon(q=2**61 - 1, n=9, k=3, rows=2),
    wc.ReedSolomon(q=2**64, n=9, k=3),
    wc.ReedSolomon(q=2**128, n=9, k=3),
    wc.ReedSolomon(q="2^100", n=9, k=[2, 3]),
    wc.Hermitian(q=3, m=8),
    wc.Gabidulin(q=2, m=9, n=9, k=3),
    wc.Gabidulin(q=3, m=7, n=7, k=[1, 2], interleaving="vertical"),
    wc.Crt(primes_from=101, n=10, k=3),
    wc.Crt(primes_from=2**62, n=10, bound=[10**40, 5000]),
    wc.Bch(n=31, t=2, rows=2),
    wc.Bch(n=300, t=2),
    wc.Bch(q=4, n=15, t=2),
    wc.Goppa(n=32, t=2),
]


def plain(value: Any) -> Any:
    """Nested lists of Python's integers."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    return [plain(item) for item in value] if isinstance(value, list) else value


def damaged(word: Any, order: int, columns: Any, rng: np.random.Generator) -> Any:
    """A copy in which every symbol of these columns has another value."""
    copy = np.array(word, np.int64)
    copy[..., columns] += rng.integers(1, order, copy[..., columns].shape)
    return copy % order
