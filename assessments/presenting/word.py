"""The Word report of a run."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from typing import Any

import docx
from django.utils.translation import gettext as _
from docx.document import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt, RGBColor
from docx.text.paragraph import Paragraph

from assessments.presenting.charts import ACCENT, INK, LINE, MUTED
from assessments.presenting.description import Figure, Formula, Media, Part, Section, Text, Words
from assessments.presenting.findings import Finding
from assessments.presenting.sources import REFERENCES
from assessments.presenting.tables import Cell, Column, as_table
from elicitation.rules.labels import printable

TEXT_WIDTH_MM, CHART_WIDTH_PT = 166, 620
LETTER_MM, MARGINS_MM = 2.1, 4
MOST_ROWS = 1_500
SIZES = {
    "Normal": 10.5,
    "Title": 22,
    "Subtitle": 12,
    "Heading 1": 15,
    "Heading 2": 12,
    "Caption": 9,
    "Footer": 8,
}


@dataclass(frozen=True)
class Report:
    """All that a report holds, already filtered for its reader."""

    title: str
    subtitle: str
    footer: str
    purpose: str
    created_at: datetime
    finding: Finding
    method: Sequence[Words]
    sections: Sequence[Section]
    record: Sequence[tuple[Words, object]]
    sources: Sequence[str]


def as_docx(report: Report) -> bytes:
    finding, document = report.finding, _blank(report)
    write = partial(_write, document)
    write(report.title, "Title")
    write(report.subtitle, "Subtitle")
    if report.purpose:
        write(report.purpose)
    write(_("Finding"), "Heading 1")
    write(finding.sentence).runs[0].bold = True
    if finding.firmness:
        write(finding.firmness)
    write(_("Warnings"), "Heading 2")
    for warning in [
        *finding.warnings,
        _("The result is a judgment, not a measurement. Experts who agree can be wrong together."),
    ]:
        write(warning, "List Bullet")
    write(_("Panel and method"), "Heading 1")
    for text in report.method:
        write(text)
    write(_("Results"), "Heading 1")
    sections = [
        (s.title, parts) for s in report.sections if any(map(as_table, parts := s.parts_in(Media.REPORT)))
    ]
    for number, (title, parts) in enumerate(sections, start=1):
        title = title or next(table.title for table in map(as_table, parts) if table)
        write(f"{number}. {title}", "Heading 2")
        for part in parts:
            _part(document, part, title)
    write(_("Options and record"), "Heading 1")
    record = [[str(label), str(value)] for label, value in report.record]
    _table(document, [_("Item"), _("Value")], record, [False, False])
    write(_("References"), "Heading 1")
    for source in report.sources:
        write(REFERENCES[source])
    document.save(output := io.BytesIO())
    return output.getvalue()


def _write(document: Document, text: object, style: str | None = None) -> Paragraph:
    return document.add_paragraph(printable(str(text)), style)


def _part(document: Document, part: Part, title: Words) -> None:
    if isinstance(part, Text):
        _write(document, part.text).paragraph_format.space_before = Pt(6)
    elif isinstance(part, Formula):
        _write(document, " ".join(map(str, part.terms))).paragraph_format.space_before = Pt(6)
    elif isinstance(part, Figure):
        image = io.BytesIO(part.chart.image(CHART_WIDTH_PT, "png"))
        picture = _write(document, "").add_run().add_picture(image, width=Mm(150))
        picture._inline.docPr.set("descr", str(part.alt))
    elif table := as_table(part):
        if table.title != title:
            _write(document, table.title, "Caption").paragraph_format.keep_with_next = True
        columns, items = table.columns_in(Media.REPORT), table.items[:MOST_ROWS]
        _table(
            document,
            [str(column.heading) for column in columns],
            [[_shown(column, column.cell(item)) for column in columns] for item in items],
            [bool(place) and column.style != "words" for place, column in enumerate(columns)],
        )
        if len(table.items) > MOST_ROWS:
            note = _("The first %d rows are shown. The spreadsheet of this analysis has them all.")
            _write(document, note % MOST_ROWS)


def _blank(report: Report) -> Document:
    document = docx.Document()
    section = document.sections[0]
    section.page_width, section.page_height = Mm(210), Mm(297)
    section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = Mm(22)
    for name, size in SIZES.items():
        style = document.styles[name]
        for themed in style.element.xpath(".//w:rFonts | .//w:pBdr"):
            themed.getparent().remove(themed)
        colour = INK if name in ("Normal", "Title") else ACCENT if name.startswith("Heading") else MUTED
        style.font.name, style.font.size, style.font.italic = "Calibri", Pt(size), False
        style.font.color.rgb = RGBColor.from_string(colour[1:])
    document.styles["Normal"].paragraph_format.space_after = Pt(6)
    document.styles["Heading 2"].paragraph_format.space_before = Pt(14)
    document.styles["Caption"].paragraph_format.space_before = Pt(8)
    footer = section.footer.paragraphs[0]
    footer.text = printable(f"{report.footer} · {_('page')} ")
    footer._p.append(
        parse_xml(f'<w:fldSimple {nsdecls("w")} w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple>')
    )
    about = document.core_properties
    about.title, about.author, about.comments = printable(report.title), "Concord", ""
    about.created = about.modified = report.created_at
    return document


def _table(
    document: Document, header: Sequence[str], rows: Sequence[Sequence[str]], numeric: Sequence[bool]
) -> None:
    table = document.add_table(0, len(header))
    table.autofit = False
    rule = f'w:val="single" w:sz="4" w:color="{LINE[1:]}"'
    borders = parse_xml(f"<w:tblBorders {nsdecls('w')}><w:bottom {rule}/><w:insideH {rule}/></w:tblBorders>")
    table._tbl.tblPr.find(qn("w:tblLayout")).addprevious(borders)
    columns = [[label, *(row[at] for row in rows)] for at, label in enumerate(header)]
    for column, width in zip(table.columns, _widths(columns), strict=True):
        column.width = Mm(width)
    for number, texts in enumerate([header, *rows]):
        row = table.add_row()
        for flag in ["cantSplit", *["tblHeader"] * (number == 0)]:
            row._tr.get_or_add_trPr().append(parse_xml(f"<w:{flag} {nsdecls('w')}/>"))
        for cell, text, is_number in zip(row.cells, texts, numeric, strict=True):
            paragraph = cell.paragraphs[0]
            words = paragraph.add_run(printable(text))
            words.font.size, words.bold = Pt(9), number == 0
            layout = paragraph.paragraph_format
            layout.space_before = layout.space_after = Pt(2)
            # A short table stays on one page, and a long one keeps a few rows with its header.
            layout.keep_with_next = number < (len(rows) if len(rows) < 15 else 3)
            layout.alignment = WD_ALIGN_PARAGRAPH.RIGHT if is_number else WD_ALIGN_PARAGRAPH.LEFT


def _widths(columns: Sequence[Sequence[str]]) -> list[float]:
    """In mm. Each column has room for its longest word, and those with longer texts share what is left."""
    words = [min(20, max(map(len, ["", *" ".join(texts).split()]))) for texts in columns]
    least = [MARGINS_MM + LETTER_MM * word for word in words]
    if (spare := TEXT_WIDTH_MM - sum(least)) < 0:
        return [width * TEXT_WIDTH_MM / sum(least) for width in least]
    wishes = [
        2 + max(0, min(44, max(map(len, ["", *texts[1:]]))) - word)
        for texts, word in zip(columns, words, strict=True)
    ]
    return [width + spare * wish / sum(wishes) for width, wish in zip(least, wishes, strict=True)]


def _shown(column: Column[Any], cell: Cell) -> str:
    """A name is given in full, where the page shortens it and shows the rest by indenting."""
    text = cell.value if isinstance(cell.value, str) else column.text(cell)
    return " ".join(
        str(piece) for piece in (cell.lead, text, cell.tag and f"({cell.tag})", cell.note) if piece
    )
