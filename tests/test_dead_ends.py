"""Whatever cannot be done yet says why, and links to the page where that is put right."""

import re

import msgspec
import pytest

from elicitation.methods.mission.plan import editing
from elicitation.rounds.lifecycle import draft_round
from elicitation.setup.study.lifecycle import create_study
from tests.actions import url


def onward_links(response):
    return re.findall(r'<a href="([^"]+)">Go to ', response.text)


@pytest.mark.parametrize(
    ("method", "template", "kind", "route"),
    [
        ("linear", "", "marks", "factors:list"),
        ("linear", "", "shortlist", "factors:list"),
        ("linear", "", "calibration", "competence:questions"),
        ("linear", "dispatcher", "marks", "panel:list"),
        ("fuzzy", "coal-miner", "pairs", "weights:list"),
        ("fuzzy", "coal-miner", "grades", "subjects:list"),
        ("index", "", "workplace", "criteria:list"),
        ("mission", "hoist", "probabilities", "psfs:list"),
    ],
)
def test_a_round_that_cannot_open(desk, analyst, method, template, kind, route):
    study = create_study(analyst, "New", method, template=template)
    page = desk.get(draft_round(study, kind).get_absolute_url())
    assert onward_links(page) == [url(route, study.pk)]
    assert "Open the round" not in page.text


def test_an_analysis_that_cannot_start(desk, analyst):
    study = create_study(analyst, "New", "mission", template="hoist")
    with editing(study) as plan:
        plan.links.clear()
        plan.phases[1] = msgspec.structs.replace(plan.phases[1], name="<b>Lift</b>")
    options = {"expert_weights": "equal", "adjustment": "always", "reduction": "centroid"}
    page = desk.post(url("runs:list", study.pk), {"kind": "probabilities", **options})
    assert onward_links(page) == [url("phases:list", study.pk)]
    assert page.text.count("&lt;b&gt;Lift&lt;/b&gt;") == 2


def test_assessing_before_there_is_a_model(desk, study):
    assert onward_links(desk.get(url("scoring:list", study.pk))) == [url("runs:list", study.pk)]
