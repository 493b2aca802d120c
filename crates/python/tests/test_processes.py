"""Ctrl-C, the GIL, forks, and the command as a process."""

import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from helpers import Command

import weftcode as wc

PATIENCE = 100


class Endless:
    """A file of zeros."""

    def read(self, size: int) -> bytes:
        return bytes(size)


def interrupt(work: Callable[[], object]) -> KeyboardInterrupt:
    """Sends Ctrl-C to work that would take hours. The sender can run only if that frees the GIL."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT))
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt) as caught:
            work()
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)
    return caught.value


def test_ctrl_c_stops_a_batch(rng: np.random.Generator) -> None:
    code = wc.ReedSolomon(q=64, n=60, k=12)
    words = rng.integers(0, 64, (10**6, 60), np.uint8)
    interrupt(lambda: code.decode_batch(words, decoder="list", radius=31))


def test_ctrl_c_stops_a_batch_of_residues(rng: np.random.Generator) -> None:
    code = wc.Crt(primes_from=2**20, n=100, k=10, rows=6)
    words = rng.integers(0, 2**20, (2000, 6, 100), np.uint64)
    interrupt(lambda: code.decode_batch(words))


def test_ctrl_c_stops_a_simulation_and_keeps_its_counts(tmp_path: Path) -> None:
    code, path = wc.ReedSolomon(q=17, n=16, k=7), tmp_path / "run.json"
    caught: Any = interrupt(lambda: wc.simulate(code, errors=5, trials=10**15, output=path))
    assert caught.results == wc.load(path)
    assert not caught.results.complete


def test_ctrl_c_stops_a_stream() -> None:
    source: Any = Endless()
    interrupt(lambda: wc.Frames(standard="ccsds").encode_file(source, os.devnull))


def test_ctrl_c_stops_a_repair_and_leaves_no_file(tmp_path: Path) -> None:
    for shard in range(5):
        with open(tmp_path / f"holes.{shard}", "wb") as file:
            file.truncate(2**40)
    paths = sorted(tmp_path.iterdir())
    interrupt(lambda: wc.Shards(layout="cauchy", data=3, parity=3).repair_files(paths))
    assert sorted(tmp_path.iterdir()) == paths


FORKING = """
import multiprocessing, numpy as np, weftcode as wc

def work(_):
    code, residues = wc.ReedSolomon(q=256, n=20, k=10), wc.Crt(moduli=[3, 5, 7], k=1)
    frames = wc.Frames(standard="ccsds", marker=True, randomized=True)
    assert code.decode_batch(np.zeros((2000, 20), np.uint8)).ok.all()
    assert residues.decode_batch([[1, 1, 1]] * 9).ok.all()
    assert frames.decode(frames.encode(bytes(range(223)) * 1000)).clean == 1000
    assert wc.simulate(code, errors=1, trials=9).complete

work(0)
with multiprocessing.get_context("fork").Pool(1) as pool:
    pool.map_async(work, [0]).get(60)
"""


def test_a_forked_child_can_use_all_cores_after_its_parent_has() -> None:
    subprocess.run([sys.executable, "-c", FORKING], timeout=PATIENCE, check=True)


def test_the_import_loads_only_numpy() -> None:
    script = "import sys, numpy; known = set(sys.modules); import weftcode.reedsolo; "
    script += "print(*{name.split('.')[0] for name in sys.modules.keys() - known})"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True, timeout=PATIENCE)
    assert set(loaded.split()) - sys.stdlib_module_names == {"weftcode"}


def test_the_command_has_its_exit_codes(command: Command) -> None:
    decode = "decode rs --q 11 --n 10 --k 3"
    done = command(decode, stdin=b"6 ? 2 0 0 2 9 8 1 7")
    assert (done.returncode, done.stdout.splitlines()[-1]) == (0, b"1 2 3")
    assert command(decode, stdin=b"3 3 3 3 3 7 7 7 7 0").returncode == 1
    assert command(decode, stdin=b"11").returncode == command("decode --what").returncode == 2
    assert command("--version").stdout.decode() == f"weftcode {wc.__version__}\n"


def start(line: str, *more: object) -> subprocess.Popen[bytes]:
    # A shell that runs the tests in the background has them ignore Ctrl-C.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    words = [sys.executable, "-m", "weftcode", *line.split(), *map(str, more)]
    pipe = subprocess.PIPE
    process = subprocess.Popen(words, stdin=pipe, stdout=pipe, stderr=pipe)
    signal.signal(signal.SIGINT, previous)
    return process


def test_the_command_is_silent_about_a_closed_pipe() -> None:
    with start("completions bash") as process:
        assert process.stdout is not None
        assert process.stderr is not None
        process.stdout.close()
        assert (process.stderr.read(), process.wait(PATIENCE)) == (b"", 0)


def test_ctrl_c_ends_the_command_while_it_waits_for_input() -> None:
    with start("frames encode --standard dvb") as process:
        assert process.stdin is not None
        assert process.stdout is not None
        # More than a pipe holds, so the command is running once it is written.
        threading.Thread(target=process.stdout.read, daemon=True).start()
        process.stdin.write(b"\x47" * 188 * 2000)
        process.send_signal(signal.SIGINT)
        assert process.wait(PATIENCE) == -signal.SIGINT


def test_ctrl_c_ends_the_commands_simulation_with_its_counts(tmp_path: Path) -> None:
    path = tmp_path / "run.json"
    with start("simulate rs --q 17 --n 16 --k 7 --errors 5 --time-limit 99 -o", path) as process:
        while not path.exists() and process.poll() is None:
            time.sleep(0.02)
        process.send_signal(signal.SIGINT)
        assert process.wait(PATIENCE) == 130
    assert not wc.load(path).complete
