from celery.signals import worker_ready

from elicitation.accounts import events
from elicitation.config.celery import app
from elicitation.models import User
from elicitation.rounds import chasing
from elicitation.uploads import base as uploads
from elicitation.web import apart, background, postman


@worker_ready.connect
def start_the_postman(**_signal: object) -> None:
    postman.start()


# Nothing queues this one or the next any more, but a broker may hold some from before an upgrade.
@app.task
def send_password_link(user_id: int) -> None:
    events.mail_a_link(User.objects.get(pk=user_id))


@app.task
def send_invitation(invitation_id: int) -> None:
    postman.call()


@app.task
def recover_invitations(restarted: bool = False) -> None:
    postman.recover(restarted=restarted)


@app.task
def close_overdue_rounds() -> None:
    chasing.close_overdue_rounds()


@app.task
def send_scheduled_reminders() -> None:
    chasing.send_scheduled_reminders()


@app.task
def discard_old_uploads() -> None:
    uploads.discard_old_uploads()


@app.task
def do_job(job_id: int) -> None:
    # Only what is large becomes a job.
    apart.do(background.do_job, job_id, lambda _job: True)


@app.task
def recover_jobs(restarted: bool = False) -> None:
    background.recover_jobs(restarted=restarted)
