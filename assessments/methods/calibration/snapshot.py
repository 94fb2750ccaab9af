"""What a calibration run takes from the database."""

from collections.abc import Sequence

from assessments.runs.structures import Answers
from elicitation.methods.calibration.estimates import Estimate, KnownQuantity


class CalibrationSnapshot(Answers[Estimate]):
    questions: Sequence[KnownQuantity]

    @property
    def rests_on_its_panel(self) -> bool:
        return False
