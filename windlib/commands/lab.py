"""``windlib lab``: JupyterLab, with the same kernel as the other commands."""

import os
import sys
import sysconfig
import tempfile
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from windlib._checks import InputError
from windlib._paths import IS_CHECKOUT, ROOT, find_notebooks
from windlib.commands.kernels import kernel_spec


def lab(options: Sequence[str] = ()) -> None:
    """Open the checkout, or else the working folder. ``options`` are JupyterLab's own."""
    if find_spec("jupyterlab") is None:
        raise InputError("JupyterLab", f"is missing: {sys.executable} -m pip install jupyterlab")
    from jupyterlab.labapp import main

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        # The name that the notebooks ask for. JUPYTER_PATH comes before any registered kernel.
        (kernel := Path(folder, "kernels", "python3")).mkdir(parents=True)
        (kernel / "kernel.json").write_text(kernel_spec(folder).to_json(), encoding="ascii")
        for name, entry in {"JUPYTER_PATH": folder, "PATH": sysconfig.get_path("scripts")}.items():
            os.environ[name] = os.pathsep.join(filter(None, [entry, os.environ.get(name)]))
        first = f"--LabApp.default_url=/lab/tree/notebooks/{find_notebooks()[0].name}"
        opened = [f"--ServerApp.root_dir={ROOT}", first] * IS_CHECKOUT
        main([*opened, *options])  # type: ignore[no-untyped-call, unused-ignore]
