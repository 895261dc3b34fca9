"""A unit that only a title, a comment or a note states is a question, in all three commands."""

import numpy as np
import pytest

from windlib import InputError
from windlib.tables import FileOptions, drf_table

STOREYS = "层号,层高,质量,剪切刚度,迎风面宽度\n1,4,1200,5e6,30\n2,4,1100,4e6,30\n"


@pytest.mark.parametrize(
    "text",
    [
        "楼层参数表（单位：m, t, kN/m）\n" + STOREYS,
        '"All values in kN, m and tonnes"\n' + STOREYS,
        STOREYS + "注：质量单位为t，刚度单位为kN/m\n",
        STOREYS + "# masses in tonnes and stiffness in kN per m.\n",
    ],
)
def test_storeys(write, storeys, advised, text):
    given, _ = advised(storeys, write(text))
    assert given.model.mass.tolist() == [1.2e6, 1.1e6]
    assert given.model.shear_stiffness.tolist() == [5e9, 4e9]


@pytest.mark.parametrize(
    "title",
    [
        "Tower (T1) at Ft Worth, by t.smith",
        "A 500 ft tower of 3000t",
        "Block T, don't edit",
        "Units: m, kg",
    ],
)
def test_other_titles_ask_nothing(write, storeys, title):
    assert storeys(write(f"{title}\n{STOREYS}")).model.mass.tolist() == [1200, 1100]


def test_a_unit_that_the_values_rule_out_asks_nothing(write, storeys):
    assert storeys(write("Slabs in mm\n" + STOREYS)).model.height.tolist() == [4, 4]
    with pytest.raises(InputError, match="row 1 speaks of mm"):
        storeys(write("Slabs in mm\n" + STOREYS.replace(",4,", ",4000,")))


def test_a_force_and_a_length_apart_give_no_stiffness(write, storeys):
    path = write("Loads in kN, spans in m\n" + STOREYS)
    assert storeys(path).model.shear_stiffness.tolist() == [5e6, 4e6]


def test_a_comment_sign_is_no_per_cent(write):
    path = write("% by MATLAB\nterrain,w0,height,width,f1,f2,damping\nC,0.5,90,30,0.4,1.4,0.05\n")
    assert drf_table(path)[0]["damping"] == [0.05]


def test_a_title_that_is_about_something_else_can_be_ignored(write, storeys):
    path = write("Spans in ft\n" + STOREYS)
    with pytest.raises(InputError, match='if it is in m, --ignore "row 1"'):
        storeys(path)
    assert storeys(path, '--ignore "row 1"').width.tolist() == [30, 30]


@pytest.mark.parametrize(
    "form",
    [
        "Wind speed (km/h)\ntime,20m,40m\n{}",
        "# Units: km h-1\ntime,u_20m,u_40m\n{}",
        "time,u_20m,u_40m\n#s,km/h,km/h\n{}",
        "time,u_20m,u_40m\n{}All speeds are in km/h\n",
    ],
)
def test_records(write, records, advised, form):
    speeds = np.random.default_rng(0).normal(36, 3, (800, 2))
    body = "".join(f"{t},{low},{high}\n" for t, (low, high) in enumerate(speeds))
    given, _ = advised(records, write(form.format(body)))
    assert given.values == pytest.approx(speeds / 3.6)


@pytest.mark.parametrize(
    ("title", "step", "warning"),
    [("At 10 Hz", 1, "speaks of 10 Hz"), ("At 10 Hz", 0.1, ""), ("Mast", 20, "is unusual")],
)
def test_seconds_that_are_only_assumed_may_be_in_doubt(write, records, title, step, warning):
    speeds = np.random.default_rng(0).normal(10, 1, (200, 2))
    body = "".join(f"{step * t:g},{low},{high}\n" for t, (low, high) in enumerate(speeds))
    notes = records(write(f"{title}\ntime,u_20m,u_40m\n{body}")).notes
    assert [warning in note for note in notes] == [True] * bool(warning)


@pytest.mark.parametrize(("head", "flags"), [("z=100,z=300", True), ("10 cm,30 cm", False)])
def test_heights_with_no_unit_are_a_question_below_a_title_in_mm(
    write, records, advised, head, flags
):
    speeds = np.random.default_rng(0).normal(10, 1, (200, 2))
    body = "".join(f"{t},{low},{high}\n" for t, (low, high) in enumerate(speeds))
    path = write(f"Heights in mm\ntime,{head}\n{body}")
    given, needed = advised(records, path, {"Z1,Z2": "0.1,0.3"})
    assert (given.heights.tolist(), bool(needed)) == (pytest.approx([0.1, 0.3]), flags)


def test_a_column_of_units(write, records, advised):
    speeds = np.random.default_rng(0).normal(36, 3, (200, 2))
    body = "".join(f"{t},{low},{high},km/h\n" for t, (low, high) in enumerate(speeds))
    given, _ = advised(records, write("time,u_20m,u_40m,Units\n" + body))
    assert given.values == pytest.approx(speeds / 3.6)


def test_tenths_of_a_metre_a_second(write, records, advised):
    speeds = np.random.default_rng(0).integers(70, 130, (200, 2))
    body = "".join(f"{t},{low},{high}\n" for t, (low, high) in enumerate(speeds))
    given, _ = advised(records, write("单位：0.1m/s\n时间,20m风速,40m风速\n" + body))
    assert given.values == pytest.approx(speeds / 10)


def test_buildings(write):
    path = write("Sizes in ft\nterrain,w0,height,width,f1,f2,damping\nC,0.5,300,100,0.4,1.4,0.05\n")
    with pytest.raises(InputError, match=r'row 1 speaks of ft; add --rename "height=height \(ft'):
        drf_table(path)
    options = FileOptions(rename={name: f"{name} (ft)" for name in ("height", "width")})
    assert drf_table(path, options=options)[0]["height"] == pytest.approx([91.44])


def test_a_footnotes_star_keeps_the_headers_unit(write, storeys):
    text = STOREYS.replace("质量", "质量(t)").replace("1200", "1200*")
    assert storeys(write(text)).model.mass.tolist() == [1.2e6, 1.1e6]
