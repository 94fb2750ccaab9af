"""What a run's report holds, chapter by chapter, for one reader."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assessments.presenting.description import ANALYSTS, Comments, Media, Part, Section, Text, Words
from assessments.presenting.sources import REFERENCES
from assessments.presenting.tables import Table, as_table
from assessments.presenting.word import Bullet, Chapter, Report, Verdict
from assessments.reports.comments import Censor
from assessments.reports.details import details_of, logo_of
from assessments.reports.evidence import panel_parts, question_parts, rounds_table
from assessments.reports.reviews import signatures
from assessments.runs.access import Reading
from assessments.runs.analysis import analysis_of

MOST_IN_SUMMARY = 5


def report_of(plain: Reading, checksum: str) -> Report:
    """`checksum` is that of the study's bundle, and blank in a manager's copy."""
    censor, run, viewer = Censor(plain.run), plain.run, plain.viewer
    reading, study, analysis = replace(plain, censor=censor), run.study, analysis_of(run.kind)
    details, finding, logo = details_of(study), reading.description.finding, logo_of(study)
    said = viewer.redactor(study) if reading.named or not viewer.in_full else censor.unnamed
    sections = [own for own in reading.description.sections if _has_content(own)]
    comments = [own for own in sections if all(isinstance(p, Comments) for p in own.parts_in(Media.REPORT))]
    rest = [own for own in sections if not any(own is other for other in comments)]
    results = [own for own in rest if not (own.is_check or own.is_working)]

    def chapter(title: str, *parts: Part, under: Sequence[Section] = (), is_apart: bool = False) -> Chapter:
        return Chapter(
            title, viewer.sections([Section("", parts)])[0].parts_in(Media.REPORT), under, is_apart
        )

    sources = [
        *analysis.sources,
        *["cooke-1991"] * run.options.get("expert_weights", "").startswith("calibration"),
    ]
    chapters = [
        chapter(
            _("Purpose, scope and assumptions"),
            under=[
                _written(_("Purpose"), said(study.purpose)),
                _written(_("Scope"), said(details.scope)),
                _written(_("Assumptions"), said(details.assumptions), Bullet),
            ],
        ),
        chapter(_("Summary"), *_summary(reading, results, said), is_apart=True),
        chapter(
            _("The panel"),
            under=viewer.sections(
                [
                    _written(_("How it was chosen"), said(details.selection)),
                    Section(_("Who answered"), list(panel_parts(reading, said))),
                ]
            ),
        ),
        chapter(_("What was asked, and when"), *question_parts(run, said), rounds_table(run)),
        chapter(_("Results"), *[Text(finding.sentence)] * (not results), under=results),
        chapter(_("The experts' comments"), *_comments(reading, censor, comments)),
        chapter(_("Checks"), *_checks(reading, said), under=[own for own in rest if own.is_check]),
        chapter(_("Method and record"), under=_method(reading, checksum)),
        chapter(_("References"), *(Text(REFERENCES[source]) for source in dict.fromkeys(sources))),
    ]
    if working := [own for own in rest if own.is_working and not own.is_check]:
        chapters.append(chapter(_("Appendix: the working"), under=working))
    revision = details.revision or str(run.number)
    return Report(
        organisation=details.organisation,
        logo=bytes(logo.content) if logo else b"",
        title=study.title,
        subtitle=f"{study.method.name} · {finding.label or analysis.title}",
        control=[
            (_("Document number"), details.document or "–"),
            (_("Revision"), revision),
            (
                _("Analysis"),
                _("%(number)d, of %(date)s") % {"number": run.number, "date": f"{run.created_at:%d %B %Y}"},
            ),
            (_("Copy"), _copy(reading)),
        ],
        signatures=list(signatures(run)),
        footer=" · ".join([details.document or study.title[:70], _("revision %s") % revision]),
        created_at=run.created_at,
        chapters=chapters,
    )


def record_of(reading: Reading) -> list[tuple[Words, object]]:
    run, publication = reading.run, reading.publication
    moment = "%d %b %Y, %H:%M UTC"
    published = publication and f"{publication.published_at:{moment}}, {publication.published_by.name}"
    return [
        (_("Study"), run.study.title),
        (_("Analysis"), f"{run.number}: {run.analysis.title}"),
        *([(_("Round"), str(run.round))] if run.round else []),
        (_("Answers as of"), f"{run.created_at:{moment}}"),
        (_("Run by"), run.created_by.name),
        (_("Published"), published or _("No")),
        (_("Experts who count"), reading.description.finding.panel),
        *((label, value if isinstance(value, int) else str(value)) for label, value in reading.settings),
    ]


def _copy(reading: Reading) -> str:
    if not reading.viewer.in_full:
        limited = _(" It covers only %s.") % reading.teams if reading.teams else ""
        return _("A manager's copy, without single experts' answers or comments.") + limited
    return (
        _("In full, with the experts' names") if reading.named else _("In full, with the experts by number")
    )


def _has_content(section: Section) -> bool:
    return any(as_table(part) or isinstance(part, Comments) for part in section.parts_in(Media.REPORT))


def _written(title: str, text: str, line: type[Text] = Text) -> Section:
    parts = [line(own.strip()) for own in text.splitlines() if own.strip()]
    return Section(title, parts or [Text(_("The analyst has not stated this."))])


def _summary(reading: Reading, results: Sequence[Section], said: Callable[[str], str]) -> Iterator[Part]:
    finding = reading.description.finding
    yield Verdict(finding.sentence)
    if finding.firmness:
        yield Text(finding.firmness)
    tables = (table for own in results for table in map(as_table, own.parts_in(Media.REPORT)) if table)
    if main := next(tables, None):
        is_cut = len(main.items) > MOST_IN_SUMMARY + 1
        title = _("%s: the first rows") % main.title if is_cut else main.title
        yield replace(main, title=title, items=main.items[: MOST_IN_SUMMARY + (not is_cut)])
    yield Text(_("Read it with these in mind:"))
    yield from map(Bullet, filter(None, [reading.run.corrected, *finding.warnings]))
    yield Bullet(_("The result is a judgment, not a measurement. Experts who agree can be wrong together."))
    if not reading.publication:
        yield Bullet(_("This analysis is not the published one."))
    elif reading.note:
        yield Text(_("The analyst's note on publishing: %s") % said(reading.note))


def _comments(reading: Reading, censor: Censor, sections: Sequence[Section]) -> Iterator[Part]:
    if not reading.viewer.may_see(ANALYSTS):
        yield Text(_("Only analysts see the experts' comments and reasons."))
        return
    if reading.run.round and reading.run.round.follows_id:
        yield Text(_("This is about the last round. The earlier rounds' comments are in their own reports."))
    shown, withheld = censor.shown, censor.withheld
    if not shown + withheld:
        yield Text(_("Nobody left a comment."))
        return
    counted = ngettext("The experts left %d comment.", "The experts left %d comments.", shown + withheld)
    held = ngettext(
        "%d is withheld, by the analyst or because its author has since changed it.",
        "%d are withheld, by the analyst or because their authors have since changed them.",
        withheld,
    )
    where = _("They stand with each item under Results.") if shown and not sections else ""
    kept = held % withheld if withheld else _("None is withheld.")
    yield Text(f"{counted % (shown + withheld)} {kept} {where}".strip())
    yield from (part for own in sections for part in own.parts_in(Media.REPORT))


def _checks(reading: Reading, said: Callable[[str], str]) -> Iterator[Part]:
    yield Text(analysis_of(reading.run.kind).checks)
    if firmness := reading.description.finding.firmness:
        yield Text(firmness)
    yield (
        Table(_("Reviews of this analysis"), list(reading.run.reviews.exclude(note="")), audience=ANALYSTS)
        .column(_("By"), lambda own: f"{own.by.name}, {own.at:%d %b %Y}")
        .column(_("What they checked and found"), lambda own: said(own.note), style="words")
    )


def _method(reading: Reading, checksum: str) -> list[Section]:
    analysis = analysis_of(reading.run.kind)
    rows = [*record_of(reading), *[(_("Checksum of the bundle (SHA-256)"), checksum)] * bool(checksum)]
    table = (
        Table(_("Options and record"), rows)
        .column(_("Item"), lambda row: row[0])
        .column(_("Value"), lambda row: str(row[1]), style="words")
    )
    about_bundle = (
        _(
            "The checksum is that of the study's bundle when this report was made. A bundle has the study's "
            "history too, so a later one has another. “concord verify” prints a bundle's checksum, and "
            "computes each analysis in it again."
        )
        if checksum
        else _(
            "The analysts' copy has the checksum of the bundle from which every figure can be computed again."
        )
    )
    return [
        Section(_("Method"), [Text(analysis.method)]),
        Section(_("Limits"), [Text(analysis.limits)]),
        Section(table.title, [table, Text(about_bundle)]),
    ]
