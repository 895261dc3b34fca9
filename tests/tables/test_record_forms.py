"""One synthetic record, typed in many ways. Each gives that record, or a question."""

import random
from datetime import datetime, timedelta

import numpy as np
import pytest

from windlib import InputError
from windlib.tables import read_records
from windlib.tables.formats import bulk

RNG = np.random.default_rng(0)
COUNT, Z = 240, [20, 40, 70]
U = RNG.normal([19, 20, 21], 2, (COUNT, 3)).round(2)
NOISE = RNG.normal(0, 0.5, (COUNT, 3)).round(2)
STEPS = np.arange(COUNT)
HEAD = "time,u_20m,u_40m,u_70m"


def text(head=HEAD, times=STEPS, values=U, step=1):
    rows = [",".join(map(str, [t, *row])) for t, row in zip(times, values.tolist(), strict=True)]
    return "\n".join([head, *rows[::step]]) + "\n"


def stamps(form, dt=1.0):
    start = datetime(2024, 3, 31, 23, 59)
    return [f"{start + timedelta(seconds=dt * i):{form}}" for i in range(COUNT)]


def heads(*forms):
    return ",".join(form.format(z) for z in Z for form in forms)


def woven(*parts):
    return np.stack(parts, axis=2).reshape(COUNT, -1)


def assert_clean(given, dt=1):
    assert given.dt == pytest.approx(dt, rel=1e-4)
    assert given.heights == pytest.approx(Z, rel=1e-4)
    assert given.values == pytest.approx(U)


TOA5 = "TOA5,a\nTIMESTAMP,RECORD,{}\nTS,RN,{}\n,,Smp,Smp,Smp{}"
CLOCK = stamps("%Y-%m-%d %H:%M:%S")
LIDAR = heads("Horizontal Wind Speed (m/s) at {}m", "Vertical Wind Speed (m/s) at {}m")
UVW = "time (s),20 m,,,40 m,,,70 m,,\n" + ",u (m/s),v (m/s),w (m/s)" * 3
ZERO_MEAN = np.resize([0.5, -0.5], (3, COUNT)).T
SONIC = woven(0.6 * U, 0.8 * U, ZERO_MEAN)
FORMS = {
    "boom letter": (text("time," + heads("Spd{}mN")), 1),
    "west boom": (text("time," + heads("WS_{}m_W")), 1),
    "feet": (text("time," + ",".join(f"z={z / 0.3048:.3f}ft" for z in Z)), 1),
    "feet in brackets": (text("time," + ",".join(f"WS_{z / 0.3048:.3f} (ft)" for z in Z)), 1),
    "lidar": (text("time," + LIDAR, values=woven(U, NOISE)), 1),
    "speed and w": (text("time," + heads("WS_{}m", "w_{}m"), values=woven(U, NOISE)), 1),
    "two rows": (text(UVW, values=SONIC), 1),
    "heights below": (text("time,u,u,u\n,20 m,40 m,70 m"), 1),
    "temperature": (text(f"timestamp,T (°C),{heads('u_{}m')}", CLOCK, np.c_[NOISE[:, 0], U]), 1),
    "meters/second": (
        text(TOA5.format(heads("WS_{}m"), heads("meters/second"), ""), CLOCK, np.c_[STEPS, U]),
        1,
    ),
    "totals": (
        text(
            TOA5.format(heads("WS_{}m") + ",B_Med", "m/s,m/s,m/s,V", ",Med"),
            CLOCK,
            np.c_[STEPS, U, STEPS],
        ),
        1,
    ),
    "625 Hz": (text(times=[f"{i / 625:.3f}" for i in STEPS]), 1 / 625),
    "800 Hz": (text(times=[f"{i / 800 + 1e-5:.3f}" for i in STEPS]), 1 / 800),
    "jitter": (text(times=(0.05 * STEPS + RNG.integers(0, 3, COUNT) / 1e3).round(3)), 0.05),
    "row twice": (text(times=np.insert(STEPS, 99, 99), values=np.insert(U, 99, U[99], 0)), 1),
    "newest first": (text(times=CLOCK, step=-1), 1),
    "4 Hz to the second": (text(times=stamps("%Y-%m-%d %H:%M:%S", 0.25)), 0.25),
    "month's name": (text(times=stamps("%d %b %Y %H:%M:%S")), 1),
    "comment below stamps": (text(times=CLOCK) + "# end", 1),
    "hhmmss": (text(times=stamps("%H%M%S")), 1),
    "yyyymmddhhmmss": (text(times=stamps("%Y%m%d%H%M%S")), 1),
}


@pytest.mark.parametrize("name", FORMS)
def test_ordinary_records_need_no_flag(write, name):
    assert_clean(read_records(write(FORMS[name][0])), FORMS[name][1])


@pytest.mark.parametrize(
    ("head", "values"),
    [
        *((heads(form), U) for form in ["WS_{}m_Thies", "hub_{}m", "A1_{}m", "FF{}"]),
        ("u_1_20m,u_2_40m,u_3_70m", U),
        ("WS_20m_N,WS_40m_W,WS_70m_C", U),
        (heads("WindSpeed_{}m_m_s_1"), U),
        (heads("Speed.{}m..km.h."), U * 3.6),
        ("测点1(H=2000cm),测点2(H=4000cm),测点3(H=7000cm)", U),
        (heads('"U (x=0, y=0, z={})"'), U),
        (heads("{}m风速", "{}m风力等级"), woven(U, U.round())),
        (heads("u_{}m") + ",Height,Mean", np.c_[U, U[:, :2]]),
        (heads("U_{}m_ftps"), U / 0.3048),
        (heads("风速{}m(0.1m/s)"), U * 10),
        (heads("WS_{}m_kn"), U * 3600 / 1852),
        (",".join(f"WS {z / 0.3048:.3f}' (mph)" for z in Z), U / 0.44704),
        (heads("u{0}", "v{0}", "w{0}"), SONIC),
        (heads("u_east_{}m", "v_north_{}m"), woven(0.6 * U, 0.8 * U)),
        (heads("u_{}m") + ",winddirection_78m", np.c_[U, STEPS]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_names_with_a_plain_height_need_no_flag(write, head, values):
    assert_clean(read_records(write(text("time," + head, values=values))))


@pytest.mark.parametrize("names", [("Vn", "Ve", "Vz"), ("顺风向风速", "横风向风速", "竖向风速")])
def test_components_that_are_not_understood_may_be_renamed(write, records, names):
    path = write(text("time," + heads(*(name + "_{}m" for name in names)), values=SONIC))
    with pytest.raises(InputError, match="one velocity's components") as error:
        records(path)
    assert_clean(records(path, error.value.problem.split("add ")[-1].removesuffix(" instead")))


def test_two_booms_are_not_offered_as_components(write):
    with pytest.raises(InputError, match=r'--columns "[^"]*"$'):
        read_records(write(text("time," + heads("WS_{}m_E", "WS_{}m_N"), values=woven(U, U))))


def test_a_word_that_is_taken_for_a_name_is_warned_of(write):
    given = read_records(write(text("time," + heads("WS_{}m_Thies"))))
    assert "sensors' names, in 'WS_20m_Thies'" in given.notes[0]


def test_a_reference_speed_is_no_channel_among_loads(write, records):
    path = write(text("time,Fx1 (N),Fx2 (N),Fx3 (N),Uref (m/s)", values=np.c_[U, U[:, 0]]))
    with pytest.raises(InputError, match=r'--heights "Z1,Z2,Z3"$'):
        records(path)
    assert_clean(records(path, "--heights 20,40,70 --speeds 19,20,21"))


def test_what_is_called_a_load_without_a_unit_may_be_renamed_a_speed(write, records):
    path = write(text("time," + heads("F0{}")))
    with pytest.raises(InputError, match="if they are speeds") as error:
        records(path)
    given = records(path, error.value.problem.split("add ")[-1].removesuffix(" instead"))
    assert_clean(given)
    assert not given.is_load


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("jitter", "off an even step"),
        ("row twice", "copies of the row before: row 102"),
        ("newest first", "is reversed"),
        ("4 Hz to the second", "spread evenly"),
        ("hhmmss", "as hhmmss"),
    ],
)
def test_what_was_mended_is_said(write, name, words):
    given = read_records(write(FORMS[name][0]))
    assert words in " ".join(given.notes + given.account)


FACTS = {"Z1,Z2,Z3": "20,40,70"}


@pytest.mark.parametrize(
    ("head", "values", "flags"),
    [
        ("time,z/H=0.2,z/H=0.4,z/H=0.7", U, '--heights "20,40,70"'),
        ("time,WS 5F,WS 10F,WS 18F", U, '--heights "20,40,70"'),
        ("time,5层风速,10层风速,18层风速", U, '--heights "20,40,70"'),
        ("time,u1,u2,u4", U, '--heights "20,40,70"'),
        ("time," + heads("u_0_{}m"), U, '--heights "20,40,70"'),
        ("time,u_2p5m,u_4p5m,u_7p5m", U, '--heights "20,40,70"'),
        ("time,u_1_5m,u_2_5m,u_3_5m", U, '--heights "20,40,70"'),
        ("time,WS2_5m,WS10m,WS20m", U, '--heights "20,40,70"'),
        ("time,WS_1_5m,WS_10m,WS_20m", U, '--heights "20,40,70"'),
        ("time," + heads("z={}ken (m/s)"), U, '--heights "20,40,70"'),
        ("time,u1,v1,w1,u2,v2,w2,u3,v3,w3", SONIC, '--heights "20,40,70"'),
        ("time," + ",".join(f"U{a}({n})" for n in "123" for a in "xyz"), SONIC, "--heights"),
        ("time," + heads("FS_{}m", "FX_{}m"), woven(U, 130 + NOISE), '--columns "FS_20m'),
        ("time," + heads("WG_{}m", "WR_{}m"), woven(U, U + NOISE), "--columns"),
        ("time," + heads("u_{}m", "sigma_v_{}m"), woven(U, U + NOISE), "--columns"),
        ("time," + heads("z={}ken"), U, '--heights "20,40,70"'),
        ("time," + heads("u_y={}m"), U, '--heights "20,40,70"'),
        (TOA5.format("WS(1),WS(2),WS(3)", "m/s,m/s,m/s", ""), np.c_[STEPS, U], "--heights"),
        ("time," + heads("E_V_{}m", "W_V_{}m"), woven(U, U + NOISE), '--columns "E_V_20m,E_V_40m'),
        ("time," + heads("WS_{}m_E", "WS_{}m_W"), woven(U, U + NOISE), "--columns"),
        ("Zeit," + heads("u_{}m"), U, '--rename "Zeit=time"'),
    ],
)
def test_a_doubt_is_a_question_with_its_flag(write, records, advised, head, values, flags):
    given, needed = advised(records, write(text(head, values=values)), FACTS)
    assert needed.startswith(flags)
    assert_clean(given)


@pytest.mark.parametrize("form", ["Fx_{}m_N", "Fx_{}m", "Lift_{}m", "drag {} m (kN)", "风荷载{}m"])
def test_forces_are_loads_and_need_their_speeds(write, records, form):
    path = write(text("time," + heads(form)))
    with pytest.raises(InputError, match=r'holds loads.*--speeds "U1,U2,U3"'):
        records(path)
    assert records(path, "--speeds 19,20,21").is_load


def test_a_held_channel_is_left_out_unless_it_is_asked_for(write, records):
    path = write(text(values=np.c_[U[:, :2], np.repeat(U[::8, 2], 8)]))
    given = records(path)
    assert given.heights.tolist() == [20, 40]
    assert "'u_70m' holds each value for 8" in given.notes[0]
    assert "distorted" in records(path, "--columns u_20m,u_40m,u_70m").notes[0]


def test_a_coarse_channel_is_not_a_held_one(write):
    smooth = 20 + 3 * np.sin(STEPS / 9) + 0.3 * NOISE[:, 0]
    assert read_records(write(text(values=np.c_[U[:, :2], smooth.round()]))).heights.size == 3


def test_a_frozen_sensor_that_flickers_is_a_dropout(write):
    values = U.copy()
    values[100:160, 1] = 26.14 - 0.01 * (NOISE[100:160, 1] > 0)
    given = read_records(write(text(values=values)))
    assert np.flatnonzero(given.values.mask[:, 1]).tolist() == list(range(100, 160))


def test_ten_minute_means_are_refused_for_their_step_and_not_their_headers(write):
    with pytest.raises(InputError, match=r"the step is 600 s.*Means over minutes"):
        read_records(write(text("Date/Time,a,b,c", stamps("%Y-%m-%d %H:%M", 600))))


@pytest.mark.parametrize("separator", [" ", ", "])
def test_turbsim_with_negative_times_and_commas(write, separator):
    head = "TurbSim\n1 nComp\n3 nPoints\n1 RefPtID\ny z\n(m) (m)\n0,20\n0,40\n0,70\n---\nt\n(s)"
    assert_clean(read_records(write(text(head, STEPS - 30).replace(",", separator))))


def test_pandas_reads_a_regular_body_and_agrees_with_the_rows(write, monkeypatch):
    lines = text(HEAD + ",note", values=np.c_[U, STEPS]).splitlines()
    lines[50:50], lines[90] = [""], "88,NAN,,-9999,x"
    bodies, read = [], bulk.columns
    monkeypatch.setattr(bulk, "columns", lambda *args: bodies.append(read(*args)) or bodies[-1])
    quick = read_records(write("\n".join([*lines, "", "End of data"])))
    slow = read_records(write("\n".join([*lines, "# stopped", "End of data"])))
    assert [body is None for body in bodies] == [False, True]
    assert np.array_equal(quick.values, slow.values)
    assert (quick.notes, quick.extras) == (slow.notes, slow.extras)


@pytest.mark.parametrize(("columns", "rows"), [(3, 1_000_200), (60, 170_000)])
def test_a_file_past_a_limit_is_refused_before_its_body_is_parsed(write, columns, rows):
    head = ",".join(["time", *(f"u_{z}m" for z in range(10, 10 + columns))])
    with pytest.raises(InputError, match="past the limit"):
        read_records(write(head + "\n" + "0,x\n" * rows))


NAMES = ["u_{}m", "WS-{}", "Spd{}mN", "z={}", "{} m", "风速{}米", "Wind Speed at {}m", "u_{}m_top"]
UNITS = {"": 1, "m/s": 1, "km/h": 3.6, "knots": 3600 / 1852, "ft s-1": 1 / 0.3048}
TIMES = [STEPS, CLOCK, 1.7e12 + 1e3 * STEPS, *map(stamps, ["%H:%M:%S", "%H%M%S", "%d.%m.%Y %X"])]


def mixed_form(rng):
    """The text of a file, and its heights in the order of its columns."""
    name, unit = rng.choice([*NAMES, "ch{1}", "z/H={2}"]), rng.choice(list(UNITS))
    order = rng.sample(range(3), 3)
    columns = [(name.format(Z[i], i + 1, Z[i] / 100), unit, U[:, i] * UNITS[unit]) for i in order]
    others = [("T", "°C", 20 + NOISE[:, 0]), ("Dir_85m", "deg", 200 + NOISE[:, 1])]
    others += [("RECORD", "", STEPS), ("u_40m_std", "m/s", 2 + NOISE[:, 2])]
    time = (rng.choice(["time", "TIMESTAMP", "时间", "Zeit"]), "", rng.choice(TIMES))
    for column in [time, *rng.sample(others, rng.randrange(4))]:
        columns.insert(rng.randrange(len(columns) + 1), column)
    form = rng.choice(["{} ({})", "{} [{}]", None])
    head = [[form.format(name, unit) if unit and form else name for name, unit, _ in columns]]
    head += [[unit for _, unit, _ in columns]] * (form is None)
    body = [list(map(str, row)) for row in zip(*(cells for *_, cells in columns), strict=True)]
    if rng.random() < 0.2:
        body.insert(77, body[77])
    rows = [["Mast 4"]] * rng.randrange(2) + head + body[:: rng.choice([1, -1])]
    separator = rng.choice(",;\t")
    return "\n".join(map(separator.join, rows)), [Z[i] for i in order]


def test_every_mixed_form_gives_the_record_at_once_or_as_advised(write, records, advised):
    asked = 0
    for seed in range(100):
        content, heights = mixed_form(random.Random(seed))
        given, flags = advised(records, write(content), {"Z1,Z2,Z3": "{},{},{}".format(*heights)})
        assert_clean(given)
        asked += bool(flags)
    assert 20 < asked < 80  # both ways are tried


@pytest.mark.parametrize(
    ("form", "dt"),
    [
        ("%Y%m%d %H:%M:%S", 1),
        ("%Y%m%dT%H%M%S", 1),
        ("%Y%m%d_%H%M%S", 1),
        ("%Y%m%d%H%M%S%f", 0.1),
        ("%Y%m%d%H%M%S.%f", 0.1),
        ("%Y-%m-%d %H:%M:%S:%f", 0.1),
        ("%d.%m.%Y %H:%M:%S:%f", 0.1),
        ("%Y-%m-%d %H.%M.%S", 1),
        ("%Y-%m-%d %H:%M:%S UTC", 1),
    ],
)
def test_other_spellings_of_a_stamp(write, form, dt):
    assert_clean(read_records(write(text(times=stamps(form, dt)))), dt)


def test_seconds_of_the_day_run_through_midnight(write):
    assert_clean(read_records(write(text(times=(86300 + STEPS) % 86400))))


@pytest.mark.parametrize("start", [91.5, 739342.5], ids=["day of the year", "MATLAB"])
def test_days_are_not_taken_for_seconds(write, records, advised, start):
    given, flags = advised(records, write(text(times=start + STEPS / 8640)))
    assert flags == "--time-unit d"
    assert_clean(given, 10)
    with pytest.raises(InputError, match="the step is 600 s"):
        records(write(text(times=start + STEPS / 144)), flags)


@pytest.mark.parametrize("form", ["%Y%m%d%H%M", "%H%M"])
def test_ten_minutes_in_digits_are_not_ten_seconds(write, form):
    with pytest.raises(InputError, match="the step is 600 s"):
        read_records(write(text(times=stamps(form, 600))))


def test_rows_of_statistics_below_the_record_are_offered_to_be_ignored(write, records, advised):
    given, flags = advised(records, write(text() + "Mean,19,20,21\nStd,2,2,2"))
    assert flags == '--ignore "row 242" --ignore "row 243"'
    assert_clean(given)


@pytest.mark.parametrize(
    ("times", "advice"),
    [
        (STEPS % 150, "row 152.*split the file"),
        (STEPS // 4 + 10 * (STEPS >= 100), "row 102.*split the file"),
        (np.where(STEPS == 99, 150, STEPS), '--ignore "row 101"'),
    ],
)
def test_a_row_is_blamed_only_if_leaving_it_out_mends_the_clock(write, times, advice):
    with pytest.raises(InputError, match=advice):
        read_records(write(text(times=times)))


@pytest.mark.parametrize(
    "code", ["-1", "-9.99", "9998", "9.96921e+36", "---", "<NA>", "1.#QNAN", "缺测"]
)
def test_other_codes_for_no_value(write, code):
    values = U.astype(object)
    values[100:105, 1] = code
    given = read_records(write(text(values=values)))
    assert np.flatnonzero(given.values.mask[:, 1]).tolist() == list(range(100, 105))


@pytest.mark.parametrize(("unit", "size"), [("", 1), ("miles/hour", 0.44704)])
def test_toa5_with_no_usual_unit_in_its_row_of_units(write, unit, size):
    head = TOA5.format(heads("WS_{}m"), heads(unit), "")
    assert_clean(read_records(write(text(head, CLOCK, np.c_[STEPS, U / size]))))


@pytest.mark.parametrize(
    "title", ["# LES run 4, dt = 1 s", "# LES run four", "# time series", "Time series"]
)
@pytest.mark.parametrize("clock", ["time", "t"])
def test_a_title_above_spaced_text_is_no_part_of_its_header(write, title, clock):
    content = text(HEAD.replace("time", clock)).replace(",", " ")
    assert_clean(given := read_records(write(f"{title}\n{content}")))
    assert given.names == HEAD.split(",")[1:]


def test_a_header_behind_a_percent_sign(write):
    assert_clean(read_records(write("% " + text().replace(",", " "))))


def test_advice_is_for_the_semicolons_where_heights_have_decimal_commas(write, records, advised):
    content = text("Zeit [s]," + heads("v {}.0 m [m/s]")).replace(",", ";").replace(".", ",")
    assert_clean(advised(records, write(content))[0])


def test_a_time_beside_its_date_is_offered(write, records, advised):
    content = text("Date,Heure," + heads("u_{}m"), stamps("%d/%m/%Y,%H:%M:%S"))
    given, flags = advised(records, write(content))
    assert flags == '--ignore "Date" --rename "Heure=time"'
    assert_clean(given)


def test_a_time_with_no_header_is_offered_by_its_place(write):
    with pytest.raises(InputError, match='--rename "column 1=time"'):
        read_records(write(text(HEAD.removeprefix("time"))))
