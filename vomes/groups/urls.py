from django.urls import include, path

from vomes.groups import views

_group = [
    path("", views.group, name="group"),
    path("describe/", views.describe, name="describe"),
    path("delete/", views.delete, name="delete"),
    path("members/<int:member_id>/remove/", views.remove_member, name="remove-member"),
    path("requests/<int:member_id>/grant/", views.answer, {"grant": True}, name="grant"),
    path("requests/<int:member_id>/refuse/", views.answer, {"grant": False}, name="refuse"),
    path("managers/", views.add_manager, name="add-manager"),
    path("managers/<int:member_id>/remove/", views.remove_manager, name="remove-manager"),
]

app_name = "groups"
urlpatterns = [
    path("vo/<str:vo>/groups/", views.groups, name="groups"),
    path("vo/<str:vo>/groups/<int:pk>/", include(_group)),
    path("me/vo/<str:vo>/groups/", views.own_groups, name="own"),
    path("me/vo/<str:vo>/groups/<int:pk>/ask/", views.ask, name="ask"),
    path("me/vo/<str:vo>/groups/<int:pk>/withdraw/", views.withdraw, name="withdraw"),
    path("me/vo/<str:vo>/groups/<int:pk>/leave/", views.leave, name="leave"),
]
