"""Uploading a study's experts and subjects."""

from collections.abc import Callable, Sequence

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from elicitation.models import Expert
from elicitation.rules import limits
from elicitation.rules.labels import fold, repeated
from elicitation.setup.panel.experts import NewExpert, add_experts, change_expert
from elicitation.setup.panel.forms import ExpertForm
from elicitation.setup.subjects.editing import NewSubject, add_subjects, move_subjects
from elicitation.setup.subjects.forms import SubjectForm
from elicitation.tables import words
from elicitation.tables.people import People, Person, told_apart
from elicitation.tables.problems import TableError, some
from elicitation.tables.table import Row, Table
from elicitation.tables.writing import Rows
from elicitation.uploads.lists import Changes, Entry, Field, ListImporter


class PeopleImporter(ListImporter):
    """A name may stand in one column or in two."""

    def names(self, table: Table) -> Callable[[Row], str] | None:
        people = People(table, "Subject" if "team" in self.fields else "Name")
        return (lambda row: people.of(row).name) if people.columns else None

    def headings(self) -> set[str]:
        return super().headings() | words.NAME | words.LAST_NAME | words.FIRST_NAME


class ExpertsImporter(PeopleImporter):
    subject, route, form, most, second = _("experts"), "panel:list", ExpertForm, limits.EXPERTS, "Last name"
    explanation = _(
        "A row for each expert, with a name, an email address or both. First and last names may stand apart. "
        "A list uploaded again updates names and addresses."
    )
    fields = {
        "name": Field("Name", words.EXPERT),
        "email": Field("Email address", words.ADDRESS | {"address"}),
    }

    def current(self) -> Rows:
        return [self.header, *self.study.experts.values_list("name", "email")]

    def fits_second(self, table: Table, first: int, second: int) -> bool:
        return not any(" " in cell for cell in table.values(first)) and super().fits_second(
            table, first, second
        )

    def changes(self, entries: Sequence[Entry]) -> Changes:
        """An expert is known by address, or else by name."""
        panel, people = list(self.study.experts.all()), _distinct(entries)
        by_address, by_name = {fold(e.email): e for e in panel if e.email}, {fold(e.name): e for e in panel}
        addressed = {by_address.get(fold(person.address)) for person in people}
        new, changed = [], dict[Expert, Person]()
        for person in people:
            known, namesake = by_address.get(fold(person.address)), by_name.get(fold(person.name))
            if known and person.name not in (person.address, known.name) and namesake in (None, known):
                changed[known] = Person(person.name, known.email)
            elif not known and namesake and person.address and namesake in addressed:
                new.append(
                    NewExpert(f"{person.name} ({person.address})"[: limits.NAME_LENGTH], person.address)
                )
            elif not known and namesake and person.address:
                changed[namesake] = Person(namesake.name, person.address)
            elif not known and not namesake:
                new.append(NewExpert(person.name[: limits.NAME_LENGTH], person.address))
        if len(panel) + len(new) > self.most:
            raise TableError(gettext("A panel can have at most %d experts.") % self.most)

        def save() -> None:
            for expert, person in changed.items():
                change_expert(expert, person.name[: limits.NAME_LENGTH], person.address)
            add_experts(self.study, new)

        return Changes(len(new), [_change(expert, person) for expert, person in changed.items()], save)


def _distinct(entries: Sequence[Entry]) -> list[Person]:
    """The first row for each address, and for each name that has none."""
    addressed = {fold(entry["name"]) for entry in entries if entry.get("email")}
    people: dict[str, Person] = {}
    for person in (Person(entry["name"], entry.get("email", "")) for entry in entries):
        if person.address or fold(person.name) not in addressed:
            people.setdefault(fold(person.address or person.name), person)
    apart = told_apart(people.values())
    return [apart[person] for person in people.values()]


def _change(expert: Expert, person: Person) -> str:
    values = {"old": expert.name, "new": person.name, "before": expert.email, "address": person.address}
    if person.address == expert.email:
        return gettext("%(old)s is renamed %(new)s.") % values
    if not expert.email:
        return gettext("%(old)s gets the address %(address)s.") % values
    return (
        gettext(
            "The address of %(old)s changes from %(before)s to %(address)s, and a link that was mailed is "
            "replaced. If this is somebody else, give them another name."
        )
        % values
    )


class SubjectsImporter(PeopleImporter):
    subject, route, form, most, second = _("subjects"), "subjects:list", SubjectForm, limits.SUBJECTS, "Team"
    explanation = _(
        "A row for each subject, with the column Subject and optionally Team. An empty team repeats the one "
        "above, so write a dash for none. A list uploaded again moves subjects to its teams."
    )
    fields = {"name": Field("Subject", words.SUBJECT), "team": Field("Team", words.TEAM | {"shift", "group"})}

    def current(self) -> Rows:
        return [
            self.header,
            *((name, team or "–") for name, team in self.study.subjects.values_list("name", "team")),
        ]

    def changes(self, entries: Sequence[Entry]) -> Changes:
        listed = {fold(subject.name): subject for subject in self.study.subjects.all()}
        teams = {fold(subject.team): subject.team for subject in listed.values()}
        given = {(fold(entry["name"]), fold(entry.get("team", ""))): entry for entry in reversed(entries)}
        if twice := repeated(entry["name"] for entry in given.values()):
            raise TableError(
                gettext("“%s” would be in two teams. Give namesakes distinct names.") % some(twice)
            )
        new, moved, said = [], {}, []
        for entry in entries:
            name, team = entry["name"], teams.setdefault(fold(entry.get("team", "")), entry.get("team", ""))
            if given[fold(name), fold(team)] is not entry:
                continue
            if not (known := listed.get(fold(name))):
                new.append(NewSubject(name, team))
            elif "team" in entry and team != known.team:
                moved[known.number] = team
                values = {"name": known.name, "old": known.team or _("no team"), "new": team or _("no team")}
                said.append(gettext("%(name)s moves from %(old)s to %(new)s.") % values)
        if len(listed) + len(new) > self.most:
            raise TableError(gettext("A study can have at most %d subjects.") % self.most)

        def save() -> None:
            move_subjects(self.study, moved)
            add_subjects(self.study, new)

        return Changes(len(new), said, save)
