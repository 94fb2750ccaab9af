"""Uploading estimates. A draft takes its quantiles, and any new questions, from the table."""

from django.utils.translation import gettext as _

from elicitation.methods.calibration.estimates import (
    QUESTION_LENGTH,
    Calibration,
    KnownQuantity,
    Levels,
    Quantity,
    calibration_questions,
)
from elicitation.methods.calibration.reader import Estimates, given_estimates, headings_of
from elicitation.models.studies import new_key
from elicitation.rules import limits
from elicitation.rules.labels import fold
from elicitation.structures import dump
from elicitation.tables.layouts import Given
from elicitation.tables.problems import TableError, some
from elicitation.tables.table import Table
from elicitation.uploads.answers import Admission, AnswersImporter, Responses
from elicitation.uploads.newcomers import Panel


class EstimatesImporter(AnswersImporter):
    settings = {"decimal": ""}
    found: Estimates

    def givens(self, table: Table, panel: Panel) -> list[Given]:
        self.found = given_estimates(table)
        if self.found.problems:
            raise TableError(*self.found.problems)
        return self.found.givens

    def admit(self, table: Table, responses: Responses) -> Admission:
        listed, said, percents = calibration_questions(self.study), self.found.questions, self.found.percents
        known = {fold(question.text): question for question in listed}
        if other := [
            q.text for key, q in said.items() if key in known and q.true not in (None, known[key].true)
        ]:
            table.notices.append(_("The study has another true value, which stays, for: %s.") % some(other))
        if not self.round.is_draft:
            asks = Calibration.of(self.round)
            if list(asks.percents) != list(percents):
                values = {"asked": ", ".join(asks.cell_names), "given": ", ".join(headings_of(percents))}
                raise TableError(
                    _(
                        "This round asked for %(asked)s, and the table has %(given)s. Upload it to a new "
                        "round."
                    )
                    % values
                )
            return Admission(asks, lambda: None)
        new = [
            KnownQuantity(new_key(), q.text, "", bool(q.is_log), q.true)
            for key, q in said.items()
            if key not in known
        ]
        if len(listed) + len(new) > limits.FACTORS or any(len(q.text) > QUESTION_LENGTH for q in new):
            problem = _("Give at most %(count)d questions, of at most %(length)d characters.")
            raise TableError(problem % {"count": limits.FACTORS, "length": QUESTION_LENGTH})
        table.notices += [_("New questions: %s.") % some([question.text for question in new])] * bool(new)

        def save() -> None:
            self.study.set_up(calibration=[*listed, *new])
            self.round.settings = dump(Levels(percents))
            self.round.save(update_fields=["settings"])

        entries = [Quantity(q.key, q.text, q.unit, q.is_log) for q in (*listed, *new)]
        return Admission(Calibration(entries, percents), save)
