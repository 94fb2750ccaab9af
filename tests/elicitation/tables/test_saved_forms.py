import io

import pytest
import xlsxwriter

from elicitation.config.cli import main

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


def test_a_missing_file_is_refused(tmp_path, capsys):
    assert main(["analyze", "marks", str(tmp_path / "nothing.csv")]) == 2
    assert "cannot be opened" in capsys.readouterr().err
