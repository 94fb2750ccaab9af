"""What experts have submitted in a round. Drafts never count."""

from django.db.models import QuerySet

from elicitation.models import Answer, Round
from elicitation.questionnaires.base import questions_of


def submitted_in(round_: Round | int) -> QuerySet[Answer]:
    return Answer.objects.filter(response__round=round_, response__submitted_at__isnull=False)


def comments_in(round_: Round) -> list[tuple[Answer, str]]:
    """Each submitted comment, with the question that it is on."""
    asks, labels = questions_of(round_), {}
    answers = list(
        submitted_in(round_).exclude(comment="").select_related("response__expert").order_by("question", "pk")
    )
    for expert in {answer.response.expert.number for answer in answers}:
        for page in asks.pages(expert):
            for question in asks.questions(expert, page.key):
                labels[question.key] = question.label
    return [(answer, labels[answer.question]) for answer in answers]
