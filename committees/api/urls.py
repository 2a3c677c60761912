from django.urls import URLPattern, URLResolver, include, path

from committees.api import (
    applications,
    committee,
    members,
    own_applications,
    policy,
    reviews,
    sponsors,
    stances,
    verdicts,
)

_case = [
    path("", applications.OneCase.as_view()),
    path("decision/", applications.Decide.as_view()),
    path("evaluate/", applications.JudgeAgain.as_view()),
    path("claim/", applications.ClaimCase.as_view()),
    path("release/", applications.ReleaseCase.as_view()),
    path("ask-applicant/", applications.AskApplicant.as_view()),
    path("ask-representatives/", applications.AskRepresentatives.as_view()),
    path("notes/", applications.Notes.as_view()),
    path("opinions/", applications.Opinions.as_view()),
]

_vo: list[URLPattern | URLResolver] = [
    path("overview/", members.Overview.as_view()),
    path("members/", members.VoMembers.as_view()),
    path("members/<int:member>/", members.OneVoMember.as_view()),
    path("members/<int:member>/appeal/", reviews.AppealSuspension.as_view()),
    path("policy/", policy.CurrentPolicy.as_view()),
    path("policy/preview/", policy.Preview.as_view()),
    path("policy/suggestion/", policy.Suggestion.as_view()),
    path("policy/track-record/", policy.TrackRecord.as_view()),
    path("founders/", members.Founders.as_view()),
    path("policy/versions/", policy.Versions.as_view()),
    path("policy/versions/<int:version>/restore/", policy.RestoreVersion.as_view()),
    path("representatives/", committee.Representatives.as_view()),
    path("representatives/advice/", committee.Advice.as_view()),
    path("representatives/<int:member>/", committee.OneRepresentative.as_view()),
    path("stance/", stances.Stance.as_view()),
    path("overrides/", stances.Overrides.as_view()),
    path("overrides/<int:member>/", stances.OneOverride.as_view()),
    path("applications/", applications.Cases.as_view()),
    path("applications/<int:id>/", include(_case)),
    path("decisions/", applications.DecideMany.as_view()),
    path("claims/", applications.Claims.as_view()),
    path("claims/<int:id>/confirm/", applications.ConfirmClaim.as_view()),
    path("claims/<int:id>/reject/", applications.RejectClaim.as_view()),
    path("evaluate/", verdicts.Evaluate.as_view()),
    path("verdicts/", verdicts.Verdicts.as_view()),
    path("verdicts/<int:id>/", verdicts.OneVerdict.as_view()),
    path("reviews/", reviews.Reviews.as_view()),
    path("reviews/<int:id>/", reviews.OneReview.as_view()),
    path("flags/", reviews.Flags.as_view()),
    path("flags/decisions/", reviews.SettleFlags.as_view()),
    path("flags/<int:id>/confirm/", reviews.ConfirmFlag.as_view()),
    path("flags/<int:id>/dismiss/", reviews.DismissFlag.as_view()),
    path("flags/<int:id>/reinstate/", reviews.Reinstate.as_view()),
    path("sponsors/", sponsors.Sponsors.as_view()),
    path("sponsorships/", sponsors.Sponsorships.as_view()),
    path("sponsorships/<int:id>/end-probation/", sponsors.EndProbation.as_view()),
    path("sponsorships/<int:id>/extend-probation/", sponsors.ExtendProbation.as_view()),
    path("appeals/", reviews.Appeals.as_view()),
    path("appeals/<int:id>/answer/", reviews.AnswerAppeal.as_view()),
]

_own = [
    path("", own_applications.OwnApplications.as_view()),
    path("<int:id>/", own_applications.OneOwnApplication.as_view()),
    path("<int:id>/withdraw/", own_applications.Withdraw.as_view()),
    path("<int:id>/appeal/", own_applications.AppealDecline.as_view()),
    path("<int:id>/sponsor/", sponsors.NameSponsor.as_view()),
    path("<int:id>/messages/", own_applications.Exchange.as_view()),
]

urlpatterns = [
    path("vos/<str:vo>/", include(_vo)),
    path("me/applications/", include(_own)),
    path("me/sponsorships/", sponsors.OwnRequests.as_view()),
    path("me/sponsorships/<int:id>/answer/", sponsors.AnswerRequest.as_view()),
]
