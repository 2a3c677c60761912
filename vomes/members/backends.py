from allauth.account.auth_backends import AuthenticationBackend

from vomes.members.models import Account


class AccountBackend(AuthenticationBackend):  # type: ignore[misc]
    def get_user(self, user_id: int) -> Account | None:
        """Return the account with its member, whom every page needs."""
        try:
            return Account.objects.select_related("member").get(pk=user_id, is_active=True)
        except Account.DoesNotExist:
            return None
