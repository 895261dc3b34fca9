import os

# Builds the font cache now, on a new machine, or its notice would turn up in a notebook's output.
import matplotlib.font_manager  # noqa: F401

# Workers share the cores, so each kernel gets one BLAS thread unless the caller says otherwise.
if "PYTEST_XDIST_WORKER" in os.environ:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
