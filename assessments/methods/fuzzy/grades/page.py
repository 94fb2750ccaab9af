"""A grades run in sentences, and in the rows that its pages show."""

import re
from collections import Counter
from collections.abc import Iterator
from datetime import date
from typing import Any

from django.http import HttpRequest
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assessments.methods.fuzzy.grades import firmness, wording
from assessments.methods.fuzzy.grades.snapshot import leaves_of
from assessments.models import Run
from assessments.presenting.charts import MOST_BARS
from assessments.presenting.figures import score_text
from assessments.presenting.findings import FEW_VOTERS, ExpertNames, Finding, listing
from assessments.runs.analysis import Json
from assessments.runs.panels import panel_context
from elicitation.methods.fuzzy.scale import scale_from, shift_warning
from elicitation.rules.labels import fold
from elicitation.studies.names import subject_labels
from elicitation.web.pages import paged

MOST_PRIORITIES = 8


def subject_in(run: Run, number: str) -> Json | None:
    return next((subject for subject in run.result["subjects"] if subject["id"] == number), None)


def finding(run: Run) -> Finding:
    snapshot = run.snapshot
    leaves = [leaf["name"] for leaf in leaves_of(snapshot)]
    return Finding(
        wording.about_all(run.result, scale_from(snapshot["scale"]), leaves),
        [*wording.warnings(run.result), *_warnings(run)],
        snapshot["weights_doubt"] if any(run.result["bands"]) else _("Nobody has a grade yet."),
        _("Grades of %s") % date_format(date.fromisoformat(snapshot["date"]), "j M Y"),
        " ".join(firmness.about_all(snapshot, run.result["subjects"])),
    )


def result_context(run: Run, request: HttpRequest) -> Json:
    result, scale = run.result, scale_from(run.snapshot["scale"])
    labels = subject_labels(run.study)
    rows = [{**s, "name": labels[s["id"]][0], "team": labels[s["id"]][1]} for s in result["subjects"]]
    search, order = request.GET.get("q", ""), request.GET.get("sort", "score")
    found = [row for row in rows if not search or fold(search) in fold(f"{row['name']} {row['team']}")]
    page, raters = paged(request, _ordered(found, order)), _raters(run.snapshot).values()
    for row in page:
        row |= _grades(row, scale.names) | {"shown": score_text(row["score"], scale.floors)}
    return {
        **_method_context(run),
        "page": page,
        "search": search,
        **panel_context(min(raters, default=0), max(raters, default=0)),
        "order": order,
        "distribution": list(zip(scale.names, result["bands"], result["largest"], strict=True)),
        "losses": wording.costliest(result["mean_losses"], leaves_of(run.snapshot))[:MOST_BARS],
    }


def subject_context(run: Run, subject: Json, name: str, experts: ExpertNames) -> Json:
    snapshot, scale = run.snapshot, scale_from(run.snapshot["scale"])
    leaves = leaves_of(snapshot)
    votes, groups = iter(subject["votes"]), iter(subject["group_membership"])
    tally = snapshot["tallies"].get(subject["id"])
    mine = [(expert, text) for rated_id, expert, text in snapshot["ballots"] if rated_id == subject["id"]]
    voters = (
        sum(text[at] != "-" for _expert, text in mine) + (sum(tally["counts"][at]) if tally else 0)
        for at in range(len(leaves))
    )
    factors = []
    for row, score in zip(snapshot["tree"], subject["factor_scores"], strict=True):
        counts = [] if row["is_group"] else next(votes)
        shares = next(groups) if row["is_group"] else [count / (sum(counts) or 1) for count in counts]
        is_hidden = experts is None and not row["is_group"] and 0 < next(voters) < FEW_VOTERS
        factors.append(
            {**row, "score": score, "shares": shares, "votes": sum(counts), "is_hidden": is_hidden}
        )
    rated = [factor for factor in factors if not factor["is_group"]]
    lost = wording.costliest(subject["losses"], rated)[:MOST_PRIORITIES]
    raters = _raters(snapshot)[subject["id"]]
    context = {
        **_method_context(run),
        **_grades(subject, scale.names),
        "subject": subject,
        "name": name,
        "sentence": wording.about_subject(subject, name, scale, [leaf["name"] for leaf in leaves]),
        "shown": score_text(subject["score"], scale.floors),
        "membership": list(zip(scale.names, subject["membership"], scale.scores, strict=True)),
        "chart": f"membership-{subject['id']}",
        "factors": factors,
        "profile": [factor for factor in factors if factor["depth"] == 0 and not factor["is_hidden"]],
        "priorities": lost,
        "unrated": listing([factor["name"] for factor in rated if factor["score"] is None]),
        "raters": raters,
        "firmness": " ".join(firmness.about_subject(snapshot, subject, experts)),
        **panel_context(raters),
        "source": tally and tally["source"],
        "has_few_voters": not tally and 0 < raters < FEW_VOTERS,
        "hides_votes": any(factor["is_hidden"] for factor in factors),
    }
    if experts is not None:
        context["shown_experts"] = [experts[expert] for expert, _text in mine]
        context["ballots"] = [
            (
                leaf["name"],
                [None if text[at] == "-" else scale.names[int(text[at])] for _expert, text in mine],
            )
            for at, leaf in enumerate(leaves)
        ]
        context["comments"] = [
            {"text": text, "expert": experts[expert], "about": leaves[at]["name"]}
            for rated_id, expert, at, text in snapshot["comments"]
            if rated_id == subject["id"]
        ]
    return context


def _method_context(run: Run) -> Json:
    scale = scale_from(run.snapshot["scale"])
    return {
        "date": date.fromisoformat(run.snapshot["date"]),
        "tree": run.snapshot["tree"],
        "weights_run": run.snapshot["weights_run"],
        "scale": list(zip(scale.names, scale.scores, [*scale.floors, None], strict=True)),
        "top_score": scale.scores[0],
    }


def _grades(subject: Json, names: tuple[str, ...]) -> Json:
    if subject["grade"] is None:
        return {}
    return {"grade_name": names[subject["grade"]], "largest_name": names[subject["largest"]]}


def _ordered(rows: list[Json], order: str) -> list[Json]:
    """Those with nothing in the column come last, in either direction."""
    column = order.removeprefix("-")
    column = column if column in ("name", "team", "grade", "largest") else "score"

    def key(row: Json) -> Any:
        if not isinstance(value := row[column], str):
            return value, -(row["score"] or 0)
        # Worker 9 comes before Worker 10.
        return [int(part) if at % 2 else part for at, part in enumerate(re.split(r"(\d+)", fold(value)))]

    filled = sorted((row for row in rows if row[column] is not None), key=key, reverse=order.startswith("-"))
    return filled + [row for row in rows if row[column] is None]


def _raters(snapshot: Json) -> Counter[str]:
    return Counter(subject for subject, _expert, text in snapshot["ballots"] if text.strip("-"))


def _warnings(run: Run) -> Iterator[str]:
    snapshot = run.snapshot
    differs = any(subject["grade"] != subject["largest"] for subject in run.result["subjects"])
    if differs and (shift := shift_warning(scale_from(snapshot["scale"]))):
        yield shift
    if snapshot["weights_doubt"]:
        yield _("The weights are provisional. %s") % snapshot["weights_doubt"]
    if snapshot["weights_are_stale"]:
        yield (
            _("The weights are those of analysis %d, and the answers on pairs have changed since.")
            % snapshot["weights_run"]
        )
    if count := sum(n < FEW_VOTERS and s not in snapshot["tallies"] for s, n in _raters(snapshot).items()):
        yield (
            ngettext(
                "%d subject was rated by fewer than three experts.",
                "%d subjects were rated by fewer than three experts.",
                count,
            )
            % count
        )
    if sensitive := [row["name"] for row in snapshot["tree"] if row["sensitive"]]:
        yield _("The grades use sensitive factors, which may be unlawful for staff: %s.") % listing(sensitive)
    if snapshot["dropped"]:
        yield _("Deleted since the round opened, and left out: %s.") % listing(snapshot["dropped"])
    if snapshot["unasked"]:
        yield _("Added since the round opened, and left out: %s.") % listing(snapshot["unasked"])
