from django.urls import include, path

from committees.rosters import views
from committees.rosters.directories import views as directories

_lists = [
    path("", views.upload, name="upload"),
    path("<int:pk>/", views.detail, name="detail"),
    path("<int:pk>/progress/", views.progress, name="progress"),
    path("<int:pk>/rejected.csv", views.rejected_rows, name="rejected"),
    path("<int:pk>/confirm/", views.confirm, name="confirm"),
    path("<int:pk>/discard/", views.discard, name="discard"),
    path("<int:pk>/undo/", views.undo, name="undo"),
]
_checks = [
    path("", directories.overview, name="login-checks"),
    path("directory/remove/", directories.remove_directory, name="remove-directory"),
    path("directory/<slug:key>/", directories.confirm, name="confirm-directory"),
    path("sign-on/", directories.set_rule, name="set-sign-on-rule"),
    path("sign-on/remove/", directories.remove_rule, name="remove-sign-on-rule"),
]

app_name = "rosters"
urlpatterns = [
    path("vo/<str:vo>/member-lists/", include(_lists)),
    path("operator/login-checks/", include(_checks)),
]
