from datetime import datetime, timedelta

import numpy as np
import pytest

from windlib import InputError, wind
from windlib.book import example_file
from windlib.tables import FileOptions, read_records, read_storeys

HEAD = "storey,height,mass,shear_stiffness,width\n"
ROWS = ["1,5,1200000,9e8,30\n", "2,4,1100000,8e8,30\n", "3,3.5,1000000,7e8,28\n"]


def test_chinese_headers_units_and_design_program_order(write):
    text = "层号\t层高(mm)\t质量[t]\t剪切刚度(kN/m)\t弯曲刚度(kN·m2)\t迎风面宽度\t备注\n"
    text += "屋面\t3500\t1000\t7e5\t2e9\t28\t顶\n2F\t4000\t1100\t8e5\t3e9\t30\t\n"
    text += "1F\t5000\t1200\t9e5\t4e9\t30\t大堂\n"
    given = read_storeys(write(text, "gbk"))
    assert given.model.height == pytest.approx([5, 4, 3.5])
    assert given.model.mass == pytest.approx([1.2e6, 1.1e6, 1e6])
    assert given.model.shear_stiffness == pytest.approx([9e8, 8e8, 7e8])
    assert given.model.bending_stiffness == pytest.approx([4e12, 3e12, 2e12])
    assert given.columns["备注"] == ["大堂", "", "顶"]
    assert "from the top down" in given.order


def test_without_a_storey_column_the_order_is_stated_and_doubted(write):
    text = "".join(line.partition(",")[2] for line in [HEAD, *ROWS[::-1]])
    given = read_storeys(write(text))
    assert "first row is taken as the lowest" in given.order
    assert "grows upward" in given.notes[0]


def test_tonnes_read_as_kilograms_get_a_warning(write):
    text = HEAD + "".join(ROWS)
    assert read_storeys(write(text)).notes == []
    assert "tonnes" in read_storeys(write(text.replace("000,", ","))).notes[0]


def test_a_point_in_a_semicolon_file_can_be_ambiguous(write):
    path = write("height;mass (t);shear_stiffness;width\n4;1.200;9e8;30\n")
    with pytest.raises(InputError, match=r"may be 1200 or 1\.200"):
        read_storeys(path)
    assert read_storeys(path, FileOptions(decimal="comma")).model.mass == [1.2e6]
    assert read_storeys(path, FileOptions(decimal="point")).model.mass == [1.2e3]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([ROWS[0], ROWS[0]], "row 3, column 'storey': this storey is also in row 2"),
        ([ROWS[0], ROWS[2]], "storey 2 is missing"),
        (["B" + ROWS[0]], "not a storey above ground"),
        ([ROWS[2], ROWS[1].replace("8e8", "0"), ROWS[0]], "row 3, column 'shear_stiffness'"),
        (ROWS[:1] * 2001, "limit of 2,000"),
    ],
)
def test_bad_storeys(write, rows, message):
    with pytest.raises(InputError, match=message):
        read_storeys(write(HEAD + "".join(rows)))


VALUES = np.random.default_rng(0).normal([20, 22], 2, (200, 2)).round(2)  # synthetic
TIMES = [f"{0.05 * i:.2f}" for i in range(200)]


def records(header="time,u_15m,u_30m", times=TIMES, values=VALUES):
    return "\n".join([header, *(f"{t},{a},{b}" for t, (a, b) in zip(times, values, strict=True))])


@pytest.mark.parametrize(
    "header",
    ["Time (s),15 m,30 m", "时间,z=15,Z = 30", "t,u (15 m),u (30 m)", "t,15000mm,30m [m/s]"],
)
def test_heights_come_from_the_headers(write, header):
    given = read_records(write(records(header)))
    assert (given.dt, given.heights.tolist()) == (0.05, [15, 30])
    assert np.array_equal(given.values, VALUES)


@pytest.mark.parametrize("separator", [",", " "])
def test_iso_timestamps_across_midnight(write, separator):
    start = datetime(2020, 1, 1, 23, 59, 55)
    times = [(start + timedelta(seconds=0.05 * i)).isoformat(" ") for i in range(200)]
    text = records("time,15 m,30 m", times).replace(",", separator)
    assert read_records(write(text)).dt == 0.05


def test_rounded_times_are_even(write):
    times = [f"{i / 256:.3f}" for i in range(200)]
    assert read_records(write(records(times=times))).dt == pytest.approx(1 / 256, rel=1e-4)


def test_options_follow_the_order_of_the_columns(write):
    given = read_records(write(records("time,a (kN),b (kN)")), [30, 15], [25, 20])
    assert (given.is_load, given.names, given.speeds.tolist()) == (
        True,
        ["b (kN)", "a (kN)"],
        [20, 25],
    )
    assert given.values == pytest.approx(1e3 * VALUES[:, ::-1])


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda lines: lines[:50] + lines[53:], "row 51, column 'time': a gap: 0.2 s"),
        (lambda lines: lines[:50] + lines[49:], "row 51, column 'time': the time does not advance"),
        (lambda lines: [*lines[:50], "2.46,20,20", *lines[51:]], "row 51.*an uneven step"),
        (lambda lines: [*lines[:50], "2.45,,20", *lines[51:]], "row 51, column 'u_15m'.*missing"),
        (lambda lines: [*lines[:50], "2.45,20,-9999", *lines[51:]], "row 51.*logger's code"),
        (lambda lines: ["time,u_15m,v_15m", *lines[1:]], "same height"),
        (lambda lines: ["time,a,b", *lines[1:]], "give the heights"),
        (lambda lines: ["time,15 m (N),30 m (N)", *lines[1:]], "give the mean speeds"),
        (lambda lines: ["time,15 m (mph),30 m (mph)", *lines[1:]], "unknown unit 'mph'"),
        (lambda lines: lines[:100], "at least 160"),
    ],
)
def test_bad_records(write, edit, message):
    with pytest.raises(InputError, match=message):
        read_records(write("\n".join(edit(records().splitlines()))))


def test_the_example_records_are_what_their_description_says():
    given = read_records(example_file("records.csv"))
    z = given.heights
    speed, models = 20 * (z / 10) ** 0.15, (wind.VonKarmanSpectrum(120), wind.KrenkCoherence(120))
    made = speed + wind.simulate(z, speed, 2.8, *models, steps=2400, dt=0.5, seed=0)
    assert given.values == pytest.approx(made, abs=0.0051)
