"""The analysis of a calibration round. It scores people by name, so it is never published."""

import itertools
from collections.abc import Mapping, Sequence

from django.utils.translation import gettext_lazy as _

from assessments.methods.calibration.description import CalibrationOutcome, describe
from assessments.methods.calibration.result import CalibrationResult, calibration_result
from assessments.methods.calibration.snapshot import CalibrationSnapshot
from assessments.presenting.description import Description
from assessments.runs.analysis import Analysis, Correction
from assessments.runs.snapshots import submitted_answers
from assessments.runs.structures import Options
from elicitation.methods.calibration.estimates import Calibration, KnownQuantity, calibration_questions
from elicitation.models import Expert, Round, Study, Subject
from elicitation.rules.refusals import Refusal
from elicitation.structures import fields_of
from elicitation.web.navigation import CALIBRATION
from hra_core.calibration import TIED


def _moved_by_a_tie(options: Options, result: CalibrationResult) -> Sequence[str]:
    scores = sorted({score.calibration for score in result.experts.values() if score.calibration})
    is_tied = any(low >= high * (1 - TIED) for low, high in itertools.pairwise(scores))
    return ["weights", "cutoff", "pooled.performance"] * is_tied


class CalibrationAnalysis(Analysis[CalibrationSnapshot, Options, CalibrationResult]):
    title = _("Calibration")
    method = _(
        "The experts gave quantiles for quantities whose true values were known. By Cooke's "
        "classical model, calibration measures whether the truth fell in their ranges as often as they "
        "claimed, and information how narrow the ranges were. A weight is their product, for experts whose "
        "calibration reaches the cut-off that gives the best pool."
    )
    checks = _(
        "Each expert's ranges are tested against the true values. There is no test of agreement, because the "
        "experts are scored one by one."
    )
    limits = _(
        "With fewer than about ten questions the scores are unstable. They say little of a subject that the "
        "questions do not resemble."
    )
    sources = ("cooke-1991",)
    scores_experts = True
    corrections = (
        Correction(
            _(
                "the pools' scores, which were not tried on left-out questions, and a cut-off that could "
                "part "
                "experts with equal scores"
            ),
            [],
            _moved_by_a_tie,
        ),
    )

    def set_up(self, study: Study, round_: Round | None) -> object:
        return calibration_questions(study)

    def snapshot(self, study: Study, round_: Round | None, options: Options) -> CalibrationSnapshot:
        assert round_
        truths = {question.key: question.true for question in calibration_questions(study)}
        questions = [
            KnownQuantity(**fields_of(q), true=truths[q.key])
            for q in Calibration.of(round_).entries
            if q.key in truths
        ]
        if all(question.true is None for question in questions):
            raise Refusal(
                _("Give the true value of at least one of this round's questions first."),
                CALIBRATION.link(study),
            )
        if wrong := [q.text for q in questions if q.is_log and q.true is not None and q.true <= 0]:
            raise Refusal(
                _("“%s” was asked on a log scale, so its true value must be above 0.") % wrong[0],
                CALIBRATION.link(study),
            )
        return CalibrationSnapshot(
            questions, Calibration.of(round_).percents, **fields_of(submitted_answers(round_, options))
        )

    def compute(self, snapshot: CalibrationSnapshot, options: Options, seed: int) -> CalibrationResult:
        asked = snapshot.questions
        given = [[snapshot.given(expert, q.key) for q in asked] for expert in snapshot.experts]
        quantiles = [
            [value.quantiles if value else [None] * len(snapshot.percents) for value in row] for row in given
        ]
        return calibration_result(
            snapshot.experts,
            [q.key for q in asked],
            quantiles,
            [q.true for q in asked],
            [q.is_log for q in asked],
            snapshot.percents,
        )

    def describe(self, outcome: CalibrationOutcome) -> Description:
        return describe(outcome)

    def held_on(self, outcome: CalibrationOutcome, person: Expert | Subject) -> Mapping[str, object]:
        if isinstance(person, Subject):
            return {}
        result, number = outcome.result, str(person.number)
        return {
            "experts": result.experts[number],
            "weights": result.weights[number],
            "uncut_weights": result.uncut_weights.get(number),
        }
