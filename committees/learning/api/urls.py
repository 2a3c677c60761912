from django.urls import path

from committees.learning.api import views

urlpatterns = [
    path("vos/<str:vo>/learning-table/", views.LearningTable.as_view(), name="learning-table"),
    path("vos/<str:vo>/learning-table/<int:member>/", views.LearningTableRow.as_view(), name="learning-row"),
    path("vos/<str:vo>/verdicts/<int:id>/neighbours/", views.VerdictNeighbours.as_view(), name="neighbours"),
]
