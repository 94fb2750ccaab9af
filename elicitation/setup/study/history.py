"""Reading, filtering and exporting a study's history."""

from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from elicitation.models import LogEntry, Study, User
from elicitation.studies.access import get_study
from elicitation.studies.history import BY_TOPIC, TOPICS, lines, record
from elicitation.web.downloads import TABLE_FORMATS, table_download
from elicitation.web.forms import DateField
from elicitation.web.pages import SignedInRequest, paged


class HistoryForm(forms.Form):
    topic = forms.ChoiceField(
        label=_("About"), choices=[("", _("Anything")), *TOPICS.items()], required=False
    )
    by = forms.ModelChoiceField(User.objects.none(), label=_("By"), empty_label=_("Anyone"), required=False)
    since = DateField(label=_("From"), required=False)
    until = DateField(label=_("To"), required=False)

    def __init__(self, data: Any, *, study: Study) -> None:
        super().__init__(data)
        self.study = study
        self.fields["by"].queryset = User.objects.filter(pk__in=study.log.values("by"))  # type: ignore[attr-defined]

    def entries(self) -> QuerySet[LogEntry]:
        """A filter that cannot be read is left out."""
        self.is_valid()
        chosen = self.cleaned_data
        tests = {
            "action__in": BY_TOPIC.get(chosen.get("topic", "")),
            "by": chosen.get("by"),
            "at__date__gte": chosen.get("since"),
            "at__date__lte": chosen.get("until"),
        }
        return self.study.log.filter(**{test: to for test, to in tests.items() if to}).select_related("by")


def history(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = get_study(request, study_id)
    entries = (form := HistoryForm(request.GET, study=study)).entries()
    if (extension := request.GET.get("export", "")) in TABLE_FORMATS:
        rows = [
            [f"{line.at:%Y-%m-%d %H:%M:%S}", line.who, line.what, line.before, line.after]
            for line in lines(study, entries)
        ]
        record(study, request.user, "downloaded", what=str(_("the history")))
        header = [str(heading) for heading in (_("Time (UTC)"), _("Who"), _("What"), _("Before"), _("After"))]
        return table_download(f"{study.title} history", extension, [header, *rows])
    page = paged(request, entries)
    context = {"study": study, "form": form, "page": page, "lines": list(lines(study, page))}
    return render(request, "studies/history.html", context)
