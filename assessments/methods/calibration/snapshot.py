"""What a calibration run takes from the database."""

from collections.abc import Sequence

from assessments.runs.structures import Answers
from elicitation.methods.calibration.estimates import Estimate, KnownQuantity
from elicitation.methods.calibration.reader import USUAL_PERCENTS
from elicitation.structures import Number


class CalibrationSnapshot(Answers[Estimate]):
    questions: Sequence[KnownQuantity]
    percents: Sequence[Number] = USUAL_PERCENTS

    @property
    def judges(self) -> int:
        return 0
