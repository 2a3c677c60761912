"""Making a VO's replay in the background, and reading a track record from it."""

import io
from collections import defaultdict
from dataclasses import astuple, fields
from datetime import timedelta

import numpy as np
from django.db import transaction
from django.db.models import Max
from django.utils import timezone

from committees.fuzzy.committee import Committee
from committees.models import Policy, Replay, Representative, Verdict
from committees.policy.representatives import sitting_representatives
from committees.track_record.results import Sequels, TrackRecord
from reputation.scoring.evidence import IN_TIME, Jobs, Scores, locate
from reputation.scoring.replay import FEWEST_JOBS, HORIZON, Cases, went_badly
from reputation.stored.interactions import last_id
from reputation.stored.past import believed_providers, replay_jobs, stored_jobs
from vomes.operations.background import slow_task
from vomes.organizations.models import VO

# Enough for shares to within a point, and few enough to judge again as a threshold is typed.
MOST_CASES = 3000
# A replay reads every job, so new ones start another only after a day, or when they are a tenth of all.
FRESH_FOR, NEW_SHARE = timedelta(days=1), 0.1
# After this long, a worker is taken to have given up.
PATIENCE = timedelta(hours=1)


def track_record(policy: Policy) -> TrackRecord | None:
    """Return how a policy, which may be a draft, would have done. None means that a worker is finding out."""
    seats = sitting_representatives(policy.vo)
    replay, _ = policy.vo.replays.get_or_create(method=policy.method)
    has_many_new_jobs = abs(last_id() - replay.last_job) > NEW_SHARE * replay.last_job
    if has_many_new_jobs or _is_stale(replay, seats):
        _request(replay)
    return None if has_many_new_jobs else _read(replay, policy, seats)


def fresh_track_record(policy: Policy) -> TrackRecord:
    """Replay here and now, from all the job records."""
    seats = sitting_representatives(policy.vo)
    record = _read(_make(policy.vo, policy.method, seats), policy, seats)
    assert record is not None
    return record


@slow_task("replay_past")
def replay_past(*, replay_id: int) -> None:
    for replay in Replay.objects.filter(pk=replay_id, requested_at__isnull=False):
        _make(replay.vo, replay.method, sitting_representatives(replay.vo))


def _is_stale(replay: Replay, seats: list[Representative]) -> bool:
    if replay.made_at is None or replay.seats != [seat.pk for seat in seats]:
        return True
    return replay.made_at < timezone.now() - FRESH_FOR


def _request(replay: Replay) -> None:
    now = timezone.now()
    if replay.requested_at is None or replay.requested_at < now - PATIENCE:
        with transaction.atomic():
            Replay.objects.filter(pk=replay.pk).update(requested_at=now)
            replay_past.enqueue(replay_id=replay.pk)


def _make(vo: VO, method: str, seats: list[Representative]) -> Replay:
    last_job, jobs = last_id(), stored_jobs()
    # A VO with no committee yet is shown what the busiest site alone would find.
    observers = [seat.member_id for seat in seats] or [int(np.bincount(jobs.provider, minlength=1).argmax())]
    values = {
        "cases": _packed(replay_jobs(jobs, method, observers)) if len(jobs) else b"",
        "own_verdicts": {outcome: astuple(each) for outcome, each in _own_verdicts(vo, jobs).items()},
        "seats": [seat.pk for seat in seats],
        "last_job": last_job,
        "made_at": timezone.now(),
        "requested_at": None,
    }
    return vo.replays.update_or_create(method=method, defaults=values)[0]


def _read(replay: Replay, policy: Policy, seats: list[Representative]) -> TrackRecord | None:
    if replay.made_at is None or replay.seats != [seat.pk for seat in seats]:
        return None
    committee = Committee(
        [seat.stance_under(policy) for seat in seats] or [policy.stance],
        [seat.weight for seat in seats] or [1.0],
        policy.operator,
        policy.threshold,
        policy.least_interactions,
    )
    own = {outcome: Sequels(*counts) for outcome, counts in replay.own_verdicts.items()}
    return TrackRecord(_unpacked(bytes(replay.cases)), committee, replay.made_at, own)


def _own_verdicts(vo: VO, jobs: Jobs) -> dict[str, Sequels]:
    """Follow up each person's latest verdict that is old enough to tell, and was the committee's own."""
    old = Verdict.objects.filter(
        sitting__policy__vo=vo,
        sitting__held_at__lte=timezone.now() - timedelta(seconds=HORIZON),
        reason__in=["", Verdict.Reason.DIVIDED, Verdict.Reason.UNSURE],
    )
    latest = Verdict.objects.filter(pk__in=old.values("member").annotate(last=Max("pk")).values("last"))
    rows = list(latest.order_by("member").values_list("member", "sitting__held_at", "outcome"))
    if not rows:
        return {}
    members, times, outcomes = zip(*rows, strict=True)
    believed = believed_providers(jobs)
    jobs = jobs[~jobs.provider_fault & (jobs.user != jobs.provider) & np.isin(jobs.provider, believed)]
    is_theirs, row = locate(np.array(members), jobs.user)
    since = jobs.finished[is_theirs] - np.array([at.timestamp() for at in times])[row]
    is_next = (since > 0) & (since < HORIZON)
    later = np.bincount(row[is_next], minlength=len(rows))
    troubled = np.bincount(row[is_next & (jobs.quality[is_theirs] != IN_TIME)], minlength=len(rows))
    return Sequels.by_outcome(np.array(outcomes), later >= FEWEST_JOBS, went_badly(later, troubled))


def _packed(cases: Cases) -> bytes:
    kept = np.sort(np.random.default_rng(0).permutation(len(cases))[:MOST_CASES])
    columns = {name: getattr(cases, name)[kept] for name in ("judged_at", "later_jobs", "later_troubled")}
    buffer = io.BytesIO()
    np.savez_compressed(buffer, **columns, **vars(cases.scores[kept]))
    return buffer.getvalue()


def _unpacked(packed: bytes) -> Cases:
    arrays = defaultdict(lambda: np.zeros(0, dtype=np.int64), np.load(io.BytesIO(packed)) if packed else {})
    scores = Scores(**{column.name: arrays[column.name] for column in fields(Scores)})
    anonymous = np.zeros_like(arrays["judged_at"])
    return Cases(anonymous, arrays["judged_at"], scores, arrays["later_jobs"], arrays["later_troubled"])
