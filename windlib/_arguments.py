"""The flags of the ``windlib`` command."""

import argparse
from pathlib import Path
from typing import Any

from windlib import __version__


def ratio(text: str) -> float:
    """0.02 from ``0.02`` or ``2%``."""
    return float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)


def terrain(text: str) -> str:
    """``B`` from ``b`` or ``B类``."""
    from windlib.tables.readers.cases import terrain_letter

    return terrain_letter(text)


def names(text: str) -> list[str]:
    """A list from ``a,b,c``."""
    return [part.strip() for part in text.split(",")]


def numbers(text: str) -> list[float]:
    """A list from ``15,30,50``."""
    return [float(part) for part in names(text)]


class _Renames(argparse.Action):
    """Gathers ``OLD=NEW`` into a dictionary."""

    def __call__(self, parser: Any, namespace: Any, text: Any, flag: str | None = None) -> None:
        old, _, new = text.rpartition("=")
        if not old or not new:
            parser.error(f"{flag} needs HEADER=NAME, not {text!r}")
        namespace.rename = (namespace.rename or {}) | {old.strip(): new.strip()}


def build_parser() -> argparse.ArgumentParser:
    """The parser of all the commands."""
    parser = argparse.ArgumentParser(
        prog="windlib", description="The along-wind response of tall buildings.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"windlib {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)

    add = command("reproduce", "run the notebooks and check the papers' claims").add_argument
    add("notebooks", nargs="*", help="numbers, such as 01 03 (default: all)")
    add("--out", type=Path, default=Path("build"), metavar="DIR", help="default: build")
    formats = "of the figures: png, pdf, svg, csv (their numbers), or several, as png,pdf"
    add("--format", type=names, default=["png"], help=formats)
    add("--jobs", type=int, help="notebooks run at once (default: one a core)")

    add = command("explore", "run one notebook with other parameters").add_argument
    add("notebook", metavar="NOTEBOOK", help="a number, such as 03, or the path of an edited copy")
    add(
        "-p",
        "--parameter",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help="one of the notebook's first code cell, as: -p damping 0.05; may repeat",
    )
    add("--format", type=names, default=["png"], help=formats)
    explored = Path("build", "explore")
    add("--out", type=Path, default=explored, metavar="DIR", help="default: build/explore")

    add = command("lab", "open the notebooks in JupyterLab").add_argument
    add("options", nargs="*", help="JupyterLab's own, after two dashes: -- --no-browser")

    _drf(command("drf", "the dynamic response factor of one building, or of a file of them"))
    _assess(command("assess", "a report on a building, from a storey table or WMASS.OUT"))
    _coherence(command("coherence", "a report on wind or force records at several heights"))
    add = command("notebooks", "copy the notebooks and the example inputs, to edit").add_argument
    add("folder", type=Path, metavar="DIR")
    return parser


def _site(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--terrain", type=terrain, help="A, B, C or D")
    add("--w0", type=float, help="basic wind pressure, kN/m²")
    add("--damping", type=ratio, help="damping ratio: 0.02, or 2%%")


def _file(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("for a file that is ambiguous").add_argument
    add("--encoding", help="such as gbk or cp1252")
    add("--decimal", choices=["point", "comma"], help="the decimal mark")
    add("--sheet", help="the name of a workbook's sheet")
    add(
        "--rename", action=_Renames, metavar="HEADER=NAME", help="read a column as NAME; may repeat"
    )
    add(
        "--ignore",
        action="append",
        metavar="HEADER",
        help='leave out a column, or "row 12"; may repeat',
    )


def _drf(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("cases", nargs="?", type=Path, metavar="CASES", help="a table with one building a row")
    _site(parser)
    add("--height", type=float, help="m")
    add("--width", type=float, help="of the windward face, m")
    first, second = (parser.add_mutually_exclusive_group().add_argument for _ in range(2))
    first("--f1", type=float, help="first frequency, Hz")
    first("--t1", "--period", type=float, help="or the first period, s")
    second("--f2", type=float, help="second frequency in the same direction, Hz")
    second("--t2", "--period2", type=float, help="or the second period, s")
    second(
        "--mode-exponent", type=float, help="or the exponent of eq 4: 1 in shear, 1.9 in bending"
    )
    shapes = ["beam", "tangent", "table"]
    add("--mode", choices=shapes, help="the code method's shape below the roof (default: beam)")
    add("--out", type=Path, metavar="FILE", help="write the table as CSV that Excel opens")
    _file(parser)


def _assess(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("storeys", type=Path, metavar="STOREYS", help="one storey a row, or a SATWE or YJK summary")
    _site(parser)
    add("--out", type=Path, required=True, metavar="DIR", help="for report.html and storeys.csv")
    add("--shape-coefficient", type=float, help="default: 1.3")
    methods, shapes = ["code", "practical", "integral"], ["model", "beam", "tangent", "table"]
    add("--method", choices=methods, help="the DRF that gives the forces (default: code)")
    add(
        "--mode",
        choices=shapes,
        help="the code method's shape (default: model; tangent for WMASS.OUT)",
    )
    add("--period", "--t1", type=float, help="s; replaces the model's own in the wind formulas")
    add(
        "--comfort-w0", type=float, help="10-year pressure, kN/m²; without it comfort is not judged"
    )
    add("--comfort-damping", type=ratio, help="for the acceleration (default: 0.02)")
    add("--width", type=float, help="windward, m, for every storey")
    systems = ["frame", "frame-wall", "wall"]
    add("--system", choices=systems, help="in concrete; needed to judge drift and stability")
    add("--direction", type=str.upper, choices=["X", "Y"], help="of the wind (default: X)")
    add("--order", choices=["ground-up", "top-down"], help="take a table's rows as they stand")
    add("--tower", type=int, metavar="N", help="where a SATWE or YJK summary has several")
    _file(parser)


def _coherence(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("records", type=Path, metavar="RECORDS", help="a time column, and one column a height")
    add("--out", type=Path, required=True, metavar="DIR", help="for report.html and fits.json")
    add("--columns", type=names, help="the channels to use, such as u_15m,u_30m")
    add("--heights", type=numbers, help="m, such as 15,30,50 (default: from the headers)")
    add("--speeds", type=numbers, help="mean speeds, m/s (default: the channels' means)")
    add("--building-height", type=float, help="m, for force records")
    add("--building-width", type=float, help="m, for force records")
    add("--length-scale", type=float, help="Lu, m (default: fitted to the spectra)")
    add("--segment", type=float, help="length of Welch's segments, s (default: a tenth)")
    add("--limit", type=float, help="largest f·Δz/U that is fitted (default: 0.5)")
    add("--time-unit", choices=["s", "ms", "us", "ns", "min", "h", "d"], help="if it is ambiguous")
    _file(parser)
