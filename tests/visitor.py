"""Someone who fills in the forms of a running installation, without a browser."""

import requests

from tests.cast import PASSWORD
from tests.installation import PATIENCE


class Visitor:
    def __init__(self, site):
        self.site, self.session = site, requests.Session()

    def get(self, address):
        url = address if "://" in address else self.site.url + address
        return self.session.get(url, timeout=PATIENCE)

    def post(self, address, **fields):
        """The page that follows, which must have opened."""
        if "csrftoken" not in self.session.cookies:
            self.get("/accounts/login/")
        url = address if "://" in address else self.site.url + address
        fields["csrfmiddlewaretoken"] = self.session.cookies["csrftoken"]
        page = self.session.post(url, fields, timeout=PATIENCE)
        assert page.status_code == 200, page.text
        return page

    def apply(self, vo, name, login=""):
        details = {"full_name": name, "email": address_of(name), "institution": "KTH", "role": "user"}
        assert (
            "Check your mail" in self.post(f"/vo/{vo}/apply/", purpose="Stars", logins=login, **details).text
        )
        return self

    def confirm(self, name):
        link = self.site.link_mailed_to(address_of(name))
        page = self.post(link, full_name=name, institution="KTH", password=PASSWORD)
        assert "Your email is confirmed" in page.text
        return self


def address_of(name):
    return f"{name.lower()}@example.org"
