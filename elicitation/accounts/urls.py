from django.contrib.auth.views import LogoutView
from django.urls import path

from elicitation.accounts import administration, sign_in, tokens

app_name = "accounts"
urlpatterns = [
    path("sign-in/", sign_in.SignIn.as_view(), name="sign_in"),
    path("sign-out/", LogoutView.as_view(), name="sign_out"),
    path("password/", sign_in.ChangePassword.as_view(), name="change_password"),
    path("password/reset/", sign_in.reset_password, name="reset_password"),
    path("link/password/<uidb64>/<token>/", sign_in.SetPassword.as_view(), name="set_password"),
    path("link/setup/<token>/", sign_in.first_administrator, name="first_administrator"),
    path("link/demo/<token>/", sign_in.demo, name="demo"),
    path("tokens/", tokens.index, name="tokens"),
    path("tokens/<int:token_id>/revoke/", tokens.revoke, name="revoke_token"),
    path("people/", administration.index, name="people"),
    path("people/<int:user_id>/", administration.edit, name="edit"),
    path("people/<int:user_id>/password/", administration.password_link, name="password_link"),
    path("people/<int:user_id>/deactivate/", administration.deactivate, name="deactivate"),
    path("people/<int:user_id>/reactivate/", administration.reactivate, name="reactivate"),
]
