"""One synthetic building, typed in many ways. Each gives that building, or a question."""

import csv
import io
import random

import numpy as np
import pytest

from windlib import InputError
from windlib.tables import FileOptions, drf_table, read_storeys, to_csv

N = np.arange(1, 21)
HEIGHT = np.r_[5.0, np.full(19, 4.0)]
LEVEL = np.cumsum(HEIGHT)
MASS = np.where(N < 5, 1800.0, 1200.0)  # t
SHEAR, EI = 5e6 - 1e5 * N, 8e9 - 2e8 * N  # kN/m, kN·m²
HEAD = ["storey", "height (m)", "mass (t)", "shear_stiffness (kN/m)", "EI (kN·m²)", "width (m)"]
CLEAN = dict(zip(HEAD, [N, HEIGHT, MASS, SHEAR, EI, np.full(20, 36.0)], strict=True))


def rows_of(columns):
    cells = zip(*(np.asarray(column).tolist() for column in columns.values()), strict=True)
    return [list(columns), *map(list, cells)]


def changed(old, new, cells=None):
    columns = {new if name == old else name: column for name, column in CLEAN.items()}
    return columns if cells is None else columns | {new: cells}


@pytest.fixture
def save(write):
    def as_csv(rows, separator=",", encoding="utf-8"):
        text = io.StringIO()
        csv.writer(text, delimiter=separator).writerows(rows)
        return write(text.getvalue(), encoding)

    return as_csv


def assert_clean(given, stiffer=1):
    assert given.model.height == pytest.approx(HEIGHT)
    assert given.model.mass == pytest.approx(1e3 * MASS)
    assert given.model.shear_stiffness == pytest.approx(1e3 * SHEAR * stiffer)
    assert given.model.bending_stiffness == pytest.approx(1e3 * EI * stiffer)
    assert given.width == pytest.approx(36)


ONES = "一二三四五六七八九"
LABELS = {
    "numbers": list(N),
    "ground floor": ["GF", *(f"{n}F" for n in N[:-1])],
    "mezzanine": [1, "1M", *N[1:-1]],
    "plant room": [*N[:-2], "屋面", "机房层"],
    "one odd label": [*(f"{n}F" for n in N[:-1]), "机房层"],
    "no 13": [*N[:12], *(N[12:] + 1)],
    "no fours": [n for n in range(1, 24) if n not in (4, 13, 14)],
    "3A for 4": [1, 2, 3, "3A", *N[4:]],
    "refuge": [*N[:9], "避难层", *N[10:]],
    "lobby": ["Lobby", *(f"Level {n:02}" for n in N[1:])],
    "etabs": [f"Story{n}" for n in N],
    "tower": [f"T1-{n}F" for n in N],
    "foreign": [f"Etage {n}" for n in N],
    "numerals": [f"{number}层" for number in [*ONES, "十", *(f"十{one}" for one in ONES), "二十"]],
}


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("labels", LABELS)
def test_labels_are_names(save, labels, step):
    head, *rows = rows_of(changed("storey", "楼层名称", LABELS[labels]))
    given = read_storeys(save([head, *rows[::step]]))
    assert_clean(given)
    assert ("skips" in str(given.notes)) == labels.startswith("no ")


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        (list("abcdefghijklmnopqrst"), "does not settle the order"),
        (["P1", *N[:-1]], "may be below ground"),
        ([*N[:6], *(N[6:] + 1)], "storey 7 is missing"),
        ([*N[:3], *(N[3:] + 1)], "storey 4 is missing"),
        ([1, "Typical", *N[2:]], "may be several storeys"),
        ([1, "2024-02-10", *N[2:]], "may be several storeys"),
        ([*N[:-1], "Mezzanine"], "would be on top"),
    ],
)
def test_labels_that_leave_a_doubt_are_a_question(save, storeys, labels, message):
    path = save(rows_of(changed("storey", "storey", labels)))
    with pytest.raises(InputError, match=f"{message}.*--order ground-up"):
        storeys(path)
    assert_clean(given := storeys(path, "--order ground-up"))
    assert ("is taken for one (row 3)" in str(given.notes)) == ("several" in message)


def test_a_storey_numbered_zero_is_kept_with_a_warning(save):
    given = read_storeys(save(rows_of(changed("storey", "storey", N - 1))))
    assert_clean(given)
    assert 'if it is a basement, add --ignore "row 2"' in given.notes[0]


def test_the_order_flag_cannot_contradict_the_numbers(save, storeys):
    with pytest.raises(InputError, match="contradicts --order"):
        storeys(save(rows_of(CLEAN)), "--order top-down")


TYPICAL = [[5, 1200, 49e5, 36], [4, 1200, 44e5, 36], [4, 1200, 35e5, 36], [4, 1200, 30e5, 36]]
COUNTS = [1, 9, 9, 1]


def typical(**columns):
    head = [*columns, "层高(m)", "质量(t)", "剪切刚度(kN/m)", "迎风面宽度(m)"]
    labels = zip(*columns.values(), strict=True)
    return [head, *([*label, *row] for label, row in zip(labels, TYPICAL, strict=True))]


@pytest.mark.parametrize(
    ("columns", "flags"),
    [
        ({"Floors": [1, "2-10", "11-19", 20]}, ""),
        ({"楼层": ["1层", "2～10层", "11至19层", "屋面"]}, ""),
        ({"Level": ["L1", "L2-L10", "L11 to L19", "L20"]}, ""),
        ({"Level": ["L1", "Zone 1 (L2-L10)", "Zone 2 (L11-L19)", "L20"]}, ""),
        ({"层号": ["首层", "标准层1(2-10层)", "标准层2（11～19层）", "屋面"]}, ""),
        ({"标准层": [1, 2, 3, 4], "层数": COUNTS}, ""),
        ({"storey": [1, 2, 11, 20], "count": COUNTS}, ""),
        ({"storey": [1, "2-10", "11-19", 20], "标高": [5, 41, 77, 81]}, ""),
        ({"storey": [1, 2, 3, 4], "No. of floors": COUNTS}, "--order ground-up"),
        ({"Storeys": COUNTS}, '--rename "Storeys=count"'),
        ({"Anzahl": COUNTS}, '--rename "Anzahl=count"'),
        ({"storey": [1, 2, 3, 4], "Zone": [1, "2-10", "11-19", 20]}, '--rename "Zone=storey"'),
    ],
)
def test_a_row_for_several_storeys_is_repeated(save, storeys, advised, columns, flags):
    given, needed = advised(storeys, save(typical(**columns)))
    assert needed == flags
    assert given.model.shear_stiffness == pytest.approx(np.repeat([49e8, 44e8, 35e8, 30e8], COUNTS))
    assert given.model.mass.sum() == 24e6


@pytest.mark.parametrize(
    ("cells", "message"),
    [(["", "共9层", "共9层", ""], "may count several"), (["地下室", "", "", ""], "is a basement")],
)
def test_a_remark_that_changes_the_building_is_a_question(save, cells, message):
    with pytest.raises(InputError, match=f'{message}.*--ignore "备注"'):
        read_storeys(save(typical(层号=[1, 2, 3, 4], 备注=cells)))


@pytest.mark.parametrize("header", ["Level", "Zone", "部位"])
@pytest.mark.parametrize("name", ["Typical", "Offices (x18)", "标准层"])
def test_a_typical_storey_is_a_question_under_any_header(save, header, name):
    with pytest.raises(InputError, match=r"row 4.*may count several storeys"):
        read_storeys(save(typical(**{header: ["Ground", "Podium", name, "Roof"]})))


@pytest.mark.parametrize(
    "columns",
    [
        {"Columns": ["900x900", "800x800", "700x700", "600x600"]},
        {"storey": [1, 2, 3, 4], "use": ["lobby", "shops", "typical office", "roof"]},
    ],
)
def test_sections_and_the_uses_of_numbered_storeys_count_nothing(save, columns):
    assert len(read_storeys(save(typical(**columns))).model) == 4


def test_counts_and_ranges_must_agree(save):
    with pytest.raises(InputError, match=r"row 4, column '层数': 8 is not the number"):
        read_storeys(save(typical(楼层=[1, "2-10", "11-19", 20], 层数=[1, 9, 8, 1])))


def test_levels_and_heights_must_agree(save):
    rows = rows_of(changed("storey", "Elevation (m)", LEVEL))
    with pytest.raises(InputError, match=r"row 9.*levels and heights disagree"):
        read_storeys(save(rows[:8] + rows[9:]))


@pytest.mark.parametrize("levels", [[-4, 0, *LEVEL], [-8, -4, 0, *LEVEL[:-1]]], ids=["top", "foot"])
def test_levels_show_the_basements(save, levels):
    head, *rows = rows_of(CLEAN)
    rows = [[0, 4, 3000, 2e7, 2e10, 36]] * 2 + rows
    rows = [[n + 1, *row[1:], z] for n, (row, z) in enumerate(zip(rows, levels, strict=True))]
    given = read_storeys(save([[*head, "标高(m)"], *rows]))
    assert_clean(given)
    assert "rows 2 to 3 (basement)" in given.account[-1]


def test_levels_show_no_basement_unless_a_floor_lies_at_zero(save, storeys):
    path = save(rows_of(CLEAN | {"Elevation (m)": LEVEL - 6}))
    with pytest.raises(InputError, match=r'no floor at 0.*"row 2"; to keep it, --ignore "Elev'):
        storeys(path)
    assert_clean(storeys(path, '--ignore "Elevation (m)"'))
    assert len(storeys(path, '--ignore "row 2"').model) == 19


def test_equal_storeys_do_not_show_how_many_basements_there_are(save, storeys, advised):
    rows = [["z", "height", "mass", "shear_stiffness", "width"]]
    path = save(rows + [[z, 4, 1e6, 1e9, 30] for z in (-4, 0, 4, 8)])
    with pytest.raises(InputError, match='for the top, --ignore "row 2" --ignore "row 3"'):
        storeys(path)
    assert len(advised(storeys, path)[0].model) == 3
    assert len(storeys(path, '--ignore "row 2" --ignore "row 3"').model) == 2


@pytest.mark.parametrize(
    ("columns", "flags"),
    [
        (changed("height (m)", "height (m)", LEVEL), '--rename "height (m)=elevation"'),
        (changed("mass (t)", "weight (kN)", 9.81 * MASS), ""),
        (changed("mass (t)", "weight", 9.81 * MASS), '--rename "weight=weight (kN)"'),
        (changed("mass (t)", "质量(kN)", 9.81 * MASS), '--rename "质量(kN)=weight"'),
        (changed("mass (t)", "Total mass (t)"), ""),
        (changed("mass (t)", "总质量（吨）") | {"质量比": np.ones(20)}, ""),
        (changed("mass (t)", "质量(10³kg)"), ""),
        (changed("mass (t)", "Mass (kip-s²/in)", MASS / 175.126835), ""),
        (changed("mass (t)", "Weight (kips)", 9.81 * MASS / 4.4482216), ""),
        (changed("height (m)", "楼层高度(m)"), ""),
        (changed(HEAD[3], "剪切刚度(×10^6 kN/m)", SHEAR / 1e6), ""),
        (changed(HEAD[3], "剪切刚度(万kN/m)", SHEAR / 1e4), ""),
        (changed(HEAD[3], "侧向刚度(kN/m)"), '--rename "侧向刚度(kN/m)=shear_stiffness"'),
        (changed("width (m)", "width_ft", np.full(20, 36 / 0.3048)), ""),
        (changed("width (m)", "face_ft", np.full(20, 36 / 0.3048)), '--rename "face_ft=width"'),
        (changed("width (m)", "宽度 in m"), ""),
        (changed("storey", "storey", [f"#{n}" for n in N]), ""),
        (CLEAN | {"标高": ["", *LEVEL[1:]]}, ""),
        (changed("storey", "楼层号"), ""),
        (changed("storey", "层数"), ""),
        (changed("EI (kN·m²)", "等效抗弯刚度(kN·m²)"), ""),
        (changed("EI (kN·m²)", "Biegung", 1e3 * EI), '--rename "Biegung=bending_stiffness"'),
        (changed(HEAD[3], "GA (kN)", SHEAR * HEIGHT), ""),
        (changed(HEAD[3], "剪切刚度GA(kN)", SHEAR * HEIGHT), ""),
        (
            changed(HEAD[3], "frame GA (kN)", SHEAR * HEIGHT),
            '--rename "frame GA (kN)=shear_rigidity"',
        ),
        (CLEAN | {"GA (kN)": 2 * SHEAR}, ""),
        (changed(HEAD[3], "Kx (kN/m)"), '--rename "Kx (kN/m)=shear_stiffness"'),
        (changed(HEAD[3], '"K" $ (kN/m)'), """--rename '"K" $ (kN/m)=shear_stiffness'"""),
    ],
)
def test_headers_are_understood_or_asked_about(save, storeys, advised, columns, flags):
    given, needed = advised(storeys, save(rows_of(columns)))
    assert needed == flags
    assert_clean(given)


def test_a_new_name_keeps_the_unit_in_the_old(save, storeys):
    path = save(rows_of(changed("width (m)", "width_ft", np.full(20, 36 / 0.3048))))
    assert_clean(storeys(path, "--rename width_ft=width"))


@pytest.mark.parametrize(
    "last",
    [
        ["注：质量为重力荷载代表值"],
        ["Base", 0, 5000],
        ["合计", 81, 26400],
        ["Note: dead", " and live"],
    ],
)
def test_the_last_row_may_be_no_storey(save, last):
    head, *rows = rows_of(CLEAN)
    given = read_storeys(save([head, *rows[::-1], last]))
    assert_clean(given)
    assert "left out: row 22" in given.account[-1]


def test_a_note_on_basements_is_a_warning_unless_some_are_left_out(save):
    rows, note = rows_of(CLEAN), ["注：1、2层为地下室"]
    assert "row 22 speaks of basements" in read_storeys(save([*rows, note])).notes[-1]
    marked = read_storeys(save([*rows, ["B1", 4, 3000, 2e7, 2e10, 60], note]))
    assert "speaks of" not in str(marked.notes)


def test_a_total_must_be_the_sum_of_the_storeys(save):
    with pytest.raises(InputError, match="row 21, column 'mass \\(t\\)': is not the sum"):
        read_storeys(save([*rows_of(CLEAN)[:-1], ["Total", "", 26400]]))


def test_a_units_row_under_a_title(save):
    head = [
        ["TABLE: Story Stiffness"],
        ["Story", "Height", "Mass X", "Shear Stiffness", "EI", "Width"],
    ]
    rows = [[n, 1e3 * h, 1e3 * m, *rest] for n, h, m, *rest in rows_of(CLEAN)[1:]]
    assert_clean(read_storeys(save([*head, ["", "mm", "kg", "kN/m", "kN-m2", "m"], *rows])))


@pytest.mark.parametrize("dead", [1000, 700])
def test_a_merged_header_gives_the_total_of_its_parts(sheet, storeys, advised, dead):
    head = [["层号", "层高", "质量", None, None, "剪切刚度", "弯曲刚度", "迎风面宽度"]]
    head += [[None, "(m)", "恒载(t)", "活载(t)", "合计(t)", "(kN/m)", "(kN·m²)", "(m)"]]
    rows = [[n, h, dead, m - 1000, m, *rest] for n, h, m, *rest in rows_of(CLEAN)[1:]]
    given, flags = advised(storeys, sheet(head + rows, ["C1:E1", "A1:A2"]))
    assert_clean(given)
    assert bool(flags) == (dead != 1000)


def test_a_second_mass_is_said_not_to_be_added(save):
    given = read_storeys(save(rows_of(CLEAN | {"附加质量(t)": MASS / 10, "质量比": np.ones(20)})))
    assert_clean(given)
    assert given.notes == ["'mass (t)' is taken as the whole mass; not added: '附加质量(t)'"]


def test_a_merged_cell_fills_its_rows(sheet):
    assert_clean(read_storeys(sheet(rows_of(CLEAN), ["F2:F21"])))


def both_ways():
    return [[n, h, m, k, k / 2, ei, ei / 2, b] for n, h, m, k, ei, b in rows_of(CLEAN)[1:]]


def test_the_direction_chooses_under_a_merged_header(sheet, storeys):
    head = [["层号", "层高(m)", "质量(t)", "剪切刚度(kN/m)", None, "弯曲刚度(kN·m²)", None, "宽度"]]
    head += [[None] * 3 + ["X向", "Y向"] * 2]
    path = sheet(head + both_ways(), ["D1:E1", "F1:G1", "A1:A2", "B1:B2", "C1:C2"])
    assert_clean(given := storeys(path))
    assert "X is taken" in given.notes[0]
    assert_clean(storeys(path, "--direction Y"), stiffer=0.5)


def test_x_is_never_joined_with_y(save, storeys):
    names = [f"{a}向{name}" for name in ("剪切刚度(kN/m)", "弯曲刚度(kN·m²)") for a in "XY"]
    path = save([["层号", "层高", "质量(t)", *names, "迎风面宽度"], *both_ways()])
    assert_clean(storeys(path, "--direction X"))
    with pytest.raises(InputError, match="is for Y, and the rest for X"):
        storeys(path, "--ignore Y向剪切刚度 --ignore X向弯曲刚度")


def test_a_plans_two_widths_are_a_question_whatever_the_direction(save, storeys):
    path = save(rows_of(changed("width (m)", "width_y") | {"width_x": np.full(20, 50)}))
    with pytest.raises(InputError, match="both give width"):
        storeys(path, "--direction X")


def test_a_building_that_only_bends(save):
    given = read_storeys(save([["height", "mass", "EI", "width"], *[[4, 1e6, 1e13, 30]] * 10]))
    tip = given.model.deflection(1e9 * np.eye(10)[-1])[-1]
    assert tip == pytest.approx(1e9 * 40**3 / 3e13, rel=0.005)  # P·H³/(3·EI)
    assert "only bends" in given.notes[0]


def test_an_etabs_model_is_named(write):
    with pytest.raises(InputError, match="is an ETABS model"):
        read_storeys(write('$ PROGRAM INFORMATION\n  PROGRAM  "ETABS"  VERSION "18"\n'))


def test_a_note_beside_a_table_of_buildings(sheet):
    head = ["name", "terrain", "w0", "height", "width", "f1", "f2", "damping"]
    row = ["A", "C", 0.45, 80, 40, 0.45, 1.38, 0.05]
    rows = [head, row, [*row, None, None, "check with client"], [None] * 10 + ["and again"]]
    columns, _ = drf_table(sheet(rows))
    assert columns["height"].tolist() == [80, 80]
    assert columns["column 11"] == ("", "check with client")


@pytest.mark.parametrize("unit", ["", "kN/m2"])
def test_a_second_row_of_the_header_may_mix_names_and_units(write, unit):
    head = f"地面粗糙度,基本风压,高度,宽度,周期(s),,阻尼比\n,{unit},,,T1,T2,\n"
    assert drf_table(write(head + "B,0.5,150,40,3.2,0.9,0.02"))[0]["t2"] == [0.9]


def test_a_circular_frequency_is_converted(write):
    path = write("terrain,w0,height,width,f1 (rad/s),beta,damping\nC,0.5,90,30,3.14159265,1.5,0.05")
    assert drf_table(path)[0]["f1"] == pytest.approx([0.5])


def test_a_total_below_a_table_of_buildings_is_offered_to_be_ignored(write):
    rows = "name,terrain,w0,height,width,f1,f2,damping\nA,C,0.5,80,40,0.45,1.4,0.05\nSum,,,80,,,,"
    with pytest.raises(InputError, match='only a total or a heading, add --ignore "row 3"'):
        drf_table(write(rows))
    assert drf_table(write(rows), options=FileOptions(ignore=["row 3"]))[0]["name"] == ("A",)


def test_a_total_below_types_of_storey_is_offered_to_be_ignored(save, storeys, advised):
    rows = [*typical(部位=list("甲乙丙丁"), 层数=COUNTS), ["合计", 20, 81, 24000, "", 36]]
    given, flags = advised(storeys, save(rows))
    assert (len(given.model), flags) == (20, '--ignore "row 6"')


def test_a_block_named_b_is_not_all_basements(save, storeys, advised):
    given, flags = advised(storeys, save(rows_of(changed("storey", "层号", [f"B{n}" for n in N]))))
    assert flags == '--ignore "层号"'
    assert_clean(given)


SPELLINGS = [
    (HEIGHT, ["height", "层高", "Storey Height", "h"], {"m": 1, "mm": 1e3, "ft": 1 / 0.3048}),
    (MASS, ["mass", "楼层质量", "MASS X", "lumped mass"], {"t": 1, "kg": 1e3, "吨": 1}),
    (SHEAR, ["shear_stiffness", "X向剪切刚度", "Ks"], {"kN/m": 1, "N/mm": 1, "MN m-1": 1e-3}),
    (EI, ["EI", "等效抗弯刚度", "EIx", "core EI"], {"kN·m²": 1, "Nm2": 1e3, "GN-m^2": 1e-6}),
    (np.full(20, 36.0), ["width", "迎风面宽度", "breadth"], {"m": 1, "cm": 100, "ft": 1 / 0.3048}),
]


def mixed_form(rng):
    """Rows of a table, and whether they run from the top down."""
    columns = []
    for values, names, units in SPELLINGS:
        unit = rng.choice(list(units))
        columns.append((rng.choice(names), unit, (values * units[unit]).tolist()))
    labels = rng.choice([*LABELS.values(), list("abcdefghijklmnopqrst")])
    optional = [
        (rng.choice(["storey", "层号", "Floors", "Level", "Geschoss"]), "", labels),
        (rng.choice(["标高", "Elevation", "OKFF"]), "m", rng.choice([LEVEL, LEVEL - HEIGHT])),
        ("use", "", rng.choices(["office", "hotel, east", "#1 plant"], k=20)),
        ("area", "m2", [900] * 20),
    ]
    columns += [column for column in optional if rng.random() < 0.6]
    rng.shuffle(columns)
    form = rng.choice(["{} ({})", "{}[{}]", "{}_{}", "{}（{}）", None])
    head = [[form.format(name, unit) if unit and form else name for name, unit, _ in columns]]
    head += [[unit for _, unit, _ in columns]] * (form is None)
    step = rng.choice([1, -1])
    body = list(zip(*(cells for *_, cells in columns), strict=True))[::step]
    title, note = [["Tower A"]] * rng.randrange(2), [["Checked on Monday"]] * rng.randrange(2)
    return title + head + body + note, step < 0


def test_every_mixed_form_gives_the_building_at_once_or_as_advised(save, storeys, advised, write):
    asked = 0
    for seed in range(150):
        rng = random.Random(seed)
        rows, is_top_down = mixed_form(rng)
        path = save(rows, rng.choice(",;\t"), rng.choice(["utf-8", "utf-16"]))
        order = {"--order .*": f"--order {'top-down' if is_top_down else 'ground-up'}"}
        given, flags = advised(storeys, path, order)
        assert_clean(given)
        asked += bool(flags)
        stored = to_csv(given.columns | {"level (m)": given.model.levels})
        assert_clean(read_storeys(write(stored)))
    assert 30 < asked < 140  # both ways are tried


@pytest.mark.parametrize(
    "labels",
    [[*N[:-1], label] for label in ("20F-RF", "20层~顶层", "20 to roof", "20F至屋面")]
    + [[label, *N[1:] + 2] for label in ("首层~3层", "GF-3F", "B1~3F", "-1~3", "地下1层~3层")],
)
def test_a_range_with_an_end_that_is_no_number_is_a_question(save, labels):
    with pytest.raises(InputError, match=r"may be several storeys.*if it is one storey"):
        read_storeys(save(rows_of(changed("storey", "storey", labels))))


@pytest.mark.parametrize("label", ["B3~B1", "-3~-1", "-3--1"])
def test_a_range_of_basements_is_left_out(save, label):
    assert_clean(read_storeys(save([*rows_of(CLEAN), [label, 4, 3000, 2e7, 2e10, 60]])))


def even_storeys(header, *last):
    """Thirteen equal storeys, the lowest at level 0."""
    rows = [[n + 1, 4, 1e6, 1e9, 30, 4 * n] for n in range(13)]
    return [["storey", "height", "mass", "shear_stiffness", "width", header], *rows, *last]


def test_a_storey_at_level_zero_is_a_basement_if_levels_are_tops(save, storeys):
    assert len(storeys(save(even_storeys("层顶标高"))).model) == 12
    assert len(storeys(save(even_storeys("层底标高"))).model) == 13
    unsaid = storeys(save(even_storeys("标高")))
    assert len(unsaid.model) == 13
    assert 'for the top, --ignore "row 2"' in unsaid.notes[0]
    with pytest.raises(InputError, match='for the top, --ignore "row 2"'):
        storeys(save(even_storeys("Elevation", ["Base", 0, "", "", "", -4])))


@pytest.mark.parametrize(
    "levels",
    [1e3 * LEVEL, LEVEL / 0.3048, LEVEL - HEIGHT / 2, [0, *LEVEL[:-1] - 1.2], [*LEVEL[:-1], 81.3]],
    ids=["mm", "ft", "middle", "footing", "roof finish"],
)
def test_levels_need_only_roughly_fit_storeys_that_are_all_numbered(save, levels):
    assert_clean(read_storeys(save(rows_of(CLEAN | {"Elevation": levels}))))


def test_levels_with_no_heights_do_not_hide_a_missing_storey(save):
    rows = rows_of(changed("height (m)", "Elevation (m)", LEVEL))
    with pytest.raises(InputError, match="storey 6 is missing"):
        read_storeys(save(rows[:6] + rows[7:]))


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("备注", ["地下室顶板嵌固"] + [""] * 11),
        ("Notes", ["Lobby spans 2 floors"] + [""] * 11),
        ("Beam", ["B1"] + ["G2"] * 11),
        ("Lifts", [6] * 6 + [3] * 6),
        ("Column count", [24] * 12),
        ("Count", [24] * 12),
        ("Level", [1] * 6 + [2] * 6),
        ("距屋面高度(m)", LEVEL[11] - LEVEL[:12]),
        ("扭转刚度", [9e9] * 12),
    ],
)
def test_labels_that_number_every_storey_outrank_a_spare_column(save, header, cells):
    columns = {name: column[:12] for name, column in CLEAN.items() if "EI" not in name}
    given = read_storeys(save(rows_of(columns | {header: cells})))
    assert given.model.mass == pytest.approx(1e3 * MASS[:12])


def test_a_label_of_basement_is_not_outranked(save):
    with pytest.raises(InputError, match="is a basement"):
        read_storeys(save(rows_of(CLEAN | {"use": ["地下室"] + ["办公"] * 19})))


@pytest.mark.parametrize("counts", [[12, 11, 10, 9], [1, 2, 3, 4]])
def test_counts_that_happen_to_follow_each_other_are_a_question(save, storeys, advised, counts):
    given, flags = advised(storeys, save(typical(分区=list("甲乙丙丁"), 层数=counts)))
    assert flags == '--rename "层数=count"'
    assert len(given.model) == sum(counts)


def test_a_first_storey_is_not_offered_as_a_count(save):
    with pytest.raises(InputError, match="give the counts in a column named count"):
        read_storeys(save(typical(起始层=[1, 2, 11, 20], 终止层=[1, 10, 19, 20])))


def test_a_tall_podium_is_no_sign_of_the_order(save):
    rows = [[5.4, 1e6, 3e9, 30]] * 3 + [[3.6, 1e6, 4e9, 30]] * 9
    given = read_storeys(save([["height", "mass", "shear_stiffness", "width"], *rows]))
    assert given.model.height[0] == 5.4


def test_numbered_types_of_storey_do_not_outrank_their_counts(save):
    columns = {name: column[:7] for name, column in CLEAN.items()}
    with pytest.raises(InputError, match="could be count"):
        read_storeys(save(rows_of(columns | {"数量": [1, 3, 9, 1, 9, 4, 1]})))


def test_the_advice_is_for_the_direction_that_was_asked(save, storeys, advised):
    names = ["X向剪切刚度(kN/m)", "Ky(kN/m)", "Kb X(kN·m²)", "Kb Y(kN·m²)"]
    path = save([["层号", "层高", "质量(t)", *names, "迎风面宽度"], *both_ways()])
    given, _ = advised(lambda path, flags: storeys(path, f"--direction Y {flags}"), path)
    assert_clean(given, stiffer=0.5)


def test_wind_along_x_meets_the_plans_y_size(save, storeys, advised):
    path = save(rows_of({"width_x": np.full(20, 50)} | changed("width (m)", "width_y")))
    assert_clean(advised(storeys, path)[0])


@pytest.mark.parametrize(
    ("header", "name"),
    [
        ("第二平动频率", "f2"),
        ("omega2 (rad/s)", "f2"),
        ("2nd sway frequency (Hz)", "f2"),
        ("第二平动周期(s)", "t2"),
    ],
)
def test_the_second_mode_is_offered_as_itself(write, header, name):
    with pytest.raises(InputError, match=f'Add --rename "[^"]*={name}"'):
        drf_table(write(f"terrain,w0,height,width,f1,{header},damping\nC,0.5,90,30,0.4,1.4,0.05"))


@pytest.mark.parametrize("header", ["侧向刚度(kN/m)", "Storey stiffness (kN/m)"])
def test_with_no_bending_a_lateral_stiffness_is_the_shear_stiffness(save, header):
    given = read_storeys(save(rows_of(changed(HEAD[3], header) | {HEAD[4]: ["-"] * 20})))
    assert given.model.shear_stiffness == pytest.approx(1e3 * SHEAR)
    assert given.model.bending_stiffness is None


def test_a_total_mass_that_runs_down_the_building_is_a_question(save):
    with pytest.raises(InputError, match="running sum"):
        read_storeys(save(rows_of(changed("mass (t)", "总质量(t)", MASS[::-1].cumsum()[::-1]))))


def test_a_heading_and_the_roofs_level_are_no_storeys(save):
    head, *rows = rows_of(CLEAN | {"标高": LEVEL - HEIGHT})
    roof = ["屋面", *[""] * 5, 81]
    assert_clean(read_storeys(save([head, ["裙房"], *rows[:4], ["塔楼"], *rows[4:], roof])))


def test_the_end_of_a_word_is_no_direction(save, storeys):
    path = save(rows_of(changed(HEAD[4], "core flexural rigidity (kN·m²)")))
    with pytest.raises(InputError, match="could be bending_stiffness"):
        storeys(path, "--direction X")


def test_six_types_of_five_storeys_are_a_question(save):
    columns = {name: column[:6] for name, column in CLEAN.items()}
    with pytest.raises(InputError, match="lies among the 5 storeys"):
        read_storeys(save(rows_of(columns | {"层数": [5] * 6})))


def test_a_header_of_storeys_behind_a_percent_sign(write):
    text = "% floor h[m] mass[t] shear_stiffness width\n1 4 900 1e9 30\n2 4 800 1e9 30\n"
    given = read_storeys(write(text), FileOptions(rename={"h[m]": "height"}))
    assert given.model.mass.tolist() == [9e5, 8e5]
