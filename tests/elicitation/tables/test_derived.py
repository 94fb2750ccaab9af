import pytest

# The commonest marks are 9, 3 and 6, and the medians 7, 4 and 5, so only the mode explains the last row.
MARKS = "Expert,A,B,C\nAna,9,3,6\nBo,9,3,6\nCy,7,4,5\nDi,6,5,2\nEd,5,8,1\n"


@pytest.mark.parametrize("name", ["Mode", "Moda", "Modus"])
def test_a_row_of_modes_is_no_expert(analyze, name):
    assert (
        analyze("marks", f"{MARKS}{name},9,3,6\n".encode(), "--json").json["concordance"]
        == (analyze("marks", MARKS.encode(), "--json").json["concordance"])
    )


def test_an_expert_called_moda_stays(analyze):
    assert "Moda" in str(analyze("marks", f"{MARKS}Moda,2,9,7\n".encode(), "--json").json["experts"])
