"""A pairwise run in sentences, and in the rows that its page shows."""

import math
from collections.abc import Iterator, Mapping

from django.http import HttpRequest
from django.utils.translation import gettext as _

from assessments.methods.fuzzy.weights import heaviest
from assessments.models import Run
from assessments.presenting.figures import figure
from assessments.presenting.findings import ExpertNames, Finding, leaders, listing, who
from assessments.runs.analysis import Json
from assessments.runs.firmness import (
    equal_weights_sentences,
    firmness_context,
    leader_sentences,
    verdict_sentences,
)
from assessments.runs.panels import experts_page
from elicitation.methods.fuzzy.pairs import sentence

# Goepel calls a consensus below this low.
LOW_CONSENSUS = 0.65
MOST_DIVIDED = 8


def groups_of_run(run: Run) -> list[Json]:
    """Each compared group's result, with the names that the experts saw."""
    return [
        {
            **run.result["groups"][group["key"]],
            "name": group["name"],
            "names": {item["key"]: item["name"] for item in group["items"]},
        }
        for group in run.snapshot["groups"]
    ]


def finding(run: Run, experts: ExpertNames) -> Finding:
    groups, ranked = groups_of_run(run), heaviest(run.result["tree"])
    failing = [group["name"] for group in groups if not group["acceptable"]]
    worst = figure(max(group["cr"] for group in groups))
    if failing:
        verdict = _("The panel's judgments contradict each other in %(groups)s (CR up to %(cr)s).")
    else:
        verdict = _("The panel's judgments are consistent (CR at most %(cr)s).")
    verdict %= {"groups": listing(failing), "cr": worst}
    leader = leaders([(row["name"], row["global"]) for row in ranked], figure)
    doubt = _("The panel's pairwise judgments are not consistent.") if failing else ""
    names, found = _names(run), run.result["firmness"]
    sentences = [
        *leader_sentences(found, names, experts),
        *verdict_sentences(found, not failing, experts, _("consistency")),
        *equal_weights_sentences(found, names),
    ]
    return Finding(
        f"{verdict} {leader}".strip(),
        list(_warnings(run, groups, experts)),
        doubt,
        firmness=" ".join(sentences),
        gist=leader,
    )


def _names(run: Run) -> dict[str, str]:
    return {row["key"]: row["name"] for row in run.result["tree"]}


def result_context(run: Run, experts: ExpertNames, request: HttpRequest) -> Json:
    groups = groups_of_run(run)
    for group in groups:
        filled, items = {frozenset(pair) for pair in group["filled"]}, group["items"]
        group["rows"] = [
            (
                group["names"][a],
                [(group["matrix"][a][b], {a, b} in filled) for b in items],
                group["weights"][a],
            )
            for a in items
        ]
    divided = [
        {
            **pair,
            "group": group["name"],
            "first": group["names"][pair["first"]],
            "second": group["names"][pair["second"]],
            "factor": math.exp(pair["spread"]),
        }
        for group in groups
        for pair in group["pairs"]
        if pair["spread"] > 1e-9
    ]
    context: Json = {
        "tree": [
            {**row, "interval": run.result["firmness"]["intervals"][row["key"]]} for row in run.result["tree"]
        ],
        "ranked": heaviest(run.result["tree"]),
        "groups": groups,
        "divided": sorted(divided, key=lambda pair: -round(pair["spread"], 9))[:MOST_DIVIDED],
    }
    if experts is not None:
        context |= _individual_context(run, groups, experts, request)
    return context | firmness_context(run.result["firmness"], _names(run), experts, context.get("page", ()))


def _individual_context(
    run: Run, groups: list[Json], experts: Mapping[str, str], request: HttpRequest
) -> Json:
    page = experts_page(request, run)
    names = {key: name for group in groups for key, name in group["names"].items()}
    for group in groups:
        group["own"] = [
            (group["names"][item], [group["own_weights"][expert][item] for expert in page])
            for item in group["items"]
        ]
    comments = []
    for expert in run.snapshot["experts"]:
        for key, comment in run.snapshot["comments"].get(expert, {}).items():
            first, second = (names.get(part) for part in key.split("-"))
            if first and second:
                step = run.snapshot["values"][expert][key]
                about = sentence(first, second, step) if step else listing([first, second])
                comments.append({"text": comment, "expert": experts[expert], "about": about})
    return {
        "page": page,
        "shown_experts": [experts[expert] for expert in page],
        "ratios": [
            (group["name"], [(group["own_cr"][expert], expert in group["left_out"]) for expert in page])
            for group in groups
        ],
        "comments": comments,
    }


def _warnings(run: Run, groups: list[Json], experts: ExpertNames) -> Iterator[str]:
    limit = run.options["max_cr"]
    inconsistent = [
        expert
        for expert in run.snapshot["experts"]
        if any((g["own_cr"][expert] or 0) >= limit for g in groups)
    ]
    if inconsistent:
        fate = (
            _("They are left out of those groups.")
            if run.options["drop_inconsistent"]
            else _("They still count.")
        )
        yield _(
            "%(who)s gave contradictory answers in at least one group (CR of %(limit)g or more). %(fate)s"
        ) % {
            "who": who(inconsistent, experts),
            "limit": limit,
            "fate": fate,
        }
    if split := [g["name"] for g in groups if g["consensus"] is not None and g["consensus"] < LOW_CONSENSUS]:
        yield _("Consensus is low in %s, so those weights are a compromise that few experts hold.") % listing(
            split
        )
    if gappy := [group["name"] for group in groups if group["filled"]]:
        yield _(
            "Nobody answered some pairs in %s. They were inferred, so CR there is a lower bound."
        ) % listing(gappy)
    if missing := [row["name"] for row in run.result["tree"] if row["local"] is None]:
        yield _(
            "No weight yet for %s: their group has a factor that was neither compared nor typed in."
        ) % listing(missing)
