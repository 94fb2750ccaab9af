"""Where methods, questionnaires, analyses and file commands plug in.

Entries are dotted strings, so that nothing is imported before it is needed and no import runs
against the layers.
"""

from functools import cache
from pkgutil import resolve_name
from typing import Any

METHODS = {
    "linear": "assessments.methods.linear.adapter.LinearModel",
    "fuzzy": "assessments.methods.fuzzy.adapter.FuzzyEvaluation",
    "index": "assessments.methods.index.adapter.ComplexIndex",
    "mission": "assessments.methods.mission.adapter.PhasedMission",
}

QUESTIONNAIRES = {
    "marks": "elicitation.questionnaires.marks.Marks",
    "pairs": "elicitation.questionnaires.pairs.Pairs",
    "grades": "elicitation.questionnaires.grades.Grades",
    "probabilities": "elicitation.questionnaires.probabilities.Probabilities",
    "comparisons": "elicitation.questionnaires.comparisons.Comparisons",
    "workplace": "elicitation.questionnaires.workplace.Workplace",
    "proposals": "elicitation.questionnaires.proposals.Proposals",
    "shortlist": "elicitation.questionnaires.shortlist.Shortlist",
    "competence": "elicitation.questionnaires.competence.Competence",
    "calibration": "elicitation.questionnaires.calibration.Calibration",
}

# By the kind of questionnaire whose answers they take.
ANALYSES = {
    "marks": "assessments.methods.linear.analysis.MarksAnalysis",
    "pairs": "assessments.methods.ahp.analysis.PairsAnalysis",
    "grades": "assessments.methods.fuzzy.analysis.GradesAnalysis",
    "probabilities": "assessments.methods.mission.analysis.MissionAnalysis",
    "comparisons": "assessments.methods.index.weights.ComparisonsAnalysis",
    "workplace": "assessments.methods.index.workplaces.WorkplaceAnalysis",
    "calibration": "assessments.competence.analysis.CalibrationAnalysis",
}

FILE_COMMANDS = {
    "marks": "assessments.methods.linear.command.MarksCommand",
    "ahp": "assessments.methods.ahp.command.AhpCommand",
    "grades": "assessments.methods.fuzzy.command.GradesCommand",
    "probabilities": "assessments.methods.mission.commands.ProbabilitiesCommand",
    "mission": "assessments.methods.mission.commands.MissionCommand",
    "index": "assessments.methods.index.command.IndexCommand",
    "calibration": "assessments.competence.command.CalibrationCommand",
}


@cache
def load(entry: str) -> Any:
    """The one instance of the class that an entry names."""
    return resolve_name(entry)()
