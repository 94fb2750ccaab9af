"""An expert's personal link: signed rather than stored, so that it can be shown again."""

import re

from django.utils.crypto import constant_time_compare, salted_hmac

from elicitation.accounts.links import absolute
from elicitation.models import Expert, Study
from elicitation.models.lookup import look_up

TOKEN = re.compile(r"([0-9]{1,18})-[0-9a-f]{32}")


def token_of(expert: Expert) -> str:
    return _token(expert.pk, expert.link_key)


def is_signed(token: str, expert_id: int, link_key: str) -> bool:
    return bool(link_key) and constant_time_compare(token, _token(expert_id, link_key))


def _token(expert_id: int, link_key: str) -> str:
    signature = salted_hmac("expert-link", f"{expert_id}:{link_key}", algorithm="sha256")
    return f"{expert_id}-{signature.hexdigest()[:32]}"


def link_of(expert: Expert) -> str:
    """Blank while the link is revoked."""
    return absolute("answering:home", token_of(expert)) if expert.link_key else ""


def expert_of(token: str) -> Expert | None:
    if not (match := TOKEN.fullmatch(token)):
        return None
    expert = next(iter(look_up(Expert, id=[int(match[1])])), None)
    if not (expert and is_signed(token, expert.pk, expert.link_key)):
        return None
    if not (studies := look_up(Study, id=[expert.study_id])):
        return None
    expert.study = studies[0]
    return expert
