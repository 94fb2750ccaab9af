from typing import Any

from django import forms
from django.contrib.auth.forms import AuthenticationForm, PasswordChangeForm, SetPasswordForm, UsernameField
from django.contrib.auth.password_validation import validate_password
from django.utils.translation import gettext_lazy as _

from elicitation.models import User
from elicitation.web.forms import NameField


class SignInForm(AuthenticationForm):
    username = UsernameField(label=_("Email address"), widget=forms.EmailInput({"autocomplete": "username"}))
    error_messages = {
        **AuthenticationForm.error_messages,
        "invalid_login": _("That address and password don't match an active account. Check both."),
    }


class NewPasswordForm(SetPasswordForm):  # type: ignore[type-arg]
    """Django would show what is wrong with a password under its repetition."""

    def validate_password_for_user(self, user: User, password_field_name: str = "") -> None:
        super().validate_password_for_user(user, "new_password1")


class ChangePasswordForm(NewPasswordForm, PasswordChangeForm):
    pass


class ResetForm(forms.Form):
    email = forms.EmailField(label=_("Email address"), widget=forms.EmailInput({"autocomplete": "email"}))


class IdentityForm(forms.ModelForm[User]):
    name = NameField(label=_("Name"))

    class Meta:
        model = User
        fields = ["name", "email"]

    def clean_email(self) -> str:
        email: str = self.cleaned_data["email"]
        if User.objects.filter(email__iexact=email).exclude(pk=self.instance.pk).exists():
            raise forms.ValidationError(_("Someone already has an account with this address."))
        return email


class FirstAdministratorForm(IdentityForm):
    password = forms.CharField(
        label=_("Password"),
        help_text=_("At least 10 characters."),
        strip=False,
        validators=[validate_password],
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )
    repeated = forms.CharField(
        label=_("The same password again"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )

    def clean_repeated(self) -> str:
        repeated: str = self.cleaned_data["repeated"]
        if repeated != self.cleaned_data.get("password", repeated):
            raise forms.ValidationError(_("The two passwords differ. Type both again."))
        return repeated


class PersonForm(IdentityForm):
    role = forms.ChoiceField(
        label=_("Role"),
        widget=forms.RadioSelect,
        choices=[
            (User.Role.ANALYST, _("Analyst: creates and runs studies")),
            (User.Role.MANAGER, _("Manager: sees only the studies that they are added to")),
            (User.Role.ADMINISTRATOR, _("Administrator: an analyst who also adds and deactivates people")),
        ],
    )

    class Meta(IdentityForm.Meta):
        fields = ["name", "email", "role"]


class SuccessorForm(forms.Form):
    def __init__(self, data: Any, *, leaving: User) -> None:
        super().__init__(data)
        self.fields["successor"] = forms.ModelChoiceField(
            User.objects.filter(is_active=True).exclude(pk=leaving.pk),
            label=_("Who takes over their studies?"),
            empty_label=_("Choose a person"),
        )
