"""The standing cast: an analyst's study with its manager, an outsider and an administrator."""

import gc
import json
import os
import socket
from contextlib import ExitStack
from dataclasses import dataclass

import pytest
from aiosmtpd.controller import Controller
from django.core.cache import cache
from django.db import connection, transaction
from django.test import Client
from hypothesis import settings as hypothesis_settings

from assessments.scoring import people
from elicitation.config.cli import main
from elicitation.models import User
from elicitation.rounds.lifecycle import open_round
from elicitation.setup.panel.experts import NewExpert, add_experts
from elicitation.setup.study.lifecycle import create_study
from elicitation.studies.members import set_member
from tests.actions import PASSWORD, Mailbox, answer_dispatchers, run_of

hypothesis_settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=40, database=None
)
hypothesis_settings.load_profile("seeded")


def pytest_collection_finish():
    """By now nearly all is imported, and the collector need not walk through that again and again."""
    gc.freeze()
    gc.set_threshold(20_000)


PANEL = ["Ana Ilić", "Ben Müller", "Cy Băbuţ", "Dee Osei", "Eli Novak", "Fay Zhang", "Gus Moreno"]


@pytest.fixture
def person(db, monkeypatch):
    cache.clear()
    # A rolled-back test gives its study's id to the next.
    people._remembered.cache_clear()
    if connection.in_atomic_block:
        # This test's transaction never commits, so work that waits for the commit runs at once.
        monkeypatch.setattr(transaction, "on_commit", lambda work: work())

    def create(name, role="analyst"):
        user = User(name=name, email=f"{name.lower()}@example.org", role=role)
        user.set_password(PASSWORD)
        user.save()
        return user

    return create


@pytest.fixture
def analyst(person):
    return person("Alice")


@pytest.fixture
def manager(person):
    return person("Mona", "manager")


@pytest.fixture
def outsider(person):
    return person("Oscar")


@pytest.fixture
def administrator(person):
    return person("Ada", "administrator")


@pytest.fixture
def as_():
    def signed_in(user):
        client = Client()
        client.force_login(user, "django.contrib.auth.backends.ModelBackend")
        return client

    return signed_in


@pytest.fixture
def desk(as_, analyst):
    """The analyst's browser."""
    return as_(analyst)


@pytest.fixture
def study(analyst, manager):
    study = create_study(analyst, "Dispatchers", "linear", template="dispatcher")
    set_member(study, manager, "manager")
    return study


@pytest.fixture
def experts(study):
    return add_experts(study, [NewExpert(name, f"{name[:3].strip().lower()}@example.org") for name in PANEL])


@pytest.fixture
def round_(study, experts, analyst):
    round_ = study.rounds.get()
    open_round(round_, analyst)
    return round_


@pytest.fixture
def keys(round_):
    return [factor["key"] for factor in round_.definition["factors"]]


@pytest.fixture
def run(round_, experts, analyst):
    answer_dispatchers(round_, experts)
    return run_of(round_, analyst)


@pytest.fixture
def smtp(settings):
    """A real mail server on loopback, with Concord set up to use it."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    mailbox = Mailbox(port)
    server = Controller(mailbox, hostname="127.0.0.1", port=port)
    server.start()
    settings.MAIL_IS_SET_UP = True
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", port
    with ExitStack() as running:
        running.callback(server.stop)
        mailbox.stop = running.close
        yield mailbox


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)

    @property
    def refusal(self):
        assert (self.status, self.out) == (2, "")
        return self.err


@pytest.fixture
def analyze(tmp_path, capsys):
    """Run `concord analyze` on a file with the given content."""

    def run(method, content, *options):
        path = tmp_path / "input"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        status = main(["analyze", method, str(path), *options])
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture
def fuzz_rounds():
    return int(os.environ.get("FUZZ_ROUNDS", 40))
