"""Whole commands, in turn with the release's own, under this interpreter."""

import io
import itertools
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import pandas as pd

ROOT = Path(__file__).resolve().parents[1]
RELEASE = "6fc5833"


def side_by_side(label, ours, theirs=None, repeat=5):
    """The best times of Python with these arguments here, and with ``theirs`` in the release."""
    with tempfile.TemporaryDirectory() as release:
        archive = subprocess.check_output(["git", "archive", "--format=zip", RELEASE], cwd=ROOT)
        zipfile.ZipFile(io.BytesIO(archive)).extractall(release)
        sides = {ROOT: ours, release: theirs or ours}
        times = {folder: [] for folder in sides}
        for _, (folder, arguments) in itertools.product(range(repeat), sides.items()):
            start = time.perf_counter()
            run(folder, arguments)
            times[folder].append(time.perf_counter() - start)
    new, old = map(min, times.values())
    print(f"{label}: {new:.2f} s against {old:.2f} s, a ratio of {new / old:.2f}")


def run(folder, arguments):
    variables = {name: v for name, v in os.environ.items() if name != "OPENBLAS_NUM_THREADS"}
    variables["PYTHONPATH"] = str(folder)
    command = [sys.executable, *arguments]
    subprocess.run(command, cwd=folder, env=variables, check=True, capture_output=True)


def drf():
    from run import TABLE

    flags = "--terrain B --w0 0.5 --height 261.7 --width 57 --f1 0.146 --f2 0.545 --damping 0.02"
    one = ["-m", "windlib", "drf", *flags.split()]
    side_by_side(
        "One building, and importing numpy and scipy.linalg",
        one,
        ["-c", "import numpy, scipy.linalg"],
    )
    side_by_side("One building, and the release", one)
    with tempfile.TemporaryDirectory() as folder:
        rows = pd.DataFrame(itertools.product(*TABLE.values()), columns=list(TABLE))
        rows.to_csv(path := Path(folder, "cases.csv"), index=False)
        side_by_side(f"{len(rows):,} rows, and the release", ["-m", "windlib", "drf", path])


def notebooks():
    with tempfile.TemporaryDirectory() as folder:
        arguments = ["-m", "windlib", "reproduce", "--out", folder]
        side_by_side("Twelve notebooks, and the release's nine", arguments, repeat=2)


def tests():
    arguments = ["-m", "pytest", "-n", "auto", "--maxprocesses", "4"]
    side_by_side("make test, and the release's", arguments, repeat=1)
