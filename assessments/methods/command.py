"""What every `concord analyze METHOD FILE` shares: arguments, refusals and output."""

import argparse
import json
import sys
import textwrap
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any, Generic, TypeVar

from django.conf import settings

from assessments.presenting.findings import Finding
from elicitation.rules import limits
from elicitation.structures import Frozen, dump
from elicitation.tables.choices import LEFT_OUT, USED, Choices
from elicitation.tables.reading import read_file, read_table
from elicitation.tables.table import Table
from hra_core import InputError

R = TypeVar("R", bound=Frozen)
MOST_PROBLEMS_SHOWN = 50
LINE_WIDTH = 100
TABLE_FORMATS = "CSV, TSV, xlsx, xls or ods"


class FileCommand(ABC, Generic[R]):
    description: str
    formats = TABLE_FORMATS

    def add_options(self, parser: argparse.ArgumentParser) -> None:
        return None

    @abstractmethod
    def analyze(self, arguments: argparse.Namespace) -> R:
        """The result as `--json` prints it. Raises InputError for a file that cannot be analysed."""

    @abstractmethod
    def describe(self, result: R) -> Iterable[str]:
        """The result as paragraphs for a terminal."""

    def main(self, name: str, argv: Sequence[str]) -> int:
        # Messages go through Django's gettext, which needs settings but no apps or database.
        if not settings.configured:
            settings.configure(USE_I18N=False)
        parser = argparse.ArgumentParser(prog=f"concord analyze {name}", description=self.description)
        parser.add_argument("file", type=Path, metavar="FILE", help=self.formats)
        parser.add_argument("--json", action="store_true", help="print the whole result as JSON")
        if self.formats == TABLE_FORMATS:
            _add_table_options(parser)
        parser.add_argument("--encoding", help="a text file's encoding, if it is not detected rightly")
        self.add_options(parser)
        arguments = parser.parse_args(argv)
        try:
            result = self.analyze(arguments)
        except InputError as error:
            problems = str(error).splitlines()
            if len(problems) > MOST_PROBLEMS_SHOWN:
                problems[MOST_PROBLEMS_SHOWN:] = [f"… and {len(problems) - MOST_PROBLEMS_SHOWN} more."]
            print(f"Cannot analyse {arguments.file}:", *problems, sep="\n  ", file=sys.stderr)
            return 2
        if arguments.json:
            print(json.dumps(dump(result), indent=2, ensure_ascii=False, allow_nan=False))
        else:
            print("\n\n".join(self.describe(result)))
        return 0


def _add_table_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading the table").add_argument
    add("--sheet", help="which sheet of a workbook to read, or * for all, one under the other")
    add("--header-row", type=int, metavar="N", help="the row that names the columns")
    for option, meaning in (("--leave-out", "holds no answers"), ("--use", "holds answers after all")):
        add(
            option,
            action="append",
            default=[],
            metavar="NAME",
            help=f"a column or row that {meaning}; may be repeated",
        )
    add(
        "--column", action="append", default=[], type=_role, metavar="HEADING=ROLE", help="such as Wer=Expert"
    )
    add("--blank", metavar="CODE", help="a code for no answer besides −999, or none")
    add(
        "--decimal",
        choices=["point", "comma"],
        help="what marks decimals, where 1,200 or 1.480 could be either",
    )
    add(
        "--namesakes",
        choices=["people", "latest"],
        help="two rows of one name: two people, or answered again",
    )
    add("--question", metavar="N", help="which of several grid questions about the same items to read")


def _role(text: str) -> tuple[str, str]:
    heading, _sign, role = text.rpartition("=")
    if not heading:
        raise argparse.ArgumentTypeError("write it as HEADING=ROLE")
    return heading, USED if role.casefold() in ("answer", "answers") else role.capitalize()


def table_of(arguments: argparse.Namespace) -> Table:
    given = {
        name: value
        for name, value in vars(arguments).items()
        if name in Choices.__struct_fields__ and value is not None
    }
    named = (
        dict.fromkeys(arguments.leave_out, LEFT_OUT)
        | dict.fromkeys(arguments.use, USED)
        | dict(arguments.column)
    )
    return read_table(read_file(arguments.file, limits.OWN_FILE), Choices(**given, named=named))


def print_notices(notices: Iterable[str]) -> None:
    for notice in notices:
        print(f"Note: {notice}", file=sys.stderr)


def paragraph(text: str) -> str:
    return textwrap.fill(text, LINE_WIDTH)


def finding_paragraphs(finding: Finding) -> Iterator[str]:
    yield paragraph(finding.sentence)
    yield from (paragraph(f"Warning: {warning}") for warning in finding.warnings)


def columns(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A plain table: labels on the left, figures aligned right."""
    table = [header, *rows]
    first, *rest = (max(map(len, column)) for column in zip(*table, strict=True))
    return "\n".join("  ".join([row[0].ljust(first), *map(str.rjust, row[1:], rest)]) for row in table)


def listed_options(options: Any) -> str:
    return ", ".join(f"{name} {value}" for name, value in asdict(options).items())
