"""A question must not lead the reader astray."""

import re

import numpy as np
import pytest

from windlib import InputError
from windlib.tables import drf_table, read_records, read_storeys

BODY = "\n1,4,1e6,1e9,30\n2,4,1e6,1e9,30\n"


def question(read, path):
    with pytest.raises(InputError) as caught:
        read(path)
    return str(caught.value)


@pytest.mark.parametrize(
    ("read", "text"),
    [
        (
            drf_table,
            "参数,塔A,塔B\n地貌,B,C\n基本风压,0.5,0.6\n高度,200,150\n宽度,40,30\n基频,0.2,0.3",
        ),
        (read_storeys, "storey,1,2\nheight,4,4\nmass,1e6,1e6\nEI,1e13,1e13\nwidth,30,30"),
    ],
)
def test_a_turned_table_is_told_to_transpose(write, read, text):
    message = question(read, write(text))
    assert "transpose" in message
    assert "--rename" not in message


def test_settings_above_a_table_are_no_turned_table(write):
    settings = "height,8\nmass,2e6\nwidth,30\n\n"
    message = question(read_storeys, write(settings + "storey,height,mass,Kst (N/m),width" + BODY))
    assert '--rename "Kst (N/m)=shear_stiffness"' in message


@pytest.mark.parametrize("separator", [",", "\t", " "])
def test_a_comment_is_not_taken_for_the_header(write, separator):
    table = ("Lv,Hs,Ms,Kst,Bw" + BODY).replace(",", separator)
    message = question(read_storeys, write("# Tower A lumped mass model\n" + table))
    assert "row 2" in message
    assert "'Kst'" in message


def test_headers_are_not_cut_at_their_spaces(write):
    head = "No,Clear height x2,Dead mass (t),Core stiffness,Flange width"
    assert "'Dead mass (t)'" in question(read_storeys, write(head + BODY))


def test_a_word_of_a_clocks_name_is_not_taken_for_the_clock(write):
    text = "wall time (s),u(x=1m z=4m),u(x=1m z=7m)\n0,10,11\n1,11,12"
    assert '--rename "wall time (s)=time"' in question(read_records, write(text))


@pytest.mark.parametrize("depth", ["进深(m)", "Depth (m)"])
def test_a_depth_is_not_offered_as_a_height(write, depth):
    head = f"terrain,w0,塔尖高(m),width,f1,f2,damping,{depth}"
    message = question(drf_table, write(f"{head}\nB,0.5,200,40,0.2,0.8,0.02,30"))
    assert re.findall('--rename "(.*?)"', message) == ["塔尖高(m)=height"]
    rows = "\n4,1e6,1e9,30,20\n8,1e6,1e9,30,20"
    given = read_storeys(write(f"elevation,mass,shear_stiffness,width,{depth}{rows}"))
    assert given.model.height.tolist() == [4, 4]


def test_an_exposure_letter_comes_with_a_caution(write):
    text = "Exposure,w0,height,width,f1,f2,damping\nB,0.5,200,40,0.2,0.8,0.02"
    assert "if its letters are GB 50009's" in question(drf_table, write(text))


def test_following_the_advice_opens_a_labview_file(write, records):
    u = np.random.default_rng(0).normal(10, 1, (200, 2)).round(2)
    lines = ["LabVIEW Measurement\t", "Date\t2024/03/05", "Time\t10:15:00", "***End_of_Header***\t"]
    lines += ["Channels\t2\t\t", "Date\t2024/03/05\t2024/03/05\t", "Time\t10:15:00\t10:15:00\t"]
    lines += ["***End_of_Header***\t\t\t", "X_Value\tu_10m\tu_20m\tComment"]
    lines += [f"{i / 10}\t{a}\t{b}" for i, (a, b) in enumerate(u)]
    message = question(read_records, write("\n".join(lines)))
    last, flag = re.search("delete rows 1 to (.), and then add (.*)", message).groups()
    assert records(write("\n".join(lines[int(last) :])), flag).values == pytest.approx(u)
