"""Simulations, their files, and their progress."""

import io
import json
import pickle
import sys
from pathlib import Path
from types import SimpleNamespace
from typing import Any
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from helpers import Command, plain

import weftcode as wc

CODE = wc.ReedSolomon(q=17, n=16, k=7, rows=2)
SIMULATE = "simulate rs --q 17 --n 16 --k 7 --rows 2 "


@pytest.mark.parametrize(
    ("keywords", "flags"),
    [
        (
            {"errors": range(4, 8), "decoder": ["rows", "joint"]},
            "--errors 4..7 --decoder rows,joint",
        ),
        (
            {"errors": 3, "erasures": np.arange(2, 5), "seed": 3},
            "--errors 3 --erasures 2..4 --seed 3",
        ),
        ({"error_probability": [0.1, 0.3]}, "--error-probability 0.1,0.3"),
        ({"errors": 5, "rank": 1, "radius": 5}, "--errors 5 --rank 1 --radius 5"),
        (
            {"errors": 9, "channel": "burst", "part": (1, 3)},
            "--errors 9 --channel burst --part 1/3",
        ),
    ],
)
def test_results_are_the_commands(
    keywords: Any, flags: str, command: Command, tmp_path: Path
) -> None:
    results = wc.simulate(CODE, trials=1e2, **keywords)
    results.save(tmp_path / "ours.json")
    printed = command(SIMULATE + flags + " --trials 100 -o", tmp_path / "theirs.json")
    assert (tmp_path / "ours.json").read_bytes() == (tmp_path / "theirs.json").read_bytes()
    assert printed.stdout.decode() == f"{results}\n"
    assert wc.load(tmp_path / "theirs.json") == results == pickle.loads(pickle.dumps(results))


def test_points_make_a_data_frame_and_name_trials_that_fail() -> None:
    results = wc.simulate(CODE, errors=[4, 6, 9], trials=300, decoder="joint")
    table = pd.DataFrame(results.points).set_index("errors")
    assert plain(table.rate.to_numpy()[[0, 2]]) == [0, 1]
    assert list(pd.read_csv(io.StringIO(results.to_csv())).failures) == list(table.failures)
    trial = wc.replay(CODE, table.failed_trials[6][0], errors=6)
    assert (trial.sent != trial.received).any(axis=0).sum() == 6
    with pytest.raises(wc.DecodeError):
        CODE.decode(trial.received, decoder="joint")


def test_parts_merge_to_one_run(tmp_path: Path) -> None:
    parts = [wc.simulate(CODE, errors=[6, 7], trials=200, part=(i, 3)) for i in range(3)]
    parts[2].save(tmp_path / "last.json")
    whole = wc.merge([tmp_path / "last.json", *parts[:2]])
    assert whole == wc.simulate(CODE, errors=[6, 7], trials=200, threads=1)
    assert whole.complete
    with pytest.raises(ValueError, match="missing parts, 1 of 3: 2; `allow_missing`"):
        wc.merge(parts[:2])
    assert not wc.merge(parts[:2], allow_missing=True).complete
    with pytest.raises(ValueError, match=r"it is in parts\[0\] and in parts\[3\]"):
        wc.merge([*parts, parts[0]])


def test_a_run_goes_on_from_its_file_and_replaces_no_other(tmp_path: Path) -> None:
    path = tmp_path / "run.json"
    wc.simulate(CODE, errors=6, trials=50, output=path)
    longer = wc.simulate(CODE, errors=6, trials=120, output=path)
    assert longer == wc.load(path) == wc.simulate(CODE, errors=6, trials=120)
    with pytest.raises(ValueError, match="the seed differs"):
        wc.simulate(CODE, errors=6, trials=120, seed=1, output=path)
    assert wc.load(path) == longer
    with pytest.raises(FileNotFoundError):
        wc.simulate(CODE, errors=6, trials=10**15, output=tmp_path / "nowhere" / "run.json")
    path.write_text("my notes")
    with pytest.raises(ValueError, match=r"cannot read .*run\.json: it is not the JSON"):
        wc.simulate(CODE, errors=6, trials=1, output=path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["my notes"]


def test_files_of_the_first_release_open(repository: Path) -> None:
    path = repository / "crates/cli/tests/it/stored/simulation-v1.json"
    assert wc.load(path).points == json.loads(path.read_text())["points"]


def test_a_plot_is_the_commands_and_shows_in_a_notebook(command: Command, tmp_path: Path) -> None:
    results = wc.simulate(CODE, errors=[6, 7], trials=50, output=tmp_path / "run.json")
    drawing = results.plot(tmp_path / "ours.svg")
    command("plot", tmp_path / "run.json", "-o", tmp_path / "theirs.svg")
    assert (tmp_path / "ours.svg").read_text() == (tmp_path / "theirs.svg").read_text()
    assert ElementTree.fromstring(drawing._repr_svg_()).tag.endswith("svg")
    with pytest.raises(ValueError, match="SVG"):
        results.plot(tmp_path / "rates.png")


@pytest.mark.parametrize(
    ("keywords", "text"),
    [
        ({"trials": None}, "nothing would end the run"),
        ({"errors": None}, "give `errors`"),
        ({"errors": []}, "`errors` must have from 1"),
        ({"errors": range(10**12)}, "`errors` must have from 1 to 10000"),
        ({"errors": 17}, "17"),
        ({"trials": 0.5}, "`trials` is 0.5"),
        ({"part": (3, 3)}, "`part`"),
        ({"part": 3}, "a pair"),
        ({"errors": None, "error_probability": np.nan}, "from 0 to 1"),
        ({"time_limit": 1e300}, "`time_limit`"),
        ({"decoder": "fast"}, "there are auto, rows"),
        ({"threads": 10**6}, "`threads`"),
    ],
)
def test_a_plan_that_cannot_run_is_refused(keywords: Any, text: str) -> None:
    with pytest.raises(ValueError, match=text):
        wc.simulate(CODE, **{"errors": 3, "trials": 1, **keywords})


def test_an_error_of_the_callback_ends_the_run_and_keeps_its_counts(tmp_path: Path) -> None:
    def give_up(progress: wc.Progress) -> None:
        if progress.trials:
            raise InterruptedError(progress.point)

    with pytest.raises(InterruptedError, match="auto at 6"):
        wc.simulate(CODE, errors=6, trials=10**15, progress=give_up, output=tmp_path / "run.json")
    assert wc.load(tmp_path / "run.json").points[0]["trials"] > 0


class Terminal(io.StringIO):
    def isatty(self) -> bool:
        return True


@pytest.mark.parametrize(
    ("stream", "progress", "is_shown"),
    [(Terminal, None, True), (Terminal, False, False), (io.StringIO, None, False)],
)
def test_a_bar_is_drawn_on_a_terminal(
    stream: type[io.StringIO], progress: Any, is_shown: bool, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setattr(sys, "stderr", errors := stream())
    monkeypatch.setattr("weftcode._progress._QUIET_SECONDS", 0)
    wc.simulate(CODE, errors=6, trials=200, progress=progress)
    assert ("auto at 6: " in errors.getvalue()) == is_shown == errors.getvalue().endswith(" \r")


def test_a_bar_is_updated_in_place_in_a_notebook(monkeypatch: pytest.MonkeyPatch) -> None:
    shown: list[dict[str, str]] = []

    def display(bundle: dict[str, str], **_: Any) -> SimpleNamespace:
        shown.append(bundle)
        return SimpleNamespace(update=display)

    kernel = SimpleNamespace(get_ipython=lambda: SimpleNamespace(kernel=object()))
    monkeypatch.setitem(sys.modules, "IPython", kernel)
    monkeypatch.setitem(sys.modules, "IPython.display", SimpleNamespace(display=display))
    wc.simulate(CODE, errors=6, trials=200, progress=True)
    assert "<progress" in shown[0]["text/html"]
    assert shown[-1]["text/html"] == ""
