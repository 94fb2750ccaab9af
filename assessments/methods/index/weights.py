"""The weights of the complex index's criteria, from the panel's comparisons or as typed in."""

import itertools
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from assessments.methods.index.tables import weights_tables
from assessments.models import Run
from assessments.presenting.charts import Bars, Chart
from assessments.presenting.figures import figure, p_value, percent, plain
from assessments.presenting.findings import ExpertNames, Finding, agreement_gist, leaders, who
from assessments.presenting.sources import ResultTable
from assessments.runs.analysis import Analysis, Json
from assessments.runs.firmness import (
    equal_weights_sentences,
    firmness,
    firmness_context,
    kept_draws,
    leader_sentences,
    verdict_sentences,
)
from assessments.runs.panels import comments_on, experts_page
from assessments.runs.snapshots import submitted_answers
from elicitation.methods.index.criteria import KEYS, NAMES, typed_weights
from elicitation.models import Round, Study
from elicitation.structures import by
from hra_core import InputError, analyze_comparisons
from hra_core.arrays import Floats
from hra_core.comparisons import agreement, rank_panels
from hra_core.robustness import try_panels

ALPHA = 0.05
PAIRS = {f"{first}-{second}": (first, second) for first, second in itertools.combinations(KEYS, 2)}


class ComparisonsAnalysis(Analysis):
    title = _("Criterion weights")
    method = _(
        "The complex index is Σ position·φ / (5 Σ φ) over five criteria, and runs from 0.2 to 1. Unless it "
        "is typed in, a criterion's weight φ is its rank by wins when the experts compare the criteria in "
        "pairs, a tie being half a win. Agreement is Kendall's u, tested against choices by coin toss. The "
        "index is not a probability."
    )
    sources = ("savic-1998",)
    template = "methods/index/weights.html"
    agreement_measure = _("Kendall's u")
    parts_by_expert = ("triads",)

    def needs_round(self, study: Study) -> bool:
        return not typed_weights(study)

    def set_up(self, study: Study, round_: Round | None) -> Any:
        return typed_weights(study)

    def snapshot(self, study: Study, round_: Round | None, options: Json) -> Json:
        if typed := typed_weights(study):
            return {"typed": typed, "experts": []}
        assert round_
        return submitted_answers(round_, options)

    def compute(self, snapshot: Json, options: Json, seed: int) -> Json:
        if "typed" in snapshot:
            return {"weights": by(KEYS, snapshot["typed"]), "firmness": None}
        choices, voices = _choices(snapshot), np.array(snapshot["voices"])
        result = analyze_comparisons(choices, expert_weights=voices, seed=seed)
        trial = try_panels(partial(rank_panels, choices), voices, seed=seed)
        verdicts = [
            _agrees(agreement(np.delete(choices, expert, axis=0), seed)[1])
            for expert in range(len(trial.without))
        ]
        return {
            "weights": by(KEYS, result.weights),
            "wins": by(KEYS, result.wins),
            "shares": [list(row) for row in result.shares],
            "triads": by(
                snapshot["experts"], ([[KEYS[at] for at in t] for t in own] for own in result.triads)
            ),
            "u": result.u,
            "p": result.p,
            "satisfactory": _agrees(result.p),
            "firmness": firmness(trial, snapshot, KEYS, verdicts) | kept_draws(trial),
        }

    def standing(
        self, snapshot: Json, options: Json
    ) -> tuple[float | None, dict[str, tuple[str, float | None]]]:
        result = analyze_comparisons(_choices(snapshot), expert_weights=snapshot["voices"])
        return result.u, by(KEYS, zip(NAMES.values(), result.weights, strict=True))

    def finding(self, run: Run, experts: ExpertNames) -> Finding:
        result = run.result
        weights = [(name, result["weights"][key]) for key, name in NAMES.items()]
        is_level = len({weight for _name, weight in weights}) == 1
        total = sum(result["weights"].values())
        as_shares = leaders(weights, lambda weight: percent(weight / total))
        leader = str(_("All criteria have the same weight.")) if is_level else as_shares
        if not (found := result["firmness"]):
            return Finding(_("The weights were typed in. %s") % leader)
        if result["u"] is None:
            verdict = str(_("Agreement is undefined, because no pair was judged twice."))
        else:
            verdict = (
                _("The %(count)d experts agree more than chance would have them (u = %(u)s, %(p)s).")
                if result["satisfactory"]
                else _("The %(count)d experts may agree only by chance (u = %(u)s, %(p)s).")
            ) % {"count": len(run.snapshot["experts"]), "u": figure(result["u"]), "p": p_value(result["p"])}
        sentences = [
            *leader_sentences(found, NAMES, experts),
            *verdict_sentences(found, result["satisfactory"], experts, str(_("agreement"))),
            *equal_weights_sentences(found, NAMES),
        ]
        return Finding(
            f"{verdict} {leader}",
            list(_warnings(result, experts)),
            "" if result["satisfactory"] else agreement_gist(False),
            firmness=" ".join(sentences),
            gist=f"{agreement_gist(result['satisfactory'])} {leader}",
        )

    def tables(self, run: Run, experts: ExpertNames, pooled: bool) -> Iterable[ResultTable]:
        return weights_tables(run, experts, pooled)

    def context(self, run: Run, experts: ExpertNames, request: HttpRequest) -> Json:
        result, found = run.result, run.result["firmness"]
        rows = [
            {
                "name": name,
                "weight": result["weights"][key],
                "share": result["weights"][key] / sum(result["weights"].values()),
                "wins": found and result["wins"][key],
                "interval": found and found["intervals"][key],
                "against": found
                and [None if other == at else s for other, s in enumerate(result["shares"][at])],
            }
            for at, (key, name) in enumerate(NAMES.items())
        ]
        context: Json = {
            "criteria": rows,
            "ranked": sorted(rows, key=lambda row: -row["weight"]),
            "is_compared": bool(found),
        }
        if not found:
            return context
        if experts is not None:
            context |= _individual_context(run, experts, request)
        context |= {
            "triads": sum(map(len, result["triads"].values())),
        }
        return context | firmness_context(found, NAMES, experts, context.get("page", ()))

    def chart(self, run: Run, name: str) -> Chart | None:
        if name != "weights":
            return None
        names, weights = zip(
            *sorted(((NAMES[k], run.result["weights"][k]) for k in KEYS), key=lambda e: -e[1]), strict=True
        )
        return Bars(names, weights, [plain(weight) for weight in weights], _("Weight"))


def _choices(snapshot: Json) -> Floats:
    given = np.array(
        [[snapshot["values"][e].get(pair) for pair in PAIRS] for e in snapshot["experts"]], dtype=np.float64
    )
    if unjudged := [
        _label(pair)
        for pair, blank in zip(PAIRS, np.atleast_1d(np.isnan(given).all(axis=0)), strict=True)
        if blank
    ]:
        raise InputError(
            _("Nobody judged “%s”. Collect more answers, or type the weights in.") % "”, “".join(unjudged)
        )
    choices = np.full((len(given), len(KEYS), len(KEYS)), np.nan)
    choices[:, *np.triu_indices(len(KEYS), 1)] = given
    return choices


def _agrees(p: float | None) -> bool:
    return p is not None and p < ALPHA


def _label(pair: str) -> str:
    return _("%(first)s or %(second)s?") % by(("first", "second"), map(NAMES.get, PAIRS[pair]))


def _warnings(result: Json, experts: ExpertNames) -> Iterator[str]:
    if not result["satisfactory"]:
        yield str(_("The weights are provisional, because it is not shown that the experts agree."))
    if circling := sorted((expert for expert, triads in result["triads"].items() if triads), key=int):
        yield _(
            "%s made circular choices, such as A over B, B over C, yet C over A. They still count."
        ) % who(circling, experts)


def _individual_context(run: Run, experts: Any, request: HttpRequest) -> Json:
    snapshot = run.snapshot
    page = experts_page(request, run)

    def chosen(expert: str, pair: str) -> str:
        first, second = PAIRS[pair]
        return {1: NAMES[first], 0: NAMES[second], 0.5: str(_("Tie"))}.get(
            snapshot["values"][expert].get(pair), "–"
        )

    return {
        "page": page,
        "shown_experts": [experts[expert] for expert in page],
        "ballots": [(_label(pair), [chosen(expert, pair) for expert in page]) for pair in PAIRS],
        "circles": [
            (
                experts[expert],
                [" › ".join(NAMES[key] for key in [*t, t[0]]) for t in run.result["triads"][expert]],
            )
            for expert in page
        ],
        "comments": comments_on(snapshot, {pair: _label(pair) for pair in PAIRS}, experts),
    }
