from assessments.runs.publishing import publish
from elicitation.answering.responses import save_answers
from tests.actions import link, run_of, url
from tests.browser.steps import faults

LONG = "Überwachungsleitstandsbedienoberflächengestaltungsrichtlinie"


def test_pages_are_accessible_and_fit_a_phone(site, signed_in, study, run, round_, experts, keys, analyst):
    study.title = LONG
    study.save()
    study.experts.filter(number=1).update(name=LONG)
    analyst.role = "administrator"
    analyst.save()
    save_answers(round_, experts[0], {}, {keys[0]: LONG})
    publish(run_of(round_, analyst, {"min_w": 0.9}), analyst, LONG)
    page = signed_in(analyst, phone=True)
    in_study = [
        "overview:study",
        "factors:list",
        "panel:list",
        "rounds:current",
        "runs:list",
        "studies:settings",
    ]
    paths = [
        "/",
        "/nowhere/",
        url("accounts:people"),
        url("studies:create"),
        *(url(route, study.pk) for route in in_study),
        url("panel:expert", study.pk, 1),
        url("runs:detail", study.pk, 2),
        link(experts[0]),
        link(experts[0], 1, 1),
        link(experts[0], 1, "review"),
    ]
    found = {}
    for path in paths:
        page.goto(site + path)
        found[path] = faults(page)
    assert {path: problems for path, problems in found.items() if problems} == {}
