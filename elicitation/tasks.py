from elicitation.accounts import passwords
from elicitation.config.celery import app
from elicitation.rounds import invitations


@app.task
def send_password_link(user_id: int) -> None:
    passwords.send_link(user_id)


@app.task
def send_invitation(invitation_id: int) -> None:
    invitations.send(invitation_id)


@app.task
def recover_invitations(restarted: bool = False) -> None:
    invitations.recover(restarted=restarted)
