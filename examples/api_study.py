"""A whole study through the API: python api_study.py http://127.0.0.1:8000 YOUR-TOKEN"""

import json
import sys
import time
from urllib.request import Request, urlopen

SERVER, TOKEN = sys.argv[1:]
# Simulated marks, in the order of the factors.
FACTORS = ["Fatigue", "Training", "Noise"]
MARKS = {"Expert A": [9, 7, 3], "Expert B": [8, 6, 4], "Expert C": [10, 8, 2], "Expert D": [9, 7, 3]}


def call(verb: str, path: str, **body: object) -> dict:
    headers = {"Authorization": f"Bearer {TOKEN}", "Content-Type": "application/json"}
    data = None if verb == "GET" else json.dumps(body).encode()
    with urlopen(Request(f"{SERVER}/api/v1/{path}/", data, headers, method=verb)) as reply:
        return json.load(reply)


study = "studies/{id}".format(**call("POST", "studies", title="By API (simulated)", method="linear"))
keys = [call("POST", f"{study}/factors", name=name)["key"] for name in FACTORS]
experts = [call("POST", f"{study}/experts", name=name)["number"] for name in MARKS]
call("POST", f"{study}/rounds/1/open")

# Experts would normally answer by their links. Here their answers are entered for them.
for expert, marks in zip(experts, MARKS.values(), strict=True):
    answers = {key: [mark] for key, mark in zip(keys, marks, strict=True)}
    call("PATCH", f"{study}/rounds/1/responses/{expert}", answers=answers, submit=True)
call("POST", f"{study}/rounds/1/close")

run = call("POST", f"{study}/runs", kind="marks")
while run["state"] in ("queued", "running"):
    time.sleep(0.5)
    run = call("GET", f"{study}/runs/{run['number']}")
print(call("POST", f"{study}/runs/{run['number']}/publish")["finding"]["sentence"])

for key in keys:
    call("PUT", f"{study}/factors/{key}/measure", unit="points", worst=0, best=10)
subject = call("POST", f"{study}/subjects", name="OP-1")["number"]
values = dict(zip(keys, [10, 5, 0], strict=True))
scored = call("POST", f"{study}/assessments", subject=subject, date="2026-01-15", values=values)
print(f"{scored['name']} scores {scored['score']:.3f}")
