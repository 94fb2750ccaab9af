"""Each method from nothing to a published result, by the API alone."""

import io

import pytest

from tests.actions import api_client
from tests.documents import words_in
from tests.routes import study_routes

CLOSE = {"same_crew": True, "close_in_time": True, "same_place": True, "added_cues": False}
APART = dict.fromkeys(CLOSE, False)


class Script:
    def __init__(self, user, method, experts=3):
        self.api, self.root = api_client(user), "/api/v1/studies"
        self.root += f"/{self('post', '', title='By API', method=method)['id']}"
        for number in range(experts):
            self("post", "experts", name=f"E{number}")

    def ask(self, verb, path, **body):
        return getattr(self.api, verb)(f"{self.root}/{path}".rstrip("/") + "/", body or None, format="json")

    def __call__(self, verb, path, **body):
        reply = self.ask(verb, path, **body)
        assert reply.status_code < 300, reply.text
        return reply.json() if reply.content else None

    def hold(self, kind, choose):
        """Everyone answers `choose(place, question)`."""
        path = f"rounds/{self('post', 'rounds', kind=kind)['number']}"
        self("post", f"{path}/open")
        for expert in self("get", "experts")["results"]:
            questions = self("get", own := f"{path}/responses/{expert['number']}")["questions"]
            self(
                "patch", own, answers={q["key"]: choose(at, q) for at, q in enumerate(questions)}, submit=True
            )
        return path

    def publish(self, kind):
        number = self("post", "runs", kind=kind)["number"]
        assert self("post", f"runs/{number}/publish", reason="A test")["published"]
        return self("get", f"runs/{number}/result")["result"]


def test_a_linear_model_with_bands_and_a_reviewed_report(analyst):
    do = Script(analyst, "linear")
    keys = [do("post", "factors", name=name)["key"] for name in "AB"]
    do.hold("marks", lambda at, _: [[9], [3]][at])
    assert list(do.publish("marks")["weights"].values()) in ([0.75, 0.25], [0.25, 0.75])
    do("put", "bands", bands=[{"name": "Fine", "floor": 0.625}, {"name": "Poor"}])
    for key in keys:
        do("put", f"factors/{key}/measure", worst=0, best=1.125)
    do("post", "subjects", name="Ana")
    made = do("post", "assessments", subject=1, date="2026-01-01", values={keys[0]: "1.1250", keys[1]: 0})
    assert (made["score"], made["grade"]) == (0.75, "Fine")
    do("delete", f"assessments/{made['id']}")
    do("patch", "report", organisation="Acme")
    do("post", "runs/1/reviews", role="approved")
    assert all(
        words in words_in(do.ask("get", "runs/1/report").content) for words in ("Acme", "Approved by Alice")
    )


def test_a_fuzzy_evaluation_with_typed_weights_its_own_scale_and_counts(analyst):
    do = Script(analyst, "fuzzy")
    a, b = (do("post", "factors", name=name)["key"] for name in "AB")
    do("put", "weights/top", weights={a: 3, b: 1})
    do("put", "scale", grades=[{"name": "Up", "score": 10, "floor": 6}, {"name": "Down", "score": 2}])
    do("post", "subjects", name="Ana", raters=[1, 2, 3])
    do("post", "subjects", name="Bo")
    path = do.hold("grades", lambda at, _: [["Up"], ["Down"]][at])
    do("put", f"{path}/counts/2", source="Hands", counts={a: [1, 1], b: [0, 4]})
    # 0.75 × 10 + 0.25 × 2, and 0.75 × 6 + 0.25 × 2.
    assert [(own["score"], own["grade"]) for own in do.publish("grades")["subjects"]] == [(8, 0), (5, 1)]
    three = [{"name": name, "score": 9 - 3 * at, "floor": 8 - 3 * at} for at, name in enumerate("XYZ")]
    assert "present grades" in do.ask("put", "scale", grades=three).json()["detail"]


def test_a_complex_index_with_typed_weights_and_a_rated_workplace(analyst):
    do = Script(analyst, "index")
    weights = {"time": 5, "condition": 4, "complexity": 3, "environment": 2, "workplace": 1}
    desk = do("put", "criteria", weights=weights, workplaces=[{"name": "Desk"}])["workplaces"][0]["key"]
    assert do.publish("comparisons")["weights"] == weights
    do.hold("workplace", lambda at, _: [10 if at < 5 else 6])
    assert do.publish("workplace")["workplaces"][desk]["rating"] == 8


def test_a_mission_with_a_voted_and_a_typed_prior(analyst):
    do = Script(analyst, "mission")
    levels = [{"name": "Calm", "multiplier": 1}, {"name": "Loud", "multiplier": 10}]
    plan = do(
        "put",
        "mission",
        stages=[{"name": "Act", "hep": 0.01}],
        psfs=[{"name": "Noise", "levels": levels, "voted": True}],
        phases=[
            {"name": "Load"},
            {"name": "Lift", "dependence": APART, "priors": [{"psf": "Noise", "probabilities": [1, 0]}]},
        ],
    )
    assert (plan["gaps"], plan["phases"][1]["dependence"]["level"]) == ([], "low")
    assert do("put", "mission", **plan) == plan
    do.hold("probabilities", lambda *_: ["fifty-fifty"])
    # Half the time 0.01, and half the time 0.1 / 1.09; then 0.01 alone.
    first = (0.01 + 0.1 / 1.09) / 2
    assert do.publish("probabilities")["independent"]["mission_failure"] == pytest.approx(
        [first, 1 - (1 - first) * 0.99]
    )
    refused = do.ask(
        "put",
        "mission",
        stages=[{"name": "New", "hep": 0.1}],
        psfs=[{"name": "Heat", "levels": [levels[0], {"name": "Hot", "multiplier": 0}]}],
    )
    assert list(refused.json()["fields"]) == ["psfs.0.levels.1.multiplier"]
    assert do("get", "mission") == plan
    assert do("put", "mission", psfs=[{"key": "workload"}])["psfs"][0]["name"] == "Workload"


def test_tasks_with_an_edited_table_and_a_sequence(analyst):
    do = Script(analyst, "tasks")
    pump, valve = (do("post", "tasks", name=name, identifier=name)["key"] for name in ("Pump", "Valve"))
    do("put", "ways", ways=["heart"])
    do("put", "method-tables/heart-types", figures={"E-1": 0.025})
    sequence = do(
        "post", "sequences", name="Leak", steps=[{"task": pump}, {"task": valve, "dependence": CLOSE}]
    )
    do.hold("heart", lambda at, _: ["no conditions" if at % 2 else "E"])
    result = do.publish("heart")
    # Dependence is complete, so the second fails whenever the first does.
    assert [result["tasks"][pump]["hep"], result["sequences"][sequence["key"]]["joint"]] == pytest.approx(
        [0.025] * 2
    )
    assert b"Valve" in do.ask("get", "runs/1/events/csv").content


def test_the_panels_process_and_the_studys_housekeeping(analyst):
    do = Script(analyst, "linear")
    path = do.hold("proposals", lambda *_: ["Noise\nHeat"])
    do("post", f"{path}/proposals", keys=[own["key"] for own in do("get", f"{path}/proposals")["results"]])
    kept = [own["key"] for own in do("get", "factors")["results"]][:2]
    do("post", f"factors/{kept[1]}/move", up=True)
    questions = do("put", "calibration", questions=[{"text": "How many?", "true": 1.125}])["questions"]
    assert (questions[0]["true"], do("put", "calibration", questions=questions)["questions"]) == (
        1.125,
        questions,
    )
    options = [{"name": "Low", "points": 1}, {"name": "High", "points": 5}]
    assert do("put", "rubric/role", text="Rank?", options=options)["text"] == "Rank?"
    do("patch", "letters", language="es", invitation_text="Welcome")
    assert do("put", "translations/es", translations={"Welcome": "Hola"})["translations"]["Welcome"] == "Hola"
    do("patch", f"rounds/{do('post', 'rounds', kind='marks')['number']}", consensus=1, remind_after_days=3)
    path = do.hold("marks", lambda at, _: [1 + at % 9])
    do("patch", f"{path}/responses/1", comments={kept[0]: "E2 errs"})
    do("put", f"{path}/comments", shown=[])
    assert do("get", f"{path}/comments")["results"][0]["is_withheld"]
    assert do("post", f"{path}/follow-up")["state"] == "open"
    assert do("patch", "experts/1", weight=2)["weight"] == 2
    assert do("post", "experts/2/exclude", because="Ill")["excluded_because"] == "Ill"
    do("delete", "experts/2/link")
    assert (do("get", "experts/2")["link"], bool(do("post", "experts/2/link")["link"])) == ("", True)
    do("post", "experts/3/erase")
    assert do("get", "experts/3/data")["name"] == "Expert 3 (erased)"
    assert do.api.post(f"{do.root}/files/", {"file": io.BytesIO(b"%PDF-1")}).status_code == 201
    bundle = io.BytesIO(do.ask("get", "bundle").content)
    assert do.api.post("/api/v1/studies/import/", {"file": bundle}).status_code == 201
    assert do("post", "copy", title="Again")["title"] == "Again"
    assert (bool(do("post", "archive")["archived_at"]), do("post", "restore")["archived_at"]) == (True, None)


def test_every_group_of_pages_has_routes_in_the_api():
    pages, api = ({name.split(":")[-2] for name in study_routes(api)} for api in (False, True))
    # The mission's one route has the first three, and a subject has its raters.
    assert pages - api == {"stages", "psfs", "voting_scale", "assignments"}


def test_a_what_if_and_a_diagnosis_of_one_noisy_phase(analyst):
    do = Script(analyst, "mission")
    levels = [{"name": "Calm", "multiplier": 1}, {"name": "Loud", "multiplier": 10}]
    do(
        "put",
        "mission",
        stages=[{"name": "Act", "hep": 0.01}],
        psfs=[{"name": "Noise", "levels": levels, "voted": True}],
        phases=[{"name": "Load"}],
    )
    do.hold("probabilities", lambda *_: ["fifty-fifty"])
    do.publish("probabilities")
    calm, loud = 0.01, 0.1 / 1.09
    held = do("post", "runs/1/what-if", levels=[{"psf": "Noise", "level": "Loud"}])
    assert [held["failure"], held["phase_failure"]["Load"], held["if_best"][0]["failure"]] == pytest.approx(
        [loud, loud, calm]
    )
    for stages in ([], [{"phase": "Load"}]):
        found = do("post", "runs/1/diagnosis", stages=stages)
        assert [found["probability"], found["levels"][1]["posterior"]] == pytest.approx(
            [(calm + loud) / 2, loud / (calm + loud)]
        )
    misspelt = do.ask("post", "runs/1/what-if", levels=[{"psf": "Noise", "level": "Lowd"}])
    assert (misspelt.status_code, "Lowd" in misspelt.json()["detail"]) == (400, True)
    both = [{"phase": "Load"}, {"phase": "Load", "failed": False}]
    assert "contradict" in do.ask("post", "runs/1/diagnosis", stages=both).json()["detail"]


def test_the_consensus_of_a_round(analyst):
    do, marks = Script(analyst, "linear"), iter([2, 7, 5, 7, 10, 8])
    for name in "AB":
        do("post", "factors", name=name)
    path = do.hold("marks", lambda *_: [next(marks)])
    items = do("get", f"{path}/consensus")["results"]
    # The quartiles of 2, 5 and 10 are 3.5 and 7.5; those of 7, 7 and 8 are 7 and 7.5.
    assert sorted((own["iqr"], own["median"], own["is_settled"]) for own in items) == [
        (0.5, "7", True),
        (4, "5", False),
    ]
