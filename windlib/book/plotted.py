"""The numbers of a figure, read back from what was drawn."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.collections import PathCollection, QuadMesh
from matplotlib.container import BarContainer, ErrorbarContainer
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.path import Path

_Series = tuple[str, Any]  # a name, and points as rows of x and y


def plotted(figure: Figure) -> dict[str, list[Any]]:
    """The columns ``panel, series, x, y``. A sketch, which has no axes, gives no rows."""
    columns: dict[str, list[Any]] = {"panel": [], "series": [], "x": [], "y": []}
    panels: Counter[str] = Counter()
    axes = [ax for ax in figure.axes if ax.axison and not hasattr(ax, "_colorbar")]
    xlabel, ylabel = next(filter(None, (ax.get_xlabel() for ax in axes)), ""), ""
    for ax in axes:
        xlabel, ylabel = ax.get_xlabel() or xlabel, ax.get_ylabel() or ylabel  # shared if blank
        labels = "; ".join(f"{a}: {text}" for a, text in (("x", xlabel), ("y", ylabel)) if text)
        panel = _numbered("; ".join(filter(None, [ax.get_title(), labels])), panels)
        names: Counter[str] = Counter()
        for name, points in _series(ax):
            points = np.ma.filled(np.ma.asarray(points, float), np.nan).reshape(-1, 2)
            points = points[~np.isnan(points).any(axis=1)]
            columns["panel"] += [panel] * len(points)
            columns["series"] += [_numbered(name, names)] * len(points) if len(points) else []
            columns["x"] += _as_ticked(points[:, 0], ax.xaxis)
            columns["y"] += _as_ticked(points[:, 1], ax.yaxis)
    return columns


def _numbered(name: str, seen: Counter[str]) -> str:
    seen[name] += 1
    plain = re.sub(r"\$\\?(.*?)\$", r"\1", " ".join(name.split()))  # beta_z, for $\beta_z$
    return plain + f" ({seen[name]})" * (seen[name] > 1)


def _name(artist: Any, otherwise: str) -> str:
    label = str(artist.get_label() or "")
    unnamed = re.fullmatch(r"(_(child|container)\d+|_nolegend_)?", label)
    return otherwise if unnamed else label.removeprefix("_")


def _series(ax: Any) -> Iterator[_Series]:
    for group in ax.containers:
        if isinstance(group, BarContainer):
            boxes = np.array([bar.get_bbox().get_points() for bar in group])
            along = int(group.orientation == "vertical")
            boxes[..., 1 - along] = boxes[..., 1 - along].mean(axis=1, keepdims=True)
            yield _name(group, "bars"), boxes[:, 1]
            if boxes[:, 0, along].any():
                yield f"{_name(group, 'bars')}, from", boxes[:, 0]
        elif isinstance(group, ErrorbarContainer):
            line, _, bars = group.lines
            yield _name(group, "points"), line.get_xydata() if line else []
            for ends in bars:
                yield f"{_name(group, 'points')}, ends of error bars", ends.get_segments()
    grouped = {part for group in ax.containers for part in group.get_children()}
    for artist in (*ax.lines, *ax.collections, *ax.patches, *ax.images):
        if artist not in grouped and artist.get_visible():
            yield from _of_artist(artist, ax)


def _of_artist(artist: Any, ax: Any) -> Iterator[_Series]:
    if isinstance(artist, ContourSet):
        for i, path in enumerate(artist.get_paths()):
            levels = [-np.inf] * (artist.filled and artist.extend in ("min", "both"))
            levels += [*artist.levels, np.inf]
            band = f" to {levels[i + 1]:g}" * artist.filled
            yield f"{_name(artist, 'contour')}, {levels[i]:g}{band}", _corners(path)
    elif isinstance(artist, AxesImage | QuadMesh):
        yield from _rows(artist)
    elif isinstance(artist, PathCollection):
        yield _name(artist, "points"), artist.get_offsets()
    else:
        if hasattr(artist, "get_paths"):  # a band, or several lines
            points, place = np.zeros((0, 2)), artist.get_transform()
            points = np.vstack([points, *map(_corners, artist.get_paths())])
        elif hasattr(artist, "get_xydata"):
            points, place = np.array(artist.get_xydata()), artist.get_transform()
        else:
            points = artist.get_patch_transform().transform(_corners(artist.get_path()))
            place = artist.get_data_transform()
        if place == ax.get_xaxis_transform():  # a rule or a shade across the whole panel
            points = np.unique(np.where([True, False], points, np.inf), axis=0)
        elif place == ax.get_yaxis_transform():
            points = np.unique(np.where([False, True], points, np.inf), axis=0)
        yield _name(artist, "line"), points


def _corners(path: Path) -> Any:
    vertices = np.asarray(path.vertices)
    return vertices if path.codes is None else vertices[path.codes != Path.CLOSEPOLY]


def _rows(field: Any) -> Iterator[_Series]:
    """A field of colour, a row of cells at a time: their centres' x, and their values as y."""
    values = field.get_array()
    if isinstance(field, QuadMesh):
        corners = np.asarray(field.get_coordinates())
        x, y = corners[0, :, 0], corners[:, 0, 1]
    else:
        left, right, bottom, top = field.get_extent()
        x, y = (
            np.linspace(left, right, values.shape[1] + 1),
            np.linspace(bottom, top, len(values) + 1),
        )
        y = y[::-1] if field.origin == "upper" else y
    if x.size > values.shape[1]:
        x, y = (x[1:] + x[:-1]) / 2, (y[1:] + y[:-1]) / 2
    for level, row in zip(y, values, strict=True):
        yield f"{_name(field, 'colour')} in the row at {level:g}", np.ma.column_stack([x, row])


def _as_ticked(values: Any, axis: Any) -> list[Any]:
    """An axis that is ticked with names gives the nearest name. A rule's other axis is empty."""
    places = np.asarray(axis.get_majorticklocs())
    ticks = axis.get_major_formatter().format_ticks(places)
    names = [" ".join(str(tick).split()) for tick in ticks]
    if any(re.search(r"[^\W\d]", name) and "$" not in name for name in names):
        return [names[np.abs(places - v).argmin()] if np.isfinite(v) else "" for v in values]
    return [float(value) if np.isfinite(value) else "" for value in values]
