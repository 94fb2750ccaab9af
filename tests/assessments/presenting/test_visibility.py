"""Whatever a method marks is kept from a manager by every renderer alike."""

import io
from datetime import UTC, datetime

import docx
import pytest
from django.template.loader import render_to_string

from assessments.presenting.charts import Bars
from assessments.presenting.description import (
    ANALYSTS,
    EVERYONE,
    Audience,
    Comment,
    Comments,
    Figure,
    Section,
    Text,
    chart_in,
)
from assessments.presenting.page import laid_out
from assessments.presenting.sheets import sheets_of
from assessments.presenting.tables import Cell, Table
from assessments.presenting.visibility import MANAGER, Viewer
from assessments.presenting.word import Chapter, Report, as_docx

ANALYST = Viewer(in_full=True)
TWO = Audience(voters=2)


def table(title, **marks):
    return Table(title, ["open", "other"], **marks).column("Name", lambda name: name)


SECTIONS = [
    Section("SECRET section", [table("In it")], audience=ANALYSTS),
    Section(
        "Public",
        [
            Text("SECRET text", audience=TWO, otherwise="Said instead"),
            table("SECRET table", audience=TWO),
            table("Columns").column("Pooled", lambda name: "SECRET column", audience=TWO).column("Last", len),
            table("Cells").column("Own", lambda name: Cell("SECRET cell", note="SECRET note", audience=TWO)),
            table("Rows")
            .column("Own", lambda name: "SECRET row" * (name == "other"))
            .rows(audience=lambda name: TWO if name == "other" else EVERYONE),
            table("Experts").by_expert({"1": "SECRET name"}, lambda name, expert: 1),
            Comments([Comment("SECRET comment", "", "")]),
        ],
    ),
]


def as_page(sections, rf):
    return render_to_string(
        "results/sections.html", {"layout": laid_out(sections, request := rf.get("/"))}, request
    )


def as_report(sections, rf):
    report = Report(
        "",
        b"",
        "",
        "",
        [],
        [],
        "",
        datetime(2026, 1, 1, tzinfo=UTC),
        [Chapter("All", [], [own for own in sections if own.title], False)],
    )
    return docx.Document(io.BytesIO(as_docx(report))).element.xml


def as_data(sections, rf):
    return str([(sheet.title, sheet.header, sheet.rows) for sheet in sheets_of(sections)])


@pytest.mark.parametrize(
    ("render", "secrets"),
    [
        (as_page, "section text table column cell note row name comment"),
        (as_report, "section text table column cell note row comment"),
        (as_data, "table column cell row name"),
    ],
)
def test_an_analyst_gets_what_is_marked_and_a_manager_none_of_it(rf, render, secrets):
    assert [s for s in secrets.split() if f"SECRET {s}" not in render(ANALYST.sections(SECTIONS), rf)] == []
    assert "SECRET" not in (shown := render(MANAGER.sections(SECTIONS), rf))
    assert "open" in shown


def test_a_withheld_part_leaves_its_explanation_and_a_withheld_column_its_place(rf):
    sections = MANAGER.sections(SECTIONS)
    assert "Said instead" in as_page(sections, rf)
    sheet = sheets_of(sections)[0]
    assert [sheet.header, *sheet.rows] == [["Name", "Pooled", "Last"], ["open", None, 4], ["other", None, 5]]


def test_a_withheld_chart_cannot_be_fetched():
    sections = [Section("", [Figure("own", Bars(["A"], [1], ["1"], ""), "", audience=ANALYSTS)])]
    assert chart_in(ANALYST.sections(sections), "own")
    assert chart_in(MANAGER.sections(sections), "own") is None


@pytest.mark.parametrize(
    ("voters", "pooled", "interval"),
    [(0, True, True), (1, False, False), (2, False, False), (3, True, False), (4, True, True)],
)
def test_a_pooled_figure_takes_three_voters_and_its_interval_four(voters, pooled, interval):
    assert MANAGER.may_see(Audience(voters=voters)) == pooled
    assert MANAGER.may_see(Audience(voters=voters, is_interval=True)) == interval


def test_users_text_stays_text_in_every_part_of_a_cell(rf):
    tag = "<i>x</i>"
    cell = Cell(tag, lead=tag, note=tag, tag=tag, link=f'"{tag}')
    dressed = (
        Table(tag, [cell])
        .column(tag, lambda own: own)
        .column(tag, lambda own: own)
        .rows(group=lambda own: own)
    )
    assert "<i>" not in as_page([Section(tag, [Text(tag), dressed])], rf)
