"""One style for every figure, and one way to show and save it."""

import base64
import io
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from IPython.display import display
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from windlib._csv import to_csv
from windlib.book.plotted import plotted

FOLDER_VARIABLE, FORMATS_VARIABLE = "WINDLIB_FIGURES", "WINDLIB_FIGURE_FORMATS"
FORMATS = ("png", "pdf", "svg", "csv")

_DPI = 110
# The colour-blind safe palette of Okabe and Ito, without its yellow.
_COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"]
_STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=_COLOURS),
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10.5,
    "axes.formatter.limits": (-9, 9),  # no 1e-6 in a corner: choose a unit that fits
    "axes.formatter.useoffset": False,
    "figure.titlesize": 11,
    "font.size": 10,
    "grid.color": "0.9",
    "legend.fontsize": 9,
    "legend.edgecolor": "none",
    "lines.linewidth": 1.6,
    "lines.markersize": 5,
    "lines.markerfacecolor": "none",
    "pdf.fonttype": 42,  # TrueType: journals refuse the default, Type 3
    "svg.hashsalt": "windlib",
}
_NO_DATES: dict[str, dict[str, Any]] = {
    "png": {"Software": None},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}


def use_style() -> None:
    """Set the book's style, whatever the user's own settings are."""
    mpl.rcdefaults()
    mpl.rcParams.update(_STYLE)


def panels(
    xlabel: str | Sequence[str],
    ylabel: str | Sequence[str],
    titles: str | Sequence[str] = "",
    *,
    rows: int = 1,
    height: float = 3.5,
    heading: str = "",
    **settings: Any,
) -> Any:
    """A new figure's axes: one, or an array if a label or the titles are given as a list.

    ``height`` is a row's, in inches. ``settings``, such as ``xscale="log"``, go to every panel.
    """
    labels = np.broadcast_arrays(*map(np.atleast_1d, (xlabel, ylabel, titles)))
    count = labels[0].size
    columns = -(-count // rows)
    figure = Figure((6.0 if columns == 1 else 8.0, rows * height), layout="constrained")
    axes = [figure.add_subplot(rows, columns, i + 1) for i in range(count)]
    for i, (ax, x, y, title) in enumerate(zip(axes, *labels, strict=True)):
        repeated = isinstance(ylabel, str) and i % columns
        ax.set(xlabel=x, ylabel="" if repeated else y, title=title, **settings)
    if heading:
        figure.suptitle(heading)
    return axes[0] if count == 1 else np.array(axes)


def show(axes: Any, name: str, description: str) -> None:
    """Display the figure of ``axes``, with legends: one for all panels if their labels are alike.

    ``windlib reproduce`` and ``explore`` also save it as ``name``. ``description`` is its caption.
    """
    figure = np.ravel(axes)[0].figure
    entries = [ax.get_legend_handles_labels() for ax in figure.axes]
    if len(entries) > 1 and entries[0][1] and all(names == entries[0][1] for _, names in entries):
        figure.legend(*entries[0], loc="outside lower center", ncols=min(4, len(entries[0][1])))
    else:
        for ax, (handles, _) in zip(figure.axes, entries, strict=True):
            if handles:
                ax.legend()

    figure.set_dpi(_DPI)
    if engine := figure.get_layout_engine():  # once: each savefig would draw twice to run it
        engine.execute(figure)
        figure.set_layout_engine(None)

    def render(kind: str) -> bytes:
        if kind == "csv":
            return to_csv(plotted(figure)).encode("utf-8-sig")  # the mark is for spreadsheets
        buffer = io.BytesIO()
        figure.savefig(buffer, format=kind, dpi=_DPI, metadata=_NO_DATES[kind])
        return buffer.getvalue()

    png = render("png")
    if folder := os.environ.get(FOLDER_VARIABLE):
        for kind in os.environ.get(FORMATS_VARIABLE, "png").split(","):
            (Path(folder) / f"{name}.{kind}").write_bytes(png if kind == "png" else render(kind))
    bundle = {"image/png": base64.b64encode(png).decode(), "text/plain": description}
    display(
        bundle, raw=True, metadata={"windlib": {"figure": name}, "image/png": {"alt": description}}
    )
