from django.urls import path

from elicitation.studies import views
from elicitation.uploads import first_marks

app_name = "studies"
urlpatterns = [
    path("new/", views.create, name="create"),
    path("from-marks/", first_marks.start, name="from_marks"),
    path("<int:study_id>/settings/", views.settings, name="settings"),
    path("<int:study_id>/members/add/", views.add_member, name="add_member"),
    path("<int:study_id>/members/<int:user_id>/remove/", views.remove_member, name="remove_member"),
    path("<int:study_id>/copy/", views.copy, name="copy"),
    path("<int:study_id>/archive/", views.archive, name="archive"),
    path("<int:study_id>/restore/", views.restore, name="restore"),
    path("<int:study_id>/delete/", views.delete, name="delete"),
]
