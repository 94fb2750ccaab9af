from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from assessments.models import Assessment
from assessments.runs.publishing import publish, withdraw
from elicitation.setup.subjects.editing import NewSubject, add_subjects
from tests.actions import answer, preview, run_of, text, upload, url

HEADER = "Subject;Team;Date;Information coding (%);Education and training;Controls;Control panel layout\n"


@pytest.fixture
def model(desk, study, round_, experts, keys, analyst):
    """Weights of .4, .3, .2 and .1. The first factor is best at 100%, and the others at 0."""
    for expert in experts[:4]:
        answer(round_, expert, [8, 6, 4, 2])
    publish(run := run_of(round_, analyst), analyst)
    ranges = {f"{end}-{key}": value for key in keys for end, value in (("worst", 10), ("best", 0))}
    desk.post(
        url("measures:edit", study.pk),
        ranges | {f"unit-{keys[0]}": "%", f"worst-{keys[0]}": 0, f"best-{keys[0]}": 100},
    )
    desk.post(url("bands:edit", study.pk), {"name-new0": "Good", "floor-new0": "0,6", "name-new1": "Weak"})
    add_subjects(study, [NewSubject("Kim", "North")])
    return run


def enter(desk, study, keys, values, day="2026-01-05"):
    data = {"subject": 1, "date": day, **dict(zip(keys, values, strict=True))}
    return desk.post(url("scoring:enter", study.pk), data, follow=True)


def test_values_give_p_with_each_contribution_and_shortfall(desk, study, keys, model):
    page = text(enter(desk, study, keys, ["75%", "5", "12", "0"]))
    assert "P is 0.550: Weak. The biggest shortfall is in Controls." in page
    assert "Education and training 5 0.150 0.150 Information coding 75 % 0.100 0.300" in page
    assert "counted as the nearer end: Controls" in page
    assert "Correct that one instead" in text(enter(desk, study, keys, [1, 1, 1, 1]))
    assert "between 1950 and today" in text(enter(desk, study, keys, [1, 1, 1, 1], "2999-01-01"))
    assert "at least one value" in text(enter(desk, study, keys, [""] * 4, "2026-01-06"))
    assert "from the 60% of the weight" in text(enter(desk, study, keys, [50, "", 0, ""], "2026-01-06"))


def test_the_page_says_what_is_missing_before_anyone_can_be_assessed(desk, study, run, analyst):
    assert "Publish an analysis first" in text(desk.get(url("scoring:enter", study.pk), follow=True))
    publish(run, analyst)
    assert "worst and best value of Information coding" in text(desk.get(url("scoring:list", study.pk)))


def test_a_new_model_rewrites_nothing_until_the_analyst_rescores(
    desk, as_, manager, analyst, study, round_, experts, keys, model
):
    enter(desk, study, keys, [100, 10, 10, 10])
    for expert in experts[:4]:
        answer(round_, expert, [2, 4, 6, 8])
    publish(second := run_of(round_, analyst), analyst)
    (old,) = Assessment.objects.entered_in(study)
    assert (old.score, old.run) == (pytest.approx(0.4), model)
    assert "no longer the published one" in text(as_(manager).get(old.get_absolute_url()))
    assert "1 assessment was scored with an earlier model" in text(desk.get(url("scoring:list", study.pk)))
    desk.post(url("scoring:rescore", study.pk))
    (new,) = Assessment.objects.entered_in(study)
    assert (new.score, new.run) == (pytest.approx(0.1), second)
    assert "Analysis 1 0.400" in text(desk.get(new.get_absolute_url()))
    assert as_(manager).get(old.get_absolute_url()).status_code == 404
    withdraw(second, analyst)
    for path in (new.get_absolute_url(), url("dashboard:subject", study.pk, 1)):
        assert as_(manager).get(path).status_code == 404
    assert "Kim" not in as_(manager).get("/").text


def test_an_upload_is_previewed_asks_about_dates_and_duplicates_nothing(desk, study, model):
    content = HEADER + "kim;;03/04/2026;50%;5;5;5\nLee;South;05/04/2026;100;0;0;2,5\n"
    path = url("scoring:upload", study.pk)
    assert "is the day or the month first?" in text(preview(desk, path, content))
    assert "New subjects: Lee" in text(preview(desk, path, content, first="day"))
    assert not Assessment.objects.entered_in(study)
    assert "New assessments: 2. Corrected: 0. Unchanged: 0." in upload(desk, path, content, first="day")
    assert "New assessments: 0. Corrected: 1. Unchanged: 1." in upload(
        desk, path, content.replace("2,5", "5"), first="day"
    )
    assert [(a.subject.name, a.date, round(a.score, 9)) for a in Assessment.objects.entered_in(study)] == [
        ("Kim", date(2026, 4, 3), 0.5),
        ("Lee", date(2026, 4, 5), 0.95),
    ]


def test_an_upload_with_problems_names_them_all_and_saves_nothing(desk, study, model):
    content = HEADER + "A;;2026-01-01;1;1;1;1\nB;;2026-02-30;1;x;1;1\nA;;1 Jan 2026;2;2;2;2\n"
    page = upload(desk, url("scoring:upload", study.pk), content)
    for words in (
        "Row 3 (B), column “Date”",
        "column “Education and training”: “x”",
        "row 2 has the same subject",
    ):
        assert words in page
    assert (study.subjects.count(), Assessment.objects.entered_in(study).count()) == (1, 0)


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_the_blank_file_has_the_studys_labels(desk, study, model, extension):
    path = url("scoring:upload", study.pk)
    blank = SimpleUploadedFile("blank", desk.get(path, {"blank": extension}).content)
    assert "No row holds any values" in text(desk.post(path, {"file": blank}, follow=True))


def test_percent_cells_are_asked_about_and_a_blank_keeps_what_is_stored(desk, study, model):
    path = url("scoring:upload", study.pk)
    assert "values such as 0.85" in text(preview(desk, path, HEADER + "Kim;;2026-01-05;0.85;1;1;1"))
    assert "“18/20” is not a number" in text(preview(desk, path, HEADER + "Kim;;2026-01-05;85;18/20;1;1"))
    upload(desk, path, HEADER + "Kim;;2026-01-05;0.85;1;1;1", percent="share")
    first = Assessment.objects.entered_in(study).get()
    upload(desk, path, HEADER + "Kim;;2026-01-05;;;;7")
    assert sorted(Assessment.objects.entered_in(study).get().values.values()) == [1, 1, 7, 85]
    assert desk.get(url("scoring:correct", study.pk, first.pk)).status_code == 200
    assert "Unchanged: 1" in upload(desk, path, desk.get(path, {"export": "xlsx"}).content)


def test_bands_out_of_order_are_refused(desk, study):
    rows = {
        "name-new0": "Good",
        "name-new1": "Fair",
        "floor-new1": 0.65,
        "name-new2": "Weak",
        "floor-new2": 0.5,
    }
    page = text(desk.post(url("bands:edit", study.pk), rows))
    assert "1: Starts at: Give a start" in page
    assert "leave this empty" in page
