from datetime import datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from elicitation.models import Round

FURTHEST = timedelta(days=3653)


class ScheduleForm(forms.Form):
    """The page's script shows the deadline in the viewer's zone, and names that in `zone`."""

    deadline = forms.DateTimeField(
        label=_("Deadline"),
        help_text=_("The round closes by itself at this time."),
        required=False,
        widget=forms.DateTimeInput({"type": "datetime-local"}, format="%Y-%m-%dT%H:%M"),
    )
    zone = forms.CharField(
        label=_("Time zone"), initial="UTC", max_length=60, required=False, empty_value="UTC"
    )
    remind_after_days = forms.IntegerField(
        label=_("Remind every so many days"),
        help_text=_("Counted from each expert's last mail. Only those who have not finished are reminded."),
        required=False,
        min_value=1,
        max_value=90,
    )

    # It is filled in by itself, so it is not offered as optional.
    alternatives = {"zone"}

    def __init__(self, data: Any, *, round_: Round) -> None:
        super().__init__(
            data, initial={"deadline": round_.deadline, "remind_after_days": round_.remind_after_days}
        )
        self.fields["zone"].widget.attrs["data-zone"] = not self.is_bound

    def clean(self) -> None:
        deadline: datetime | None = self.cleaned_data.get("deadline")
        if self.errors or not deadline:
            return
        try:
            self.cleaned_data["deadline"] = deadline.replace(tzinfo=ZoneInfo(self.cleaned_data["zone"]))
        except (ZoneInfoNotFoundError, ValueError, OSError):
            self.add_error("zone", _("Give a zone such as UTC or Europe/Belgrade."))
        if not self.errors and not timezone.now() < self.cleaned_data["deadline"] < timezone.now() + FURTHEST:
            self.add_error("deadline", _("Give a time in the next ten years, or leave it empty."))
