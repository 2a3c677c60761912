"""1.0 stored the `sub` alone. The issuer is in the ID token that was stored with it."""

from django.db import migrations

from vomes.signon.identities import claims_of, identity_key


def forwards(apps, schema_editor):
    for identity in apps.get_model("socialaccount", "SocialAccount").objects.all():
        identity.uid = identity_key(identity.extra_data, identity.uid)
        identity.save(update_fields=["uid"])


def backwards(apps, schema_editor):
    for identity in apps.get_model("socialaccount", "SocialAccount").objects.all():
        identity.uid = claims_of(identity.extra_data).get("sub", identity.uid)
        identity.save(update_fields=["uid"])


class Migration(migrations.Migration):
    dependencies = [("socialaccount", "0006_alter_socialaccount_extra_data")]

    operations = [migrations.RunPython(forwards, backwards)]
