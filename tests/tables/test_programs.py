import re

import numpy as np
import pytest

from windlib import InputError
from windlib.book import example_file, load_building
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
