"""The requirements, the editable install, and what make does to a ``.venv``."""

import ast
import os
import re
import shutil
import subprocess
import sys
import tomllib
import venv
from importlib.metadata import packages_distributions

import nbformat
import pytest

from windlib._paths import find_notebooks

DISTRIBUTIONS = {"myst_parser": ["myst-parser"], "playwright": ["playwright"]}  # may be absent
needs_make = pytest.mark.skipif(
    os.name == "nt" or not shutil.which("make"), reason="the Makefile is for POSIX"
)


def plain(name):
    return name.lower().replace("_", "-")


def imported(sources):
    nodes = [node for source in sources for node in ast.walk(ast.parse(source))]
    names = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    names += [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    return {name.partition(".")[0] for name in names} - sys.stdlib_module_names - {"windlib"}


def test_every_imported_package_is_declared_with_a_lower_bound(root):
    config = tomllib.loads((root / "pyproject.toml").read_text(encoding="utf-8"))
    base, extras = config["project"]["dependencies"], config["project"]["optional-dependencies"]
    owners = packages_distributions() | DISTRIBUTIONS

    def files(*patterns):
        paths = [path for pattern in patterns for path in root.glob(pattern)]
        return [path.read_text(encoding="utf-8") for path in paths]

    def undeclared(sources, requirements):
        bounded = {plain(entry.partition(">=")[0]) for entry in requirements if ">=" in entry}
        names = imported(sources)
        return {n for n in names if not bounded & set(map(plain, owners.get(n, [n])))}

    cells = [cell for path in find_notebooks() for cell in nbformat.read(path, 4).cells]
    code = [cell.source for cell in cells if cell.cell_type == "code"]
    assert undeclared(files("windlib/**/*.py") + code, base) == {"jupyterlab"}  # `lab` asks for it
    assert undeclared(files("windlib/commands/lab.py"), base + extras["lab"]) == set()
    assert undeclared(files("conftest.py", "tests/**/*.py"), base + extras["test"]) == set()
    assert undeclared(files("hatch_build.py"), config["build-system"]["requires"]) == set()
    local = {path.stem for path in root.glob("benchmarks/*.py")}
    peers = {"openseespy", "pyconturb"}  # compared with only where they are installed
    assert undeclared(files("benchmarks/*.py"), base) - local <= peers
    tools = extras["site"] + extras["browser"]
    assert undeclared(files("docs/*.py", ".ci/*.py"), base + tools) == set()
    # .ci/lowest does not install these two groups, so their bounds are the pins, which CI runs.
    pins = plain((root / "constraints.txt").read_text(encoding="ascii")).splitlines()
    assert {entry.replace(">=", "==") for entry in tools if ">=" in entry} <= set(pins)


def test_what_only_windows_needs_is_pinned_too(root):
    pins = (root / "constraints.txt").read_text(encoding="ascii")
    assert len(re.findall("^(?:colorama|pywinpty|tzdata)==", pins, re.MULTILINE)) == 3


@pytest.fixture
def make(root, tmp_path):
    """Run make in a folder, with a pip that only prints its arguments."""
    (folder := tmp_path / "风 荷载").mkdir()
    for name in ("Makefile", "pyproject.toml", "constraints.txt", "hatch_build.py"):
        shutil.copy(root / name, folder)

    def run(where=folder):
        command = ["make", ".venv/test.ready", f"PYTHON={sys.executable}", "INSTALL=@echo PIP"]
        return subprocess.run(command, cwd=where, capture_output=True, text=True)

    run.folder = folder
    return run


@needs_make
def test_make_keeps_a_venv_without_pip_and_installs_again_after_a_move(make, tmp_path):
    venv.create(make.folder / ".venv", symlinks=True)
    (make.folder / ".venv" / "mine").write_text("mine")
    assert "PIP" in make().stdout
    assert "PIP" not in make().stdout
    moved = make.folder.rename(tmp_path / "moved")
    assert "PIP" in make(moved).stdout
    assert (moved / ".venv" / "mine").read_text() == "mine"
    assert (moved / ".venv" / "bin" / "pip3").exists()


@needs_make
def test_make_leaves_a_venv_that_it_cannot_use(make):
    (make.folder / ".venv").mkdir()
    (config := make.folder / ".venv" / "pyvenv.cfg").write_text("made on Windows")
    done = make()
    assert (done.returncode, "Move .venv away" in done.stderr) == (2, True)
    assert (list(config.parent.iterdir()), config.read_text()) == ([config], "made on Windows")
