"""What a kind of upload supplies. The page, the preview and saving all or nothing are common to all kinds."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import Any, Self

from django.utils import timezone
from django_stubs_ext import StrOrPromise

from elicitation.models import Study, Upload, User
from elicitation.tables.table import Table
from elicitation.tables.writing import Rows

KEPT_FOR = timedelta(hours=6)
# A preview lists this many rows of what was understood.
MOST_ROWS_LISTED = 1_000


@dataclass(frozen=True)
class Plan:
    """What a table would change, in a sentence, and what it was taken to hold, as rows under a header.

    `save` makes the changes. It runs in a transaction, with the study locked.
    """

    summary: str
    rows: Rows
    save: Callable[[User], object]


class Saver(ABC):
    """`back` is the page that it is reached from, and `onward` any other to go to after saving."""

    # What the table holds, such as "experts".
    subject: StrOrPromise
    explanation: StrOrPromise
    back: str
    onward = ""
    # What its page needs in the query to start again, and a worker to make it again.
    kept: Mapping[str, str] = {}
    key = ""
    # The choices that its preview offers beside those of any table, with what holds if none is made.
    settings: Mapping[str, object] = {}

    @classmethod
    @abstractmethod
    def again(cls, study: Any, key: str) -> Self: ...

    @abstractmethod
    def plan(self, table: Table) -> Plan:
        """Writes nothing, and takes no lock. Raises TableError or Refusal."""


class Importer(Saver):
    """For a part of an existing study, which can also be downloaded."""

    study: Study
    # Columns that need explaining, each with what it takes.
    hints: Sequence[tuple[str, str]] = ()

    @abstractmethod
    def blank(self, choices: Mapping[str, str]) -> Rows:
        """A table to fill in, with the study's own labels."""

    @abstractmethod
    def current(self) -> Rows:
        """What the study holds now, as a table that `plan` takes back unchanged."""


def discard_old_uploads() -> None:
    Upload.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).delete()
