from datetime import timedelta

import pytest
from aiosmtpd.smtp import AuthResult
from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from tests.background import run_pending
from tests.mail_server import MailServer
from vomes.mail import delivery
from vomes.mail.delivery import deliver_mail
from vomes.mail.models import Mail
from vomes.mail.outbox import queue_text
from vomes.mail.tasks import sweep_outbox
from vomes.operations.health import examine
from vomes.settings.service_urls import smtp_server

pytestmark = pytest.mark.django_db
ANN, BOB = "ann@example.org", "bob@example.org"


@pytest.fixture
def server(settings):
    with MailServer() as server:
        settings.VOMES_SMTP = smtp_server(server.url)
        yield server


def write_to(*addresses):
    for address in addresses:
        queue_text(address, "Welcome", "You are in.")


def try_again():
    Mail.objects.update(due_at=timezone.now())
    deliver_mail()


def test_queued_mail_arrives_once_with_its_accents(server):
    queue_text(ANN, "Zoë O'Neil is in", "Grüße\n.\nBye")
    run_pending()
    try_again()
    (message,) = server.received
    assert (message["To"], message["Subject"]) == (ANN, "Zoë O'Neil is in")
    assert message.get_content().splitlines() == ["Grüße", ".", "Bye"]


def test_a_rollback_sends_nothing(server):
    with transaction.atomic():
        write_to(ANN)
        transaction.set_rollback(True)
    run_pending()
    assert server.received == []


def test_a_mail_that_one_worker_holds_is_left_by_another_until_the_claim_lapses(server):
    write_to(ANN, BOB)
    assert delivery._claim_next().to == ANN
    deliver_mail()
    assert server.recipients == [BOB]
    Mail.objects.update(claimed_until=timezone.now())
    sweep_outbox()
    run_pending()
    assert server.recipients == [ANN, BOB]


def test_mail_waits_out_an_outage_which_the_health_check_reports(server):
    server.stop()
    write_to(ANN)
    deliver_mail()
    assert examine(["mail"]) == {"mail": "the mail server is not taking mail"}
    Mail.objects.update(due_at=timezone.now() + timedelta(hours=1))
    server.start()
    write_to(BOB)
    run_pending()
    assert server.recipients == [ANN, BOB]
    assert examine(["mail"]) == {"mail": "ok"}


@pytest.mark.parametrize(("answer", "state"), [("450 Greylisted", "waiting"), ("550 No such user", "failed")])
def test_a_refused_recipient_holds_up_nobody_else(server, answer, state):
    server.answers[ANN] = answer
    write_to(ANN, BOB)
    deliver_mail()
    assert server.recipients == [BOB]
    assert Mail.objects.values_list("state", "error").get(to=ANN) == (state, answer)
    assert examine(["mail"]) == {"mail": "ok"}


def test_an_address_with_a_line_break_fails_alone(server):
    write_to(f"{ANN}\nBcc: eve@example.org", BOB)
    deliver_mail()
    assert server.recipients == [BOB]
    assert Mail.objects.filter(state="failed").count() == 1


def test_mail_is_given_up_in_the_end_and_the_operator_can_send_it_again(server, client_of, operator):
    server.stop()
    write_to(ANN)
    Mail.objects.update(attempts=delivery.MOST_ATTEMPTS - 1)
    deliver_mail()
    mail = Mail.objects.get(state="failed")
    server.start()
    client_of(operator).post(reverse("mail:retry", args=[mail.pk]))
    run_pending()
    assert server.recipients == [ANN]


@pytest.mark.filterwarnings("ignore:Requiring AUTH", "ignore:Session.login_data")
@pytest.mark.parametrize(("password", "recipients"), [("p%40ss%2B", [ANN]), ("wrong", [])])
def test_the_password_in_the_address_is_used_and_a_wrong_one_loses_nothing(settings, password, recipients):
    def check(server, session, envelope, mechanism, given):
        return AuthResult(success=given.password == b"p@ss+", handled=False)

    with MailServer(authenticator=check, auth_required=True, auth_require_tls=False) as server:
        settings.VOMES_SMTP = smtp_server(f"smtp://vomes:{password}@127.0.0.1:{server.port}")
        write_to(ANN)
        deliver_mail()
    assert server.recipients == recipients
    assert Mail.objects.get().state == ("sent" if recipients else "waiting")


def test_nothing_is_sent_in_the_clear_when_tls_was_asked_for(server, settings):
    settings.VOMES_SMTP = smtp_server(server.url.replace("smtp", "smtp+tls"))
    write_to(ANN)
    deliver_mail()
    assert server.received == []
    assert "STARTTLS" in Mail.objects.get().error


@pytest.mark.parametrize("answer", ["530 Authentication required", "554 Denied", "550 5.7.1 Unable to relay"])
def test_a_server_that_refuses_every_recipient_is_logged_and_unwell_until_mended(server, answer, caplog):
    server.answers = dict.fromkeys([ANN, BOB], answer)
    write_to(ANN, BOB)
    deliver_mail()
    try_again()
    assert answer in caplog.text
    assert examine(["mail"]) == {"mail": "the mail server is not taking mail"}
    server.answers = {}
    try_again()
    assert (server.recipients, examine(["mail"])) == ([ANN, BOB], {"mail": "ok"})


def test_such_an_answer_for_one_recipient_fails_only_that_mail(server):
    server.answers = {ANN: "554 5.7.1 Recipient address rejected"}
    write_to(ANN, BOB)
    deliver_mail()
    assert (server.recipients, examine(["mail"])) == ([BOB], {"mail": "ok"})
    assert Mail.objects.get(to=ANN).state == "failed"
