"""From the names in job records to logins and sites, which come into being when first named."""

from collections.abc import Iterator

from django.db.models import Exists, OuterRef

from reputation.models import Interaction, JobImport, Site, Vetting
from reputation.records.batches import Batch
from reputation.records.rows import JobRow
from vomes.db.bulk import in_values
from vomes.members.actors import SYSTEM
from vomes.members.linking import detach
from vomes.members.lookups import ensure_logins
from vomes.members.models import Login, Member


def rows_of(batch: Batch, sites: dict[str, int], logins: dict[str, int]) -> Iterator[JobRow]:
    return zip(
        map(sites.__getitem__, batch.site),
        batch.job_id,
        batch.finished,
        map(logins.__getitem__, batch.user),
        map(logins.__getitem__, batch.provider),
        batch.requested,
        batch.actual,
        batch.quality,
        batch.provider_fault,
        batch.vo,
        strict=True,
    )


def known_ids(model: type[Site] | type[Login], names: set[str]) -> dict[str, int]:
    return dict(model._default_manager.filter(name__in=in_values(names)).values_list("name", "pk"))


def _free_new_sites(providers: set[str]) -> None:
    """Take a site's name from whoever a VO gave it to before the site's first log came."""
    held = Login.objects.filter(name__in=in_values(providers), basis=Login.Basis.VO)
    for login in held.exclude(Exists(Interaction.objects.filter(provider=OuterRef("pk")))):
        site = detach(SYSTEM, login)
        Member.objects.filter(pk=site.pk).update(is_user=False, is_provider=False)


class Names:
    """Caches the ids of one import's sites and logins. Use it only while holding the records' lock."""

    def __init__(self, job_import: JobImport) -> None:
        self.job_import = job_import
        self.sites: dict[str, int] = {}
        self.logins: dict[str, int] = {}
        self._users: set[str] = set()
        self._providers: set[str] = set()

    def learn(self, batch: Batch) -> None:
        users, providers = set(batch.user) - self._users, set(batch.provider) - self._providers
        self._learn_sites(set(batch.site) - self.sites.keys())
        if providers and self.job_import.is_scheduler_log:
            _free_new_sites(providers)
        if users or providers:
            self._learn_logins(users, providers)
        self._users |= users
        self._providers |= providers
        if self.job_import.is_scheduler_log:
            for name in providers:
                self._vet(self.logins[name])

    def _learn_sites(self, names: set[str]) -> None:
        self.sites |= known_ids(Site, names)
        if new := names - self.sites.keys():
            Site.objects.bulk_create(Site(name=name) for name in sorted(new))
            self.sites |= known_ids(Site, new)

    def _learn_logins(self, users: set[str], providers: set[str]) -> None:
        unmet = (users | providers) - self.logins.keys()
        found = Login.objects.filter(name__in=in_values(unmet))
        known = list(found.values_list("name", "pk", "member__is_user", "member__is_provider"))
        self.logins |= {name: pk for name, pk, _, _ in known}
        new = unmet - self.logins.keys()
        if unmarked := users - {name for name, _, is_user, _ in known if is_user}:
            self.logins |= ensure_logins(unmarked)
        if unmarked := providers - {name for name, _, _, is_provider in known if is_provider}:
            self.logins |= ensure_logins(unmarked, as_provider=True)
        introduced = self.job_import.introduced.through
        introduced.objects.bulk_create(
            [introduced(jobimport_id=self.job_import.pk, login_id=self.logins[name]) for name in new],
            ignore_conflicts=True,
        )

    def _vet(self, login_id: int) -> None:
        """Vet a provider on its first log only, so that a nightly import does not overrule the operator."""
        earlier = Vetting.objects.filter(provider=login_id).first()
        # A person may have claimed the name before any site used it, so people are vetted only by hand.
        unvetted = Member.objects.filter(logins=login_id, is_vetted=False, account__isnull=True)
        by_import = earlier.by_import if earlier else bool(unvetted.update(is_vetted=True))
        self.job_import.vettings.get_or_create(provider_id=login_id, defaults={"by_import": by_import})
