from committees.models.applications import Application, Note, Opinion
from committees.models.policy import Policy, Representative
from committees.models.reviews import Appeal, Flag, Review, Ruling
from committees.models.sponsorships import Sponsorship
from committees.models.track_records import Replay
from committees.models.verdicts import Outcome, Seat, Sitting, Verdict

__all__ = [
    "Appeal",
    "Application",
    "Flag",
    "Note",
    "Opinion",
    "Outcome",
    "Policy",
    "Replay",
    "Representative",
    "Review",
    "Ruling",
    "Seat",
    "Sitting",
    "Sponsorship",
    "Verdict",
]
