from django.urls import include, path

from vomes.groups.api import views

_group = [
    path("", views.OneGroup.as_view()),
    path("members/", views.GroupMembers.as_view()),
    path("members/<int:member>/", views.OneGroupMember.as_view()),
    path("managers/", views.GroupManagers.as_view()),
    path("managers/<int:member>/", views.OneGroupManager.as_view()),
    path("requests/", views.GroupRequests.as_view()),
    path("requests/<int:member>/", views.OneGroupRequest.as_view()),
    path("requests/<int:member>/answer/", views.AnswerGroupRequest.as_view()),
]

urlpatterns = [
    path("vos/<str:vo>/groups/", views.Groups.as_view()),
    path("vos/<str:vo>/groups/<int:id>/", include(_group)),
]
