"""Simulated studies at the edges of each method, made through the API and the pages alone."""

import random

CELLS = {
    "marks": lambda pick: [pick([1, 3, 6, 7.5, 8, 10])],
    "pairs": lambda pick: [pick([1, 2, 5, 9, 0.25, 0.5])],
    "grades": lambda pick: [pick(["Excellent", "Good", "Good", "Medium", "Bad"])],
    "probabilities": lambda pick: [pick(["probable", "uncertain", "impossible", "0.001; 1 in 200; 2%"])],
    "workplace": lambda pick: [pick([4, 7, 9, 10])],
    "calibration": lambda pick: pick([[1, 20, 300], [10, 12, 15], [40, 90, 200]]),
}


class Study:
    def __init__(self, analyst, method, experts, template=""):
        self.analyst, self.random = analyst, random.Random(f"{analyst.seed} {method} {experts}")
        about = {"title": f"Simulated {method} of {experts}", "method": method, "template": template}
        self.id = analyst.call("post", "/api/v1/studies/", about)["id"]
        self.experts = [self.add("experts/", name=f"Simulated expert {n}")["number"] for n in range(experts)]
        self.page("members/add/", user=analyst.manager.pk, role="manager")

    def add(self, path, **body):
        return self.analyst.call("post", f"/api/v1/studies/{self.id}/{path}", body)

    def page(self, path, **data):
        reply = self.analyst.browser.post(f"/studies/{self.id}/{path}", data)
        assert reply.status_code == 302, (path, reply.text)

    def hold(self, kind, blanks=0.0, **settings):
        number = self.add("rounds/", kind=kind, settings=settings)["number"]
        self.add(f"rounds/{number}/open/")
        self.answer(kind, number, blanks)
        return number

    def answer(self, kind, number, blanks):
        """The first expert leaves nothing blank."""
        for expert in self.experts:
            path = f"/api/v1/studies/{self.id}/rounds/{number}/responses/{expert}/"
            answers = {
                question["key"]: []
                if expert > 1 and self.random.random() < blanks
                else self.cells(kind, question)
                for question in self.analyst.call("get", path)["questions"]
            }
            comments = dict.fromkeys(list(answers)[:1], "A simulated comment")
            self.analyst.call(
                "patch", path, {"answers": answers, "comments": comments, "submit": bool(answers)}
            )

    def cells(self, kind, question):
        if kind == "comparisons":
            return [self.random.choice(question["hint"].removeprefix("one of: ").split(", "))]
        return CELLS[kind](self.random.choice)

    def follow_up(self, kind, number, blanks=0.0):
        self.page(f"rounds/{number}/follow-up/")
        rounds = self.analyst.call("get", f"/api/v1/studies/{self.id}/rounds/")["results"]
        self.answer(kind, rounds[-1]["number"], blanks)

    def analyse(self, kind, **options):
        number = self.add("runs/", kind=kind, options=options)["number"]
        is_done = self.analyst.call("get", f"/api/v1/studies/{self.id}/runs/{number}/")["state"] == "done"
        if is_done and kind != "calibration":
            self.add(f"runs/{number}/publish/", reason="Simulated")

    def weigh_experts(self):
        self.page("expert-weights/typed/", **{f"weight-{n}": n % 4 for n in self.experts})


def one_expert(analyst):
    study = Study(analyst, "linear", 1, "dispatcher")
    study.hold("marks")
    study.analyse("marks")


def marks_with_blanks(analyst):
    study = Study(analyst, "linear", 6, "dispatcher")
    study.weigh_experts()
    for true in ("14", "", "110"):
        study.page("expert-weights/questions/", text=f"How many? {true}", true=true)
    study.hold("calibration", 0.4)
    study.analyse("calibration")
    study.hold("marks", 0.2)
    study.analyse("marks", expert_weights="typed")


def short_forms_and_counts(analyst):
    study = Study(analyst, "fuzzy", 6)
    study.weigh_experts()
    keys = [study.add("factors/", name=f"Factor {n}")["key"] for n in range(5)]
    keys += [study.add("factors/", name="Inner", under=keys[0])["key"]]
    for n, raters in enumerate([study.experts, [1], [], []]):
        study.add("subjects/", name=f"Simulated worker {n}", team="AB"[n % 2], raters=raters)
    study.follow_up("pairs", study.hold("pairs", 0.1, form="short"))
    study.analyse("pairs", expert_weights="typed")
    number = study.hold("grades", 0.15)
    study.page(
        f"subjects/3/counts/{number}/", source="A show of hands", **{f"{keys[1]}-1": 3, f"{keys[5]}-2": 1}
    )
    study.analyse("grades", expert_weights="typed", operator="max-min", date="2026-01-15")


def typed_index(analyst):
    study = Study(analyst, "index", 5, "control-room")
    study.follow_up("comparisons", study.hold("comparisons", 0.1))
    study.analyse("comparisons")
    study.follow_up("workplace", study.hold("workplace", 0.3))
    study.analyse("workplace")
    study.page("criteria/weights/", time=3, condition=5, complexity=4, environment=1.5, workplace=2)
    study.analyse("comparisons")


def typed_and_voted_mission(analyst):
    study = Study(analyst, "mission", 5, "hoist")
    study.weigh_experts()
    study.analyse("probabilities", adjustment="spar-h")
    study.page("phases/explosives/priors/workload/", source="voted")
    study.follow_up("probabilities", study.hold("probabilities", 0.2))
    study.analyse("probabilities", expert_weights="typed")


def failed_run(analyst):
    study = Study(analyst, "linear", 2, "dispatcher")
    study.experts = [2]
    study.hold("marks", 1)
    study.analyse("marks")


STUDIES = [
    one_expert,
    marks_with_blanks,
    short_forms_and_counts,
    typed_index,
    typed_and_voted_mission,
    failed_run,
]
