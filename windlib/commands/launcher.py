"""What a kernel runs: this copy of the library, with none of the user's settings.

``python -E -P launcher.py NAME=VALUE ... CONNECTION_FILE``. The two flags make Python ignore its
own variables and the working folder. It is run by its path, so it imports no windlib by name.
"""

import os
import sys
import tempfile
from contextlib import chdir
from importlib import import_module, util
from pathlib import Path

_SETTINGS = ("WINDLIB_", "IPYTHON", "PYTHONSTARTUP", "PANDAS_", "SCIPY_", "NPY_PROMOTION")


def import_matplotlib(backend: str = "agg") -> None:
    """Import it with no matplotlibrc, style or backend of the user's. Their font cache is kept."""
    earlier = dict(os.environ)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as empty, chdir(empty):
        try:
            os.environ.update(MATPLOTLIBRC=empty, MPLCONFIGDIR=empty, MPLBACKEND=backend)
            import_module("matplotlib.style")
        finally:
            for name in ("MATPLOTLIBRC", "MPLCONFIGDIR", "MPLBACKEND"):
                del os.environ[name]
            os.environ.update(earlier)
    import_module("matplotlib.font_manager")  # or its notice of a new cache would reach a cell


def _import_library() -> None:
    spec = util.spec_from_file_location("windlib", Path(__file__).parents[1] / "__init__.py")
    assert spec and spec.loader
    sys.modules["windlib"] = util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules["windlib"])


def _launch(*arguments: str) -> None:
    *variables, connection = arguments
    for name in [name for name in os.environ if name.startswith(_SETTINGS)]:
        del os.environ[name]
    os.environ.update(COLUMNS="80", LINES="24", PYDEVD_DISABLE_FILE_VALIDATION="1")
    os.environ.update(variable.partition("=")[::2] for variable in variables)
    # The user's own modules can be imported, but come last, and so hide no package.
    sys.path += filter(None, os.environ.get("PYTHONPATH", "").split(os.pathsep))

    from ipykernel.kernelapp import IPKernelApp
    from IPython.core import application

    application.SYSTEM_CONFIG_DIRS.clear()
    application.ENV_CONFIG_DIRS.clear()
    app = IPKernelApp.instance(ignore_cwd=True, log_level="CRITICAL")
    app.initialize(["-f", connection, "--HistoryManager.enabled=False"])  # binds the ports: first
    import_matplotlib("module://matplotlib_inline.backend_inline")
    _import_library()
    if os.environ.get("WINDLIB_RUN") != "strict":
        sys.path.append("")
    app.start()


if __name__ == "__main__":
    _launch(*sys.argv[1:])
