from elicitation.accounts import passwords
from elicitation.config.celery import app
from elicitation.rounds import chasing, invitations
from elicitation.uploads import base as uploads
from elicitation.web import background


@app.task
def send_password_link(user_id: int) -> None:
    passwords.send_link(user_id)


@app.task
def send_invitation(invitation_id: int) -> None:
    invitations.send(invitation_id)


@app.task
def recover_invitations(restarted: bool = False) -> None:
    invitations.recover(restarted=restarted)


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
    background.do_job(job_id)


@app.task
def recover_jobs(restarted: bool = False) -> None:
    background.recover_jobs(restarted=restarted)
