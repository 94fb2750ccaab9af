"""What every result tells of its panel: who counted, and what they said."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import msgspec
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assessments.presenting.description import (
    ANALYSTS,
    NOT_IN_REPORT,
    PAGE,
    Comment,
    Comments,
    Description,
    Section,
    Words,
)
from assessments.presenting.figures import plain
from assessments.presenting.findings import who
from assessments.presenting.tables import EXPERTS_PER_PAGE, Table, Value
from assessments.runs.analysis import AnyOutcome, analysis_of
from assessments.runs.structures import Answers, Snapshot
from assessments.runs.weights import SOURCES
from elicitation.structures import by

# Below this, agreement is hard to tell from chance.
SMALL_PANEL = 5
NOTABLY_MISSING = 0.25


def described(outcome: AnyOutcome) -> Description:
    """The method's own description, with what is said of any panel."""
    own, snapshot, panel = analysis_of(outcome.run.kind).describe(outcome), outcome.snapshot, outcome.panel
    caution = small_panel_warning(snapshot)
    warnings = [*own.finding.warnings, *filter(None, [caution]), *_warnings(outcome)]
    finding = msgspec.structs.replace(
        own.finding, panel=len(panel), warnings=warnings, caution=caution, voters=snapshot.behind_each_figure
    )
    voices = by(snapshot.experts, snapshot.voices)
    table = (
        Table(_("The panel"), list(panel), per_page=EXPERTS_PER_PAGE)
        .column(_("Expert"), lambda expert: panel[expert])
        .column(_("Weight"), lambda expert: voices[expert])
        .column(_("From paper or a file"), lambda expert: expert in snapshot.on_paper)
    )
    section = Section(table.title, [table], is_working=True, audience=ANALYSTS, media=NOT_IN_REPORT)
    return replace(own, finding=finding, sections=[*own.sections, *[section] * bool(panel)])


def small_panel_warning(snapshot: Snapshot) -> str:
    if not 0 < (count := snapshot.judges) < SMALL_PANEL:
        return ""
    return (
        ngettext(
            "This rests on %d expert, and another might well answer differently.",
            "This rests on only %d experts, so another panel might well find otherwise.",
            count,
        )
        % count
    )


def comments_section(comments: Sequence[Comment]) -> Section:
    return Section(_("Experts' comments"), [Comments(comments)], audience=ANALYSTS)


def comments_on(
    snapshot: Answers[Any],
    panel: Mapping[str, str],
    questions: Mapping[str, str],
    about: Callable[[str, str], str] | None = None,
) -> Section:
    """`questions` has each one's label by its key. `about` makes a fuller one from key and expert."""
    commenting = {expert: said for expert in panel if (said := snapshot.comments.get(expert))}
    return comments_section(
        [
            Comment(said[key], panel[expert], about(key, expert) if about else label)
            for key, label in questions.items()
            for expert, said in commenting.items()
            if key in said
        ]
    )


def ballots(
    corner: Words, questions: Mapping[str, str], panel: Mapping[str, str], answer: Callable[[str, str], Value]
) -> Table[str]:
    """What each expert answered to each question. `answer` takes the expert and the question's key."""
    return (
        Table(_("Each expert's answers"), list(questions), "dense", media=PAGE)
        .column(corner, lambda key: questions[key])
        .by_expert(panel, lambda key, expert: answer(expert, key), shown=plain)
    )


def _warnings(outcome: AnyOutcome) -> Iterator[str]:
    snapshot: Snapshot = outcome.snapshot
    experts = outcome.experts
    if not snapshot.experts:
        return
    submitted = {*snapshot.experts, *snapshot.uncounted}
    asked = len(submitted) + snapshot.unsubmitted
    if snapshot.unsubmitted >= NOTABLY_MISSING * asked:
        yield _("Only %(count)d of the %(asked)d experts asked had submitted.") % {
            "count": len(submitted),
            "asked": asked,
        }
    for before in snapshot.earlier[-1:]:
        if gone := [expert for expert in before.experts if expert not in submitted]:
            yield _(
                "%s answered the round before but not this one. Losing experts can pass for growing "
                "agreement."
            ) % who(gone, experts)
    if uncounted := snapshot.uncounted:
        source = outcome.options.expert_weights
        warning = (
            _("The analyst excluded %(who)s, whose answers do not count.")
            if source == "equal"
            else _(
                "These do not count, because they are excluded or have no weight under “%(source)s”: %(who)s."
            )
        )
        yield warning % {"who": who(uncounted, experts), "source": SOURCES[source]}
