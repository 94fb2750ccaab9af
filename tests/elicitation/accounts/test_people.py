from elicitation.accounts.links import password_link
from elicitation.models import User
from tests.actions import link_in, text, url

NEWCOMER = {"name": "Nia", "email": "nia@example.org", "role": "manager"}


def test_a_new_person_gets_a_link_to_choose_a_password(as_, administrator, client):
    page = as_(administrator).post(url("accounts:people"), NEWCOMER, follow=True)
    assert "Mail is not set up" in text(page)
    assert "You sign in as nia@example.org" in text(client.get(link_in(page.text), follow=True))
    assert not User.objects.get(name="Nia").has_usable_password()


def test_a_new_person_is_mailed_when_mail_is_set_up(as_, administrator, smtp):
    as_(administrator).post(url("accounts:people"), NEWCOMER)
    assert smtp.recipients == ["nia@example.org"]


def test_an_address_gets_one_account(as_, administrator):
    page = as_(administrator).post(url("accounts:people"), NEWCOMER | {"email": "ADA@example.org"})
    assert "already has an account" in text(page)


def test_only_administrators_manage_people(desk, manager):
    assert desk.post(url("accounts:people"), NEWCOMER).status_code == 403
    for route in ("edit", "password_link", "deactivate", "reactivate"):
        assert desk.post(url(f"accounts:{route}", manager.pk)).status_code == 403


def test_deactivating_ends_sessions_and_links_until_undone(as_, administrator, manager, client):
    theirs, office = as_(manager), as_(administrator)
    manager.refresh_from_db()
    office.post(url("accounts:deactivate", manager.pk))
    assert theirs.get("/").status_code == 302
    assert client.get(password_link(manager)).status_code == 404
    office.post(url("accounts:reactivate", manager.pk))
    assert as_(manager).get("/").status_code == 200


def test_a_sole_analysts_studies_must_be_handed_over(as_, administrator, analyst, outsider, study):
    office = as_(administrator)
    assert "Who takes over" in text(office.post(url("accounts:deactivate", analyst.pk)))
    office.post(url("accounts:deactivate", analyst.pk), {"successor": outsider.pk})
    assert as_(outsider).get(url("factors:list", study.pk)).status_code == 200


def test_an_administrator_cannot_lock_themselves_out(as_, administrator):
    office = as_(administrator)
    office.post(url("accounts:deactivate", administrator.pk))
    office.post(url("accounts:edit", administrator.pk), NEWCOMER)
    administrator.refresh_from_db()
    assert (administrator.is_active, administrator.role) == (True, "administrator")
