import csv
import io

import openpyxl
import pytest

from windlib import InputError
from windlib.tables import FileOptions, drf_table, to_csv
from windlib.tables.readers import cases

HEAD = "terrain,w0,height,width,f1,damping,mode_exponent"
ROW = "B,0.5,261.7,57,0.146,0.02,1.59"
CLEAN = f"{HEAD}\n{ROW}\n"
CHINESE = "地面粗糙度类别,基本风压w0（kN/m2）,建筑高度,迎风面宽度,基频,阻尼比,振型指数\n"
CHINESE += "B类,0.5,261.7,57,0.146,2%,1.59\n"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (CLEAN, "utf-8-sig"),
        (CLEAN.replace(",", "\t").replace("\n", "\r\n"), "utf-16"),
        (CLEAN.replace("\n", "\r"), "utf-16-le"),
        (CLEAN.replace(",", ";").replace(".", ","), "utf-8"),
        (CLEAN.replace(",", "   ").swapcase(), "utf-8"),
        (CLEAN.replace(",", "，").replace("261.7", "２６１．７"), "utf-8"),
        (f"Towers, by height\n\n{HEAD},,\n,,,,,,\n{ROW},,\n\n# end\n", "utf-8"),
        (f"{HEAD}\n-,Pa,m,mm,Hz,%,-\nB,500,261.7,57000,0.146,2,1.59\n", "utf-8"),
        (CLEAN.replace("w0", "w0 [kN/m²]"), "cp1252"),
        (CLEAN.replace("w0", "w0 (kPa)").replace(",", " "), "utf-8"),
        (CLEAN.replace("width", "width_mm").replace("57", '"57,000.0"'), "utf-8"),
        (f"```csv\n{CLEAN}```\n", "utf-8"),
        (CHINESE, "gbk"),
        (CHINESE, "utf-8"),
    ],
)
def test_files_as_people_save_them(write, text, encoding):
    assert to_csv(drf_table(write(text, encoding))[0]) == to_csv(drf_table(write(CLEAN))[0])


def test_a_workbook_with_percent_cells_and_several_sheets(write, tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "cases.xlsx"
    book.active.append(["Read me"])
    sheet = book.create_sheet("towers")
    sheet.append(HEAD.replace("damping", "damping (%)").split(","))
    sheet.append(["B", 0.5, 261.7, 57, 0.146, 0.02, 1.59])
    sheet["F2"].number_format = "0%"
    book.save(path)
    expected = to_csv(drf_table(write(CLEAN))[0])
    assert to_csv(drf_table(path)[0]) == expected
    book.copy_worksheet(sheet)
    book.save(path)
    with pytest.raises(InputError, match="give the sheet"):
        drf_table(path)
    assert to_csv(drf_table(path, options=FileOptions(sheet="towers"))[0]) == expected
    path.write_bytes(path.read_bytes()[:900])
    with pytest.raises(InputError, match="not a readable xlsx"):
        drf_table(path)


@pytest.mark.parametrize(
    ("name", "encoding"), [("Größe Zürich", "cp1252"), ("A座 塔楼", "gbk"), ("Café", "cp1252")]
)
def test_names_survive_legacy_encodings(write, name, encoding):
    assert drf_table(write(f"name,{HEAD}\n{name},{ROW}\n", encoding))[0]["name"] == (name,)


def test_extra_columns_are_kept_and_stay_text(write):
    text = f"id,{HEAD},=note,nu_code,offset\n007,{ROW},=1+1,old,-3.5\n"
    (row,) = csv.DictReader(io.StringIO(to_csv(drf_table(write(text))[0])))
    kept = [row[name] for name in ("id", "'=note", "input_nu_code", "offset")]
    assert kept == ["007", "'=1+1", "old", "-3.5"]
    assert float(row["nu_integral"]) == pytest.approx(2.318888, abs=1e-6)


def test_periods_and_rows_that_differ_in_what_they_give(write):
    text = "terrain,w0,height,width,f1,周期,f2,T2,mode_exponent,damping\n"
    text += "B,0.5,200,40,0.2,,0.8,,,0.02\nB,0.5,200,40,,5,,1.25,,0.02\n"
    text += "B,0.5,200,40,0.2,5,,,1.65309,0.02\n"
    nu = drf_table(write(text))[0]["nu_integral"]
    assert nu == pytest.approx(nu[0], rel=1e-5)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.5", "500", "row 4, column 'w0': 500 looks like Pa"),
        ("0.02", "2", "row 4, column 'damping': 2 looks like a percentage"),
        ("B", "E", "row 4, column 'terrain'"),
        ("57", "", "row 4, column 'width': the value is missing"),
        ("57", "nan", "row 4, column 'width': 'nan' is not a number"),
        ("57", "1e999", "not finite"),
        ("57", "10²", "not a number"),
        ("57", "5_7", "not a number"),
        ("57", "57 kg", "not a number"),
        ("57", '"1,234"', "may be 1234 or 1.234"),
        ("0.146", "-1", "row 4, column 'f1': must be positive"),
        ("0.146", "", "row 4, column 'f1': the value is missing"),
        ("1.59", "", "row 4, column 'mode_exponent': the value is missing"),
        ("261.7", "261,7", "row 4: has 8 cells"),
    ],
)
def test_bad_cells_are_refused_by_row_and_column(write, old, new, message):
    with pytest.raises(InputError, match=message) as error:
        drf_table(write(f"{CLEAN}\n{ROW.replace(old, new)}\n"))
    assert "input.csv" in str(error.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no header row"),
        (HEAD, "no data"),
        (f"{HEAD}\nB,,,,,,\n{ROW}", "row 2, column 'w0': the value is missing"),
        (CLEAN.replace("width", "depth"), "row 1: no column for width"),
        (CLEAN.replace("width", "width (ken)"), "unknown unit 'ken'"),
        (f"{HEAD},Height\n{ROW},3", "both give height"),
        (CLEAN.replace("mode_exponent", "f2").replace("1.59", "0.3"), "column 'f2': f2/f1 is 2.05"),
        (f"{HEAD},period\n{ROW},3", "contradicts the period"),
        (f'{HEAD},name\n{ROW},"a\n{ROW},b\n', "row 2: a quotation mark is not closed"),
    ],
)
def test_bad_files_are_refused(write, text, message):
    with pytest.raises(InputError, match=message):
        drf_table(write(text))


@pytest.mark.parametrize(("byte", "message"), [(b"\xe9", "a stray byte"), (b"\0", "a NUL byte")])
def test_a_damaged_byte_is_located(write, byte, message):
    path = write(f"name,{HEAD}\nZürich,{ROW}\nx?,{ROW}\n")
    path.write_bytes(path.read_bytes().replace(b"?", byte))
    with pytest.raises(InputError, match=f"row 3: has {message}"):
        drf_table(path)


def test_warnings_name_the_rows_of_the_file(write):
    _, notes = drf_table(write(f"Title\n{CLEAN}{ROW.replace('57', '120')}\n"))
    assert notes == ["width is outside 20 to 100, where the practical formula was checked (row 4)"]


def test_the_limit_on_cases(write):
    with pytest.raises(InputError, match="limit of 200,000"):
        drf_table(write(CLEAN + f"{ROW}\n" * cases.MAX_CASES))


def test_the_mode_of_a_table_is_deprecated_and_changes_nothing(write):
    with pytest.warns(DeprecationWarning, match="no effect"):
        columns, _ = drf_table(write(CLEAN), "tangent")
    assert to_csv(columns) == to_csv(drf_table(write(CLEAN))[0])
