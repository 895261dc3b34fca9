"""Plant one fault in a copy of the project, and print the claims whose verdict it changes.

    python tests/faults/plant.py PAPER [FAULT [--all]]

A fault is an entry of ``PAPER.toml`` beside this file: in ``file``, the one place that reads
``old`` is made to read ``new``. ``moves`` lists claims that must notice. The run ends once those
are judged, unless ``--all`` asks for every claim of their notebooks. With no fault, nothing may move.
"""

import contextlib
import io
import json
import shutil
import sys
import tempfile
import tomllib
import warnings
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]


def replaced(texts, fault):
    if (count := sum(text.count(fault["old"]) for text in texts)) != 1:
        raise SystemExit(f"{fault['file']} has {fault['old']!r} {count} times, and not once")
    return [text.replace(fault["old"], fault["new"]) for text in texts]


def code_cells(path):
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    return ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]


def plant(fault, copy):
    """Make ``import windlib`` give a copy, with the fault in it unless that is in a notebook."""
    for folder in ("windlib", "data"):
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("*.pyc"))
    if not fault["file"].endswith(".ipynb"):
        path = copy / fault["file"]
        path.write_text(*replaced([path.read_text(encoding="utf-8")], fault), encoding="utf-8")
    sys.path.insert(0, str(copy))


def judged(paper, fault, everything):
    """Each claim that was judged, with what failed, if anything."""
    from windlib import book
    from windlib.ledger.entries import Claim, load_claims

    failures, judge = {}, Claim.judge

    def check(claims, key, computed, second=None):
        failures[key] = judge(mine[key], computed, second).get("failure", "")

    mine = {c.id.partition(".")[2]: c for c in load_claims() if c.paper == paper}
    book.Claims.check = check
    # Only the ledger may catch the fault, so the cross-checks are off. Drawing only takes time.
    book.confirm = book.show = book.Claims.verdicts = lambda *args, **options: None
    listed = (ROOT / "notebooks" / "contents.txt").read_text(encoding="utf-8").splitlines()
    for number in sorted({mine[key].notebook for key in fault["moves"]}):
        (path,) = (ROOT / "notebooks" / name for name in listed if name[:2] == number)
        wanted = {key for key in fault["moves"] if mine[key].notebook == number}
        cells, variables = code_cells(path), {}
        for cell in replaced(cells, fault) if path == ROOT / fault["file"] else cells:
            try:
                exec(cell, variables)
            except Exception as error:  # a crash is no verdict, and later cells may still run
                print(f"notebook {number}: {error!r}", file=sys.stderr)
            if wanted <= failures.keys() and not everything:
                break
    return failures


def main(paper, name=None, *flags):
    faults = tomllib.loads((HERE / f"{paper}.toml").read_text(encoding="utf-8"))
    harmless = {"file": "windlib/__init__.py", "old": "__all__ =", "new": "__all__ ="}
    harmless["moves"] = [key for fault in faults.values() for key in fault["moves"]]
    fault = faults[name] if name else harmless
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as copy, contextlib.redirect_stdout(io.StringIO()):
        plant(fault, Path(copy))
        failures = judged(paper, fault, "--all" in flags)
    for key, failure in failures.items():
        if failure.startswith(("is now", "moved from its pinned")):
            print(key, failure)


if __name__ == "__main__":
    main(*sys.argv[1:])
