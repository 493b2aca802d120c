"""Simulations spread over a Dask cluster of two worker processes on this machine."""

import os
import signal
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest
from distributed import Client, LocalCluster

import weftcode as wc

CODE = wc.ReedSolomon(q=17, n=16, k=7, rows=2)
PLAN: dict[str, Any] = {"errors": [6, 7], "trials": 600, "seed": 3, "threads": 1}
PARTS = 6
PATIENCE = 120


@pytest.fixture(scope="module")
def client() -> Iterator[Client]:
    # Even without a dashboard the scheduler serves HTTP, by default on every interface.
    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
    )
    with cluster, Client(cluster) as client:
        yield client


def test_merged_parts_equal_one_run(client: Client) -> None:
    parts = [client.submit(wc.simulate, CODE, part=(i, PARTS), **PLAN) for i in range(PARTS)]
    merged = client.submit(wc.merge, parts).result(PATIENCE)
    assert merged == wc.simulate(CODE, **PLAN)
    assert 0 < merged.points[0]["failures"] < 600


def test_results_and_errors_cross_processes(client: Client) -> None:
    trial = wc.replay(CODE, 0, errors=3)
    found = client.submit(CODE.decode, trial.received).result(PATIENCE)
    assert (found.codeword == trial.sent).all()
    with pytest.raises(wc.DecodeError, match="too many errors for radius=2"):
        client.submit(CODE.decode, trial.received, radius=2).result(PATIENCE)


def test_the_counts_are_the_same_after_a_worker_is_killed(client: Client, tmp_path: Path) -> None:
    witness = tmp_path / "killed"

    def die_once(progress: wc.Progress) -> None:
        if progress.trials and not witness.exists():
            witness.write_text(str(os.getpid()))
            os.kill(os.getpid(), signal.SIGKILL)

    workers = set(client.run(os.getpid).values())
    parts = [
        client.submit(wc.simulate, CODE, part=(i, PARTS), progress=i == 3 and die_once, **PLAN)
        for i in range(PARTS)
    ]
    assert wc.merge(part.result(PATIENCE) for part in parts) == wc.simulate(CODE, **PLAN)
    assert len(workers) == 2
    assert int(witness.read_text()) in workers
