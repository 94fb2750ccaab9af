import re

import pytest
from django.test import Client
from django.utils import translation

from elicitation.rounds.lifecycle import open_round
from elicitation.tables.cells import read_quantity
from tests.actions import link, stored, text, url
from tests.studies import BUILDERS, LONG, SECRET_COMMENT, SECRET_NAME

# What the builders' analyst typed, and names that no language changes.
OWN_WORDS = re.compile(
    f"{LONG[:12]}\\w*|{SECRET_COMMENT}|{SECRET_NAME}|Plant|Close the valve|Lift \\w+|(Worker|Team) "
    "\\d|Skill|Speed|Rest"
    "|Alice|alice@example.org|Concord|SPAR-H|HEART|UTC|English|Español|Română|Srpski"
)


def speaking(language):
    return Client(headers={"Accept-Language": language})


@pytest.mark.parametrize("build", BUILDERS)
def test_no_english_is_left_on_any_page_of_an_expert(analyst, manager, build):
    built = build(analyst, manager)
    expert, client = built.study.experts.first(), speaking("zh-CN")
    ends = ["review", *built.values["page"], *(f"{page}/check" for page in built.values["page"])]
    paths = [
        link(expert),
        link(expert, "decline"),
        *(link(expert, n, end) for n in built.values["number"] for end in ends),
    ]
    said = " ".join(text(client.get(path, follow=True)) for path in paths)
    assert set(re.findall("[A-Za-z]{3,}", OWN_WORDS.sub("", said))) == set()


def test_the_experts_choice_comes_before_the_analysts_and_that_before_the_browsers(
    desk, study, round_, experts
):
    def language():
        return speaking("sr-RS, en;q=0.5").get(link(experts[0]))["Content-Language"]

    assert language() == "sr-latn"
    desk.post(url("languages:choose", study.pk), {"language": "ro"})
    assert language() == "ro"
    chosen = Client().post(
        link(experts[0]), {"action": "language", "language": "es", "back": "//elsewhere.example.org/"}
    )
    assert (chosen.url, language()) == (link(experts[0]), "es")
    assert 'lang="en-gb"' in desk.get(study.get_absolute_url(), headers={"Accept-Language": "es"}).text


def test_the_analysts_translation_is_shown_and_mailed_and_answers_pool_as_one(
    desk, analyst, study, experts, smtp
):
    page = url("languages:translate", study.pk, "es")
    names = {field.label: field.name for field in desk.get(page).context["form"]}
    desk.post(page, {names["Dispatchers"]: "Despachadores <b>", names["Controls"]: "Mandos propios"})
    study.experts.filter(number=1).update(language="es")
    open_round(round_ := study.rounds.get(), analyst)
    assert "Despachadores <b>" in smtp.messages[0]["Subject"]
    assert ("Hola" in smtp.messages[0].get_content(), "Hello" in smtp.messages[1].get_content()) == (
        True,
        True,
    )
    assert "Mandos propios" in text(Client().get(link(experts[0], 1, 1)))
    key = study.factors.get(name="Controls").key
    Client().post(link(experts[0], 1, 1), {f"q-{key}": 7})
    round_.refresh_from_db()
    assert (stored(experts[0]), "Mandos" in str(round_.definition)) == ({key: 7}, False)


@pytest.mark.parametrize(
    ("language", "typed", "number"),
    [
        ("es", "1 de cada 1.000", 0.001),
        ("es", "1.480", 1480),
        ("ro", "1,200", 1.2),
        ("ro", "1 din 50", 0.02),
        ("sr-latn", "0,5 %", 0.005),
        ("sr-latn", "1 od 1.000", 0.001),
        ("zh-hans", "1,200", 1200),
        ("zh-hans", "千分之一", 0.001),
        ("zh-hans", "十万分之3", 3e-5),
        ("zh-hans", "1,000分之1", 0.001),
        ("zh-hans", "０．５％", 0.005),
    ],
)
def test_a_number_is_read_as_its_language_writes_it(language, typed, number):
    with translation.override(language):
        assert read_quantity(typed) == pytest.approx(number)
