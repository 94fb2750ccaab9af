from elicitation.accounts.links import demo_link, first_administrator_link, password_link
from elicitation.models import User
from tests.actions import PASSWORD, link_in, text, url

NEW = "another long phrase"


def sign_in(client, email, password=PASSWORD):
    return client.post(url("accounts:sign_in"), {"username": email, "password": password})


def choose_password(client, link):
    form = client.get(link).url
    return client.post(form, {"new_password1": NEW, "new_password2": NEW})


def test_the_address_may_be_typed_in_any_case(client, analyst):
    assert sign_in(client, "ALICE@example.org").url == "/"


def test_five_wrong_passwords_pause_that_account_only(client, analyst, manager):
    for address in ["alice", "Alice", "ALICE", "aLice", "alicE"]:
        sign_in(client, f"{address}@example.org", "wrong")
    paused = sign_in(client, analyst.email)
    assert paused.status_code == 429
    assert "paused for 15 minutes" in text(paused)
    assert sign_in(client, manager.email).status_code == 302


def test_a_new_password_lifts_the_pause(client, analyst):
    for _ in range(5):
        sign_in(client, analyst.email, "wrong")
    choose_password(client, password_link(analyst))
    client.logout()
    assert sign_in(client, analyst.email, NEW).status_code == 302


def test_changing_a_password_needs_the_old_one(desk, client, analyst):
    form = {"old_password": "wrong", "new_password1": NEW, "new_password2": NEW}
    assert desk.post(url("accounts:change_password"), form).status_code == 200
    desk.post(url("accounts:change_password"), form | {"old_password": PASSWORD})
    assert sign_in(client, analyst.email, NEW).status_code == 302


def test_a_reset_link_is_mailed_once_and_works_once(client, analyst, smtp):
    for address in (analyst.email, analyst.email, "nobody@example.org"):
        page = client.post(url("accounts:reset_password"), {"email": address}, follow=True)
        assert "If that address has an account" in text(page)
    assert smtp.recipients == [analyst.email]
    link = link_in(smtp.messages[0].get_content())
    assert choose_password(client, link).url == "/"
    assert client.get(link).status_code == 404


def test_without_mail_the_reset_page_says_whom_to_ask(client, db):
    assert "Ask an administrator" in text(client.get(url("accounts:reset_password")))


def test_the_first_administrators_link_works_once(client, db):
    link = first_administrator_link()
    form = {"name": "Ada", "email": "ada@example.org", "password": NEW, "repeated": NEW}
    assert client.post(link.rstrip("/") + "x/", form).status_code == 404
    assert "too short" in text(client.post(link, form | {"password": "x1y", "repeated": "x1y"}))
    assert client.post(link, form).url == "/"
    assert client.post(link, form | {"email": "eve@example.org"}).status_code == 404
    assert [(user.email, user.role) for user in User.objects.all()] == [("ada@example.org", "administrator")]
    assert first_administrator_link() is None


def test_a_demo_link_works_only_for_a_demo_account_on_a_demo_server(client, analyst, settings):
    settings.DEMO = True
    assert client.get(demo_link(analyst)).status_code == 404
    User.objects.update(is_demo=True)
    assert client.get(demo_link(analyst)).url == "/"
    settings.DEMO = False
    assert client.get(demo_link(analyst)).status_code == 404
