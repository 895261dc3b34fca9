import re

import numpy as np
import pytest

from windlib import InputError
from windlib.book import example_file
from windlib.commands.assess import load_building
from windlib.tables import FileOptions, read_program


def load(path, **flags):
    return load_building(path, FileOptions(), **flags)


@pytest.mark.parametrize("encoding", ["gb18030", "utf-8", "utf-16"])
@pytest.mark.parametrize("program", ["SATWE", "YJK"])
def test_the_storeys_the_site_and_the_widths_come_from_the_file(summary, program, encoding):
    path = summary(program, encoding=encoding)
    x, y = load(path), load(path, direction="y")
    assert (x.program.name, x.system) == (program, "frame-wall")
    assert x.storeys.columns["storey"] == list(range(2, 32))
    assert x.storeys.model.mass == pytest.approx(1e6)
    assert (x.storeys.model.shear_stiffness[0], y.storeys.model.shear_stiffness[0]) == (1.65e9, 3e9)
    assert np.c_[x.storeys.width, y.storeys.width] - [27, 40] == pytest.approx(0, abs=0.005)
    assert [x.settings[name] for name in ("terrain", "w0", "damping")] == ["C", 0.75, 0.05]
    assert x.design_weight == pytest.approx(30 * 9.81e3 * (1.2 * 910 + 1.4 * 180))
    assert x.program.printed == {"acceleration": 0.123, "stiffness_ratio": 6.1}
    assert [any("stale" in note for note in b.storeys.notes) for b in (x, y)] == [False, True]
    assert any("no pressure for comfort" in note for note in x.storeys.notes) == (
        program == "SATWE"
    )


def test_flags_override_the_file_but_leave_its_widths(summary):
    building = load(summary("SATWE"), w0=0.5, period=2.0, shape_coefficient=1.3)
    assert (building.settings["w0"], building.sources["w0"]) == (0.5, "given")
    assert building.storeys.width == pytest.approx(27, abs=0.005)


def test_each_segment_has_its_own_shape_coefficient(summary):
    program = read_program(summary("SATWE", lambda text: text.replace("1.40 1.40", "1.10 1.40")))
    assert program.settings["shape_coefficient"].tolist() == [1.1] * 10 + [1.4] * 20


def test_typed_in_loads_need_a_width(summary):
    path = summary("YJK", lambda text: text.replace("数据: 否", "数据: 是"))
    with pytest.raises(InputError, match="typed in; add --width"):
        load(path)
    assert load(path, width=30).storeys.width.tolist() == [30] * 30


@pytest.mark.parametrize(
    ("mark", "message"),
    [
        ("质心", "table of masses"),
        ("层高", "table of storey heights"),
        ("各层刚心", "storey 2 of tower 1 in the table of storey stiffness"),
        ("Floor No. 20", "storey 20 of tower 1 in the table of storey stiffness"),
    ],
)
@pytest.mark.parametrize("program", ["SATWE", "YJK"])
def test_a_cut_off_file_is_refused_by_what_it_lacks(summary, program, mark, message):
    with pytest.raises(InputError, match=f"{program} summary, but lacks.*{message}"):
        load(summary(program, lambda text: text[: text.index(mark)]))


def test_no_cut_gives_another_building(summary):
    path = summary("YJK")
    raw, whole = path.read_bytes(), load(path).storeys
    for size in np.random.default_rng(0).integers(0, len(raw), 60):
        path.write_bytes(raw[:size])
        try:
            storeys = load(path).storeys
        except InputError:
            continue
        assert np.array_equal(storeys.model.shear_stiffness, whole.model.shear_stiffness)


def second_tower(storeys, joined=False):
    """Rows for a tower of half the mass, 60 m away. Like SATWE's, they omit the storey."""

    def edit(text):
        for n in storeys:
            text = re.sub(
                rf"(?m)^{n} 1 0.000 .*\n", r"\g<0> 2 60.000 0.000 0.0 450.0 50.0 0.0 1.00\n", text
            )
            text = re.sub(rf"(?m)^{n}\( 1\).*\n", r"\g<0> 2 85( 30/ 360) 5.000 0.000\n", text)
            text = re.sub(rf"(?m)^{n} 1 ((?!0.000).*\n)", r"\g<0> 2 \1", text)
            text += f"Floor No. {n} Tower No. 2\nRJX3 = 1.0E+06(kN/m)\n"
        return text.replace("\n31 1 0.000", "\n31 1 30.000") if joined else text

    return edit


def test_several_towers_need_a_choice(summary):
    path = summary("SATWE", second_tower(range(4, 31)))
    with pytest.raises(InputError, match="has towers 1 to 2; choose one with --tower"):
        load(path)
    storeys = load(path, tower=2).storeys
    assert storeys.model.mass.tolist() == [1e6] * 2 + [5e5] * 27
    assert "the towers share storeys 2 to 3" in storeys.notes[0]
    assert len(load(path, tower=1).storeys.model) == 30
    with pytest.raises(InputError, match="tower: must be one of 1, 2"):
        load(path, tower=3)


@pytest.mark.parametrize(
    "edit", [second_tower(range(20, 32)), second_tower(range(4, 31), joined=True)]
)
def test_towers_that_one_model_cannot_stand_for(summary, edit):
    with pytest.raises(InputError, match="one storey model cannot stand for it"):
        load(summary("SATWE", edit), tower=2)


def test_flags_without_an_effect_say_so(summary):
    assert load(example_file("storeys.csv"), tower=2).storeys.notes == [
        "--tower has no effect on a storey table"
    ]
    notes = load_building(summary("YJK"), FileOptions(sheet="a")).storeys.notes
    assert "--sheet has no effect on a YJK file" in notes


def test_a_run_without_an_earthquake_is_refused_as_such(made_up):
    with pytest.raises(
        InputError, match=r"has no RJX3.*no earthquake was run.*give a storey table"
    ):
        read_program(made_up("no_earthquake"))


@pytest.mark.parametrize(
    "name",
    [
        "基本风压0.45试算:2",
        "SATWE对比 结构体系:框架结构",
        "地面粗糙度:D 地下室层数:3 结构基本周期=9",
        "不考虑风振:否 执行规范:2001 使用指定风荷载数据:是 水平力的夹角:30",
    ],
)
def test_a_projects_name_is_never_a_setting(made_up, name):
    def seen(*edits):
        program = read_program(made_up("transfer_wall", *edits))
        found = vars(program) | program.settings | {"notes": program.storeys.notes}
        return {key: str(value) for key, value in found.items()}

    assert seen(("(?= +软件名称)", f"  工程名称：{name}\n")) == seen()


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        ((".*修正后的基本风压.*\n", ""), "add --w0"),  # and not 舒适度验算用基本风压
        (("(修正后的基本风压.*)0.60", r"\1 见附表2"), "add --w0"),
        (("(地面粗糙程度.*)B", r"\1 User-Defined"), "add --terrain"),
        ((r"层高\(m\)", "层高(m) 面积"), "lacks the column 层高"),
    ],
)
def test_a_label_or_value_that_is_only_alike_is_not_taken(made_up, edit, message):
    with pytest.raises(InputError, match=message):
        load(made_up("transfer_wall", edit))


def test_a_height_that_overflows_is_refused(made_up):
    with pytest.raises(InputError, match="storey 3 of tower 1 in the table of storey heights"):
        read_program(made_up("frame_soft_storey", (r"(3\.000 +)9\.000", r"\1*****")))


def test_a_storey_table_may_mention_its_basements(write):
    assert read_program(write("地下室层数: 2\nheight,mass,shear_stiffness\n3,1e6,1e9\n")) is None


@pytest.mark.parametrize(
    ("printed", "system"),
    [
        ("框架结构", "frame"),
        ("框架-核心筒结构", "frame-wall"),
        ("板柱－剪力墙结构", "frame-wall"),
        ("框支剪力墙结构", "wall"),
        ("筒中筒结构", "wall"),
        ("异形柱框架结构", None),
        ("配筋砌块砌体剪力墙结构", None),
        ("钢框架-中心支撑结构", None),
        ("复杂高层结构", None),
        ("框架结构\n 结构材料信息: 钢结构", None),
        ("框筒结构\n 结构材料信息: 钢与砼混合结构", None),
    ],
)
def test_a_system_is_known_by_its_whole_name(made_up, printed, system):
    program = read_program(made_up("transfer_wall", ("部分框支剪力墙结构", printed)))
    assert program.settings.get("system") == system


def test_accelerations_are_those_of_gb_50009_for_this_tower(made_up):
    def printed(*blocks):
        line = " {}\n X向顺风向顶点最大加速度(m/s2) = {}\n X向横风向顶点最大加速度(m/s2) = {}\n"
        end = " 风振舒适度验算\n" + "".join(line.format(*block) for block in blocks)
        return read_program(made_up("transfer_wall", end=end)).printed

    load_code, steel_code = "按《荷载规范》附录J计算：", "按《高钢规》计算："
    assert printed((steel_code, 0.9, 0.8), (load_code, 0.1, 0.2)) == {
        "acceleration": 0.1,
        "across_acceleration": 0.2,
    }
    assert printed((load_code, 0.1, "0.000"), (steel_code, 0.9, 0.8)) == {"acceleration": 0.1}
    assert printed((load_code, "0.000", "0.000")) == {}
    assert printed((steel_code, 0.9, 0.8)) == {}
    assert printed((f"塔号：2\n {load_code}", 0.1, 0.2)) == {}


def test_a_number_that_is_cut_short_is_not_read(made_up):
    end = " 按荷载规范计算X向顺风向顶点最大加速度(m/s2) = 0.1"
    assert read_program(made_up("transfer_wall", end=end)).printed == {}


def test_a_frames_ratio_is_the_least_of_its_tables(made_up):
    def ratio(*edits, direction="X"):
        program = read_program(made_up("frame_soft_storey", *edits), direction)
        return program.printed.get("frame_ratio")

    assert ratio() == 9
    assert ratio(("128.063\n", "8.000\n")) == 9
    assert ratio(("128.063\n", "8.000\n"), direction="Y") == 8
    assert (
        ratio(("塔号(?= +X向刚度)", ""), (r" 1 +(?=\d\.\d{3}E)", " ")) == 9
    )  # no column of towers
    gap = read_program(made_up("frame_soft_storey", (r".*9\.000 +9\.000\n", "")))
    assert "stability" in gap.doubts.values()

    def with_earthquake(match):
        return match[0] + match[0].replace("风荷载", "地震").replace("9.000", "7.000")

    assert ratio((r"(?s)  风荷载:.*", with_earthquake)) == 7


def test_a_switch_that_is_not_found_is_said_to_be_assumed(made_up):
    def notes(end):
        return " ".join(read_program(made_up("wall_30_storeys", end=end)).storeys.notes)

    assert "no line on across-wind loads" in notes("横风向风振影响: 是\n")
    assert "no line on" not in notes("考虑横向风振: 否\n")


def test_no_number_takes_the_place_of_one_that_overflows(summary):
    def edit(text):
        return re.sub(r"(?m)^(5 1 0\.000 \S+ \S+) \S+", r"\1 *******", text)

    with pytest.raises(InputError, match="storey 5 of tower 1 in the table of masses"):
        read_program(summary("SATWE", edit))
