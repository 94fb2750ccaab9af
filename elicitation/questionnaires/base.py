"""What a kind of questionnaire supplies. Saving, reviewing and submitting are common to all kinds."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.forms import Form
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from elicitation.models import Study
from elicitation.rules.labels import fold

Definition = Mapping[str, Any]


@dataclass(frozen=True)
class Choice:
    """`code` is what the form sends, and `value` what is stored."""

    code: str
    value: Any
    label: str


@dataclass(frozen=True)
class Question:
    """`key` is built from stable ids, never from a position."""

    key: str
    label: str
    choices: Sequence[Choice] = ()
    help: str = ""
    section: str = ""
    # Whatever else its own template shows.
    about: Any = None


@dataclass(frozen=True)
class Page:
    key: str
    title: str
    size: int
    note: str = ""


class Questionnaire(ABC):
    """`expert` is an expert's number, for kinds that ask different people different questions."""

    name: StrOrPromise
    task: StrOrPromise
    template: str
    settings_form: type[Form] = Form
    seconds_per_question: int
    can_follow_up = False
    # Why to hold it, for the optional kinds.
    purpose: StrOrPromise = ""
    # What the analyst does once it has answers, on the page at `onward_url`.
    onward: StrOrPromise = gettext_lazy("Analyse")
    # Whether the review is a list of pages done and left, however short they are.
    reviews_by_page = False
    # A page shown after each page of questions, filled by `feedback`.
    feedback_template = ""
    # In a table of answers, the columns that tell a question and those that hold its answer.
    label_columns: Sequence[str] = ("Question",)
    answer_columns: Sequence[str] = ("Answer",)
    importer = "elicitation.uploads.answers.AnswersImporter"
    # Whether votes that are known only as totals can be entered.
    takes_counts = False

    @abstractmethod
    def define(self, study: Study, settings: Mapping[str, Any]) -> dict[str, Any]:
        """The questions as JSON, to be frozen. Raises Refusal if the study is not ready for them."""

    @abstractmethod
    def pages(self, definition: Definition, expert: int) -> list[Page]: ...

    @abstractmethod
    def questions(self, definition: Definition, expert: int, page: str) -> list[Question]:
        """The questions on one of the expert's pages."""

    def roster(self, study: Study, known: Mapping[str, Any]) -> dict[str, Any]:
        """Who is asked what. It is stored in the definition, and updated while the round is open."""
        return {}

    def cautions(self, study: Study, definition: Definition) -> Iterable[str]:
        """What the analyst should know before opening the round."""
        return ()

    def feedback(self, definition: Definition, page: str, values: Mapping[str, Any]) -> dict[str, Any] | None:
        """None where there is nothing to say, so that the expert goes straight on."""
        return None

    def keys(self, definition: Definition, expert: int, page: str) -> list[str]:
        return [question.key for question in self.questions(definition, expert, page)]

    def default_settings(self) -> dict[str, Any]:
        return {name: field.initial for name, field in self.settings_form.base_fields.items()}

    def size(self, definition: Definition, expert: int) -> int:
        return sum(page.size for page in self.pages(definition, expert))

    def minutes(self, questions: int) -> int:
        return 1 + math.ceil(questions * self.seconds_per_question / 60)

    def read(self, question: Question, codes: Sequence[str]) -> Any:
        """The value to store for what a form sent. Raises ValueError with a message for the expert."""
        for choice in question.choices:
            if list(codes) == [choice.code]:
                return choice.value
        raise ValueError(_("Choose one of the answers shown."))

    def codes(self, question: Question, value: Any) -> list[str]:
        """The reverse of `read`."""
        return [choice.code for choice in question.choices if choice.value == value]

    def describe(self, question: Question, value: Any) -> str:
        return next(choice.label for choice in question.choices if choice.value == value)

    def labels(self, page: Page, question: Question) -> tuple[str, ...]:
        """What a table has in `label_columns`."""
        return (question.label,)

    def asked(self, definition: Definition, expert: int) -> Iterator[tuple[tuple[str, ...], Question]]:
        """All of an expert's questions, each after its labels."""
        for page in self.pages(definition, expert):
            for question in self.questions(definition, expert, page.key):
                yield self.labels(page, question), question

    def to_cells(self, question: Question, value: Any) -> list[Any]:
        return [self.describe(question, value)]

    def from_cells(self, question: Question, cells: Sequence[str]) -> Any:
        """The reverse of `to_cells`. Raises ValueError with the cause."""
        for choice in question.choices:
            if fold(choice.label) == fold(cells[0]):
                return choice.value
        raise ValueError(_("“%(cell)s” is not %(hint)s") % {"cell": cells[0], "hint": self.hint(question)})

    def hint(self, question: Question) -> str:
        """What to write in a table."""
        return _("one of: %s") % ", ".join(choice.label for choice in question.choices)

    def bins(self, question: Question) -> list[str]:
        """The classes in which a follow-up round shows the panel's answers."""
        return [choice.label for choice in question.choices]

    def bin_of(self, question: Question, value: Any) -> int:
        return [choice.value for choice in question.choices].index(value)

    def onward_url(self, study_id: int, number: int) -> str:
        return reverse("runs:list", args=[study_id])
