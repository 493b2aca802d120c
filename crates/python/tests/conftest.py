"""What the tests share."""

import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pytest

# galois would compile for many seconds per field, and its tests here are small.
os.environ.setdefault("NUMBA_DISABLE_JIT", "1")


@pytest.fixture
def rng() -> np.random.Generator:
    return np.random.default_rng(2018)


@pytest.fixture(scope="session")
def repository() -> Path:
    return Path(__file__).resolve().parents[3]


@pytest.fixture(scope="session")
def command() -> Callable[..., subprocess.CompletedProcess[bytes]]:
    """Runs the `weftcode` command of the package."""

    def run(line: str, *more: object, stdin: bytes = b"") -> subprocess.CompletedProcess[bytes]:
        words = [sys.executable, "-m", "weftcode", *line.split(), *map(str, more)]
        return subprocess.run(words, input=stdin, capture_output=True, timeout=100, check=False)

    return run
