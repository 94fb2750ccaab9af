"""A report as a Word document."""

import io
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, NamedTuple

import docx
from django.utils.translation import gettext as _
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.image.image import Image
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Mm, Pt, RGBColor
from docx.text.paragraph import Paragraph

from assessments.presenting.charts import ACCENT, INK, MUTED
from assessments.presenting.description import Comments, Figure, Formula, Media, Part, Section, Text, Words
from assessments.presenting.tables import Cell, Column, Table, as_table
from assessments.presenting.word_tables import TEXT_WIDTH_MM, Strip, add_table, pieces
from elicitation.rules.labels import printable

CHART_WIDTH_PT, LOGO_MM = 620, (70, 25)
MOST_ROWS = 1_500
SIZES = {
    "Normal": 10.5,
    "Title": 24,
    "Subtitle": 12,
    "Heading 1": 15,
    "Heading 2": 12,
    "Caption": 9,
    "Footer": 8,
}
W = nsdecls("w")


class Bullet(Text):
    pass


class Verdict(Text):
    pass


class Signature(NamedTuple):
    role: Words
    name: str = ""
    on: date | None = None
    remark: str = ""


class Chapter(NamedTuple):
    """One that `is_apart` has a page to itself."""

    title: str
    parts: Sequence[Part]
    sections: Sequence[Section]
    is_apart: bool


@dataclass(frozen=True)
class Report:
    """All that a report holds, already filtered for its reader. `control` is the cover's list of facts."""

    organisation: str
    logo: bytes
    title: str
    subtitle: str
    control: Sequence[tuple[str, str]]
    signatures: Sequence[Signature]
    footer: str
    created_at: datetime
    chapters: Sequence[Chapter]


def is_drawable(content: bytes) -> bool:
    try:
        image = Image.from_blob(content)
        return bool(image.width and image.height)
    except Exception:  # Each format's parser fails in its own way.
        return False


def as_docx(report: Report) -> bytes:
    writer = _Writer(report)
    writer.cover()
    contents = writer.write(_("Contents"), "TOC Heading")
    contents.paragraph_format.page_break_before = True
    place, was_apart = writer.write(""), True
    for number, chapter in enumerate(report.chapters, start=1):
        writer.heading(f"{number}  {chapter.title}", 1).paragraph_format.page_break_before = (
            was_apart or chapter.is_apart
        )
        writer.parts(chapter.parts)
        for at, section in enumerate(chapter.sections, start=1):
            parts = section.parts_in(Media.REPORT)
            title = section.title or next(table.title for table in map(as_table, parts) if table)
            writer.heading(f"{number}.{at}  {title}", 2)
            writer.parts(parts)
        was_apart = chapter.is_apart
    writer.contents_before(place)
    writer.document.save(output := io.BytesIO())
    return output.getvalue()


class _Writer:
    def __init__(self, report: Report) -> None:
        self.report, self.document = report, docx.Document()
        self.headings: list[tuple[str, int]] = []
        self.captions = Counter[str]()
        self._style()
        # Looking a style up by name reads them all.
        self.styles = {style.name: style.style_id for style in self.document.styles}

    def write(self, text: object, style: str = "") -> Paragraph:
        paragraph = self.document.add_paragraph(printable(str(text)))
        if style:
            paragraph._p.style = self.styles[style]
        return paragraph

    def cover(self) -> None:
        report = self.report
        if is_drawable(report.logo):
            image = Image.from_blob(report.logo)
            width = min(LOGO_MM[0], LOGO_MM[1] * image.width / image.height)
            picture = self.write("").add_run().add_picture(io.BytesIO(report.logo), width=Mm(width))
            picture._inline.docPr.set("descr", _("Logo"))
        self.write(report.organisation, "Subtitle")
        self.write(report.title, "Title").paragraph_format.space_before = Pt(70)
        self.write(report.subtitle, "Subtitle").paragraph_format.space_after = Pt(36)
        for label, value in report.control:
            layout = self.write(f"{label}\t{value}").paragraph_format
            layout.left_indent, layout.first_line_indent = Mm(40), Mm(-40)
        self.write("").paragraph_format.space_after = Pt(36)
        lines = report.signatures
        strips = [
            Strip(_("Role"), [str(line.role) for line in lines]),
            Strip(_("Name"), [f"{line.name}\n{line.remark}".strip() for line in lines]),
            Strip(_("Date"), [f"{line.on:%d %b %Y}" if line.on else "" for line in lines]),
            Strip(_("Signature"), [""] * len(lines)),
        ]
        for row in add_table(self.document, strips, (30, 54, 28, 54)).rows[1:]:
            row.height = Mm(16)

    def heading(self, text: str, level: int) -> Paragraph:
        paragraph, number = self.write(text, f"Heading {level}"), len(self.headings)
        self.headings.append((text, level))
        paragraph._p.insert(
            1, parse_xml(f'<w:bookmarkStart {W} w:id="{number}" w:name="{_bookmark(number)}"/>')
        )
        paragraph._p.append(parse_xml(f'<w:bookmarkEnd {W} w:id="{number}"/>'))
        return paragraph

    def contents_before(self, place: Paragraph) -> None:
        """Only the reader's program knows the page numbers. It fills them in when the file is opened."""
        for number, (text, level) in enumerate(self.headings):
            entry = place.insert_paragraph_before()
            entry._p.style = self.styles[f"toc {level}"]
            if not number:
                _for_word(entry, _mark_of("begin"), _code(r'TOC \o "1-2" \h \z'), _mark_of("separate"))
            entry._p.append(link := parse_xml(f'<w:hyperlink {W} w:anchor="{_bookmark(number)}"/>'))
            link.append(entry.add_run(printable(text) + "\t")._r)
            _field(entry, rf"PAGEREF {_bookmark(number)} \h", "")
        _for_word(entry, _mark_of("end"))
        place._p.getparent().remove(place._p)
        settings = self.document.settings.element
        settings.xpath("w:compat")[0].addprevious(parse_xml(f'<w:updateFields {W} w:val="true"/>'))

    def parts(self, parts: Sequence[Part]) -> None:
        for part in parts:
            if isinstance(part, Bullet):
                self.write(part.text, "List Bullet")
            elif isinstance(part, Verdict):
                self.write(part.text).runs[0].bold = True
            elif isinstance(part, Text | Formula):
                text = part.text if isinstance(part, Text) else " ".join(map(str, part.terms))
                self.write(text).paragraph_format.space_before = Pt(6)
            elif isinstance(part, Figure):
                self._figure(part)
            elif table := as_table(_anonymous(part) if isinstance(part, Comments) else part):
                self._table(table)

    def _caption(self, kind: str, text: Words) -> Paragraph:
        self.captions[kind] += 1
        paragraph = self.write(f"{kind} ", "Caption")
        _field(paragraph, rf"SEQ {kind} \* ARABIC", str(self.captions[kind]))
        paragraph.add_run(printable(f". {text}"))
        return paragraph

    def _figure(self, figure: Figure) -> None:
        image, paragraph = io.BytesIO(figure.chart.image(CHART_WIDTH_PT, "png")), self.write("")
        paragraph.paragraph_format.keep_with_next = True
        picture = paragraph.add_run().add_picture(image, width=Mm(140))
        picture._inline.docPr.set("descr", str(figure.alt))
        self._caption(_("Figure"), str(figure.alt).partition(". ")[0].rstrip("."))

    def _table(self, table: Table[Any]) -> None:
        self._caption(_("Table"), table.title).paragraph_format.keep_with_next = True
        items = table.items[:MOST_ROWS]
        strips = [
            Strip(
                str(column.heading),
                [_shown(column, column.cell(item)) for item in items],
                bool(place) and column.style != "words",
            )
            for place, column in enumerate(table.columns_in(Media.REPORT))
        ]
        for place, piece in enumerate(pieces(strips)):
            if place:
                more = self.write(_("Table %d, continued") % self.captions[_("Table")], "Caption")
                more.paragraph_format.keep_with_next = True
            add_table(self.document, piece)
        if len(table.items) > MOST_ROWS:
            self.write(_("The first %d rows are shown. The workbook or the bundle has them all.") % MOST_ROWS)

    def _style(self) -> None:
        document, report = self.document, self.report
        section, styles = document.sections[0], document.styles
        section.page_width, section.page_height = Mm(210), Mm(297)
        section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = Mm(22)
        for name, size in {**SIZES, "TOC Heading": SIZES["Heading 1"]}.items():
            for themed in (style := styles[name]).element.xpath(".//w:rFonts | .//w:pBdr"):
                themed.getparent().remove(themed)
            colour = INK if name in ("Normal", "Title") else ACCENT if "Heading" in name else MUTED
            style.font.name, style.font.size, style.font.italic = "Calibri", Pt(size), False
            style.font.color.rgb = RGBColor.from_string(colour[1:])
        styles["Normal"].paragraph_format.space_after = Pt(6)
        styles["Heading 2"].paragraph_format.space_before = Pt(14)
        styles["Caption"].paragraph_format.space_before = Pt(8)
        for level in (1, 2):
            layout = styles.add_style(f"toc {level}", WD_STYLE_TYPE.PARAGRAPH, builtin=True).paragraph_format
            styles[f"toc {level}"].base_style = styles["Normal"]
            layout.left_indent, layout.space_before, layout.space_after = (
                Mm(6 * level - 6),
                Pt(8 - 4 * level),
                Pt(1),
            )
            layout.tab_stops.add_tab_stop(Mm(TEXT_WIDTH_MM), WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS)
        footer = section.footer.paragraphs[0]
        footer.text = printable(f"{report.footer} · {_('page')} ")
        _field(footer, "PAGE", "1")
        footer.add_run(f" {_('of')} ")
        _field(footer, "NUMPAGES", "1")
        about = document.core_properties
        about.title, about.author, about.comments = printable(report.title), "Concord", ""
        about.created = about.modified = report.created_at


def _bookmark(number: int) -> str:
    return f"_Toc{100_000 + number}"


def _mark_of(kind: str) -> str:
    return f'<w:fldChar {W} w:fldCharType="{kind}"/>'


def _code(code: str) -> str:
    return f'<w:instrText {W} xml:space="preserve"> {code} </w:instrText>'


def _field(paragraph: Paragraph, code: str, shown: str) -> None:
    for element in (
        _mark_of("begin"),
        _code(code),
        _mark_of("separate"),
        f"<w:t {W}>{shown}</w:t>",
        _mark_of("end"),
    ):
        paragraph.add_run()._r.append(parse_xml(element))


def _for_word(paragraph: Paragraph, *elements: str) -> None:
    """LibreOffice fills in no page number inside a table of contents, so to it that stays a plain list."""
    spaces = (
        'xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006" '
        'xmlns:w15="http://schemas.microsoft.com/office/word/2012/wordml"'
    )
    for element in elements:
        choice = f'<mc:Choice Requires="w15">{element}</mc:Choice><mc:Fallback/>'
        paragraph.add_run()._r.append(
            parse_xml(f"<mc:AlternateContent {spaces}>{choice}</mc:AlternateContent>")
        )


def _anonymous(part: Comments) -> Table[Any]:
    """Sorted within an item, because the order of the panel would tell who wrote what."""
    return (
        Table(_("Comments and reasons"), sorted((own.about, own.text) for own in part.comments))
        .column(_("On"), lambda row: row[0])
        .column(_("Comment"), lambda row: row[1], style="words")
    )


def _shown(column: Column[Any], cell: Cell) -> str:
    """A name is given in full, where the page shortens it and shows the rest by indenting."""
    text = cell.value if isinstance(cell.value, str) else column.text(cell)
    return " ".join(
        str(piece) for piece in (cell.lead, text, cell.tag and f"({cell.tag})", cell.note) if piece
    )
