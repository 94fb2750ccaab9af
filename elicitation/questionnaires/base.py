"""What a kind of questionnaire supplies. Saving, reviewing and submitting are common to all kinds."""

import math
from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pkgutil import resolve_name
from typing import Any, ClassVar, NamedTuple, Self

from django.forms import Form
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from elicitation import registry
from elicitation.models import Round, Study
from elicitation.rules.labels import fold
from elicitation.rules.refusals import Refusal
from elicitation.rules.texts import under
from elicitation.structures import Frozen, Item, by, load

PRACTICE = "practice"
WORDED = ("name", "description", "failure", "text", "unit", "group", "path", "grades")


class Roster(Frozen):
    """Who is asked what, by experts' and subjects' numbers. `subjects` has each one's name and team.

    `limited` has, by key, the items that are put to some experts only.
    """

    seats: Mapping[str, int] = {}
    assigned: Mapping[str, Sequence[int]] = {}
    subjects: Mapping[str, tuple[str, str]] = {}
    limited: Mapping[str, Sequence[int]] = {}


@dataclass(frozen=True)
class Choice:
    """`code` is what the form sends, and `value` what is stored."""

    code: str
    value: Any
    label: str
    help: str = ""


@dataclass(frozen=True)
class Question:
    """`key` is built from stable ids, never from a position."""

    key: str
    label: str
    choices: Sequence[Choice] = ()
    help: str = ""
    section: str = ""
    # Whatever else its own template shows.
    about: object = None


@dataclass(frozen=True)
class Page:
    key: str
    title: str
    size: int
    note: str = ""


class Said(NamedTuple):
    value: Any = None
    skipped: bool = False
    comment: str = ""


class AsPut(NamedTuple):
    """For a report: the words that put the question, each answer on offer, and what was asked about."""

    prompt: Sequence[StrOrPromise]
    scale: Sequence[tuple[StrOrPromise, StrOrPromise]] = ()
    items: Sequence[tuple[str, str]] = ()


class Questionnaire(Frozen, kw_only=True):
    """A subclass is a kind of round, and its fields are the questions that a round of that kind froze.

    `expert` is an expert's number, for kinds that ask different people different questions.
    """

    # The one part that follows later changes, while the round is open.
    roster: Roster = Roster()
    # In a follow-up, the keys of the questions that are not asked again. Their answers are carried over.
    settled: Sequence[str] = ()

    name: ClassVar[StrOrPromise]
    task: ClassVar[StrOrPromise]
    template: ClassVar[str]
    settings_form: ClassVar[type[Form]] = Form
    seconds_per_question: ClassVar[int]
    can_follow_up = False
    # Why to hold it, for the optional kinds.
    purpose: ClassVar[StrOrPromise] = ""
    # What the analyst does once it has answers, on the page at `onward_url`.
    onward: ClassVar[StrOrPromise] = gettext_lazy("Analyse")
    # Whether the review is a list of pages done and left, however short they are.
    reviews_by_page = False
    # A page shown after each page of questions, filled by `feedback`.
    feedback_template = ""
    # In a table of answers, the columns that tell a question and those that hold its answer.
    label_columns: ClassVar[Sequence[str]] = ("Question",)
    answer_columns: ClassVar[Sequence[str]] = ("Answer",)
    importer = "elicitation.uploads.answers.AnswersImporter"
    # Whether votes that are known only as totals can be entered.
    takes_counts = False
    # Whether the page PRACTICE has questions. They come first, and their answers are not kept.
    has_practice = False
    # Where answers have a `position`: the usual rule of consensus, and the words for a distance.
    consensus: ClassVar[float] = 1
    distance: ClassVar[StrOrPromise] = ""
    # Whether a position stands for words, and not for a number.
    has_named_steps = False
    do_not_call_in_templates = True

    @classmethod
    def of(cls, round_: Round) -> Self:
        return load(round_.definition, cls)

    @classmethod
    @abstractmethod
    def define(cls, study: Study, settings: object) -> Self:
        """The questions to freeze. Raises Refusal if the study is not ready for them."""

    @abstractmethod
    def pages(self, expert: int) -> list[Page]: ...

    @abstractmethod
    def questions(self, expert: int, page: str) -> list[Question]:
        """The questions on one of the expert's pages."""

    def seated(self, study: Study) -> Roster:
        """The roster, brought in line with the study."""
        return self.roster

    def cautions(self, study: Study) -> Iterable[str]:
        """What the analyst should know before opening the round."""
        return ()

    def feedback(self, page: str, values: Mapping[str, Any]) -> dict[str, Any] | None:
        """None where there is nothing to say, so that the expert goes straight on."""
        return None

    @classmethod
    def misgiving(cls, study: Study) -> Refusal | None:
        """What an analyst must settle before opening it on a page."""
        return None

    @classmethod
    def worded(cls, definition: Any, say: Callable[[str], str]) -> Any:
        """A stored definition with each text that an expert reads put through `say`."""
        return under(definition, WORDED, say)

    def as_put(self) -> AsPut:
        """For the kinds that are analysed."""
        return AsPut([self.task])

    def extra_page(self, expert: int, key: str) -> Page | None:
        """One that is not among the expert's `pages`, such as another way to answer those."""
        return Page(PRACTICE, _("Practice"), 0) if key == PRACTICE and self.has_practice else None

    def template_for(self, page: str) -> str:
        return self.template

    def pages_left(self, expert: int) -> list[Page]:
        """Without the settled questions."""
        if not self.settled:
            return self.pages(expert)
        pages = (replace(page, size=len(self.keys_left(expert, page.key))) for page in self.pages(expert))
        return [page for page in pages if page.size]

    def keys_left(self, expert: int, page: str) -> list[str]:
        settled = set(self.settled)
        return [key for key in self.keys(expert, page) if key not in settled]

    def size_left(self, expert: int) -> int:
        return sum(page.size for page in self.pages_left(expert)) if self.settled else self.size(expert)

    def position(self, question: Question, value: Any) -> float | None:
        """Where an answer lies on the question's scale, if it has one."""
        return None

    def at(self, question: Question, position: float) -> str:
        """The reverse of `position`, in words."""
        return f"{position:g}"

    def recalls(self) -> bool:
        """Whether an expert may start from their own answers in the last round of this kind."""
        return False

    def shortcut(self, name: str, questions: Sequence[Question], given: Mapping[str, Any]) -> dict[str, Any]:
        """What one button answers on a page. `given` has None for "I can't judge this"."""
        return {}

    def objections(self, expert: int, page: str, given: Mapping[str, Said]) -> dict[str, str]:
        """By question, what must be put right before the expert goes on. `given` has the whole response."""
        return {}

    def practised(self, values: Mapping[str, Any]) -> str:
        """What the answers to the practice page come to."""
        return ""

    def keys(self, expert: int, page: str) -> list[str]:
        return [question.key for question in self.questions(expert, page)]

    @classmethod
    def default_settings(cls) -> dict[str, Any]:
        return {name: field.initial for name, field in cls.settings_form.base_fields.items()}

    def size(self, expert: int) -> int:
        return sum(page.size for page in self.pages(expert))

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

    def inputs(self, question: Question, codes: Sequence[str]) -> object:
        """For its template: whatever its inputs need to show these codes."""
        return None

    def describe(self, question: Question, value: Any) -> str:
        return next(choice.label for choice in question.choices if choice.value == value)

    @property
    def cell_names(self) -> Sequence[str]:
        """Its `answer_columns`, for a kind whose rounds can differ in them."""
        return self.answer_columns

    def labels(self, page: Page, question: Question) -> tuple[str, ...]:
        """What a table has in `label_columns`."""
        return (question.label,)

    def asked(self, expert: int) -> Iterator[tuple[tuple[str, ...], Question]]:
        """All of an expert's questions, each after its labels."""
        for page in self.pages(expert):
            for question in self.questions(expert, page.key):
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

    def bins_of(self, question: Question, value: Any) -> list[int]:
        return [[choice.value for choice in question.choices].index(value)]

    @classmethod
    def onward_url(cls, round_: Round) -> str:
        return reverse("runs:list", args=[round_.study_id])


def kind_of(round_: Round) -> type[Questionnaire]:
    kind: type[Questionnaire] = resolve_name(registry.QUESTIONNAIRES[round_.kind])
    return kind


def questions_of(round_: Round) -> Questionnaire:
    """Of a round that has opened."""
    return kind_of(round_).of(round_)


def pair_key(first: Item, second: Item) -> str:
    return f"{first.key}-{second.key}"


def describe_own(typed: Sequence[str]) -> str:
    """An expert's own lowest, best and highest value."""
    return _("%(best)s (%(lowest)s to %(highest)s)") % by(("lowest", "best", "highest"), typed)
