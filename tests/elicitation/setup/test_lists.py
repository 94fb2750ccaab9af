"""Typing, pasting and editing factors and experts."""

import pytest

from tests.actions import link, text, url


def paste_experts(desk, study, pasted):
    return desk.post(url("panel:list", study.pk), {"experts": pasted}, follow=True)


@pytest.mark.parametrize(
    ("pasted", "expected"),
    [
        ("Noise: near the desk\r\n\r\n- Light", [("Noise", "near the desk"), ("Light", "")]),
        (
            'Factor\tDescription\n1. Noise\t"two\nlines"\nRatio 1:2\t',
            [("Noise", "two lines"), ("Ratio 1:2", "")],
        ),
        ('"Quiet" rooms\n24 h shifts', [('"Quiet" rooms', ""), ("24 h shifts", "")]),
    ],
)
def test_pasted_factors_are_split_into_names_and_descriptions(desk, study, pasted, expected):
    desk.post(url("factors:list", study.pk), {"factors": pasted})
    assert list(study.factors.values_list("name", "description"))[4:] == expected


def test_a_repeated_factor_saves_nothing_and_keeps_what_was_typed(desk, study):
    page = desk.post(url("factors:list", study.pk), {"factors": "Noise\nCONTROLS"})
    assert "“CONTROLS” would be listed twice" in text(page)
    assert "Noise\nCONTROLS</textarea>" in page.text
    assert study.factors.count() == 4


def test_factors_can_be_moved_reworded_and_deleted(desk, study):
    first, second, third, _ = study.factors.all()
    desk.post(url("factors:move", study.pk, first.key), {"direction": "up"})
    desk.post(url("factors:move", study.pk, second.key), {"direction": "up"})
    desk.post(url("factors:edit", study.pk, first.key), {"name": "Coding"})
    desk.post(url("factors:delete", study.pk, third.key))
    assert [f.name for f in study.factors.all()] == [
        "Education and training",
        "Coding",
        "Control panel layout",
    ]


def test_too_many_factors_are_refused(desk, study):
    page = desk.post(url("factors:list", study.pk), {"factors": "\n".join(f"F {n}" for n in range(997))})
    assert "at most 1000 factors" in text(page)


@pytest.mark.parametrize(
    ("pasted", "expected"),
    [
        ("\ufeffName;E-mail\r\nJo Müller;jo@example.org", [("Jo Müller", "jo@example.org")]),
        ("jo@example.org\tJo\nKim (retired)", [("Jo", "jo@example.org"), ("Kim (retired)", "")]),
        ("jo@example.org", [("jo@example.org", "jo@example.org")]),
        (
            "\"Roe, Jo\" <jo@example.org>; Kim O'Neil <k.o'neil@example.org>",
            [("Roe, Jo", "jo@example.org"), ("Kim O'Neil", "k.o'neil@example.org")],
        ),
    ],
)
def test_pasted_experts_are_split_into_names_and_addresses(desk, study, pasted, expected):
    paste_experts(desk, study, pasted)
    assert list(study.experts.values_list("name", "email")) == expected


def test_pasting_experts_twice_adds_nobody(desk, study):
    paste_experts(desk, study, "Jo, jo@example.org\nKim")
    assert "2 were listed already" in text(paste_experts(desk, study, "Jo R., JO@example.org\nkim"))
    assert study.experts.count() == 2


def test_a_bad_address_is_named_by_line_and_nothing_is_saved(desk, study):
    page = paste_experts(desk, study, "Jo, jo@example.org\nKim, kim@example")
    assert "Line 2: “kim@example” is not a complete email address" in text(page)
    assert not study.experts.exists()


def test_a_removed_experts_number_is_never_used_again(desk, study, experts):
    desk.post(url("panel:remove", study.pk, 7))
    paste_experts(desk, study, "Newcomer")
    assert study.experts.get(name="Newcomer").number == 8


def test_revoking_stops_a_link_and_reissuing_gives_another(desk, client, study, experts):
    old = link(experts[0])
    desk.post(url("panel:revoke", study.pk, 1))
    experts[0].refresh_from_db()
    assert client.get(old).status_code == client.get(link(experts[0])).status_code == 404
    desk.post(url("panel:reissue", study.pk, 1))
    experts[0].refresh_from_db()
    assert (client.get(old).status_code, client.get(link(experts[0])).status_code) == (404, 200)
