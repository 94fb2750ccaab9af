"""Things that many tests do."""

import email
import email.policy
import html
import re
from urllib.parse import urlencode

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from rest_framework.test import APIClient

from assessments.runs.execution import start_run
from elicitation.accounts.tokens import issue_token
from elicitation.answering.responses import save_answers, submit
from elicitation.models import Answer
from elicitation.studies.links import token_of
from tests.papers import DISPATCHERS

PASSWORD = "a long pass phrase"


class Mailbox:
    """An aiosmtpd handler that keeps what it is sent."""

    def __init__(self, port):
        self.port, self.messages, self.refused = port, [], set()
        self.replies, self.connections, self.hangs_up = {}, set(), False

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        if address in self.refused:
            return "550 No such user"
        if address in self.replies:
            return self.replies[address]
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        self.messages.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        self.connections.add(session.peer)
        if self.hangs_up:
            server.transport.close()
        return "250 OK"

    @property
    def recipients(self):
        return [message["To"] for message in self.messages]


def url(route, *args):
    return reverse(route, args=args)


def link(expert, *path):
    return url("answering:home", token_of(expert)) + "".join(f"{part}/" for part in path)


def link_in(text):
    return re.search(r"http://[^\s\"<]+/(e|link)/[^\s\"<]+", text)[0]


def text(response):
    """What a reader sees of a page."""
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", response.content.decode(errors="replace"))).split())


def stored(expert):
    answers = Answer.objects.filter(response__expert=expert).filter(Answer.GIVEN)
    return {answer.question: "skip" if answer.skipped else answer.value for answer in answers}


def answer(round_, expert, marks, comments=None):
    keys = [factor["key"] for factor in round_.definition["factors"]]
    save_answers(round_, expert, dict(zip(keys, marks, strict=True)), comments)
    submit(round_, expert)


def answer_dispatchers(round_, experts):
    for expert, marks in zip(experts, zip(*DISPATCHERS.values(), strict=True), strict=True):
        answer(round_, expert, marks)


def run_of(round_, analyst, options=None):
    run = start_run(round_.study, round_.kind, round_, analyst, options)
    run.refresh_from_db()
    return run


def preview(client, path, content, **choices):
    file = SimpleUploadedFile("table", content.encode() if isinstance(content, str) else content)
    return client.get(f"{client.post(path, {'file': file}).url}&{urlencode(choices)}")


def upload(client, path, content, **choices):
    """Preview a table and save it. Gives the text of the page that follows."""
    return text(
        client.post(preview(client, path, content, **choices).wsgi_request.get_full_path(), follow=True)
    )


def api_client(user):
    return APIClient(headers={"Authorization": f"Bearer {issue_token(user, 'Tests')}"})
