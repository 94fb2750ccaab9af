"""What one member can raise an action about."""

from dataclasses import dataclass
from typing import Self

from django.utils.translation import gettext as _

from assessments.models import Run
from assessments.presenting.visibility import Viewer
from assessments.runs.access import reading_for
from assessments.runs.guards import rated_in
from assessments.runs.publishing import current_publications, headlines
from assessments.scoring.people import shown_in
from elicitation.models import Membership
from elicitation.rules.refusals import Refusal


@dataclass(frozen=True)
class Targets:
    """`names` has the run's factors, tasks or PSFs by key. `teams` are those with someone assessed."""

    run: Run
    names: dict[str, str]
    teams: list[str]

    @classmethod
    def of(cls, membership: Membership, number: int | None = None) -> Self:
        """In this published run if it gives probabilities, or else in the study's main one."""
        study = membership.study
        asked = current_publications().filter(study=study, run__number=number or 0).first()
        for shown in filter(None, [asked, main := headlines([study]).get(study.pk)]):
            if gauges := reading_for(membership, shown.run, shown).gauges:
                return cls(shown.run, {key: gauge.name for key, gauge in gauges.items()}, [])
        if not main:
            raise Refusal(_("An action follows from a finding, and nothing is published yet."))
        teams = set(shown_in(study, Viewer.of(membership)).values_list("subject__team", flat=True))
        return cls(main.run, {own.key: own.name for own in rated_in(main.run)}, sorted(teams - {""}))

    def key_of(self, key_or_name: str) -> str:
        """Assessments know their factors by name."""
        return next((key for key, name in self.names.items() if key_or_name in (key, name)), "")
