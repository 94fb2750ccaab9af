import datetime
import io

import pytest
import xlsxwriter

MATRIX = ",A,B,C\nA,1,3,7\nB,{},1,2\nC,1/7,1/2,1\n"
VOTES = "Subject,Group,Group weight,Factor,Weight,Excellent,Good,Medium,Not good,Bad\n"


@pytest.mark.parametrize(
    "content",
    [
        *(
            MATRIX.format(cell)
            for cell in ("1/3", "0.33", "0.333333", '"0,33"', "0.3", "", "=1/3", "⅓", "3.3E-01")
        ),
        "A,B,C,\n1,3,7,A\n,1,2,Ｂ\n,,1,C.\n",
        ",A,B,C\nc,1/7,1/2,\nB,1/3,,\nA,,,\n",
        "First,Second,Ratio\nA,B,3\nC,A,1/7\nb,c,2\nB,A,0.33\n",
    ],
)
def test_a_matrix_reads_the_same_however_it_is_written(analyze, content):
    assert analyze("ahp", content, "--json").json["matrix"]["A"] == pytest.approx({"A": 1, "B": 3, "C": 7})


@pytest.mark.parametrize(
    "date", ["3-Jan", "01-Mar", "01. Mrz", "46025", "1/3/2026", datetime.date(2026, 1, 3)]
)
def test_a_fraction_that_became_a_date_is_recovered_from_its_mirror_or_refused(analyze, date):
    def sheet(mirror):
        data = io.BytesIO()
        with xlsxwriter.Workbook(data, {"default_date_format": "d-mmm"}) as book:
            page = book.add_worksheet()
            for number, row in enumerate([["", "A", "B"], ["A", 1, mirror], ["B", date, 1]]):
                page.write_row(number, 0, row)
        return data.getvalue()

    outcome = analyze("ahp", sheet(3), "--json")
    assert outcome.json["weights"] == pytest.approx({"A": 0.75, "B": 0.25})
    assert "became a date" in outcome.err
    assert "Row 3 (B), column “A”" in analyze("ahp", sheet("")).refusal


@pytest.mark.parametrize("cell", ["3", "0.5", "1/4", "0.2"])
def test_mirror_cells_that_conflict_are_named_and_the_upper_triangle_can_be_chosen(analyze, cell):
    refusal = analyze("ahp", MATRIX.format(cell)).refusal
    assert f"Row 3 (B), column “A”: {cell} conflicts with its mirror cell, 3 in row 2 (A)" in refusal
    assert "--upper-triangle" in refusal
    assert analyze("ahp", MATRIX.format(cell), "--upper-triangle", "--json").json["matrix"]["A"][
        "B"
    ] == pytest.approx(3)


@pytest.mark.parametrize(
    ("method", "content", "words"),
    [
        ("ahp", ",A,B,C,D\nA,1,3,,\nB,,1,,\nC,,,1,5\nD,,,,1\n", "(A, B) and (C, D)"),
        ("ahp", ",A,B\nA,1,12\nB,,1\n", "12 is off the scale"),
        ("ahp", ",A,B\nA,2,3\nB,,1\n", "must be 1"),
        ("ahp", ",A,B\nA,1,3\nX,,1\n", "Row 3 (“X”) has no column"),
        ("ahp", "First,Second,Ratio\nA,B,3\nA,B,5\n", "row 2 gives this pair another ratio"),
        ("grades", VOTES + "W,G,1,F,1,1,-2,0,0,0\n", "Row 2 (W, F), column “Good”"),
        ("grades", VOTES + "W,G,1,F,1,1,0,0,0,0\nV,G,1,F,2,1,0,0,0,0\n", "gives F another weight"),
        ("grades", VOTES + "W,G,1,F,1,1,0,0,0,0\nW,G,1,f,1,0,1,0,0,0\n", "has this factor twice"),
        ("grades", VOTES + "W,G,,F,1,1,0,0,0,0\n", "column “Group weight”: give a weight"),
        ("grades", VOTES + "W,G,1,F,0,1,0,0,0,0\n", "weight 0"),
        ("grades", VOTES + "W,G,1,F,1,0,0,0,0,0\n", "no votes"),
        ("grades", "Factor,Weight,High,Low\nF,1,1,2\n", "--scores"),
    ],
)
def test_a_refusal_names_its_cause(analyze, method, content, words):
    assert words in analyze(method, content).refusal


def test_merged_cells_percentages_and_missing_rows(analyze):
    content = VOTES + "W,G,1,F,75%,50%,50%,,,\n,,,H,25%,,,1,,\nV,G,,F,,1,,,,\n"
    subjects = analyze("grades", content, "--json").json["subjects"]
    assert subjects["W"]["score"] == pytest.approx(0.75 * 92.5 + 0.25 * 70)
    assert [subjects["V"][part] for part in ("score", "grade", "coverage", "unrated")] == [
        100,
        None,
        0.75,
        ["H"],
    ]
