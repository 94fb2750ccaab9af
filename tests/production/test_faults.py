"""Real processes, killed at the worst moment. Everything is on loopback, and bounded in count and time."""

import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from http.client import HTTPException
from urllib.parse import urlsplit

import psycopg
import pytest
from aiosmtpd.controller import Controller

from tests.actions import Mailbox
from tests.production.actions import answered_study, finished, open_study
from tests.production.stack import PUBLIC_URL, wait_for

RIGHT = "W = 0.569"
# While the test holds this lock, a worker that has claimed a run cannot store its result.
STALL = """
CREATE OR REPLACE FUNCTION stall() RETURNS trigger LANGUAGE plpgsql AS
    'BEGIN PERFORM pg_advisory_xact_lock_shared(1); RETURN NEW; END';
CREATE OR REPLACE TRIGGER stall BEFORE UPDATE ON assessments_run
    FOR EACH ROW WHEN (NEW.state = 'done') EXECUTE FUNCTION stall();
"""
STALLED = "SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'"


@contextmanager
def stalling(stack):
    stack.sql(STALL)
    with psycopg.connect(stack.database_url, autocommit=True) as holder:
        holder.execute("SELECT pg_advisory_lock(1)")
        yield


def kill_mid_run(stack):
    ((backend,),) = wait_for(lambda: stack.sql(STALLED))
    stack.kill("worker")
    # PostgreSQL would go on with the dead worker's statement, and store the result after all.
    stack.sql("SELECT pg_terminate_backend(%s, 5000)", backend)
    stack.start("worker")


def attempts(stack, study):
    return [
        count
        for (count,) in stack.sql(
            "SELECT attempts FROM assessments_run WHERE study_id = %s ORDER BY id", study.id
        )
    ]


def test_a_run_whose_worker_is_killed_ends_once_with_the_right_result(stack):
    study = answered_study(stack)
    with stalling(stack):
        stack.api("POST", f"{study.path}/runs", kind="marks")
        kill_mid_run(stack)
    assert RIGHT in finished(stack, study)["finding"]["sentence"]
    assert attempts(stack, study) == [2]


def test_a_run_that_keeps_killing_its_worker_is_given_up_on_and_can_be_retried(stack):
    study = answered_study(stack)
    with stalling(stack):
        stack.api("POST", f"{study.path}/runs", kind="marks")
        for _ in range(3):
            kill_mid_run(stack)
        assert "cut off 3 times" in finished(stack, study)["error"]
    stack.shell(
        "from assessments.runs.execution import retry_run; run = Run.objects.latest('pk'); retry_run(run, "
        "run.created_by)"
    )
    assert RIGHT in finished(stack, study, 2)["finding"]["sentence"]


def test_a_task_that_is_delivered_many_times_runs_once(stack):
    study = answered_study(stack)
    stack.running["worker"].send_signal(signal.SIGSTOP)
    stack.api("POST", f"{study.path}/runs", kind="marks")
    stack.shell(
        "from assessments.tasks import execute_run; [execute_run.delay(Run.objects.latest('pk').pk) for _ in "
        "range(5)]"
    )
    stack.running["worker"].send_signal(signal.SIGCONT)
    assert RIGHT in finished(stack, study)["finding"]["sentence"]
    assert attempts(stack, study) == [1]


def test_with_the_broker_and_mail_down_experts_answer_and_the_work_is_done_afterwards(stack):
    stack.kill("redis")
    study = answered_study(stack)
    assert stack.save(study.links[0], study.keys[0], 8) == 200
    assert stack.api("POST", f"{study.path}/runs", kind="marks")["state"] == "queued"
    stack.start("redis")
    assert RIGHT in finished(stack, study)["finding"]["sentence"]
    states = (
        "SELECT DISTINCT i.state, i.attempts > 0 FROM elicitation_invitation i "
        "JOIN elicitation_round r ON r.id = round_id WHERE study_id = %s"
    )
    wait_for(lambda: stack.sql(states, study.id) == [("queued", True)])
    assert stack.save(study.links[0], study.keys[0], 9) == 200


def test_a_busy_worker_outlives_the_broker(stack):
    """Both of its processes are taken, and it holds a third run unacknowledged while it waits for more."""
    stack.kill("beat")
    studies = [answered_study(stack) for _ in range(3)]
    with stalling(stack):
        for study in studies:
            stack.api("POST", f"{study.path}/runs", kind="marks")
        wait_for(lambda: len(stack.sql(STALLED)) == 2)
        losses = stack.logs().count("broker lost")
        stack.kill("redis")
        wait_for(lambda: stack.logs().count("broker lost") > losses)
        stack.start("redis", "beat")
    assert all(RIGHT in finished(stack, study)["finding"]["sentence"] for study in studies)
    assert "Unrecoverable" not in stack.logs()


def test_mailed_links_have_the_public_address(stack):
    mailbox = Mailbox(urlsplit(stack.env["EMAIL_URL"]).port)
    server = Controller(mailbox, hostname="127.0.0.1", port=mailbox.port)
    server.start()
    try:
        (link,) = open_study(stack, 1).links
        wait_for(lambda: any(link in message.get_content() for message in mailbox.messages))
    finally:
        server.stop()
    assert link.startswith(f"{PUBLIC_URL}/e/")


def test_a_password_mail_goes_out_while_the_broker_is_down(stack):
    finished(stack, run_started(stack))
    mailbox = Mailbox(urlsplit(stack.env["EMAIL_URL"]).port)
    server = Controller(mailbox, hostname="127.0.0.1", port=mailbox.port)
    server.start()
    stack.kill("redis")
    try:
        stack.shell("from elicitation.accounts.events import request_link; request_link('alice@example.org')")
        wait_for(lambda: "alice@example.org" in mailbox.recipients)
    finally:
        server.stop()
        stack.start("redis")


def run_started(stack):
    study = answered_study(stack)
    stack.api("POST", f"{study.path}/runs", kind="marks")
    return study


def restart_the_web_server(stack):
    stack.kill("web")
    stack.start("web")


def drop_its_connections(stack):
    for _ in range(10):
        stack.sql(
            "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND "
            "pid != pg_backend_pid()"
        )


@pytest.mark.parametrize("fault", [restart_the_web_server, drop_its_connections])
def test_every_acknowledged_save_survives(stack, fault):
    study, is_over = open_study(stack, 8), threading.Event()
    acknowledged = {link: [] for link in study.links}

    def burst(link):
        """The comment counts the saves, so an older one in the database would show."""
        for count in range(1, 20_000):
            with suppress(OSError, HTTPException):
                if stack.save(link, study.keys[0], 5, **{f"c-{study.keys[0]}": count}) == 200:
                    acknowledged[link].append(count)
            if is_over.wait(0.01):
                return

    def stored():
        rows = (stack.api("GET", f"{study.path}/rounds/1/responses/{n}")["questions"][0] for n in range(1, 9))
        return [int(row["comment"]) for row in rows]

    with ThreadPoolExecutor(8) as pool:
        bursts = [pool.submit(burst, link) for link in study.links]
        try:
            wait_for(lambda: min(map(len, acknowledged.values())) > 5)
            # Stopping as the fault strikes keeps later saves from covering up a lost one.
            threading.Timer(0.02, is_over.set).start()
            fault(stack)
        finally:
            is_over.set()
        [done.result() for done in bursts]
    assert all(held >= counts[-1] for held, counts in zip(stored(), acknowledged.values(), strict=True))
    assert stack.save(study.links[0], study.keys[1], 7) == 200
    assert not any(
        secret in stack.logs() for secret in (stack.token, *(link.split("/")[-2] for link in study.links))
    )
