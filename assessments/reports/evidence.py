"""For a report: who was asked, when, and in what words."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import datetime

from django.db.models import Count, Q
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from assessments.models import Run
from assessments.presenting.description import ANALYSTS, Part, Text, Words
from assessments.presenting.figures import decimals
from assessments.presenting.findings import listing
from assessments.presenting.tables import Cell, Table
from assessments.runs.access import Reading
from assessments.runs.analysis import analysis_of
from assessments.runs.weights import SOURCES
from elicitation.models import Round, Study
from elicitation.questionnaires.base import questions_of
from elicitation.questionnaires.competence import Competence
from elicitation.questionnaires.submissions import submitted_in
from elicitation.structures import by
from elicitation.studies.attachments import briefing_of
from elicitation.studies.names import expert_names

WEIGHT_SOURCES = {
    "equal": gettext_lazy("Every expert counts alike."),
    "typed": gettext_lazy("The analyst typed in a weight for each expert."),
    "profile": gettext_lazy(
        "Each expert is weighted by points for their role, years, education and familiarity."
    ),
    "closeness": gettext_lazy("Each expert is weighted by how close their marks lay to the panel's."),
    "calibration": gettext_lazy(
        "Each expert is weighted by Cooke's model, from questions with known answers."
    ),
    "calibration-uncut": gettext_lazy(
        "Each expert is weighted by Cooke's model, from questions with known answers and with no cut-off."
    ),
}


def panel_parts(reading: Reading, said: Callable[[str], str]) -> Iterator[Part]:
    """`said` takes out of the analyst's words any names that the reader does not get."""
    run, outcome = reading.run, analysis_of(reading.run.kind).open(reading.run)
    snapshot, source = outcome.snapshot, outcome.options.expert_weights
    if not (run.round and snapshot.experts):
        yield Text(_("No expert answered in Concord: the analyst entered the figures."))
        return
    count = len(snapshot.experts)
    sentences = [
        ngettext("The answers of %d expert count.", "The answers of %d experts count.", count) % count,
        *_counted(
            len(snapshot.uncounted),
            _("%d more answered and was left out."),
            _("%d more answered and were left out."),
        ),
        *_counted(
            snapshot.unsubmitted,
            _("%d was asked and had not submitted."),
            _("%d were asked and had not submitted."),
        ),
        str(WEIGHT_SOURCES[source]),
    ]
    yield Text(" ".join(sentences))
    if not reading.named:
        yield Text(_("The experts go by their number on the panel, not by name."), audience=ANALYSTS)
    names = expert_names(run.study) if reading.named else {}
    seated = {str(expert.number): expert for expert in run.study.experts.all()}
    asks, profiles = questions_of(run.round), _profiles(run.study)
    asked = [n for n in seated if asks.size(int(n)) and (run.round.is_open or int(n) <= run.round.last_asked)]
    voices = by(snapshot.experts, snapshot.voices)

    def part_taken(number: str) -> str:
        expert = seated.get(number)
        if number in voices:
            return _("Answered on paper or in a file") if number in snapshot.on_paper else _("Answered")
        if number not in snapshot.uncounted:
            return _("Declined") if expert and expert.declined_at else _("Had not submitted")
        if source != "equal" and not (expert and expert.is_excluded):
            return _("Left out, for want of a weight under “%s”") % SOURCES[source]
        reason = said(expert.excluded_because) if expert else ""
        return _("Excluded: %s") % reason if reason else _("Excluded, with no reason on record")

    table = (
        Table(_("The panel"), sorted({*voices, *snapshot.uncounted, *asked}, key=int), audience=ANALYSTS)
        .column(_("Expert"), lambda number: names.get(number) or _("Expert %s") % number)
        .column(_("Part taken"), part_taken, style="words")
        .column(_("Weight"), voices.get, shown=decimals(2))
    )
    if profiles:
        yield table.column(_("Qualifications, as they gave them"), profiles.get, style="words")
    else:
        yield table
        yield Text(_("The experts were not asked for their qualifications in Concord."))


def _counted(count: int, one: str, many: str) -> list[str]:
    return [(one if count == 1 else many) % count] if count else []


def _profiles(study: Study) -> Mapping[str, str]:
    found: dict[str, str] = {}
    for round_ in study.rounds.filter(kind="competence").opened():
        options = [(key, dict(own)) for key, _text, own in Competence.of(round_).entries]
        given: dict[str, dict[str, str]] = {}
        for number, key, value in submitted_in(round_).values_list(
            "response__expert__number", "question", "value"
        ):
            given.setdefault(str(number), {})[key] = str(value)
        for expert, own in given.items():
            found[expert] = "; ".join(names[own[key]] for key, names in options if own.get(key) in names)
    return found


def question_parts(run: Run, said: Callable[[str], str]) -> Iterator[Part]:
    if not run.round:
        yield Text(_("No question was put to a panel for this analysis."))
        return
    put = questions_of(run.round).as_put()
    yield Text(_("The experts were asked in these words, or in a translation of them:"))
    yield from (Text(f"“{words}”", "") for words in put.prompt)
    yield Text(_("They could say “I can't judge this” of anything, and comment on it."))
    yield _pairs(_("The answers on offer"), _("Answer"), _("Meaning"), put.scale)
    yield _pairs(
        _("What was asked about, as it was defined to them"),
        _("Item"),
        _("Definition"),
        [(said(name), said(text)) for name, text in put.items],
    )
    if files := [file.name for file in briefing_of(run.study)]:
        yield Text(
            _("The study's briefing, which is in the bundle, now holds: %s.") % said(listing(files)),
            audience=ANALYSTS,
        )


def _pairs(
    title: str, first: str, second: str, rows: Sequence[tuple[Words, Words]]
) -> Table[tuple[Words, Words]]:
    return (
        Table(title, rows)
        .column(first, lambda row: row[0])
        .column(second, lambda row: row[1] or None, style="words", blank=_("None was given."))
    )


def rounds_table(run: Run) -> Table[Round]:
    def day(at: datetime | None) -> str | None:
        return date_format(at, "j M Y").replace(" ", "\N{NO-BREAK SPACE}") if at else None

    rounds = run.study.rounds.filter(opened_at__lte=run.created_at).defer("definition").order_by("opened_at")
    counts = dict(
        rounds.values_list("pk").annotate(n=Count("responses", Q(responses__submitted_at__isnull=False)))
    )
    return (
        Table(_("The study's rounds"), list(rounds))
        .column(_("Round"), lambda own: Cell(str(own), tag=_("analysed here") * (own.pk == run.round_id)))
        .column(_("Opened"), lambda own: day(own.opened_at))
        .column(_("Closed"), lambda own: day(own.closed_at), blank=_("Still open"))
        .column(_("Submitted by now"), lambda own: counts[own.pk])
    )
