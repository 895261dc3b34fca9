"""What nbval needs to give the same answer everywhere, and what it does not compare by itself."""

import base64
import io
import os
import tempfile
from pathlib import Path

import nbval.kernel
import numpy as np
import pytest
from nbval.plugin import IPyNbCell

from windlib._paths import NOTEBOOKS, ROOT, find_notebooks, left_out
from windlib.commands.kernels import kernel_spec, persistently
from windlib.commands.launcher import import_matplotlib

if not ROOT.samefile(Path(__file__).parent):
    pytest.exit(f"This would test the windlib in {ROOT}; use `python -m pytest`", returncode=4)
import_matplotlib()

# Workers share the cores, so each kernel gets one BLAS thread unless the caller says otherwise.
if "PYTEST_XDIST_WORKER" in os.environ:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
for _name in list(os.environ):
    if _name.startswith("WINDLIB_") and _name != "WINDLIB_OUTSIDE_DATA":
        del os.environ[_name]

_PROFILE = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
_SPEC, _START = kernel_spec(_PROFILE.name, WINDLIB_RUN="strict"), nbval.kernel.start_new_kernel
nbval.kernel.NbvalKernelspecManager.get_kernel_spec = lambda *_: _SPEC
nbval.kernel.start_new_kernel = lambda **options: persistently(lambda: _START(**options))
os.environ["IPYTHONDIR"] = _PROFILE.name  # for the tests of plain papermill

_PINS = Path(__file__).with_name("constraints.txt").read_text(encoding="utf-8")


def _same_image(first, second):
    """Other versions of matplotlib lay a figure out differently, so only its size is compared."""
    from matplotlib import __version__
    from matplotlib.image import imread

    old, new = (imread(io.BytesIO(png)) for png in (first, second))
    if old.shape != new.shape or f"matplotlib=={__version__}\n" not in _PINS:
        return old.shape == new.shape
    return np.mean(np.abs(old - new).max(axis=-1) > 0.25) < 5e-4


@pytest.fixture
def same_image():
    return _same_image


def pytest_ignore_collect(collection_path):
    """Whatever else lies in ``notebooks/`` is the user's."""
    if collection_path.parent.resolve() == NOTEBOOKS:
        return collection_path.name not in [path.name for path in find_notebooks()] or None
    return None


def pytest_terminal_summary(terminalreporter):
    if others := left_out():
        terminalreporter.write_line(others, yellow=True)


def _was_cleared(item):
    """nbval compares nothing in a cell that was never run."""
    if not isinstance(item, IPyNbCell):
        return False
    cells = [cell for cell in item.parent.nb.cells if cell.cell_type == "code" and cell.source]
    return not (all(c.execution_count for c in cells) and any(c.outputs for c in cells))


def pytest_collection_modifyitems(items):
    """A notebook without its outputs fails once, and not in every cell."""
    first = {item.parent: item for item in reversed(items)}
    items[:] = [item for item in items if item is first[item.parent] or not _was_cleared(item)]


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    if _was_cleared(item):
        advice = "run `make refresh`, or `python -m windlib.commands.refresh`"
        pytest.fail(f"{item.path.name} lacks its stored outputs: {advice}", pytrace=False)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    if not isinstance(item, IPyNbCell):
        return (yield)
    _run_earlier_cells(item)
    result = yield
    _compare_the_rest(item)
    return result


def _run_earlier_cells(item):
    """``--lf``, ``--ff`` and ``-k`` pick single cells, but each needs all those before it."""
    file = item.parent
    if getattr(file.kernel, "cells_run", 0) > item.cell_num:
        file.teardown()
        file.setup()
    start, file.kernel.cells_run = getattr(file.kernel, "cells_run", 0), item.cell_num + 1
    if start < item.cell_num:
        for earlier in list(file.collect())[start : item.cell_num]:
            earlier.runtest()


def _compare_the_rest(item):
    """After nbval has compared a cell's text: its figures, and the claims that it carries."""
    stored, fresh = (
        [o for o in outs if "data" in o] for outs in (item.cell.outputs, item.test_outputs)
    )
    assert len(stored) == len(fresh), "the cell's outputs are not the stored ones"
    for old, new in zip(stored, fresh, strict=True):
        # The unrounded values are for `windlib reproduce`, which allows for round-off.
        for output in (old, new):
            output["metadata"].get("windlib", {}).pop("values", None)
        assert old.metadata.get("windlib") == new["metadata"].get("windlib")
        if "image/png" in old.data:
            images = (base64.b64decode(output["data"]["image/png"]) for output in (old, new))
            assert _same_image(*images), f"the figure {old.metadata.windlib.figure} has changed"


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_make_scheduler(config, log):
    """A notebook's cells must stay on one worker, but a module's slow tests need not."""
    from xdist.scheduler import LoadScopeScheduling

    class ByNotebook(LoadScopeScheduling):
        def _split_scope(self, nodeid):
            return nodeid.partition("::")[0] if ".ipynb" in nodeid else nodeid

    return ByNotebook(config, log)
