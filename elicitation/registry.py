"""Where methods, questionnaires, analyses and file commands plug in.

Entries are dotted strings, so that nothing is imported before it is needed and no import runs
against the layers.
"""

from functools import cache
from pkgutil import resolve_name
from typing import Any

METHODS = {
    "linear": "assessments.methods.linear.method.LinearModel",
    "fuzzy": "assessments.methods.fuzzy.method.FuzzyEvaluation",
    "index": "assessments.methods.index.method.ComplexIndex",
    "mission": "assessments.methods.mission.method.PhasedMission",
    "tasks": "assessments.methods.tasks.method.TaskProbabilities",
}

QUESTIONNAIRES = {
    "marks": "elicitation.methods.linear.marks.Marks",
    "pairs": "elicitation.methods.fuzzy.pairs.Pairs",
    "grades": "elicitation.methods.fuzzy.grades.Grades",
    "probabilities": "elicitation.methods.mission.probabilities.Probabilities",
    "comparisons": "elicitation.methods.index.comparisons.Comparisons",
    "workplace": "elicitation.methods.index.workplace.Workplace",
    "estimates": "elicitation.methods.tasks.estimates.Estimates",
    "spar-h": "elicitation.methods.tasks.spar_h.SparH",
    "heart": "elicitation.methods.tasks.heart.Heart",
    "proposals": "elicitation.questionnaires.proposals.Proposals",
    "shortlist": "elicitation.questionnaires.shortlist.Shortlist",
    "competence": "elicitation.questionnaires.competence.Competence",
    "calibration": "elicitation.methods.calibration.estimates.Calibration",
}

# By the kind of questionnaire whose answers they take.
ANALYSES = {
    "marks": "assessments.methods.linear.analysis.MarksAnalysis",
    "pairs": "assessments.methods.fuzzy.pairs.analysis.PairsAnalysis",
    "grades": "assessments.methods.fuzzy.grades.analysis.GradesAnalysis",
    "probabilities": "assessments.methods.mission.analysis.MissionAnalysis",
    "comparisons": "assessments.methods.index.comparisons.analysis.ComparisonsAnalysis",
    "workplace": "assessments.methods.index.workplace.analysis.WorkplaceAnalysis",
    "calibration": "assessments.methods.calibration.analysis.CalibrationAnalysis",
    "estimates": "assessments.methods.tasks.analysis.EstimatesAnalysis",
    "spar-h": "assessments.methods.tasks.analysis.SparHAnalysis",
    "heart": "assessments.methods.tasks.analysis.HeartAnalysis",
}

# For the methods whose published model scores values that an analyst enters.
SCORERS = {
    "linear": "assessments.methods.linear.scoring.LinearScorer",
    "index": "assessments.methods.index.scoring.IndexScorer",
}
FILE_COMMANDS = {
    "marks": "assessments.methods.linear.command.MarksCommand",
    "ahp": "assessments.methods.fuzzy.pairs.command.AhpCommand",
    "grades": "assessments.methods.fuzzy.grades.command.GradesCommand",
    "probabilities": "assessments.methods.mission.votes_command.ProbabilitiesCommand",
    "mission": "assessments.methods.mission.command.MissionCommand",
    "index": "assessments.methods.index.command.IndexCommand",
    "calibration": "assessments.methods.calibration.command.CalibrationCommand",
    "estimates": "assessments.methods.tasks.command.EstimatesCommand",
    "spar-h": "assessments.methods.tasks.command.SparHCommand",
    "heart": "assessments.methods.tasks.command.HeartCommand",
}


# The most urgent kind first.
MAIL = [
    "elicitation.accounts.events.MAILBAG",
    "elicitation.rounds.invitations.MAILBAG",
    "assessments.actions.reminders.MAILBAG",
]

# Each says a part of a study's set-up in words, for its history.
SET_UP = [
    "elicitation.methods.fuzzy.scale.facts",
    "elicitation.methods.index.criteria.facts",
    "elicitation.methods.mission.facts.facts",
    "elicitation.methods.tasks.facts.facts",
    "elicitation.methods.calibration.estimates.facts",
    "assessments.methods.linear.measures.facts",
    "assessments.scoring.bands.facts",
    "assessments.reports.details.facts",
]

ERASURE = "assessments.exchange.personal.erasure.erase"


@cache
def instance(entry: str) -> Any:
    """The one instance of the class that an entry names."""
    return resolve_name(entry)()
