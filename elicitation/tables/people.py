"""Whose answers each row holds."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from django.utils.translation import gettext as _

from elicitation.rules.labels import fold
from elicitation.tables import words
from elicitation.tables.problems import Ambiguity
from elicitation.tables.table import Row, Table

EMAIL = re.compile(r"[^@\s]+@[^@\s]+\.[^@\s]+")
NOBODY = ("", "anonymous", "anonym", "anonyme", "anónimo")


class Person(NamedTuple):
    name: str
    address: str = ""


class People:
    """The columns that name people: whole or in two parts, and by address. `role` heads the name."""

    def __init__(self, table: Table, role: str = "Expert") -> None:
        self.table, self.role = table, role
        self.last = table.claim("Last name", words.LAST_NAME)
        self.first = self._first_name()
        self.name = table.claim(role, words.EXPERT if role != "Subject" else words.SUBJECT)
        if self.name is None and (self.first is None or self.last is None):
            self.name = table.claim(role, words.NAME)
        self.address = self._address() if role != "Subject" else None

    @property
    def columns(self) -> list[int]:
        return [at for at in (self.name, self.first, self.last, self.address) if at is not None]

    def of(self, row: Row) -> Person:
        name, first, last, address = (
            "" if at is None or fold(row.cells[at]) in NOBODY else row.cells[at]
            for at in (self.name, self.first, self.last, self.address)
        )
        if self.first is None or self.last is None:
            # Beside only a first or a last name, "Name" is the other one.
            return Person(" ".join(filter(None, (first, name, last))) or address, address)
        return Person(name or f"{first} {last}".strip() or address, address)

    def by_row(self, *, is_form: bool, once_each: bool) -> Mapping[int, Person]:
        """By the rows' numbers. A blank repeats the one above, except in a form's export."""
        table, found, above = self.table, {}, Person("")
        for row in table.rows:
            nameless = (
                Person(_("Respondent %d") % (row.number - table.rows[0].number + 1)) if is_form else above
            )
            found[row.number] = above = person if (person := self.of(row)).name else nameless
        apart = told_apart(found.values())
        found = {number: apart[person] for number, person in found.items()}
        return self._once_each(found) if once_each else found

    def _first_name(self) -> int | None:
        # In several languages one word means both the first and the whole name.
        names = words.FIRST_NAME if self.last is not None else words.FIRST_NAME - words.NAME
        return self.table.claim("First name", names)

    def _address(self) -> int | None:
        table = self.table
        if (at := table.claim("Email address", words.ADDRESS)) is not None:
            return at
        for at in table.free():
            cells = [cell for row in table.rows[:50] if (cell := row.cells[at])]
            if 2 * sum(bool(EMAIL.fullmatch(cell)) for cell in cells) > len(cells):
                table.give(at, "Email address", _("it holds addresses"))
                return at
        return None

    def _once_each(self, found: dict[int, Person]) -> dict[int, Person]:
        rows: dict[str, list[int]] = {}
        for number, person in found.items():
            rows.setdefault(fold(person.name), []).append(number)
        for name, (*earlier, last) in rows.items():
            if not name or not earlier:
                continue
            if self.table.choices.namesakes == "latest":
                self.table.skip(dict.fromkeys(earlier, _("answered again later")))
            elif self.table.choices.namesakes == "people":
                for count, number in enumerate([*earlier[1:], last], start=2):
                    found[number] = Person(f"{found[number].name} ({count})")
            else:
                raise Ambiguity(
                    _("Two rows are named “%(name)s”: %(one)d and %(other)d. Is that one person or two?")
                    % {"name": found[last].name, "one": earlier[0], "other": last},
                    "namesakes",
                    {"people": _("Different people"), "latest": _("One person: take their last row")},
                )
        return found


def told_apart(people: Iterable[Person]) -> dict[Person, Person]:
    """Those who share a name but not an address get that after their name."""
    distinct = set(people)
    uses = Counter(
        name for name, _address in {(fold(p.name), fold(p.address)) for p in distinct if p.address}
    )
    return {
        p: Person(f"{p.name} ({p.address})", p.address) if p.address and uses[fold(p.name)] > 1 else p
        for p in distinct
    }
