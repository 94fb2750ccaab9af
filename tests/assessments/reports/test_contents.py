import io
import re
import zipfile

import docx
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from assessments.exchange.bundles.layout import unpack
from assessments.presenting.charts import Bars
from assessments.presenting.word_tables import TEXT_WIDTH_MM, Strip, pieces
from elicitation.models import Answer
from elicitation.questionnaires.base import questions_of
from elicitation.setup.factors.editing import add_factors
from elicitation.setup.subjects.editing import NewSubject, add_subjects, assign
from elicitation.studies.members import set_member
from elicitation.studies.tree import NewFactor
from tests.actions import answer, link, run_of, text, url
from tests.documents import fetch, words_in
from tests.studies import BUILDERS, SECRET_COMMENT, SECRET_NAME, hold, mission, published, started

CHAPTERS = "Purpose|Summary|The panel|What was asked|Results|The experts' comments|Checks|Method|References"


@pytest.mark.parametrize("build", BUILDERS)
def test_every_report_has_its_evidence_and_a_managers_has_no_experts_words(
    desk, client, as_, analyst, manager, build
):
    built = build(analyst, manager)
    for run in built.study.runs.all():
        report = words_in(document := fetch(desk, run, file="report"))
        assert all(re.search(rf"{at}  {title}", report) for at, title in enumerate(CHAPTERS.split("|"), 1))
        assert (SECRET_COMMENT in report, SECRET_NAME in report) == (True, False), run.kind
        assert SECRET_NAME in words_in(fetch(desk, run, file="report", names="yes"))
        assert re.findall(r"Table (\d+)\. ", report) == [
            str(n + 1) for n in range(len(re.findall(r"Table \d+\. ", report)))
        ]
        xml = zipfile.ZipFile(io.BytesIO(document)).read("word/document.xml").decode()
        assert xml.count("<w:tbl>") == xml.count("<w:tblHeader")
        assert set(re.findall(r"PAGEREF (\w+)", xml)) == set(re.findall(r'w:name="(_Toc\d+)"', xml)) != set()
        if run.publications.exists():
            theirs = words_in(fetch(as_(manager), run, file="report", names="yes"))
            assert not any(words in theirs for words in (SECRET_NAME, SECRET_COMMENT, "Expert 1", "SHA-256"))
        if run.round.is_open:
            asks, expert = questions_of(run.round), built.study.experts.first()
            page = text(client.get(link(expert, run.round.number, asks.pages(1)[0].key), follow=True))
            # A SPAR-H factor's name and meaning are two elements of the page.
            assert all(str(words).replace(":", "") in page.replace(":", "") for words in asks.as_put().prompt)


def test_the_cover_panel_comments_and_checksum(desk, as_, study, round_, experts, keys, analyst, person):
    for n, expert in enumerate(experts[:5]):
        answer(
            round_,
            expert,
            [9, 7, 5, 3],
            {keys[0]: ["I disagree", f"{experts[0].name} is wrong", "Rude", "", ""][n]},
        )
    desk.post(url("panel:exclude", study.pk, 5), {"excluded": "yes", "because": "Sells the equipment"})
    run = run_of(round_, analyst)
    logo = Bars(["a"], [1], ["1"], "").image(100, "png")
    details = {
        "organisation": "Acme",
        "document": "HRA-7",
        "revision": "B",
        "scope": "Nights",
        "assumptions": "Calm\nAwake",
    }
    assert "not a PNG" in text(
        desk.post(url("report:edit", study.pk), details | {"logo": SimpleUploadedFile("l.png", logo[:12])})
    )
    desk.post(url("report:edit", study.pk), details | {"logo": SimpleUploadedFile("l.png", logo)})
    kept = Answer.objects.exclude(comment__in=["", "Rude"]).values_list("pk", flat=True)
    desk.post(url("runs:comments", study.pk, 1), {"shown": list(kept)})
    set_member(study, colleague := person("Colin"), "analyst")
    as_(colleague).post(url("runs:review", study.pk, 1), {"role": "reviewed", "note": "Sums checked"})

    both = zipfile.ZipFile(io.BytesIO(fetch(desk, run, file="evidence")))
    report = words_in(both.read("report.docx"))
    for words in (
        *("Acme", "HRA-7", "Nights", "Awake", "Reviewed by Colin", "Approved by", "Sums checked"),
        *("Expert 5 Excluded: Sells the equipment", "Expert 7 Had not submitted", "marked 9 I disagree"),
        *("[name] is wrong", "left 3 comments. 1 is withheld", unpack(both.read("bundle.zip")).sha256),
    ):
        assert words in report
    assert "Rude" not in report
    assert logo in [part.blob for part in docx.Document(both.open("report.docx")).part.package.image_parts]

    desk.post(url("report:edit", study.pk), details | {"scope": "Days"})
    report = words_in(fetch(desk, run, file="report"))
    assert "text has changed since" in report
    assert unpack(desk.get(url("bundle:export", study.pk)).content).sha256 in report


def test_the_missions_cumulative_column_says_so(desk, analyst, manager):
    assert "Chance of failure so far" in words_in(
        fetch(desk, mission(analyst, manager).study.runs.get(), file="report")
    )


def test_a_wide_table_goes_on_below_and_keeps_each_number_whole():
    strips = [Strip("Phase", ["One"]), *(Strip(f"S{n}", ["1.23 × 10⁻⁷"], True) for n in range(12))]
    found = list(pieces(strips))
    assert [own for piece in found for own in piece[1:]] == strips[1:]
    assert all(piece[0] is strips[0] and sum(own.least for own in piece) <= TEXT_WIDTH_MM for piece in found)
    assert " " not in strips[1].texts[1]


def test_chinese_labels_are_drawn_as_themselves():
    """Boxes would all look alike."""
    assert len({Bars([label], [1], ["1"], "").image(300, "png") for label in ("疲劳", "培训")}) == 2


def test_factors_that_share_a_name_go_by_their_group(desk, analyst, manager):
    study = started("fuzzy", analyst, manager, 3)
    add_factors(
        study,
        [
            NewFactor(group, children=[NewFactor("Training"), NewFactor(f"{group}'s own")])
            for group in ("Crew", "Site")
        ],
    )
    assign(study, study.experts.all(), add_subjects(study, [NewSubject("A"), NewSubject("B")]))
    weights = published(hold(study, "pairs", analyst, lambda *_: 5), analyst)
    grades = published(hold(study, "grades", analyst, lambda _e, place, _q: 4 * (place % 4 == 0)), analyst)
    for run, chart in ((weights, "weights"), (grades, "losses")):
        assert "Crew › Training" in run.finding.sentence
        assert "Crew › Training" in desk.get(url("runs:chart", study.pk, run.number, chart)).text


@pytest.mark.parametrize("build", BUILDERS[:5])
def test_one_expert_is_never_said_to_agree_or_disagree(desk, analyst, manager, build):
    for run in build(analyst, manager, 1).study.runs.all():
        page = text(desk.get(run.get_absolute_url())).partition("How this was calculated")[0].lower()
        for words in ("undefined", "satisfactory", "the experts agree", "1 experts", "panel cannot"):
            assert words not in " ".join([page, run.finding.gist, run.finding.doubt]), run.kind


def test_a_definition_names_nobody_whom_the_reader_may_not_see(desk, as_, study, experts, analyst, manager):
    study.factors.update(description=f"Proposed by {experts[0].name}")
    study.attachments.create(name=f"Interview with {experts[0].name}.pdf", content=b"%PDF-")
    run = published(hold(study, "marks", analyst, lambda _expert, place, _: 9 - place), analyst)
    for report in (words_in(fetch(client, run, file="report")) for client in (desk, as_(manager))):
        assert ("Proposed by [name]" in report, experts[0].name in report) == (True, False)
