"""The experts and subjects that an uploaded table names, and the numbers that new ones will get."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from difflib import get_close_matches
from typing import NamedTuple

from django.utils.translation import gettext as _

from elicitation.models import Study, Subject
from elicitation.rules import limits
from elicitation.rules.labels import fold
from elicitation.setup.panel.experts import NewExpert, add_experts
from elicitation.setup.subjects.editing import NewSubject, add_subjects
from elicitation.tables.layouts import Given
from elicitation.tables.people import Person
from elicitation.tables.problems import Ambiguity, TableError, some
from elicitation.tables.table import Table

MOST_NAMED = 12


class Listed(NamedTuple):
    """An expert with their address, or a subject with their team."""

    number: int
    name: str
    detail: str


class Panel:
    """A study's experts, and those whom a table adds. One that is not saved yet has none."""

    def __init__(self, study: Study) -> None:
        rows = study.experts.values_list("number", "name", "email") if study.pk else ()
        self.listed, self.last, self.new = [Listed(*row) for row in rows], study.experts_added, list[Listed]()
        self.by_name = {fold(expert.name): expert for expert in self.listed}
        self.by_address = {fold(expert.detail): expert for expert in self.listed if expert.detail}

    def responses(self, table: Table, found: Sequence[Given]) -> dict[Listed, list[Given]]:
        """Only experts who answered anything. They are known by address or by name."""
        givens: dict[Person, list[Given]] = {}
        for given in found:
            givens.setdefault(given.expert, []).append(given)
        responses: dict[Listed, list[Given]] = {}
        for person, own in givens.items():
            if any(any(given.cells) for given in own):
                responses.setdefault(self._seat(person, table), []).extend(own)
        if not responses:
            raise TableError(_("The table holds no answers."))
        if len(self.listed) + len(self.new) > limits.EXPERTS:
            raise TableError(_("A panel can have at most %d experts.") % limits.EXPERTS)
        announce(table, _("New on the panel: %s."), [e.name for e in self.new], [e.name for e in self.listed])
        return responses

    def save(self, study: Study) -> None:
        if self.new:
            add_experts(study, [NewExpert(expert.name) for expert in self.new])

    def _seat(self, person: Person, table: Table) -> Listed:
        if not (name := fold(person.name)):
            return self._chosen(table.choices.expert)
        if known := self.by_address.get(fold(person.address) or name) or self.by_name.get(name):
            return known
        self.by_name[name] = new = Listed(self.last + len(self.new) + 1, person.name, "")
        self.new.append(new)
        return new

    def _chosen(self, number: str) -> Listed:
        if not (experts := {str(expert.number): expert for expert in self.listed}):
            raise TableError(
                _(
                    "The table does not say whose answers these are. Add an Expert column, or the expert to "
                    "the panel."
                )
            )
        if number not in experts:
            raise Ambiguity(_("Whose answers are these?"), "expert", {n: e.name for n, e in experts.items()})
        return experts[number]


class Subjects:
    """A study's subjects by folded name, with those that a table adds, who join their `teams`."""

    def __init__(
        self, study: Study, table: Table, names: Iterable[str], teams: Mapping[str, str] | None = None
    ) -> None:
        self.study, self.new = study, list[Listed]()
        self.by_name = {
            fold(row[1]): Listed(*row) for row in study.subjects.values_list("number", "name", "team")
        }
        known = [subject.name for subject in self.by_name.values()]
        for name in dict.fromkeys(names):
            if name and fold(name) not in self.by_name:
                number, team = study.subjects_added + len(self.new) + 1, (teams or {}).get(fold(name), "")
                self.by_name[fold(name)] = new = Listed(number, name, team)
                self.new.append(new)
        if len(self.by_name) > limits.SUBJECTS:
            raise TableError(_("A study can have at most %d subjects.") % limits.SUBJECTS)
        announce(table, _("New subjects: %s."), [subject.name for subject in self.new], known)

    def __getitem__(self, name: str) -> Listed:
        return self.by_name[fold(name)]

    def save(self) -> dict[int, Subject]:
        """Gives everyone, by number."""
        add_subjects(self.study, [NewSubject(subject.name, subject.detail) for subject in self.new])
        return {subject.number: subject for subject in self.study.subjects.all()}


def announce(table: Table, notice: str, names: Sequence[str], known: Collection[str]) -> None:
    if long := [name for name in names if len(name) > limits.NAME_LENGTH]:
        raise TableError(
            _("Shorten “%(name)s…” to %(most)d characters.")
            % {"name": long[0][:40], "most": limits.NAME_LENGTH}
        )
    table.notices += [notice % some(names, MOST_NAMED)] * bool(names)
    # Numbered names, such as Worker 11 and Worker 12, are alike without being slips.
    for name in (name for name in names[:MOST_NAMED] if not any(map(str.isdigit, name))):
        for like in get_close_matches(name, known, 1, 0.8):
            table.notices.append(
                _("“%(name)s” is much like “%(like)s”, which is listed already.")
                % {"name": name, "like": like}
            )
