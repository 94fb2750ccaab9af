"""The Word report of a run."""

import io
from collections.abc import Sequence
from typing import Any

import docx
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from docx.document import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt, RGBColor
from docx.text.paragraph import Paragraph

from assessments.presenting.charts import ACCENT, INK, LINE, MUTED
from assessments.presenting.sources import REFERENCES, ResultTable
from assessments.runs import trends
from assessments.runs.edition import Edition
from assessments.runs.firmness import FIRM_PANEL
from elicitation.rules.labels import printable

TEXT_WIDTH_MM, CHART_WIDTH_PT = 166, 620
MOST_ROWS = 1_500
SIZES = {
    "Normal": 10.5,
    "Title": 22,
    "Subtitle": 12,
    "Heading 1": 15,
    "Heading 2": 12,
    "Footer": 8,
}


def report(edition: Edition) -> bytes:
    run, finding, document = edition.run, edition.finding, _blank(edition)

    def write(text: object, style: str | None = None) -> Paragraph:
        return document.add_paragraph(printable(str(text)), style)

    write(run.study.title, "Title")
    write(
        f"{run.study.method.name} · {finding.label or run.analysis.title} · {run.created_at:%d %B %Y}",
        "Subtitle",
    )
    if run.study.purpose:
        write(run.study.purpose)
    write(_("Finding"), "Heading 1")
    write(finding.sentence).runs[0].bold = True
    if finding.firmness:
        write(finding.firmness)
    publication = edition.reading.publication
    warnings = [*finding.warnings, *([] if publication else [_("This analysis is not the published one.")])]
    if publication and publication.reason:
        warnings.append(_("The analyst's note: %s") % publication.reason)
    write(_("Warnings"), "Heading 2")
    for warning in [
        *warnings,
        _("The result is a judgment, not a measurement. Experts who agree can be wrong together."),
    ]:
        write(warning, "List Bullet")
    write(_("Panel and method"), "Heading 1")
    write(_panel(edition))
    write(run.analysis.method)
    write(_("Results"), "Heading 1")
    for number, table in enumerate((table for table in edition.tables if not table.working), start=1):
        write(f"{number}. {table.title}", "Heading 2")
        if chart := table.chart and (trends.chart(run, table.chart) or run.analysis.chart(run, table.chart)):
            picture = (
                write("").add_run().add_picture(io.BytesIO(chart.image(CHART_WIDTH_PT, "png")), width=Mm(150))
            )
            picture._inline.docPr.set("descr", _("Chart of the figures in the table below"))
        _table(
            document,
            table.header,
            [[_shown(cell, table) for cell in row] for row in table.rows[:MOST_ROWS]],
            _numeric(table),
        )
        if len(table.rows) > MOST_ROWS:
            write(
                _("The first %d rows are shown. The spreadsheet of this analysis has them all.") % MOST_ROWS
            )
    write(_("Options and record"), "Heading 1")
    _table(
        document,
        [_("Item"), _("Value")],
        [[label, str(value)] for label, value in edition.record()],
        [False, False],
    )
    write(_("References"), "Heading 1")
    for source in run.analysis.sources:
        write(REFERENCES[source])
    document.save(output := io.BytesIO())
    return output.getvalue()


def _panel(edition: Edition) -> str:
    if not (count := len(edition.run.snapshot["experts"])):
        return _("No expert answered by link: the analyst entered the figures.")
    text = ngettext("The answers of %d expert count.", "The answers of %d experts count.", count) % count
    if edition.experts and not edition.named:
        text += " " + _("They are given by their number on the panel, not by name.")
    if count > 1 and edition.run.analysis.weighs_experts:
        text += " " + _(
            "Unless stated otherwise, an interval holds 95% of the results from panels drawn again from them."
        )
        text += " " + _("With fewer than ten experts it is only indicative.") if count < FIRM_PANEL else ""
    return text


def _blank(edition: Edition) -> Document:
    document, run = docx.Document(), edition.run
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
    footer = section.footer.paragraphs[0]
    footer.text = printable(f"{run.study.title[:90]} · {run} · {_('page')} ")
    footer._p.append(
        parse_xml(f'<w:fldSimple {nsdecls("w")} w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple>')
    )
    about = document.core_properties
    about.title, about.author, about.comments = printable(run.study.title), "Concord", ""
    about.created = about.modified = run.created_at
    return document


def _table(
    document: Document, header: Sequence[str], rows: Sequence[Sequence[str]], numeric: Sequence[bool]
) -> None:
    table = document.add_table(0, len(header))
    table.autofit = False
    rule = f'w:val="single" w:sz="4" w:color="{LINE[1:]}"'
    borders = parse_xml(f"<w:tblBorders {nsdecls('w')}><w:bottom {rule}/><w:insideH {rule}/></w:tblBorders>")
    table._tbl.tblPr.find(qn("w:tblLayout")).addprevious(borders)
    lengths = [
        min(44, max(*map(len, label.split() or [""]), *(len(row[at]) for row in rows))) + 4
        for at, label in enumerate(header)
    ]
    for column, length in zip(table.columns, lengths, strict=True):
        column.width = Mm(TEXT_WIDTH_MM * length / sum(lengths))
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


def _numeric(table: ResultTable) -> list[bool]:
    return [
        not any(isinstance(cell, str | bool) for cell in column) for column in zip(*table.rows, strict=True)
    ]


def _shown(cell: Any, table: ResultTable) -> str:
    if isinstance(cell, bool):
        return _("Yes") if cell else _("No")
    return "–" if cell in (None, "") else table.shown(cell) if isinstance(cell, float) else str(cell)
