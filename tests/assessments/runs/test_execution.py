from datetime import timedelta

import pytest
from django.utils import timezone

from assessments import tasks
from assessments.exchange.personal.erasure import erase
from assessments.methods.linear.analysis import MarksAnalysis
from assessments.models import Run
from assessments.runs import execution
from elicitation.answering.responses import Skip, save_answers
from tests.actions import answer, run_of, text, url

OPTIONS = {
    "kind": "marks",
    "expert_weights": "equal",
    "round": 1,
    "min_w": 0.5,
    "alpha": 0.05,
    "tolerance": 0.1,
}


def interrupt(run, *, minutes_ago, attempts=1):
    started = timezone.now() - timedelta(minutes=minutes_ago)
    Run.objects.filter(pk=run.pk).update(state="running", result=None, attempts=attempts, heard_at=started)


def test_a_run_takes_submitted_answers_only(round_, experts, keys, analyst):
    answer(round_, experts[0], [1, 2, 3, 4])
    save_answers(round_, experts[1], dict.fromkeys(keys, 9))
    assert run_of(round_, analyst).result["experts"] == ["1"]


def test_a_run_needs_a_submitted_response(desk, study, round_):
    assert "Nobody has submitted" in text(desk.post(url("runs:list", study.pk), OPTIONS))


def test_a_run_never_changes_but_says_when_newer_answers_exist(desk, run, round_, experts, keys):
    assert "Newer answers" not in text(desk.get(run.get_absolute_url()))
    save_answers(round_, experts[0], {keys[0]: 1})
    before = list(Run.objects.values())
    tasks.execute_run(run.pk)
    assert list(Run.objects.values()) == before
    assert "Newer answers" in text(desk.get(run.get_absolute_url()))


def test_running_again_on_the_same_answers_uses_the_same_seed(run, round_, analyst):
    assert run_of(round_, analyst).seed == run.seed


def test_data_that_cannot_be_analysed_fails_with_a_readable_reason(desk, round_, experts, analyst):
    answer(round_, experts[0], [Skip.SKIP] * 4)
    page = text(desk.get(run_of(round_, analyst).get_absolute_url()))
    assert "Analysis 1 failed There are no marks to analyse" in page
    assert "Retry" not in page


@pytest.mark.parametrize(("fault", "may_help"), [(MemoryError, True), (ZeroDivisionError, False)])
def test_a_crash_fails_the_run_and_a_retry_is_offered_where_it_may_help(
    desk, study, run, round_, analyst, monkeypatch, fault, may_help
):
    def crash(*_arguments):
        raise fault

    with monkeypatch.context() as patch:
        patch.setattr(MarksAnalysis, "compute", crash)
        failed = run_of(round_, analyst)
    page = text(desk.get(failed.get_absolute_url()))
    assert "fault of its own" in page
    assert ("Retry with the same answers" in page) == may_help
    assert "W = 0.569" in text(desk.post(url("runs:retry", study.pk, failed.number), follow=True))


def test_the_status_is_live_until_the_run_ends(desk, study, run):
    status = url("runs:status", study.pk, run.number)
    assert desk.get(status).headers["HX-Refresh"] == "true"
    interrupt(run, minutes_ago=0)
    assert "Calculating" in text(desk.get(status))


@pytest.mark.parametrize(
    ("minutes_ago", "attempts", "restarted", "state"),
    [(0, 1, False, "running"), (0, 1, True, "done"), (20, 1, False, "done"), (20, 3, False, "failed")],
)
def test_recovery_redoes_a_dead_run_but_not_for_ever(run, minutes_ago, attempts, restarted, state):
    Run.objects.update(created_at=timezone.now() - timedelta(minutes=minutes_ago))
    interrupt(run, minutes_ago=minutes_ago, attempts=attempts)
    tasks.recover_runs(restarted=restarted)
    assert Run.objects.get().state == state


def test_a_worker_reads_a_large_round_and_gets_what_the_request_would_have(
    desk, study, run, round_, experts, monkeypatch
):
    monkeypatch.setattr(execution, "MANY_ANSWERS", 3)
    monkeypatch.setattr(execution, "enqueue", lambda *_: None)
    data = {"kind": "marks", "round": 1, **{k: v for k, v in run.options.items() if v is not None}}
    for _twice in range(2):
        assert "Waiting for its turn" in text(desk.post(url("runs:list", study.pk), data, follow=True))
    later, last = study.runs.filter(number__gt=1).order_by("number")
    assert (later.snapshot, execution.is_stale(later)) == ({}, False)
    erase(experts[0])
    execution.execute(later.pk)
    later.refresh_from_db()
    assert (later.result, later.seed, later.sources) == (run.result, run.seed, run.sources)
    study.experts.update(is_excluded=True)
    execution.execute(last.pk)
    assert "Analysis 3 failed Everyone who has submitted is excluded" in text(
        desk.get(last.get_absolute_url())
    )
