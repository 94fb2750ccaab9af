"""The dashboard's filters, which live in the URL."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from datetime import date
from urllib.parse import urlencode

from django import forms
from django.http import QueryDict

from assessments.presenting.visibility import Viewer
from elicitation.web.forms import DateField


@dataclass(frozen=True)
class Filters:
    team: str = ""
    grade: str = ""
    since: date | None = None
    until: date | None = None

    def allowed(self, viewer: Viewer) -> "Filters":
        """Two groups that differ by one person would show that person, so an observer picks whole teams."""
        return self if viewer.sees_people else Filters(self.team)

    def choices(
        self, teams: Iterable[str], grades: Iterable[str], *, by_team_only: bool
    ) -> dict[str, object]:
        """For the form. What is chosen stays on offer, even where nobody matches it."""
        return {
            "filters": self,
            "teams": sorted(filter(None, {*teams, self.team})),
            "grades": list(filter(None, dict.fromkeys([*grades, self.grade]))),
            "by_team_only": by_team_only,
        }

    @property
    def query(self) -> str:
        """Blank, or starting with a question mark."""
        chosen = urlencode({name: value for name, value in asdict(self).items() if value})
        return chosen and f"?{chosen}"


class FiltersForm(forms.Form):
    team = forms.CharField(required=False)
    grade = forms.CharField(required=False)
    since = DateField(required=False)
    until = DateField(required=False)


def filters_in(query: QueryDict) -> Filters:
    """One that cannot be read is left out, and the page then shows it as empty."""
    form = FiltersForm(query)
    form.is_valid()
    return Filters(**form.cleaned_data)
