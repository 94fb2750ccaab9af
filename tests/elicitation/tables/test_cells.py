import pytest

from elicitation.tables.cells import read_number, read_quantity
from elicitation.tables.reading import read_table
from elicitation.tables.writing import as_csv, as_xlsx


@pytest.mark.parametrize(
    ("cell", "number"),
    [
        ("7", 7),
        ("7,5", 7.5),
        ("−2.5", -2.5),
        ("1E-3", 0.001),
        ("'8", 8),
        ("７", 7),
        ("n/a", None),
        ("", None),
    ],
)
def test_a_number_is_read_as_it_was_meant(cell, number):
    assert read_number(cell) == number


@pytest.mark.parametrize(
    ("cell", "number"), [("1/4", 0.25), ("5 %", 0.05), ("1 in 1,000", 0.001), ("=1/8", 0.125)]
)
def test_a_quantity_may_be_a_fraction_a_percentage_or_odds(cell, number):
    assert read_quantity(cell) == pytest.approx(number)


@pytest.mark.parametrize(
    ("cell", "cause"),
    [("1,200", "could be 1200 or 1.200"), ("1e999", "not a number"), ("1/0", "not a number")],
)
def test_what_is_ambiguous_or_no_number_is_refused(cell, cause):
    with pytest.raises(ValueError, match=cause):
        read_quantity(cell)


@pytest.mark.parametrize("write", [as_csv, lambda rows: as_xlsx({"Sheet": rows})], ids=["csv", "xlsx"])
def test_what_is_written_is_read_back_with_its_row_numbers(write):
    table = read_table(write([["Name", "Mark"], ["=1+1", 7], ["", ""], ["Băbuţ", 2.5]]))
    assert table.header == ("Name", "Mark")
    assert [(row.number, row.cells) for row in table.rows] == [(2, ("=1+1", "7")), (4, ("Băbuţ", "2.5"))]


def test_a_header_without_rows_is_refused(analyze):
    assert "no rows under it" in analyze("marks", "Name,Mark\n").refusal


@pytest.mark.parametrize("typed", ["1/10 000", "1 entre 10.000"])
def test_odds_are_read_as_the_picture_of_the_scale_and_the_experts_write_them(typed):
    assert read_quantity(typed) == 0.0001
