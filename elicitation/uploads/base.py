"""What a kind of upload supplies. The page, the preview and saving all or nothing are common to all kinds."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta

from django.utils import timezone
from django_stubs_ext import StrOrPromise

from elicitation.models import Study, Upload, User
from elicitation.tables.table import Table
from elicitation.tables.writing import Rows

KEPT_FOR = timedelta(hours=6)


@dataclass(frozen=True)
class Understood:
    """What saving would do, in a sentence and as rows under a header."""

    summary: str
    rows: Rows
    notices: Sequence[str]
    save: Callable[[User], object]


class Importer(ABC):
    title: StrOrPromise
    explanation: StrOrPromise
    study: Study
    back: str

    @abstractmethod
    def blank(self) -> Rows:
        """A table to fill in, with the study's own labels."""

    @abstractmethod
    def read(self, table: Table, choices: Mapping[str, str]) -> Understood:
        """Changes nothing. `choices` answers any Ambiguity. Raises TableError or Refusal."""


def discard_old_uploads() -> None:
    Upload.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).delete()
