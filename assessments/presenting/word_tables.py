"""Tables in Word, laid out so that no number breaks across lines."""

import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from docx.document import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt
from docx.table import Table

from assessments.presenting.charts import LINE
from elicitation.rules.labels import printable

TEXT_WIDTH_MM = 166
# A digit at 9 points, in the widest font that a reader's program is likely to put in Calibri's place.
LETTER_MM, MARGINS_MM = 2.1, 4
LONGEST_WORD, PROSE_LETTERS = 18, 60


class Strip(NamedTuple):
    """One column's texts."""

    heading: str
    cells: Sequence[str]
    is_numeric: bool = False

    @property
    def texts(self) -> list[str]:
        return [self.heading, *(_whole(cell) if self.is_numeric else cell for cell in self.cells)]

    @property
    def least(self) -> float:
        """In mm. A word may be broken if it is very long, but a number never."""
        words = (word for text in self.texts for line in text.splitlines() for word in line.split(" "))
        longest = max(map(_letters, words), default=0)
        return MARGINS_MM + LETTER_MM * min(longest, 2 * LONGEST_WORD if self.is_numeric else LONGEST_WORD)

    @property
    def wish(self) -> float:
        wanted = MARGINS_MM + LETTER_MM * min(PROSE_LETTERS, max(map(_letters, self.cells), default=0))
        return 2 + len(self.heading) / 4 + max(0, wanted - self.least) * (0.3 if self.is_numeric else 1)


def pieces(strips: Sequence[Strip]) -> Iterator[list[Strip]]:
    """A table that is too wide goes on below, under its first column again."""
    first, *others = strips
    piece = [first]
    for strip in others:
        if len(piece) > 1 and sum(own.least for own in (*piece, strip)) > TEXT_WIDTH_MM:
            yield piece
            piece = [first]
        piece.append(strip)
    yield piece


def add_table(document: Document, strips: Sequence[Strip], widths: Sequence[float] = ()) -> Table:
    table: Table = document.add_table(0, len(strips))
    table.autofit = False
    rule = f'w:val="single" w:sz="4" w:color="{LINE[1:]}"'
    borders = parse_xml(f"<w:tblBorders {nsdecls('w')}><w:bottom {rule}/><w:insideH {rule}/></w:tblBorders>")
    table._tbl.tblPr.find(qn("w:tblLayout")).addprevious(borders)
    for column, width in zip(table.columns, widths or _widths(strips), strict=True):
        column.width = Mm(width)
    count = len(strips[0].cells)
    is_short = count < 15 and sum(len(cell) for strip in strips for cell in strip.cells) < 1200
    for number, texts in enumerate(zip(*(strip.texts for strip in strips), strict=True)):
        row = table.add_row()  # type: ignore[no-untyped-call]
        for flag in ["cantSplit", *["tblHeader"] * (number == 0)]:
            row._tr.get_or_add_trPr().append(parse_xml(f"<w:{flag} {nsdecls('w')}/>"))
        for cell, text, strip in zip(row.cells, texts, strips, strict=True):
            paragraph = cell.paragraphs[0]
            words = paragraph.add_run(printable(text))
            words.font.size, words.bold = Pt(9), number == 0
            layout = paragraph.paragraph_format
            layout.space_before = layout.space_after = Pt(2)
            layout.line_spacing = 1
            # A short table stays on one page, and a long one keeps a row or two with its header.
            layout.keep_with_next = number < min(count, count if is_short else 2)
            layout.alignment = WD_ALIGN_PARAGRAPH.RIGHT if strip.is_numeric else WD_ALIGN_PARAGRAPH.LEFT
    return table


def _whole(cell: str) -> str:
    """The spaces within one figure, as in 1.2 × 10⁻⁷ or p < 0.001, do not break."""
    for sign in "×<=−":
        cell = cell.replace(f" {sign} ", f"\u00a0{sign}\u00a0")
    return cell


def _letters(text: str) -> int:
    return sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in text)


def _widths(strips: Sequence[Strip]) -> list[float]:
    """In mm. Each has room for its longest word, and those with longer texts share what is left."""
    least, wishes = [strip.least for strip in strips], [strip.wish for strip in strips]
    spare = TEXT_WIDTH_MM - sum(least)
    return [width + spare * wish / sum(wishes) for width, wish in zip(least, wishes, strict=True)]
