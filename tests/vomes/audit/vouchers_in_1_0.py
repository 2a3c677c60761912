"""Makes vouchers_in_1_0.zip. It runs only on release 1.0.0, from the root of its checkout:

    export VOMES_HOME=$(mktemp -d)
    python manage.py migrate && python manage.py shell < THIS_FILE && python manage.py backup ARCHIVE

Alice administers aa, Bob administers bb, and Olga is the operator. All of them are simulated.
"""

from tests.cast import PASSWORD, acting, make_person
from tests.rosters import import_list
from vomes.api.tokens import issue_token
from vomes.exports.certificates import add_certificate, confirm_certificate
from vomes.members.accounts import account_for
from vomes.members.claims import claim_logins, confirm_claim, reject_claim
from vomes.members.confirmation import take_possession
from vomes.members.linking import link_login
from vomes.organizations.memberships import admit
from vomes.organizations.vos import add_administrator, create_vo

olga = acting(make_person("olga", is_operator=True))
alice, bob, vera, sam, eve = map(make_person, ["alice", "bob", "vera", "sam", "eve"])
aa, bb = create_vo(olga, "aa"), create_vo(olga, "bb")
add_administrator(olga, aa, alice)
add_administrator(olga, bb, bob)
admit(olga, bb, vera)
admit(acting(alice), aa, sam)
admit(acting(bob), bb, sam)

link_login(olga, vera, "linked@kth")
import_list(bb, "member,email\nfounder@kth,founder@example.org")
import_list(aa, "member,email\nforced@kth,vera@example.org\nwaiting@kth,waiting@example.org", by=alice)
import_list(aa, "member,email\ninherited@kth,heir@example.org", by=alice)
take_possession(account_for("heir@example.org"), PASSWORD)
confirm_claim(acting(alice), claim_logins(acting(sam), sam, ["claimed@kth"])[0], aa)
confirm_claim(olga, claim_logins(acting(sam), sam, ["checked@kth"])[0])
reject_claim(acting(alice), claim_logins(acting(eve), eve, ["refused@kth"])[0], "Not hers", aa)

confirm_certificate(acting(alice), add_certificate(acting(sam), sam, "/CN=Sam"), aa)
confirm_certificate(olga, add_certificate(acting(vera), vera, "/CN=Vera"))
issue_token(acting(alice), "site", ["export"], vo=aa)
issue_token(acting(alice), "script", ["read"], vo=aa)
