"""The one filter of who may see what. docs/privacy.md states its rules."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple, Self, TypeVar

import msgspec
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from assessments.presenting.description import (
    ANALYSTS,
    DATA,
    READING,
    Audience,
    Description,
    Figure,
    Part,
    Section,
    Text,
)
from assessments.presenting.findings import ExpertNames, Finding
from assessments.presenting.tables import Cell, Column, Table, Value
from elicitation.models import Membership, Study, Subject
from elicitation.rules.mentions import Finder

T = TypeVar("T")
# A figure that combines fewer answers than this comes close to showing the answers themselves.
FEW_VOTERS = 3
# And one that combines fewer subjects than this comes close to showing theirs.
FEW_PEOPLE = 5
MOST_IN_ORDER = 3


class Priorities(NamedTuple):
    """Factors by what they cost, with None where only the order may be shown. `note` says why."""

    rows: Sequence[tuple[str, float | None]]
    note: str = ""


@dataclass(frozen=True)
class Viewer:
    """`in_full` is false for a manager, and for an analyst who asks to see what a manager would.

    With `teams`, they see only those teams' people. An observer does not see people, but only teams.
    """

    in_full: bool
    teams: frozenset[str] = frozenset()
    sees_people: bool = True

    @classmethod
    def of(cls, membership: Membership) -> Self:
        if membership.is_analyst:
            return cls(in_full=True)
        return cls(False, frozenset(membership.teams), membership.role == Membership.Role.MANAGER)

    @property
    def sees_everyone(self) -> bool:
        return self.sees_people and not self.teams

    def may_see(self, audience: Audience) -> bool:
        return not self.objection(audience)

    def objection(self, audience: Audience) -> str:
        """Why they may not, in a few words, or blank."""
        if self.in_full:
            return ""
        if audience.is_individual or (audience.names_people and not self.sees_people):
            return _("Not shown to you")
        # With three experts, an interval still says much of single experts' answers.
        if 0 < audience.voters < FEW_VOTERS + audience.is_interval:
            return _("Too few votes to show")
        return _("Sensitive") if 0 < audience.sensitive_of < FEW_PEOPLE else ""

    def subjects(self, study: Study) -> QuerySet[Subject]:
        """Those who may count in what they see."""
        return study.subjects.filter(team__in=self.teams) if self.teams else study.subjects.all()

    def redactor(self, study: Study) -> Callable[[str], str]:
        """Takes the names that they may not read out of what a member wrote."""

        @cache
        def finder() -> Finder:
            hidden = (
                study.subjects.exclude(pk__in=self.subjects(study)) if self.sees_people else study.subjects
            )
            return Finder(
                name for own in (study.experts, hidden) for name in own.values_list("name", flat=True)
            )

        return lambda text: text if self.in_full or not text else finder().blanked(text, mark=_("[name]"))

    def priorities(
        self, losses: Sequence[tuple[str, float]], audience: Audience, sensitive: Collection[str]
    ) -> Priorities:
        """For a group that the viewer can choose. `losses` has every factor, the costliest first.

        Where a factor is sensitive, no figure is safe: the others subtract from a score, and one group's
        means from another's.
        """
        lost = [(name, loss) for name, loss in losses if loss > 1e-9]
        if not self.may_see(Audience(voters=audience.voters)):
            return Priorities(
                [], _("Fewer than three experts gave these figures, so only analysts see them by factor.")
            )
        if self.in_full or not sensitive or not lost:
            return Priorities(lost)
        if self.may_see(audience):
            return Priorities(
                [(name, None) for name, _loss in lost],
                _(
                    "Some factors are sensitive, so only the order is shown. Neighbours may be too close to "
                    "tell apart."
                ),
            )
        # Those that cost nothing stay in, or a short list would show that the sensitive ones cost the rest.
        others = [(name, None) for name, _loss in losses if name not in sensitive]
        note = _("Sensitive factors are left out and only the order is shown, so these may cost little.")
        return Priorities(others[:MOST_IN_ORDER], note)

    def passed(self, whole: Description, audience: Audience) -> Description:
        """`audience` is that of the result as a whole."""
        if self.may_see(audience):
            return replace(whole, sections=self.sections(whole.sections))
        own = whole.finding
        sentence = _(
            "Fewer than three experts answered some questions, so only analysts see the figures by factor."
        )
        kept = Finding(f"{whole.overall} {sentence}".strip(), list(filter(None, [own.caution])), own.doubt)
        return Description(
            msgspec.structs.replace(kept, label=own.label, panel=own.panel, caution=own.caution), []
        )

    def names(self, experts: Mapping[str, str]) -> ExpertNames:
        """A description gets no name that its viewer may not read, so no sentence can let one slip."""
        return experts if self.may_see(ANALYSTS) else None

    def sections(self, sections: Iterable[Section]) -> list[Section]:
        return [
            replace(section, parts=[self._part(part) for part in section.parts if part])
            if self.may_see(section.audience)
            else Section("", [Text(section.otherwise)], is_working=section.is_working, media=section.media)
            for section in sections
            if self.may_see(section.audience) or section.otherwise
        ]

    def _part(self, part: Part) -> Part | None:
        if not self.may_see(part.audience):
            return Text(part.otherwise, "help", media=part.media & READING) if part.otherwise else None
        if isinstance(part, Figure) and not self.may_see(part.intervals_for):
            return replace(part, chart=replace(part.chart, intervals=()))  # type: ignore[type-var]
        return self._table(part) if isinstance(part, Table) and not self.in_full else part

    def _table(self, table: Table[T]) -> Table[T]:
        of_row = table.row_audience
        items = [item for item in table.items if self.may_see(of_row(item))] if of_row else table.items
        return replace(table, items=items, columns=[self._column(column) for column in table.columns])

    def _column(self, column: Column[T]) -> Column[T]:
        """Data keeps a withheld column, blank, so that programs find the others in their places."""
        if not self.may_see(column.audience):
            return Column(column.heading, lambda item: None, media=column.media & DATA)

        def value(item: T) -> Value | Cell:
            found = column.value(item)
            objection = self.objection(found.audience) if isinstance(found, Cell) else ""
            return Cell(None, "", note=objection) if objection else found

        return replace(column, value=value)


ANALYST, MANAGER = Viewer(in_full=True), Viewer(in_full=False)
