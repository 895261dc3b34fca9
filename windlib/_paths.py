"""Where the notebooks and the data are: in the installed package, or in the checkout."""

from pathlib import Path

from windlib._checks import InputError

PACKAGE = Path(__file__).resolve().parent
IS_CHECKOUT = not (PACKAGE / "_bundle").is_dir()
ROOT = PACKAGE.parent if IS_CHECKOUT else PACKAGE / "_bundle"
NOTEBOOKS, DATA = ROOT / "notebooks", ROOT / "data"
CONTENTS = NOTEBOOKS / "contents.txt"


def find_notebooks(*names: str) -> list[Path]:
    """The notebooks with these numbers or names, in order; all of them by default.

    They come from a list, since no pattern tells a notebook from every copy that a tool leaves.
    """
    paths = _listed()
    known = {key: path for path in paths for key in (path.name[:2], path.stem, path.name)}
    keys = [Path(name).name.zfill(2) for name in names]
    for name, key in zip(names, keys, strict=True):
        if key not in known:
            choices = ", ".join(path.name[:2] for path in paths)
            problem = f"there is no {name!r}; choose from {choices}"
            raise InputError("notebook", f"{problem}. {left_out()}".rstrip(". "))
        if name.endswith(".ipynb") and Path(name).is_file() and _differ(Path(name), known[key]):
            raise InputError(name, "is a changed copy; run it with `windlib explore`")
    found = sorted({known[key] for key in keys}) if names else paths
    for path in (path for path in found if not path.is_file()):
        raise InputError(str(path), f"is missing, though {CONTENTS.name} lists it")
    return found


def _listed() -> list[Path]:
    lines = map(str.strip, CONTENTS.read_text(encoding="utf-8-sig").splitlines())
    names = sorted(line for line in lines if line and not line.startswith("#"))
    numbers = [name[:2] for name in names]
    for name in names:
        if not Path(name).match("[0-9][0-9]_*.ipynb") or numbers.count(name[:2]) > 1:
            raise InputError(str(CONTENTS), f"{name!r} must be NN_name.ipynb, with its own number")
    return [NOTEBOOKS / name for name in names]


def left_out() -> str:
    """A line that names the other notebooks in the collection's folder, if there are any."""
    names = ", ".join(path.name for path in sorted({*NOTEBOOKS.glob("*.ipynb")} - {*_listed()}))
    return names and f"Left out, as notebooks/{CONTENTS.name} does not list them: {names}"


def other_checkout() -> Path | None:
    """The checkout that holds the working folder, if its files are not the ones now running."""
    try:
        above = (Path.cwd(), *Path.cwd().parents)
        folder = next(path for path in above if (path / "windlib" / "_paths.py").is_file())
    except (StopIteration, OSError):
        return None
    if folder.samefile(ROOT) or not (folder / "notebooks").is_dir():
        return None
    pairs = [(path, folder / "notebooks" / path.name) for path in (CONTENTS, *_listed())]
    for ours, theirs in ((PACKAGE, folder / "windlib"), (DATA, folder / "data")):
        files = (p for p in theirs.rglob("*") if p.suffix in (".py", ".toml", ".csv", ".json"))
        pairs += [(ours / path.relative_to(theirs), path) for path in files]
    return folder if any(_differ(*pair) for pair in pairs) else None


def _differ(*paths: Path) -> bool:
    return len({path.is_file() and path.read_bytes() for path in paths}) > 1
