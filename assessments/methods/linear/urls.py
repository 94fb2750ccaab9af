from django.urls import path

from assessments.methods.linear.measures import edit_measures
from elicitation.web.routes import place

urlpatterns = [place("measures/", "measures", path("", edit_measures, name="edit"))]
