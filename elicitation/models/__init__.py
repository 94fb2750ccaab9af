from elicitation.models.attachments import Attachment
from elicitation.models.jobs import Job
from elicitation.models.people import AccountEvent, ApiToken, ApiUse, Milestone, User
from elicitation.models.rounds import Answer, Invitation, Response, Round
from elicitation.models.studies import Expert, Factor, LogEntry, Membership, Study, Upload
from elicitation.models.subjects import Assignment, Subject, Tally

__all__ = [
    "AccountEvent",
    "Answer",
    "ApiToken",
    "ApiUse",
    "Assignment",
    "Attachment",
    "Expert",
    "Factor",
    "Invitation",
    "Job",
    "LogEntry",
    "Membership",
    "Milestone",
    "Response",
    "Round",
    "Study",
    "Subject",
    "Tally",
    "Upload",
    "User",
]
