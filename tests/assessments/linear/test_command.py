import io

import pytest
import xlsxwriter

from elicitation.config.cli import main
from tests.papers import EXAMPLES

SMALL = "Factor,Müller,Expert 2\nNoise,8.5,7\nLight,2,\n"
SMALL_MARKS = {"Noise": {"Müller": 8.5, "Expert 2": 7}, "Light": {"Müller": 2, "Expert 2": None}}


def workbook(**sheets):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number + 1, 1, row)
    return data.getvalue()


def test_the_readable_result_opens_with_the_verdict_and_gives_the_model(analyze):
    out = analyze("marks", (EXAMPLES / "dispatchers.csv").read_bytes()).out
    assert out.startswith("The 7 experts agree on the order of the factors (W = 0.569, p = 0.0030).")
    assert "P = 0.280·F1 + 0.278·F2 + 0.251·F3 + 0.191·F4" in out
    assert "11.95 on 3 df, p = 0.0075" in out


@pytest.mark.parametrize(
    "content",
    [
        SMALL.encode("utf-8-sig"),
        SMALL.encode("utf-16"),
        SMALL.encode("utf-16-le"),
        SMALL.encode("cp1252"),
        SMALL.replace(",", "\t").replace("\n", "\r\n"),
        SMALL.replace(",", ";").replace(".", ","),
        "sep=;\n" + SMALL.replace(",", ";"),
        f"```csv\n{SMALL}```\n",
        "Marks of May\n\n,FACTOR , Müller ,,Expert  2\n,Noise,8.5,,7\n,,,,\n,Light,2,,n/a\n",
        "Expert,Noise,Light\nMüller,8.5,2\nExpert 2,7,–\n",
        "Müller,Expert 2,Factor,Remarks\n8.5,7,Noise,loud\n2,,Light,\n5.25,7,Mean,\n",
        workbook(Empty=[], Marks=[["Factor", "Müller", "Expert 2"], ["Noise", 8.5, 7], ["Light", 2]]),
    ],
    ids=lambda content: ascii(content[:24]),
)
def test_a_table_reads_the_same_however_it_was_saved(analyze, content):
    assert analyze("marks", content, "--json").json["marks"] == SMALL_MARKS


@pytest.mark.parametrize(("name", "encoding"), [("Иванов Сергей", "cp1251"), ("Łukasz Wałęsa", "cp1250")])
def test_a_guessed_code_page_is_announced(analyze, name, encoding):
    outcome = analyze("marks", SMALL.replace("Müller", name).encode(encoding), "--json")
    assert outcome.json["experts"][0] == name
    assert "not UTF-8" in outcome.err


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


def test_a_missing_file_is_refused(tmp_path, capsys):
    assert main(["analyze", "marks", str(tmp_path / "nothing.csv")]) == 2
    assert "cannot be opened" in capsys.readouterr().err


def test_the_result_names_who_was_left_out_and_why_w_is_undefined(analyze):
    assert "Expert 2 did not mark every factor" in analyze("marks", SMALL).out
    same = analyze("marks", "Factor,A,B\nNoise,7,7\nLight,7,7\n").out
    assert same.startswith("Agreement is undefined, because no expert marked any factor above another.")
