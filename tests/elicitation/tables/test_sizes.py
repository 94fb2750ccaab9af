import io
import zipfile

import pytest
import xlsxwriter

from elicitation.tables import writing
from elicitation.tables.reading import read_table


def workbook(sheets, fill):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        for _ in range(sheets):
            fill(book.add_worksheet())
    return output.getvalue()


def far_apart():
    return workbook(30, lambda sheet: (sheet.write("A1", "x"), sheet.write("CU50000", 1)))


def one_long_text():
    cells = "".join(f'<row r="{n}">' + '<c t="s"><v>0</v></c>' * 100 + "</row>" for n in range(1, 2001))
    small, output = workbook(1, lambda sheet: sheet.write("A1", "x" * 32_000)), io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(small)) as old, zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            is_sheet = name.endswith("sheet1.xml")
            new.writestr(
                name, f"<worksheet><sheetData>{cells}</sheetData></worksheet>" if is_sheet else old.read(name)
            )
    return output.getvalue()


def bare_returns():
    return b"1\r" * 12_000_000


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (far_apart, "more than 5,000,000 cells"),
        (one_long_text, "too much text"),
        (bare_returns, "more than 5,000,000 cells"),
    ],
)
def test_a_small_file_of_a_huge_table_is_refused(analyze, build, words):
    assert words in analyze("marks", build()).refusal


def test_a_table_too_long_for_one_sheet_goes_on_in_the_next_and_is_read_back(monkeypatch):
    monkeypatch.setattr(writing, "SHEET_ROWS", 4)
    table = read_table(writing.as_xlsx({"Concord": [["Name", "Mark"], *([f"E{n}", n] for n in range(8))]}))
    assert table.sheets == ["Concord", "Concord (2)", "Concord (3)"]
    assert table.values(1) == list(map(str, range(8)))


def test_a_cell_keeps_its_place_where_the_table_starts_further_in():
    table = read_table(workbook(1, lambda sheet: (sheet.write_row("C3", "AB"), sheet.write_row("C4", "12"))))
    assert (table.places, table.rows[0].number) == ([3, 4], 4)
