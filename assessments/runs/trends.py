"""How a panel's agreement and figures moved through a round and those that it follows up."""

from contextlib import suppress

from django.utils.translation import gettext as _

from assessments.models import Run
from assessments.presenting.charts import STYLES, Chart, Lines
from assessments.runs.analysis import Analysis, Json
from elicitation.models import Round
from elicitation.rules.refusals import Refusal
from hra_core import InputError


def earlier_rounds(analysis: Analysis, round_: Round | None, options: Json) -> Json:
    """Snapshots of the rounds before, oldest first, so that one run's options cover them all."""
    if not round_ or not round_.follows_id:
        return {}
    study, number, earlier = round_.study, round_.number, []
    while round_ := round_.follows:
        with suppress(Refusal):
            earlier.append(
                {**analysis.snapshot(study, round_, options), "round": round_.number, "comments": {}}
            )
    return {"round": number, "earlier": earlier[::-1]}


def trend(analysis: Analysis, snapshot: Json, options: Json) -> Json:
    rounds = []
    for taken in [*snapshot["earlier"], snapshot] if snapshot.get("earlier") and snapshot["experts"] else ():
        with suppress(InputError):
            agreement, figures = analysis.standing(taken, options)
            rounds.append(
                {
                    "round": taken["round"],
                    "experts": len(taken["experts"]),
                    "agreement": agreement,
                    "figures": figures,
                }
            )
    return {"rounds": rounds} if len(rounds) > 1 else {}


def table(run: Run) -> Json | None:
    """The rounds, and each figure's name with its values, the largest in the last round first."""
    if not (rounds := run.result.get("rounds")):
        return None
    last = sorted(rounds[-1]["figures"].items(), key=lambda entry: (-(entry[1][1] or 0), entry[1][0]))
    series = [
        (name, [entry["figures"].get(key, (name, None))[1] for entry in rounds])
        for key, (name, _value) in last
    ]
    return {"columns": rounds, "series": series}


def chart(run: Run, name: str) -> Chart | None:
    if not name.startswith("rounds-") or not (found := table(run)):
        return None
    steps = [_("Round %d") % entry["round"] for entry in found["columns"]]
    if name == "rounds-agreement":
        measure = str(run.analysis.agreement_measure)
        return Lines(steps, [(measure, [entry["agreement"] for entry in found["columns"]])], _("Agreement"))
    return Lines(steps, found["series"][: len(STYLES)], str(run.analysis.figures_measure))
