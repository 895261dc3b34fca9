"""Symbols and looser names count where a table lacks the quantity, and nowhere else."""

import numpy as np
import openpyxl
import pytest

from windlib import InputError
from windlib.tables import drf_table, read_records, read_storeys

CASE = {"terrain": "B", "w0": 0.5, "height": 200, "width": 40, "f1": 0.25, "f2": 1, "damping": 0.02}
STOREYS = {"storey": [1, 2, 3], "height": [5, 4, 4], "mass": [2e6, 1e6, 1e6]}
STOREYS |= {"shear_stiffness": [9e9, 8e9, 7e9], "width": [40, 30, 30]}


@pytest.fixture
def save(write):
    """The columns of ``base`` but ``without``, and then ``more``."""

    def as_csv(base, without="", more=()):
        columns = {name: cells for name, cells in base.items() if name != without} | dict(more)
        rows = zip(*map(np.atleast_1d, columns.values()), strict=True)
        return write("\n".join(",".join(map(str, row)) for row in [columns, *rows]))

    return as_csv


@pytest.mark.parametrize(
    ("name", "headers", "value"),
    [
        ("terrain", "粗糙度类别|地面粗糙程度|Terrain type|Ground roughness", "B"),
        ("w0", "ω0|修正后的基本风压(kN/m2)|50年一遇基本风压|Reference wind pressure (kPa)", 0.5),
        ("height", "H|h (m)|H_m|结构高度|房屋高度H(m)|建筑总高|Total height|Height H (m)", 200),
        ("height", "H (mm)", 2e5),
        ("height", "主屋面高度（m）", 200),
        ("w0", "风压w0|Wind pressure w0 (kPa)", 0.5),
        ("f1", "第一平动周期（s）", 4),
        ("width", "B|Breadth (m)|建筑宽度|迎风面宽/m|Width B", 40),
        ("f1", "f|n1 (Hz)|自振频率|第1阶自振频率f1(Hz)|Natural frequency|1st mode frequency", 0.25),
        ("f1", "T|T (s)|结构基本周期|基本自振周期T1|Fundamental period (s)", 4),
        ("f2", "n2|Freq 2 (Hz)|第2阶自振频率|Second frequency (Hz)|第二振型周期|Period T2 (s)", 1),
        ("damping", "ζ|ξ|xi|ζ1|Damping ratio ζ|结构阻尼比|风荷载计算用阻尼比", 0.02),
        ("damping", "ζ (%)|风荷载作用下结构的阻尼比(%)", 2),
    ],
)
def test_a_building_under_other_names(save, name, headers, value):
    expected = drf_table(save(CASE))[0]["drf_integral"]
    for header in headers.split("|"):
        found = drf_table(save(CASE, name, {header: value}))[0]["drf_integral"]
        assert found == pytest.approx(expected), header


@pytest.mark.parametrize(
    ("name", "headers", "unit"),
    [
        ("height", "h|H (m)|hi(m)|Floor-to-floor|Storey height h (m)", 1),
        ("mass", "m (t)|Mi/t|结构质量(t)|集中质量(t)|楼层总质量(t)|Lumped mass [t]", 1e3),
        ("mass", "G (kN)|Gi(kN)|Seismic weight (kN)", 1e3 / 9.81),
        ("shear_stiffness", "K/(kN/m)|Ks (kN/m)|RJX3(kN/m)|层间刚度(kN/m)|X向刚度(kN/m)", 1e3),
        ("width", "B|B (m)|Bi(m)|受风宽度|Exposed width", 1),
    ],
)
def test_storeys_under_other_names(save, name, headers, unit):
    for header in headers.split("|"):
        given = read_storeys(save(STOREYS, name, {header: np.array(STOREYS[name]) / unit}))
        assert given.columns[name] == pytest.approx(STOREYS[name], rel=1e-3), header


def test_the_glossarys_two_stiffnesses(save):
    more = {"Ks (kN/m)": [3e6] * 3, "Kb (kN·m²)": [4e9] * 3}
    model = read_storeys(save(STOREYS, "shear_stiffness", more)).model
    assert (model.shear_stiffness[0], model.bending_stiffness[0]) == (3e9, 4e12)


@pytest.mark.parametrize(("direction", "expected"), [(None, 3e9), ("Y", 4e9)])
def test_a_programs_shear_over_drift_is_taken(save, direction, expected):
    names = ["RJX1", "RJY1", "RJX3", "RJY3"]
    more = {f"{name}(kN/m)": [1e6 * i] * 3 for i, name in enumerate(names, 1)}
    given = read_storeys(save(STOREYS, "shear_stiffness", more), direction=direction)
    assert given.model.shear_stiffness[0] == expected


def test_floor_to_floor_beside_levels_that_are_labels(save):
    labelled = {"Level": ["L1", "L2", "L3"]} | {n: v for n, v in STOREYS.items() if n != "storey"}
    given = read_storeys(save(labelled, "height", {"Floor-to-floor": [5, 4, 4]}))
    assert given.model.height.tolist() == [5, 4, 4]


@pytest.mark.parametrize("clock", ["采集时间", "采样时间(s)", "观测时刻", "Sample time", "Seconds"])
def test_a_clock_under_other_names(save, clock):
    u = np.random.default_rng(0).normal(10, 1, (2, 200))
    path = save({clock: np.arange(200) / 4, "u_10m": u[0], "u_20m": u[1]})
    assert read_records(path).dt == 0.25


@pytest.mark.parametrize(
    ("name", "more"),
    [
        ("terrain", {"Exposure": "B"}),
        ("terrain", {"Surface roughness category": "B"}),
        ("terrain", {"Terrain (ASCE 7)": "B"}),
        ("terrain", {"场地类别": "B"}),
        ("w0", {"风压": 1.9}),
        ("w0", {"10年基本风压": 0.3}),
        ("w0", {"ω0 (rad/s)": 1.5}),
        ("height", {"h": 3.6}),
        ("height", {"H": 60, "塔尖高度": 200}),
        ("height", {"结构高度": 190, "房屋高度": 200}),
        ("width", {"B": 30, "L": 60}),
        ("width", {"建筑宽度": 30, "建筑长度": 60}),
        ("width", {"Bx": 30}),
        ("f1", {"T": 50}),
        ("f1", {"自振频率ω": 1.5}),
        ("f2", {"β": 1.6}),
        ("damping", {"ξ": 1.6}),
        ("damping", {"舒适度验算阻尼比": 0.02}),
    ],
)
def test_a_word_with_two_meanings_is_a_question_for_a_building(save, name, more):
    with pytest.raises(InputError, match=r"--rename|--ignore"):
        drf_table(save(CASE, name, more))


@pytest.mark.parametrize(
    ("name", "more"),
    [
        ("height", {"结构高度(m)": [5, 9, 13]}),
        ("height", {"H (m)": [5, 9, 13]}),
        ("height", {"H (m)": [120] * 3}),
        ("height", {"h": [3600] * 3}),
        ("mass", {"m": [2e4] * 3}),
        ("mass", {"M (kN·m)": [2e4] * 3}),
        ("mass", {"m (t)": [900] * 3, "附加质量(t)": [100] * 3}),
        ("mass", {"W (kN)": [200] * 3}),
        ("mass", {"G (kN)": [9e3] * 3, "Q (kN)": [2e3] * 3}),
        ("mass", {"G (kN)": [3e4, 2e4, 1e4]}),
        ("mass", {"∑G (kN)": [3e4, 2.9e4, 2.8e4]}),
        ("shear_stiffness", {"RJX3": [4e6] * 3}),
        ("shear_stiffness", {"RJX1(kN/m)": [4e6] * 3}),
        ("shear_stiffness", {"RJX3(kN/m)": [4e6] * 3, "EI": [1e13] * 3}),
    ],
)
def test_a_word_with_two_meanings_is_a_question_for_storeys(save, name, more):
    with pytest.raises(InputError, match="--rename"):
        read_storeys(save(STOREYS, name, more))


def test_beside_the_usual_names_they_stay_extra_columns(save):
    more = {"结构高度": 190, "B": 20, "T": 9, "ζ": 0.05, "Mode shape exponent": 1.1}
    columns = drf_table(save(CASE, more=more))[0]
    assert columns["drf_integral"] == pytest.approx(drf_table(save(CASE))[0]["drf_integral"])
    assert columns.keys() >= more.keys()


def test_a_sheet_with_the_usual_names_outranks_one_with_symbols(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "two.xlsx"
    book.active.append(["terrain", "w0", "H", "B", "f1", "f2", "ζ"])
    book.active.append(["C", 0.5, 100, 30, 0.5, 2, 0.02])
    book.save(path)
    assert list(drf_table(path)[0]["height"]) == [100]
    usual = book.create_sheet("usual")
    usual.append(list(CASE))
    usual.append(list(CASE.values()))
    book.save(path)
    assert list(drf_table(path)[0]["height"]) == [200]
