from django.urls import URLPattern, URLResolver, include, path

from committees.views import (
    applying,
    cases,
    claims,
    committee,
    members,
    operator,
    overview,
    personal,
    policy,
    queue,
    representative,
    reviews,
)

_case = [
    path("", cases.case, name="case"),
    path("admit/", cases.decide, {"admit": True}, name="admit"),
    path("decline/", cases.decide, {"admit": False}, name="decline"),
    path("evaluate/", cases.judge_again, name="judge-again"),
    path("claim/", cases.claim, name="claim"),
    path("release/", cases.release, name="release"),
    path("note/", cases.add_note, name="note"),
    path("ask-applicant/", cases.ask_applicant, name="ask-applicant"),
    path("ask-representatives/", cases.ask_representatives, name="ask-representatives"),
    path("resend/", cases.resend_confirmation, name="resend-to-applicant"),
    path("opinion/", cases.give_opinion, name="opinion"),
]

_vo: list[URLPattern | URLResolver] = [
    path("", overview.overview, name="overview"),
    path("apply/", applying.apply, name="apply"),
    path("applied/", applying.applied, name="applied"),
    path("queue/", queue.queue, name="queue"),
    path("queue/decide/", queue.decide_selected, name="decide-selected"),
    path("queue/<int:pk>/", include(_case)),
    path("claims/<int:pk>/confirm/", claims.confirm_claim, name="confirm-claim"),
    path("claims/<int:pk>/reject/", claims.reject_claim, name="reject-claim"),
    path("policy/", policy.policy, name="policy"),
    path("policy/plot/", policy.plot, name="plot"),
    path("policy/versions/", policy.versions, name="policy-versions"),
    path("policy/versions/<int:version>/restore/", policy.restore, name="restore-policy"),
    path("committee/", committee.committee, name="committee"),
    path("committee/<int:pk>/weight/", committee.set_weight, name="set-weight"),
    path("committee/<int:pk>/remove/", committee.remove, name="remove-representative"),
    path("reviews/", reviews.flagged, name="reviews"),
    path("reviews/start/", reviews.start_review, name="start-review"),
    path("reviews/runs/", reviews.runs, name="review-runs"),
    path("reviews/runs/<int:pk>/", reviews.review, name="review"),
    path("reviews/verdicts/<int:pk>/", reviews.verdict, name="verdict"),
    path("reviews/flags/<int:pk>/<str:action>/", reviews.settle_flag, name="settle-flag"),
    path("reviews/appeals/", reviews.appeals, name="appeals"),
    path("reviews/appeals/<int:pk>/grant/", reviews.answer_appeal, {"grant": True}, name="grant-appeal"),
    path("reviews/appeals/<int:pk>/reject/", reviews.answer_appeal, {"grant": False}, name="reject-appeal"),
    path("members/", members.members, name="members"),
    path("members.csv", members.members_csv, name="members-csv"),
    path("members/<int:pk>/", members.member, name="member"),
    path("members/<int:pk>/models/", members.models, name="models"),
    path("inbox/", representative.inbox, name="inbox"),
    path("stance/", representative.stance, name="stance"),
    path("stance/overrides/", representative.override, name="override"),
    path("stance/overrides/<int:pk>/remove/", representative.remove_override, name="remove-override"),
]

_me = [
    path("", personal.home, name="home"),
    path("start/", personal.start, name="start"),
    path("reputation/", personal.reputation, name="reputation"),
    path("resend/", personal.resend_confirmation, name="resend"),
    path("applications/<int:pk>/", personal.status, name="status"),
    path("applications/<int:pk>/answer/", personal.answer, name="answer"),
    path("applications/<int:pk>/withdraw/", personal.withdraw, name="withdraw"),
    path("applications/<int:pk>/appeal/", personal.appeal_decline, name="appeal-decline"),
    path("memberships/<int:pk>/appeal/", personal.appeal_suspension, name="appeal-suspension"),
]

app_name = "committees"
urlpatterns = [
    path("", applying.directory, name="directory"),
    path("operator/", operator.overview, name="operator"),
    path("vo/<str:vo>/", include(_vo)),
    path("me/", include(_me)),
]
