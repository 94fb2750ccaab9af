"""What the coal miner template's factors mean. The paper only names them, so these words are ours."""

GROUP_MEANINGS = {
    "Background": "A worker's history and circumstances.",
    "Character": "Lasting traits of personality.",
    "Physiology": "The state of body and senses.",
    "Life pressures": "Worries from outside work.",
    "Production skill": "Ability to do the job itself.",
    "Safety skill": "Ability to work safely.",
    "Production conditions": "The place and its equipment.",
    "Work conditions": "What the work demands.",
    "Management": "How the site is run.",
}
# Each with what its best and its worst grade look like.
MEANINGS = {
    "Seniority": ("Time spent in this kind of work.", "many years at the face", "new to it"),
    "Education": ("Schooling that bears on the job.", "a mining qualification", "little schooling"),
    "Marital status": ("How settled home life is.", "settled and supportive", "in upheaval"),
    "Income": ("Whether pay meets their needs.", "enough, with some to spare", "far too little"),
    "Rule violations": ("Their record of breaking safety rules.", "none", "frequent or serious"),
    "Confidence": ("Trust in their own ability.", "sure but not rash", "hesitant or reckless"),
    "Stress tolerance": ("How they cope under pressure.", "stays calm", "panics"),
    "Impulse control": ("Whether they think before acting.", "always does", "acts on impulse"),
    "Responsibility": ("Care for the results of their work.", "owns the outcome", "leaves it to others"),
    "Conscientiousness": ("How thorough they are.", "checks everything", "careless"),
    "Discipline": ("Keeping to rules when nobody watches.", "always", "seldom"),
    "General fitness": ("Strength and stamina for the work.", "ample", "too little"),
    "Health conditions": ("Illness that affects the work.", "none", "often hampered"),
    "Fatigue": ("Tiredness on shift.", "rested", "exhausted"),
    "Attention": ("Staying focused on the job.", "steady", "easily distracted"),
    "Reaction": ("Speed of response to a change.", "prompt and right", "slow"),
    "Finances": ("Money worries.", "none", "constant"),
    "Relationships": ("Getting on with family and workmates.", "good", "in conflict"),
    "Recent life events": ("Upsets such as a death or a divorce.", "none", "a severe one"),
    "Knowledge of operating rules": ("Knowing how the job is to be done.", "thorough", "major gaps"),
    "Proficiency": ("Ease with the tools and the steps.", "fluent", "needs help"),
    "Accuracy": ("Doing each step correctly.", "hardly ever errs", "often errs"),
    "Hazard recognition": ("Noticing danger in time.", "spots it early", "overlooks it"),
    "Knowledge of safety rules": ("Knowing the safety rules.", "thorough", "major gaps"),
    "Safe operation": ("Working in the safe way.", "always", "seldom"),
    "Use of protection": ("Wearing protective equipment properly.", "always", "seldom"),
    "Emergency response": ("Acting rightly in an emergency.", "prompt and right", "does not know what to do"),
    "Physical environment": ("Noise, dust, heat, damp and light.", "comfortable", "hard to bear"),
    "Operating environment": (
        "Room to work, and order at the workplace.",
        "roomy and tidy",
        "cramped and cluttered",
    ),
    "Equipment and tools": ("Their condition and fitness for the job.", "reliable", "often faulty"),
    "Task scheduling": ("Shifts, breaks and workload.", "balanced", "overloaded"),
    "Nature of the work": ("How hard, dull or dangerous it is.", "manageable and varied", "gruelling"),
    "Rules and regulations": (
        "Whether the site's rules are complete and clear.",
        "clear and current",
        "missing or muddled",
    ),
    "Safety training": ("The training that the site gives.", "regular and practical", "rare or token"),
    "Safety climate": ("How much safety counts beside output.", "safety comes first", "output comes first"),
    "Fairness": ("Even-handed rewards and penalties.", "the same for all", "arbitrary"),
    "Care for staff": ("Managers' concern for their people.", "attentive", "indifferent"),
    "Communication and feedback": ("Whether concerns are heard and answered.", "promptly", "never"),
    "Labour protection": ("The protective equipment and care provided.", "all that is needed", "lacking"),
}


def described(factor: str) -> str:
    meaning, best, worst = MEANINGS[factor]
    return f"{meaning}\nBest: {best}. Worst: {worst}."
