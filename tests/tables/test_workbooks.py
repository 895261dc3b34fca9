import re
import warnings
import zipfile

import openpyxl
import pytest

from windlib import InputError
from windlib.tables import FileOptions, drf_table, read_storeys
from windlib.tables.formats.grid import readings

HEAD = ["storey", "height", "mass", "shear_stiffness", "width"]
ROWS = [[1, 3.125, 1e6, 9e8, 30], [2, 3.125, 1e6, 8e8, 30], [3, 3.125, 1e6, 7e8, 30]]


@pytest.fixture
def workbook(tmp_path):
    def save(rows=(HEAD, *ROWS), edit=lambda sheet: None, xml=lambda text: text):
        book, path = openpyxl.Workbook(), tmp_path / "input.xlsx"
        for row in rows:
            book.active.append(row)
        edit(book.active)
        book.save(path)
        with zipfile.ZipFile(path) as archive:
            parts = {name: archive.read(name).decode() for name in archive.namelist()}
        with zipfile.ZipFile(path, "w") as archive:
            for name, text in parts.items():
                archive.writestr(name, xml(text))
        return path

    return save


def test_a_formula_needs_its_saved_value(workbook):
    rows = [HEAD, ROWS[0], ["=A2+1", "=B2", "=C2", "=D2", "=E2"]]
    with pytest.raises(InputError, match=r"row 3, column 'storey': has a formula with no saved"):
        read_storeys(workbook(rows))
    rows = [[*HEAD, "note"], [1, 4, "=10^6", 9e8, 30, "=1+1"]]
    path = workbook(
        rows, xml=lambda text: re.sub(r"(10\^6</f>)<v ?/?>(</v>)?", r"\1<v>1000000</v>", text)
    )
    given = read_storeys(path)
    assert given.model.mass == [1e6]
    assert given.columns["note"] == ["(a formula with no saved value)"]


def test_the_decimal_comma_applies_to_text_only(workbook):
    path = workbook([HEAD, ROWS[0], [2, "3,125", "1.000.000", 8e8, 30]])
    assert read_storeys(path, FileOptions(decimal="comma")).model.height.tolist() == [3.125] * 2


def test_a_hidden_sheet_is_not_chosen_and_a_name_may_be_a_number(workbook):
    def edit(sheet):
        sheet.parent.copy_worksheet(sheet).title = "now"
        sheet.parent.active = 1
        sheet["E2"], sheet.title, sheet.sheet_state = 99, "2024", "hidden"

    given = read_storeys(path := workbook(edit=edit))
    assert given.width[0] == 30
    assert given.account[0] == "Sheet used: 'now'. Left out: '2024' (hidden)."
    assert read_storeys(path, FileOptions(sheet=2024)).width[0] == 99


def test_hidden_rows_are_read_and_reported(workbook):
    given = read_storeys(workbook(edit=lambda sheet: sheet.row_dimensions.group(3, 4, hidden=True)))
    assert len(given.model) == 3
    assert "hidden, and read with the rest: rows 3 to 4" in given.notes


@pytest.mark.parametrize(
    ("number_format", "value"), [("0%", 0.02), ('0.0" %"', 2), ("0.0_%", 2), (r"0\%", 2)]
)
def test_only_a_true_percent_format_scales(workbook, number_format, value):
    head = ["name", "terrain", "w0", "height", "width", "f1", "mode_exponent", "damping (%)"]
    rows = [[*head, "remark"], ["#2 Tower", "B", 0.5, 200, 40, 0.2, 1.5, value]]
    columns, _ = drf_table(
        workbook(rows, lambda s: setattr(s["H2"], "number_format", number_format))
    )
    assert columns["name"] == ("#2 Tower",)
    assert columns["damping"] == pytest.approx([0.02])


def test_openpyxls_warnings_stay_out(workbook):
    extension = '<extLst><ext uri="{CCE6A557-97BC-4b89-ADB6-D9C93CAAB3DF}"/></extLst></worksheet>'
    path = workbook(xml=lambda text: text.replace("</worksheet>", extension))
    with pytest.warns(UserWarning, match="extension"):
        openpyxl.load_workbook(path)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert len(read_storeys(path).model) == 3


def test_a_formatted_empty_cell_in_the_far_corner_adds_no_rows_or_columns(workbook):
    path = workbook(edit=lambda sheet: setattr(sheet["XFD1048576"], "number_format", "0.0"))
    (sheet,) = readings(path, None)
    widths = {number: len(cells) for number, cells in sheet.rows()}
    assert list(widths) == [1, 2, 3, 4, 1_048_576]
    assert max(widths.values()) <= 1000
    assert len(read_storeys(path).model) == 3


def test_a_strict_workbook_is_named(workbook):
    usual = r"schemas\.openxmlformats\.org/(spreadsheetml|officeDocument)/2006"
    path = workbook(xml=lambda text: re.sub(usual, r"purl.oclc.org/ooxml/\1", text))
    with pytest.raises(InputError, match="Strict Open XML workbook; save it as an ordinary"):
        read_storeys(path)
