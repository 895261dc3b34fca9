import os

# Workers share the cores, so each kernel gets one BLAS thread unless the caller says otherwise.
if "PYTEST_XDIST_WORKER" in os.environ:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
