"""SPAR-H and HEART in words that an expert who knows neither can follow. The words are ours."""

from collections.abc import Mapping
from typing import NamedTuple

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

WAY_NAMES = {"estimates": _("Direct estimates"), "spar-h": _("SPAR-H"), "heart": _("HEART")}


class Term(NamedTuple):
    name: StrOrPromise
    meaning: StrOrPromise


PART_TERMS = {
    "Diagnosis": Term(_("Diagnosis"), _("Working out what is happening and what to do about it.")),
    "Action": Term(_("Action"), _("Doing it, once it is known what to do.")),
}
FACTOR_TERMS = {
    "Available time": Term(_("Available time"), _("The time there is, against the time that it takes.")),
    "Stress": Term(_("Stress"), _("Pressure, fear, heat or noise that gets in the way.")),
    "Complexity": Term(_("Complexity"), _("How hard it is to understand and keep track of.")),
    "Experience": Term(_("Experience"), _("Training for this, and practice at it.")),
    "Procedures": Term(_("Procedures"), _("The written instructions for it.")),
    "Ergonomics": Term(_("Ergonomics"), _("The displays, controls, labels and layout.")),
    "Fitness for duty": Term(_("Fitness for duty"), _("Tiredness, illness or distraction.")),
    "Work processes": Term(_("Work processes"), _("Planning, handovers, supervision and safety culture.")),
}
ANY_FACTORS = {
    "Nominal": Term(_("Nominal"), _("As usual: it neither helps nor hinders.")),
    "Insufficient information": Term(_("Insufficient information"), _("Not known, so it counts as usual.")),
}
LEVEL_TERMS = {
    "Available time": {
        "Inadequate": Term(_("Inadequate"), _("It cannot be done in time.")),
        "Barely enough": Term(_("Barely enough"), _("Just enough, with nothing to spare.")),
        "Extra": Term(_("Extra"), _("Well over what is needed: for an action, five times as much.")),
        "Expansive": Term(_("Expansive"), _("Far more than is needed: for an action, fifty times as much.")),
    },
    "Stress": {
        "Extreme": Term(_("Extreme"), _("A sudden, lasting threat, such as to life.")),
        "High": Term(_("High"), _("Many alarms at once, or much at stake.")),
    },
    "Complexity": {
        "High": Term(_("High"), _("Ambiguous, with many things to follow at once.")),
        "Moderate": Term(_("Moderate"), _("Somewhat unclear, or several things at once.")),
        "Obvious diagnosis": Term(_("Obvious diagnosis"), _("The signs can hardly be misread.")),
    },
    "Experience": {
        "Low": Term(_("Low"), _("Under six months, or never trained for this.")),
        "High": Term(_("High"), _("Long experience, and this very case practised.")),
    },
    "Procedures": {
        "None": Term(_("None"), _("There is no procedure for it.")),
        "Incomplete": Term(_("Incomplete"), _("Steps or facts that are needed are missing.")),
        "Poor": Term(_("Poor"), _("There is one, but it is hard to use.")),
        "Symptom oriented": Term(_("Symptom oriented"), _("It leads from the signs to the right response.")),
    },
    "Ergonomics": {
        "Missing or misleading": Term(_("Missing or misleading"), _("A reading is absent or wrong.")),
        "Poor": Term(_("Poor"), _("Things are hard to see, reach or tell apart.")),
        "Good": Term(_("Good"), _("The design makes the right thing easy.")),
    },
    "Fitness for duty": {
        "Unfit": Term(_("Unfit"), _("They are unable to do it.")),
        "Degraded": Term(_("Degraded"), _("They can do it, but are tired, ill or distracted.")),
    },
    "Work processes": {
        "Poor": Term(_("Poor"), _("Weak handovers, planning or supervision.")),
        "Good": Term(_("Good"), _("Clear roles and good communication.")),
    },
}
TASK_TYPES = {
    "A": _("Never met before, hurried, with unknown consequences"),
    "B": _("Change a system's state in one try, with no procedure or supervision"),
    "C": _("Complex, needing much understanding and skill"),
    "D": _("Simple, but done fast or with little attention"),
    "E": _("Routine, practised and quick, needing little skill"),
    "F": _("Change a system's state by procedure, with some checking"),
    "G": _("Very familiar and well designed, by trained people with time to recover"),
    "H": _("Follow a system's prompt, with automated supervision"),
    "M": _("None of these"),
}
CONDITIONS = {
    1: Term(_("A rare or new situation"), _("It matters, and they have seldom or never met it.")),
    2: Term(_("Too little time to catch an error"), _("A slip cannot be noticed and put right in time.")),
    3: Term(_("The signal is lost in noise"), _("What matters is hard to pick out from the rest.")),
    4: Term(_("Information is too easy to override"), _("A warning can be silenced or ignored at a touch.")),
    5: Term(_("Layout and function are hard to take in"), _("It is not plain what is where, or does what.")),
    6: Term(_("User and designer picture the system differently"), _("It does not work as they think.")),
    7: Term(_("No evident way to undo"), _("A wrong step cannot easily be taken back.")),
    8: Term(_("Too much information at once"), _("More arrives than one person can follow.")),
    9: Term(_("A habit must be reversed"), _("They must do the opposite of what they learnt.")),
    10: Term(_("Knowledge must pass intact between tasks"), _("A detail must be carried over exactly.")),
    11: Term(_("The required standard is unclear"), _("They cannot tell what counts as done well.")),
    12: Term(_("The risk is misjudged"), _("It seems safer than it is.")),
    13: Term(_("Poor or ambiguous feedback"), _("The system does not show clearly what state it is in.")),
    14: Term(_("No prompt confirmation of an action"), _("Nothing shows at once that it has worked.")),
    15: Term(_("Inexperience"), _("They are qualified, but new to the work.")),
    16: Term(_("Poor procedures or spoken information"), _("Instructions are thin, wrong or unclear.")),
    17: Term(_("Little independent checking"), _("Nobody else looks at the result.")),
    18: Term(_("Short-term and long-term goals conflict"), _("Finishing now competes with doing it right.")),
    19: Term(_("No second source to check against"), _("They must trust a single reading.")),
    20: Term(_("Education does not fit the task"), _("It asks for schooling that they lack.")),
    21: Term(_("A riskier way is rewarded"), _("A short cut saves time or earns praise.")),
    22: Term(_("No break for mind or body"), _("There is no chance to move or rest.")),
    23: Term(_("Instruments known to be unreliable"), _("They have learnt to doubt the readings.")),
    24: Term(_("Judgments beyond the person's ability"), _("They must judge by eye or ear what few can.")),
    25: Term(_("Unclear who is responsible"), _("Each may think that another does it.")),
    26: Term(_("No way to track progress"), _("It is easy to lose one's place.")),
    27: Term(_("Near physical limits"), _("It takes nearly all their strength or reach.")),
    28: Term(_("The task feels meaningless"), _("They do not see why it matters.")),
    29: Term(_("Strong emotional stress"), _("They are afraid, angry or upset.")),
    30: Term(_("Illness"), _("They are unwell, as with a fever.")),
    31: Term(_("Low morale"), _("People have stopped caring.")),
    32: Term(_("Displays and procedures disagree"), _("The same thing goes by two names or units.")),
    33: Term(_("A hostile environment"), _("Heat, cold, noise or poor light.")),
    34: Term(_("Long idle or repetitive spells"), _("Attention fades with little to do.")),
    35: Term(_("Disturbed sleep"), _("Shifts or call-outs have broken their rest.")),
    36: Term(_("Others set the pace"), _("They must keep up with someone else.")),
    37: Term(_("More people than needed"), _("Extra hands get in the way.")),
    38: Term(_("Age, in perceptual tasks"), _("Sight or hearing is no longer as sharp.")),
}
CONDITION_GROUPS = [
    (_("Time and workload"), (2, 8, 22, 34, 36)),
    (_("Knowledge and experience"), (1, 9, 10, 12, 15, 20, 24)),
    (_("Displays, controls and feedback"), (3, 4, 5, 6, 7, 13, 14, 19, 23)),
    (_("Procedures and checking"), (11, 16, 17, 26, 32)),
    (_("Organisation and motives"), (18, 21, 25, 28, 31, 37)),
    (_("Body, mind and surroundings"), (27, 29, 30, 33, 35, 38)),
]


def level_term(factor: str, level: str) -> Term:
    return ANY_FACTORS.get(level) or LEVEL_TERMS[factor][level]


def conditions_in_words(shares: Mapping[int, float]) -> str:
    said = (f"{CONDITIONS[number].name} ({100 * share:g}%)" for number, share in shares.items())
    return "; ".join(said) or str(_("None applies"))
