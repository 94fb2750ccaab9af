from urllib.parse import urlsplit

from django.core.management import call_command
from django.test import Client

from tests.actions import PASSWORD, api_client, link_in, text, url

NEW = "another long pass phrase"


def set_password(link):
    client = Client()
    page = client.get(urlsplit(link).path, follow=True).wsgi_request.path
    client.post(page, {"new_password1": NEW, "new_password2": NEW})
    return client


def sign_in(email, password):
    return text(Client().post("/sign-in/", {"username": email, "password": password}, follow=True))


def test_a_link_that_an_administrator_takes_is_logged_and_told(
    as_, administrator, analyst, desk, study, smtp
):
    office = as_(administrator)
    for _ in range(2):
        office.get(url("accounts:password_link", analyst.pk))
    (mail,) = smtp.messages
    assert (mail["To"], "/link/" in mail.get_content()) == (analyst.email, False)
    assert "Ada took a password link for your account" in mail.get_content()
    assert "Ada took a password link for Alice." in text(office.get(url("accounts:people")))
    assert "Ada took a password link for the account of Alice" in text(
        desk.get(url("history:list", study.pk))
    )
    assert "Ada took a password link for your account" in sign_in(analyst.email, PASSWORD)


def test_a_reset_ends_sign_ins_and_tokens_and_the_taker_cannot_use_up_the_notice(
    as_, administrator, analyst, desk, study
):
    api = api_client(analyst)
    taker = set_password(link_in(as_(administrator).get(url("accounts:password_link", analyst.pk)).text))
    assert taker.get(study.get_absolute_url()).status_code == 200
    assert desk.get(study.get_absolute_url()).url.startswith("/sign-in/")
    assert api.get("/api/v1/studies/").status_code == 401
    assert "Ada took a password link for your account" in sign_in(analyst.email, NEW)


def test_a_changed_address_is_told_to_the_old_one(as_, administrator, analyst, smtp):
    person = {"name": "Alice", "email": "ada2@example.org", "role": "analyst"}
    as_(administrator).post(url("accounts:edit", analyst.pk), person)
    assert smtp.recipients == ["alice@example.org"]
    assert "Ada changed your account's address" in smtp.messages[0].get_content()


def test_a_link_from_the_command_line_is_told_too(analyst):
    call_command("setup_link", analyst.email)
    assert "the server's command line took a password link" in sign_in(analyst.email, PASSWORD)


def test_someone_new_gets_one_mail_and_no_alarm(as_, administrator, smtp):
    person = {"name": "Nia", "email": "nia@example.org", "role": "analyst"}
    as_(administrator).post(url("accounts:people"), person, follow=True)
    (mail,) = smtp.messages
    assert "took a password link" not in text(set_password(link_in(mail.get_content())).get("/"))
