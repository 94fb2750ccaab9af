from django.urls import path

from assessments.reports import comments, reviews
from assessments.reports.downloads import downloads

# Under a study's results.
urlpatterns = [
    path("<int:number>/downloads/", downloads, name="downloads"),
    path("<int:number>/review/", reviews.review, name="review"),
    path("<int:number>/comments/", comments.choose, name="comments"),
]
