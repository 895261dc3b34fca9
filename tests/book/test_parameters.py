import pytest

from windlib import InputError
from windlib.book.parameters import declared

CELL = """
floor = False
damping = 0.02
count = 3
terrain = "B"
shown = [1, 2.5]
changes = {}
site = {"terrain": "B", "widths": [20, 30]}
speed: float = None
sheet: str = None
anything = None
shape: callable = None
density = lambda f: f
"""
KNOWN = declared(CELL)


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("floor", "false", False),
        ("floor", "True", True),
        ("damping", "5e-2", 0.05),
        ("damping", "−0.5", -0.5),
        ("count", "1e3", 1000),
        ("terrain", "C", "C"),
        ("terrain", '"C"', "C"),
        ("terrain", "frame-wall", "frame-wall"),
        ("shown", "[20, 40.5]", [20, 40.5]),
        ("shown", "20,40", [20, 40]),
        ("shown", "【20，40】", [20, 40]),
        ("changes", '{"damping": 0.05}', {"damping": 0.05}),
        ("changes", "{damping:0.05, terrain: C}", {"damping": 0.05, "terrain": "C"}),  # from cmd
        ("site", "{widths: [22.5]}", {"terrain": "B", "widths": [22.5]}),
        ("speed", "null", None),
        ("speed", "7", 7),
        ("sheet", "2024", "2024"),
        ("sheet", "塔楼（１）", "塔楼（１）"),
        ("sheet", "表１", "表１"),
        ("sheet", "Sheet1 # old", "Sheet1 # old"),
        ("anything", r"C:\风 荷载\table.csv", r"C:\风 荷载\table.csv"),
    ],
)
def test_a_value_is_read_as_it_is_typed(name, text, value):
    found = KNOWN[name].read(text)
    assert (found, type(found)) == (value, type(value))


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("floor", "no", "floor: must be true or false"),
        ("damping", "5%", "damping: must be a number"),
        ("damping", "true", "damping: must be a number"),
        ("damping", "0,05", "damping: must be a number"),
        ("damping", "1e999", "damping: must be a finite number"),
        ("count", "2.5", "count: must be a whole number"),
        ("shown", "3", "shown: must be a list"),
        ("shown", "[3, x]", "each of shown: must be a number"),
        ("changes", "damping=0.05", "changes: must be names with values"),
        ("site", "{width: 3}", "width: is no entry of site; use terrain, widths"),
        ("site", "{widths: 3}", "widths in site: must be a list"),
        ("shape", "lambda x: x", "shape: must be a function"),
        ("speed", "fast", "speed: must be a number"),
    ],
)
def test_a_wrong_type_is_refused_by_name(name, text, message):
    with pytest.raises(InputError, match=message):
        KNOWN[name].read(text)


def test_every_assigned_name_is_a_parameter():
    assert list(KNOWN) == [line.split()[0].rstrip(":") for line in CELL.strip().splitlines()]
