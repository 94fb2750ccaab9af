from dataclasses import dataclass

from tests.papers import DISPATCHERS
from tests.production.stack import wait_for


@dataclass
class Opened:
    id: int
    path: str
    keys: list
    links: list


def open_study(site, experts=7):
    study = site.api("POST", "studies", title="Dispatchers", method="linear", template="dispatcher")["id"]
    path = f"studies/{study}"
    links = [
        site.api("POST", f"{path}/experts", name=f"E{n}", email=f"e{n}@example.org")["link"]
        for n in range(experts)
    ]
    site.api("POST", f"{path}/rounds/1/open")
    return Opened(
        study, path, [factor["key"] for factor in site.api("GET", f"{path}/factors")["results"]], links
    )


def answered_study(site):
    study = open_study(site)
    for number, marks in enumerate(zip(*DISPATCHERS.values(), strict=True), 1):
        answers = {key: [mark] for key, mark in zip(study.keys, marks, strict=True)}
        site.api("PATCH", f"{study.path}/rounds/1/responses/{number}", answers=answers, submit=True)
    return study


def finished(site, study, number=1):
    return wait_for(
        lambda: (run := site.api("GET", f"{study.path}/runs/{number}"))["state"] in ("done", "failed") and run
    )
