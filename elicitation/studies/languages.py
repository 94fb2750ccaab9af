"""The languages that experts can answer in, and a study's own text in each.

A translation is kept under the text that it translates, and answers under keys, so all answers pool as one.
"""

import copy
from collections.abc import Callable, Mapping

from django.conf import settings
from django.db import transaction
from django.utils.translation import get_language, pgettext

from elicitation.models import Expert, Study
from elicitation.structures import Frozen, load

ENGLISH = "en-gb"
LANGUAGE_NAMES = dict(settings.LANGUAGES)
OWN_TEXTS = ("title", "purpose", "invitation_text", "consent_text")
PATH = " › "
# The context, in the catalogues, of texts that a study stores: scales, templates and fixed criteria.
BUILT_IN = "built-in"


class Translation(Frozen):
    original: str
    translation: str


def language_of(expert: Expert) -> str:
    """Blank where their browser decides."""
    chosen = expert.language or expert.study.setup.get("language", "")
    return chosen if chosen in LANGUAGE_NAMES else ""


def translations_of(study: Study, language: str) -> dict[str, str]:
    stored = study.setup.get("translations", {}).get(language, ())
    return {own.original: own.translation for own in load(stored, list[Translation])}


@transaction.atomic
def save_translations(study: Study, language: str, changed: Mapping[str, str]) -> None:
    """A blank takes one away."""
    study.lock()
    kept = [
        Translation(*pair) for pair in (translations_of(study, language) | dict(changed)).items() if pair[1]
    ]
    study.set_up(translations={**study.setup.get("translations", {}), language: kept})


def translator(study: Study) -> Callable[[str], str]:
    """Into the active language. Where the analyst gave none, a built-in scale or template has Concord's."""
    own = translations_of(study, get_language())

    def say(text: str) -> str:
        if not text or text in own:
            return own.get(text, "")
        for joint in (PATH, "\n"):
            if joint in text:
                return joint.join(map(say, text.split(joint)))
        return pgettext(BUILT_IN, text)

    return say


def worded(study: Study) -> Study:
    """A copy to show, never to save."""
    shown, say = copy.copy(study), translator(study)
    for part in OWN_TEXTS:
        setattr(shown, part, say(getattr(study, part)))
    return shown
