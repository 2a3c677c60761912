from django.urls import path

from reputation.trust import views

app_name = "trust"
urlpatterns = [
    path("operator/trust/", views.overview, name="overview"),
    path("operator/trust/client/", views.client, name="client"),
    path("operator/trust/feedback/<int:pk>/withdraw/", views.withdraw, name="withdraw"),
    path("operator/trust/functions/", views.function_list, name="functions"),
    path("operator/trust/functions/<slug:name>/delete/", views.remove_function, name="delete-function"),
    path("operator/trust/services/", views.service_list, name="services"),
    path("operator/trust/services/<int:pk>/credibility/", views.credibility, name="credibility"),
]
