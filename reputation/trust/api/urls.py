from django.urls import path

from reputation.trust.api import views

urlpatterns = [
    path("trust/feedback/", views.FeedbackList.as_view(), name="trust-feedback"),
    path("trust/feedback/<int:id>/withdraw/", views.Withdrawal.as_view(), name="trust-withdraw"),
    path("trust/evaluate/", views.Evaluation.as_view(), name="trust-evaluate"),
    path("trust/activity/", views.RecentActivity.as_view(), name="trust-activity"),
    path("trust/functions/", views.FunctionList.as_view(), name="trust-functions"),
    path("trust/functions/<slug:name>/", views.FunctionDetail.as_view(), name="trust-function"),
    path("trust/services/", views.ServiceList.as_view(), name="trust-services"),
    path("trust/services/<int:id>/", views.ServiceDetail.as_view(), name="trust-service"),
]
