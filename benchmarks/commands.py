"""Whole commands, each in turn with a floor or a peer, under this interpreter."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd
from samples import ROWS, TABLE

from windlib._paths import find_notebooks

ROOT = Path(__file__).resolve().parents[1]


def side_by_side(label, ours, theirs, repeat=5):
    """The best times of two lists of commands, each command being Python's arguments."""
    times = [[elapsed(side) for side in (ours, theirs)] for _ in range(repeat)]
    new, base = map(min, zip(*times, strict=True))
    print(f"{label}: {new:.2f} s against {base:.2f} s, a ratio of {new / base:.2f}")


def elapsed(commands):
    variables = {name: v for name, v in os.environ.items() if name != "OPENBLAS_NUM_THREADS"}
    variables["PYTHONPATH"] = str(ROOT)
    start = time.perf_counter()
    for arguments in commands:
        command = [sys.executable, *arguments]
        subprocess.run(command, cwd=ROOT, env=variables, check=True, capture_output=True)
    return time.perf_counter() - start


def drf():
    flags = "--terrain B --w0 0.5 --height 261.7 --width 57 --f1 0.146 --f2 0.545 --damping 0.02"
    command = ["-m", "windlib", "drf"]
    imports = ["-c", "import numpy, scipy.linalg"]
    side_by_side("One building, and the imports", [command + flags.split()], [imports])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "cases.csv")
        pd.DataFrame(ROWS, columns=list(TABLE)).to_csv(path, index=False)
        copy = ["-c", "import sys, pandas; pandas.read_csv(sys.argv[1]).to_csv(sys.stdout)", path]
        side_by_side(f"{len(ROWS):,} rows, and a copy by pandas", [[*command, path]], [copy])


def notebooks():
    with tempfile.TemporaryDirectory() as folder:
        ours = ["-m", "windlib", "reproduce", "--out", folder]
        paths = find_notebooks()
        plain = [["-m", "papermill", path, Path(folder, path.name)] for path in paths]
        side_by_side(f"{len(paths)} notebooks, and papermill on each in turn", [ours], plain, 1)
