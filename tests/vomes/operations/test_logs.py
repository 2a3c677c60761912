import logging

import pytest

from vomes.operations.logs import HideSecrets

SECRET = "Zm9vYmFy-x_1:1tAbCd:9f86d081884c7d659a2f"


@pytest.mark.parametrize(
    ("path", "shown"),
    [
        (f"/sites/{SECRET}/grid-mapfile", "/sites/[hidden]/grid-mapfile"),
        ("/accounts/oidc/callback/?code=abc&state=def", "/accounts/oidc/callback/?[hidden]"),
        ("/vo/astro/members/12/", "/vo/astro/members/12/"),
    ],
)
def test_the_log_names_the_page_but_not_its_secret(path, shown):
    record = logging.makeLogRecord({"name": "django.request", "msg": "Error: %s", "args": (path,)})
    assert HideSecrets().filter(record)
    assert record.getMessage() == f"Error: {shown}"
