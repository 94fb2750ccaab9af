"""The analysis of a calibration round. It scores people by name, so it is never published."""

from collections.abc import Iterable
from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from assessments.methods.calibration.description import tables
from assessments.methods.calibration.result import calibration_finding, calibration_result
from assessments.models import Run
from assessments.presenting.findings import ExpertNames, Finding
from assessments.presenting.sources import ResultTable
from assessments.runs.analysis import Analysis, Json
from assessments.runs.panels import comments_on, experts_page
from assessments.runs.snapshots import submitted_answers
from elicitation.methods.calibration.estimates import calibration_questions
from elicitation.models import Round, Study
from elicitation.rules.refusals import Refusal
from elicitation.web.navigation import CALIBRATION


class CalibrationAnalysis(Analysis):
    title = _("Calibration")
    parts_by_expert = ("experts", "weights")
    method = _(
        "The experts gave 5, 50 and 95% values for quantities whose true values were known. By Cooke's "
        "classical model, calibration measures whether the truth fell in their ranges as often as they "
        "claimed, and information how narrow the ranges were. A weight is their product, for experts whose "
        "calibration reaches the cut-off that gives the best pool."
    )
    sources = ("cooke-1991",)
    template = "competence/result.html"
    weighs_experts = can_be_published = False

    def set_up(self, study: Study, round_: Round | None) -> Any:
        return calibration_questions(study)

    def snapshot(self, study: Study, round_: Round | None, options: Json) -> Json:
        assert round_
        truths = {question["key"]: question["true"] for question in calibration_questions(study)}
        questions = [
            {**q, "true": truths[q["key"]]} for q in round_.definition["questions"] if q["key"] in truths
        ]
        if all(question["true"] is None for question in questions):
            raise Refusal(
                _("Give the true value of at least one of this round's questions first."),
                CALIBRATION.link(study),
            )
        if wrong := [
            q["text"] for q in questions if q["is_log"] and q["true"] is not None and q["true"] <= 0
        ]:
            raise Refusal(
                _("“%s” was asked on a log scale, so its true value must be above 0.") % wrong[0],
                CALIBRATION.link(study),
            )
        return {"questions": questions, **submitted_answers(round_, options)}

    def compute(self, snapshot: Json, options: Json, seed: int) -> Json:
        keys, truths, scales = (
            [q[part] for q in snapshot["questions"]] for part in ("key", "true", "is_log")
        )
        given = [[snapshot["values"][expert].get(key) for key in keys] for expert in snapshot["experts"]]
        quantiles = [[value["quantiles"] if value else [None] * 3 for value in row] for row in given]
        return calibration_result(snapshot["experts"], keys, quantiles, truths, scales)

    def finding(self, run: Run, experts: ExpertNames) -> Finding:
        return calibration_finding(run.result, experts)

    def tables(self, run: Run, experts: ExpertNames, pooled: bool) -> Iterable[ResultTable]:
        return tables(run, experts, pooled)

    def context(self, run: Run, experts: ExpertNames, request: HttpRequest) -> Json:
        result, snapshot = run.result, run.snapshot
        page = experts_page(request, run) if experts else ()
        return {
            "page": page,
            "scores": [(experts[e], result["experts"][e], result["weights"][e]) for e in page]
            if experts
            else [],
            "shown_experts": [experts[expert] for expert in page] if experts else [],
            "pools": [
                (_("Pool by performance"), result["pooled"]["performance"]),
                (_("Pool with equal weights"), result["pooled"]["equal"]),
            ],
            "cutoff": result["cutoff"],
            "known": result["known_questions"],
            "questions": [
                {
                    **question,
                    "pooled": [
                        result["pooled"][name]["quantiles"][question["key"]]
                        for name in ("performance", "equal")
                    ],
                    "given": [snapshot["values"][expert].get(question["key"]) for expert in page],
                }
                for question in snapshot["questions"]
            ],
            "comments": comments_on(snapshot, {q["key"]: q["text"] for q in snapshot["questions"]}, experts)
            if experts
            else [],
        }
