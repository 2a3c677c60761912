from django.urls import path

from committees.rosters import views

app_name = "rosters"
urlpatterns = [
    path("vo/<str:vo>/lists/", views.upload, name="upload"),
    path("vo/<str:vo>/lists/<int:pk>/", views.detail, name="detail"),
    path("vo/<str:vo>/lists/<int:pk>/progress/", views.progress, name="progress"),
    path("vo/<str:vo>/lists/<int:pk>/rejected.csv", views.rejected_rows, name="rejected"),
    path("vo/<str:vo>/lists/<int:pk>/confirm/", views.confirm, name="confirm"),
    path("vo/<str:vo>/lists/<int:pk>/discard/", views.discard, name="discard"),
    path("vo/<str:vo>/lists/<int:pk>/undo/", views.undo, name="undo"),
]
