import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from windlib.cli import main
from windlib.structure import StoreyModel


@pytest.fixture
def root():
    return Path(__file__).parents[1]


@pytest.fixture
def outside():
    """The folder of other people's data; see docs/outside-data.md."""
    if not (folder := os.environ.get("WINDLIB_OUTSIDE_DATA")):
        pytest.skip("WINDLIB_OUTSIDE_DATA is not set")
    return Path(folder)


@pytest.fixture
def cli(capsys):
    """Run a command in this process: the status, standard output and standard error."""

    def run(*args):
        return main([str(arg) for arg in args]), *capsys.readouterr()

    return run


@pytest.fixture
def python():
    """Run a new interpreter."""

    def run(*args, cwd, **variables):
        command = [sys.executable, *map(str, args)]
        env = os.environ | {name: str(value) for name, value in variables.items()}
        return subprocess.run(command, cwd=cwd, env=env, capture_output=True, encoding="utf-8")

    return run


@pytest.fixture
def write(tmp_path):
    def save(text, encoding="utf-8", name="input.csv"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return save


@pytest.fixture
def tower():
    """Table 1 of Zhong and Lou."""
    return StoreyModel([3.0] * 60, 2e5, 5.2e11, 1.0833e13)


@pytest.fixture
def cantilever():
    """A uniform beam as storeys, with half a storey's mass at the roof."""

    def build(count, height, ei, ga, mass):
        h = height / count
        return StoreyModel(h, mass * h * np.r_[np.ones(count - 1), 0.5], ga / h, ei)

    return build
