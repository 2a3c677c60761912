from django.urls import include, path

from committees.rosters import views

_lists = [
    path("", views.upload, name="upload"),
    path("<int:pk>/", views.detail, name="detail"),
    path("<int:pk>/progress/", views.progress, name="progress"),
    path("<int:pk>/rejected.csv", views.rejected_rows, name="rejected"),
    path("<int:pk>/confirm/", views.confirm, name="confirm"),
    path("<int:pk>/discard/", views.discard, name="discard"),
    path("<int:pk>/undo/", views.undo, name="undo"),
]

app_name = "rosters"
urlpatterns = [path("vo/<str:vo>/member-lists/", include(_lists))]
