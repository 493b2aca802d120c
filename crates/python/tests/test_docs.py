"""Runs the examples of the docstrings and of the manual."""

import doctest
import importlib
import inspect
import pkgutil
import re
import subprocess
import sys
from pathlib import Path

import pytest

import weftcode as wc
from weftcode import reedsolo


def test_the_examples_of_the_docstrings_hold() -> None:
    names = {**vars(wc), **vars(reedsolo)}
    documented = [wc, reedsolo, *(getattr(wc, name) for name in wc.__all__)]
    runner, parser = doctest.DocTestRunner(), doctest.DocTestParser()
    for item in documented:
        runner.run(parser.get_doctest(item.__doc__, names.copy(), item.__name__, None, None))
    failed, attempted = runner.summarize()
    modules = [f"weftcode.{module.name}" for module in pkgutil.iter_modules(wc.__path__)]
    sources = [importlib.import_module(name) for name in modules if name != "weftcode._native"]
    written = sum(inspect.getsource(module).count(">>> ") for module in [wc, *sources])
    assert (failed, attempted) == (0, written)


def test_everything_public_has_a_docstring() -> None:
    for item in [reedsolo.RSCodec, *(getattr(wc, name) for name in wc.__all__)]:
        members = [member for name, member in vars(item).items() if not name.startswith("_")]
        assert all(getattr(member, "__func__", member).__doc__ for member in [item, *members]), item


@pytest.mark.parametrize("page", ["docs/python.md", "crates/python/README.md", "README.md"])
def test_the_examples_of_the_manual_run(page: str, repository: Path, tmp_path: Path) -> None:
    blocks = re.findall(r"```python\n(.*?)```", (repository / page).read_text(), re.DOTALL)
    assert blocks
    (tmp_path / "docs").symlink_to(repository / "docs")
    # With -c, as in a notebook, Dask's worker processes do not run the page a second time.
    script = "\n".join(blocks)
    words = [sys.executable, "-W", "error::UserWarning:__main__", "-c", script]
    subprocess.run(words, cwd=tmp_path, timeout=300, check=True)
