"""The PSFs and error modes of Sun et al. (2022), offered as starting points."""

from django.utils.translation import gettext_lazy as _

from elicitation.methods.mission.plan import PlannedLevel, PlannedPsf, Prior

# Each PSF's name, what it covers, and its levels' multipliers.
PSFS: dict[str, tuple[str, str, dict[str, float]]] = {
    "complexity": (
        "Task complexity",
        "How demanding the task is, and how many goals compete at once. "
        "With an obvious diagnosis, the signs point to one cause.",
        {"Obvious diagnosis": 0.1, "Nominal": 1, "Moderately complex": 2, "Highly complex": 5},
    ),
    "procedures": (
        "Procedures",
        "Whether written procedures exist, and are complete and easy to follow. "
        "Symptom-oriented ones lead from what is seen straight to what to do.",
        {"Symptom oriented": 0.5, "Nominal": 1, "Poor": 5, "Incomplete": 10, "Not available": 50},
    ),
    "interface": (
        "Interface",
        "How clearly displays and controls are laid out, and what feedback they give.",
        {"Good": 0.5, "Nominal": 1, "Poor": 10, "Missing or misleading": 50},
    ),
    "communication": (
        "Communication",
        "How well information is passed on and confirmed.",
        {"Good": 0.8, "Nominal": 1, "Poor": 2},
    ),
    "training": (
        "Training and experience",
        "What the operator knows and has practised.",
        {"Good": 0.5, "Nominal": 1, "Low": 10},
    ),
    "workload": ("Workload", "The load on body and mind.", {"Nominal": 1, "High": 2, "Extreme": 5}),
}

# Each way of going wrong, what usually lies behind it, and the PSFs above that come closest to covering that.
ERROR_MODES = [
    (
        _("A signal is missed"),
        _("Tiredness, lapses of attention, unreliable equipment, noise, low regard for safety"),
        ["workload", "interface"],
    ),
    (
        _("A signal is misread"),
        _("Tiredness, lapses of attention, poor layout, information that is hard to make out"),
        ["workload", "interface"],
    ),
    (
        _("One thing is taken for another"),
        _("Gaps in knowledge, experience or training; information that is hard to make out"),
        ["training", "interface"],
    ),
    (
        _("The situation is misjudged"),
        _("Stress, lapses of memory, gaps in knowledge, experience or training"),
        ["workload", "training"],
    ),
    (
        _("The plan does not fit"),
        _("Stress; gaps in knowledge or experience; a complex, new or hurried task; poor feedback"),
        ["complexity", "training", "workload", "communication"],
    ),
    (
        _("The wrong option is chosen"),
        _("Gaps in knowledge or experience, a complex task"),
        ["training", "complexity"],
    ),
    (
        _("A step is left out"),
        _("Stress, lapses of attention or memory, a complex or hurried task"),
        ["workload", "complexity"],
    ),
    (
        _("A step is done wrongly"),
        _("Stress, attitude, weak safety rules, low regard for safety"),
        ["procedures", "workload"],
    ),
    (_("Word is not passed on"), _("Poor communication and feedback"), ["communication"]),
    (_("Word is passed on wrongly or in part"), _("Poor communication and feedback"), ["communication"]),
]
CAUSES = [
    (_("The person"), _("Tiredness, stress, attitude, attention, memory, knowledge and experience")),
    (
        _("The task"),
        _("Its complexity, novelty and load, the time allowed, and the quality of its procedures"),
    ),
    (_("The equipment"), _("Legible and well-placed displays; reliable, well-maintained hardware")),
    (_("The surroundings"), _("Noise")),
    (_("The organisation"), _("Safety culture, training, communication, management and ways of working")),
]


def standard_psf(key: str, probabilities: dict[str, float] | None = None) -> PlannedPsf:
    """With its prior left to the panel, unless probabilities are given by the levels' names."""
    name, description, multipliers = PSFS[key]
    levels = [
        PlannedLevel(key=f"level{n}", name=level, multiplier=m)
        for n, (level, m) in enumerate(multipliers.items(), 1)
    ]
    typed = {level.key: probabilities.get(level.name, 0) for level in levels} if probabilities else {}
    prior = Prior(voted=not probabilities, probabilities=typed)
    return PlannedPsf(key=key, name=name, description=description, stages=None, levels=levels, prior=prior)
