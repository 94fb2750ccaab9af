import io
import zipfile
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from elicitation.models import Answer, Response, Study
from elicitation.rules.labels import fold, tidy
from elicitation.setup.factors.editing import add_factors
from elicitation.setup.panel.experts import NewExpert, add_experts
from elicitation.setup.study.lifecycle import create_study
from elicitation.setup.subjects.editing import NewSubject, add_subjects
from elicitation.studies.tree import NewFactor, outline
from elicitation.tables.cells import BLANKS
from elicitation.tables.problems import TableError
from elicitation.tables.reading import read_table
from elicitation.tables.writing import as_csv, as_xlsx
from tests.actions import answer, link, preview, run_of, stored, text, upload, url
from tests.papers import EXAMPLES
from tests.studies import BUILDERS, TREE, fuzzy

FORM = (
    "Timestamp,Email Address,How much? [Information coding],How much? [Education and training],"
    "How much? [Controls],How much? [Control panel layout],Anything else?\n"
    '3/1/2026 9:00,ana@example.org,9,8,"7,5",,Thanks\n3/1/2026 9:30,new@example.org,1,2,3,4,\n'
)
NAMES = (
    st.one_of(
        st.sampled_from(
            ["=1+1", "'=x", "<b>x</b>", "$5 to $9", "Băbuţ", "@home", "-3", "007", 'a,"b";c', "1/3"]
        ),
        st.text(st.characters(codec="utf-8", categories=["L", "N", "P", "S", "Zs"]), min_size=1, max_size=12),
    )
    .map(tidy)
    .filter(lambda name: fold(name) not in BLANKS and "›" not in name)
)


def answers_in(round_):
    rows = Answer.objects.filter(response__round=round_).values_list(
        "response__expert", "question", "value", "comment"
    )
    # How a number was typed is not kept.
    return {
        (expert, key): (value["quantiles"] if isinstance(value, dict) else value, said)
        for expert, key, value, said in rows
    }


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
@pytest.mark.parametrize("build", BUILDERS)
def test_every_rounds_exported_answers_import_again_unchanged(desk, analyst, manager, build, extension):
    study = build(analyst, manager).study
    for round_ in study.rounds.all():
        Answer.objects.filter(pk=Answer.objects.filter(response__round=round_).last().pk).update(
            value=None, skipped=True, comment="=Two\nlines"
        )
        path, before = url("rounds:upload", study.pk, round_.number), answers_in(round_)
        exported = desk.get(path, {"export": extension}).content
        assert "New or changed: 0." in upload(desk, path, exported)
        round_.responses.all().delete()
        upload(desk, path, exported)
        assert answers_in(round_) == before
        assert "holds no answers" in text(
            preview(desk, path, desk.get(path, {"blank": extension, "expert": 1}).content)
        )


@settings(max_examples=15, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(NAMES, min_size=3, max_size=5, unique_by=fold), st.sampled_from(["csv", "xlsx"]))
def test_any_names_survive_export_and_import(desk, analyst, names, extension):
    first, second = (create_study(analyst, "Study", "fuzzy") for _ in range(2))
    add_experts(first, [NewExpert(name) for name in names])
    add_subjects(first, [NewSubject(name, names[0] if n % 2 else "") for n, name in enumerate(names)])
    add_factors(
        first,
        [
            NewFactor(names[0], "A\nB", [NewFactor(name, weight=0.25) for name in names[1:]]),
            NewFactor(names[1], sensitive=True),
        ],
    )

    def held(study):
        factors = [
            [node.name, node.description, node.depth, node.weight, node.sensitive] for node in outline(study)
        ]
        return (
            factors,
            list(study.experts.values_list("name")),
            list(study.subjects.values_list("name", "team")),
        )

    for route in ("panel:upload", "subjects:upload", "factors:upload") * 2:
        upload(desk, url(route, second.pk), desk.get(url(route, first.pk), {"export": extension}).content)
    assert held(second) == held(first)


def test_formulas_stay_text_and_numbers_stay_numbers():
    assert as_csv([["=1+1", "Băbuţ", -2.5]]) == "\ufeff'=1+1,Băbuţ,-2.5\r\n".encode()
    sheet = (
        zipfile.ZipFile(io.BytesIO(as_xlsx({"a": [["=1+1", 2.5]]}))).read("xl/worksheets/sheet1.xml").decode()
    )
    assert "<f>" not in sheet
    assert "<v>2.5</v>" in sheet


def test_a_german_excels_expert_list_gives_one_clean_expert(desk, study):
    upload(
        desk,
        url("panel:upload", study.pk),
        "\ufeffPanel 2026;\r\n NAME ;E-Mail\r\nMüller ;m@example.org\r\n;\r\n",
    )
    assert list(study.experts.values_list("name", "email")) == [("Müller", "m@example.org")]
    page = upload(desk, url("panel:upload", study.pk), "Name,Email\nAl,al@example.org\nBo,bo@\n")
    assert "Row 3 (Bo), column “Email”" in page
    assert study.experts.count() == 1


def test_a_form_tools_export_is_read_on_the_page_and_by_the_command(
    client, desk, analyze, study, round_, experts, keys
):
    answer(round_, experts[0], [1, 8, 1, 5])
    path = url("rounds:upload", study.pk, 1)
    page = text(preview(desk, path, FORM))
    for words in (
        "Experts: 2. Questions: 4.",
        "Column left out (added by the survey tool): Timestamp.",
        "Anything else?.",
        "New on the panel: new@",
        "replaces: 2",
    ):
        assert words in page
    assert study.experts.count() == 7
    upload(desk, path, FORM)
    assert [stored(experts[0])[key] for key in keys] == [9, 8, 7.5, 5]
    assert "7.5" in text(client.get(link(experts[0], 1, "review")))
    assert analyze("marks", FORM, "--json").json["marks"]["Controls"] == {
        "ana@example.org": 7.5,
        "new@example.org": 3,
    }
    assert analyze("marks", desk.get(path, {"export": "xlsx"}).content, "--json").json["experts"] == [
        "Ana Ilić",
        "new@example.org",
    ]
    votes = "Timestamp,Name,Load [Low],Load [High]\n1 Jan,Al,certain,impossible\n"
    assert analyze("probabilities", votes, "--json").json["probabilities"]["Load"]["High"] == pytest.approx(
        0.0375
    )


def test_a_spreadsheet_of_marks_becomes_a_study_with_the_papers_result(desk, analyst):
    reply = desk.post(
        url("studies:from_marks"), {"title": "Old", "pasted": (EXAMPLES / "dispatchers.csv").read_text()}
    )
    assert "Experts: 7. Questions: 4." in text(desk.get(reply.url))
    assert not Response.objects.exists()
    assert "Run analysis" in text(desk.post(reply.url, follow=True))
    assert run_of(Study.objects.get().rounds.get(), analyst).result["concordance"]["w"] == pytest.approx(
        0.569, abs=5e-4
    )


def test_which_way_round_and_which_sheet_are_asked(desk, analyst):
    path = url("rounds:upload", create_study(analyst, "New", "linear").pk, 1)
    book = as_xlsx({"Notes": [["x"]], "Data": [["", "A", "B", "C"], ["X", 1, 2, 3], ["Y", 4, 5, 6]]})
    assert "Which of the workbook's sheets" in text(preview(desk, path, book))
    assert "whether the rows (2) or the columns (3)" in text(preview(desk, path, book, sheet="2 Data"))
    assert "Experts: 2. Questions: 3." in text(
        preview(desk, path, book, **{"sheet": "2 Data", "experts-in": "rows"})
    )


def test_every_problem_is_listed_and_nothing_is_saved(desk, study, round_):
    page = upload(
        desk,
        url("rounds:upload", study.pk, 1),
        "Factor,Al,Bo\nControls,11,5\nNoise,3,\nInformation coding,2,x\n",
    )
    for words in (
        "Row 2 (Controls), column “Al”: 11 is off",
        "Row 3 (Noise)",
        "Row 4 (Information coding)",
    ):
        assert words in page
    assert (study.experts.count(), Response.objects.count()) == (7, 0)


def test_a_matrix_is_asked_whose_it_is_and_a_date_in_it_is_recovered(desk, analyst):
    study = create_study(analyst, "Crew", "fuzzy")
    add_factors(study, [NewFactor(name) for name in "ABC"])
    (expert,) = add_experts(study, [NewExpert("Al")])
    path = url("rounds:upload", study.pk, 1)
    book = as_xlsx(
        {"m": [["", "B", "A", "C"], ["B", 1, 3, 5], ["A", date(2026, 1, 3), 1, 2], ["C", 0.2, 0.5, 1]]}
    )
    assert "Whose answers are these?" in text(preview(desk, path, book))
    assert "a fraction that became a date" in text(preview(desk, path, book, expert=1))
    upload(desk, path, book, expert=1)
    assert sorted(stored(expert).values()) == [-3, 2, 5]
    assert "Read only the cells above" in text(preview(desk, path, ",A,B\nA,1,3\nB,2,1\n", expert=1))


def test_the_papers_file_gives_factors_weights_counts_and_its_score(desk, analyst):
    study, content = create_study(analyst, "Miner", "fuzzy"), (EXAMPLES / "coal-miner-a.csv").read_bytes()
    upload(desk, url("factors:upload", study.pk), content)
    path = url("rounds:upload_counts", study.pk, 2)
    assert "changed counts: 1." in upload(desk, path, content)
    assert "changed counts: 0." in upload(desk, path, desk.get(path, {"export": "xlsx"}).content)
    study.refresh_from_db()
    assert run_of(study.rounds.get(kind="grades"), analyst).result["subjects"][0]["score"] == pytest.approx(
        87.84, abs=0.005
    )


def test_grade_votes_bring_their_subjects_and_assignments(desk, analyst):
    study = create_study(analyst, "Crew", "fuzzy")
    add_factors(study, [TREE[1], NewFactor("Skill")])
    path = url("rounds:upload", study.pk, 2)
    upload(desk, path, "Expert,Subject,Rest,Skill\nAl,W-1,good,Bad\n,W-2,n/a,Medium\n")
    upload(desk, path, "Expert,Subject,Rest,Skill\nBo,W-2,Good,Good\n")
    assert study.rounds.get(number=2).definition["roster"]["assigned"] == {"1": [1, 2], "2": [2]}
    assert sorted(map(str, stored(study.experts.first()).values())) == ["1", "2", "4", "skip"]


def test_oversized_files_are_refused_before_they_are_loaded(desk, study):
    assert desk.post(url("panel:upload", study.pk), CONTENT_LENGTH="26000000").status_code == 413
    book = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(as_xlsx({"a": [[1], [2]]}))) as small,
        zipfile.ZipFile(book, "w") as sparse,
    ):
        for name in small.namelist():
            sparse.writestr(name, small.read(name).replace(b'r="A2"', b'r="XFD1048576"'))
    with pytest.raises(TableError, match="more than 5,000,000 cells"):
        read_table(book.getvalue())


def test_a_table_of_marks_makes_a_study_only_when_it_is_saved(desk):
    reply = desk.post(url("studies:from_marks"), {"title": "Old & new", "pasted": "nonsense"}, follow=True)
    again = desk.get(reply.context["again"]).context["form"]
    assert again.initial == {"title": "Old & new", "pasted": "nonsense"}
    pasted = (EXAMPLES / "dispatchers.csv").read_text()
    address = desk.post(url("studies:from_marks"), {"title": "Old & new", "pasted": pasted}).url
    assert "Experts: 7" in text(desk.get(address))
    assert not Study.objects.exists()
    for _twice in range(2):
        desk.post(address)
    assert (Study.objects.get().title, Study.objects.get().experts.count()) == ("Old & new", 7)


def test_a_mistyped_question_is_reported_once(desk, study, round_):
    page = text(
        preview(desk, url("rounds:upload", study.pk, 1), "Factor,Al,Bo,Cy\nControls,1,2,3\nCotnrols,3,4,5")
    )
    assert page.count("no such question") == 1
    assert "Row 3 (Cotnrols)" in page
    assert "Did you mean “Controls”?" in page


def test_a_repeated_address_in_a_list_of_experts_is_mentioned(desk, study):
    content = b"Name,Email\nIvan,ivan@example.org\nAgain,IVAN@example.org\n"
    assert "listed already: 1." in text(preview(desk, url("panel:upload", study.pk), content))


def test_a_file_chosen_after_going_back_replaces_the_pasted_cells(desk, study):
    again = desk.post(url("panel:upload", study.pk), {"pasted": "Name\nAldous"}, follow=True).context["again"]
    data = {"pasted": "Name\r\nAldous", "file": SimpleUploadedFile("a.csv", b"Name\nBoris")}
    page = text(desk.post(again, data, follow=True))
    assert ("Boris" in page, "Aldous" in page) == (True, False)


def test_a_factor_mistyped_for_every_subject_is_reported_once(desk, analyst, manager):
    path = url("rounds:upload", fuzzy(analyst, manager).study.pk, 2)
    table = desk.get(path, {"export": "csv"}).content
    assert table.count(b"Rest") == 9
    assert text(preview(desk, path, table.replace(b"Rest", b"Restt"))).count("Did you mean “Rest”?") == 1
