from assessments.models import Publication
from assessments.runs.publishing import publish
from elicitation.answering.responses import Skip, save_answers
from tests.actions import run_of, text, url


def test_a_manager_sees_a_run_only_while_it_is_the_published_one(
    desk, as_, manager, study, run, round_, analyst
):
    office = as_(manager)

    def visible():
        pages = {
            n: [url("runs:detail", study.pk, n), url("runs:chart", study.pk, n, "weights")] for n in (1, 2)
        }
        return [n for n, paths in pages.items() for path in paths if office.get(path).status_code == 200]

    run_of(round_, analyst)
    assert visible() == []
    assert "0.569" not in office.get("/").text + office.get(study.get_absolute_url()).text
    desk.post(url("runs:publish", study.pk, 1))
    assert visible() == [1, 1]
    assert "The experts agree" in text(office.get("/"))
    desk.post(url("runs:publish", study.pk, 2))
    assert visible() == [2, 2]
    assert "Analysis 1 has been replaced" in text(office.get(run.get_absolute_url(), follow=True))
    desk.post(url("runs:withdraw", study.pk, 2))
    assert visible() == []


def test_publishing_without_agreement_needs_a_reason_which_readers_see(
    desk, as_, manager, study, run, round_, analyst
):
    doubtful = run_of(round_, analyst, {"min_w": 0.6})
    path = url("runs:publish", study.pk, doubtful.number)
    assert "Give a reason" in text(desk.post(path, {"reason": "  "}))
    assert not Publication.objects.exists()
    desk.post(path, {"reason": "The audit is on Monday."})
    page = text(as_(manager).get(study.get_absolute_url(), follow=True))
    assert "Why it was published all the same The audit is on Monday." in page
    assert "The weights are provisional" in page


def test_a_manager_sees_no_experts_name_or_comment(desk, as_, manager, run, round_, experts, keys, analyst):
    save_answers(round_, experts[1], {keys[0]: Skip.SKIP}, {keys[0]: "A private remark"})
    run = run_of(round_, analyst)
    publish(run, analyst)
    secrets = {expert.name for expert in experts} | {"A private remark"}
    theirs = as_(manager).get(run.get_absolute_url()).text + as_(manager).get("/").text
    assert {secret for secret in secrets if secret in desk.get(run.get_absolute_url()).text} == secrets
    assert {secret for secret in secrets if secret in theirs} == set()
    assert "1 expert did not mark every factor" in theirs
