from elicitation.models.people import Milestone, User
from elicitation.models.rounds import Answer, Invitation, Response, Round
from elicitation.models.studies import Expert, Factor, Membership, Study

__all__ = [
    "Answer",
    "Expert",
    "Factor",
    "Invitation",
    "Membership",
    "Milestone",
    "Response",
    "Round",
    "Study",
    "User",
]
