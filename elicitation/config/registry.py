"""Where methods, questionnaires and file analyses plug in.

Entries are dotted strings, so that nothing is imported before it is needed and no import runs
against the layers.
"""

from functools import cache
from pkgutil import resolve_name
from typing import Any

METHODS = {
    "linear": "assessments.methods.linear.adapter.LinearModel",
}

QUESTIONNAIRES = {
    "marks": "elicitation.questionnaires.marks.Marks",
}

FILE_ANALYSES = {
    "marks": "assessments.methods.linear.command.MarksAnalysis",
}


@cache
def load(entry: str) -> Any:
    """The one instance of the class that an entry names."""
    return resolve_name(entry)()
