from django.urls import include, path

from reputation.utility.api import events, readings, terms

_in_vo = [
    path("settings/", terms.MonitoringView.as_view(), name="utility-settings"),
    path("slas/", terms.SLAs.as_view(), name="utility-slas"),
    path("slas/<int:id>/", terms.OneSLA.as_view(), name="utility-sla"),
    path("rules/", terms.Rules.as_view(), name="utility-rules"),
    path("rules/<int:id>/", terms.OneRule.as_view(), name="utility-rule"),
    path("events/", events.Events.as_view(), name="utility-events"),
    path("reputations/", readings.VoReadings.as_view(), name="utility-vo-reputations"),
    path("broker/", readings.Broker.as_view(), name="utility-broker"),
]

urlpatterns = [
    path("vos/<str:vo>/utility/", include(_in_vo)),
    path("utility/reputations/", readings.Readings.as_view(), name="utility-reputations"),
]
