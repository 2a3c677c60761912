from datetime import timedelta

import pytest
from django.core.mail import send_mail
from django.urls import reverse
from django.utils import timezone

from vomes.mail.models import Mail
from vomes.mail.outbox import queue_mail, queue_mails, queue_text
from vomes.mail.tasks import sweep_outbox

pytestmark = pytest.mark.django_db


@pytest.fixture
def greeting(settings, tmp_path):
    (tmp_path / "mail").mkdir()
    (tmp_path / "mail/greeting.txt").write_text(
        "{{ name }} has applied\n\nSee {{ site_url }}/ on {{ name }}.\n"
    )
    settings.TEMPLATES = [{**settings.TEMPLATES[0], "DIRS": [tmp_path]}]
    settings.VOMES_URL = "https://vomes.example.org"


def test_a_name_stays_text_and_cannot_end_the_subject(greeting):
    queue_mail("ann@example.org", "greeting", {"name": "<b>Eve</b>\r\nBcc: {{ x }}"})
    mail = Mail.objects.get()
    assert mail.subject == "<b>Eve</b> Bcc: {{ x }} has applied"
    assert mail.body == "See https://vomes.example.org/ on <b>Eve</b>\r\nBcc: {{ x }}.\n"


def test_no_address_means_no_mail(greeting):
    queue_mail("", "greeting", {"name": "Eve"})
    assert not Mail.objects.exists()


def test_two_thousand_mails_take_one_query(greeting, django_assert_num_queries):
    with django_assert_num_queries(1):
        queue_mails("greeting", [(f"{number}@example.org", {"name": number}) for number in range(2000)])
    assert Mail.objects.get(to="1999@example.org").subject == "1999 has applied"


def test_what_a_library_sends_lands_in_the_outbox(settings):
    settings.EMAIL_BACKEND = "vomes.mail.backend.OutboxBackend"
    send_mail("Hello", "Text", None, ["ann@example.org", "bob@example.org"])
    assert sorted(Mail.objects.values_list("to", flat=True)) == ["ann@example.org", "bob@example.org"]


def test_the_operator_reads_unsent_mail_as_text_but_not_what_was_delivered(client_of, operator):
    queue_text("ann@example.org", "Confirm", "<script>x</script> https://vomes.example.org/confirm/abc/")
    page = client_of(operator).get(reverse("mail:outbox")).text
    assert 'href="https://vomes.example.org/confirm/abc/"' in page
    assert "<script>x" not in page
    Mail.objects.update(state="sent")
    assert "/confirm/abc/" not in client_of(operator).get(reverse("mail:outbox")).text


def test_an_administrator_cannot_open_the_outbox(client_of, administrator):
    assert client_of(administrator).get(reverse("mail:outbox")).status_code == 403


def test_mail_is_forgotten_after_thirty_days():
    for age in (29, 31):
        Mail.objects.create(subject=str(age), created_at=timezone.now() - timedelta(days=age))
    sweep_outbox()
    assert Mail.objects.get().subject == "29"
