"""Where the notebooks and the data are: in the installed package, or in the checkout."""

from pathlib import Path

from windlib._checks import InputError

_PACKAGE = Path(__file__).resolve().parent
IS_CHECKOUT = not (_PACKAGE / "_bundle").is_dir()
ROOT = _PACKAGE.parent if IS_CHECKOUT else _PACKAGE / "_bundle"
NOTEBOOKS, DATA = ROOT / "notebooks", ROOT / "data"


def find_notebooks(*names: str) -> list[Path]:
    """The notebooks with these numbers or names, in order; all of them by default."""
    paths = sorted(NOTEBOOKS.glob("[0-9][0-9]_*.ipynb"))
    known = {key: path for path in paths for key in (path.name[:2], path.stem, path.name)}
    keys = [Path(name).name.zfill(2) for name in names]
    for name, key in zip(names, keys, strict=True):
        if key not in known:
            choices = ", ".join(path.name[:2] for path in paths)
            raise InputError("notebook", f"there is no {name!r}; choose from {choices}")
    return sorted({known[key] for key in keys}) if names else paths
