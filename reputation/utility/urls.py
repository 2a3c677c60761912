from django.urls import include, path

from reputation.utility import views

app_name = "utility"

_pages = [
    path("", views.overview, name="overview"),
    path("users/", views.users, name="users"),
    path("institutions/", views.institutions, name="institutions"),
    path("details/", views.details, name="details"),
    path("slas/", views.slas, name="slas"),
    path("slas/<int:pk>/remove/", views.remove_sla, name="remove-sla"),
    path("actions/", views.rules, name="rules"),
    path("actions/<int:pk>/remove/", views.remove_rule, name="remove-rule"),
    path("weighing/", views.weighing, name="weighing"),
]

urlpatterns = [path("vo/<str:vo>/service-levels/", include(_pages))]
