"""A study's set-up in words, a fact at a time, so that its history can say what changed."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from elicitation.models import Study
from elicitation.studies.languages import LANGUAGE_NAMES, translations_of
from elicitation.studies.rubric import rubric_of
from elicitation.studies.scopes import own_scopes
from elicitation.studies.tree import TOP, Node, groups_of, paths_of
from elicitation.studies.weights import typed_groups


class Fact(NamedTuple):
    """`key` survives renaming. `what` completes "changed …", and a blank `value` is as good as none."""

    key: str
    what: str
    value: str


def number(value: float | None) -> str:
    return "" if value is None else f"{value:.10g}"


def shared_facts(study: Study, tree: Sequence[Node]) -> Iterator[Fact]:
    """What studies of every method have."""
    yield Fact("title", _("the title"), study.title)
    yield Fact("purpose", _("the purpose"), study.purpose)
    yield Fact("invitation", _("the invitation"), study.invitation_text)
    yield Fact("consent", _("the consent text"), study.consent_text)
    paths, typed, scopes = paths_of(tree), typed_groups(study), own_scopes(study)
    for node in tree:
        key, name = node.key, node.name
        yield Fact(f"factor {key}", _("a factor"), paths[key])
        yield Fact(f"description {key}", _("the description of “%s”") % name, node.description)
        yield Fact(f"weight {key}", _("the typed weight of “%s”") % name, number(node.weight))
        yield Fact(f"sensitive {key}", _("the mark on “%s”") % name, _("Sensitive") * node.sensitive)
        yield Fact(f"scope {key}", _("whom “%s” describes") % name, scopes.get(key, ""))
    yield Fact("language", _("the experts' language"), study.setup.get("language", ""))
    for language in LANGUAGE_NAMES:
        for original, translation in translations_of(study, language).items():
            what = _("the translation of “%(text)s” (%(language)s)") % {
                "text": original[:80],
                "language": language,
            }
            yield Fact(f"translation {language} {original}", what, translation)
    for key in groups_of(tree):
        what = _("the top level") if key == TOP else f"“{paths[key]}”"
        yield Fact(f"source {key}", _("the source of weights in %s") % what, _("Typed in") * (key in typed))
    for question in rubric_of(study):
        points = "; ".join(f"{option.name}: {number(option.points)}" for option in question.options)
        yield Fact(f"rubric {question.key}", _("a profile question"), f"{question.text} {points}")
