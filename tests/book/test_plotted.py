import numpy as np
import pandas as pd
import pytest

from windlib.book import panels, show
from windlib.book.figures import FOLDER_VARIABLE, FORMATS_VARIABLE, use_style
from windlib.book.plotted import plotted


def series(ax):
    groups = pd.DataFrame(plotted(ax.figure)).groupby("series")
    return {name: rows[["x", "y"]].to_numpy().tolist() for name, rows in groups}


def test_lines_points_and_rules():
    ax = panels("x", "y", yscale="log")
    ax.plot([1, 2, np.nan], [3, 4, 5], label="ours")
    ax.plot([1], [6], "o", label="_printed")
    ax.scatter([7], [8])
    ax.errorbar([1], [5], 0.5, label="mean")
    ax.set_xticks([1, 5], [1, 5])  # numbers, as labels
    ax.axhline(2, label="limit")
    ax.axvspan(1, 1.5, label="range")
    assert series(ax) == {
        "ours": [[1, 3], [2, 4]],
        "printed": [[1, 6]],
        "points": [[7, 8]],
        "mean": [[1, 5]],
        "mean, ends of error bars": [[1, 4.5], [1, 5.5]],
        "limit": [["", 2]],
        "range": [[1, ""], [1.5, ""]],
    }


def test_bars_have_their_names_and_signs():
    ax = panels("change", "")
    ax.barh(np.arange(2) + 0.2, [-3, 4], 0.4, label="moment")
    ax.barh([0], [2], left=1, label="step")
    ax.set_yticks([0, 1], ["mode", "gravity"])
    assert series(ax) == {
        "moment": [[-3, "mode"], [4, "gravity"]],
        "step": [[3, "mode"]],
        "step, from": [[1, "mode"]],
    }


def test_a_band_a_contour_and_a_field():
    ax = panels("x", "y")
    ax.fill_between([0, 1], [2, 3], [4, 5], label="band")
    ax.contour([0, 1], [0, 1], [[0, 4], [0, 4]], [1])
    ax.figure.colorbar(ax.imshow([[1, 2], [3, 4]], extent=(0, 2, 0, 20)))
    found = series(ax)
    assert set(map(tuple, found.pop("band"))) == {(0, 2), (1, 3), (0, 4), (1, 5)}
    assert sorted(found.pop("contour, 1")) == [[0.25, 0], [0.25, 1]]
    assert found == {
        "colour in the row at 15": [[0.5, 1], [1.5, 2]],
        "colour in the row at 5": [[0.5, 3], [1.5, 4]],
    }


@pytest.mark.parametrize("extend", ["neither", "both"])
def test_a_filled_contour_names_its_band(extend):
    ax = panels("x", "y")
    ax.contourf([0, 4], [0, 1], [[0, 4], [0, 4]], [1, 2, 3], extend=extend)
    assert {x for x, _ in series(ax)["contour, 2 to 3"]} == {2, 3}


def test_a_sketch_has_no_numbers():
    ax = panels("", "")
    ax.plot([0, 1], [0, 1])
    ax.set_axis_off()
    assert series(ax) == {}


def test_the_files_of_a_figure(tmp_path, monkeypatch):
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path))
    monkeypatch.setenv(FORMATS_VARIABLE, "csv,pdf")
    use_style()
    axes = panels(r"factor $\beta_z$", "height (m)", ["A", "B"])
    for ax in axes:
        ax.plot([1], [2], label="=1+1")
        ax.plot([3], [4], label="=1+1")
    show(axes, "both", "")
    assert (tmp_path / "both.csv").read_text(encoding="utf-8").splitlines()[::4] == [
        "\ufeffpanel,series,x,y",
        "B; x: factor beta_z; y: height (m),'=1+1 (2),3,4",
    ]
    pdf = (tmp_path / "both.pdf").read_bytes()
    assert b"/FontFile2" in pdf
    assert b"/Type3" not in pdf
