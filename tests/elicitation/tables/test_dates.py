from datetime import date

import pytest

from elicitation.tables.dates import read_date
from tests.actions import url


def enter(desk, study, keys, values, day="2026-01-05"):
    data = {"subject": 1, "date": day, **dict(zip(keys, values, strict=True))}
    return desk.post(url("scoring:enter", study.pk), data, follow=True)


@pytest.mark.parametrize(
    "cell",
    [
        "2026-03-31",
        "2026/3/31 14:05:00",
        "31.03.2026",
        "31. 3. 2026.",
        "31-Mar-26",
        "March 31st, 2026",
        "Tue, 31 Mar 2026",
        "46112",
        "20260331",
        "2026年3月31日",
    ],
)
def test_common_date_spellings(cell):
    assert read_date(cell, "day") == date(2026, 3, 31)
