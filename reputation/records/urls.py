from django.urls import path

from reputation.records import views

app_name = "imports"
urlpatterns = [
    path("operator/imports/", views.imports, name="list"),
    path("operator/imports/upload/", views.upload, name="upload"),
    path("operator/imports/<int:import_id>/", views.detail, name="detail"),
    path("operator/imports/<int:import_id>/progress/", views.progress, name="progress"),
    path("operator/imports/<int:import_id>/rejected.csv", views.rejected_rows, name="rejected"),
    path("operator/imports/<int:import_id>/confirm/", views.confirm, name="confirm"),
    path("operator/imports/<int:import_id>/discard/", views.discard, name="discard"),
    path("operator/imports/<int:import_id>/undo/", views.undo, name="undo"),
]
