"""Study templates for fuzzy evaluation."""

from django.utils.translation import gettext_lazy as _

from elicitation.methods.fuzzy.definitions import GROUP_MEANINGS, described
from elicitation.studies.methods import StudyTemplate
from elicitation.studies.tree import TOP, NewFactor

# Zhang and Deng (2016): each group with its weight, then its factors with theirs.
PUBLISHED = {
    ("Background", 0.0196): {
        "Seniority": 0.2552,
        "Education": 0.0463,
        "Marital status": 0.1055,
        "Income": 0.129,
        "Rule violations": 0.464,
    },
    ("Character", 0.0665): {
        "Confidence": 0.0391,
        "Stress tolerance": 0.0643,
        "Impulse control": 0.1045,
        "Responsibility": 0.2244,
        "Conscientiousness": 0.174,
        "Discipline": 0.3937,
    },
    ("Physiology", 0.0485): {
        "General fitness": 0.0464,
        "Health conditions": 0.0827,
        "Fatigue": 0.2954,
        "Attention": 0.1589,
        "Reaction": 0.4166,
    },
    ("Life pressures", 0.1634): {"Finances": 0.2706, "Relationships": 0.0852, "Recent life events": 0.6442},
    ("Production skill", 0.2468): {
        "Knowledge of operating rules": 0.0719,
        "Proficiency": 0.279,
        "Accuracy": 0.6491,
    },
    ("Safety skill", 0.3112): {
        "Hazard recognition": 0.4138,
        "Knowledge of safety rules": 0.2747,
        "Safe operation": 0.1857,
        "Use of protection": 0.0555,
        "Emergency response": 0.0703,
    },
    ("Production conditions", 0.0241): {
        "Physical environment": 0.637,
        "Operating environment": 0.1047,
        "Equipment and tools": 0.2583,
    },
    ("Work conditions", 0.0342): {"Task scheduling": 0.8, "Nature of the work": 0.2},
    ("Management", 0.0857): {
        "Rules and regulations": 0.0903,
        "Safety training": 0.253,
        "Safety climate": 0.0977,
        "Fairness": 0.3835,
        "Care for staff": 0.0303,
        "Communication and feedback": 0.0405,
        "Labour protection": 0.1047,
    },
}
SENSITIVE = {
    "Marital status",
    "Income",
    "Confidence",
    "Stress tolerance",
    "Impulse control",
    "Responsibility",
    "Conscientiousness",
    "Discipline",
    "General fitness",
    "Health conditions",
    "Fatigue",
    "Attention",
    "Reaction",
    "Finances",
    "Relationships",
    "Recent life events",
}

GROUPS = [
    NewFactor(
        name,
        GROUP_MEANINGS[name],
        weight=weight,
        key=f"group{place}",
        children=[
            NewFactor(factor, described(factor), weight=share, sensitive=factor in SENSITIVE)
            for factor, share in factors.items()
        ],
    )
    for place, ((name, weight), factors) in enumerate(PUBLISHED.items(), start=1)
]
COAL_MINER = StudyTemplate(
    name=_("coal miner template"),
    summary=_(
        "The 9 groups and 39 factors of Zhang and Deng (2016), with their weights. The definitions are ours. "
        "Those on health, personality and private life are marked as sensitive, and are easy to drop."
    ),
    purpose=(
        "We want to know where our crews' reliability is weak, so that training and support go there first."
    ),
    factors=GROUPS,
    setup={"typed_groups": [TOP, *(group.key for group in GROUPS)]},
    on_page={"scopes": dict.fromkeys((group.key for group in GROUPS[-3:]), "site")},
)
