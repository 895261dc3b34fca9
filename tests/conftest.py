import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import numpy as np
import pytest

from windlib.cli import main
from windlib.response import assess
from windlib.structure import StoreyModel


@pytest.fixture
def root():
    return Path(__file__).parents[1]


@pytest.fixture
def outside():
    """The folder of other people's data; see docs/outside-data.md."""
    if not (folder := os.environ.get("WINDLIB_OUTSIDE_DATA")):
        pytest.skip("WINDLIB_OUTSIDE_DATA is not set")
    return Path(folder)


@pytest.fixture
def cli(capsys):
    """Run a command in this process: the status, standard output and standard error."""

    def run(*args):
        return main([str(arg) for arg in args]), *capsys.readouterr()

    return run


@pytest.fixture
def python():
    """Run a new interpreter."""

    def run(*args, cwd, **variables):
        command = [sys.executable, *map(str, args)]
        env = os.environ | {name: str(value) for name, value in variables.items()}
        text = {"encoding": "utf-8", "errors": "replace"}  # other programs write in the code page
        return subprocess.run(command, cwd=cwd, env=env, capture_output=True, **text)

    return run


@pytest.fixture
def checkout(root, tmp_path):
    """Make a copy of the project, whose collection is one notebook of these cells.

    A cell is its source, or its source and what it is stored as having printed.
    """

    def build(*cells, name="风 copy"):
        folder = tmp_path / name
        for part in ("windlib", "data"):
            shutil.copytree(root / part, folder / part, ignore=shutil.ignore_patterns("*.pyc"))
        for part in ("conftest.py", "pyproject.toml", "constraints.txt", "hatch_build.py"):
            shutil.copy(root / part, folder)
        spec = {"name": "python3", "language": "python", "display_name": "Python 3"}
        notebook = nbformat.v4.new_notebook(metadata={"kernelspec": spec})
        for count, cell in enumerate(cells, 1):
            source, *texts = [cell] if isinstance(cell, str) else cell
            outputs = [nbformat.v4.new_output("stream", text=text) for text in texts]
            notebook.cells.append(
                nbformat.v4.new_code_cell(source, outputs=outputs, execution_count=count)
            )
        (folder / "notebooks").mkdir()
        (folder / "notebooks" / "contents.txt").write_text("90_a.ipynb\n")
        nbformat.write(notebook, folder / "notebooks" / "90_a.ipynb")
        return folder

    return build


@pytest.fixture
def write(tmp_path):
    def save(text, encoding="utf-8", name="input.csv"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return save


@pytest.fixture
def tower():
    """Table 1 of Zhong and Lou."""
    return StoreyModel([3.0] * 60, 2e5, 5.2e11, 1.0833e13)


@pytest.fixture
def cantilever():
    """A uniform beam as storeys, with half a storey's mass at the roof."""

    def build(count, height, ei, ga, mass):
        h = height / count
        return StoreyModel(h, mass * h * np.r_[np.ones(count - 1), 0.5], ga / h, ei)

    return build


@pytest.fixture
def summary(write):
    """A synthetic WMASS.OUT: one basement under the 150 m building of ``test_loads.py``.

    Its forces are those of GB 50009 for widths of 27 m in X and 40 m in Y.
    """
    model = StoreyModel([5] * 30, 1e6, 3e9)
    site = {"shape_coefficient": 1.4, "period": 3.11898, "mode": "tangent"}
    results = [assess(model, width, "C", 0.75, 0.05, **site) for width in (27, 40)]
    forces = np.c_[np.zeros(2), [r.drf["code"] * r.mean_forces / 1e3 for r in results]].T

    def build(program, edit=lambda text: text, encoding="gb18030"):
        text = "\n".join(_summary_lines(program == "SATWE", forces)) + "\n"
        return write(edit(text).replace("\n", "\r\n"), encoding, "WMASS.OUT")

    return build


@pytest.fixture
def made_up(root, write):
    """A synthetic summary from ``tests/tables/summaries``, with each ``old`` text made ``new``."""

    def build(name, *edits, end=""):
        text = (root / "tests/tables/summaries" / f"{name}.out").read_text(encoding="utf-8")
        for old, new in edits:
            text, count = re.subn(old, new, text)
            assert count, old
        return write((text + end).replace("\n", "\r\n"), "gb18030", f"{name}.out")

    return build


def _summary_lines(satwe, forces):
    down = range(31, 0, -1)
    if satwe:
        yield from [
            "| 建筑结构的总信息 |",
            "| SATWE |\0",
            "地下室层数: MBASE = 1",
            "结构类别: 框架-剪力墙结构",
        ]
        yield from ["修正后的基本风压 (kN/m2): WO = 0.75", "舒适度验算风压(kN/m2): WOC = 0.00"]
        yield from ["结构材料信息: 钢砼结构", "风荷载作用下舒适度验算阻尼比(%): WDAMPC = 2.00"]
        yield from ["地面粗糙程度: C 类", *(f"结构{a}向基本周期（秒）: T = 3.11898" for a in "XY")]
        yield from ["风荷载作用下结构的阻尼比(%): WDAMP = 5.00", "各段最高层号: NSTI = 11 31"]
        yield from (f"各段体形系数({a}): USI{a} = 1.40 1.40" for a in "XY")
        yield "层号 塔号 质心 X 质心 Y 质心 Z 恒载质量 活载质量 附加质量 质量比"
        yield from (f"{n} 1 0.000 0.000 {5 * n}.0 900.0 90.0 10.0 1.00(注)" for n in down)
        yield "层号(标准层号) 塔号 梁元数 层高 累计高度"
        yield from (f"{n}( 1) 1 85( 30/ 360) 5.000 {5 * n}.000" for n in reversed(down))
        yield "层号 塔号 风荷载X 剪力X 倾覆弯矩X 风荷载Y 剪力Y 倾覆弯矩Y"
        yield from ("{} 1 {:.2f} 0.0 0.0 {:.2f} 0.0 0.0".format(n, *forces[n - 1]) for n in down)
    else:
        yield from ["总信息文件", "结构体系: 框筒结构", "地下室层数: 1", "是否考虑 P-Delt 效应: 是"]
        yield from ["结构材料信息: 钢筋混凝土", "舒适度验算用阻尼比 : 0.020"]
        yield from ["使用指定风荷载数据: 否", "地面粗糙程度 : C", "修正后的基本风压 (kN/m2): 0.75"]
        yield from (f"结构{a}向基本周期（秒）: 3.11898" for a in "XY")
        yield from ["风荷载计算用阻尼比 : 0.050", "舒适度验算用基本风压 (kN/m2): 0.45"]
        yield from [
            "分段号 最高层号 X迎风 X背风 X挡风 Y迎风 Y背风 Y挡风",
            "1 31 0.80 -0.60 1.00 0.80 -0.60 1.00",
        ]
        yield "层号 塔号 质心X 质心Y 质心Z 恒载质量 活载质量 活载质量 附加质量 质量比"
        yield from (f"{n} 1 0.000 0.000 {5 * n}.0 900.0 90.0 180.0 10.0 1.00" for n in down)
        yield "层号 塔号 梁数 层高(m) 累计高度(m)"
        yield from (f"{n} 1 85 5.000 {5 * n}.000" for n in down)
        yield "层号 塔号 风向 顺风外力 顺风剪力 顺风倾覆弯矩"
        yield from (
            "{} 1 X {:.2f} 0.0 0.0\n Y {:.2f} 0.0 0.0".format(n, *forces[n - 1]) for n in down
        )
    yield "各层刚心、偏心率"
    for n in reversed(down):
        yield f"Floor No. {n} Tower No. 1\nRJX1 = 9.0E+07(kN/m) RJY1 = 9.0E+07(kN/m)"
        yield "RJX3 = 1.6500E+006(kN/m) RJY3 = 3.0000E+006(kN/m)"
    yield from ["X向刚重比 EJd/GH**2= 6.10", "按高钢规计算X向顺风向顶点最大加速度(m/s2) = 0.999"]
    yield "按荷载规范计算X向顺风向顶点最大加速度(m/s2) = 0.123"
