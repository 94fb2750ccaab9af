import io

import pytest
import xlsxwriter


def workbook(**sheets):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number + 1, 1, row)
    return data.getvalue()


def test_every_bad_cell_is_named_by_its_row_and_column(analyze):
    refusal = analyze("marks", "Factor,Ann,Bo\nNoise,88,7\nLight,2,about 3\n").refusal
    assert "Row 2 (Noise), column “Ann”: 88 is off the scale of 1 to 10." in refusal
    assert "Row 3 (Light), column “Bo”: “about 3” is not a number." in refusal


def test_a_table_that_could_be_either_way_round_is_asked_about(analyze):
    table = ",Ann,Bo,Cy\nNoise,1,2,3\nLight,4,5,6\n"
    assert "the rows (2) or the columns (3)" in analyze("marks", table).refusal
    assert analyze("marks", table, "--json", "--experts-in", "columns").json["factors"] == ["Noise", "Light"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "empty"),
        ("Factor,A,B\n", "no rows"),
        ("Factor,A,a\nNoise,1,2\n", "Two columns are named"),
        ("Factor,A,B\nNoise,1,2\nnoise,3,4\n", "Two rows are named"),
        ("Factor,A,B\nNoise,1,2,3\nLight,1,2\n", "no name in the header"),
        ("Noise,8,7\nLight,2,3\n", "Add a header row"),
        ("Factor,A,B\nNoise,,\n", "every answer is blank"),
        ("Factor,Müller,Jürgen Öz,Zoë\n".encode() + b"No\xffise,1,2,3\n", "line 2 holds a damaged"),
        (b"PK\x03\x04 cut short", "damaged"),
        (workbook(May=[["Factor", "A"]], June=[["Factor", "B"]]), "--sheet: May, June"),
    ],
    ids=lambda value: ascii(value[:20]),
)
def test_a_refusal_names_its_cause(analyze, content, words):
    assert words in analyze("marks", content).refusal


def test_a_comma_that_could_mark_thousands_is_not_guessed(analyze):
    table = "Factor;A\nNoise;1,200\n"
    assert analyze("marks", table, "--json").json["marks"] == {"Noise": {"A": 1.2}}
    assert "could be 1200 or 1.200" in analyze("marks", table, "--highest", "5000").refusal
