"""The analysis of a workplace round."""

from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from assessments.methods.index.tables import workplace_tables
from assessments.models import Run
from assessments.presenting.charts import MOST_BARS, Bars, Chart
from assessments.presenting.figures import score_text
from assessments.presenting.findings import ExpertNames, Finding, any_of, listing
from assessments.presenting.sources import ResultTable
from assessments.runs.analysis import Analysis, Json
from assessments.runs.firmness import intervals, is_weighted
from assessments.runs.panels import comments_on, experts_page
from assessments.runs.snapshots import submitted_answers
from elicitation.methods.index.criteria import POSITIONS
from elicitation.methods.index.workplace import item_key
from elicitation.models import Round, Study
from hra_core import InputError
from hra_core.arrays import Floats, listed
from hra_core.robustness import try_panels
from hra_core.workplace import FLOORS, position_of, rate_workplace


class WorkplaceAnalysis(Analysis):
    title = _("Workplace ratings")
    method = _(
        "The experts marked each workplace from 0 to 10 on five conditions and three principles. Its rating "
        "is the mean of the two groups' mean marks, and sets its position, from 1 to 5, in the complex "
        "index."
    )
    sources = ("savic-1998",)
    template = "methods/index/workplaces.html"
    agreement_measure = _("1 − mean spread of the marks / 5")
    figures_measure = _("Rating")

    def snapshot(self, study: Study, round_: Round | None, options: Json) -> Json:
        assert round_
        return {**round_.definition, **submitted_answers(round_, options)}

    def compute(self, snapshot: Json, options: Json, seed: int) -> Json:
        rated = {}
        for key, marks in _marks(snapshot).items():
            trial = try_panels(partial(rate_workplace, marks), np.array(snapshot["voices"]), seed=seed)
            *items, alpha, beta, rating = listed(trial.actual)
            rated[key] = {
                "items": items,
                "alpha": alpha,
                "beta": beta,
                "rating": rating,
                "position": None if rating is None else position_of(rating),
                "interval": intervals(trial, [key], -1)[key],
                "equal": listed(trial.equal)[-1],
                "swings": [
                    expert
                    for expert, other in zip(snapshot["experts"], listed(trial.without[:, -1]), strict=False)
                    if rating is not None and (other is None or position_of(other) != position_of(rating))
                ],
            }
        if all(entry["rating"] is None for entry in rated.values()):
            raise InputError(_("No workplace has a mark on each of its eight requirements."))
        return {"workplaces": rated}

    def standing(
        self, snapshot: Json, options: Json
    ) -> tuple[float | None, dict[str, tuple[str, float | None]]]:
        marks, voices = _marks(snapshot), np.array([snapshot["voices"]])
        spreads = [
            given.std() for own in marks.values() for item in own.T if len(given := item[~np.isnan(item)]) > 1
        ]
        ratings = {
            w["key"]: (w["name"], listed(rate_workplace(marks[w["key"]], voices))[0][-1])
            for w in snapshot["workplaces"]
        }
        return 1 - float(np.mean(spreads)) / 5 if spreads else None, ratings

    def finding(self, run: Run, experts: ExpertNames) -> Finding:
        rows, rated = workplaces_in(run), _lowest_first(run)
        sentence = (
            _("%(name)s is rated %(shown)s of 10: %(position_name)s.")
            if len(rated) == 1
            else _("%(name)s is rated lowest, at %(shown)s of 10: %(position_name)s.")
        )
        warnings = [str(_("At least one mark rests on one expert."))] * (
            run.snapshot["fewest_voters"] == 1 < len(run.snapshot["experts"])
        )
        for row in rows:
            if unmarked := [
                item["name"]
                for item, mean in zip(run.snapshot["items"], row["items"], strict=True)
                if mean is None
            ]:
                values = {"name": row["name"], "items": listing(unmarked)}
                warnings.append(_("%(name)s has no rating, because nobody marked: %(items)s.") % values)
        return Finding(sentence % rated[0], warnings, firmness=" ".join(_firmness(run, rated, experts)))

    def tables(self, run: Run, experts: ExpertNames, pooled: bool) -> Iterable[ResultTable]:
        return workplace_tables(run, experts, pooled)

    def context(self, run: Run, experts: ExpertNames, request: HttpRequest) -> Json:
        snapshot, rows = run.snapshot, workplaces_in(run)
        context = {
            "workplaces": rows,
            "items": [
                (item["name"], [row["items"][at] for row in rows])
                for at, item in enumerate(snapshot["items"])
            ],
        }
        if experts is None:
            return context
        page = experts_page(request, run)
        asked = {
            item_key(w["key"], item["key"]): f"{w['name']}: {item['name']}"
            for w in rows
            for item in snapshot["items"]
        }
        return context | {
            "page": page,
            "shown_experts": [experts[expert] for expert in page],
            "ballots": [
                (label, [snapshot["values"][expert].get(key) for expert in page])
                for key, label in asked.items()
            ],
            "comments": comments_on(snapshot, asked, experts),
        }

    def without_intervals(self, result: Json) -> Json:
        return result | {
            "workplaces": {key: own | {"interval": None} for key, own in result["workplaces"].items()}
        }

    def chart(self, run: Run, name: str) -> Chart | None:
        if name != "ratings":
            return None
        rows = _lowest_first(run)[:MOST_BARS]
        names, ratings, shown = ([row[part] for row in rows] for part in ("name", "rating", "shown"))
        return Bars(names, ratings, shown, _("Rating, from 0 to 10"))


def workplaces_in(run: Run) -> list[Json]:
    rows = [{**entry, **run.result["workplaces"][entry["key"]]} for entry in run.snapshot["workplaces"]]
    return [
        row | {"shown": score_text(row["rating"], FLOORS), "position_name": POSITIONS.get(row["position"])}
        for row in rows
    ]


def _lowest_first(run: Run) -> list[Json]:
    return sorted(
        (row for row in workplaces_in(run) if row["rating"] is not None), key=lambda row: row["rating"]
    )


def _marks(snapshot: Json) -> dict[str, Floats]:
    answers = [snapshot["values"][expert] for expert in snapshot["experts"]]
    return {
        w["key"]: np.array(
            [[own.get(item_key(w["key"], item["key"])) for item in snapshot["items"]] for own in answers],
            dtype=np.float64,
        )
        for w in snapshot["workplaces"]
    }


def _firmness(run: Run, rated: list[Json], experts: ExpertNames) -> Iterator[str]:
    for row in rated:
        if row["swings"]:
            values = {"name": row["name"], "who": any_of(row["swings"], experts)}
            yield _("The position of %(name)s changes if %(who)s is left out.") % values
    if len(run.snapshot["experts"]) > 1 and not any(row["swings"] for row in rated):
        yield str(_("No position changes whichever expert is left out."))
    if is_weighted(run.snapshot):
        moved = max(abs(row["equal"] - row["rating"]) for row in rated)
        yield _("With equal expert weights, no rating differs by more than %.2f.") % moved
