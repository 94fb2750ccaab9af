"""What the analyst has said about how to read a table, on its preview or on the command line."""

from collections.abc import Mapping
from typing import Literal

from elicitation.structures import Frozen

# Two roles that any column or row can have. The others are named after the headings that a reader looks for.
USED, LEFT_OUT = "Answers", "Left out"
ALL_SHEETS = "*"


class Choices(Frozen, kw_only=True):
    """What is left blank is worked out from the file, or asked.

    `columns` and `rows` give roles by their numbers in the sheet, and `named` by heading or by a row's label.
    A `header_row` of 0 means that there is none.
    """

    on_page: bool = False
    sheet: str = ""
    encoding: str = ""
    header_row: int | None = None
    columns: Mapping[int, str] = {}
    rows: Mapping[int, str] = {}
    named: Mapping[str, str] = {}
    blank: str = ""
    decimal: Literal["", "point", "comma"] = ""
    first: Literal["", "day", "month"] = ""
    percent: Literal["", "share", "number"] = ""
    namesakes: Literal["", "people", "latest"] = ""
    expert: str = ""
    question: str = ""
    group: str = ""
    experts_in: Literal["", "rows", "columns"] = ""
    direction: Literal["", "high", "low", "ranks"] = ""
    lowest: float | None = None
    highest: float | None = None
    triangle: Literal["", "upper"] = ""
    grade_order: Literal["", "best-first", "worst-first"] = ""
    sums: Literal["", "rescale"] = ""

    def advice(self, on_page: str, in_a_command: str) -> str:
        return on_page if self.on_page else in_a_command
