"""The pages on which the experts' language is chosen, and the study's own text is translated."""

import hashlib
from contextlib import suppress

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from elicitation.models import Round, Study
from elicitation.questionnaires.base import kind_of
from elicitation.rounds.lifecycle import questions_now
from elicitation.rules.refusals import Refusal
from elicitation.structures import dump
from elicitation.studies.access import get_study
from elicitation.studies.languages import (
    LANGUAGE_NAMES,
    OWN_TEXTS,
    PATH,
    save_translations,
    translations_of,
    translator,
)
from elicitation.web.forms import TextField
from elicitation.web.pages import SignedInRequest, form_page, paged, posted


class LanguageForm(forms.Form):
    language = forms.ChoiceField(
        label=_("Experts answer in"),
        help_text=_("An expert can choose another. Mail is in English unless a language is chosen."),
        choices=[("", _("Their browser's language")), *LANGUAGE_NAMES.items()],
        required=False,
    )


def texts_of(study: Study) -> list[str]:
    """All of the study's own that an expert reads, in rounds that are open or could be again."""
    found = [getattr(study, part) for part in OWN_TEXTS]

    def note(text: str) -> str:
        found.extend(text.split(PATH))
        return text

    last = {round_.kind: round_ for round_ in study.rounds.all()}.values()
    for round_ in [*last, *study.rounds.filter(state=Round.State.OPEN)]:
        with suppress(Refusal):
            kind_of(round_).worded(dump(questions_now(round_)), note)
    found += [text for pair in study.factors.values_list("name", "description") for text in pair]
    return list(dict.fromkeys(filter(None, found)))


def choose(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id)
    form = LanguageForm(posted(request), initial={"language": study.setup.get("language", "")})
    if form.is_valid():
        study.set_up(**form.cleaned_data)
        messages.success(request, _("Saved."))
        return redirect(request.path)
    counts = [(code, name, len(translations_of(study, code))) for code, name in LANGUAGE_NAMES.items()]
    return render(request, "panel/languages.html", {"study": study, "form": form, "counts": counts})


def translate(request: SignedInRequest, study_id: int, language: str) -> HttpResponse:
    study = get_study(request, study_id)
    if language not in LANGUAGE_NAMES:
        raise Http404
    page, known, form = (
        paged(request, texts_of(study)),
        translations_of(study, language),
        forms.Form(posted(request)),
    )
    names = {hashlib.sha256(text.encode()).hexdigest()[:16]: text for text in page}
    with translation.override(language):
        built_in = {text: own for text in page if (own := translator(Study())(text)) != text}
    for name, text in names.items():
        form.fields[name] = TextField(
            label=text, initial=known.get(text), rows=1 + len(text) // 70, max_length=10_000
        )
        form.fields[name].widget.attrs |= {"lang": language, "placeholder": built_in.get(text, "")}
    if form.is_valid():
        sent = {text: form.cleaned_data[name] for name, text in names.items() if name in request.POST}
        save_translations(study, language, sent)
        messages.success(request, _("Saved."))
        return redirect(f"{request.path}?page={page.next_page_number()}" if page.has_next() else "../")
    return form_page(
        request,
        study=study,
        title=_("The study's text in %s") % LANGUAGE_NAMES[language],
        text=[
            _(
                "Where you leave a box empty, experts read the original, or Concord's own translation if one "
                "shows in grey."
            )
        ],
        form=form,
        button=_("Save and go on") if page.has_next() else _("Save"),
        back=reverse("languages:choose", args=[study_id]),
    )
