import re
from collections.abc import Iterator

from django import forms
from django.utils.translation import gettext_lazy as _

from elicitation.rules.labels import fold, tidy
from elicitation.rules.limits import NAME_LENGTH
from elicitation.setup.panel.experts import NewExpert
from elicitation.studies.languages import LANGUAGE_NAMES
from elicitation.tables.pasted import pasted_rows, without_bullet
from elicitation.web.forms import LinesField, NameField, TextField

ADDRESS = re.compile(r"(?:mailto:)?([^\s<>(),;\"]*@[^\s<>(),;\"]*)")
HEADER = re.compile(r"((full )?name|experts?|e-?mail( address)?|address|[ ,;])+")
PUNCTUATION = " ,;<>()\"'"


class ExpertForm(forms.Form):
    name = NameField(label=_("Name"))
    email = forms.EmailField(label=_("Email address"), required=False, max_length=254)


class SeatedExpertForm(ExpertForm):
    language = forms.ChoiceField(
        label=_("Language"), choices=[("", _("As for the study")), *LANGUAGE_NAMES.items()], required=False
    )


class LettersForm(forms.Form):
    invitation_text = TextField(
        label=_("Invitation"),
        help_text=_(
            "Replaces the opening of invitations and reminders, which otherwise gives your name and the "
            "study's purpose. The greeting, the link and any deadline are added for you."
        ),
        rows=6,
    )
    consent_text = TextField(
        label=_("Consent"),
        help_text=_(
            "If you give a text, experts must agree to it before they answer, and the time is recorded. If "
            "you change it, they are asked again."
        ),
        rows=8,
        max_length=10_000,
    )


class AddExpertsForm(forms.Form):
    experts = LinesField(
        label=_("Experts, one on each line"),
        help_text=_(
            "A name, an email address or both. You can paste columns from a spreadsheet, "
            "or the recipients of a mail."
        ),
        error_messages={"required": _("Type or paste at least one expert.")},
    )

    def clean_experts(self) -> list[NewExpert]:
        experts: list[NewExpert] = []
        problems = []
        for number, cells in pasted_rows(self.cleaned_data["experts"]):
            line = without_bullet(" ".join(cells))
            if not experts and HEADER.fullmatch(fold(line)):
                continue
            try:
                experts.extend(_experts_on(line))
            except ValueError as cause:
                problems.append(_("Line %(line)d: %(cause)s") % {"line": number, "cause": cause})
        if problems or (self.fields["experts"].required and not experts):
            raise forms.ValidationError(problems or self.fields["experts"].error_messages["required"])
        return experts


def _experts_on(line: str) -> Iterator[NewExpert]:
    *pieces, tail = ADDRESS.split(line)
    if len(pieces) > 2 and tail.strip(PUNCTUATION):
        raise ValueError(_("it is not clear which name goes with which address. Give each expert a line."))
    # Between several addresses, each name comes before its own. Around one, it may be on either side.
    people = zip(pieces[::2], pieces[1::2], strict=True) if pieces else [("", "")]
    for before, address in people:
        name = tidy(f"{_bare(before)} {_bare(tail)}") or address
        try:
            forms.EmailField(required=False, max_length=254).clean(address)
        except forms.ValidationError:
            raise ValueError(_("“%s” is not a complete email address.") % address) from None
        if not 0 < len(name) <= NAME_LENGTH:
            raise ValueError(_("give a name of up to %d characters.") % NAME_LENGTH)
        yield NewExpert(name, address)


def _bare(text: str) -> str:
    """A name without the separators and brackets that stood between it and an address."""
    return text.lstrip(" ,;>)\"'").rstrip(" ,;<(\"'")
